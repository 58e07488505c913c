//! The ends in an input, for a search that looks ahead and then goes back.

use remealy_format::starts::RUN_UP;

use crate::automata::events::{Event, Events};
use crate::literals::Running;
use crate::program::stream::{Machine, Pace};
use crate::text::Text;
use crate::tier::Tier;

/// A scan that hands out its ends one at a time, and keeps those of its last block.
#[derive(Clone)]
pub struct EndCursor<M: Machine, E> {
    pub(crate) machine: M,
    pub(crate) state: M::State,
    pace: Pace,
    /// How much has been read. One more than the length of the input, once its end is settled.
    read: u64,
    /// The last end of the blocks before this one.
    dropped: u64,
    /// Where the events count from, and the next of them.
    base: u64,
    next: usize,
    events: E,
}

/// The place of a scan, which may be well past the ends that it has handed out.
pub(super) struct Ahead<'a> {
    pub(super) read: u64,
    /// The suffix engines that have a thread there.
    pub(super) running: Running<'a>,
    /// The ends before there that are still to be handed out.
    pub(super) ends: &'a [Event],
}

impl<M: Machine, E: AsMut<Events>> EndCursor<M, E> {
    /// At the start of input. `events` is empty.
    #[inline]
    pub fn new(machine: M, state: M::State, events: E) -> Self {
        Self {
            machine,
            state,
            pace: Pace::cautious(Tier::best()),
            read: 0,
            dropped: 0,
            base: 0,
            next: 0,
            events,
        }
    }

    /// The next output and its end, if that is in `text` and before `limit`.
    #[inline(always)]
    pub(super) fn next(&mut self, text: Text<'_>, limit: u64) -> Option<(u32, u64)> {
        while self.next == self.events.as_mut().len() {
            if !self.refill(text, limit) {
                return None;
            }
        }
        let event = self.events.as_mut().as_slice()[self.next];
        let end = self.base.wrapping_add_signed(event.end() as i64);
        self.next += usize::from(end < limit);
        (end < limit).then_some((event.output(), end))
    }

    /// Reads the next block, unless that can have no end before `limit`.
    #[inline(never)]
    fn refill(&mut self, text: Text<'_>, limit: u64) -> bool {
        let (read, events) = (self.read, self.events.as_mut());
        let last = events.as_slice().last().map(|event| self.base.wrapping_add_signed(event.end() as i64));
        // An end is reported at most four bytes late.
        let (len, base) = match text.bytes.get(text.index(read)..).filter(|_| read.saturating_sub(4) < limit)
        {
            Some(rest @ [_, ..]) => self.pace.fill(&self.machine, &mut self.state, rest, events),
            Some([]) if text.is_last => {
                events.clear();
                self.machine.finish(&mut self.state, events);
                (1, 0)
            }
            _ => return false,
        };
        self.dropped = last.unwrap_or(self.dropped);
        (self.read, self.base, self.next) = (read + len as u64, read + base as u64, 0);
        true
    }

    /// What the scan knows of the input that it has read.
    #[inline]
    pub(super) fn ahead(&mut self) -> Ahead<'_> {
        let running = self.machine.program().running(self.state.as_ref());
        Ahead { read: self.read, running, ends: &self.events.as_mut().as_slice()[self.next..] }
    }

    /// Goes back, so that the matches that start at `start` or later all come again.
    #[inline]
    pub(super) fn rewind(&mut self, start: u64) {
        if start < self.dropped {
            return self.restart(start);
        }
        let given = &self.events.as_mut().as_slice()[..self.next];
        let is_later = |end: isize| self.base.wrapping_add_signed(end as i64) > start;
        self.next -= given.iter().rev().take_while(|event| is_later(event.end())).count();
    }

    /// Scans afresh from a little before `start`. It takes that place for the start of input, so it
    /// may give false ends, but only of matches that start there.
    pub(super) fn restart(&mut self, start: u64) {
        let from = start.saturating_sub(RUN_UP as u64);
        self.machine.program().reset(self.state.as_mut());
        self.events.as_mut().clear();
        (self.read, self.dropped, self.next, self.pace) = (from, 0, 0, Pace::cautious(Tier::best()));
    }
}
