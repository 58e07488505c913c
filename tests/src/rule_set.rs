//! Runs a `RuleSet` in every way that must give the same.

use std::ops::ControlFlow;

use fastrand::Rng;
use remealy::RuleSet;
use remealy::rule_set::{SpanSearch, Window};

use crate::findings::{Finding, by_start, finding, through_window};
use crate::run::assert_same;
use crate::spans::Spanned;
use crate::{Found, allocations, generate, sorted};

/// Checks every way to get the ends. `expected` is in the order of the oracles.
#[track_caller]
pub fn check_ends(
    set: &RuleSet,
    rng: &mut Rng,
    input: &[u8],
    expected: &[Found],
    context: impl std::fmt::Debug,
) {
    let listed: Vec<Found> = set.matches(input).map(|m| (m.pattern, m.end as u64)).collect();
    assert!(listed.is_sorted_by_key(|&(_, end)| end), "{context:?}");
    assert_same(&sorted(listed.clone()), expected, input, (&context, "matches"));
    assert_eq!((set.count(input), set.is_match(input)), (listed.len(), !listed.is_empty()), "{context:?}");

    let (mut matches, mut found) = (set.matches(input), Vec::with_capacity(listed.len()));
    found.extend(matches.by_ref().take(rng.usize(..4)).map(|m| (m.pattern, m.end as u64)));
    matches.for_each(|m| found.push((m.pattern, m.end as u64)));
    assert_same(&found, &listed, input, (&context, "for_each"));

    // One scanner serves several inputs, and stops at every `odds`th match or so.
    let (mut scanner, chunks) = (set.scanner(), generate::chunks(rng, input));
    for odds in [None, Some(1), Some(50)] {
        found.clear();
        let ((), allocated) = allocations::counted(|| {
            for mut chunk in chunks.iter().copied() {
                while let Some(odds) = odds
                    && let ControlFlow::Break(((), rest)) = scanner.try_feed(chunk, |m| {
                        found.push((m.pattern, m.end));
                        if rng.usize(..odds) == 0 {
                            ControlFlow::Break(())
                        } else {
                            ControlFlow::Continue(())
                        }
                    })
                {
                    chunk = rest;
                }
                scanner.feed(if odds.is_none() { chunk } else { b"" }, |m| found.push((m.pattern, m.end)));
            }
            assert_eq!(scanner.offset(), input.len() as u64);
            scanner.finish(|m| found.push((m.pattern, m.end)));
        });
        assert_same(&found, &listed, input, (&context, "scanner", odds));
        assert_eq!(allocated, 0, "{context:?}");
    }
}

/// The spans, the longest and the shortest matches, each checked to be the same on a stream.
#[track_caller]
pub fn starts(
    set: &RuleSet,
    rng: &mut Rng,
    input: &[u8],
    context: impl std::fmt::Debug,
) -> [Vec<Spanned>; 3] {
    let plain = |span: remealy::Span<usize>| (span.pattern, span.start as u64, span.end as u64);
    let mut found: [Vec<_>; 3] = [
        set.spans(input).map(plain).collect(),
        set.longest(input).map(plain).collect(),
        set.shortest(input).map(plain).collect(),
    ];
    let searches = [set.span_search(), set.longest_search(), set.shortest_search()];
    for (index, (mut search, whole)) in searches.into_iter().zip(&found).enumerate() {
        // It is left in the middle of an input, and then used twice.
        search.advance(Window { bytes: &input[..input.len() / 2], offset: 0, is_last: false }, drop);
        search.reset();
        for chunks in [generate::chunks(rng, input), small_chunks(rng, input)] {
            assert_eq!(
                &streamed(&mut search, &chunks),
                whole,
                "{context:?} {index} {}",
                input.escape_ascii()
            );
        }
    }
    found[0].sort_by_key(|&(pattern, _, end)| (end, pattern));
    found
}

/// The findings by start and then by pattern, checked to be the same on a stream.
#[track_caller]
pub fn findings(set: &RuleSet, rng: &mut Rng, input: &[u8], context: impl std::fmt::Debug) -> Vec<Finding> {
    let whole =
        by_start(set.findings(input).map(|one| finding(one.pattern, one.groups().collect())).collect());
    let mut search = set.finding_search();
    search.advance(Window { bytes: &input[..input.len() / 2], offset: 0, is_last: false }, drop);
    search.reset();
    for chunks in [generate::chunks(rng, input), small_chunks(rng, input)] {
        let mut found = Vec::new();
        through_window(&chunks, |text| {
            search.advance(Window { bytes: text.bytes, offset: text.base, is_last: text.is_last }, |one| {
                let groups =
                    one.groups().map(|group| group.map(|group| group.start as usize..group.end as usize));
                found.push(finding(one.pattern, groups.collect()));
            })
        });
        assert_eq!(found, whole, "{context:?} {}", input.escape_ascii());
    }
    whole
}

fn small_chunks<'a>(rng: &mut Rng, input: &'a [u8]) -> Vec<&'a [u8]> {
    input.chunks(rng.usize(1..4)).collect()
}

fn streamed(search: &mut SpanSearch<'_>, chunks: &[&[u8]]) -> Vec<Spanned> {
    let mut found = Vec::new();
    through_window(chunks, |text| {
        let window = Window { bytes: text.bytes, offset: text.base, is_last: text.is_last };
        search.advance(window, |span| found.push((span.pattern, span.start, span.end)))
    });
    found
}
