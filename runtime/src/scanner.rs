//! Scanning a stream.

use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::ops::ControlFlow;
use core::{fmt, mem};

use remealy_engine::{Event, Events, Machine, Pace, Tier};

use crate::compiled::{Compiled, Derived, Layout};
use crate::patterns::{Match, Patterns};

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
    offset: u64,
    /// How many matches of the next byte a stopped `try_feed` has already reported.
    reported: u32,
    pub(crate) state: <P::Layout as Layout>::State,
}

#[inline(always)]
fn found<P: Compiled>(base: u64, event: Event) -> Match<P, u64> {
    Match { pattern: P::from_output(event.output()), end: base.wrapping_add_signed(event.end() as i64) }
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
    pub(crate) const UNBOUND: Self = Self { offset: 0, reported: 0, state: P::Layout::START };

    /// Goes back to the start of input, without reporting anything. Variables keep their values.
    pub fn reset(&mut self) {
        (self.offset, self.reported) = (0, 0);
        const { &P::PROGRAM }.reset(self.state.as_mut());
    }

    /// False once no further input can give a match. That is of use if every pattern is
    /// anchored, to stop reading early.
    ///
    /// It is exact for one Mealy machine, between characters. Otherwise it may stay true for
    /// longer than it needs to.
    #[must_use]
    pub fn can_match(&self) -> bool {
        let mut scratch = P::Layout::SCRATCH;
        const { &P::PROGRAM }.can_match(self.state.as_ref(), scratch.as_mut())
    }

    /// How many bytes have been read.
    #[must_use]
    pub const fn offset(&self) -> u64 {
        self.offset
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
        let next = mem::take(&mut self.reported) as usize;
        let mut pushed = Pushed::<P> { base: self.offset, next, events: Default::default() };
        Self::MACHINE.step(&mut self.state, byte, pushed.events.as_mut());
        self.offset = self.offset.wrapping_add(1);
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
        let (mut rest, events, mut pace) = (chunk.as_ref(), block.as_mut(), Pace::cautious(Tier::best()));
        while !rest.is_empty() {
            let before = *self;
            let (len, base, skipped) = self.fill(&mut pace, rest, events);
            for (index, &event) in events.as_slice().iter().enumerate().skip(skipped) {
                let found = found(base, event);
                if let ControlFlow::Break(value) = on_match(found) {
                    *self = before;
                    let whole = found.end.saturating_sub(before.offset + 1) as usize;
                    let read = self.replay(&rest[..len], whole, index + 1, events);
                    return ControlFlow::Break((value, &rest[read..]));
                }
            }
            rest = &rest[len..];
        }
        ControlFlow::Continue(())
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
        let offset = self.offset;
        Self::MACHINE.finish(&mut self.state, burst.as_mut());
        self.reset();
        burst.as_ref().as_slice().iter().for_each(|&event| on_match(found(offset, event)));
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
        each_chunk(reader, |chunk| self.feed(chunk, &mut on_match))?;
        self.finish(on_match);
        Ok(())
    }

    /// Reads one block of `input` into `events`. Returns how many bytes that was, the offset from which
    /// the events count, and how many of them a stopped `try_feed` has reported already.
    #[inline(always)]
    fn fill(&mut self, pace: &mut Pace, input: &[u8], events: &mut Events) -> (usize, u64, usize) {
        let (len, base) = pace.fill(&Self::MACHINE, &mut self.state, input, events);
        let base = self.offset.wrapping_add(base as u64);
        self.offset = self.offset.wrapping_add(len as u64);
        (len, base, mem::take(&mut self.reported) as usize)
    }

    /// Moves the scanner to just after the `wanted`th event of `block`, where `try_feed` has stopped.
    /// Returns how many bytes are done with.
    ///
    /// The first `whole` bytes do not give that event, so they are read in bulk, and the rest one by one.
    /// If the last byte has more events, it counts as unread, and `reported` says how many to pass over.
    #[cold]
    fn replay(&mut self, block: &[u8], whole: usize, mut wanted: usize, events: &mut Events) -> usize {
        let (mut read, mut pace) = (0, Pace::eager(Tier::best()));
        while read < whole {
            read += self.fill(&mut pace, &block[read..whole], events).0;
            wanted -= events.len();
        }
        while wanted > 0 {
            let before = *self;
            self.fill(&mut pace, &block[read..=read], events);
            if events.len() > wanted {
                *self = Self { reported: wanted as u32, ..before };
                break;
            }
            (read, wanted) = (read + 1, wanted - events.len());
        }
        read
    }
}

/// [`Scanner::feed`] on a given instruction set, for tests and benchmarks.
#[inline]
pub fn feed_on<P: Compiled>(
    scanner: &mut Scanner<P>,
    tier: Tier,
    mut chunk: &[u8],
    mut on_match: impl FnMut(Match<P, u64>),
) {
    let mut block = <P::Layout as Layout>::Block::default();
    let (events, mut pace) = (block.as_mut(), Pace::eager(tier));
    while !chunk.is_empty() {
        let (len, base, skipped) = scanner.fill(&mut pace, chunk, events);
        for &event in events.as_slice().get(skipped..).unwrap_or_default() {
            on_match(found(base, event));
        }
        chunk = &chunk[len..];
    }
}

impl<P: Patterns> Default for Scanner<P> {
    fn default() -> Self {
        Self::new()
    }
}

impl<P: Compiled> fmt::Debug for Scanner<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scanner").field("offset", &self.offset).finish_non_exhaustive()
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
        Some(found(self.base, event))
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

/// Calls `feed` with all that `reader` gives.
#[cfg(feature = "std")]
pub(crate) fn each_chunk(mut reader: impl std::io::Read, mut feed: impl FnMut(&[u8])) -> std::io::Result<()> {
    let mut buffer = [0; 32 * 1024];
    loop {
        match reader.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(len) => feed(&buffer[..len]),
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}
