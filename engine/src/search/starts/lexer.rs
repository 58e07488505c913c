//! Finds tokens a block at a time, with no branch on where they end.
//!
//! The table runs from one token into the next, and its rows say where that has happened:
//! [`remealy_format::lexer`] has the details. So a whole block is read first, and its tokens are then
//! taken from a set of bits.

use core::ops::Range;

use remealy_format::lexer::{Lexer, START, STOP};

/// The bytes of a block, which has a bit of a `u64` for each.
const BLOCK: usize = 64;

/// The block that tokens are being taken from.
#[derive(Clone)]
pub struct TokenBlock {
    /// The row before each byte, and after the last.
    rows: [u16; BLOCK + 1],
    /// The bytes before which a token ends that has not been taken yet.
    ends: u64,
    start: usize,
    len: usize,
    /// Only for [`next_kept`]: all the ends of the block, and the last end before it.
    all_ends: u64,
    earlier_end: usize,
}

impl TokenBlock {
    /// At the start of input.
    pub const NEW: Self =
        Self { rows: [START as u16; BLOCK + 1], ends: 0, start: 0, len: 0, all_ends: 0, earlier_end: 0 };

    /// Goes on with a token that starts at `start`.
    pub fn restart(&mut self, start: usize) {
        self.restart_in(START, start);
    }

    /// The same from a given row.
    pub(crate) fn restart_in(&mut self, row: usize, start: usize) {
        (self.rows[0], self.ends, self.start, self.len) = (row as u16, 0, start, 0);
        (self.all_ends, self.earlier_end) = (0, start);
    }

    /// Once [`next_kept`] has given nothing: the start of the token that it could not finish.
    #[inline(always)]
    #[must_use]
    pub fn open_token(&self) -> usize {
        self.earlier_end
    }

    /// The next token that [`next_kept`] would give, if it is in the block that has been read.
    #[inline(always)]
    pub(crate) fn take_kept(&mut self) -> Option<Range<usize>> {
        let index = core::num::NonZero::new(self.ends)?.trailing_zeros() as usize;
        self.ends &= self.ends - 1;
        Some(self.last_of(self.all_ends & !(u64::MAX << index))..self.start + index)
    }

    /// The last of some `ends` of this block, or else the last end before the block.
    #[inline(always)]
    fn last_of(&self, ends: u64) -> usize {
        core::hint::select_unpredictable(
            ends != 0,
            self.start + (ends | 1).ilog2() as usize,
            self.earlier_end,
        )
    }
}

/// The output and the end of the next token, unless that needs more care.
#[inline(always)]
pub(super) fn next(table: &Lexer<'_>, block: &mut TokenBlock, input: &[u8]) -> Option<(u32, usize)> {
    if block.ends == 0 && !fill(*table, block, input) {
        return None;
    }
    let index = block.ends.trailing_zeros() as usize;
    block.ends &= block.ends - 1;
    Some((table.outputs.get(Lexer::state_of(block.rows[index].into())) as u32, block.start + index))
}

/// The same for a caller that wants only the tokens whose last row is `first_kept` or later, with the start of the
/// token too. The others are dropped from each block at once, since a branch on each would be hard to predict.
#[inline(always)]
pub(crate) fn next_kept(
    table: &Lexer<'_>,
    block: &mut TokenBlock,
    input: &[u8],
    first_kept: usize,
) -> Option<(u32, Range<usize>)> {
    while block.ends == 0 {
        (block.earlier_end, block.all_ends) = (block.last_of(block.all_ends), 0);
        if !fill(*table, block, input) {
            return None;
        }
        block.all_ends = block.ends;
        block.ends &= rows_from(&block.rows, first_kept);
    }
    let span = block.take_kept()?;
    Some((table.outputs.get(Lexer::state_of(block.rows[span.end - block.start].into())) as u32, span))
}

/// A bit for each of the block's `rows` that is `first` or later.
#[inline(always)]
fn rows_from(rows: &[u16; BLOCK + 1], first: usize) -> u64 {
    const ONES: u64 = u64::MAX / 0xFFFF;
    /// Multiplying by this gathers the top bits of four rows in the top bits of the word.
    const GATHER: u64 = 1 | 1 << 15 | 1 << 30 | 1 << 45;
    let offset = ONES * (Lexer::MAX_ROWS - first) as u64;
    rows.as_chunks::<4>().0.iter().fold(0, |bits, &[a, b, c, d]| {
        let four = u64::from(a) | u64::from(b) << 16 | u64::from(c) << 32 | u64::from(d) << 48;
        bits >> 4 | ((four + offset) & ONES << 15).wrapping_mul(GATHER) & 0xF << 60
    })
}

/// Reads blocks until a token ends in one, and returns whether one did. Were it not inlined, the caller
/// would have to keep the block's fields in memory, and each token would wait for the store of the one
/// before.
#[inline(always)]
fn fill(table: Lexer<'_>, block: &mut TokenBlock, input: &[u8]) -> bool {
    let mut row = usize::from(block.rows[block.len]);
    while row != STOP && block.start + block.len + 8 <= input.len() {
        let (mut start, mut ends, mut len) = (block.start + block.len, 0, 0);
        // Inside a long token the row loops, and no look-up has to wait for the one before. Two samples of
        // the last block are hint enough: a wrong guess costs only time.
        let has_looped = [16, 40].iter().all(|&index| usize::from(block.rows[index]) == row);
        if (block.len < BLOCK || has_looped) && !Lexer::starts_token(row) {
            start += input[start..].iter().take_while(|&&byte| table.step(row, byte) == row).count();
        }
        block.rows[0] = row as u16;
        for (bytes, rows) in
            input[start..].as_chunks::<8>().0.iter().zip(block.rows[1..].as_chunks_mut::<8>().0)
        {
            let mut firsts;
            (row, firsts) = read_eight(&table, row, bytes, rows);
            // `STOP` is an odd row, but starts no token.
            if row == STOP {
                firsts &= (1 << rows.iter().take_while(|&&row| usize::from(row) != STOP).count()) - 1;
            }
            (ends, len) = (ends | firsts << len, len + 8);
            // Only single steps are so slow that it pays to leave the block for a long token.
            if row == STOP || table.doubles.is_none() && len >= 32 && (ends >> (len - 24)) == 0 {
                break;
            }
        }
        (block.ends, block.start, block.len) = (ends, start, len);
        if ends != 0 {
            return true;
        }
    }
    false
}

/// Reads eight bytes, and notes the row after each. Returns the last row, and a bit for each byte that is
/// the first of a token.
#[inline(always)]
fn read_eight(table: &Lexer<'_>, mut row: usize, bytes: &[u8; 8], rows: &mut [u16; 8]) -> (usize, u64) {
    let mut firsts = 0;
    let Some(doubles) = &table.doubles else {
        for index in 0..8 {
            row = table.step(row, bytes[index]);
            rows[index] = row as u16;
            firsts |= u64::from(Lexer::starts_token(row)) << index;
        }
        return (row, firsts);
    };
    for index in [0, 2, 4, 6] {
        let both = doubles.step(row, bytes[index], bytes[index + 1]);
        row = (both >> 16) as usize;
        (rows[index], rows[index + 1]) = (both as u16, row as u16);
        // This takes the low bit of both rows. Those of the second bytes are moved into place at the end.
        firsts |= u64::from(both & 0x1_0001) << index;
    }
    (row, (firsts | firsts >> 15) & 0xFF)
}
