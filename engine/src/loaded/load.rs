//! From serialized tables to scanners.
//!
//! A program borrows its parts and its decoder, which a derive keeps in statics. Here they are on the
//! stack, so a scanner is lent to a closure and not returned.

use std::cell::RefCell;
use std::vec;
use std::vec::Vec;

use remealy_format::circuit::MAX_POSITIONS;
use remealy_format::event::EVENTS_OF_BLOCK;
use remealy_format::set::{PartTables, SetTables};

use super::findings::LoadedFindings;
use super::scanner::{Heap, LoadedScanner};
use super::spans::LoadedSpans;
use crate::automata::decoder::Decoder;
use crate::automata::events::Events;
use crate::kernel::interpreter::Interpreter;
use crate::literals::Suffixes;
use crate::program::{Part, Program, Registers};
use crate::search::findings::Finder;
use crate::search::starts::{Prefer, Starts};
use crate::tier::Tier;

/// Calls `scan` with a scanner on `tables`.
#[inline]
pub fn with_scanner<R>(tables: &SetTables, tier: Tier, scan: impl FnOnce(&mut LoadedScanner<'_>) -> R) -> R {
    load(tables, tier, |mut scanner| scan(&mut scanner))
}

/// Calls `find` with a scanner for findings, if `tables` were built for that.
pub fn with_finder<R>(tables: &SetTables, find: impl FnOnce(&mut LoadedFindings<'_, '_>) -> R) -> Option<R> {
    let decoder = tables.decoder.as_deref().map(Decoder::load);
    let finder = Finder::load(tables.findings.as_ref()?, decoder.as_ref());
    Some(with_scanner(tables, Tier::best(), |scanner| find(&mut LoadedFindings::new(finder, scanner))))
}

/// Calls `scan` with a scanner for starts, if `tables` were built for that. With `prefer` it finds
/// leftmost matches without overlaps, and otherwise every end.
pub fn with_span_scanner<R>(
    tables: &SetTables,
    prefer: Option<Prefer>,
    scan: impl FnOnce(&mut LoadedSpans<'_>) -> R,
) -> Option<R> {
    let [starts, forward] = tables.starts.as_ref()?;
    Some(load(tables, Tier::best(), |scanner| {
        let starts = Starts::load(starts, scanner.machine.program.decoder).with_forward(forward);
        scan(&mut LoadedSpans::new(starts, scanner, prefer))
    }))
}

/// Does at run time what a derive's statics do at build time.
#[inline]
fn load<R>(tables: &SetTables, tier: Tier, scan: impl FnOnce(LoadedScanner<'_>) -> R) -> R {
    let decoder = tables.decoder.as_deref().map(Decoder::load);
    let parts: Vec<_> = (tables.parts.iter())
        .map(|PartTables { part, kernels }| {
            Part::load(part, kernels).with_circuit::<Interpreter, MAX_POSITIONS>()
        })
        .collect();
    let suffixes = tables.suffixes.as_deref().map(Suffixes::load);
    let registers = tables.registers.as_deref().map(|bytes| Registers::load(bytes, decoder.as_ref()));
    let program = Program {
        decoder: decoder.as_ref(),
        parts: &parts,
        suffixes: suffixes.as_ref(),
        registers: registers.as_ref(),
        once_at: tables.once_at,
    };
    let sizes = tables.sizes;
    scan(LoadedScanner {
        machine: Heap { program, is_bulk: tables.bulk, scratch: RefCell::new(vec![0; sizes.scratch_words]) },
        state: vec![0; sizes.state_len],
        events: Events::boxed(sizes.burst + EVENTS_OF_BLOCK),
        tier,
        offset: 0,
    })
}
