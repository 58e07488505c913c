//! The groups of patterns with look-around, against `fancy-regex` and the brute-force matcher.

use fastrand::Rng;
use remealy_compiler::__private::Mode;
use remealy_compiler::EmptyLoops;
use remealy_tests::around::{self, BruteForce};
use remealy_tests::captures::{self, Spans, trimmed};
use remealy_tests::{sampled, sampled_seeds, trees};

use crate::{builder, case};

/// The matches of `fancy-regex`, unless it gives up.
fn outside(regex: &fancy_regex::Regex, text: &str) -> Option<Vec<Spans>> {
    let mut found = Vec::new();
    for groups in regex.captures_iter(text) {
        found.push(groups.ok()?.iter().map(|group| Some(group?.range())).collect());
    }
    Some(trimmed(found))
}

#[test]
fn random_patterns_capture_what_a_backtracking_engine_does() {
    let mut compared = 0;
    for seed in sampled_seeds(600) {
        let (tree, rng) = (trees::single(seed), &mut Rng::with_seed(seed));
        let trees = std::slice::from_ref(&tree);
        let [search, whole] = [Mode::Search, Mode::Whole]
            .map(|mode| captures::both(&builder(trees, false), mode, EmptyLoops::Allow));
        // It refuses some look-behinds whose length varies.
        let fancy = fancy_regex::Regex::new(&tree.to_string()).ok();
        for len in [0, 1, 2, 3, 4, 6, 20, 150] {
            let text = String::from_utf8(around::input(rng, len, true)).unwrap();
            let (brute_force, case) =
                (BruteForce::new(text.as_bytes(), false), case(seed, trees, text.as_bytes()));
            let expected = brute_force.captures(&tree, |at| text.is_char_boundary(at));
            if let Some(theirs) = fancy.as_ref().and_then(|regex| outside(regex, &text)) {
                assert_eq!(theirs, expected, "the two oracles differ: {case}");
                compared += u64::from(!expected.is_empty());
            }
            for (search, whole) in search.iter().zip(&whole) {
                assert_eq!(trimmed(captures::spans(search, Mode::Search, &text)), expected, "{case}");
                assert_eq!(
                    trimmed(captures::spans(whole, Mode::Whole, &text)).pop(),
                    brute_force.whole(&tree),
                    "{case}"
                );
            }
        }
    }
    assert!(compared > sampled(500), "{compared}");
}
