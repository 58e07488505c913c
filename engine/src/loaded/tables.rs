//! From serialized tables to scanners.

use std::cell::RefCell;
use std::vec;
use std::vec::Vec;

use super::findings::LoadedFindings;
use super::scanner::{Heap, LoadedScanner};
use super::spans::LoadedSpans;
use crate::automata::decoder::Decoder;
use crate::automata::events::Events;
use crate::kernel::circuit::MAX_POSITIONS;
use crate::kernel::interpreter::Interpreter;
use crate::literals::Suffixes;
use crate::program::{Part, Program, Registers};
use crate::search::findings::Finder;
use crate::search::starts::{Prefer, Starts};
use crate::tier::Tier;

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
    pub fn with_scanner<R>(&self, tier: Tier, scan: impl FnOnce(&mut LoadedScanner<'_>) -> R) -> R {
        self.load(tier, |mut scanner| scan(&mut scanner))
    }

    #[inline]
    fn load<R>(&self, tier: Tier, scan: impl FnOnce(LoadedScanner<'_>) -> R) -> R {
        let decoder = self.decoder.map(Decoder::load);
        let parts: Vec<_> = (self.parts.iter())
            .map(|(automaton, kernels)| {
                Part::load(automaton, kernels).with_circuit::<Interpreter, MAX_POSITIONS>()
            })
            .collect();
        let suffixes = self.suffixes.map(Suffixes::load);
        let program = Program::load(self.program, decoder.as_ref(), &parts, suffixes.as_ref());
        let registers = self.registers.map(|image| Registers::load(image, decoder.as_ref()));
        let program = registers.iter().fold(program, Program::with_registers);
        let [state, scratch, burst] = self.sizes;
        scan(LoadedScanner {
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
