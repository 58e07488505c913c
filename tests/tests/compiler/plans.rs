//! The shapes and sizes of machines.

use fastrand::Rng;
use remealy_compiler::Builder;
use remealy_tests::generate::Set;
use remealy_tests::oracle::Thompson;
use remealy_tests::run::{assert_same, check_kernels, pushed};
use remealy_tests::sorted;

use crate::builder;

fn kinds(builder: &Builder) -> Vec<&'static str> {
    builder.build().unwrap().explain().parts.iter().map(|part| part.kind).collect()
}

#[test]
fn the_papers_machines_have_its_numbers_of_states() {
    let states = |builder: Builder| builder.build().unwrap().explain().states;
    let paper = builder(&["a(b|c)+d", "d((a*b+|b*)c)+d"]);
    assert_eq!((states(paper.clone()), states(paper.anchored(true)), states(builder(&["lh+l"]))), (9, 8, 3));
}

#[test]
fn a_long_gap_costs_a_bit_for_each_position() {
    let explanation = builder(&["a.{2000}b"]).ascii(true).build().unwrap().explain();
    assert_eq!((explanation.states, explanation.positions), (0, 2002));
    assert!((251..=253).contains(&explanation.state_bytes));
}

#[test]
fn a_unicode_class_costs_one_state_and_a_shared_decoder() {
    let explanation = builder(&[r"\w{50}"]).build().unwrap().explain();
    assert_eq!((explanation.states, explanation.decoder.is_some()), (50, true));
    assert_eq!(builder(&["(?i)шерлок"]).build().unwrap().explain().decoder, None);
}

#[test]
fn what_cannot_change_the_ends_is_dropped() {
    let dot = |pattern| Builder::new().named_pattern("Key", pattern).build().unwrap().dot_positions();
    assert_eq!(dot(r"(?-u)[\w.-]{0,50}?(?:[a-z]*|x)k+ey"), dot("key"));
}

#[test]
fn repeats_that_need_only_a_counter_stay_one_machine() {
    for pattern in ["foo.{0,200}bar", "foo.{200,}bar", r"\b[a-z]{200}\b", "[a-z]{200}", "^a.{200}b"] {
        assert_eq!(kinds(&builder(&[pattern])), ["mealy"], "{pattern}");
    }
}

#[test]
fn only_what_blows_up_is_split_off() {
    assert_eq!(kinds(&builder(&["word", "a.{30}b"])), ["mealy", "positions"]);
    assert_eq!(kinds(&builder(&["word", "token.{90}b"])), ["mealy", "sleeper"]);
}

#[test]
fn more_rules_add_suffix_engines_to_one_literal_scan() {
    let rules =
        (0..300).fold(Builder::new(), |builder, rule| builder.pattern(&format!("key{rule}_.{{90}}!")));
    assert_eq!(kinds(&rules), [vec!["literals"], vec!["sleeper"; 300]].concat());
}

/// Every word has subsets of its own, inside the path and outside it, but the words end alike.
#[test]
fn a_pattern_gets_its_minimal_machine_though_its_subsets_are_over_the_budget() {
    let word = |number: usize| {
        (0..4).map(|place| char::from(b'A' + (number / 9usize.pow(place) % 9) as u8)).collect::<String>()
    };
    let words: Vec<String> = (0..6561).filter(|number| number % 7 != 0).map(word).collect();
    assert_eq!(kinds(&builder(&[&format!(r"\.(?:{})(?:/[!-~]*;)?", words.join("|"))])), ["mealy"]);
}

#[test]
fn two_hundred_thousand_words_build_and_match() {
    let word = |number: usize| format!("w{:x}_is_a_word", number.wrapping_mul(2_654_435_761) % (1 << 32));
    let machine =
        (0..200_000).fold(Builder::new(), |builder, number| builder.pattern(&word(number))).build().unwrap();
    let input = [word(199_999), word(200_000), word(0)].join(" ");
    let expected = [(199_999, word(199_999).len() as u64), (0, input.len() as u64)];
    check_kernels(&machine, &mut Rng::with_seed(1), input.as_bytes(), &expected, "words");
}

#[test]
fn more_classes_than_symbols_still_match() {
    let letters: Vec<String> = ('一'..).take(200).map(String::from).collect();
    for extra in [r"\d+", r"\b\d+\b"] {
        let (set, mut rng) = (Set::new(&[&letters[..], &[extra.into()]].concat(), false), Rng::with_seed(1));
        let (machine, input) = (set.builder().build().unwrap(), set.input(&mut rng, 5000));
        let found = pushed(&machine, &input);
        assert_same(&sorted(found.clone()), &Thompson::new(&set.hirs).matches(&input, false), &input, extra);
        check_kernels(&machine, &mut rng, &input, &found, extra);
    }
}

#[test]
fn classes_keep_their_edges_around_the_surrogates_and_at_the_top() {
    let set = Set::new(&[r"[\x{80}-\x{D7FF}]", r"[\x{E000}-\x{10FFFE}]", r"[^\x{D7FE}-\x{E001}]"], false);
    let input = "\u{7F}\u{80}\u{7FF}\u{800}\u{D7FD}\u{D7FE}\u{D7FF}\u{E000}\u{E001}\u{E002}\u{FFFF}\u{10000}\u{10FFFE}\u{10FFFF}".as_bytes();
    let found = pushed(&set.builder().build().unwrap(), input);
    assert_same(&found, &Thompson::new(&set.hirs).matches(input, false), input, "edges");
}

#[test]
fn users_text_stays_text_in_a_drawing() {
    let dot = Builder::new().named_pattern("a\"]; \\N &lt;\n", r#"["\\]"#).build().unwrap().dot();
    assert!(dot.contains(r#"label="[\"\\\\] / a\"]; \\N &amp;lt;\\n""#), "{dot}");
}
