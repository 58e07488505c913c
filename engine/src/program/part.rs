//! A part that reads all of the input: its automaton, its place in the state, and its kernels.

use remealy_format::mealy::Mealy;
use remealy_format::part::{self as table, Automaton};
use remealy_format::positions::{Mask, Positions};

use crate::automata::events::Events;
use crate::automata::mealy;
use crate::automata::positions::reports::{self, Moment};
use crate::automata::positions::{self, Mode, Until};
#[cfg(kernels)]
use crate::kernel::Kernels;

/// A part of a machine that reads every symbol.
pub struct Part<'a> {
    pub(super) table: table::Part<'a>,
    #[cfg(kernels)]
    pub(super) kernels: Kernels<'a>,
}

impl<'a> Part<'a> {
    /// Reads a part from its serialized tables. Without the `simd` feature that of the `kernels` is
    /// ignored, and so is not linked.
    #[must_use]
    pub const fn load(part: &'a [u8], kernels: &'a [u8]) -> Self {
        #[cfg(not(kernels))]
        let _ = kernels;
        Self {
            table: table::Part::read(part),
            #[cfg(kernels)]
            kernels: Kernels::load(kernels),
        }
    }

    /// The row of its Mealy machine.
    #[inline(always)]
    pub(crate) const fn load_row(&self, state: &[u8]) -> usize {
        u16::from_le_bytes([state[self.table.state_at], state[self.table.state_at + 1]]) as usize
    }

    /// Stores the state of `row`. The events of a copied row have been listed, and must not come again.
    #[inline(always)]
    pub(crate) const fn store_row(&self, table: &Mealy<'_>, row: usize, state: &mut [u8]) {
        [state[self.table.state_at], state[self.table.state_at + 1]] =
            (table.state_of(row) as u16).to_le_bytes();
    }

    /// Unpacks the active set of its position automaton. That is stored as its difference from the
    /// initial set, so a new scanner is all zeros.
    pub(crate) const fn load_set(&self, table: &Positions<'_>, state: &[u8], active: &mut [u64]) {
        let mut word = 0;
        while word < table.words {
            active[word] = table.mask(Mask::Initial).get(word);
            word += 1;
        }
        let mut byte = 0;
        while byte < self.table.state_len {
            active[byte / 8] ^= (state[self.table.state_at + byte] as u64) << (byte % 8 * 8);
            byte += 1;
        }
    }

    /// The reverse of [`load_set`](Self::load_set).
    pub(crate) const fn store_set(&self, table: &Positions<'_>, active: &[u64], state: &mut [u8]) {
        let (initial, mut byte) = (table.mask(Mask::Initial), 0);
        while byte < self.table.state_len {
            state[self.table.state_at + byte] =
                ((active[byte / 8] ^ initial.get(byte / 8)) >> (byte % 8 * 8)) as u8;
            byte += 1;
        }
    }

    /// Reads `symbols`, one at a time.
    pub(crate) const fn run(
        &self,
        state: &mut [u8],
        scratch: &mut [u64],
        symbols: &[u8],
        events: &mut Events,
    ) {
        match &self.table.automaton {
            Automaton::Mealy(table) => {
                let row = mealy::run(table, self.load_row(state), symbols, 0, events);
                self.store_row(table, row, state);
            }
            Automaton::Positions(table) => {
                self.load_set(table, state, scratch);
                positions::run(table, scratch, symbols, 0, Mode::searching(Until::End, events), events);
                self.store_set(table, scratch, state);
            }
        }
    }

    /// False if it will report nothing more.
    pub(crate) fn can_match(&self, state: &[u8], scratch: &mut [u64]) -> bool {
        match &self.table.automaton {
            Automaton::Mealy(table) => self.load_row(state) != table.dead,
            Automaton::Positions(table) => {
                self.load_set(table, state, scratch);
                (0..table.words).any(|word| scratch[word] | table.mask(Mask::Anywhere).get(word) != 0)
            }
        }
    }

    /// Lists the outputs that the end of input settles.
    pub(crate) const fn finish(&self, state: &[u8], scratch: &mut [u64], events: &mut Events) {
        match &self.table.automaton {
            Automaton::Mealy(table) => mealy::report(table, self.load_row(state), 0, events),
            Automaton::Positions(table) => {
                self.load_set(table, state, scratch);
                reports::report(table, scratch, Moment::End, 0, events.len(), events);
            }
        }
    }
}
