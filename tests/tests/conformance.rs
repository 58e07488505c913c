//! Hyperscan's test cases, on tables built at run time.

use fastrand::Rng;
use remealy_compiler::__private::{FilterKind, Kernel, force};
use remealy_compiler::Builder;
use remealy_tests::generate::Set;
use remealy_tests::oracle::Thompson;
use remealy_tests::run::{FILTERS, assert_same, check_kernels, pushed};
use remealy_tests::{data, spans};

#[test]
#[ignore = "needs the data folder, named by REMEALY_DATA"]
fn every_case_has_the_right_ends() {
    let (patterns, mut rng) = (data::conformance(), Rng::with_seed(1));
    assert_eq!((patterns.len(), patterns.iter().map(|pattern| pattern.cases.len()).sum()), (720, 5843));
    for data::Conformance { pattern, ascii, cases } in patterns {
        let builder = Builder::new().ascii(ascii).pattern(&pattern);
        for builder in
            [builder.clone(), builder.clone().max_states(1), force(builder, Kernel::Scan(FilterKind::Grams))]
        {
            let machine = builder.build().unwrap_or_else(|error| panic!("{error}"));
            for case in &cases {
                let expected: Vec<_> = case.ends.iter().map(|&end| (0, end)).collect();
                assert_same(&pushed(&machine, &case.input), &expected, &case.input, &pattern);
                check_kernels(&machine, &mut rng, &case.input, &expected, &pattern);
            }
        }
    }
}

#[test]
#[ignore = "needs the data folder, named by REMEALY_DATA"]
fn every_case_has_the_right_starts() {
    for data::Conformance { pattern, ascii, cases } in data::conformance() {
        let machine = Builder::new().ascii(ascii).pattern(&pattern).spans(true).build().unwrap();
        for case in &cases {
            let expected: Vec<_> =
                case.starts.iter().zip(&case.ends).map(|(&start, &end)| (0, start, end)).collect();
            assert_eq!(spans::streamed(&machine, None, &[], &[&case.input]), expected, "{pattern}");
        }
    }
}

#[test]
#[ignore = "needs the data folder, named by REMEALY_DATA"]
fn real_rule_sets_have_starts_too() {
    for (file, ascii) in [("secrets-96.txt", true), ("gitleaks.toml", false)] {
        let (set, mut rng) = (Set::new(&data::rules(file), ascii), Rng::with_seed(8));
        let machine = set.builder().spans(true).build().unwrap();
        for (index, hir) in set.hirs.iter().enumerate().step_by(3) {
            let mut input = b"a ".to_vec();
            remealy_tests::generate::example(&mut rng, hir, &mut input);
            let mut found = spans::streamed(&machine, None, &[], &[&input]);
            found.retain(|span| span.0 == index);
            found.iter_mut().for_each(|span| span.0 = 0);
            assert_eq!(
                found,
                spans::leftmost_starts(&spans::all(std::slice::from_ref(hir), &input, false)),
                "{}",
                set.patterns[index]
            );
        }
    }
}

/// Most cases are too short for a vector, so here they are joined and moved about.
#[test]
#[ignore = "needs the data folder, named by REMEALY_DATA"]
fn joined_cases_are_right_on_every_kernel() {
    let mut rng = Rng::with_seed(2);
    for (index, data::Conformance { pattern, ascii, cases }) in data::conformance().into_iter().enumerate() {
        let (set, mut input) = (Set::new(&[&pattern], ascii), Vec::new());
        for (gap, case) in (index..).zip(cases.iter().cycle()) {
            input.extend(&case.input);
            input.resize(input.len() + gap % 67, b'\n');
            if input.len() > 2600 {
                break;
            }
        }
        let expected = Thompson::new(&set.hirs).matches(&input, false);
        let prefilters =
            [FilterKind::Probes, FilterKind::Buckets(6, 1), FilterKind::Pairs, FilterKind::Grams]
                .map(Kernel::Prefilter);
        for kernel in prefilters.into_iter().chain([
            Kernel::Lanes,
            Kernel::Streams,
            Kernel::Scan(FILTERS[index % FILTERS.len()]),
        ]) {
            check_kernels(
                &force(set.builder(), kernel).build().unwrap(),
                &mut rng,
                &input,
                &expected,
                (&pattern, kernel),
            );
        }
    }
}
