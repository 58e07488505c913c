//! Finds tokens a block at a time, with no branch on where they end.
//!
//! The table runs from one token into the next, and its rows say where that has happened:
//! [`remealy_format::lexer`] has the details. So a whole block is read first, and its tokens are then
//! taken from a set of bits.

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
}

impl TokenBlock {
    /// At the start of input.
    pub const NEW: Self = Self { rows: [START as u16; BLOCK + 1], ends: 0, start: 0, len: 0 };

    /// Goes on with a token that starts at `start`.
    pub fn restart(&mut self, start: usize) {
        (self.rows[0], self.ends, self.start, self.len) = (START as u16, 0, start, 0);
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
