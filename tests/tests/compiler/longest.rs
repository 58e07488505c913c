//! In the syntax `ere`, findings and captures give the leftmost-longest match. Its place comes from the
//! brute-force matcher, and its groups from the `regex` crate on exactly that text.

use fastrand::Rng;
use remealy::__private::Counter;
use remealy::{Captures, Patterns};
use remealy_compiler::__private::Mode;
use remealy_compiler::{Builder, EmptyLoops};
use remealy_tests::findings::{self, Finding};
use remealy_tests::generate::{self, Set};
use remealy_tests::patterns::pick;
use remealy_tests::{captures, oracle, sampled_seeds};

use crate::builder;

/// A pattern that `grep -E` and the `regex` crate read alike, on input without line feeds.
fn pattern(rng: &mut Rng, depth: u32) -> String {
    let inner = |rng: &mut Rng| pattern(rng, depth - 1);
    match if depth == 0 { 0 } else { rng.usize(..7) } {
        0 => pick(rng, &["a", "a", "b", "ab", "[ab]", ".", "é", "a?", "b*"]).into(),
        1 | 2 => inner(rng) + &inner(rng),
        3 | 4 => format!("({}|{})", inner(rng), inner(rng)),
        _ => format!("({}){}", inner(rng), pick(rng, &["*", "+", "?", "{1,2}"])),
    }
}

/// One to three patterns, some with a word boundary at one end.
fn random_set(rng: &mut Rng, shortest: usize) -> (Set, Builder) {
    let count = rng.usize(1..4);
    let any = || pick(rng, &["%", "%", "%", r"\b%", r"%\b"]).replace('%', &pattern(rng, 3));
    let is_long_enough =
        |text: &String| oracle::parse(text, false).properties().minimum_len() >= Some(shortest);
    let patterns: Vec<String> = std::iter::repeat_with(any).filter(is_long_enough).take(count).collect();
    let set = Set::new(&patterns, false);
    let builder = set.builder().syntax("ere");
    (set, builder)
}

fn input(rng: &mut Rng) -> String {
    (0..rng.usize(..30)).map(|_| pick(rng, &["a", "a", "b", "b", "é", " "])).collect()
}

/// The matches of the patterns `among`, as alternatives.
fn expected(set: &Set, among: &[usize], input: &str) -> Vec<Finding> {
    let wholes: Vec<_> =
        set.patterns.iter().map(|text| captures::Regex::new(&text.replace(r"\b", ""), false)).collect();
    let (mut found, mut last_end) = (Vec::new(), None);
    for start in (0..=input.len()).filter(|&start| input.is_char_boundary(start)) {
        let longest = |&index: &usize| {
            Some((oracle::ends(&set.hirs[index], input.as_bytes(), &[start].into()).pop_last()?, index))
        };
        let Some((end, index)) = among.iter().rev().filter_map(longest).max_by_key(|&(end, _)| end) else {
            continue;
        };
        if last_end.is_none_or(|last_end| start >= last_end && end > last_end) {
            let groups = wholes[index].whole(&input.as_bytes()[start..end]).remove(0).into_iter();
            found.push((
                index,
                groups.map(|group| group.map(|at| start + at.start..start + at.end)).collect(),
            ));
            last_end = Some(end);
        }
    }
    found
}

#[test]
fn findings_are_the_longest() {
    for seed in sampled_seeds(160) {
        let rng = &mut Rng::with_seed(seed);
        let (set, builder) = random_set(rng, 1);
        let (machine, all) = (builder.findings(true).build().unwrap(), Vec::from_iter(0..set.patterns.len()));
        for input in [input(rng), input(rng), input(rng).replace(' ', "aaaaaaaa")] {
            let mut each: Vec<Finding> =
                all.iter().flat_map(|&index| expected(&set, &[index], &input)).collect();
            each.sort_by_key(|(index, groups)| (groups[0].clone().unwrap().start, *index));
            let bytes = input.as_bytes();
            for chunks in [bytes.chunks(1).collect(), generate::chunks(rng, bytes)] {
                assert_eq!(findings::streamed(&machine, &chunks).0, each, "{set:?} on {input}");
            }
            assert_eq!(
                findings::alternatives(&machine, bytes),
                expected(&set, &all, &input),
                "{set:?} on {input}"
            );
        }
    }
}

#[test]
fn captures_are_the_longest() {
    for seed in sampled_seeds(160) {
        let rng = &mut Rng::with_seed(seed);
        let (set, builder) = random_set(rng, 0);
        let capturers = captures::both(&builder, Mode::Search, EmptyLoops::Allow);
        for input in [input(rng), input(rng), input(rng).replace(' ', "aaaaaaaa")] {
            let expected = expected(&set, &Vec::from_iter(0..set.patterns.len()), &input);
            for capturer in &capturers {
                let found = captures::matches(capturer, Mode::Search, input.as_str()).into_iter();
                let found: Vec<Finding> =
                    found.map(|(index, groups)| findings::finding(index, groups)).collect();
                assert_eq!(found, expected, "{set:?} on {input}");
            }
        }
    }
}

#[test]
fn a_pattern_with_exponentially_many_paths_is_still_searched_to_its_end() {
    let machine = builder(&["(a|aa|a*)+(b|bc)"]).syntax("ere").findings(true).build().unwrap();
    let by_pike_vm = Counter::PikeVmFinding.read();
    let found = findings::alternatives(&machine, format!("{}bc", "a".repeat(50_000)).as_bytes());
    assert_eq!((found.len(), found[0].1[0].clone()), (1, Some(0..50_002)));
    assert!(Counter::PikeVmFinding.read() > by_pike_vm);
}

#[derive(Patterns, Clone, Copy)]
#[remealy(syntax = "ere", findings)]
#[pattern("a|ab")]
struct Either;

#[derive(Captures, Debug, PartialEq)]
#[remealy(syntax = "ere")]
enum Token<'a> {
    #[pattern("if")]
    If,
    #[pattern("(i|if|[a-z]+)")]
    Name(&'a str),
}

#[test]
fn derives_agree_with_grep() {
    assert_eq!(Either::findings("ab a").map(|found| found.range()).collect::<Vec<_>>(), [0..2, 3..4]);
    assert_eq!(Token::find_iter("if iffy").flatten().collect::<Vec<_>>(), [Token::If, Token::Name("iffy")]);
}
