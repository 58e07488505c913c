//! `Comparison`, against the paper and against trying every short input.

use fastrand::Rng;
use remealy_compiler::{Comparison, Difference, EmptyLoops, Equivalence};
use remealy_tests::captures::{Regex, trimmed};
use remealy_tests::seeds;

use crate::oracle::{self};

fn difference(comparison: Comparison) -> Difference {
    match comparison.run().unwrap() {
        Equivalence::Different(difference) => difference,
        other => panic!("{other:?}"),
    }
}

#[test]
fn one_language_with_other_groups_differs() {
    let found = difference(Comparison::new("(a)(a*)", "(a*)(a)"));
    assert_eq!(found.witness, b"a");
    assert_eq!(found.first, Some(vec![Some(0..1), Some(0..1), Some(1..1)]));
    assert_eq!(found.second, Some(vec![Some(0..1), Some(0..0), Some(0..1)]));
}

#[test]
fn other_forms_of_the_same_groups_are_equivalent() {
    for (first, second) in [
        ("(a+)b", "(aa*)b"),
        ("(a)*", "(?:a*(a))?"),
        (r"^(\w+)\b$", r"(\w+?)"),
        ("([^;]*);((?s).*)", "(?s)(.*?);(.*)"),
        ("a", "a|(a)"),
    ] {
        assert_eq!(
            Comparison::new(first, second).run().unwrap(),
            Equivalence::Equivalent,
            "{first} {second}"
        );
    }
}

#[test]
fn a_pattern_can_be_compared_with_itself_under_both_treatments_of_empty_loops() {
    let ported = |pattern| Comparison::new(pattern, pattern).empty_loops(EmptyLoops::Allow, EmptyLoops::Skip);
    let found = difference(ported("(|b)*(b+|c)(?:b*)"));
    assert_eq!(
        (found.witness.as_slice(), &found.first.unwrap()[1], &found.second.unwrap()[1]),
        (&b"b"[..], &Some(0..0), &None)
    );
    assert_eq!(ported("(a|b)*(b*)").run().unwrap(), Equivalence::Equivalent);
}

#[test]
fn the_witness_has_the_fewest_bytes_and_not_the_fewest_characters() {
    assert_eq!(difference(Comparison::new(r"\p{Han}|ab|\d", r"\d")).witness, b"ab");
    assert_eq!(difference(Comparison::new(r"\d", "[0-9]")).witness, "\u{660}".as_bytes());
}

#[test]
fn a_spent_budget_is_no_verdict() {
    let hard = Comparison::new("[ab]*a[ab]{24}", "[ab]*a[ab]{23}[ab]");
    assert_eq!(hard.budget(100_000).run().unwrap(), Equivalence::OverBudget);
}

#[test]
fn diagnostics_say_which_pattern_they_are_in() {
    let error = Comparison::new("(a", "b{2,1}").run().unwrap_err();
    let places: Vec<_> = error.messages().map(|message| message.split(':').next().unwrap()).collect();
    assert_eq!(places, ["first pattern", "second pattern"]);
    assert!(Comparison::new(r"\b(?-u:\xFF)", "a").run().unwrap_err().to_string().contains("raw bytes"));
}

#[test]
fn verdicts_agree_with_trying_every_short_input() {
    let (inputs, mut counts) = (oracle::every_string("ab ", 5), [0; 2]);
    let edits = [
        ("*", "*?"),
        ("+", "+?"),
        (")?", ")"),
        ("a", "b"),
        ("a", "(?:a|a)"),
        ("{2,}", "+"),
        ("|", "||"),
        (" ", "  ?"),
    ];
    for seed in seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let first = oracle::pattern(rng, &["a", "b", "a", "(?:b|a)", "", " ", r"\b", "$"], 3);
        let edited = rng.choice(edits).map(|(from, to)| first.replacen(from, to, 1));
        let Some(second) = edited.filter(|second| *second != first && regex_syntax::parse(second).is_ok())
        else {
            continue;
        };
        let regexes = [&first, &second].map(|pattern| Regex::new(pattern, true));
        let shortest = inputs
            .iter()
            .find(|input| regexes[0].whole(input.as_bytes()) != regexes[1].whole(input.as_bytes()));
        match Comparison::new(&first, &second).ascii(true).run().unwrap() {
            Equivalence::Different(Difference { witness, first: left, second: right, .. }) => {
                let results = [left, right].map(|result| trimmed(Vec::from_iter(result)));
                assert_eq!(
                    results,
                    regexes.each_ref().map(|regex| regex.whole(&witness)),
                    "{first} {second}"
                );
                assert_ne!(results[0], results[1], "{first} {second}");
                assert_eq!(shortest.map_or(6, String::len), witness.len().min(6), "{first} {second}");
                counts[0] += 1;
            }
            verdict => {
                assert_eq!((verdict, shortest), (Equivalence::Equivalent, None), "{first} {second}");
                counts[1] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}
