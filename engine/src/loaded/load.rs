//! From serialized tables to machines: at run time, what a derive's statics do at build time.

use std::vec::Vec;

use remealy_format::circuit::MAX_POSITIONS;
use remealy_format::set::{PartTables, SetTables};

use super::findings::LoadedFindings;
use super::machine::LoadedMachine;
use super::scanner::LoadedScanner;
use super::spans::LoadedSpans;
use crate::automata::decoder::Decoder;
use crate::kernel::interpreter::Interpreter;
use crate::literals::Suffixes;
use crate::program::{Ignored, Late, Part, Program, Registers};
use crate::search::findings::Finder;
use crate::search::starts::{Prefer, Starts};
use crate::tier::Tier;

/// The views of all the tables of a set. Any number of scans can share them.
pub struct Loaded<'a> {
    tables: &'a SetTables,
    decoder: Option<Decoder<'a>>,
    parts: Vec<Part<'a>>,
    suffixes: Option<Suffixes<'a>>,
    registers: Option<Registers<'a>>,
    late: Option<Late<'a>>,
    ignored: Option<Ignored<'a>>,
    /// With the forward machine, if the set was built with `spans`.
    pub starts: Option<Starts<'a>>,
    /// If the set was built with `findings`.
    pub finder: Option<Finder<'a>>,
}

impl<'a> Loaded<'a> {
    /// Reads `tables`.
    #[must_use]
    pub fn new(tables: &'a SetTables) -> Self {
        let decoder = tables.decoder.as_deref().map(Decoder::load);
        let part = |PartTables { part, kernels }: &'a PartTables| {
            Part::load(part, kernels).with_circuit::<Interpreter, MAX_POSITIONS>()
        };
        let starts = |[starts, forward]: &'a [Vec<u8>; 2]| {
            Starts::load(starts, decoder.as_ref()).with_forward(forward)
        };
        Self {
            tables,
            decoder,
            parts: tables.parts.iter().map(part).collect(),
            suffixes: tables.suffixes.as_deref().map(Suffixes::load),
            registers: tables.registers.as_deref().map(|bytes| Registers::load(bytes, decoder.as_ref())),
            late: tables.late.as_deref().map(Late::load),
            ignored: tables.ignored.as_deref().map(Ignored::load),
            starts: tables.starts.as_ref().map(starts),
            finder: tables.findings.as_deref().map(|bytes| Finder::load(bytes, decoder.as_ref())),
        }
    }

    /// The machine for one scan.
    #[must_use]
    pub fn machine(&self) -> LoadedMachine<'_> {
        let program = Program {
            decoder: self.decoder.as_ref(),
            parts: &self.parts,
            suffixes: self.suffixes.as_ref(),
            registers: self.registers.as_ref(),
            late: self.late.as_ref(),
            ignored: self.ignored.as_ref(),
            once_at: self.tables.once_at,
            lines_at: self.tables.lines_at,
            dollars: self.tables.dollars.as_ref().map(|(at, outputs)| (*at, &outputs[..])),
        };
        LoadedMachine::new(program, self.tables.bulk, self.tables.sizes)
    }
}

self_cell::self_cell!(
    /// The tables of a set, together with the views that borrow them.
    pub struct OwnedTables {
        owner: SetTables,
        #[covariant]
        dependent: Loaded,
    }
);

impl From<SetTables> for OwnedTables {
    fn from(tables: SetTables) -> Self {
        Self::new(tables, |tables| Loaded::new(tables))
    }
}

/// Calls `scan` with a scanner on `tables`.
pub fn with_scanner<R>(tables: &SetTables, tier: Tier, scan: impl FnOnce(&mut LoadedScanner<'_>) -> R) -> R {
    scan(&mut LoadedScanner::new(Loaded::new(tables).machine(), tier))
}

/// Calls `find` with a scanner for findings, if `tables` were built for that.
pub fn with_finder<R>(tables: &SetTables, find: impl FnOnce(&mut LoadedFindings<'_>) -> R) -> Option<R> {
    let loaded = Loaded::new(tables);
    Some(find(&mut LoadedFindings::new(loaded.machine(), loaded.finder.as_ref()?)))
}

/// Calls `scan` with a scanner for starts, if `tables` were built for that.
pub fn with_span_scanner<R>(
    tables: &SetTables,
    prefer: Option<Prefer>,
    scan: impl FnOnce(&mut LoadedSpans<'_>) -> R,
) -> Option<R> {
    let loaded = Loaded::new(tables);
    Some(scan(&mut LoadedSpans::new(loaded.machine(), loaded.starts.as_ref()?, prefer)))
}
