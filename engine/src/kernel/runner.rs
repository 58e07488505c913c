//! What the kernels need from a part, whichever kind of automaton it is.

use super::circuit::Active;
use super::lanes;
use super::streams::Streams;
use crate::automata::events::Events;
use crate::automata::mealy;
use crate::automata::positions::{self, Mode, Until};
use crate::tier::Tier;
use remealy_format::image::U64s;
use remealy_format::mealy::Mealy;
use remealy_format::positions::{Mask, Positions};

/// An automaton and its unpacked state. Each `run` reads `symbols` from `at` on.
///
/// `depths` is the prefilter's description of the states: for a Mealy machine one of [`IDLE`], 1 and
/// [`DEEP`] for each row, and for a position automaton the set of deep positions.
pub(crate) trait Runner {
    fn run(&mut self, symbols: &[u8], at: usize, events: &mut Events);
    /// The same, where it is worth some setting up.
    fn run_long(&mut self, tier: Tier, symbols: &[u8], at: usize, events: &mut Events);
    /// Stops as soon as no thread is past the prefilter's factors, and returns where.
    fn run_while_deep(&mut self, depths: &[u8], symbols: &[u8], at: usize, events: &mut Events) -> usize;
    /// Whether no thread at all is alive.
    fn is_idle(&self, depths: &[u8]) -> bool;
    /// Goes back to the state at the start of input.
    fn restart(&mut self);
    /// May set the row that a restart `reach` symbols before each of `stops` gives there.
    fn foresee(&self, _symbols: &[u8], _stops: &[usize], _reach: usize, _rows: &mut [Option<u16>]) {}
    /// Goes on from a row that `foresee` gave for the symbol at `at`.
    fn resume(&mut self, _row: u16, _at: usize, _events: &mut Events) {}
    fn active(&self, streams: &Streams<'_>) -> Active;
    fn set_active(&mut self, streams: &Streams<'_>, active: Active);
}

const IDLE: u8 = 0;
const DEEP: u8 = 2;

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
    fn run_while_deep(&mut self, depths: &[u8], symbols: &[u8], mut at: usize, events: &mut Events) -> usize {
        let (table, mut row) = (*self.table, self.row);
        while at < symbols.len() && depths[row] == DEEP {
            row = mealy::step(&table, row, symbols[at], at, events);
            at += 1;
        }
        self.row = row;
        at
    }

    #[inline(always)]
    fn is_idle(&self, depths: &[u8]) -> bool {
        depths[self.row] == IDLE
    }

    #[inline(always)]
    fn restart(&mut self) {
        self.row = 0;
    }

    /// Four at a time, as the steps of one must wait for each other.
    #[inline(always)]
    fn foresee(&self, symbols: &[u8], stops: &[usize], reach: usize, rows: &mut [Option<u16>]) {
        let table = *self.table;
        for (stops, rows) in stops.chunks(4).zip(rows.chunks_mut(4)) {
            // A stop too near the start gets some other row, which is never used.
            let lane = |lane: usize| {
                symbols.get(stops.get(lane).map_or(0, |stop| stop.saturating_sub(reach))..)?.get(..=reach)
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
    fn active(&self, streams: &Streams<'_>) -> Active {
        streams.subsets.of_state(self.table.state_of(self.row))
    }

    #[inline(always)]
    fn set_active(&mut self, streams: &Streams<'_>, active: Active) {
        self.row = streams.subsets.state_of(active);
    }
}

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

    fn run_while_deep(&mut self, depths: &[u8], symbols: &[u8], at: usize, events: &mut Events) -> usize {
        let mode = Mode::searching(Until::NoneOf(U64s(depths.as_chunks().0)), events);
        positions::run(self.table, self.scratch, symbols, at, mode, events)
    }

    fn is_idle(&self, _: &[u8]) -> bool {
        self.scratch[..self.table.words].iter().all(|&word| word == 0)
    }

    fn restart(&mut self) {
        for (index, word) in self.scratch[..self.table.words].iter_mut().enumerate() {
            *word = self.table.mask(Mask::Initial).get(index);
        }
    }

    fn active(&self, _: &Streams<'_>) -> Active {
        core::array::from_fn(|word| if word < self.table.words { self.scratch[word] } else { 0 })
    }

    fn set_active(&mut self, _: &Streams<'_>, active: Active) {
        for (word, value) in self.scratch[..self.table.words].iter_mut().zip(active) {
            *word = value;
        }
    }
}
