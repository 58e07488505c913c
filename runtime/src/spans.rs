//! Matches with their starts, and the trait of the sets that can give them.

use core::marker::PhantomData;
use core::ops::Range;

use remealy_engine::{
    Credit, EndCursor, LeftmostSearch, Prefer, Spanned, Starts, Text, TrackMemory, Tracker,
};

use crate::compiled::{Compiled, Derived, Layout};

/// A pattern, and where one of its matches starts and ends.
///
/// `Offset` is `usize` for slices and `u64` for streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Span<P, Offset = usize> {
    /// The pattern or mark.
    pub pattern: P,
    /// The offset of the match's first byte.
    pub start: Offset,
    /// The offset just after its last byte.
    pub end: Offset,
}

impl<P, Offset: Copy> Span<P, Offset> {
    /// `start..end`.
    pub const fn range(&self) -> Range<Offset> {
        self.start..self.end
    }
}

/// A set of patterns that was derived with `#[remealy(spans)]`. It is only of use as a bound.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not keep track of where its matches start",
    note = "add `#[remealy(spans)]` to its derive"
)]
pub trait WithSpans: Compiled {
    #[doc(hidden)]
    type Tracks: TrackMemory + Copy + Send + Sync;
    #[doc(hidden)]
    const TRACKS: Self::Tracks;
    /// The room for the history, and then the bits of the outputs that are held back.
    #[doc(hidden)]
    type History: Copy + AsMut<[u8]> + Send + Sync;
    #[doc(hidden)]
    const HISTORY: Self::History;
    #[doc(hidden)]
    const STARTS: Starts<'static>;
    /// Room for one search if a scan cannot begin in the middle of the input, and otherwise for none.
    #[doc(hidden)]
    type KeptSearch: AsMut<[Option<KeptSearch<Self>>]> + Default + Clone + Send + Sync;
    /// `STARTS` with the forward machine.
    #[doc(hidden)]
    const LEFTMOST: Starts<'static>;
}

/// The match of `pattern` that the scan has found to end at `end`, with its leftmost start.
#[inline(always)]
pub(crate) fn span_ending<P: WithSpans>(
    input: &[u8],
    tracks: &mut P::Tracks,
    credit: &mut Credit,
    pattern: P,
    end: usize,
) -> Span<P> {
    let mut tracker = Tracker::new(const { &P::STARTS }, tracks, Text::whole(input));
    Span { pattern, start: tracker.start_in_slice(credit, pattern.output(), end), end }
}

/// The search for leftmost matches on the machine of a derive.
pub(crate) type DerivedSearch<P> = LeftmostSearch<Derived<P>, <<P as Compiled>::Layout as Layout>::Ahead>;

/// Such a search with its tracks, as `Tokens` keeps it from one token to the next.
#[derive(Clone)]
pub struct KeptSearch<P: WithSpans> {
    pub(crate) search: DerivedSearch<P>,
    pub(crate) tracks: P::Tracks,
}

#[inline]
pub(crate) fn leftmost_search<P: WithSpans>(prefer: Prefer) -> DerivedSearch<P> {
    LeftmostSearch::new(EndCursor::new(Derived(PhantomData), P::Layout::START, Default::default()), prefer)
}

/// The public form of a match in a slice, whose offsets fit a `usize`.
#[inline(always)]
pub(crate) fn span_in_slice<P: WithSpans>(Spanned { output, start, end }: Spanned) -> Span<P> {
    Span { pattern: P::from_output(output), start: start as usize, end: end as usize }
}
