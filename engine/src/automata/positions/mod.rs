//! Runs a position automaton, which has one bit for each position.
//!
//! A step *enables* the successors of the active positions, and keeps those that accept the symbol. This
//! is Shift-And: a shift and two masks follow the edges to the next position and the loops, and only the
//! other edges, the [`jumps`], are looked up.
//!
//! A [`narrow`] one is kept in registers. A [`wide`] one lists the words that have an active
//! position, so that a symbol costs what is live and not what is there.

mod gaps;
mod jumps;
mod mode;
mod narrow;
pub(crate) mod reports;
mod wide;

pub(crate) use mode::{Mode, Until};
use remealy_format::positions::Positions;

use super::events::Events;

/// Reads `symbols` from `at` on, and returns where it stopped. `scratch` begins with the active
/// set, and has [`Positions::scratch_words`].
#[inline(always)]
pub(crate) const fn run(
    table: &Positions<'_>,
    scratch: &mut [u64],
    symbols: &[u8],
    at: usize,
    mode: Mode<'_>,
    events: &mut Events,
) -> usize {
    match table.words {
        1 => narrow::run::<1>(table, scratch, symbols, at, mode, events),
        2 => narrow::run::<2>(table, scratch, symbols, at, mode, events),
        3 => narrow::run::<3>(table, scratch, symbols, at, mode, events),
        Positions::NARROW => narrow::run::<{ Positions::NARROW }>(table, scratch, symbols, at, mode, events),
        _ => wide::run(table, scratch, symbols, at, mode, events),
    }
}
