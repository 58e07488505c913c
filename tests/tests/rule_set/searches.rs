//! Every search of a `RuleSet`, against the oracles.

use fastrand::Rng;
use remealy::__private::Prefer;
use remealy::RuleSet;
use remealy_tests::findings::Oracle;
use remealy_tests::generate::Set;
use remealy_tests::oracle::Thompson;
use remealy_tests::patterns::Flavour;
use remealy_tests::{data, rule_set, sampled_seeds, spans};

#[test]
fn random_sets_agree_with_the_oracles_in_every_search() {
    for seed in sampled_seeds(400) {
        let mut rng = Rng::with_seed(seed);
        let random = Set::random(&mut rng, Flavour::of_seed(seed));
        let builder = RuleSet::builder().patterns(&random.patterns).ascii(random.ascii);
        // The tables of starts and findings come with the set, or when they are first needed.
        let builder = builder.spans(seed % 2 == 0).findings(seed % 3 == 0);
        let set = if seed % 5 == 0 { builder.max_states(1) } else { builder }.build().unwrap();

        let input = random.input(&mut rng, 3000);
        let ends = Thompson::new(&random.hirs).matches(&input, false);
        rule_set::check_ends(&set, &mut rng, &input, &ends, &random);
        let findings = Oracle::new(&random.patterns, random.ascii).findings(&input);
        assert_eq!(rule_set::findings(&set, &mut rng, &input, &random), findings, "{random:?}");

        let input = &input[..120];
        let all = spans::all(&random.hirs, input, false);
        let expected = [
            spans::leftmost_starts(&all),
            spans::leftmost(&all, Prefer::Longest),
            spans::leftmost(&all, Prefer::Shortest),
        ];
        assert_eq!(rule_set::starts(&set, &mut rng, input, &random), expected, "{random:?}");
    }
}

#[test]
#[ignore = "needs the data folder, named by REMEALY_DATA"]
fn every_conformance_case_has_the_right_ends_and_starts() {
    let mut rng = Rng::with_seed(1);
    for data::Conformance { pattern, ascii, cases } in data::conformance() {
        let set = RuleSet::builder().pattern(&pattern).ascii(ascii).spans(true).build().unwrap();
        for data::Case { input, starts, ends } in &cases {
            let expected: Vec<_> = ends.iter().map(|&end| (0, end)).collect();
            rule_set::check_ends(&set, &mut rng, input, &expected, &pattern);
            let expected: Vec<_> = starts.iter().zip(ends).map(|(&start, &end)| (0, start, end)).collect();
            assert_eq!(rule_set::starts(&set, &mut rng, input, &pattern)[0], expected, "{pattern}");
        }
    }
}

#[test]
#[ignore = "needs the data folder, named by REMEALY_DATA"]
fn real_rule_sets_have_the_findings_of_the_regex_crate() {
    // The findings of `date.txt` need more memory than a derive may take from the stack.
    for file in ["date.txt", "url.txt", "secrets-96.txt"] {
        let (rules, mut rng) = (Set::new(&data::rules(file), true), Rng::with_seed(3));
        let set = RuleSet::builder().patterns(&rules.patterns).ascii(true).findings(true).build().unwrap();
        let input = rules.input(&mut rng, 4000);
        let expected = Oracle::new(&rules.patterns, true).findings(&input);
        assert!(!expected.is_empty(), "{file}");
        assert_eq!(rule_set::findings(&set, &mut rng, &input, file), expected, "{file}");
    }
}
