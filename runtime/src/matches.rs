//! The iterator over the matches in a slice.

use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;

use crate::compiled::{Derived, Layout};
use crate::engine::events::{Event, Events};
use crate::patterns::{Match, Patterns};
use crate::stream::{Machine, Pace};
use crate::tier::Tier;

/// The matches in a slice. See [`Patterns::matches`].
///
/// It finds them a block at a time. `for_each`, `fold` and `count` use longer blocks than `next`.
#[derive(Clone)]
#[must_use = "iterators do nothing unless consumed"]
pub struct Matches<'a, P: Patterns> {
    search: Search<'a, P>,
    /// The next event of `ahead` to hand out.
    next: usize,
    ahead: <P::Layout as Layout>::Ahead,
}

#[derive(Clone)]
struct Search<'a, P: Patterns> {
    input: &'a [u8],
    /// How much has been read. One more than the length once the end has been settled.
    read: usize,
    /// Where the last events count from.
    base: usize,
    state: <P::Layout as Layout>::State,
    pace: Pace,
}

impl<P: Patterns> Search<'_, P> {
    /// Replaces `events` with those of the next block. False when there is none.
    #[inline]
    fn advance(&mut self, events: &mut Events) -> bool {
        let machine = Derived::<P>(PhantomData);
        match self.input.get(self.read..) {
            None => return false,
            Some([]) => {
                events.clear();
                machine.finish(&mut self.state, events);
                (self.base, self.read) = (self.read, self.read + 1);
            }
            Some(rest) => {
                let (len, base) = self.pace.fill(&machine, &mut self.state, rest, events);
                (self.base, self.read) = (self.read + base, self.read + len);
            }
        }
        true
    }
}

#[inline(always)]
fn found<P: Patterns>(base: usize, event: Event) -> Match<P> {
    Match { pattern: P::from_output(event.output()), end: base.wrapping_add_signed(event.end()) }
}

impl<'a, P: Patterns> Matches<'a, P> {
    #[inline]
    pub(crate) fn new(input: &'a [u8]) -> Self {
        let search =
            Search { input, read: 0, base: 0, state: P::Layout::START, pace: Pace::cautious(Tier::best()) };
        Self { search, next: 0, ahead: Default::default() }
    }

    /// For a caller that does far more with a match than it costs to read ahead.
    #[inline]
    pub(crate) fn eager(mut self) -> Self {
        self.search.pace = Pace::eager(Tier::best());
        self
    }

    #[inline(never)]
    fn refill(&mut self) -> Option<Event> {
        while self.search.advance(self.ahead.as_mut()) {
            self.next = 0;
            if let Some(&first) = self.ahead.as_ref().as_slice().first() {
                return Some(first);
            }
        }
        None
    }
}

impl<P: Patterns> Iterator for Matches<'_, P> {
    type Item = Match<P>;

    #[inline]
    fn next(&mut self) -> Option<Match<P>> {
        let event = match self.ahead.as_ref().as_slice().get(self.next) {
            Some(&event) => event,
            None => self.refill()?,
        };
        self.next += 1;
        Some(found(self.search.base, event))
    }

    #[inline]
    fn fold<B, F: FnMut(B, Match<P>) -> B>(mut self, mut total: B, mut fold: F) -> B {
        let mut block = <P::Layout as Layout>::Block::default();
        let mut events = &self.ahead.as_ref().as_slice()[self.next..];
        self.search.pace = Pace::eager(Tier::best());
        loop {
            let base = self.search.base;
            total = events.iter().fold(total, |total, &event| fold(total, found(base, event)));
            if !self.search.advance(block.as_mut()) {
                return total;
            }
            events = block.as_ref().as_slice();
        }
    }

    fn count(mut self) -> usize {
        let mut block = <P::Layout as Layout>::Block::default();
        let (events, mut count) = (block.as_mut(), self.ahead.as_ref().len() - self.next);
        // Triggers have to be listed, and so do matches that may be dropped.
        events.tally = const {
            P::PROGRAM.suffixes.is_none() && P::PROGRAM.registers.is_none() && P::PROGRAM.once_at.is_none()
        }
        .then_some(0);
        self.search.pace = Pace::eager(Tier::best());
        while self.search.advance(events) {
            count += events.len() + events.tally.unwrap_or(0);
        }
        count
    }
}

impl<P: Patterns> FusedIterator for Matches<'_, P> {}

impl<P: Patterns> fmt::Debug for Matches<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").finish_non_exhaustive()
    }
}
