//! A Mealy machine as a table.
//!
//! Each distinct (target, outputs) pair with outputs has a copy of the target's row, numbered
//! after the states. So one load gives the next row, and one comparison says whether anything
//! matched. The table is stored by column: then the multiplication belongs to the symbol, off
//! the dependency chain, and `u16` entries reach 65,535 rows whatever the number of columns.

use super::events::{Event, Events};
use remealy_format::image::{Reader, U16s, U32s, U64s};

#[derive(Clone, Copy)]
pub(crate) struct Mealy<'a> {
    /// Rows from here on are copies that carry outputs.
    pub(crate) states: usize,
    /// The state that never reports again, or a number that is no state.
    pub(crate) dead: usize,
    /// For each symbol, where its column starts in `next`.
    columns: &'a [[u8; 4]; 256],
    next: U16s<'a>,
    /// For each copied row, the state that it copies.
    originals: U16s<'a>,
    /// Where the events of each row start. Those of a state are for the end of input.
    event_starts: U32s<'a>,
    events: U64s<'a>,
    /// The one event that every copied row has, if they are all alike. Otherwise it is empty.
    #[cfg_attr(not(feature = "simd"), expect(dead_code, reason = "only the lanes use it"))]
    pub(crate) only_event: U64s<'a>,
}

impl<'a> Mealy<'a> {
    pub(crate) const fn load(image: &mut Reader<'a>) -> Self {
        Self {
            states: image.number(),
            dead: image.number(),
            columns: image.u32s().0.first_chunk().expect("truncated image"),
            next: image.u16s(),
            originals: image.u16s(),
            event_starts: image.u32s(),
            events: image.u64s(),
            only_event: image.u64s(),
        }
    }

    #[inline(always)]
    pub(crate) const fn next(&self, row: usize, symbol: u8) -> usize {
        self.next.get(u32::from_le_bytes(self.columns[symbol as usize]) as usize + row)
    }

    #[inline(always)]
    pub(crate) const fn state_of(&self, row: usize) -> usize {
        if row < self.states { row } else { self.originals.get(row - self.states) }
    }

    /// Lists the events of `row`, for the symbol at `at`.
    #[inline(always)]
    pub(crate) const fn report(&self, row: usize, at: usize, events: &mut Events) {
        let (mut index, end) = (self.event_starts.get(row), self.event_starts.get(row + 1));
        while index < end {
            events.push(Event(self.events.get(index)).at(at));
            index += 1;
        }
    }

    #[inline(always)]
    pub(crate) const fn step(&self, row: usize, symbol: u8, at: usize, events: &mut Events) -> usize {
        let row = self.next(row, symbol);
        if row >= self.states {
            self.report(row, at, events);
        }
        row
    }

    /// Reads `symbols` from `at` on, and returns the last row.
    #[inline(always)]
    pub(crate) const fn run(
        &self,
        mut row: usize,
        symbols: &[u8],
        mut at: usize,
        events: &mut Events,
    ) -> usize {
        // A copy, so that writing an event cannot make the compiler reload the table's address.
        let table = *self;
        while at < symbols.len() {
            row = table.step(row, symbols[at], at, events);
            at += 1;
        }
        row
    }
}
