//! The warning for a pattern that can never match.

use fastrand::Rng;
use remealy::RuleSet;
use remealy_tests::generate::Set;
use remealy_tests::oracle::Thompson;
use remealy_tests::patterns::Flavour;
use remealy_tests::seeds;

fn never_matches(builder: &remealy::rule_set::Builder) -> bool {
    builder.build().unwrap().warnings().any(|warning| warning.contains("can never match"))
}

#[test]
fn empty_classes_and_impossible_assertions_warn() {
    for pattern in ["[a&&b]", r"x[^\s\S]+", r"a\bb", "a+^b", "cost: $5", r"a\B-", "a^|b$c"] {
        let builder = RuleSet::builder().pattern(pattern);
        assert!(never_matches(&builder), "{pattern}");
        assert_eq!(builder.no_warnings(true).build().unwrap().warnings().len(), 0, "{pattern}");
    }
    for pattern in ["[a&&b]?c", "[a&&b]|c", "a*^b", r"(?m)a$\n^b", r"a\b-", r"(?:a\b-)+\bb", r"a\nb"] {
        assert!(!never_matches(&RuleSet::builder().pattern(pattern)), "{pattern}");
    }
    assert!(never_matches(&RuleSet::builder().pattern(r"a\nb").lines(true)));
}

#[test]
fn no_pattern_with_a_match_warns() {
    let mut warned = 0;
    for seed in seeds(600) {
        let mut rng = Rng::with_seed(seed);
        let set = Set::random(&mut rng, Flavour::of_seed(seed));
        let found = Thompson::new(&set.hirs).matches(&set.input(&mut rng, 300), false);
        for (index, pattern) in set.patterns.iter().enumerate() {
            let warnings = remealy_compiler::Builder::new().pattern(pattern).ascii(set.ascii).warnings();
            if warnings.iter().any(|warning| warning.contains("can never match")) {
                assert!(found.iter().all(|found| found.0 != index), "{pattern}");
                warned += 1;
            }
        }
    }
    assert!(warned > 20, "{warned}");
}
