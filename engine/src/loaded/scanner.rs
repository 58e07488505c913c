//! A scanner whose state and events are on the heap.

use std::boxed::Box;
use std::vec::Vec;

use super::machine::LoadedMachine;
use crate::automata::events::Events;
use crate::program::stream::{Machine, Pace};
use crate::register_vm::bindings::BindFailure;
use crate::text::Text;
use crate::tier::Tier;

/// Like `remealy::Scanner`, but its callbacks get an output's index and its end.
pub struct LoadedScanner<'a> {
    pub(super) machine: LoadedMachine<'a>,
    pub(super) state: Vec<u8>,
    events: Box<Events>,
    tier: Tier,
    offset: u64,
}

impl<'a> LoadedScanner<'a> {
    pub(super) fn new(machine: LoadedMachine<'a>, tier: Tier) -> Self {
        Self { state: machine.start(), events: machine.events(), machine, tier, offset: 0 }
    }

    fn deliver(&mut self, (len, base): (usize, usize), mut on_match: impl FnMut(usize, u64)) {
        for event in self.events.as_slice() {
            on_match(
                event.output() as usize,
                (self.offset + base as u64).wrapping_add_signed(event.end() as i64),
            );
        }
        self.offset += len as u64;
    }

    /// Gives a variable its values.
    ///
    /// # Errors
    /// If they do not fit.
    pub fn bind(&mut self, index: usize, values: &[impl AsRef<[u8]>]) -> Result<(), BindFailure> {
        self.machine.program.bind(&mut self.state, index, values)
    }

    /// Reads one byte, with no kernel.
    pub fn push(&mut self, byte: u8, on_match: impl FnMut(usize, u64)) {
        self.events.clear();
        self.machine.step(&mut self.state, byte, &mut self.events);
        self.deliver((1, 0), on_match);
    }

    /// Reads a chunk.
    pub fn feed(&mut self, mut chunk: &[u8], mut on_match: impl FnMut(usize, u64)) {
        let mut pace = Pace::eager(self.tier);
        while !chunk.is_empty() {
            let (len, base) = pace.fill(&self.machine, &mut self.state, chunk, &mut self.events);
            self.deliver((len, base), &mut on_match);
            chunk = &chunk[len..];
        }
    }

    /// Reads what is new in `text`, and ends the input if that is the last.
    pub fn read(&mut self, text: Text<'_>, mut on_match: impl FnMut(usize, u64)) {
        self.feed(&text.bytes[text.index(self.offset)..], &mut on_match);
        if text.is_last {
            self.finish(on_match);
        }
    }

    /// Ends the input, and goes back to the start.
    pub fn finish(&mut self, on_match: impl FnMut(usize, u64)) {
        self.events.clear();
        self.machine.finish(&mut self.state, &mut self.events);
        self.deliver((0, 0), on_match);
        self.reset();
    }

    /// Goes back to the start, without reporting anything.
    pub(super) fn reset(&mut self) {
        self.machine.program.reset(&mut self.state);
        self.offset = 0;
    }
}
