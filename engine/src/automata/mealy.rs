//! Runs a Mealy machine, and lists the events of its transitions.
//!
//! A step is one load and one comparison: only the rows after the states have outputs.
//! [`remealy_format::mealy`] says how the table is laid out for that.

use remealy_format::mealy::Mealy;

use super::events::{Event, Events};

/// Lists the events of `row`, for the symbol at `at`.
#[inline(always)]
pub(crate) const fn report(table: &Mealy<'_>, row: usize, at: usize, events: &mut Events) {
    let (mut index, end) = (table.event_starts.get_or_zero(row), table.event_starts.get_or_zero(row + 1));
    while index < end {
        events.push(Event(table.events.get_or_zero(index)).at(at));
        index += 1;
    }
}

/// Reads `symbol`, which stands at `at`, and returns the next row.
#[inline(always)]
pub(crate) const fn step(table: &Mealy<'_>, row: usize, symbol: u8, at: usize, events: &mut Events) -> usize {
    let row = table.next(row, symbol);
    if row >= table.states {
        report(table, row, at, events);
    }
    row
}

/// Reads `symbols` from `at` on, and returns the last row.
#[inline(always)]
pub(crate) const fn run(
    table: &Mealy<'_>,
    mut row: usize,
    symbols: &[u8],
    mut at: usize,
    events: &mut Events,
) -> usize {
    // A copy, so that writing an event cannot make the compiler reload the table's address.
    let table = *table;
    while at < symbols.len() {
        row = step(&table, row, symbols[at], at, events);
        at += 1;
    }
    row
}
