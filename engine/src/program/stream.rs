//! Cuts input into blocks whose events fit a buffer.
//!
//! No kernel has to stop in the middle of its work. If a block overflows the buffer, the state is
//! put back and a shorter block is tried. Blocks grow again while matches are few, so the wasted
//! work is never more than a constant share.

use super::step::Program;
use crate::automata::events::Events;
use crate::tier::Tier;

/// A machine and the way to its tables: constants for a derive, the heap for a `RuleSet`.
pub trait Machine {
    /// What a scanner remembers between blocks.
    type State: Clone + AsRef<[u8]> + AsMut<[u8]>;

    /// Lists the events of one byte in an empty buffer.
    fn step(&self, state: &mut Self::State, byte: u8, events: &mut Events);

    /// Reads `input`, which is not empty, up to and with the first byte that has events. Lists those in an empty
    /// buffer, and returns how many bytes it has read.
    #[inline(always)]
    fn read_to_events(&self, state: &mut Self::State, input: &[u8], events: &mut Events) -> usize {
        step_to_events(self, state, input, events)
    }

    /// Lists the events of the end of input in an empty buffer.
    fn finish(&self, state: &mut Self::State, events: &mut Events);

    /// Its tables.
    fn program(&self) -> &Program<'_>;

    /// A copy of `state` to go back to. It is then handed to [`Machine::release`], so that a state on the
    /// heap can be copied without allocating.
    #[inline(always)]
    fn checkpoint(&self, state: &Self::State) -> Self::State {
        state.clone()
    }

    /// Takes back a [`Machine::checkpoint`].
    #[inline(always)]
    fn release(&self, _: Self::State) {}

    /// Whether chunks go through [`Machine::run`], and not byte by byte through [`Machine::step`].
    #[cfg(kernels)]
    fn is_bulk(&self) -> bool;

    /// The longest block that [`Machine::run`] takes.
    #[cfg(kernels)]
    fn max_block(&self) -> usize;

    /// Lists the events of a block in an empty buffer, unless they overflow it.
    #[cfg(kernels)]
    fn run(&self, tier: Tier, state: &mut Self::State, bytes: &[u8], events: &mut Events);
}

/// [`Machine::read_to_events`], by one [`Machine::step`] for each byte.
#[inline(always)]
pub fn step_to_events<M: Machine + ?Sized>(
    machine: &M,
    state: &mut M::State,
    input: &[u8],
    events: &mut Events,
) -> usize {
    let has_events = |&byte: &u8| {
        machine.step(state, byte, events);
        events.len() > 0
    };
    input.iter().position(has_events).map_or(input.len(), |at| at + 1)
}

/// Chooses the length of each block, from how many events the blocks before it gave.
#[derive(Clone, Copy)]
#[cfg_attr(not(kernels), expect(dead_code, reason = "without kernels a block is a byte"))]
pub struct Pace {
    tier: Tier,
    block: usize,
}

impl Pace {
    /// For a caller that wants every match.
    #[inline(always)]
    pub fn eager(tier: Tier) -> Self {
        Self { tier, block: 2048 }
    }

    /// For a caller that may stop early, and should not pay for much more than it reads.
    #[inline(always)]
    pub fn cautious(tier: Tier) -> Self {
        Self { tier, block: 128 }
    }

    /// Reads some of `input`, which is not empty, and leaves the events in `events`. Returns how
    /// many bytes it read, and the offset in `input` that the events count from.
    #[inline(always)]
    pub fn fill<M: Machine>(
        &mut self,
        machine: &M,
        state: &mut M::State,
        input: &[u8],
        events: &mut Events,
    ) -> (usize, usize) {
        #[cfg(kernels)]
        if machine.is_bulk() {
            return (self.fill_block(machine, state, input, events), 0);
        }
        events.clear();
        // With this bound, the caller's slicing needs no check.
        let len = machine.read_to_events(state, input, events).min(input.len());
        (len, len.wrapping_sub(1))
    }

    /// Reads the longest block, up to the present length, whose events fit. Returns its length.
    #[cfg(kernels)]
    #[inline(always)]
    fn fill_block<M: Machine>(
        &mut self,
        machine: &M,
        state: &mut M::State,
        input: &[u8],
        events: &mut Events,
    ) -> usize {
        let saved = machine.checkpoint(state);
        loop {
            let len = self.block.min(input.len());
            events.clear();
            machine.run(self.tier, state, &input[..len], events);
            if !events.overflowed() {
                if events.was_sparse() {
                    self.block = machine.max_block().min(self.block * 2);
                }
                machine.release(saved);
                return len;
            }
            // One byte always fits, and is too short for any kernel that needs spare room.
            debug_assert!(len > 1, "the compiler sizes the buffer for any one byte");
            state.clone_from(&saved);
            self.block = len.div_ceil(2);
        }
    }
}
