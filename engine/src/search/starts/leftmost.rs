//! Leftmost matches that do not overlap, on a slice or on a stream.
//!
//! The scan finds the first end, but the leftmost match may be another: in `abcd`, `bc` ends first and
//! `abcd` starts first. There are two ways to find it:
//!
//! - If matches can start only shortly before that end, and the set has an anchored *forward machine*,
//!   that machine is tried at each such start. The first that matches is the answer.
//! - Otherwise each end is read back to its start, and the best match so far is kept. It is final once
//!   no thread is alive that started early enough to beat it.

use remealy_format::starts::RUN_UP;

use super::anchored;
use super::backward::Credit;
use super::cursor::{Bookmark, EndCursor};
use super::tables::Starts;
use super::tracks::{TrackMemory, Tracker};
use super::types::{Prefer, Spanned, Start};
use crate::automata::events::Events;
use crate::program::stream::Machine;
use crate::text::Text;

/// The forward machine is used only if the possible starts lie within so many bytes of the end.
const MAX_STARTS: usize = 256;
/// It gives up after its failed attempts have read so many bytes together.
const MAX_WASTED: usize = 4096;
/// The fewest bytes by which the search looks further ahead for a better match.
const MIN_LOOK_AHEAD: u64 = 16;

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
    /// The best match so far, while a better one may still come.
    best: Option<Spanned>,
    /// The ends before this offset have been, or are being, compared with `best`.
    until: u64,
    credit: Credit,
    /// For a set that sees further behind than a run-up: the scan before any end that is still wanted.
    bookmark: Option<Bookmark<M::State>>,
}

impl<M: Machine, E: AsMut<Events>> LeftmostSearch<M, E> {
    /// At the start of input.
    #[inline]
    pub fn new(ends: EndCursor<M, E>, prefer: Prefer) -> Self {
        Self { ends, prefer, floor: 0, best: None, until: 0, credit: Credit::NEW, bookmark: None }
    }

    /// Passes over all that starts before `floor`.
    pub fn skip_to(&mut self, starts: &Starts<'_>, floor: u64) {
        self.floor = floor;
        self.ends.restart(floor, starts.table.run_up);
    }

    /// The next match. `None` if there is none, or if that depends on input after `text`.
    #[inline(always)]
    pub fn next(
        &mut self,
        starts: &Starts<'_>,
        memory: &mut dyn TrackMemory,
        text: Text<'_>,
    ) -> Option<Spanned> {
        // An end at the edge of an open window has to wait for the symbol after it.
        let limit = if text.is_last { u64::MAX } else { text.offset(starts.settled_len(text)) };
        while self.best.is_none() {
            let bookmark = (starts.table.run_up > RUN_UP).then_some(&mut self.bookmark);
            let (output, end) = self.ends.next_marking(text, limit, bookmark)?;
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

    /// Finds the start for an end of `output`, and keeps that match if it beats the best so far. The
    /// earlier start wins, then the preferred length, then the lower output.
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

    /// Considers later ends until nothing can beat the best match, and returns that. The look-ahead
    /// doubles each time. `None` if the ends before `limit` do not decide it.
    #[inline(never)]
    fn settle(&mut self, tracker: &mut Tracker<'_>, limit: u64) -> Option<Spanned> {
        let text = tracker.text;
        loop {
            self.until = self.until.min(limit);
            while let Some((output, end)) = self.ends.next(text, self.until) {
                self.consider(tracker, output, end);
            }
            let best = self.best?;
            let age = self.until - best.start;
            let is_at_limit = self.until == limit;
            // A false alarm only makes the search look further, which is cheap until it has to wait for
            // input or to hold more than the history.
            let is_exact = is_at_limit || age >= tracker.starts.table.history as u64;
            // The latest start of a thread that could beat `best`. One with the same start can only give
            // a longer match.
            let rival_start = best.start.checked_sub((self.prefer == Prefer::Shortest).into());
            let may_be_beaten =
                rival_start.filter(|&start| start >= self.floor && self.until <= text.end()).is_some_and(
                    |start| tracker.may_have_thread(start..self.until, &self.ends.ahead(), is_exact),
                );
            if !may_be_beaten {
                (self.floor, self.best) = (best.end, None);
                self.ends.rewind(best.end, RUN_UP, self.bookmark.as_ref());
                return Some(best);
            } else if is_at_limit {
                return None;
            }
            self.until += age.max(MIN_LOOK_AHEAD);
        }
    }

    /// Goes back to the start of input.
    #[cfg(feature = "loaded")]
    pub(crate) fn reset(&mut self) {
        (self.floor, self.best, self.until, self.credit) = (0, None, 0, Credit::NEW);
        self.ends.restart(0, RUN_UP);
    }

    /// Lets a stream drop some of `text`, once [`next`](Self::next) has given all that it can.
    /// Returns the offset from which the next window must hold the input.
    #[cfg(feature = "loaded")]
    pub(crate) fn carry(&mut self, starts: &Starts<'_>, memory: &mut dyn TrackMemory, text: Text<'_>) -> u64 {
        use remealy_format::starts::MARGIN;
        // What follows the best match is scanned again if it stays the best.
        let next_floor = self.best.map_or(text.end(), |best| best.end);
        self.tracker(starts, memory, text).carry_before(self.ends.ahead().running, next_floor);
        let rescanned = self
            .bookmark
            .as_ref()
            .map_or(next_floor, |bookmark| bookmark.read.min(next_floor))
            .saturating_sub(MARGIN as u64);
        rescanned.min(text.end().saturating_sub(starts.table.history as u64))
    }
}

impl Starts<'_> {
    /// The first index, from the offset `floor` on, at which a match can start, given that none ends
    /// before `end`. `None` if that is far back, or if the set has no forward machine.
    ///
    /// A match that starts before `end` covers all from its start to `end`. So it starts after the last
    /// symbol that no pattern has, and at most the longest match's length back.
    #[inline(always)]
    fn near_floor(&self, text: Text<'_>, floor: u64, end: u64) -> Option<usize> {
        self.forward.as_ref()?;
        let floor = floor.max(end.saturating_sub(self.longest as u64));
        let mut start = text.index(end);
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

    /// Tries the forward machine at each index in `starts`. It stops early if failed attempts have cost
    /// too much, or if an attempt depends on input after `text`.
    #[inline(always)]
    pub fn try_forward(&self, text: Text<'_>, starts: core::ops::Range<usize>, prefer: Prefer) -> Tried {
        let bytes = &text.bytes[..self.decoded_len(text)];
        let mut start = starts.start;
        let mut wasted = 0;
        while let Some(machine) = self.forward.as_ref().filter(|_| start < starts.end && wasted < MAX_WASTED)
        {
            let (found, reached) = anchored::forward(machine, &self.alphabet, bytes, start, prefer);
            if reached == bytes.len() && !text.is_last {
                break;
            } else if let Some((output, end)) = found {
                return Tried::Found(Spanned { output, start: text.offset(start), end: text.offset(end) });
            }
            wasted += reached - start;
            start += self.alphabet.symbols.symbol_at(bytes, start).1;
        }
        Tried::NotBefore(start)
    }
}
