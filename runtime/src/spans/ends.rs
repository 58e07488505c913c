//! Every end in a slice, with its leftmost start.

use core::fmt;
use core::iter::FusedIterator;

use super::backward::Credit;
use super::tracks::Tracker;
use super::{Span, Start, WithSpans};
use crate::matches::Matches;
use crate::patterns::{Match, Patterns};
use crate::text::Text;

/// The matches in a slice with their starts. See [`Patterns::spans`].
#[derive(Clone)]
#[must_use = "iterators do nothing unless consumed"]
pub struct Spans<'a, P: Patterns + WithSpans> {
    input: &'a [u8],
    ends: Matches<'a, P>,
    credit: Credit,
    tracks: P::Tracks,
}

impl<'a, P: Patterns + WithSpans> Spans<'a, P> {
    #[inline]
    pub(crate) fn new(input: &'a [u8]) -> Self {
        Self { input, ends: Matches::new(input), credit: Credit::NEW, tracks: P::TRACKS }
    }
}

#[inline(always)]
fn span<P: WithSpans>(
    input: &[u8],
    tracks: &mut P::Tracks,
    credit: &mut Credit,
    Match { pattern, end }: Match<P>,
) -> Span<P> {
    let mut tracker = Tracker::new(const { &P::STARTS }, tracks, Text::whole(input));
    let Start::At(start) = tracker.start(credit, pattern.output() as u32, end as u64) else {
        unreachable!("the scan reports only the ends of matches")
    };
    Span { pattern, start: start as usize, end }
}

impl<P: Patterns + WithSpans> Iterator for Spans<'_, P> {
    type Item = Span<P>;

    #[inline]
    fn next(&mut self) -> Option<Span<P>> {
        Some(span(self.input, &mut self.tracks, &mut self.credit, self.ends.next()?))
    }

    #[inline]
    fn fold<B, F: FnMut(B, Span<P>) -> B>(mut self, total: B, fold: F) -> B {
        self.ends.map(|found| span(self.input, &mut self.tracks, &mut self.credit, found)).fold(total, fold)
    }
}

impl<P: Patterns + WithSpans> FusedIterator for Spans<'_, P> {}

impl<P: Patterns + WithSpans> fmt::Debug for Spans<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spans").finish_non_exhaustive()
    }
}
