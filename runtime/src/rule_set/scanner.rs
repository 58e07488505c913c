//! Scanning a stream with a set.

use std::boxed::Box;
use std::ops::ControlFlow;
use std::vec::Vec;
use std::{fmt, io};

use remealy_engine::{Events, LoadedMachine, Machine, Tier};

use crate::patterns::Match;
use crate::stream_scan::{StreamEnd, StreamScan, each_chunk};

/// Finds every match of a [`RuleSet`](super::RuleSet) in a stream, however it is cut into chunks.
///
/// It allocates when it is made or cloned, and not after. Its methods are those of a derive's
/// [`Scanner`](crate::Scanner).
///
/// ```
/// let set = remealy::RuleSet::new(["lh+l"])?;
/// let (mut scanner, mut ends) = (set.scanner(), Vec::new());
/// scanner.feed(b"lhh", |m| ends.push(m.end));
/// scanner.feed(b"lhl", |m| ends.push(m.end));
/// scanner.finish(|m| ends.push(m.end));
/// assert_eq!(ends, [4, 6]);
/// # Ok::<(), remealy::rule_set::Error>(())
/// ```
pub struct RuleScanner<'s> {
    machine: LoadedMachine<'s>,
    scan: StreamScan<Vec<u8>>,
    events: Box<Events>,
}

#[inline(always)]
fn found((output, end): StreamEnd) -> Match<usize, u64> {
    Match { pattern: output as usize, end }
}

impl<'s> RuleScanner<'s> {
    pub(super) fn new(machine: LoadedMachine<'s>) -> Self {
        Self { scan: StreamScan::new(machine.start()), events: machine.events(), machine }
    }

    /// Goes back to the start of input, without reporting anything.
    pub fn reset(&mut self) {
        self.scan.reset(&self.machine);
    }

    /// How many bytes have been read.
    #[must_use]
    pub const fn offset(&self) -> u64 {
        self.scan.offset
    }

    /// How many bytes back a match may yet be reported, beyond what a single assertion can cause.
    #[doc(hidden)]
    #[must_use]
    pub fn lag(&self) -> u64 {
        self.machine.program().lag_in(&self.scan.state) as u64
    }

    /// Reads a chunk, and calls `on_match` for each match that it completes.
    #[inline]
    pub fn feed(&mut self, chunk: impl AsRef<[u8]>, mut on_match: impl FnMut(Match<usize, u64>)) {
        self.scan
            .feed(&self.machine, Tier::best(), chunk.as_ref(), &mut self.events, |end| on_match(found(end)));
    }

    /// Like [`feed`](Self::feed), but stops when `on_match` breaks.
    ///
    /// It then returns the value and the rest of the chunk. Feed that rest to go on: no match is lost or
    /// repeated, even among those that end at the same byte.
    pub fn try_feed<'a, B>(
        &mut self,
        chunk: &'a (impl AsRef<[u8]> + ?Sized),
        mut on_match: impl FnMut(Match<usize, u64>) -> ControlFlow<B>,
    ) -> ControlFlow<(B, &'a [u8])> {
        self.scan.try_feed(&self.machine, chunk.as_ref(), &mut self.events, |end| on_match(found(end)))
    }

    /// Ends the input, which settles `$` and `\b`. The scanner is then ready for a new input.
    pub fn finish(&mut self, mut on_match: impl FnMut(Match<usize, u64>)) {
        self.events.clear();
        self.scan.finish(&self.machine, &mut self.events, |end| on_match(found(end)));
    }

    /// Feeds all that `reader` gives, then [finishes](Self::finish).
    ///
    /// # Errors
    /// Those of the reader. All that it gave has then been fed, and the scanner can go on.
    pub fn scan_reader(
        &mut self,
        reader: impl io::Read,
        mut on_match: impl FnMut(Match<usize, u64>),
    ) -> io::Result<()> {
        each_chunk(reader, |chunk| self.feed(chunk, &mut on_match))?;
        self.finish(on_match);
        Ok(())
    }
}

impl Clone for RuleScanner<'_> {
    fn clone(&self) -> Self {
        Self { machine: self.machine.clone(), scan: self.scan.clone(), events: self.machine.events() }
    }
}

impl fmt::Debug for RuleScanner<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RuleScanner").field("offset", &self.offset()).finish_non_exhaustive()
    }
}
