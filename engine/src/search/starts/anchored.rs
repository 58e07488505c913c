//! Machines that match from a given place in a slice, forwards or backwards.
//!
//! The first symbol of such a machine is not input. It is the context on the far side of that
//! place, for the assertions there.

use super::alphabet::Alphabet;
use super::types::{Prefer, Walked};
use crate::automata::context::EDGE;
use remealy_format::image::{Reader, U32s};
use remealy_format::mealy::Mealy;

#[derive(Clone, Copy)]
pub(super) struct Anchored<'a> {
    table: Mealy<'a>,
    /// The row after each context.
    starts: &'a [[u8; 2]; 8],
    /// Whether those differ, or any output waits for the next symbol.
    has_assertions: bool,
    /// For each row, its first output that ended before the symbol and its first that ends with
    /// it, or [`NONE`]. The outputs of a state are for the end of input.
    firsts: U32s<'a>,
}

const NONE: usize = u32::MAX as usize;

impl<'a> Anchored<'a> {
    #[inline]
    pub(super) const fn load(image: &'a [u8]) -> Self {
        let mut image = Reader(image);
        Self {
            table: Mealy::read(image.bytes()),
            starts: image.u16s().0.first_chunk().expect("truncated image"),
            has_assertions: image.number() != 0,
            firsts: image.u32s(),
        }
    }

    #[inline(always)]
    fn start(&self, context: u8) -> usize {
        u16::from_le_bytes(self.starts[usize::from(context & 7)]).into()
    }

    /// The output and the end of the match that starts at `start`, and how far it had to read.
    #[inline(always)]
    pub(super) fn forward(
        &self,
        alphabet: &Alphabet<'_>,
        input: &[u8],
        start: usize,
        prefer: Prefer,
    ) -> (Option<(u32, usize)>, usize) {
        if self.has_assertions || prefer == Prefer::Shortest {
            return self.forward_with_care(alphabet, input, start, prefer);
        }
        let (table, mut row, mut at) = (self.table, self.start(EDGE), start);
        let (mut last_row, mut last_end) = (0, start);
        while at < input.len() {
            let (symbol, len) = alphabet.symbols.symbol_at(input, at);
            let next = table.next(row, symbol);
            if next == table.dead {
                break;
            }
            at += len;
            // While the row stays, no look-up has to wait for the one before it.
            if next == row {
                let stays = |&&byte: &&u8| {
                    (byte.is_ascii() || alphabet.symbols.decoder.is_none()) && table.next(next, byte) == next
                };
                at += input[at..].iter().take_while(stays).count();
            }
            row = next;
            (last_row, last_end) =
                core::hint::select_unpredictable(row >= table.states, (row, at), (last_row, last_end));
        }
        ((last_end > start).then(|| (self.firsts.get(2 * last_row + 1) as u32, last_end)), at)
    }

    fn forward_with_care(
        &self,
        alphabet: &Alphabet<'_>,
        input: &[u8],
        start: usize,
        prefer: Prefer,
    ) -> (Option<(u32, usize)>, usize) {
        let behind = if start == 0 {
            EDGE
        } else {
            alphabet.contexts(alphabet.symbols.symbol_before(input, start).0).1
        };
        let (table, mut row, mut at) = (self.table, self.start(behind), start);
        let mut best: Option<(u32, usize)> = None;
        let note = |best: &mut Option<(u32, usize)>, output: usize, end: usize| {
            let is_better = |(known, known_end)| {
                if end == known_end { (output as u32) < known } else { prefer == Prefer::Longest }
            };
            if output != NONE && best.is_none_or(is_better) {
                *best = Some((output as u32, end));
            }
        };
        // The shortest match is known one symbol after its end, as that may settle another.
        while row != table.dead && (prefer == Prefer::Longest || best.is_none_or(|(_, end)| end == at)) {
            if at == input.len() {
                note(&mut best, self.firsts.get(2 * table.state_of(row)), at);
                break;
            }
            let (symbol, len) = alphabet.symbols.symbol_at(input, at);
            row = table.next(row, symbol);
            if row >= table.states {
                note(&mut best, self.firsts.get(2 * row), at);
                note(&mut best, self.firsts.get(2 * row + 1), at + len);
            }
            at += len;
        }
        (best, at)
    }

    /// Reads back from `end`, before which stands the context `ahead`, as far as `stop`.
    #[inline(always)]
    pub(super) fn backward(
        &self,
        alphabet: &Alphabet<'_>,
        input: &[u8],
        (stop, end): (usize, usize),
        ahead: u8,
    ) -> Walked {
        let (table, mut row, mut at) = (self.table, self.start(ahead), end);
        let (mut last_row, mut last_span) = (0, (end, end));
        while at > stop && row != table.dead {
            let (symbol, len) = alphabet.symbols.symbol_before(input, at);
            row = table.next(row, symbol);
            (last_row, last_span) = core::hint::select_unpredictable(
                row >= table.states,
                (row, (at - len, at)),
                (last_row, last_span),
            );
            at -= len;
        }
        let is_alive = row != table.dead;
        // An assertion at the start of the match waits for the symbol before it.
        let settling = || match at {
            0 => Some(table.state_of(row)),
            _ => Some(table.next(row, alphabet.symbols.symbol_before(input, at).0))
                .filter(|&row| row >= table.states),
        };
        let start = if is_alive && settling().is_some_and(|row| self.firsts.get(2 * row) != NONE) {
            Some(at)
        } else {
            let has_waited = self.firsts.get(2 * last_row + 1) == NONE;
            (last_row >= table.states).then_some(if has_waited { last_span.1 } else { last_span.0 })
        };
        Walked { start, reached: at, is_alive }
    }
}
