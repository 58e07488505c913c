//! PCRE's `$` in every search, and beside other rules.

use fastrand::Rng;
use remealy::__private::Prefer;
use remealy::{Captures, Patterns};
use remealy_compiler::__private::{Kernel, force};
use remealy_compiler::{Builder, Comparison};
use remealy_tests::generate::Set;
use remealy_tests::patterns::pick;
use remealy_tests::run::{self, FILTERS};
use remealy_tests::spans::{self, Spanned};
use remealy_tests::{Found, rule_set, sampled_seeds, sorted};

/// What comes before an assertion, and the ways to end a pattern.
const BODIES: &[&str] =
    &["a", "ab+", r"a\s*", r"[ab\n]+", "b.*", r"token\w{2}", r"\n", r"\ba", r"^a+\n?", "(?:a|ba)"];
const TAILS: &[&str] = &["$", "$", r"(?:\b|$)", r"(?:[\sb]|$)", "(?:$|;)", r"\z", r"\b", "", "(?m:$)", r"\n"];

/// Every match by the definition: one of the whole input, or if it has a `$`, of all but a last line feed.
fn all(patterns: &[String], input: &[u8]) -> Vec<Spanned> {
    let hirs = Set::new(patterns, true).hirs;
    let mut all = spans::all(&hirs, input, false);
    let has_dollar = |index: usize| patterns[index].replace("(?m:$)", "").contains('$');
    let shorter = input.strip_suffix(b"\n").map(|input| spans::all(&hirs, input, false));
    all.extend(shorter.into_iter().flatten().filter(|span| has_dollar(span.0)));
    all.sort_unstable();
    all.dedup();
    all
}

#[test]
fn a_last_line_feed_ends_the_input_for_the_rules_with_a_dollar() {
    for seed in sampled_seeds(600) {
        let rng = &mut Rng::with_seed(seed);
        let patterns: Vec<String> =
            (0..rng.usize(1..5)).map(|_| [pick(rng, BODIES), pick(rng, TAILS)].concat()).collect();
        let builder =
            patterns.iter().fold(Builder::new().syntax("pcre"), |builder, text| builder.pattern(text));
        let filter = pick(rng, &FILTERS);
        let kernel =
            pick(rng, &[Kernel::Lanes, Kernel::Streams, Kernel::Prefilter(filter), Kernel::Scan(filter)]);
        let builder = force(builder.small(seed % 4 == 0), kernel);
        let (machine, once) = (builder.build().unwrap(), builder.clone().once(true).build().unwrap());
        let set = remealy::rule_set::Builder::from(builder).build().unwrap();
        for len in [1, 2, 3, 4, 6, 10, 90] {
            let mut input: Vec<u8> = (0..len)
                .flat_map(|_| pick(rng, &["a", "a", "b", "\n", "\n", " ", ";", "tokenab"]).bytes())
                .collect();
            input.extend(rng.bool().then_some(b'\n'));
            let (all, context) =
                (all(&patterns, &input), (seed, &patterns, input.escape_ascii().to_string()));
            let starts = spans::leftmost_starts(&all);
            let ends: Vec<Found> = starts.iter().map(|&(pattern, _, end)| (pattern, end)).collect();
            let pushed = run::pushed(&machine, &input);
            assert_eq!(sorted(pushed.clone()), ends, "{context:?}");
            run::check_kernels(&machine, rng, &input, &pushed, &context);
            rule_set::check_ends(&set, rng, &input, &ends, &context);

            let mut seen = std::collections::HashSet::new();
            let firsts: Vec<Found> = pushed.into_iter().filter(|found| seen.insert(found.0)).collect();
            run::check_kernels(&once, rng, &input, &firsts, &context);

            let expected =
                [starts, spans::leftmost(&all, Prefer::Longest), spans::leftmost(&all, Prefer::Shortest)];
            assert_eq!(rule_set::starts(&set, rng, &input, &context), expected, "{context:?}");
            // `tests/dialects` holds the findings against PCRE2's. Here they must be matches, and agree on a stream.
            let findings = rule_set::findings(&set, rng, &input, &context);
            for (pattern, groups) in &findings {
                let whole = groups[0].clone().unwrap();
                assert!(all.contains(&(*pattern, whole.start as u64, whole.end as u64)), "{context:?}");
            }
            assert!(
                seen.iter().all(|pattern| findings.iter().any(|found| found.0 == *pattern)),
                "{context:?}"
            );
        }
    }
}

#[test]
fn derives_have_it_too() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(syntax = "pcre", spans)]
    enum End {
        #[pattern("a+$")]
        Dollar,
        #[pattern(r"a\z")]
        Strict,
        #[pattern(r"([ab])\1$")]
        Twice,
    }
    let rng = &mut Rng::with_seed(1);
    run::check_derive::<End>(rng, b"aa\naa\n", &[(0, 5), (2, 5)]);
    run::check_derive::<End>(rng, b"aa\naa", &[(0, 5), (1, 5), (2, 5)]);
    run::check_derive::<End>(rng, b"aa\n\n", &[]);
    spans::check_stream::<End>(rng, b"aa\naa\n");
    assert!(End::spans("baaa\n").map(|span| span.range()).eq([1..4, 2..4]));

    #[derive(Captures, Debug, PartialEq)]
    #[remealy(syntax = "pcre")]
    #[pattern(r"(\d+)$")]
    struct Last(u32);
    #[derive(Captures, Debug, PartialEq)]
    #[remealy(syntax = "pcre")]
    enum Mixed {
        #[pattern(r"a\z")]
        Strict,
        #[pattern("a$")]
        Dollar,
        #[pattern("(?m)b$")]
        Line,
    }
    let found = ["a", "a\n", "a\n\n", "b\n"].map(|input| Mixed::find(input).unwrap());
    assert_eq!(found, [Some(Mixed::Strict), Some(Mixed::Dollar), None, Some(Mixed::Line)]);
    assert_eq!([Last::find("1\n23\n"), Last::find("1\n23\n\n")], [Ok(Some(Last(23))), Ok(None)]);
}

#[test]
fn what_cannot_tell_a_last_line_feed_refuses() {
    assert_eq!(Builder::new().syntax("pcre").pattern(r"a$\n").warnings(), Vec::<String>::new());
    let comparison = Comparison::new("a$", "a").syntax("pcre").run().unwrap_err();
    assert!(comparison.to_string().contains("a last line feed"));
}
