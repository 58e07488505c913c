//! `replace`, against aho-corasick and against its definition.

use aho_corasick::{AhoCorasick, MatchKind};
use fastrand::Rng;
use remealy::__private::Tier;
use remealy_compiler::__private::Route;
use remealy_tests::generate::{Flavour, Set, chunks};
use remealy_tests::paths::{Term, replaced};
use remealy_tests::seeds;
use remealy_tests::transducers::{Built, ROUTES, build, strings, try_build};

fn check(built: &Built, rng: &mut Rng, input: &[u8], expected: &[u8], context: &str) {
    let shown = |outcome: remealy_tests::transducers::Outcome| {
        outcome.map(|output| output.escape_ascii().to_string())
    };
    let expected = shown(Ok(expected.to_vec()));
    let whole = if input.len() <= 40 { built.run_at_every_split(input) } else { built.run(input) };
    assert_eq!(shown(whole), expected, "{context} on \"{}\"", input.escape_ascii());
    for tier in Tier::all().filter(|_| built.streams()) {
        assert_eq!(shown(built.stream(tier, chunks(rng, input))), expected, "{context} on {}", tier.name());
    }
}

/// Returns the machine of `count` random words, after comparing it.
fn compare_dictionary(
    rng: &mut Rng,
    count: usize,
    letters: &str,
    lens: [usize; 2],
    routes: &[Route],
) -> Built {
    let letters: Vec<char> = letters.chars().collect();
    let word = |rng: &mut Rng, [least, most]: [usize; 2]| -> String {
        (0..rng.usize(least..=most)).map(|_| letters[rng.usize(..letters.len())]).collect()
    };
    let (words, outputs): (Vec<String>, Vec<String>) = (0..count)
        .map(|_| (word(rng, lens), word(rng, [0, 3]).to_uppercase().repeat(rng.usize(1..4).pow(3))))
        .unzip();
    let rules: String =
        words.iter().zip(&outputs).map(|(word, output)| format!("{word:?} => {output:?},")).collect();
    let peer = AhoCorasick::builder().match_kind(MatchKind::LeftmostLongest).build(&words).unwrap();
    let (set, source) = (Set::new(&words, false), format!("T = replace {{ {rules} }};"));
    let mut inputs = vec![
        set.input(rng, 30),
        set.input(rng, 4000),
        word(rng, [30, 30]).into(),
        word(rng, [900, 900]).into(),
    ];
    inputs.push(words.concat().into());
    let machines = routes.iter().map(|&route| {
        let built = try_build(&source, route).unwrap();
        let context = format!("{source:.300} by {route:?}");
        inputs
            .iter()
            .for_each(|input| check(&built, rng, input, &peer.replace_all_bytes(input, &outputs), &context));
        built
    });
    machines.collect::<Vec<_>>().remove(0)
}

#[test]
fn small_dictionaries_agree_with_aho_corasick() {
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let (count, letters) = (rng.usize(1..12), ["ab", "abc", "aéя"][seed as usize % 3]);
        assert!(compare_dictionary(rng, count, letters, [1, 5], &ROUTES).streams());
    }
}

#[test]
fn large_dictionaries_agree_with_aho_corasick_under_every_kind_of_prefilter() {
    const LETTERS: &str = "abcdefghijklmnopqrstuvwxyz";
    let mut prefilters = String::new();
    for (seed, (count, letters, lens)) in [
        (1, LETTERS, [9, 9]),
        (20, LETTERS, [3, 9]),
        (300, LETTERS, [5, 9]),
        (2000, LETTERS, [15, 20]),
        (6000, LETTERS, [2, 12]),
        (6000, "abc", [3, 24]),
    ]
    .into_iter()
    .enumerate()
    {
        prefilters += &compare_dictionary(
            &mut Rng::with_seed(seed as u64),
            count,
            letters,
            lens,
            &[Route::Best, Route::Lexer],
        )
        .facts
        .skip
        .unwrap();
    }
    assert!(
        ["probes", "buckets", "hashes", "next byte"].iter().all(|kind| prefilters.contains(kind)),
        "{prefilters}"
    );
}

/// With `brackets`, every second rule copies its match between brackets.
fn compare_patterns(rng: &mut Rng, set: &Set, brackets: bool, routes: &[Route]) -> bool {
    let right = |rule: usize| match brackets && rule.is_multiple_of(2) {
        true => r#"=> "[" copy("(?s-u:.)*") => "]""#.into(),
        false => format!(r#""<{rule}>""#),
    };
    let rules: String =
        set.patterns.iter().enumerate().map(|(rule, left)| format!("{left:?} => {},", right(rule))).collect();
    let source = format!("{} T = replace {{ {rules} }};", if set.ascii { "#[remealy(ascii)]" } else { "" });
    let cases = [20, 20, 600].map(|len| {
        let input = set.input(rng, len);
        let output = replaced(&set.hirs, &input, |rule, matched| match brackets && rule.is_multiple_of(2) {
            true => [b"[", matched, b"]"].concat(),
            false => format!("<{rule}>").into(),
        });
        (input, output)
    });
    for &route in routes {
        match try_build(&source, route) {
            Ok(built) => cases.iter().for_each(|(input, output)| {
                check(&built, rng, input, output, &format!("{source} by {route:?}"))
            }),
            Err(message) if message.contains("size limit") => return false,
            Err(message) => panic!("{source}\n{message}"),
        }
    }
    true
}

#[test]
fn patterns_agree_with_the_definition() {
    let built = seeds(150).filter(|&seed| {
        let rng = &mut Rng::with_seed(seed);
        let mut set =
            Set::random(rng, [Flavour::Plain, Flavour::Assertions, Flavour::Words][seed as usize % 3]);
        set = Set::new(&set.patterns, true);
        compare_patterns(rng, &set, seed % 2 == 0, &ROUTES)
    });
    assert!(built.count() >= 147);
}

#[test]
fn endless_patterns_are_found_in_pieces_of_the_input() {
    let sets: [(&[&str], &str); 5] = [
        (&[r"[a-z]+@[a-z]+\.com"], "@"),
        (&[r"^[ab]+_", r"(?m)_[ab]+=$", r"\b[bc]+_\B"], "_"),
        (&[r"[^@]+@"], "@"),
        (&[r"\B[aéя]+=[aéя]*\b"], "="),
        (&[r"[ab]+q", r"[bc]+z"], "[qz]"),
    ];
    for (seed, (patterns, needed)) in (0..).zip(sets) {
        let rules: String = patterns.iter().map(|left| format!("{left:?} => \"\",")).collect();
        let prefilter = build(&format!("T = replace {{ {rules} }};")).facts.skip.unwrap();
        assert!(prefilter.contains("text around") && prefilter.ends_with(needed), "{prefilter}");
        for round in 0..4 {
            let (rng, set) = (&mut Rng::with_seed(4 * seed + round), Set::new(patterns, false));
            assert!(compare_patterns(rng, &set, round % 2 == 0, &[Route::Best, Route::Sets]));
        }
    }
}

#[test]
fn unicode_classes_and_boundaries_agree_with_the_definition() {
    let sets: [&[&str]; 6] = [
        &[r"\bé+\b", r"\Ba"],
        &[r"\b\w\b", r"(?-u:\xC3)"],
        &[r"\b{start-half}[aя]", r"€\b{end-half}"],
        &[r"(?i)\bk", r"(?-u:\xA9)\b", r"(?m:^)×"],
        &[r"\pL+"],
        &[r"\w+-\d", "."],
    ];
    for seed in seeds(6) {
        let set = Set::new(sets[seed as usize % 6], false);
        assert!(compare_patterns(&mut Rng::with_seed(seed), &set, seed % 4 == 1, &ROUTES[1..4]), "{set:?}");
    }
}

#[test]
fn a_unicode_boundary_sees_broken_utf8_as_the_regex_crate_does() {
    let set = Set::new(&[r"\ba", r"-\B"], false);
    let machines = [Route::Lexer, Route::WeightedNfa]
        .map(|route| try_build(r#"T = replace { r"\ba" => "0", r"-\B" => "1" };"#, route).unwrap());
    for input in strings(&[b"a", b"-", b"\xC3", b"\xA9", b"\xE2", b"\xF0"], 5) {
        let expected = Ok(replaced(&set.hirs, &input, |rule, _| vec![b'0' + rule as u8]));
        machines.iter().for_each(|built| assert_eq!(built.run_at_every_split(&input), expected, "{input:?}"));
    }
}

#[test]
fn bounded_unicode_patterns_stream_as_a_lexer() {
    let sets = seeds(600).map(|seed| {
        Set::random(&mut Rng::with_seed(seed), [Flavour::Unicode, Flavour::Mixed][seed as usize % 2])
    });
    let bounded = sets.filter(|set| set.hirs.iter().all(|hir| hir.properties().maximum_len().is_some()));
    let count = (0..).zip(bounded).map(|(seed, set)| {
        assert!(compare_patterns(&mut Rng::with_seed(seed), &set, seed % 2 == 0, &[Route::Lexer]), "{set:?}");
    });
    assert!(count.count() > 100);
    let cards = build(r#"T = replace { r"\b\d{4}(?:[ -]?\d{4}){3}\b" => "*" };"#);
    assert!(cards.facts.rereads && cards.streams());
    assert_eq!(cards.text("é1111222233334444, ١١١١ 2222-33334444."), "é1111222233334444, *.");
}

#[test]
fn thousands_of_whole_words_and_a_transducer_share_one_replace() {
    let rules: String = (0..3000).map(|number| format!(r#"r"\bw{number}\b" => "{number}","#)).collect();
    let built = build(&format!(r#"T = replace {{ {rules} "[A-Z]{{3}}" => copy(".") ".." }};"#));
    assert_eq!(built.text("w7 w2999 w3000 éw7 w7é ×w70× ABCD"), "7 2999 w3000 éw7 w7é ×70× AD");
}

#[test]
fn a_weighted_right_side_reads_only_the_match() {
    let (set, inputs, mut count) = (Set::new(&["[ab]{2,3}"], false), strings(&[b"a", b"b", b"c"], 5), 0);
    for seed in seeds(60) {
        let rule = Term::Concat(vec![
            Term::random(&mut Rng::with_seed(seed), &["a", "b", "[ab]", "^", "$"], 2),
            Term::Weight(9),
        ]);
        let right =
            Term::Repeat(Box::new(Term::Alt(vec![rule, Term::Copy(Box::new(Term::atom("[ab]")))])), '*');
        let source = format!(r#"R = {right}; T = replace {{ "[ab]{{2,3}}" => R }};"#);
        let Ok(built) = try_build(&source, Route::Best) else { continue };
        let lexer = try_build(&source, Route::Lexer).unwrap();
        for input in &inputs {
            let expected =
                replaced(&set.hirs, input, |_, matched| right.outputs(matched).pop_first().unwrap());
            for built in [&built, &lexer] {
                assert_eq!(built.run_at_every_split(input).as_ref(), Ok(&expected), "{source} on {input:?}");
            }
        }
        count += 1;
    }
    assert!(count >= 25, "{count}");
}

#[test]
fn matches_do_not_overlap_and_the_leftmost_wins() {
    assert_eq!(build(r#"T = replace { "aa" => "X" };"#).text("aaaaa"), "XXa");
}

#[test]
fn a_replace_is_a_term_like_any_other() {
    let quoted = build(r#"Slashes = replace { "'" => "\\'" }; T = => "'" Slashes => "'";"#);
    assert_eq!(quoted.text("it's"), r"'it\'s'");
    let nested = build(r#"T = replace { "<[a-z ]*>" => replace { " " => "_" } };"#);
    assert_eq!(nested.text("a <b c> d <e f"), "a <b_c> d <e f");
    assert_eq!(build("T = replace {};").run(b"\xFFa"), Ok(b"\xFFa".to_vec()));
}

#[test]
fn an_endless_match_streams_if_its_output_has_bounded_delay() {
    let squeeze = build(r#"T = replace { r"\s+" => " ", "[0-9]+" => ("[0-9]" => "*")+ };"#);
    assert!(squeeze.streams());
    assert_eq!(squeeze.text("a \n\u{A0}123"), "a ***");
    let addresses = build(r#"T = replace { "[a-z]+@[a-z]+" => "-" };"#);
    assert_eq!(
        addresses.facts.reason.as_deref().map(|reason| reason.contains("any number of \"a\"")),
        Some(true)
    );
}
