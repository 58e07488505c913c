//! What the kernels need from a part, whichever kind of automaton it is.

use remealy_format::circuit::Active;
use remealy_format::kernels::{Depth, Depths};
use remealy_format::mealy::Mealy;
use remealy_format::positions::{Mask, Positions};
use remealy_format::streams::Subsets;

use super::lanes;
use crate::automata::events::Events;
use crate::automata::mealy;
use crate::automata::positions::{self, Mode, Until};
use crate::tier::Tier;

/// An automaton and its unpacked state.
pub(crate) trait Runner {
    /// Reads `symbols` from `at` on, one at a time.
    fn run(&mut self, symbols: &[u8], at: usize, events: &mut Events);
    /// The same for a stretch that may be long enough to be worth some setting up.
    fn run_long(&mut self, tier: Tier, symbols: &[u8], at: usize, events: &mut Events);
    /// Like [`run`](Self::run), but stops as soon as no thread is deep. Returns where.
    fn run_while_deep(
        &mut self,
        depths: &Depths<'_>,
        symbols: &[u8],
        at: usize,
        events: &mut Events,
    ) -> usize;
    /// Whether no thread at all is alive.
    fn is_idle(&self, depths: &Depths<'_>) -> bool;
    /// Goes back to the state at the start of input.
    fn restart(&mut self);
    /// For each of the `candidates`, may work out the row that a restart `reach` symbols before it gives
    /// just after it. Such runs do not depend on each other, so they can go side by side.
    fn foresee(&self, _symbols: &[u8], _candidates: &[usize], _reach: usize, _rows: &mut [Option<u16>]) {}
    /// Goes on from a row that [`foresee`](Self::foresee) gave for the symbol at `at`, and lists its events.
    fn resume(&mut self, _row: u16, _at: usize, _events: &mut Events) {}
    /// Its state as a set of positions, for the bit streams to go on from.
    fn active(&self, subsets: &Subsets<'_>) -> Active;
    /// Goes on from the set of positions that the bit streams ended with.
    fn set_active(&mut self, subsets: &Subsets<'_>, active: Active);
}

/// A Mealy machine and its row.
pub(crate) struct MealyRunner<'a> {
    pub(crate) table: &'a Mealy<'a>,
    pub(crate) row: usize,
}

impl Runner for MealyRunner<'_> {
    #[inline(always)]
    fn run(&mut self, symbols: &[u8], at: usize, events: &mut Events) {
        self.row = mealy::run(self.table, self.row, symbols, at, events);
    }

    #[inline(always)]
    fn run_long(&mut self, tier: Tier, symbols: &[u8], at: usize, events: &mut Events) {
        self.row = lanes::run(self.table, tier, self.row, symbols, at, events);
    }

    #[inline(always)]
    fn run_while_deep(
        &mut self,
        depths: &Depths<'_>,
        symbols: &[u8],
        mut at: usize,
        events: &mut Events,
    ) -> usize {
        // Copies, so that writing an event cannot make the compiler reload their addresses.
        let (table, depths, mut row) = (*self.table, *depths, self.row);
        while at < symbols.len() && depths.is(row, Depth::Deep) {
            row = mealy::step(&table, row, symbols[at], at, events);
            at += 1;
        }
        self.row = row;
        at
    }

    #[inline(always)]
    fn is_idle(&self, depths: &Depths<'_>) -> bool {
        depths.is(self.row, Depth::Idle)
    }

    #[inline(always)]
    fn restart(&mut self) {
        self.row = 0;
    }

    /// Four at a time, as each step of one run has to wait for the load before it.
    #[inline(always)]
    fn foresee(&self, symbols: &[u8], candidates: &[usize], reach: usize, rows: &mut [Option<u16>]) {
        let table = *self.table;
        for (candidates, rows) in candidates.chunks(4).zip(rows.chunks_mut(4)) {
            // A candidate too near the start gets some other row, which is never used.
            let lane = |lane: usize| {
                symbols.get(candidates.get(lane).map_or(0, |at| at.saturating_sub(reach))..)?.get(..=reach)
            };
            let (Some(a), Some(b), Some(c), Some(d)) = (lane(0), lane(1), lane(2), lane(3)) else { return };
            let mut lanes = [0; 4];
            for (((&a, &b), &c), &d) in a.iter().zip(b).zip(c).zip(d) {
                lanes = [
                    table.next(lanes[0], a),
                    table.next(lanes[1], b),
                    table.next(lanes[2], c),
                    table.next(lanes[3], d),
                ];
            }
            rows.iter_mut().zip(lanes).for_each(|(row, lane)| *row = Some(lane as u16));
        }
    }

    #[inline(always)]
    fn resume(&mut self, row: u16, at: usize, events: &mut Events) {
        self.row = row.into();
        if self.row >= self.table.states {
            mealy::report(self.table, self.row, at, events);
        }
    }

    #[inline(always)]
    fn active(&self, subsets: &Subsets<'_>) -> Active {
        subsets.of_state(self.table.state_of(self.row))
    }

    #[inline(always)]
    fn set_active(&mut self, subsets: &Subsets<'_>, active: Active) {
        self.row = subsets.state_of(active);
    }
}

/// A position automaton, and scratch that begins with its active set.
pub(crate) struct PositionRunner<'a> {
    pub(crate) table: &'a Positions<'a>,
    pub(crate) scratch: &'a mut [u64],
}

impl Runner for PositionRunner<'_> {
    fn run(&mut self, symbols: &[u8], at: usize, events: &mut Events) {
        positions::run(self.table, self.scratch, symbols, at, Mode::searching(Until::End, events), events);
    }

    fn run_long(&mut self, _: Tier, symbols: &[u8], at: usize, events: &mut Events) {
        self.run(symbols, at, events);
    }

    fn run_while_deep(
        &mut self,
        depths: &Depths<'_>,
        symbols: &[u8],
        at: usize,
        events: &mut Events,
    ) -> usize {
        let mode = Mode::searching(Until::NoneOf(depths.deep_positions), events);
        positions::run(self.table, self.scratch, symbols, at, mode, events)
    }

    fn is_idle(&self, _: &Depths<'_>) -> bool {
        self.scratch[..self.table.words].iter().all(|&word| word == 0)
    }

    fn restart(&mut self) {
        for (index, word) in self.scratch[..self.table.words].iter_mut().enumerate() {
            *word = self.table.mask(Mask::Initial).get(index);
        }
    }

    fn active(&self, _: &Subsets<'_>) -> Active {
        core::array::from_fn(|word| if word < self.table.words { self.scratch[word] } else { 0 })
    }

    fn set_active(&mut self, _: &Subsets<'_>, active: Active) {
        for (word, value) in self.scratch[..self.table.words].iter_mut().zip(active) {
            *word = value;
        }
    }
}
