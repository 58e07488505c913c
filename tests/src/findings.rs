//! Findings: the `regex` crate as the oracle, and ways to get them from a machine.

use remealy::__private::{Text, with_finder};
use remealy::{Patterns, WithFindings};
use remealy_compiler::__private::tables_of;
use remealy_compiler::Machine;

use crate::captures::{Spans, trimmed};

/// A pattern's index, and the groups of one of its findings.
pub type Finding = (usize, Spans);

/// Each pattern on its own, as the `regex` crate runs it.
pub struct Oracle(Vec<regex::bytes::Regex>);

impl Oracle {
    /// Compiles the patterns.
    pub fn new(patterns: &[impl AsRef<str>], ascii: bool) -> Self {
        let compile = |pattern: &str| {
            regex::bytes::RegexBuilder::new(pattern).unicode(!ascii).size_limit(1 << 30).build()
        };
        Self(patterns.iter().map(|pattern| compile(pattern.as_ref()).unwrap()).collect())
    }

    /// The findings, by start and then by pattern.
    pub fn findings(&self, input: &[u8]) -> Vec<Finding> {
        let of_pattern = |(index, regex): (usize, &regex::bytes::Regex)| -> Vec<Finding> {
            let groups = |groups: regex::bytes::Captures<'_>| {
                groups.iter().map(|group| Some(group?.range())).collect()
            };
            regex.captures_iter(input).map(|found| finding(index, groups(found))).collect()
        };
        by_start(self.0.iter().enumerate().flat_map(of_pattern).collect())
    }

    /// The matches of the patterns as alternatives.
    pub fn alternatives(&self, input: &[u8]) -> Vec<Finding> {
        let first = |from: usize| {
            let found = self.0.iter().enumerate().filter_map(|(index, regex)| {
                Some(finding(
                    index,
                    regex.captures_at(input, from)?.iter().map(|group| Some(group?.range())).collect(),
                ))
            });
            by_start(found.collect()).into_iter().next()
        };
        std::iter::successors(first(0), |(_, groups)| first(groups[0].clone()?.end)).collect()
    }
}

/// A finding in the form that the oracle gives.
pub fn finding(pattern: usize, groups: Spans) -> Finding {
    (pattern, trimmed(vec![groups]).remove(0))
}

/// The same findings, by start and then by pattern.
pub fn by_start(mut findings: Vec<Finding>) -> Vec<Finding> {
    findings.sort_by_key(|(pattern, groups)| (groups[0].clone().map(|whole| whole.start), *pattern));
    findings
}

fn plain(found: &remealy::__private::LoadedFinding, groups: usize) -> Finding {
    let group = |index| found.group(index).map(|group| group.start as usize..group.end as usize);
    finding(found.output, (0..=groups).map(group).collect())
}

/// What a machine finds in `chunks`, and the most bytes that it asked to keep.
pub fn streamed(machine: &Machine, chunks: &[&[u8]]) -> (Vec<Finding>, usize) {
    let found = with_finder(tables_of(machine), |finder| {
        let mut found = Vec::new();
        let most_kept = through_window(chunks, |text| {
            let tables = finder.finder;
            finder
                .feed(text, |one| found.push(plain(&one, tables.names(one.output, one.alternative).count())))
        });
        (found, most_kept)
    });
    found.expect("the machine was built with findings")
}

/// Shows `feed` a window that moves over `chunks`, from the offset that it last gave. Returns the
/// most bytes that this kept.
pub fn through_window(chunks: &[&[u8]], mut feed: impl FnMut(Text<'_>) -> u64) -> usize {
    let (mut window, mut base, mut most_kept) = (Vec::new(), 0, 0);
    for chunk in chunks.iter().map(Some).chain([None]) {
        window.extend(chunk.into_iter().copied().flatten());
        let needed = feed(Text { bytes: &window, base, is_last: chunk.is_none() }).max(base);
        window.drain(..(needed - base) as usize);
        (base, most_kept) = (needed, most_kept.max(window.len()));
    }
    most_kept
}

/// The matches of a machine's patterns as alternatives.
pub fn alternatives(machine: &Machine, input: &[u8]) -> Vec<Finding> {
    let mut found = Vec::new();
    with_finder(tables_of(machine), |finder| {
        finder.alternatives(input, |finder, one| {
            found.push(plain(&one, finder.finder.names(one.output, one.alternative).count()))
        });
    });
    found
}

/// Checks the findings of a derive against the oracle, and their order. Returns how many there are.
#[track_caller]
pub fn check_derive<P: Patterns + WithFindings>(oracle: &Oracle, input: &[u8]) -> usize {
    let found: Vec<Finding> =
        P::findings(input).map(|found| finding(found.pattern.index(), found.groups().collect())).collect();
    let (sorted, expected) = (by_start(found.clone()), oracle.findings(input));
    let difference =
        (0..sorted.len().max(expected.len())).map(|index| (sorted.get(index), expected.get(index)));
    assert_eq!(
        difference.into_iter().find(|(one, other)| one != other),
        None,
        "{}",
        std::any::type_name::<P>()
    );
    // Each finding comes at some end of its pattern that lies in it, so those ends can be in order.
    let mut matches = P::matches(input);
    for (pattern, groups) in &found {
        let whole = groups[0].clone().unwrap();
        let end = matches.find(|m| m.pattern.index() == *pattern && m.end > whole.start).map(|m| m.end);
        assert!(end.is_some_and(|end| end <= whole.end), "{}: {whole:?}", std::any::type_name::<P>());
    }
    found.len()
}
