//! Real expansions of the macros, on random patterns and on the uses that the manual shows.

use fastrand::Rng;
use remealy::re::Regex;
use remealy::{Captures, Parser, Patterns, WithFindings, WithSpans};
use remealy_compiler::Builder;
use remealy_tests::around::{self, BruteForce};
use remealy_tests::captures::{Spans, trimmed};
use remealy_tests::{findings, run, spans, trees};

use crate::sets::expected_findings;
use crate::{case, ends_of};

fn check_set<P: Patterns + WithFindings + WithSpans>(seed: u64) {
    let ((trees, ascii), rng) = (trees::set(seed, false), &mut Rng::with_seed(seed));
    for len in [0, 5, 30, 200, 700] {
        let input = around::input(rng, len, false);
        let text = BruteForce::new(&input, ascii);
        let all = text.spans(&trees, false);
        run::check_derive::<P>(rng, &input, &ends_of(&all));
        spans::check_derive::<P>(rng, &input, &all);
        let found = P::findings(&input)
            .map(|found| findings::finding(found.pattern.index(), found.groups().collect()));
        assert_eq!(
            findings::by_start(found.collect()),
            expected_findings(&text, &trees),
            "{}",
            case(seed, &trees, &input)
        );
    }
}

#[test]
fn derived_sets_agree_with_the_brute_force_matcher() {
    include!(concat!(env!("OUT_DIR"), "/around_sets.rs"));
}

fn check_single(seed: u64, regex: Regex, is_match: fn(&str) -> bool) {
    let (tree, rng) = (trees::single(seed), &mut Rng::with_seed(seed));
    for len in [0, 1, 2, 5, 30, 200, 1500] {
        let text = String::from_utf8(around::input(rng, len, true)).unwrap();
        let expected =
            BruteForce::new(text.as_bytes(), false).captures(&tree, |at| text.is_char_boundary(at));
        let case = case(seed, std::slice::from_ref(&tree), text.as_bytes());
        let groups = |found: remealy::re::Captures<'_>| {
            found.iter().map(|group| Some(group?.range())).collect::<Spans>()
        };
        assert_eq!(trimmed(regex.captures_iter(&text).map(groups).collect()), expected, "{case}");
        assert_eq!(
            trimmed(Vec::from_iter(regex.captures(&text).map(groups))).first(),
            expected.first(),
            "{case}"
        );
        assert!(
            regex
                .find_iter(&text)
                .map(|found| Some(found.range()))
                .eq(expected.iter().map(|groups| groups[0].clone())),
            "{case}"
        );
        assert_eq!(regex.is_match(&text), !expected.is_empty(), "{case}");
        // `is_match!` reads bytes, and so may find an empty match inside a character.
        if text.is_ascii() || !expected.is_empty() {
            assert_eq!(is_match(&text), !expected.is_empty(), "{case}");
        }
    }
}

#[test]
fn inline_patterns_agree_with_the_brute_force_matcher() {
    include!(concat!(env!("OUT_DIR"), "/around_singles.rs"));
}

#[test]
fn each_pattern_has_its_own_errors_or_those_of_the_set() {
    #[derive(Patterns, Clone, Copy, Debug, PartialEq)]
    #[remealy(ascii, spans, mismatches = 1, ignore = r"[\r\n]")]
    enum Site {
        #[pattern("GAATTC")]
        EcoRi,
        #[pattern("GGATCC", mismatches = 0)]
        BamHi,
        #[pattern("AAGCTTAA", edits = 1)]
        Long,
    }

    let text = "GAA\r\nTTA.GGATCG.GGA\nTCC\n\nAAGTTAA\n.\n";
    let tokens: Vec<_> = Site::tokens(text)
        .map(|token| token.map(|span| (span.pattern, span.range())).map_err(|gap| gap.range()))
        .collect();
    assert_eq!(
        tokens,
        [
            Ok((Site::EcoRi, 0..8)),
            Err(8..16),
            Ok((Site::BamHi, 16..23)),
            Ok((Site::Long, 25..32)),
            Err(33..34)
        ]
    );
    run::check_derive::<Site>(&mut Rng::with_seed(1), text.as_bytes(), &[(0, 8), (1, 23), (2, 32)]);
}

#[test]
fn fields_are_filled_around_look_around() {
    #[derive(Captures, Debug, PartialEq)]
    #[remealy(ascii)]
    enum Amount {
        #[pattern(r"(?<=\$)(\d+)(?!\d|\.\d)")]
        Dollars(u32),
        #[pattern(r"(?<![\d$.])(?=\d*0)(\d+)(?!\d)")]
        WithZero(u32),
    }

    let found: Vec<_> = Amount::find_iter("$12 $3.50 77 105 $8.").map(Result::unwrap).collect();
    assert_eq!(found, [Amount::Dollars(12), Amount::WithZero(105), Amount::Dollars(8)]);
    assert_eq!((Amount::parse("203").ok(), Amount::parse("213").ok()), (Some(Amount::WithZero(203)), None));
}

#[test]
fn a_lexer_tells_a_float_from_a_range() {
    #[derive(Captures, Debug, PartialEq)]
    #[remealy(ascii, tokens, skip = " ")]
    enum Token<'a> {
        #[pattern(r"(\d+)\.(?!\.)(\d*)(?![a-z]{2})")]
        Float(u8, &'a str),
        #[pattern(r"(?<=\.\.)(\d+)(\d*)")]
        End(u8, &'a str),
        #[pattern(r"(\d+)")]
        Integer(u8),
        #[pattern(r"\.\.?")]
        Dots,
        #[pattern("[a-z]+")]
        Name,
    }

    use Token::*;
    let tokens: Vec<_> = Token::tokens("1..23 4.50 6. 7.max").map(|(token, _)| token.unwrap()).collect();
    assert_eq!(tokens, [Integer(1), Dots, End(23, ""), Float(4, "50"), Float(6, ""), Integer(7), Dots, Name]);
}

#[test]
fn a_stream_of_values_looks_behind_as_far_as_the_last_value() {
    #[derive(Captures, Debug, PartialEq)]
    #[remealy(ascii, stream)]
    #[pattern(r"(?<!#[^\n]*)T=(?!0)(\d+)\b")]
    struct Reading(u16);

    let (mut parser, mut found) = (Parser::<Reading>::new(), Vec::new());
    for chunk in b"T=12\n# old T=13\nT=014 T=15".chunks(3) {
        parser.feed(chunk, |reading| found.push(reading.unwrap()));
    }
    found.extend(parser.finish().map(Result::unwrap));
    assert_eq!(found, [Reading(12), Reading(15)]);
}

/// Were each match to look back to the `a` again, this would take hours.
#[test]
fn a_look_behind_that_sees_all_the_way_back_reads_the_input_once() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(ascii, spans, findings)]
    #[pattern("(?<=a[^!]*)(b)c?")]
    struct Set;

    #[derive(Captures)]
    #[remealy(ascii)]
    #[pattern("(?<=a[^!]*)bc?")]
    struct Record;

    const COUNT: usize = 200_000;
    let text = format!("b a{}", "b ".repeat(COUNT));
    let regex = remealy::regex!("(?<=a[^!]*)(b)c?");
    let counts = [
        Set::spans(&text).count(),
        Set::longest(&text).count(),
        Set::tokens(&text).flatten().count(),
        Set::findings(&text).count(),
        Record::find_iter(&text).count(),
        regex.find_iter(&text).count(),
        regex.captures_iter(&text).filter(|found| found.get(1).is_some()).count(),
    ];
    assert_eq!(counts, [COUNT; 7]);
}

#[derive(Patterns, Clone, Copy)]
#[remealy(ascii, mismatches = 3, file = "tests/around/primers.txt")]
struct Primer(u32);

#[test]
fn a_set_with_too_many_circuits_to_compile_interprets_the_rest() {
    let words: Vec<&str> = include_str!("primers.txt").lines().collect();
    let builder = words.iter().fold(Builder::new(), |builder, word| builder.pattern(word));
    let code = builder.ascii(true).mismatches(3).build().unwrap().rust();
    assert!(code.contains("RemealyCircuit0") && code.contains("Interpreter"));

    let rng = &mut Rng::with_seed(1);
    let mut input = words.concat().repeat(8).into_bytes();
    input.iter_mut().for_each(|letter| *letter = if rng.usize(..7) == 0 { b'a' } else { *letter });
    let mut expected = Vec::new();
    for (start, window) in input.windows(20).enumerate() {
        let is_near = |word: &str| word.bytes().zip(window).filter(|(own, other)| own != *other).count() <= 3;
        expected.extend(
            (0..words.len()).filter(|&index| is_near(words[index])).map(|index| (index, start as u64 + 20)),
        );
    }
    assert!((70..8 * words.len()).contains(&expected.len()));
    run::check_derive::<Primer>(rng, &input, &expected);
}
