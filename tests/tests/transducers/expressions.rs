//! Weighted expressions, against the enumeration of their paths.

use std::collections::BTreeSet;

use fastrand::Rng;
use remealy::__private::Tier;
use remealy_compiler::__private::Route;
use remealy_tests::paths::Term;
use remealy_tests::transducers::{build, refusal, strings, try_build};
use remealy_tests::{generate, oracle, seeds};

const PLAIN: &[&str] = &["a", "b", "c", "a", "b", "[ab]", "[a-c]", "a", "b", ""];
const ASSERTIONS: &[&str] = &["a", "-", "[a-]", "a", "-", "b", "^", "$", r"(?-u:\b)", r"(?-u:\B)"];
const UNICODE: &[&str] = &["a", "é", "×", "[aé]", "[é×]", r"\b", r"\B"];

/// The strings in quotes. Those in these tests have no escapes.
fn quotes(message: &str) -> Vec<&[u8]> {
    let outside_rules = message.split('`').step_by(2);
    outside_rules.flat_map(|text| text.split('"').skip(1).step_by(2)).map(str::as_bytes).collect()
}

/// Returns how many expressions were ambiguous, streamed and took two passes.
fn compare_with_paths(count: u64, atoms: &[&'static str], inputs: &[Vec<u8>]) -> [u64; 3] {
    let mut tally = [0; 3];
    for seed in seeds(count) {
        let rng = &mut Rng::with_seed(seed);
        let mut looped = || {
            let [body, ending] = [(); 2].map(|()| Term::random(rng, atoms, 1));
            Term::Concat(vec![Term::Repeat(Box::new(body), '*'), ending])
        };
        // Two loops side by side often need two passes.
        let term = match seed % 3 {
            0 => Term::Alt(vec![looped(), looped()]),
            depth => Term::random(rng, atoms, 1 + depth as u32),
        };
        let source = format!("T = {term};");
        let best = match try_build(&source, Route::Best) {
            Ok(best) => best,
            Err(message) if message.contains("without reading anything") => continue,
            Err(message) => {
                let [input, first, second] = quotes(&message)[..] else { panic!("{source}\n{message}") };
                let outputs = term.outputs(input);
                assert!(
                    first != second && outputs.contains(first) && outputs.contains(second),
                    "{source}\n{message}"
                );
                let mut shorter = inputs.iter().filter(|other| other.len() < input.len());
                assert_eq!(shorter.find(|other| term.outputs(other).len() > 1), None, "{source}\n{message}");
                tally[0] += 1;
                continue;
            }
        };
        tally[if best.streams() { 1 } else { 2 }] += 1;
        let others = [Route::Columns, Route::Sets].map(|route| try_build(&source, route).unwrap());
        let accepted: Vec<(&Vec<u8>, BTreeSet<Vec<u8>>)> =
            inputs.iter().map(|input| (input, term.outputs(input))).collect();
        for (input, outputs) in &accepted {
            let outcome = best.run_at_every_split(input);
            assert_eq!(&outcome.iter().cloned().collect::<BTreeSet<_>>(), outputs, "{source} on {input:?}");
            others.iter().for_each(|other| assert_eq!(other.run(input), outcome, "{source} on {input:?}"));
            // No accepted input goes on as this one does at the offset.
            if let Some(start) = outcome.err().and_then(|offset| input.get(..=offset as usize)) {
                let longer =
                    accepted.iter().find(|(other, outputs)| !outputs.is_empty() && other.starts_with(start));
                assert_eq!(longer, None, "{source} on {input:?}");
            }
        }
    }
    tally
}

#[test]
fn outputs_and_ambiguity_agree_with_the_enumeration_of_paths() {
    let tally = compare_with_paths(1200, PLAIN, &strings(&[b"a", b"b", b"c"], 4));
    assert!(tally.iter().all(|&count| count >= 40), "{tally:?}");
}

#[test]
fn assertions_agree_with_the_enumeration_of_paths() {
    let tally = compare_with_paths(400, ASSERTIONS, &strings(&[b"a", b"b", b"-"], 4));
    assert!(tally[0] > 10 && tally[1] > 100, "{tally:?}");
}

#[test]
fn unicode_agrees_with_the_enumeration_of_paths() {
    let tally =
        compare_with_paths(120, UNICODE, &strings(&[b"a", "é".as_bytes(), "×".as_bytes(), b"\xC3"], 3));
    assert!(tally[0] > 3 && tally[1] > 30, "{tally:?}");
}

#[test]
fn a_prefilter_changes_nothing_on_long_inputs() {
    for seed in seeds(200) {
        let rng = &mut Rng::with_seed(seed);
        let term = Term::random(rng, PLAIN, 2);
        let source = format!(r#"T = ({term} @ 9 | copy("(?s-u:.)"))*;"#);
        let Some(best) = try_build(&source, Route::Best).ok().filter(|best| best.streams()) else { continue };
        let input = generate::Set::new(&["[a-c]{1,4}"], true).input(rng, 3000);
        let expected = try_build(&source, Route::Sets).unwrap().run(&input);
        for tier in Tier::all() {
            assert_eq!(
                best.stream(tier, generate::chunks(rng, &input)),
                expected,
                "{source} on {}",
                tier.name()
            );
        }
    }
}

/// Characters of each length, with a few bytes near the edges of UTF-8 put in anywhere.
fn damaged_text(rng: &mut Rng) -> Vec<u8> {
    const EDGES: &[u8] =
        b"<<\x7F\x80\x8F\x90\x9F\xA0\xBF\xC0\xC1\xC2\xDF\xE0\xE1\xED\xEF\xF0\xF1\xF4\xF5\xFF";
    let characters =
        ['a', 'я', '\u{80}', '\u{A0}', '\u{800}', '\u{D7FF}', '€', '\u{10000}', '\u{10FFFF}', '<'];
    let kinds = rng.usize(1..=characters.len());
    let mut text =
        (0..rng.usize(..150)).map(|_| characters[rng.usize(..kinds)]).collect::<String>().into_bytes();
    for _ in 0..rng.usize(..3).min(text.len()) {
        let at = rng.usize(..text.len());
        text[at] = EDGES[rng.usize(..EDGES.len())];
    }
    text
}

#[test]
fn a_prefilter_over_characters_stops_at_exactly_what_is_not_utf8() {
    let plain = build(r#"T = copy("(?s:.)")*;"#);
    // One rule ends inside a character, and one reads a whole one.
    let source = r#"T = (copy("(?s:[^<\\xA0])") | "<(?s-u:.)" => "!" | "\\xA0" => "_")*;"#;
    let (mixed, slow) = (build(source), try_build(source, Route::Sets).unwrap());
    assert!([&plain, &mixed].iter().all(|built| built.facts.skip.as_ref().unwrap().contains("not UTF-8")));
    for seed in seeds(10_000) {
        let rng = &mut Rng::with_seed(seed);
        let input = damaged_text(rng);
        // The standard library gives the length of the longest start of a character.
        let expected = str::from_utf8(&input).map(|_| input.clone()).map_err(|error| {
            let is_lead = matches!(input[error.valid_up_to()], 0xC2..=0xF4);
            error.error_len().map_or(input.len(), |len| error.valid_up_to() + len * usize::from(is_lead))
                as u64
        });
        for tier in Tier::all() {
            assert_eq!(plain.stream(tier, generate::chunks(rng, &input)), expected, "{input:?}");
            assert_eq!(mixed.stream(tier, generate::chunks(rng, &input)), slow.run(&input), "{input:?}");
        }
    }
}

#[test]
fn types_agree_with_the_enumeration_of_paths() {
    const TYPES: &[&str] =
        &["(?s:.)*", "[ab]*", "[^y]*", "[^c]*c?", "(..)*", ".{0,3}", "[^x]*x*[^x]*", ".+", "^[^b].*|"];
    let (inputs, mut tally) = (strings(&[b"a", b"b", b"c"], 4), [0; 4]);
    for seed in seeds(1200) {
        let rng = &mut Rng::with_seed(seed);
        let (term, language, of_output) =
            (Term::random(rng, PLAIN, 2), TYPES[rng.usize(..TYPES.len())], rng.bool());
        if try_build(&format!("T = {term};"), Route::Sets).is_err() {
            continue;
        }
        let (types, hir) =
            (if of_output { [".*", language] } else { [language, ".*"] }, oracle::parse(language, false));
        let breaks = |input: &[u8]| {
            term.outputs(input).pop_first().is_some_and(|output| {
                let text = if of_output { &output } else { input };
                !oracle::ends(&hir, text, &BTreeSet::from([0])).contains(&text.len())
            })
        };
        let source = format!("T: {:?} -> {:?} = {term};", types[0], types[1]);
        let message = try_build(&source, Route::Best).err();
        let example = message.as_deref().map(quotes);
        if let Some(example) = &example {
            assert!(breaks(example[0]), "{source}\n{message:?}");
            assert!(!of_output || term.outputs(example[0]).contains(example[1]), "{source}\n{message:?}");
        }
        let mut shorter = inputs
            .iter()
            .filter(|input| example.as_ref().is_none_or(|example| input.len() < example[0].len()));
        assert_eq!(shorter.find(|input| breaks(input)), None, "{source}\n{message:?}");
        tally[2 * usize::from(of_output) + usize::from(example.is_some())] += 1;
    }
    assert!(tally.iter().all(|&count| count > 50), "{tally:?}");
}

/// The paper's product alphabets: pairs of a letter and a digit in, and a sign with a word out.
#[test]
fn a_type_expresses_a_product_alphabet() {
    let pairs = |body: &str| format!(r##"T: "([ab][01])*" -> "([+-][xy]*#)*" = {body};"##);
    let sound = build(&pairs(r##"(("a" => "+" | "b" => "-") ("0" => "#" | "1" => "xy#"))*"##));
    assert_eq!(sound.text("a1b0"), "+xy#-#");
    assert!(
        refusal(&pairs(r##"("[ab]" => "+#" "[01]?")*"##)).contains(r#"accepts "a", which this input type"#)
    );
    assert!(
        refusal(&pairs(r##"("[ab]" => "+" ("0" => "#" | "1" => "x"))*"##))
            .contains(r#""a1" gives "+x", which"#)
    );
}

#[test]
fn weights_do_not_add_up_along_a_path() {
    let only_the_last_counts = build(r#"T = "a" @ 100 "b" => "x" @ 1 | "a" "b" => "y" @ 2;"#);
    assert_eq!(only_the_last_counts.text("ab"), "y");
}

#[test]
fn a_tie_that_a_third_path_beats_is_no_ambiguity() {
    assert_eq!(build(r#"T: "a" -> "z" = "a" => "x" | "a" => "y" | "a" => "z" @ 1;"#).text("a"), "z");
}

#[test]
fn two_paths_with_one_output_are_no_ambiguity_and_stream() {
    let same = build(r#"T = copy("[ab]")* | ("a" => "a" | "b" => "b")*;"#);
    assert!(same.streams());
    assert_eq!(same.text("abba"), "abba");
}

#[test]
fn the_weights_that_an_error_suggests_settle_it() {
    assert!(
        refusal(r#"T = ("a+" => "x")*;"#).contains("`@ -1` to leave it late, or `@ 1` to leave it early")
    );
    assert_eq!(build(r#"T = ("a+" => "x" @ -1)*;"#).text("aaa"), "x");
    assert_eq!(build(r#"T = ("a+" => "x" @ 1)*;"#).text("aaa"), "xxx");
}

#[test]
fn rejection_is_at_the_first_byte_that_cannot_go_on() {
    for route in remealy_tests::transducers::ROUTES {
        let built = try_build(r#"T = copy("(?:ab)*c") | "abx[^\\s\\S]";"#, route).unwrap();
        for (input, offset) in [("", 0), ("x", 0), ("abx", 2), ("abab", 4), ("abcc", 3)] {
            assert_eq!(built.run_at_every_split(input.as_bytes()), Err(offset), "{input} by {route:?}");
        }
    }
}

#[test]
fn equal_behaviour_gives_one_minimal_machine() {
    let plain = build(r#"T = ("0" => "l" | "1" => "h")*;"#);
    let roundabout = build(r#"Bit = "0" => "l" | => "h" "1"; T = (Bit Bit)* Bit?;"#);
    assert_eq!(plain.facts.states, 1);
    assert_eq!(plain.transducer.table(), roundabout.transducer.table());
}
