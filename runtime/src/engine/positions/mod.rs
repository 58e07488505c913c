//! Runs a position automaton, which has one bit for each position.
//!
//! A [`narrow`] one is kept in registers. A [`wide`] one lists the words that have an active
//! position, so that a symbol costs what is live and not what is there.

mod gaps;
mod narrow;
pub(crate) mod reports;
mod wide;

use remealy_format::image::U64s;
use remealy_format::positions::Positions;

use super::events::Events;

/// How an automaton is run.
#[derive(Clone, Copy)]
pub(crate) struct Mode<'a> {
    /// Whether new threads start at every symbol.
    pub(crate) starts: bool,
    /// Where the sorted run of events that it adds to begins, or `None` to report nothing.
    pub(crate) reports_from: Option<usize>,
    pub(crate) until: Until<'a>,
}

/// When a run stops before the end of its symbols.
#[derive(Clone, Copy)]
pub(crate) enum Until<'a> {
    End,
    /// No position is active.
    Dead,
    /// None of these positions is active.
    #[cfg_attr(not(feature = "simd"), expect(dead_code, reason = "only a skip uses it"))]
    NoneOf(U64s<'a>),
}

impl<'a> Mode<'a> {
    /// For an automaton that is a whole part.
    pub(crate) const fn searching(until: Until<'a>, events: &Events) -> Self {
        Self { starts: true, reports_from: Some(events.len()), until }
    }
}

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

/// `jumping` without its lowest position, and without the run of `echoes` that follows that.
#[inline(always)]
const fn other_jumps(jumping: u64, echoes: u64) -> u64 {
    let done = (jumping ^ (jumping - 1)) | echoes;
    // The carry runs through the trailing ones, and leaves zeros.
    jumping & (!done | done.wrapping_add(1))
}
