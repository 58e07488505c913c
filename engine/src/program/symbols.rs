//! A machine on a block of symbols: each part takes its kernels, and then the suffix engines run.

use remealy_format::part::Automaton;

use super::part::Part;
use super::step::Program;
use crate::automata::events::Events;
use crate::kernel::circuit::Circuit;
use crate::kernel::runner::{MealyRunner, PositionRunner};
use crate::tier::{Level, Tier};

impl Part<'_> {
    /// Gives the part the circuit for its bit streams, which has `POSITIONS` positions.
    #[must_use]
    pub const fn with_circuit<C: Circuit, const POSITIONS: usize>(mut self) -> Self {
        self.kernels.set_circuit::<C, POSITIONS>();
        self
    }

    /// Like [`run`](Self::run), with the kernels.
    #[inline(always)]
    fn run_kernels(
        &self,
        tier: Tier,
        state: &mut [u8],
        scratch: &mut [u64],
        symbols: &[u8],
        events: &mut Events,
    ) {
        match &self.table.automaton {
            _ if tier.level() == Level::Scalar => self.run(state, scratch, symbols, events),
            Automaton::Mealy(table) => {
                let mut runner = MealyRunner { table, row: self.load_row(state) };
                if runner.row != table.dead {
                    self.kernels.run(tier, &mut runner, state, symbols, events);
                    self.store_row(table, runner.row, state);
                }
            }
            Automaton::Positions(table) => {
                self.load_set(table, state, scratch);
                self.kernels.run(tier, &mut PositionRunner { table, scratch }, state, symbols, events);
                self.store_set(table, scratch, state);
            }
        }
    }
}

impl Program<'_> {
    /// Appends the events of `symbols`, in order, unless they overflow.
    pub(super) fn run_symbols(
        &self,
        tier: Tier,
        state: &mut [u8],
        scratch: &mut [u64],
        symbols: &[u8],
        events: &mut Events,
    ) {
        let first = events.len();
        for part in self.parts {
            let middle = events.len();
            part.run_kernels(tier, state, scratch, symbols, events);
            if events.overflowed() {
                return;
            }
            if middle > first {
                events.merge(first, middle, events.len());
            }
        }
        if let Some(suffixes) = self.suffixes {
            suffixes.run_symbols(tier, (state, scratch), symbols, first, events);
        }
    }
}
