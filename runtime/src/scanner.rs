//! Scanning a stream.

use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::ops::ControlFlow;

use remealy_engine::Tier;

use crate::compiled::{Compiled, Derived, Layout};
use crate::patterns::{Match, Patterns};
use crate::stream_scan::{StreamEnd, StreamScan, end_of};

/// Finds every match of the patterns `P` in a stream, however it is cut into chunks.
///
/// A scanner is an offset and a state of fixed size, and never allocates. Copy it to keep a
/// checkpoint. For a large set, the state includes up to 352 of the last bytes read.
///
/// ```
/// use remealy::{Patterns, Scanner};
///
/// #[derive(Patterns, Clone, Copy)]
/// #[pattern("lh+l")]
/// struct Pulse;
///
/// let mut ends = Vec::new();
/// let mut scanner = Scanner::<Pulse>::new();
/// scanner.feed(b"lhh", |m| ends.push(m.end));
/// scanner.feed(b"lhl", |m| ends.push(m.end));
/// scanner.finish(|m| ends.push(m.end));
/// assert_eq!(ends, [4, 6]);
/// ```
#[derive(Clone, Copy)]
pub struct Scanner<P: Compiled> {
    pub(crate) scan: StreamScan<<P::Layout as Layout>::State>,
}

#[inline(always)]
fn found<P: Compiled>((output, end): StreamEnd) -> Match<P, u64> {
    Match { pattern: P::from_output(output), end }
}

impl<P: Patterns> Scanner<P> {
    /// A scanner at the start of input. A set with variables has `bind` instead.
    #[must_use]
    pub const fn new() -> Self {
        Self::UNBOUND
    }
}

impl<P: Compiled> Scanner<P> {
    const MACHINE: Derived<P> = Derived(PhantomData);
    pub(crate) const UNBOUND: Self = Self { scan: StreamScan::new(P::Layout::START) };

    /// Goes back to the start of input, without reporting anything. Variables keep their values.
    pub fn reset(&mut self) {
        self.scan.reset(&Self::MACHINE);
    }

    /// False once no further input can give a match. That is of use if every pattern is
    /// anchored, to stop reading early.
    ///
    /// It is exact for one Mealy machine, between characters. Otherwise it may stay true for
    /// longer than it needs to.
    #[must_use]
    pub fn can_match(&self) -> bool {
        let mut scratch = P::Layout::SCRATCH;
        const { &P::PROGRAM }.can_match(self.scan.state.as_ref(), scratch.as_mut())
    }

    /// How many bytes have been read.
    #[must_use]
    pub const fn offset(&self) -> u64 {
        self.scan.offset
    }

    /// Reads one byte, and returns the matches that it completes. The byte is read whether or
    /// not the result is used.
    ///
    /// ```
    /// use remealy::{Patterns, Scanner};
    ///
    /// #[derive(Patterns, Clone, Copy)]
    /// #[pattern("OK\r\n")]
    /// struct Done;
    ///
    /// let mut scanner = Scanner::<Done>::new();
    /// let counts = b"OK\r\n".map(|byte| scanner.push(byte).len());
    /// assert_eq!(counts, [0, 0, 0, 1]);
    /// ```
    #[inline]
    pub fn push(&mut self, byte: u8) -> Pushed<P> {
        let mut pushed = Pushed::<P> { base: 0, next: 0, events: Default::default() };
        (pushed.base, pushed.next) = self.scan.push(&Self::MACHINE, byte, pushed.events.as_mut());
        pushed
    }

    /// Reads a chunk, and calls `on_match` for each match that it completes.
    ///
    /// ```
    /// use remealy::{Patterns, Scanner};
    ///
    /// #[derive(Patterns, Clone, Copy)]
    /// #[pattern("needle")]
    /// struct Needle;
    ///
    /// let (mut scanner, mut ends) = (Scanner::<Needle>::new(), Vec::new());
    /// for chunk in ["a nee", "dle"] {
    ///     scanner.feed(chunk, |m| ends.push(m.end));
    /// }
    /// assert_eq!(ends, [8]);
    /// ```
    #[inline]
    pub fn feed(&mut self, chunk: impl AsRef<[u8]>, on_match: impl FnMut(Match<P, u64>)) {
        feed_on(self, Tier::best(), chunk.as_ref(), on_match);
    }

    /// Like [`feed`](Self::feed), but stops when `on_match` breaks.
    ///
    /// It then returns the value and the rest of the chunk. Feed that rest to go on: no match is
    /// lost or repeated, even among those that end at the same byte.
    ///
    /// ```
    /// # use core::ops::ControlFlow;
    /// # #[derive(remealy::Patterns, Clone, Copy)]
    /// # #[pattern("lh+l")]
    /// # struct Pulse;
    /// let mut scanner = remealy::Scanner::<Pulse>::new();
    /// let stopped = scanner.try_feed(b"lhlhhl", |m| ControlFlow::Break(m.end));
    /// assert_eq!(stopped, ControlFlow::Break((3, &b"hhl"[..])));
    /// ```
    pub fn try_feed<'a, B>(
        &mut self,
        chunk: &'a (impl AsRef<[u8]> + ?Sized),
        mut on_match: impl FnMut(Match<P, u64>) -> ControlFlow<B>,
    ) -> ControlFlow<(B, &'a [u8])> {
        let mut block = <P::Layout as Layout>::Block::default();
        self.scan.try_feed(&Self::MACHINE, chunk.as_ref(), block.as_mut(), |end| on_match(found(end)))
    }

    /// Ends the input, which settles `$` and `\b`. The scanner is then ready for a new input.
    ///
    /// ```
    /// use remealy::{Patterns, Scanner};
    ///
    /// #[derive(Patterns, Clone, Copy)]
    /// #[pattern(r"go\b")]
    /// struct Go;
    ///
    /// let (mut scanner, mut ends) = (Scanner::<Go>::new(), Vec::new());
    /// scanner.feed("go", |m| ends.push(m.end));
    /// assert!(ends.is_empty()); // It could still become "gone".
    /// scanner.finish(|m| ends.push(m.end));
    /// assert_eq!(ends, [2]);
    /// ```
    #[inline]
    pub fn finish(&mut self, mut on_match: impl FnMut(Match<P, u64>)) {
        let mut burst = <P::Layout as Layout>::Burst::default();
        self.scan.finish(&Self::MACHINE, burst.as_mut(), |end| on_match(found(end)));
    }

    /// Feeds all that `reader` gives, then [finishes](Self::finish).
    ///
    /// ```
    /// use remealy::{Patterns, Scanner};
    ///
    /// #[derive(Patterns, Clone, Copy)]
    /// #[pattern("\n")]
    /// struct Line;
    ///
    /// let mut lines = 0;
    /// Scanner::<Line>::new().scan_reader(&b"one\ntwo\n"[..], |_| lines += 1)?;
    /// assert_eq!(lines, 2);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of the reader. All that it gave has then been fed, and the scanner can go on.
    #[cfg(feature = "std")]
    pub fn scan_reader(
        &mut self,
        reader: impl std::io::Read,
        mut on_match: impl FnMut(Match<P, u64>),
    ) -> std::io::Result<()> {
        crate::stream_scan::each_chunk(reader, |chunk| self.feed(chunk, &mut on_match))?;
        self.finish(on_match);
        Ok(())
    }
}

/// [`Scanner::feed`] on a given instruction set, for tests and benchmarks.
#[inline]
pub fn feed_on<P: Compiled>(
    scanner: &mut Scanner<P>,
    tier: Tier,
    chunk: &[u8],
    mut on_match: impl FnMut(Match<P, u64>),
) {
    let mut block = <P::Layout as Layout>::Block::default();
    scanner.scan.feed(&Scanner::<P>::MACHINE, tier, chunk, block.as_mut(), |end| on_match(found(end)));
}

impl<P: Patterns> Default for Scanner<P> {
    fn default() -> Self {
        Self::new()
    }
}

impl<P: Compiled> fmt::Debug for Scanner<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scanner").field("offset", &self.offset()).finish_non_exhaustive()
    }
}

/// The matches that one byte completed. See [`Scanner::push`].
#[derive(Clone)]
pub struct Pushed<P: Compiled> {
    base: u64,
    next: usize,
    events: <P::Layout as Layout>::Burst,
}

impl<P: Compiled> Iterator for Pushed<P> {
    type Item = Match<P, u64>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let &event = self.events.as_ref().as_slice().get(self.next)?;
        self.next += 1;
        Some(found(end_of(event, self.base)))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.events.as_ref().len().saturating_sub(self.next);
        (len, Some(len))
    }
}

impl<P: Compiled> ExactSizeIterator for Pushed<P> {}

impl<P: Compiled> FusedIterator for Pushed<P> {}

impl<P: Compiled> fmt::Debug for Pushed<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pushed").field("len", &self.len()).finish_non_exhaustive()
    }
}
