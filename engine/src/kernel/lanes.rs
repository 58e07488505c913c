//! Steps eight stretches of the input side by side, to hide the latency of the table.
//!
//! Every lane starts from a guess: the state at the start of the block. Then each lane's beginning
//! is read again from its neighbour's true end, until both runs reach the same row. A machine that
//! searches usually forgets its past within a few symbols. One that never does costs one more pass.

use remealy_format::mealy::Mealy;

use super::ends;
use crate::automata::events::{Event, Events};
use crate::automata::mealy;
use crate::counters::{Counter, count};
use crate::simd::{Job, Simd};
use crate::tier::Tier;

const LANES: usize = 8;

/// Reads `symbols` from `at` on, and returns the last row.
pub(super) fn run(
    table: &Mealy<'_>,
    tier: Tier,
    mut row: usize,
    symbols: &[u8],
    mut at: usize,
    events: &mut Events,
) -> usize {
    if symbols.len() - at >= LANES * 256 {
        (row, at) = run_blocks::<256>(table, tier, row, symbols, at, events);
    }
    if symbols.len() - at >= LANES * 64 {
        (row, at) = run_blocks::<64>(table, tier, row, symbols, at, events);
    }
    if symbols.len() - at >= LANES * 16 {
        (row, at) = run_blocks::<16>(table, tier, row, symbols, at, events);
    }
    mealy::run(table, row, symbols, at, events)
}

/// Reads as many blocks of eight lanes of `LEN` symbols as there are from `at` on. Returns the last row,
/// and where it stopped. `LEN` is a constant so that the lanes share one address register.
#[inline(never)]
fn run_blocks<const LEN: usize>(
    table: &Mealy<'_>,
    tier: Tier,
    mut row: usize,
    symbols: &[u8],
    mut at: usize,
    events: &mut Events,
) -> (usize, usize) {
    let table = *table;
    // The row after each symbol of the block.
    let mut trail = [[0u16; LEN]; LANES];
    for block in symbols[at..].as_chunks::<LEN>().0.as_chunks::<LANES>().0 {
        count(Counter::Lanes);
        let mut rows = [row; LANES];
        for index in 0..LEN {
            for lane in 0..LANES {
                rows[lane] = table.next(rows[lane], block[lane][index]);
                trail[lane][index] = rows[lane] as u16;
            }
        }
        // Only the first lane started from its true row. Mend each other one until it meets its trail.
        for lane in 1..LANES {
            let mut row = usize::from(trail[lane - 1][LEN - 1]);
            for (guess, &symbol) in trail[lane].iter_mut().zip(&block[lane]) {
                row = table.next(row, symbol);
                if row == usize::from(*guess) {
                    break;
                }
                *guess = row as u16;
            }
        }
        row = usize::from(trail[LANES - 1][LEN - 1]);
        tier.run(Collect { table: &table, trail: trail.as_flattened(), at, events });
        if events.overflowed() {
            return (row, symbols.len());
        }
        at += LANES * LEN;
    }
    (row, at)
}

/// Lists the events of a trail. A vector comparison finds the rows that have any.
struct Collect<'a> {
    table: &'a Mealy<'a>,
    trail: &'a [u16],
    at: usize,
    events: &'a mut Events,
}

impl Job for Collect<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let table = *self.table;
        // If all those rows have the same event, their places are enough, and no row is looked up.
        if let Some(event) = table.only_event.iter().next() {
            let mut hits = [0; LANES * 256 / 64];
            for (hits, rows) in hits.iter_mut().zip(self.trail.as_chunks().0) {
                *hits = simd.at_least(rows, table.states as u16);
            }
            for (index, hits) in hits[..self.trail.len() / 64].chunks(8).enumerate() {
                if hits.iter().any(|&hits| hits != 0) {
                    ends::list(simd, hits, Event(event).at(self.at + 512 * index), self.events);
                }
            }
            return;
        }
        for (word, rows) in self.trail.as_chunks().0.iter().enumerate() {
            let mut hits = simd.at_least(rows, table.states as u16);
            while hits != 0 {
                let index = hits.trailing_zeros() as usize;
                mealy::report(&table, rows[index].into(), self.at + word * 64 + index, self.events);
                hits &= hits - 1;
            }
        }
    }
}
