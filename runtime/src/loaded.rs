//! A scanner for tables that were built at run time. The command line and the tests use it.

use std::boxed::Box;
use std::cell::RefCell;
use std::vec;
use std::vec::Vec;

use crate::engine::decoder::Decoder;
use crate::engine::events::Events;
use crate::engine::part::Part;
use crate::engine::program::Program;
use crate::engine::sleeper::Sleeper;
use crate::kernel::interpreter::Interpreter;
use crate::stream::{Machine, Pace};
use crate::tier::Tier;

/// The images and sizes of a machine, as the compiler gives them.
pub struct Tables<'a> {
    /// The image of the program.
    pub program: &'a [u8],
    /// The image of the decoder.
    pub decoder: Option<&'a [u8]>,
    /// For each awake part, the images of its automaton and its kernels.
    pub parts: &'a [(Vec<u8>, Vec<u8>)],
    /// The image of each sleeper.
    pub sleepers: &'a [Vec<u8>],
    /// The bytes of state, the words of scratch, and the most events of one byte.
    pub sizes: [usize; 3],
}

impl Tables<'_> {
    /// Calls `scan` with a scanner on these tables.
    #[inline]
    pub fn with_scanner<R>(&self, tier: Tier, scan: impl FnOnce(&mut Loaded<'_>) -> R) -> R {
        let decoder = self.decoder.map(Decoder::load);
        let parts: Vec<_> = (self.parts.iter())
            .map(|(automaton, kernels)| {
                Part::load(automaton, kernels).with_circuit::<Interpreter, { crate::kernel::MAX_POSITIONS }>()
            })
            .collect();
        let sleepers: Vec<_> = self.sleepers.iter().map(|image| Sleeper::load(image)).collect();
        let program = Program::load(self.program, decoder.as_ref(), &parts, &sleepers);
        let [state, scratch, burst] = self.sizes;
        scan(&mut Loaded {
            machine: Heap { program, scratch: RefCell::new(vec![0; scratch]) },
            state: vec![0; state],
            events: Events::boxed(burst + 1024),
            tier,
            offset: 0,
        })
    }
}

struct Heap<'a> {
    program: Program<'a>,
    scratch: RefCell<Vec<u64>>,
}

impl Machine for Heap<'_> {
    type State = Vec<u8>;
    const BULK: bool = true;

    fn step(&self, state: &mut Vec<u8>, byte: u8, events: &mut Events) {
        self.program.step(state, &mut self.scratch.borrow_mut(), byte, events);
    }

    fn finish(&self, state: &mut Vec<u8>, events: &mut Events) {
        self.program.finish(state, &mut self.scratch.borrow_mut(), events);
    }

    fn run(&self, tier: Tier, state: &mut Vec<u8>, bytes: &[u8], events: &mut Events) {
        self.program.run_fast(tier, state, &mut self.scratch.borrow_mut(), bytes, events);
    }
}

/// Like [`Scanner`](crate::Scanner), but its callbacks get an output's index and its end.
pub struct Loaded<'a> {
    machine: Heap<'a>,
    state: Vec<u8>,
    events: Box<Events>,
    tier: Tier,
    offset: u64,
}

impl Loaded<'_> {
    fn deliver(&mut self, len: usize, mut on_match: impl FnMut(usize, u64)) {
        for event in self.events.as_slice() {
            on_match(event.output() as usize, self.offset.wrapping_add_signed(event.end() as i64));
        }
        self.offset += len as u64;
    }

    /// Reads one byte, with no kernel.
    pub fn push(&mut self, byte: u8, on_match: impl FnMut(usize, u64)) {
        self.events.clear();
        self.machine.step(&mut self.state, byte, &mut self.events);
        self.deliver(1, on_match);
    }

    /// Reads a chunk.
    pub fn feed(&mut self, mut chunk: &[u8], mut on_match: impl FnMut(usize, u64)) {
        let mut pace = Pace::eager(self.tier);
        while !chunk.is_empty() {
            let (len, _) = pace.fill(&self.machine, &mut self.state, chunk, &mut self.events);
            self.deliver(len, &mut on_match);
            chunk = &chunk[len..];
        }
    }

    /// Ends the input, and goes back to the start.
    pub fn finish(&mut self, on_match: impl FnMut(usize, u64)) {
        self.events.clear();
        self.machine.finish(&mut self.state, &mut self.events);
        self.deliver(0, on_match);
        self.state.fill(0);
        self.offset = 0;
    }
}
