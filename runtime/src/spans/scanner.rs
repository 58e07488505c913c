//! Starts on a stream.

use core::fmt;

use super::follower::Follower;
use super::{Span, WithSpans};
use crate::patterns::Patterns;
use crate::scanner::Scanner;
use crate::threads::walk::{Found, Leftmost, Walk};

/// Like [`Scanner`](crate::Scanner), but gives the leftmost start with each end.
///
/// It keeps a start for each thread that can be alive, so it is larger than a `Scanner`, and much
/// slower where matches are dense or can start arbitrarily far back. It reports what
/// [`Patterns::spans`] would for the whole stream. If an assertion is open at an end, all matches
/// there wait for it, as it may give one an earlier start.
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
    offset: u64,
    pub(crate) registers: P::Registers,
}

impl<P: Patterns + WithSpans> SpanScanner<P> {
    /// A scanner at the start of input.
    #[must_use]
    pub const fn new() -> Self {
        Self::UNBOUND
    }
}

impl<P: WithSpans> SpanScanner<P> {
    pub(crate) const UNBOUND: Self = Self { offset: 0, registers: P::REGISTERS };

    /// Goes back to the start of input, without reporting anything. Variables keep their values.
    pub fn reset(&mut self) {
        self.offset = 0;
        P::STARTS.threads.reset(self.registers.as_mut());
    }

    /// How many bytes have been read.
    #[must_use]
    pub const fn offset(&self) -> u64 {
        self.offset
    }

    /// Reads a chunk, and calls `on_span` for each match that it completes.
    pub fn feed(&mut self, chunk: impl AsRef<[u8]>, on_span: impl FnMut(Span<P, u64>)) {
        self.read(chunk.as_ref(), false, on_span);
    }

    /// Ends the input, which settles `$` and `\b`. The scanner is then ready for a new input.
    pub fn finish(&mut self, on_span: impl FnMut(Span<P, u64>)) {
        self.read(&[], true, on_span);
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
        crate::stream::each_chunk(reader, |chunk| self.feed(chunk, &mut on_span))?;
        self.finish(on_span);
        Ok(())
    }

    fn read(&mut self, chunk: &[u8], last: bool, mut on_span: impl FnMut(Span<P, u64>)) {
        let mut follower = Follower {
            starts: const { &P::STARTS },
            state: self.registers.as_mut(),
            search: &mut Leftmost { walk: Walk::resume(self.offset), best: None },
            prefer: None,
            window: chunk,
            base: self.offset,
            on_found: |found: Found| {
                on_span(Span { pattern: P::from_output(found.output), start: found.start, end: found.end });
            },
        };
        if const { cfg!(feature = "simd") && P::BULK && P::STARTS.allow_leaps() } {
            follower.leap(|chunk, on_end| { Scanner::<P>::UNBOUND }.feed(chunk, |found| on_end(found.end)));
        }
        follower.read_all(last);
        self.offset = follower.search.walk.offset;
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
        f.debug_struct("SpanScanner").field("offset", &self.offset).finish_non_exhaustive()
    }
}
