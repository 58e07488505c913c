//! A Mealy machine: a table of transitions that carry outputs.
//!
//! The table has a *row* for each state. After those, each distinct pair of a target and its outputs has
//! a *copied row*, with the transitions of that target. So one load gives the next row, and one comparison
//! says whether anything matched.
//!
//! The table is stored by column. The multiplication then belongs to the symbol, off the dependency chain
//! from row to row, and `u16` cells reach 65,535 rows whatever the number of columns.

table! {
    /// A Mealy machine. Row 0 is its start.
    Mealy, MealyDraft {
        /// How many states there are. The rows from here on are copies, which carry outputs.
        states: number,
        /// The state that never reports again, or a number that is no row.
        dead: number,
        /// For each symbol, where its column starts in `cells`.
        columns: (&[u32; 256]),
        /// For each column and row, the next row.
        cells: u16s,
        /// For each copied row, the state that it copies.
        originals: u16s,
        /// Where the events of each row start, and after the last where they end. Those of a state are
        /// for the end of input.
        event_starts: u32s,
        /// Each [`Event`](crate::event::Event).
        events: u64s,
        /// The one event that every copied row has, if they are all alike. Otherwise it is empty.
        only_event: u64s,
    }
}

impl Mealy<'_> {
    /// The bytes in which a scanner keeps the state.
    pub const STATE_LEN: usize = size_of::<u16>();

    /// How many rows there are, with the copies.
    #[must_use]
    pub const fn rows(&self) -> usize {
        self.states + self.originals.len()
    }

    /// The row that `symbol` leads to from `row`.
    #[inline(always)]
    #[must_use]
    pub const fn next(&self, row: usize, symbol: u8) -> usize {
        self.cells.get_or_zero(self.columns.get(symbol as usize) + row)
    }

    /// The state that `row` is, or is a copy of.
    #[inline(always)]
    #[must_use]
    pub const fn state_of(&self, row: usize) -> usize {
        if row < self.states { row } else { self.originals.get_or_zero(row - self.states) }
    }

    /// Whether every column is whole, and its rows and events are in range.
    #[must_use]
    pub fn check(&self) -> bool {
        let rows = self.rows();
        self.columns.iter().all(|column| column + rows <= self.cells.len())
            && self.cells.iter().all(|row| row < rows)
            && self.originals.iter().all(|state| state < self.states)
            && self.event_starts.divides(rows, self.events.len())
            && self.only_event.len() <= 1
    }
}
