//! A scanner for tables that were built at run time. The command line and the tests use it.

mod findings;
mod spans;

use std::boxed::Box;
use std::cell::RefCell;
use std::vec;
use std::vec::Vec;

use crate::engine::decoder::Decoder;
use crate::engine::events::Events;
use crate::findings::finder::Finder;
use crate::kernel::interpreter::Interpreter;
use crate::program::{Part, Program, Registers};
use crate::spans::{Prefer, Starts};
use crate::stream::{Machine, Pace};
use crate::text::Text;
use crate::threads::bindings::BindError;
use crate::tier::Tier;
use crate::triggered::Suffixes;
pub use findings::{LoadedFinding, LoadedFindings};
pub use spans::LoadedSpans;

/// The images and sizes of a machine, as the compiler gives them.
pub struct Tables<'a> {
    /// The image of the program.
    pub program: &'a [u8],
    /// The image of the decoder.
    pub decoder: Option<&'a [u8]>,
    /// For each part, the images of its automaton and its kernels.
    pub parts: &'a [(Vec<u8>, Vec<u8>)],
    /// The image of the prefilter and the suffix engines.
    pub suffixes: Option<&'a [u8]>,
    /// The bytes of state, the words of scratch, and the most events of one byte.
    pub sizes: [usize; 3],
    /// Whether chunks go through the kernels.
    pub bulk: bool,
    /// The image of the threads for variables and back-references.
    pub registers: Option<&'a [u8]>,
    /// The images of what finds starts, and of what only leftmost matches need.
    pub starts: Option<&'a [Vec<u8>; 2]>,
    /// The image of what turns ends into findings.
    pub findings: Option<&'a [u8]>,
}

impl Tables<'_> {
    /// Calls `scan` with a scanner on these tables.
    #[inline]
    pub fn with_scanner<R>(&self, tier: Tier, scan: impl FnOnce(&mut Loaded<'_>) -> R) -> R {
        self.load(tier, |mut scanner| scan(&mut scanner))
    }

    #[inline]
    fn load<R>(&self, tier: Tier, scan: impl FnOnce(Loaded<'_>) -> R) -> R {
        let decoder = self.decoder.map(Decoder::load);
        let parts: Vec<_> = (self.parts.iter())
            .map(|(automaton, kernels)| {
                Part::load(automaton, kernels).with_circuit::<Interpreter, { crate::kernel::MAX_POSITIONS }>()
            })
            .collect();
        let suffixes = self.suffixes.map(Suffixes::load);
        let program = Program::load(self.program, decoder.as_ref(), &parts, suffixes.as_ref());
        let registers = self.registers.map(|image| Registers::load(image, decoder.as_ref()));
        let program = registers.iter().fold(program, Program::with_registers);
        let [state, scratch, burst] = self.sizes;
        scan(Loaded {
            machine: Heap { program, is_bulk: self.bulk, scratch: RefCell::new(vec![0; scratch]) },
            state: vec![0; state],
            events: Events::boxed(burst + 1024),
            tier,
            offset: 0,
        })
    }

    /// Calls `find` with a scanner for findings, if the tables were built for that.
    pub fn with_finder<R>(&self, find: impl FnOnce(&mut LoadedFindings<'_, '_>) -> R) -> Option<R> {
        let finder = Finder::load(self.findings?, self.decoder.map(Decoder::load).as_ref());
        Some(self.with_scanner(Tier::best(), |scanner| find(&mut LoadedFindings::new(finder, scanner))))
    }

    /// Calls `scan` with a scanner for starts, if the tables were built for that. With `prefer`
    /// it finds leftmost matches without overlaps, and otherwise every end.
    pub fn with_span_scanner<R>(
        &self,
        prefer: Option<Prefer>,
        scan: impl FnOnce(&mut LoadedSpans<'_>) -> R,
    ) -> Option<R> {
        let [image, forward] = self.starts?;
        Some(self.load(Tier::best(), |scanner| {
            let starts = Starts::load(image, scanner.machine.program.decoder).with_forward(forward);
            scan(&mut LoadedSpans::new(starts, scanner, prefer))
        }))
    }
}

struct Heap<'a> {
    program: Program<'a>,
    is_bulk: bool,
    scratch: RefCell<Vec<u64>>,
}

impl Machine for Heap<'_> {
    type State = Vec<u8>;

    fn is_bulk(&self) -> bool {
        self.is_bulk
    }

    fn max_block(&self) -> usize {
        self.program.max_block()
    }

    fn step(&self, state: &mut Vec<u8>, byte: u8, events: &mut Events) {
        self.program.take(state, &mut self.scratch.borrow_mut(), Some(byte), events);
    }

    fn finish(&self, state: &mut Vec<u8>, events: &mut Events) {
        self.program.take(state, &mut self.scratch.borrow_mut(), None, events);
    }

    fn program(&self) -> &Program<'_> {
        &self.program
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
    pub fn bind(&mut self, index: usize, values: &[impl AsRef<[u8]>]) -> Result<(), BindError> {
        self.machine.program.bind(&mut self.state, index, "", values)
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
        self.machine.program.reset(&mut self.state);
        self.offset = 0;
    }
}
