//! The deterministic tagged machine: one look-up for each symbol, and a few registers.
//!
//! A step's latency is that of its look-up, which leaves time to store the offset in three
//! registers without a branch. An entry with fewer to set names a spare one. All else is rare,
//! and hides behind one test of the entry's flags.

use super::outcome::{Outcome, UNSET};
use super::symbols::Symbols;
use remealy_format::image::{Reader, U16s};

/// The next row in two bytes, three registers to set, the flags, and where its moves start.
type Entry = [u8; 8];

/// The search is over. In the place of the next row stands 0, or the pattern plus 1.
const STOPS: u8 = 1;
/// Registers are to be moved first.
const MOVES: u8 = 2;
/// The next state is accelerated: it stays as it is on all but a few bytes.
const ACCELERATES: u8 = 4;
/// No match is under way in the next state.
const IDLES: u8 = 8;
/// The byte begins a character, whose symbol gives the true entry.
const DECODES: u8 = 16;

// The sources of a move that are not registers.
const FROM_OFFSET: u8 = 255;
const FROM_UNSET: u8 = 254;

// The entries at the start of each row, before those of the classes.
const AT_END: usize = 0;
/// Not a transition. It has the exits for [`accelerate`] around the registers that staying sets, and
/// the flag [`DECODES`], so it also serves as the entry of bytes beyond ASCII.
const ACCELERATOR: usize = 1;

pub(crate) struct Tagged<'a> {
    byte_columns: &'a [u8; 256],
    symbol_columns: &'a [u8; 256],
    /// The first row, for each context behind.
    starts: U16s<'a>,
    table: &'a [Entry],
    /// Lists of a target and a source. Each ends with a target of 255.
    moves: &'a [[u8; 2]],
}

impl<'a> Tagged<'a> {
    pub(crate) const fn load(image: &mut Reader<'a>) -> Self {
        Self {
            byte_columns: Reader(image.bytes()).array(),
            symbol_columns: Reader(image.bytes()).array(),
            starts: image.u16s(),
            table: image.bytes().as_chunks().0,
            moves: image.bytes().as_chunks().0,
        }
    }

    pub(crate) fn run(
        &self,
        symbols: &Symbols<'_>,
        bytes: &[u8],
        mut at: usize,
        busy_until: usize,
        registers: &mut [usize],
    ) -> Outcome {
        let mut row = self.starts.get(symbols.behind(bytes, at).into());
        let (mut part, mut heeded) = (&bytes[..busy_until.min(bytes.len())], !IDLES);
        loop {
            (row, at) = plain_steps(self.table, self.byte_columns, part, (row, at), registers);
            if at >= bytes.len() {
                let entry = &self.table[row + AT_END];
                self.update(entry, at, registers);
                return outcome(next_row(entry), at);
            } else if at >= part.len() {
                (part, heeded) = (bytes, !0);
            }
            let (mut entry, mut len) =
                (&self.table[row + usize::from(self.byte_columns[usize::from(bytes[at])])], 1);
            if entry[5] & DECODES != 0 {
                let symbol;
                (symbol, len) = symbols.decode(bytes, at);
                entry = &self.table[row + usize::from(self.symbol_columns[usize::from(symbol)])];
            }
            self.update(entry, at, registers);
            (row, at) = (next_row(entry), at + len);
            let flags = entry[5] & heeded;
            if flags & STOPS != 0 {
                return outcome(row, at);
            } else if flags & IDLES != 0 {
                return Outcome::Idle(at);
            } else if flags & ACCELERATES != 0 {
                let (entry, from) = (&self.table[row + ACCELERATOR], at);
                at = accelerate([entry[0], entry[1], entry[6], entry[7]], bytes, from);
                if at > from {
                    store(entry, at - 1, registers);
                }
            }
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

/// Takes entries without flags, from a row and an offset. On its own, this loop keeps all that it
/// needs in the processor's registers.
#[inline(never)]
fn plain_steps(
    table: &[Entry],
    columns: &[u8; 256],
    bytes: &[u8],
    (mut row, mut at): (usize, usize),
    registers: &mut [usize],
) -> (usize, usize) {
    while let Some(&byte) = bytes.get(at) {
        let entry = &table[row + usize::from(columns[usize::from(byte)])];
        if entry[5] != 0 {
            break;
        }
        store(entry, at, registers);
        (row, at) = (next_row(entry), at + 1);
    }
    (row, at)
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
fn outcome(result: usize, at: usize) -> Outcome {
    result.checked_sub(1).map_or(Outcome::Failed(at), Outcome::Matched)
}

/// Passes the bytes on which a state stays, eight at a time, and returns where it stopped.
///
/// `exits` are three bytes that leave the state, and `0x80` if all beyond ASCII may leave it too.
#[inline(always)]
pub(super) fn accelerate(exits: [u8; 4], bytes: &[u8], mut at: usize) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let [first, second, third, beyond] = exits.map(|exit| ONES * u64::from(exit));
    // A borrow may mark bytes after a zero byte as well, but never before the first.
    let zeros = |word: u64| word.wrapping_sub(ONES) & !word;
    while let Some(word) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        let word = u64::from_le_bytes(*word);
        let exits =
            (zeros(word ^ first) | zeros(word ^ second) | zeros(word ^ third) | word & beyond) & ONES << 7;
        if exits != 0 {
            at += exits.trailing_zeros() as usize / 8;
            break;
        }
        at += 8;
    }
    at
}
