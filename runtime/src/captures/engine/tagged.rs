//! The deterministic tagged machine: one look-up for each symbol, and a few registers.
//!
//! A step's latency is that of its look-up, which leaves time to store the offset in three
//! registers without a branch. An entry with fewer to set names a spare one. All else is rare,
//! and hides behind one test of the entry's flags.

use super::symbols::Symbols;
use super::{Outcome, UNSET};
use crate::engine::image::{Reader, U16s};

/// The next row in two bytes, three registers to set, the flags, and where its moves start.
type Entry = [u8; 8];

/// The search is over. In the place of the next row stands 0, or the pattern plus 1.
const STOPS: u8 = 1;
/// Registers are to be moved first.
const MOVES: u8 = 2;
/// The next state stays as it is on all but a few bytes.
const SPRINTS: u8 = 4;
/// No match is under way in the next state.
const IDLES: u8 = 8;

// The sources of a move that are not registers.
const FROM_OFFSET: u8 = 255;
const FROM_UNSET: u8 = 254;

// The entries at the start of each row, before those of the classes.
const AT_END: usize = 0;
/// Not a transition: see [`sprint`].
const SPRINT: usize = 1;

pub(super) struct Tagged<'a> {
    /// The column of each symbol.
    columns: &'a [u8; 256],
    /// The first row, for each context behind.
    starts: U16s<'a>,
    table: &'a [Entry],
    /// Lists of a target and a source. Each ends with a target of 255.
    moves: &'a [[u8; 2]],
}

impl<'a> Tagged<'a> {
    pub(super) const fn load(image: &mut Reader<'a>) -> Self {
        Self {
            columns: Reader(image.bytes()).array(),
            starts: image.u16s(),
            table: image.bytes().as_chunks().0,
            moves: image.bytes().as_chunks().0,
        }
    }

    pub(super) fn run(
        &self,
        symbols: &Symbols<'_>,
        bytes: &[u8],
        mut at: usize,
        busy_until: usize,
        registers: &mut [usize],
    ) -> Outcome {
        let (table, columns) = (self.table, self.columns);
        let mut row = self.starts.get(symbols.behind(bytes, at).into());
        let (mut part, mut heeded) = (&bytes[..busy_until.min(bytes.len())], !IDLES);
        loop {
            while let Some(&byte) = part.get(at) {
                let (mut symbol, mut len) = (byte, 1);
                if byte >= 128
                    && let Some(decoder) = symbols.characters()
                {
                    (symbol, len) = symbols.decode(decoder, bytes, at);
                }
                let entry = &table[usize::from(columns[usize::from(symbol)])..][row];
                let flags = entry[5] & heeded;
                row = next_row(entry);
                if flags == 0 {
                    store(entry, at, registers);
                    at += len;
                    continue;
                }
                self.update(entry, at, registers);
                at += len;
                if flags & STOPS != 0 {
                    return outcome(row);
                } else if flags & IDLES != 0 {
                    return Outcome::Idle(at);
                } else if flags & SPRINTS != 0 {
                    at = sprint(&table[row + SPRINT], bytes, at, registers);
                }
            }
            if at >= bytes.len() {
                let entry = &table[row + AT_END];
                self.update(entry, at, registers);
                return outcome(next_row(entry));
            }
            (part, heeded) = (bytes, !0);
        }
    }

    #[inline(always)]
    fn update(&self, entry: &Entry, at: usize, registers: &mut [usize]) {
        if entry[5] & MOVES != 0 {
            let moves = &self.moves[usize::from(u16::from_le_bytes([entry[6], entry[7]]))..];
            for &[target, source] in moves.iter().take_while(|&&[target, _]| target != u8::MAX) {
                registers[usize::from(target)] = match source {
                    FROM_OFFSET => at,
                    FROM_UNSET => UNSET,
                    _ => registers[usize::from(source)],
                };
            }
        }
        store(entry, at, registers);
    }
}

#[inline(always)]
fn next_row(entry: &Entry) -> usize {
    u16::from_le_bytes([entry[0], entry[1]]).into()
}

#[inline(always)]
fn store(entry: &Entry, at: usize, registers: &mut [usize]) {
    registers[usize::from(entry[2])] = at;
    registers[usize::from(entry[3])] = at;
    registers[usize::from(entry[4])] = at;
}

#[inline(always)]
fn outcome(result: usize) -> Outcome {
    result.checked_sub(1).map_or(Outcome::Failed, Outcome::Matched)
}

/// Passes the bytes on which a state stays, eight at a time, and returns where it stopped.
///
/// The entry has the registers that staying sets in their usual place. Around them stand three
/// bytes that leave the state, and last comes `0x80` if all bytes beyond ASCII may leave it too.
#[inline(always)]
fn sprint(entry: &Entry, bytes: &[u8], from: usize, registers: &mut [usize]) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let [first, second, third, beyond] = [0, 1, 5, 6].map(|place| ONES * u64::from(entry[place]));
    // A borrow may mark bytes after a zero byte as well, but never before the first.
    let zeros = |word: u64| word.wrapping_sub(ONES) & !word;
    let mut at = from;
    while let Some(word) = bytes[at..].first_chunk() {
        let word = u64::from_le_bytes(*word);
        let exits =
            (zeros(word ^ first) | zeros(word ^ second) | zeros(word ^ third) | word & beyond) & ONES << 7;
        if exits != 0 {
            at += exits.trailing_zeros() as usize / 8;
            break;
        }
        at += 8;
    }
    if at > from {
        store(entry, at - 1, registers);
    }
    at
}
