//! Starts on a stream.

use core::fmt;

use remealy_engine::{Progress, Spanned, Spanner, Text, TrackMemory, Tracker};

use crate::patterns::{Match, Patterns};
use crate::scanner::Scanner;
use crate::spans::{Span, WithSpans};

/// Like [`Scanner`](crate::Scanner), but gives the leftmost start with each end.
///
/// It keeps some of the last bytes, and the threads of the patterns that can start further back, so
/// it is larger than a `Scanner`. It reports what [`Patterns::spans`] would for the whole stream. If
/// an assertion can still give a match an earlier start, that match waits for the next character.
///
/// ```
/// #[derive(remealy::Patterns, Clone, Copy)]
/// #[remealy(spans)]
/// #[pattern("aab")]
/// struct Word;
///
/// let (mut scanner, mut found) = (remealy::SpanScanner::<Word>::new(), Vec::new());
/// scanner.feed("aa", |span| found.push(span.range()));
/// scanner.feed("ab", |span| found.push(span.range()));
/// scanner.finish(|span| found.push(span.range()));
/// assert_eq!(found, [1..4]);
/// ```
pub struct SpanScanner<P: WithSpans> {
    pub(crate) scanner: Scanner<P>,
    pub(crate) tracks: P::Tracks,
    progress: Progress,
    history: P::History,
    /// How many of the last bytes are in the history.
    kept: usize,
    has_been_full: bool,
}

impl<P: Patterns + WithSpans> SpanScanner<P> {
    /// A scanner at the start of input.
    #[must_use]
    pub const fn new() -> Self {
        Self::UNBOUND
    }
}

impl<P: WithSpans> SpanScanner<P> {
    pub(crate) const UNBOUND: Self = Self {
        scanner: Scanner::UNBOUND,
        tracks: P::TRACKS,
        progress: Progress::NEW,
        history: P::HISTORY,
        kept: 0,
        has_been_full: false,
    };
    /// How many bytes it has to keep, and for how many it has room.
    const NEEDED: usize = P::STARTS.table.history;
    const ROOM: usize = P::STARTS.table.room;

    /// Goes back to the start of input, without reporting anything. Variables keep their values.
    pub fn reset(&mut self) {
        // The history may hold secrets. Unless it has been full, they are all at its front.
        let (history, held) = self.history.as_mut().split_at_mut(Self::ROOM);
        history[..if self.has_been_full { Self::ROOM } else { self.kept }].fill(0);
        held.fill(0);
        self.scanner.reset();
        self.tracks.reset();
        (self.progress, self.kept, self.has_been_full) = (Progress::NEW, 0, false);
    }

    /// How many bytes have been read.
    #[must_use]
    pub const fn offset(&self) -> u64 {
        self.scanner.offset()
    }

    /// Reads a chunk, and calls `on_span` for each match that it completes.
    pub fn feed(&mut self, chunk: impl AsRef<[u8]>, mut on_span: impl FnMut(Span<P, u64>)) {
        let (chunk, needed) = (chunk.as_ref(), Self::NEEDED);
        if needed == 0 {
            return self.read(Some(chunk), chunk.len(), false, on_span);
        }
        // A short chunk joins the history. Of a long one only the head does, which is history for the rest.
        let len = if chunk.len() <= Self::ROOM - needed { chunk.len() } else { needed };
        if self.kept + len > Self::ROOM {
            self.carry(None);
            self.history.as_mut().copy_within(self.kept - needed..self.kept, 0);
            self.kept = needed;
        }
        let head = &chunk[..len];
        self.history.as_mut()[self.kept..][..head.len()].copy_from_slice(head);
        self.kept += head.len();
        self.read(None, head.len(), false, &mut on_span);
        if head.len() < chunk.len() {
            self.carry(None);
            self.read(Some(chunk), chunk.len() - head.len(), false, &mut on_span);
            self.carry(Some(chunk));
            self.history.as_mut()[..needed].copy_from_slice(&chunk[chunk.len() - needed..]);
            self.kept = needed;
        }
    }

    /// Ends the input, which settles `$` and `\b`. The scanner is then ready for a new input.
    pub fn finish(&mut self, on_span: impl FnMut(Span<P, u64>)) {
        self.read(None, 0, true, on_span);
        self.reset();
    }

    /// Feeds all that `reader` gives, then [finishes](Self::finish).
    ///
    /// # Errors
    /// Those of the reader. All that it gave has then been fed, and the scanner can go on.
    #[cfg(feature = "std")]
    pub fn scan_reader(
        &mut self,
        reader: impl std::io::Read,
        mut on_span: impl FnMut(Span<P, u64>),
    ) -> std::io::Result<()> {
        crate::stream_scan::each_chunk(reader, |chunk| self.feed(chunk, &mut on_span))?;
        self.finish(on_span);
        Ok(())
    }

    /// Scans the `fresh` last bytes of `window`, or without one of the history.
    fn read(
        &mut self,
        window: Option<&[u8]>,
        fresh: usize,
        is_last: bool,
        mut on_span: impl FnMut(Span<P, u64>),
    ) {
        let (history, held) = self.history.as_mut().split_at_mut(Self::ROOM);
        let bytes = window.unwrap_or(&history[..self.kept]);
        let text = Text { bytes, base: self.scanner.offset() - (bytes.len() - fresh) as u64, is_last };
        let (tracks, progress) = (&mut self.tracks, &mut self.progress);
        // Each end makes its own spanner, in which the tables are then constants.
        let mut take = |found: Option<(u32, u64)>| {
            let tracker = Tracker::new(const { &P::STARTS }, tracks, text);
            let on_span = |Spanned { output, start, end }| {
                on_span(Span { pattern: P::from_output(output), start, end })
            };
            let mut spanner = Spanner { tracker, progress, held, on_span };
            match found {
                Some((output, end)) => spanner.take(output, end),
                None => spanner.release(),
            }
        };
        take(None);
        let on_match = |found: Match<P, u64>| take(Some((found.pattern.output() as u32, found.end)));
        if is_last {
            self.scanner.finish(on_match)
        } else {
            self.scanner.feed(&bytes[bytes.len() - fresh..], on_match)
        }
    }

    /// Makes the tracks do without all but the last bytes of `window`, or of the history.
    #[inline]
    fn carry(&mut self, window: Option<&[u8]>) {
        self.has_been_full = true;
        let bytes = window.unwrap_or(&self.history.as_mut()[..self.kept]);
        let text = Text { bytes, base: self.scanner.offset() - bytes.len() as u64, is_last: false };
        let running = const { &P::PROGRAM }.running(self.scanner.scan.state.as_ref());
        Tracker::new(const { &P::STARTS }, &mut self.tracks, text).carry(running);
    }
}

impl<P: WithSpans> Clone for SpanScanner<P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P: WithSpans> Copy for SpanScanner<P> {}

impl<P: Patterns + WithSpans> Default for SpanScanner<P> {
    fn default() -> Self {
        Self::new()
    }
}

impl<P: WithSpans> fmt::Debug for SpanScanner<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SpanScanner").field("offset", &self.offset()).finish_non_exhaustive()
    }
}
