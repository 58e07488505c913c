//! Real expansions of the patterns that the build script chose.

use fastrand::Rng;
use remealy::{Patterns, Scanner, WithSpans};
use remealy_tests::generate::Set;
use remealy_tests::oracle::Thompson;
use remealy_tests::run::check_derive;
use remealy_tests::{data, spans};

fn check_set<P: Patterns + WithSpans>(patterns: &[&str], ascii: bool) {
    let (set, mut rng) = (Set::new(patterns, ascii), Rng::with_seed(5));
    let thompson = Thompson::new(&set.hirs);
    for len in [0, 5, 30, 64, 200, 700, 5000] {
        let input = set.input(&mut rng, len);
        check_derive::<P>(&mut rng, &input, &thompson.matches(&input, false));
        if len <= 200 {
            spans::check_derive::<P>(&mut rng, &input, &spans::all(&set.hirs, &input, false));
        } else {
            spans::check_stream::<P>(&mut rng, &input);
        }
    }
}

#[test]
fn random_sets_agree_with_regex_automata() {
    include!(concat!(env!("OUT_DIR"), "/random.rs"));
}

#[test]
#[ignore = "needs the data folder, named by REMEALY_DATA"]
fn every_sixth_conformance_pattern_has_the_right_ends() {
    #[allow(dead_code, reason = "it has no caller without the data")]
    fn check_line<P: Patterns + WithSpans>(line: &data::Conformance) {
        for case in &line.cases {
            check_derive::<P>(
                &mut Rng::with_seed(6),
                &case.input,
                &case.ends.iter().map(|&end| (0, end)).collect::<Vec<_>>(),
            );
            assert!(
                P::spans(&case.input).map(|span| span.start as u64).eq(case.starts.iter().copied()),
                "{}",
                line.pattern
            );
        }
    }
    include!(concat!(env!("OUT_DIR"), "/conformance.rs"));
}

#[test]
#[ignore = "needs the data folder, named by REMEALY_DATA"]
fn real_rule_sets_find_a_planted_match_of_every_rule() {
    #[allow(dead_code, reason = "it has no caller without the data")]
    fn check_rules<P: Patterns>(file: &str, ascii: bool, most_bytes: usize) {
        let mut rng = Rng::with_seed(7);
        for (input, expected) in data::planted(file, ascii) {
            check_derive::<P>(&mut rng, &input, &expected);
        }
        assert!(size_of::<Scanner<P>>() <= most_bytes, "{file}: {}", size_of::<Scanner<P>>());
    }
    include!(concat!(env!("OUT_DIR"), "/rule_sets.rs"));
}
