//! Scans a slice a block at a time, for the iterators over its matches. Derives and rule sets share it.

use remealy_engine::{Event, Events, Machine, Pace, Tier};

#[derive(Clone)]
pub(crate) struct SliceScan<'a, M: Machine> {
    machine: M,
    input: &'a [u8],
    /// How much has been read. One more than the length once the end has been settled.
    read: usize,
    /// Where the last events count from.
    base: usize,
    /// The next of them to hand out.
    next: usize,
    state: M::State,
    pace: Pace,
}

/// An output and its end.
pub(crate) type End = (u32, usize);

impl<'a, M: Machine> SliceScan<'a, M> {
    #[inline]
    pub(crate) fn new(machine: M, start: M::State, input: &'a [u8]) -> Self {
        Self { machine, input, read: 0, base: 0, next: 0, state: start, pace: Pace::cautious(Tier::best()) }
    }

    /// For a caller that wants every match, or does far more with one than it costs to read ahead.
    #[inline]
    pub(crate) fn hurry(&mut self) {
        self.pace = Pace::eager(Tier::best());
    }

    /// The next match. `ahead` keeps those that were found with it, and is the same at each call.
    #[inline]
    pub(crate) fn next(&mut self, ahead: &mut Events) -> Option<End> {
        let event = match ahead.as_slice().get(self.next) {
            Some(&event) => event,
            None => self.refill(ahead)?,
        };
        self.next += 1;
        Some(end_of(event, self.base))
    }

    /// The matches in `ahead` that [`next`](Self::next) has not given yet.
    #[inline]
    pub(crate) fn unread<'e>(&self, ahead: &'e Events) -> impl ExactSizeIterator<Item = End> + use<'e, M> {
        let base = self.base;
        ahead.as_slice()[self.next..].iter().map(move |&event| end_of(event, base))
    }

    /// Folds the matches in the input that has not been read.
    #[inline]
    pub(crate) fn fold<B>(
        mut self,
        block: &mut Events,
        mut total: B,
        mut fold: impl FnMut(B, End) -> B,
    ) -> B {
        self.hurry();
        while self.advance(block) {
            total =
                block.as_slice().iter().fold(total, |total, &event| fold(total, end_of(event, self.base)));
        }
        total
    }

    /// Counts the matches in the input that has not been read.
    #[inline]
    pub(crate) fn count(mut self, block: &mut Events) -> usize {
        let mut count = 0;
        block.tally = self.machine.program().can_tally().then_some(0);
        self.hurry();
        while self.advance(block) {
            count += block.len() + block.tally.unwrap_or(0);
        }
        count
    }

    #[inline(never)]
    fn refill(&mut self, ahead: &mut Events) -> Option<Event> {
        while self.advance(ahead) {
            self.next = 0;
            if let Some(&first) = ahead.as_slice().first() {
                return Some(first);
            }
        }
        None
    }

    /// Replaces `events` with those of the next block. False when there is none.
    #[inline]
    fn advance(&mut self, events: &mut Events) -> bool {
        match self.input.get(self.read..) {
            None => return false,
            Some([]) => {
                events.clear();
                self.machine.finish(&mut self.state, events);
                (self.base, self.read) = (self.read, self.read + 1);
            }
            Some(rest) => {
                let (len, base) = self.pace.fill(&self.machine, &mut self.state, rest, events);
                (self.base, self.read) = (self.read + base, self.read + len);
            }
        }
        true
    }
}

#[inline(always)]
fn end_of(event: Event, base: usize) -> End {
    (event.output(), base.wrapping_add_signed(event.end()))
}
