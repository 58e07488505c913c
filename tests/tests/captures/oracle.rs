//! A definition of the treatment of loops that the `regex` crate lacks, and random cases.

use fastrand::Rng;
use regex_syntax::hir::{Hir, HirKind, Repetition};
use remealy_tests::captures::Spans;
use remealy_tests::generate::Set;
pub(crate) use remealy_tests::grouped::*;

/// The paths that match, the preferred first: where each ends, and the groups so far.
type Paths = Vec<(usize, Spans)>;

/// The groups of a whole input, if unbounded loops take no empty iteration beyond their minimum.
pub(crate) fn whole_skipping_empty_loops(hir: &Hir, groups: usize, input: &[u8]) -> Option<Spans> {
    groups_in(hir, groups, input, 0..input.len())
}

/// The same for a match that takes exactly `span`.
pub(crate) fn groups_in(
    hir: &Hir,
    groups: usize,
    input: &[u8],
    span: std::ops::Range<usize>,
) -> Option<Spans> {
    let mut spans = vec![None; 1 + groups];
    spans[0] = Some(span.clone());
    paths(hir, input, span.start, &spans)
        .into_iter()
        .find(|(end, _)| *end == span.end)
        .map(|(_, spans)| spans)
}

/// What follows depends only on the end, so of the paths to one end only the first can win.
fn firsts(paths: impl IntoIterator<Item = (usize, Spans)>) -> Paths {
    let mut ends = std::collections::BTreeSet::new();
    paths.into_iter().filter(|(end, _)| ends.insert(*end)).collect()
}

fn paths(hir: &Hir, input: &[u8], at: usize, spans: &Spans) -> Paths {
    match hir.kind() {
        HirKind::Capture(group) => {
            let mut inside = paths(&group.sub, input, at, spans);
            inside.iter_mut().for_each(|(end, spans)| spans[group.index as usize] = Some(at..*end));
            inside
        }
        HirKind::Concat(items) => items.iter().fold(vec![(at, spans.clone())], |before, item| {
            firsts(before.iter().flat_map(|(at, spans)| paths(item, input, *at, spans)))
        }),
        HirKind::Alternation(items) => firsts(items.iter().flat_map(|item| paths(item, input, at, spans))),
        HirKind::Repetition(repeat) => iterations(repeat, 0, input, at, spans),
        _ => {
            let ends = remealy_tests::oracle::ends(hir, input, &[at].into());
            ends.into_iter().map(|end| (end, spans.clone())).collect()
        }
    }
}

fn iterations(repeat: &Repetition, done: u32, input: &[u8], at: usize, spans: &Spans) -> Paths {
    let may_be_empty = done < repeat.min || repeat.max.is_some();
    let once = if repeat.max == Some(done) { Vec::new() } else { paths(&repeat.sub, input, at, spans) };
    let once = once.into_iter().filter(|(end, _)| may_be_empty || *end > at);
    let again = once.flat_map(|(end, spans)| iterations(repeat, done + 1, input, end, &spans));
    let leave = (done >= repeat.min).then(|| (at, spans.clone()));
    if repeat.greedy { firsts(again.chain(leave)) } else { firsts(leave.into_iter().chain(again)) }
}

/// Inputs of many lengths: matches, near misses and noise, some of it not UTF-8.
pub(crate) fn inputs(rng: &mut Rng, set: &Set) -> Vec<Vec<u8>> {
    let mut inputs = Vec::from([0, 1, 2, 3, 5, 8, 20, 70].map(|len| set.input(rng, len)));
    for _ in 0..6 {
        let mut example = Vec::new();
        remealy_tests::generate::example(rng, &set.hirs[0], &mut example);
        inputs.push(example);
    }
    inputs
}

/// Every string over `letters` up to a length, the shorter first.
pub(crate) fn every_string(letters: &str, max_len: usize) -> Vec<String> {
    let (mut all, mut next) = (vec![String::new()], 0);
    while all[next].chars().count() < max_len {
        let longer: Vec<String> = letters.chars().map(|letter| format!("{}{letter}", all[next])).collect();
        all.extend(longer);
        next += 1;
    }
    all
}
