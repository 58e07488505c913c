//! A part that reads all of the input: its automaton, its place in the state, and its kernels.

use crate::automata::events::Events;
use crate::automata::mealy;
use crate::automata::positions::reports::{self, Moment};
use crate::automata::positions::{self, Mode, Until};
#[cfg(feature = "simd")]
use crate::kernel::Kernels;
use remealy_format::image::Reader;
use remealy_format::mealy::Mealy;
use remealy_format::positions::{Mask, Positions};

/// A part of a machine that reads every symbol.
pub struct Part<'a> {
    pub(crate) automaton: Automaton<'a>,
    /// Where its state starts in the scanner's state.
    state_at: usize,
    state_len: usize,
    #[cfg(feature = "simd")]
    pub(crate) kernels: Kernels<'a>,
}

pub(crate) enum Automaton<'a> {
    Mealy(Mealy<'a>),
    Positions(Positions<'a>),
}

impl<'a> Part<'a> {
    /// Reads a part from its images. That of the kernels is ignored when they are left out.
    #[must_use]
    pub const fn load(image: &'a [u8], kernels: &'a [u8]) -> Self {
        let mut image = Reader(image);
        #[cfg(not(feature = "simd"))]
        let _ = kernels;
        Self {
            state_at: image.number(),
            state_len: image.number(),
            automaton: match image.number() {
                0 => Automaton::Mealy(Mealy::read(image.bytes())),
                _ => Automaton::Positions(Positions::read(image.bytes())),
            },
            #[cfg(feature = "simd")]
            kernels: Kernels::load(&mut Reader(kernels)),
        }
    }

    #[inline(always)]
    pub(crate) const fn load_row(&self, state: &[u8]) -> usize {
        u16::from_le_bytes([state[self.state_at], state[self.state_at + 1]]) as usize
    }

    #[inline(always)]
    pub(crate) const fn store_row(&self, table: &Mealy<'_>, row: usize, state: &mut [u8]) {
        [state[self.state_at], state[self.state_at + 1]] = (table.state_of(row) as u16).to_le_bytes();
    }

    // Sets are stored as their difference from the initial set, so a new scanner is all zeros.
    pub(crate) const fn load_set(&self, table: &Positions<'_>, state: &[u8], active: &mut [u64]) {
        let mut word = 0;
        while word < table.words {
            active[word] = table.mask(Mask::Initial).get(word);
            word += 1;
        }
        let mut byte = 0;
        while byte < self.state_len {
            active[byte / 8] ^= (state[self.state_at + byte] as u64) << (byte % 8 * 8);
            byte += 1;
        }
    }

    pub(crate) const fn store_set(&self, table: &Positions<'_>, active: &[u64], state: &mut [u8]) {
        let (initial, mut byte) = (table.mask(Mask::Initial), 0);
        while byte < self.state_len {
            state[self.state_at + byte] =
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
        match &self.automaton {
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
        match &self.automaton {
            Automaton::Mealy(table) => self.load_row(state) != table.dead,
            Automaton::Positions(table) => {
                self.load_set(table, state, scratch);
                (0..table.words).any(|word| scratch[word] | table.mask(Mask::Anywhere).get(word) != 0)
            }
        }
    }

    /// Lists the outputs that the end of input settles.
    pub(crate) const fn finish(&self, state: &[u8], scratch: &mut [u64], events: &mut Events) {
        match &self.automaton {
            Automaton::Mealy(table) => mealy::report(table, self.load_row(state), 0, events),
            Automaton::Positions(table) => {
                self.load_set(table, state, scratch);
                reports::report(table, scratch, Moment::End, 0, events.len(), events);
            }
        }
    }
}
