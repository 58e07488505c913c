//! The ends in an input, for a search that looks ahead and then goes back.
//!
//! The scan reads a block at a time, and the cursor keeps the ends of the last block. Going back within
//! that block only moves an index. Going back further starts the scan again, or for a set with look-behind, puts
//! back a state that it had.

use remealy_format::reach::NONE;

use crate::automata::events::{Event, Events};
use crate::literals::Running;
use crate::program::stream::{Machine, Pace};
use crate::text::Text;
use crate::tier::Tier;
use crate::utf8::MAX_CHAR_LEN;

/// A scan that hands out its ends one at a time, and keeps those of its last block.
#[derive(Clone)]
pub struct EndCursor<M: Machine, E> {
    pub(crate) machine: M,
    pub(crate) state: M::State,
    pace: Pace,
    /// The offset up to which the scan has read. It is one more than the length of the input once the
    /// ends at the end of input have been reported.
    read: u64,
    /// The last end of the earlier blocks, whose events are gone.
    dropped: u64,
    /// The offset from which the ends in `events` count.
    base: u64,
    /// The index of the first event that has not been handed out.
    next: usize,
    events: E,
}

/// A scan as it was between two blocks.
#[derive(Clone)]
pub(super) struct Bookmark<State> {
    pub(super) read: u64,
    state: State,
}

/// The place of a scan, which may be well past the ends that it has handed out.
pub(super) struct Ahead<'a> {
    /// The offset up to which the scan has read.
    pub(super) read: u64,
    /// The suffix engines that have a thread at that offset.
    pub(super) running: Running<'a>,
    /// The ends before that offset that are still to be handed out.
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
    pub(crate) fn next(&mut self, text: Text<'_>, limit: u64) -> Option<(u32, u64)> {
        self.next_marking(text, limit, None)
    }

    /// The same, and `bookmark` is moved to each block that it begins.
    #[inline(always)]
    pub(super) fn next_marking(
        &mut self,
        text: Text<'_>,
        limit: u64,
        mut bookmark: Option<&mut Option<Bookmark<M::State>>>,
    ) -> Option<(u32, u64)> {
        while self.next == self.events.as_mut().len() {
            match &mut bookmark {
                Some(Some(known)) => {
                    known.read = self.read;
                    known.state.clone_from(&self.state);
                }
                Some(none) => **none = Some(Bookmark { read: self.read, state: self.state.clone() }),
                None => {}
            }
            if !self.refill(text, limit) {
                return None;
            }
        }
        let event = self.events.as_mut().as_slice()[self.next];
        let end = self.base.wrapping_add_signed(event.end() as i64);
        self.next += usize::from(end < limit);
        (end < limit).then_some((event.output(), end))
    }

    /// Replaces the events with those of the next block. Returns `false`, and changes nothing, if
    /// `text` has no more input or the next block can have no end before `limit`.
    #[inline(never)]
    fn refill(&mut self, text: Text<'_>, limit: u64) -> bool {
        let read = self.read;
        let events = self.events.as_mut();
        let last = events.as_slice().last().map(|event| self.base.wrapping_add_signed(event.end() as i64));
        // An end is reported at most one character late, when an assertion waits for that, or by a long look-ahead.
        let may_have_end = read.saturating_sub((MAX_CHAR_LEN + self.machine.program().lag()) as u64) < limit;
        let (len, base) = match text.bytes.get(text.index(read)..).filter(|_| may_have_end) {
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

    /// Goes back, so that the matches that start at `start` or later all come again. A scan that needs more than a
    /// `run_up` for that has a `bookmark` from before them.
    #[inline]
    pub(super) fn rewind(&mut self, start: u64, run_up: usize, bookmark: Option<&Bookmark<M::State>>) {
        match bookmark {
            _ if start >= self.dropped => {}
            Some(Bookmark { read, state }) => {
                self.state.clone_from(state);
                return self.go_on_from(*read);
            }
            None => return self.restart(start, run_up),
        }
        let given = &self.events.as_mut().as_slice()[..self.next];
        let is_later = |end: isize| self.base.wrapping_add_signed(end as i64) > start;
        self.next -= given.iter().rev().take_while(|event| is_later(event.end())).count();
    }

    /// Scans afresh from `run_up` bytes before `start`, so that assertions at `start` see what is
    /// behind them. The scan takes that place for the start of input, so it may give false ends, but
    /// only of matches that start before `start`.
    pub(crate) fn restart(&mut self, start: u64, run_up: usize) {
        self.machine.program().reset(self.state.as_mut());
        self.go_on_from(if run_up == NONE { 0 } else { start.saturating_sub(run_up as u64) });
    }

    fn go_on_from(&mut self, from: u64) {
        self.events.as_mut().clear();
        (self.read, self.dropped, self.next, self.pace) = (from, 0, 0, Pace::cautious(Tier::best()));
    }
}
