//! The test data of the `regex` crate.

use std::collections::BTreeMap;

use remealy_compiler::__private::Mode;
use remealy_compiler::{Builder, EmptyLoops};
use remealy_tests::captures::{both, matches};
use remealy_tests::data;
use remealy_tests::leftmost_first::{self, Case};

/// Runs a case on both engines, and gives what became of it.
fn run(case: Case) -> &'static str {
    let builder = Builder::new().ascii(!case.unicode).case_insensitive(case.case_insensitive);
    let builder = case.patterns.iter().fold(builder, |builder, pattern| builder.pattern(pattern));
    let capturers = both(&builder.max_states(4000), Mode::Search, EmptyLoops::Allow);
    for capturer in &capturers {
        let found = match str::from_utf8(&case.haystack) {
            Ok(text) if case.is_text => matches(capturer, Mode::Search, text),
            _ => matches(capturer, Mode::Search, &case.haystack),
        };
        case.check(found, if capturer.table.is_tagged { "tagged" } else { "Pike VM" });
    }
    if capturers[0].table.is_tagged { "passed on both engines" } else { "passed, and has no tagged machine" }
}

#[test]
#[ignore = "needs the data folder in REMEALY_DATA"]
fn the_leftmost_first_cases_of_regex_pass_on_both_engines() {
    let mut counts = BTreeMap::new();
    for case in leftmost_first::cases(&data::path("conformance/leftmost-first")) {
        *counts.entry(case.map_or_else(|need| need, run)).or_insert(0) += 1;
    }
    let expected = [
        ("needs all matches instead of the first", 1),
        ("needs an empty set of patterns", 2),
        ("needs an overlapping or earliest search", 15),
        ("needs another line terminator", 1),
        ("needs bounds inside the haystack", 25),
        ("passed on both engines", 944),
    ];
    assert_eq!(Vec::from_iter(counts), expected);
}
