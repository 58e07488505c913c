//! A [`Machine`] whose working space is on the heap.

use std::boxed::Box;
use std::cell::RefCell;
use std::vec;
use std::vec::Vec;

use remealy_format::event::EVENTS_OF_BLOCK;
use remealy_format::set::ScannerSizes;

use crate::automata::events::Events;
use crate::program::Program;
use crate::program::stream::Machine;
use crate::tier::Tier;

/// The most checkpoints that are out at once: one for a callback that may stop the scan, and inside that
/// one for a block that may overflow.
const CHECKPOINTS: usize = 2;

/// A program with the working space of one scan. It allocates only when it is made.
pub struct LoadedMachine<'a> {
    pub(super) program: Program<'a>,
    is_bulk: bool,
    sizes: ScannerSizes,
    scratch: RefCell<Vec<u64>>,
    checkpoints: RefCell<Vec<Vec<u8>>>,
}

impl<'a> LoadedMachine<'a> {
    pub(super) fn new(program: Program<'a>, is_bulk: bool, sizes: ScannerSizes) -> Self {
        let scratch = RefCell::new(vec![0; sizes.scratch_words]);
        let checkpoints = RefCell::new(vec![vec![0; sizes.state_len]; CHECKPOINTS]);
        Self { program, is_bulk, sizes, scratch, checkpoints }
    }

    /// The state at the start of input.
    #[must_use]
    pub fn start(&self) -> Vec<u8> {
        vec![0; self.sizes.state_len]
    }

    /// Room for the events of a block.
    #[must_use]
    pub fn events(&self) -> Box<Events> {
        Events::boxed(self.sizes.burst + EVENTS_OF_BLOCK)
    }
}

impl Clone for LoadedMachine<'_> {
    fn clone(&self) -> Self {
        Self::new(Program { ..self.program }, self.is_bulk, self.sizes)
    }
}

impl Machine for LoadedMachine<'_> {
    type State = Vec<u8>;

    fn step(&self, state: &mut Vec<u8>, byte: u8, events: &mut Events) {
        self.program.step(state, &mut self.scratch.borrow_mut(), Some(byte), events);
    }

    fn finish(&self, state: &mut Vec<u8>, events: &mut Events) {
        self.program.step(state, &mut self.scratch.borrow_mut(), None, events);
    }

    #[inline]
    fn program(&self) -> &Program<'_> {
        &self.program
    }

    #[inline]
    fn checkpoint(&self, state: &Vec<u8>) -> Vec<u8> {
        let mut copy = self.checkpoints.borrow_mut().pop().unwrap_or_default();
        copy.clone_from(state);
        copy
    }

    #[inline]
    fn release(&self, checkpoint: Vec<u8>) {
        self.checkpoints.borrow_mut().push(checkpoint);
    }

    #[inline]
    fn is_bulk(&self) -> bool {
        self.is_bulk
    }

    #[inline]
    fn max_block(&self) -> usize {
        self.program.max_block()
    }

    fn run(&self, tier: Tier, state: &mut Vec<u8>, bytes: &[u8], events: &mut Events) {
        self.program.run_bytes(tier, state, &mut self.scratch.borrow_mut(), bytes, events);
    }
}
