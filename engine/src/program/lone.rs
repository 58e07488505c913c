//! A program that is one Mealy machine and nothing else.
//!
//! A derive picks it out in a constant. Its `push` then links no other automaton, and has no way to panic.

use remealy_format::mealy::Mealy;
use remealy_format::part::Automaton;

use super::step::Program;
use crate::automata::decoder::Decoder;
use crate::automata::events::Events;
use crate::automata::mealy;

/// The table of such a program.
pub struct Lone<'a> {
    decoder: Option<&'a Decoder<'a>>,
    table: Mealy<'a>,
    state_at: usize,
}

/// For each byte, the state that it leads to from the start. Most bytes are read there, and a look-up takes a third of
/// the instructions that `match` arms do.
pub struct StartRow(pub(super) [u8; 256]);

impl<'a> Lone<'a> {
    /// That of `program`, if it is one.
    #[must_use]
    pub const fn of(program: &Program<'a>) -> Option<Self> {
        let &Program {
            decoder,
            parts: [part],
            suffixes: None,
            registers: None,
            late: None,
            ignored: None,
            once_at: None,
            lines_at: None,
            dollars: None,
        } = program
        else {
            return None;
        };
        let Automaton::Mealy(table) = part.table.automaton else { return None };
        Some(Self { decoder, table, state_at: part.table.state_at })
    }

    /// Lists the events of one byte in an empty buffer.
    #[inline(always)]
    pub fn read_byte(&self, state: &mut [u8], byte: u8, events: &mut Events) {
        let Some(decoder) = self.decoder else { return self.read(state, &[byte], events) };
        let decoded = decoder.step(state, byte);
        self.read(state, decoded.symbols(), events);
        decoded.place(0, events);
    }

    #[inline(always)]
    fn read(&self, state: &mut [u8], symbols: &[u8], events: &mut Events) {
        let Some(stored) = state.get_mut(self.state_at..).and_then(|state| state.first_chunk_mut()) else {
            return;
        };
        let row = mealy::run(&self.table, u16::from_le_bytes(*stored).into(), symbols, 0, events);
        *stored = (self.table.state_of(row) as u16).to_le_bytes();
    }
}

impl StartRow {
    /// The arms of a machine with fewer states are smaller than this table, and about as fast.
    const MIN_STATES: usize = 16;

    /// That of a small [`Lone`] machine, unless one byte alone is a match.
    #[must_use]
    pub const fn of(program: &Program<'_>) -> Option<Self> {
        let Some(Lone { table, .. }) = Lone::of(program) else { return None };
        let (mut next, mut byte) = ([0; 256], 0);
        while byte < next.len() {
            let row = table.next(0, byte as u8);
            if table.states < Self::MIN_STATES || row >= table.states || row > u8::MAX as usize {
                return None;
            }
            (next[byte], byte) = (row as u8, byte + 1);
        }
        Some(Self(next))
    }
}
