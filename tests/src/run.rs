//! Runs machines, built at run time or by a derive, in every way that must give the same.

use std::ops::ControlFlow;

use fastrand::Rng;
use remealy::__private::{LoadedScanner, Tier, feed_on};
use remealy::{Patterns, Scanner};
use remealy_compiler::__private::{FilterKind, tables_of};
use remealy_compiler::Machine;

use crate::{Found, generate, sorted};

/// Every filter, in each of its shapes.
pub const FILTERS: [FilterKind; 7] = {
    use FilterKind::*;
    [Probes, Buckets(3, 1), Buckets(4, 1), Buckets(6, 1), Buckets(6, 2), Pairs, Grams]
};

/// Calls `scan` with a scanner for `machine`.
pub fn with_scanner<R>(machine: &Machine, tier: Tier, scan: impl FnOnce(&mut LoadedScanner<'_>) -> R) -> R {
    remealy::__private::with_scanner(tables_of(machine), tier, scan)
}

/// The matches from `push`, each with how many bytes had been read, or one more at the end.
pub fn timed(machine: &Machine, input: &[u8]) -> Vec<(Found, u64)> {
    with_scanner(machine, Tier::best(), |scanner| {
        let mut found = Vec::new();
        for (read, &byte) in (1..).zip(input) {
            scanner.push(byte, |pattern, end| found.push(((pattern, end), read)));
        }
        scanner.finish(|pattern, end| found.push(((pattern, end), input.len() as u64 + 1)));
        found
    })
}

/// The matches from `push`, which is the definition.
pub fn pushed(machine: &Machine, input: &[u8]) -> Vec<Found> {
    timed(machine, input).into_iter().map(|(found, _)| found).collect()
}

/// The matches from feeding `chunks`.
pub fn fed(machine: &Machine, tier: Tier, chunks: &[&[u8]]) -> Vec<Found> {
    with_scanner(machine, tier, |scanner| {
        let mut found = Vec::new();
        chunks.iter().for_each(|chunk| scanner.feed(chunk, |pattern, end| found.push((pattern, end))));
        scanner.finish(|pattern, end| found.push((pattern, end)));
        found
    })
}

/// Asserts that two lists are equal, and shows only where they first differ.
#[track_caller]
pub fn assert_same(found: &[Found], expected: &[Found], input: &[u8], context: impl std::fmt::Debug) {
    let Some(index) =
        (0..found.len().max(expected.len())).find(|&index| found.get(index) != expected.get(index))
    else {
        return;
    };
    let (found, expected) = (found.get(index), expected.get(index));
    let end =
        found.into_iter().chain(expected).map(|&(_, end)| end as usize).min().unwrap_or(0).min(input.len());
    let (before, after) = (
        input[end.saturating_sub(60)..end].escape_ascii(),
        input[end..input.len().min(end + 8)].escape_ascii(),
    );
    panic!(
        "{context:?}\nmatch {index} is {found:?} but should be {expected:?}, at \"{before}\" | \"{after}\""
    );
}

/// Checks every instruction set against `expected`, on the whole input and in random chunks.
#[track_caller]
pub fn check_kernels(
    machine: &Machine,
    rng: &mut Rng,
    input: &[u8],
    expected: &[Found],
    context: impl std::fmt::Debug,
) {
    for tier in Tier::all() {
        let chunks = generate::chunks(rng, input);
        assert_same(&fed(machine, tier, &[input]), expected, input, (&context, tier, "whole"));
        assert_same(&fed(machine, tier, &chunks), expected, input, (&context, tier, "chunks"));
        if tier == Tier::best() {
            crate::record::record(tables_of(machine), &chunks, expected);
        }
    }
}

/// The matches of a derive from feeding `chunks`.
pub fn derived<P: Patterns>(tier: Tier, chunks: &[&[u8]]) -> Vec<Found> {
    let (mut scanner, mut found) = (Scanner::<P>::new(), Vec::new());
    chunks
        .iter()
        .for_each(|chunk| feed_on(&mut scanner, tier, chunk, |m| found.push((m.pattern.index(), m.end))));
    scanner.finish(|m| found.push((m.pattern.index(), m.end)));
    found
}

/// Checks every way to scan with a derive. `expected` is in the order of the oracles.
#[track_caller]
pub fn check_derive<P: Patterns>(rng: &mut Rng, input: &[u8], expected: &[Found]) {
    let name = std::any::type_name::<P>();
    let (mut scanner, mut pushed) = (Scanner::<P>::new(), Vec::new());
    input.iter().for_each(|&byte| pushed.extend(scanner.push(byte).map(|m| (m.pattern.index(), m.end))));
    scanner.finish(|m| pushed.push((m.pattern.index(), m.end)));
    assert_same(&sorted(pushed.clone()), expected, input, (name, "push"));

    for tier in Tier::all() {
        assert_same(&derived::<P>(tier, &[input]), &pushed, input, (name, tier, "whole"));
        assert_same(
            &derived::<P>(tier, &generate::chunks(rng, input)),
            &pushed,
            input,
            (name, tier, "chunks"),
        );
    }
    let (mut matches, mut found) = (P::matches(input), Vec::new());
    found.extend(
        std::iter::from_fn(|| matches.next())
            .take(rng.usize(..=pushed.len() + 1))
            .map(|m| (m.pattern.index(), m.end as u64)),
    );
    assert_eq!(matches.clone().count(), pushed.len() - found.len(), "{name}");
    matches.for_each(|m| found.push((m.pattern.index(), m.end as u64)));
    assert_same(&found, &pushed, input, (name, "matches"));
    assert_eq!((P::count(input), P::is_match(input)), (pushed.len(), !pushed.is_empty()), "{name}");
    assert_same(&stopping::<P>(rng, input), &pushed, input, (name, "try_feed"));
}

/// The matches from `try_feed`, stopping at random and going on by any of the three methods.
fn stopping<P: Patterns>(rng: &mut Rng, mut input: &[u8]) -> Vec<Found> {
    let (mut scanner, mut found, len) = (Scanner::<P>::new(), Vec::new(), input.len());
    let odds = [1, 3, 200][rng.usize(..3)];
    while !input.is_empty() {
        let stopped = scanner.try_feed(input, |m| {
            found.push((m.pattern.index(), m.end));
            if rng.usize(..odds) == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        input = stopped.break_value().map_or(&[], |((), rest)| rest);
        assert_eq!(scanner.offset() as usize + input.len(), len);
        if let [byte, rest @ ..] = input {
            match rng.usize(..4) {
                0 => found.extend(scanner.push(*byte).map(|m| (m.pattern.index(), m.end))),
                1 => scanner.feed([*byte], |m| found.push((m.pattern.index(), m.end))),
                _ => continue,
            }
            input = rest;
        }
    }
    scanner.finish(|m| found.push((m.pattern.index(), m.end)));
    found
}
