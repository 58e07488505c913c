//! The leftmost match from one place after another, on a slice or on a stream.
//!
//! The scan finds the first end. If matches can start only just before it, and the set has a
//! forward machine, that is tried at each such start. Otherwise each end is read back to its start,
//! until no thread is left that started as early as the best match so far.

use super::backward::Credit;
use super::cursor::EndCursor;
use super::tables::Starts;
use super::tracks::{TrackMemory, Tracker};
use super::types::{Prefer, Spanned, Start};
use crate::automata::events::Events;
use crate::program::stream::Machine;
use crate::text::Text;

/// The forward machine is tried at so many starts at most, and may read so many bytes in vain.
const MAX_STARTS: usize = 256;
const MAX_WASTED: usize = 4096;

/// What trying the forward machine at some starts gives.
pub enum Tried {
    /// The leftmost match.
    Found(Spanned),
    /// No match starts before this index.
    NotBefore(usize),
}

/// The search for leftmost matches without overlaps, on the ends that a scan finds.
#[derive(Clone)]
pub struct LeftmostSearch<M: Machine, E> {
    pub(crate) ends: EndCursor<M, E>,
    prefer: Prefer,
    /// No match that is still wanted starts before this offset.
    pub floor: u64,
    best: Option<Spanned>,
    /// The ends before this offset have been, or are being, held against `best`.
    until: u64,
    credit: Credit,
}

impl<M: Machine, E: AsMut<Events>> LeftmostSearch<M, E> {
    /// At the start of input.
    #[inline]
    pub fn new(ends: EndCursor<M, E>, prefer: Prefer) -> Self {
        Self { ends, prefer, floor: 0, best: None, until: 0, credit: Credit::NEW }
    }

    /// Passes over all that starts before `floor`.
    pub fn skip_to(&mut self, floor: u64) {
        self.floor = floor;
        self.ends.restart(floor);
    }

    /// The next match. `None` if there is none, or if more than `text` has to say.
    #[inline(always)]
    pub fn next(
        &mut self,
        starts: &Starts<'_>,
        memory: &mut dyn TrackMemory,
        text: Text<'_>,
    ) -> Option<Spanned> {
        let limit = if text.is_last { u64::MAX } else { text.offset(starts.decoded_len(text)) };
        while self.best.is_none() {
            let (output, end) = self.ends.next(text, limit)?;
            if end <= self.floor {
                continue;
            }
            if let Some(from) = starts.near_floor(text, self.floor, end) {
                match starts.try_forward(text, from..text.index(end), self.prefer) {
                    Tried::Found(found) => {
                        self.floor = found.end;
                        return Some(found);
                    }
                    Tried::NotBefore(index) => self.floor = text.offset(index),
                }
            }
            if end > self.floor {
                self.consider(&mut self.tracker(starts, memory, text), output, end);
                self.until = end + 1;
            }
        }
        self.settle(&mut self.tracker(starts, memory, text), limit)
    }

    /// The tracks, without the threads that start too late to beat the best match.
    #[inline(always)]
    fn tracker<'a>(
        &self,
        starts: &'a Starts<'a>,
        memory: &'a mut dyn TrackMemory,
        text: Text<'a>,
    ) -> Tracker<'a> {
        Tracker {
            starts,
            memory,
            text,
            floor: self.floor,
            ceiling: self.best.map_or(u64::MAX, |best| best.start),
        }
    }

    /// Keeps the match that has this end, if it is better than the best so far.
    #[inline(never)]
    fn consider(&mut self, tracker: &mut Tracker<'_>, output: u32, end: u64) {
        let Start::At(start) = tracker.start(&mut self.credit, output, end) else { return };
        let wins_tie = |best: Spanned| {
            if end == best.end { output < best.output } else { self.prefer == Prefer::Longest }
        };
        if self.best.is_none_or(|best| start < best.start || start == best.start && wins_tie(best)) {
            (self.best, tracker.ceiling) = (Some(Spanned { output, start, end }), start);
        }
    }

    /// Looks further and further ahead, until nothing can beat the best match. It can look at the
    /// ends before `limit`.
    #[inline(never)]
    fn settle(&mut self, tracker: &mut Tracker<'_>, limit: u64) -> Option<Spanned> {
        let text = tracker.text;
        loop {
            self.until = self.until.min(limit);
            while let Some((output, end)) = self.ends.next(text, self.until) {
                self.consider(tracker, output, end);
            }
            let best = self.best?;
            // A thread with the same start can only give a longer match.
            let rival = best.start.checked_sub((self.prefer == Prefer::Shortest).into());
            let (age, is_at_limit) = (self.until - best.start, self.until == limit);
            let is_exact = is_at_limit || age >= tracker.starts.table.history as u64;
            let rival = rival.filter(|&rival| rival >= self.floor && self.until <= text.end());
            if !rival
                .is_some_and(|rival| tracker.may_have_thread(rival..self.until, &self.ends.ahead(), is_exact))
            {
                (self.floor, self.best) = (best.end, None);
                self.ends.rewind(best.end);
                return Some(best);
            } else if is_at_limit {
                return None;
            }
            self.until += age.max(16);
        }
    }

    /// Lets a stream drop some of `text`, once [`next`](Self::next) has given all that it can.
    /// Returns the offset from which the next window must hold the input.
    #[cfg(all(feature = "std", feature = "simd"))]
    pub(crate) fn carry(&mut self, starts: &Starts<'_>, memory: &mut dyn TrackMemory, text: Text<'_>) -> u64 {
        use remealy_format::starts::MARGIN;
        self.tracker(starts, memory, text).carry(self.ends.ahead().running);
        // What follows the best match is scanned again if it stays the best.
        let rescanned = self.best.map_or(text.end(), |best| best.end).saturating_sub(MARGIN as u64);
        rescanned.min(text.end().saturating_sub(starts.table.history as u64))
    }
}

impl Starts<'_> {
    /// An index from `floor` on that no match starts before, if none ends before `end`. `None` if
    /// that is far back, or the set has no forward machine.
    #[inline(always)]
    fn near_floor(&self, text: Text<'_>, floor: u64, end: u64) -> Option<usize> {
        self.forward.as_ref()?;
        let (floor, mut start) = (floor.max(end.saturating_sub(self.longest as u64)), text.index(end));
        let stop = text.index(floor.max(text.first_usable())).max(start.saturating_sub(MAX_STARTS));
        while start > stop {
            let (symbol, len) = self.alphabet.symbols.symbol_before(text.bytes, start);
            if self.accepted[usize::from(symbol)] == 0 {
                return Some(start);
            }
            start -= len;
        }
        (text.offset(start) <= floor).then_some(start)
    }

    /// Tries the forward machine at each of `starts`, for as long as that is cheap and certain.
    #[inline(always)]
    pub fn try_forward(&self, text: Text<'_>, starts: core::ops::Range<usize>, prefer: Prefer) -> Tried {
        let (mut start, mut wasted, bytes) = (starts.start, 0, &text.bytes[..self.decoded_len(text)]);
        while let Some(machine) = self.forward.as_ref().filter(|_| start < starts.end && wasted < MAX_WASTED)
        {
            let (found, reached) = machine.forward(&self.alphabet, bytes, start, prefer);
            if reached == bytes.len() && !text.is_last {
                break;
            } else if let Some((output, end)) = found {
                return Tried::Found(Spanned { output, start: text.offset(start), end: text.offset(end) });
            }
            (start, wasted) =
                (start + self.alphabet.symbols.symbol_at(bytes, start).1, wasted + reached - start);
        }
        Tried::NotBefore(start)
    }
}
