//! Real expansions of the patterns that the build script chose.

use fastrand::Rng;
use remealy::{Patterns, Scanner, WithFindings, WithSpans};
use remealy_tests::findings::{self, Oracle};
use remealy_tests::generate::Set;
use remealy_tests::oracle::Thompson;
use remealy_tests::run::check_derive;
use remealy_tests::spans::Outside;
use remealy_tests::{data, spans};

fn check_set<P: Patterns + WithFindings + WithSpans>(patterns: &[&str], ascii: bool) {
    let (set, mut rng) = (Set::new(patterns, ascii), Rng::with_seed(5));
    let (thompson, oracle) = (Thompson::new(&set.hirs), Oracle::new(patterns, ascii));
    let mut outside = Outside::new(&set.hirs);
    for len in [0, 5, 30, 64, 200, 700, 5000] {
        let input = set.input(&mut rng, len);
        check_derive::<P>(&mut rng, &input, &thompson.matches(&input, false));
        findings::check_derive::<P>(&oracle, &input);
        if len <= 200 {
            spans::check_derive::<P>(&mut rng, &input, &spans::all(&set.hirs, &input, false));
        } else if let Some(outside) = &mut outside {
            spans::check_derive_outside::<P>(&mut rng, &input, outside);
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

#[test]
#[ignore = "needs the data folder, named by REMEALY_DATA"]
fn real_rule_sets_have_the_findings_and_starts_of_the_regex_crates() {
    #[allow(dead_code, reason = "it has no caller without the data")]
    fn check_rules<P: Patterns + WithFindings + WithSpans>(file: &str, ascii: bool) {
        let oracle = Oracle::new(&data::rules(file), ascii);
        let mut inputs: Vec<Vec<u8>> =
            data::planted(file, ascii).into_iter().map(|(input, _)| input).collect();
        if file.starts_with("browsers") {
            let agents = std::fs::read_to_string(data::path("haystacks/user-agents.txt")).unwrap();
            inputs.extend(agents.lines().map(Vec::from));
        }
        let found: usize = inputs.iter().map(|input| findings::check_derive::<P>(&oracle, input)).sum();
        assert!(found >= P::all().len(), "{file}: {found}");
        match Outside::new(&Set::new(&data::rules(file), ascii).hirs) {
            Some(mut outside) => {
                spans::check_derive_outside::<P>(&mut Rng::with_seed(8), &inputs[0], &mut outside)
            }
            None => spans::check_stream::<P>(&mut Rng::with_seed(8), &inputs[0]),
        }
    }
    // An unoptimised build copies each iterator several times, and those of the browser rules have
    // 300 kB. So this gets the stack of a main thread.
    let check_all = || include!(concat!(env!("OUT_DIR"), "/findings.rs"));
    std::thread::Builder::new().stack_size(8 << 20).spawn(check_all).unwrap().join().unwrap();
}
