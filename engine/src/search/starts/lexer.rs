//! Finds tokens a block at a time, with no branch on where they end.
//!
//! Its table is the anchored machine with one change: where a token is complete and cannot go
//! on, the symbol is read as the first of the next token. An odd row says that this has happened.
//! Whatever needs more care leads to [`STOP`]: falling back to a shorter token, unmatched text,
//! and characters that need the decoder.

use remealy_format::image::{Reader, U16s, U32s};

const START: usize = 0;
const STOP: usize = 3;
const BLOCK: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    /// For each byte, where its column starts in `next`.
    columns: &'a [[u8; 4]; 256],
    next: U16s<'a>,
    /// For each pair of rows, the output of the token so far.
    outputs: U32s<'a>,
    /// For each byte its class, of `width`, and for each two classes where their column starts
    /// in `doubles`. That has both steps for each pair of rows, or is empty if it would be large.
    classes: &'a [u8; 256],
    width: usize,
    double_columns: U16s<'a>,
    doubles: U32s<'a>,
}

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

impl<'a> Lexer<'a> {
    pub(super) const fn load(image: &'a [u8]) -> Self {
        let mut image = Reader(image);
        Self {
            columns: image.u32s().0.first_chunk().expect("truncated image"),
            next: image.u16s(),
            outputs: image.u32s(),
            classes: image.array(),
            width: image.number(),
            double_columns: image.u16s(),
            doubles: image.u32s(),
        }
    }

    #[inline(always)]
    fn step(&self, row: usize, byte: u8) -> usize {
        // With the column's address ready, each step waits for one load and no addition.
        U16s(&self.next.0[u32::from_le_bytes(self.columns[usize::from(byte)]) as usize..]).get(row)
    }

    /// Reads eight bytes, and notes the row after each. Returns the last row, and a bit for each
    /// byte that is the first of a token.
    #[inline(always)]
    fn read_eight(&self, mut row: usize, bytes: &[u8; 8], rows: &mut [u16; 8]) -> (usize, u64) {
        let mut firsts = 0;
        if self.doubles.0.is_empty() {
            for index in 0..8 {
                row = self.step(row, bytes[index]);
                rows[index] = row as u16;
                firsts |= (row as u64 & 1) << index;
            }
            return (row, firsts);
        }
        for index in [0, 2, 4, 6] {
            let class = |index: usize| usize::from(self.classes[usize::from(bytes[index])]);
            let column = self.double_columns.get(class(index) * self.width + class(index + 1));
            // The low half is the row after the first byte.
            let both = u32::from_le_bytes(self.doubles.0[column..][row / 2]);
            row = (both >> 16) as usize;
            (rows[index], rows[index + 1]) = (both as u16, row as u16);
            firsts |= u64::from(both & 0x1_0001) << index;
        }
        (row, (firsts | firsts >> 15) & 0xFF)
    }

    /// The output and the end of the next token, unless that needs more care.
    #[inline(always)]
    pub(super) fn next(&self, block: &mut TokenBlock, input: &[u8]) -> Option<(u32, usize)> {
        if block.ends == 0 && !self.fill(block, input) {
            return None;
        }
        let index = block.ends.trailing_zeros() as usize;
        block.ends &= block.ends - 1;
        Some((self.outputs.get(usize::from(block.rows[index]) / 2) as u32, block.start + index))
    }

    /// Reads blocks until a token ends in one. Were it not inlined, the caller would have to keep
    /// the block's fields in memory, and each token would wait for the store of the one before.
    #[inline(always)]
    fn fill(&self, block: &mut TokenBlock, input: &[u8]) -> bool {
        let (table, mut row) = (*self, usize::from(block.rows[block.len]));
        while row != STOP && block.start + block.len + 8 <= input.len() {
            let (mut start, mut ends, mut len) = (block.start + block.len, 0, 0);
            // Inside a long token the row stays, and no look-up has to wait for the one before.
            // Two samples of the last block are hint enough: a wrong guess costs only time.
            let has_stayed = [16, 40].iter().all(|&index| usize::from(block.rows[index]) == row);
            if (block.len < BLOCK || has_stayed) && row.is_multiple_of(2) {
                start += input[start..].iter().take_while(|&&byte| table.step(row, byte) == row).count();
            }
            block.rows[0] = row as u16;
            for (bytes, rows) in
                input[start..].as_chunks::<8>().0.iter().zip(block.rows[1..].as_chunks_mut::<8>().0)
            {
                let mut firsts;
                (row, firsts) = table.read_eight(row, bytes, rows);
                if row == STOP {
                    firsts &= (1 << rows.iter().take_while(|&&row| usize::from(row) != STOP).count()) - 1;
                }
                (ends, len) = (ends | firsts << len, len + 8);
                // Only single steps are so slow that it pays to leave the block for a long token.
                if row == STOP || table.doubles.0.is_empty() && len >= 32 && (ends >> (len - 24)) == 0 {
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
}
