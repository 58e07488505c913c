//! Look-around, `mismatches`, `edits` and `ignore`, through every product.

mod expansions;
mod groups;
mod near;
mod sets;

use fastrand::Rng;
use remealy::__private::{Prefer, Tier};
use remealy::RuleSet;
use remealy_compiler::Builder;
use remealy_tests::spans::{self, Spanned};
use remealy_tests::trees::Tree;
use remealy_tests::{Found, rule_set, run, sorted};

fn builder(trees: &[Tree], ascii: bool) -> Builder {
    trees.iter().fold(Builder::new().ascii(ascii), |builder, tree| builder.pattern(&tree.to_string()))
}

fn rules(builder: &Builder) -> RuleSet {
    remealy::rule_set::Builder::from(builder.clone()).build().unwrap_or_else(|error| panic!("{error}"))
}

/// The ends of the first pattern.
fn ends(builder: &Builder, input: &str) -> Vec<usize> {
    rules(builder).matches(input).map(|found| found.end).collect()
}

fn error(builder: &Builder) -> String {
    builder.build().expect_err("it has an error").to_string()
}

/// What a failing case prints.
fn case(seed: u64, trees: &[Tree], input: &[u8]) -> String {
    let patterns: Vec<String> = trees.iter().map(Tree::to_string).collect();
    format!("seed {seed}: -e '{}' on {}", patterns.join("' -e '"), input.escape_ascii())
}

fn ends_of(all: &[Spanned]) -> Vec<Found> {
    spans::leftmost_starts(all).into_iter().map(|(pattern, _, end)| (pattern, end)).collect()
}

/// Checks the scan of `machine` against `all` the substrings that match: byte by byte, in time, with every kernel,
/// and if the input is short, cut in two at every place.
fn check_scan(machine: &remealy_compiler::Machine, rng: &mut Rng, input: &[u8], all: &[Spanned], case: &str) {
    let pushed = run::pushed(machine, input);
    assert!(pushed.is_sorted_by_key(|&(_, end)| end), "{case}");
    run::assert_same(&sorted(pushed.clone()), &ends_of(all), input, case);
    run::check_kernels(machine, rng, input, &pushed, case);
    for cut in (0..input.len()).filter(|_| input.len() < 50) {
        let fed = run::fed(machine, Tier::best(), &[&input[..cut], &input[cut..]]);
        run::assert_same(&fed, &pushed, input, (case, cut));
    }
}

/// Checks every search of `set` for ends and starts, on a slice and on a stream.
fn check_searches(set: &RuleSet, rng: &mut Rng, input: &[u8], all: &[Spanned], case: &str) {
    rule_set::check_ends(set, rng, input, &ends_of(all), case);
    let expected = [
        spans::leftmost_starts(all),
        spans::leftmost(all, Prefer::Longest),
        spans::leftmost(all, Prefer::Shortest),
    ];
    assert_eq!(rule_set::starts(set, rng, input, case), expected, "{case}");
}
