//! The searches of a set on a slice. Each does what its namesake for a derive does, on the heap.

use std::boxed::Box;
use std::iter::FusedIterator;
use std::vec::Vec;
use std::{fmt, vec};

use remealy_engine::{
    Credit, EndCursor, Events, Finder, FinderInput, LeftmostSearch, LoadedMachine, LoadedTracks, Prefer,
    Spanned, Starts, Text, Tracker, group_range,
};

use super::finding::RuleFinding;
use crate::patterns::Match;
use crate::slice_scan::{End, SliceScan};
use crate::spans::Span;

/// The matches in a slice. See [`RuleSet::matches`](super::RuleSet::matches).
#[must_use = "iterators do nothing unless consumed"]
pub struct RuleMatches<'a> {
    scan: SliceScan<'a, LoadedMachine<'a>>,
    events: Box<Events>,
}

#[inline(always)]
fn found((output, end): End) -> Match<usize> {
    Match { pattern: output as usize, end }
}

impl<'a> RuleMatches<'a> {
    pub(super) fn new(machine: LoadedMachine<'a>, input: &'a [u8]) -> Self {
        let (start, events) = (machine.start(), machine.events());
        Self { scan: SliceScan::new(machine, start, input), events }
    }
}

impl Iterator for RuleMatches<'_> {
    type Item = Match<usize>;

    #[inline]
    fn next(&mut self) -> Option<Match<usize>> {
        self.scan.next(&mut self.events).map(found)
    }

    #[inline]
    fn fold<B, F: FnMut(B, Match<usize>) -> B>(mut self, total: B, mut fold: F) -> B {
        let total = self.scan.unread(&self.events).map(found).fold(total, &mut fold);
        self.scan.fold(&mut self.events, total, |total, end| fold(total, found(end)))
    }

    fn count(mut self) -> usize {
        let unread = self.scan.unread(&self.events).len();
        unread + self.scan.count(&mut self.events)
    }
}

/// The matches in a slice with their starts. See [`RuleSet::spans`](super::RuleSet::spans).
#[must_use = "iterators do nothing unless consumed"]
pub struct RuleSpans<'a> {
    input: &'a [u8],
    ends: RuleMatches<'a>,
    starts: &'a Starts<'a>,
    credit: Credit,
    tracks: LoadedTracks,
}

impl<'a> RuleSpans<'a> {
    pub(super) fn new(machine: LoadedMachine<'a>, starts: &'a Starts<'a>, input: &'a [u8]) -> Self {
        let (ends, tracks) = (RuleMatches::new(machine, input), LoadedTracks::new(starts));
        Self { input, ends, starts, credit: Credit::NEW, tracks }
    }
}

impl Iterator for RuleSpans<'_> {
    type Item = Span<usize>;

    #[inline]
    fn next(&mut self) -> Option<Span<usize>> {
        let Match { pattern, end } = self.ends.next()?;
        let mut tracker = Tracker::new(self.starts, &mut self.tracks, Text::whole(self.input));
        Some(Span { pattern, start: tracker.start_in_slice(&mut self.credit, pattern, end), end })
    }
}

/// The leftmost matches in a slice, without overlaps. See [`RuleSet::longest`](super::RuleSet::longest).
#[must_use = "iterators do nothing unless consumed"]
pub struct RuleLeftmost<'a> {
    input: &'a [u8],
    search: LeftmostSearch<LoadedMachine<'a>, Box<Events>>,
    starts: &'a Starts<'a>,
    tracks: LoadedTracks,
}

impl<'a> RuleLeftmost<'a> {
    pub(super) fn new(
        machine: LoadedMachine<'a>,
        starts: &'a Starts<'a>,
        input: &'a [u8],
        prefer: Prefer,
    ) -> Self {
        let (start, events) = (machine.start(), machine.events());
        let search = LeftmostSearch::new(EndCursor::new(machine, start, events), prefer);
        Self { input, search, starts, tracks: LoadedTracks::new(starts) }
    }
}

impl Iterator for RuleLeftmost<'_> {
    type Item = Span<usize>;

    fn next(&mut self) -> Option<Span<usize>> {
        let Spanned { output, start, end } =
            self.search.next(self.starts, &mut self.tracks, Text::whole(self.input))?;
        Some(Span { pattern: output as usize, start: start as usize, end: end as usize })
    }
}

/// The findings in a slice. See [`RuleSet::findings`](super::RuleSet::findings).
#[must_use = "iterators do nothing unless consumed"]
pub struct RuleFindings<'s, 'i> {
    input: &'i [u8],
    scan: SliceScan<'i, LoadedMachine<'s>>,
    events: Box<Events>,
    finder: &'s Finder<'s>,
    cursors: Vec<usize>,
    slots: Vec<usize>,
}

impl<'s, 'i> RuleFindings<'s, 'i> {
    pub(super) fn new(machine: LoadedMachine<'s>, finder: &'s Finder<'s>, input: &'i [u8]) -> Self {
        let (start, events) = (machine.start(), machine.events());
        let mut scan = SliceScan::new(machine, start, input);
        scan.hurry();
        let (cursors, slots) = (vec![0; finder.table.cursors], vec![0; finder.table.slots]);
        Self { input, scan, events, finder, cursors, slots }
    }
}

impl<'s> Iterator for RuleFindings<'s, '_> {
    type Item = RuleFinding<'s>;

    #[inline]
    fn next(&mut self) -> Option<RuleFinding<'s>> {
        let Self { input, scan, events, finder, cursors, slots } = self;
        let input = FinderInput::with_heap(input, false);
        loop {
            let Match { pattern, end } = found(scan.next(events)?);
            if let Some(alternative) = finder.at_end(input, cursors, (pattern, end), slots) {
                let groups = (1..).zip(finder.names(pattern, alternative));
                let groups = groups.map(|(index, _)| group_range(slots, index)).collect();
                return Some(RuleFinding {
                    pattern,
                    start: slots[0],
                    end: slots[1],
                    groups,
                    alternative,
                    finder,
                });
            }
        }
    }
}

macro_rules! fused_and_debug {
    ($($name:ident<$($lifetime:lifetime),*>),*) => {$(
        impl FusedIterator for $name<$($lifetime),*> {}

        impl fmt::Debug for $name<$($lifetime),*> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )*};
}

fused_and_debug!(RuleMatches<'_>, RuleSpans<'_>, RuleLeftmost<'_>, RuleFindings<'_, '_>);
