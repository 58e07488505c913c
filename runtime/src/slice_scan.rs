//! Scans a slice a block at a time, for the iterators over its matches.

use core::marker::PhantomData;

use remealy_engine::{Events, Machine, Pace, Tier};

use crate::compiled::{Compiled, Derived, Layout};

#[derive(Clone)]
pub(crate) struct SliceScan<'a, P: Compiled> {
    input: &'a [u8],
    /// How much has been read. One more than the length once the end has been settled.
    read: usize,
    /// Where the last events count from.
    pub(crate) base: usize,
    state: <P::Layout as Layout>::State,
    pub(crate) pace: Pace,
}

impl<'a, P: Compiled> SliceScan<'a, P> {
    #[inline]
    pub(crate) fn new(input: &'a [u8]) -> Self {
        Self { input, read: 0, base: 0, state: P::Layout::START, pace: Pace::cautious(Tier::best()) }
    }

    /// Replaces `events` with those of the next block. False when there is none.
    #[inline]
    pub(crate) fn advance(&mut self, events: &mut Events) -> bool {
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
