//! Findings on random patterns, against the `regex` crate.

use fastrand::Rng;
use remealy::__private::{Counter, Tier};
use remealy_compiler::__private::{FilterKind, Kernel, force, tables_of};
use remealy_compiler::{Builder, Machine};
use remealy_format::findings::Findings;
use remealy_tests::findings::{self, Oracle};
use remealy_tests::generate::{self, Flavour, Set};
use remealy_tests::{sampled_seeds, seeds};

use crate::{builder, errors};

fn build(set: &Set) -> Machine {
    build_from(set, set.builder())
}

fn build_from(set: &Set, builder: Builder) -> Machine {
    let machine = builder.findings(true).build().unwrap();
    assert!(Findings::read(tables_of(&machine).findings.as_ref().unwrap()).check(), "{set:?}");
    machine
}

#[track_caller]
fn check(set: &Set, machine: &Machine, rng: &mut Rng, input: &[u8]) -> usize {
    let (oracle, context) = (Oracle::new(&set.patterns, set.ascii), (set, input.escape_ascii().to_string()));
    let expected = oracle.findings(input);
    let bytewise = if input.len() < 500 { input.chunks(1).collect() } else { Vec::from([input]) };
    for chunks in [bytewise, generate::chunks(rng, input)] {
        assert_eq!(findings::streamed(machine, &chunks).0, expected, "{context:?}");
    }
    assert_eq!(findings::alternatives(machine, input), oracle.alternatives(input), "{context:?}");
    expected.len()
}

#[test]
fn random_sets_find_what_each_pattern_finds_alone() {
    let mut found = 0;
    for seed in seeds(280) {
        let rng = &mut Rng::with_seed(seed);
        let set = Set::random(rng, Flavour::of_seed(seed));
        let machine = build(&set);
        for len in [40, 1200] {
            let input = set.input(rng, len);
            found += check(&set, &machine, rng, &input);
        }
    }
    assert!(found > 10_000, "{found}");
}

#[test]
fn rules_with_wide_loops_find_the_same() {
    let leaps = Counter::HeadFilter.read();
    for seed in sampled_seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let set = Set::random(rng, Flavour::Wide);
        let input = set.input(rng, 4000);
        // With a literal scan, a stream asks the suffix engines which rules have old threads.
        let builder =
            if seed % 2 == 0 { force(set.builder(), Kernel::Scan(FilterKind::Pairs)) } else { set.builder() };
        check(&set, &build_from(&set, builder), rng, &input);
    }
    assert!(Counter::HeadFilter.read() > leaps || Tier::all().count() == 1);
}

#[test]
fn the_pike_vm_takes_over_from_a_backtracker_that_is_too_slow_or_too_deep() {
    let (many, rng) = ("a".repeat(300), &mut Rng::with_seed(1));
    for (pattern, input) in
        [("(a|aa)+b|(c)", format!("{many}c {many}b")), ("(a*)(a)b", format!("{many}b{many}b"))]
    {
        let (set, before) = (Set::new(&[pattern], true), Counter::PikeVmFinding.read());
        assert_eq!(check(&set, &build(&set), rng, input.as_bytes()), 2);
        assert!(Counter::PikeVmFinding.read() > before, "{pattern}");
    }
}

/// Every `E` is an end, and a search from each `x` reads all the rest: 10^10 steps if it were repeated.
#[test]
fn ends_without_a_finding_do_not_make_the_search_quadratic() {
    let (set, input) = (Set::new(&["x(?s:.*)Z|B(?s:.*?)E"], true), format!("BE{}", "xE".repeat(100_000)));
    assert_eq!(findings::alternatives(&build(&set), input.as_bytes()), [(0, vec![Some(0..2)])]);
}

#[test]
fn a_stream_keeps_only_what_a_live_thread_has_read() {
    let set = Set::new(&[r"BEGIN KEY(?s:.*?)END", r"\w+=(\d+)", "word"], true);
    let input = format!("BEGIN KEY a=1 END BEGIN CERTIFICATE {}", "a word or two, x=12\n".repeat(5000));
    let (found, most_kept) = findings::streamed(&build(&set), &Vec::from_iter(input.as_bytes().chunks(999)));
    assert!(found.len() == 10_002 && most_kept < 50, "{} {most_kept}", found.len());
}

#[test]
fn what_findings_cannot_do_is_refused() {
    for (builder, cause) in [
        (builder(&[r"(?<a>.)\k<a>"]), "no back-references"),
        (builder(&["(?$v)"]).variable("v", 4), "no variables"),
        (builder(&["a"]).once(true), "`once` cannot be combined with `findings`"),
        (builder(&["(a{30000})"]), "over the limit of 131072"),
    ] {
        assert!(matches!(&errors(&builder.findings(true))[..], [only] if only.contains(cause)), "{cause}");
    }
}
