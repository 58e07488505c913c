//! Finds tokens a block at a time, with no branch on where they end.
//!
//! The table runs from one token into the next, and its rows say where that has happened:
//! [`remealy_format::lexer`] has the details. So a whole block is read first, and its tokens are then
//! taken from a set of bits.

use core::hint::select_unpredictable;
use core::ops::Range;

use remealy_format::lexer::{DoubleSteps, Lexer, START, STOP};

use super::masks::{BLOCK, bits_below, bits_from};

/// A token is taken to be long once it has so many bytes, with single steps and with double ones. Benchmark: `spans`.
const QUIET_LEN: usize = 24;
const QUIET_LEN_BY_TWO: usize = 48;

/// The tokens that a caller wants: those with the first outputs.
#[derive(Clone, Copy)]
pub struct Kept {
    /// How many outputs those are.
    pub(crate) outputs: usize,
    /// The first row with one of them.
    pub(crate) first_row: usize,
}

/// The block that tokens are being taken from.
#[derive(Clone)]
pub struct TokenBlock {
    /// For single steps, the row before each byte.
    rows: [u16; BLOCK + 1],
    /// For double steps, the note of each byte.
    notes: [u8; BLOCK],
    /// Only for double steps.
    ahead: NextBlock,
    /// The row after the last byte that has been read.
    row: usize,
    /// The bytes before which a token ends that has not been taken yet.
    ends: u64,
    start: usize,
    len: usize,
    /// Whether the block seems to end inside a long token.
    is_in_long_token: bool,
    /// The fields from here on are only for [`next_kept`]. This has the starts of the tokens in `ends` but the first.
    starts: u64,
    /// The start of the first, and its output. That is looked up a token ahead, so that the caller's branch on it,
    /// which is hard to predict, does not wait for the look-up too.
    next_start: usize,
    next_output: u32,
    /// The last end of any token so far.
    last_end: usize,
}

/// The block after the one that tokens are being taken from. Each step waits for the one before, so the processor
/// has time to hand out those tokens while it reads this.
#[derive(Clone)]
struct NextBlock {
    notes: [u8; BLOCK],
    start: usize,
    len: usize,
}

impl TokenBlock {
    /// At the start of input.
    pub const NEW: Self = Self {
        rows: [0; BLOCK + 1],
        notes: [0; BLOCK],
        ahead: NextBlock { notes: [0; BLOCK], start: 0, len: 0 },
        row: START,
        ends: 0,
        start: 0,
        len: 0,
        is_in_long_token: false,
        starts: 0,
        next_start: 0,
        next_output: 0,
        last_end: 0,
    };

    /// Goes on with a token that starts at `start`.
    pub fn restart(&mut self, start: usize) {
        self.restart_in(START, start);
    }

    /// The same from a given row.
    pub(crate) fn restart_in(&mut self, row: usize, start: usize) {
        (self.row, self.ends, self.start, self.len, self.last_end) = (row, 0, start, 0, start);
        (self.ahead.start, self.ahead.len) = (start, 0);
    }

    /// Once `next_kept` has given nothing: the start of the token that it could not finish.
    #[inline(always)]
    #[must_use]
    pub fn open_token(&self) -> usize {
        self.last_end
    }

    /// The next token that [`next_kept`] would give, if it is in the block that has been read.
    #[inline(always)]
    pub(crate) fn take_kept(&mut self) -> Option<Range<usize>> {
        let index = core::num::NonZero::new(self.ends)?.trailing_zeros() as usize;
        self.ends &= self.ends - 1;
        let span = self.next_start..self.start + index;
        self.take_start();
        Some(span)
    }

    #[inline(always)]
    fn take_start(&mut self) {
        self.next_start = self.start + self.starts.trailing_zeros() as usize;
        self.starts &= self.starts.wrapping_sub(1);
    }

    /// The output of the next token of the block, or anything if there is none.
    #[inline(always)]
    fn look_up_output(&self, table: &Lexer<'_>) -> u32 {
        let index = self.ends.trailing_zeros() as usize % BLOCK;
        match table.doubles {
            Some(_) => (self.notes[index] & !DoubleSteps::ENDS).into(),
            None => table.outputs.get(Lexer::state_of(self.rows[index].into())) as u32,
        }
    }

    /// Drops from a new block the tokens that are not `kept`, and finds the starts of the others.
    #[inline(always)]
    fn keep(&mut self, table: &Lexer<'_>, kept: Kept) {
        let all = self.ends;
        self.ends &= match table.doubles {
            Some(_) => bits_below(
                &self.notes,
                DoubleSteps::ENDS | kept.outputs.min(DoubleSteps::NO_OUTPUT.into()) as u8,
            ),
            None => bits_from(&self.rows, kept.first_row),
        };
        // Each token starts at the end before its own. Backwards, that is where a carry from its own comes to rest.
        let (all_reversed, kept_reversed) = (all.reverse_bits(), self.ends.reverse_bits());
        self.starts = ((kept_reversed << 1).wrapping_add(!all_reversed) & all_reversed).reverse_bits();
        let is_first_kept = self.ends & all & all.wrapping_neg() != 0;
        let from_earlier_block = (self.last_end, self.starts);
        self.take_start();
        (self.next_start, self.starts) =
            select_unpredictable(is_first_kept, from_earlier_block, (self.next_start, self.starts));
        self.last_end = self.start + (all | 1).ilog2() as usize;
    }
}

/// The output and the end of the next token, unless that needs more care.
#[inline(always)]
pub(super) fn next(table: &Lexer<'_>, block: &mut TokenBlock, input: &[u8]) -> Option<(u32, usize)> {
    if block.ends == 0 && !fill(*table, block, input) {
        return None;
    }
    let token = (block.look_up_output(table), block.start + block.ends.trailing_zeros() as usize);
    block.ends &= block.ends - 1;
    Some(token)
}

/// The same for the next token that is `kept`, with its start too. The others are dropped from each block at once,
/// since a branch on each would be hard to predict.
#[inline(always)]
pub(crate) fn next_kept(
    table: &Lexer<'_>,
    block: &mut TokenBlock,
    input: &[u8],
    kept: Kept,
) -> Option<(u32, Range<usize>)> {
    while block.ends == 0 {
        if !fill(*table, block, input) {
            return None;
        }
        block.keep(table, kept);
        block.next_output = block.look_up_output(table);
    }
    let token = (block.next_output, block.take_kept()?);
    block.next_output = block.look_up_output(table);
    Some(token)
}

/// Reads blocks until a token ends in one, and returns whether one did. Were it not inlined, the caller
/// would have to keep the block's fields in memory, and each token would wait for the store of the one
/// before.
#[inline(always)]
fn fill(table: Lexer<'_>, block: &mut TokenBlock, input: &[u8]) -> bool {
    loop {
        let has_read = match &table.doubles {
            Some(doubles) => advance_by_two(&table, doubles, block, input),
            None => advance_by_one(&table, block, input),
        };
        if !has_read || block.ends != 0 {
            return has_read;
        }
    }
}

/// Where the block that follows `end` starts, unless there can be none.
#[inline(always)]
fn next_start(table: &Lexer<'_>, block: &TokenBlock, input: &[u8], end: usize) -> Option<usize> {
    let (row, rest) = (block.row, input.get(end..).filter(|rest| block.row != STOP && rest.len() >= 8)?);
    // Inside a long token the row loops, and no look-up has to wait for the one before. A wrong guess costs only time.
    let may_loop = block.is_in_long_token && !Lexer::starts_token(row);
    Some(
        end + if may_loop {
            rest.iter().take_while(|&&byte| table.step(row, byte) == row).count()
        } else {
            0
        },
    )
}

/// Goes on to the block that was read ahead, and reads the one after it. Returns `false` if there is neither.
#[inline(always)]
fn advance_by_two(
    table: &Lexer<'_>,
    doubles: &DoubleSteps<'_>,
    block: &mut TokenBlock,
    input: &[u8],
) -> bool {
    NextBlock { notes: block.notes, start: block.start, len: block.len } = block.ahead;
    block.ends = bits_below(&block.notes, 0) & !u64::MAX.unbounded_shl(block.len as u32);
    block.is_in_long_token = block.ends >> (BLOCK - QUIET_LEN_BY_TWO) == 0;
    let Some(start) = next_start(table, block, input, block.start + block.len) else {
        (block.ahead.start, block.ahead.len) = (block.start + block.len, 0);
        return block.len > 0;
    };
    let (mut state, mut len) = (Lexer::state_of(block.row) as u8, 0);
    let stop = Lexer::state_of(STOP) as u8;
    for (bytes, notes) in
        input[start..].as_chunks::<8>().0.iter().zip(block.ahead.notes.as_chunks_mut::<8>().0)
    {
        for index in [0, 2, 4, 6] {
            let cell = &doubles.column(bytes[index], bytes[index + 1])[usize::from(state)];
            state = cell[DoubleSteps::NEXT];
            notes[index..index + 2].copy_from_slice(&cell[..2]);
        }
        len += 8;
        if state == stop {
            break;
        }
    }
    (block.ahead.start, block.ahead.len) = (start, len);
    block.row = Lexer::row(state.into(), state == stop);
    true
}

/// Reads the next block with single steps. Returns `false` if there is none.
#[inline(always)]
fn advance_by_one(table: &Lexer<'_>, block: &mut TokenBlock, input: &[u8]) -> bool {
    let Some(start) = next_start(table, block, input, block.start + block.len) else { return false };
    let (mut row, mut ends, mut len) = (block.row, 0, 0);
    block.rows[0] = row as u16;
    for (bytes, rows) in input[start..].as_chunks::<8>().0.iter().zip(block.rows[1..].as_chunks_mut::<8>().0)
    {
        let mut firsts = 0;
        for index in 0..8 {
            row = table.step(row, bytes[index]);
            rows[index] = row as u16;
            firsts |= u64::from(Lexer::starts_token(row)) << index;
        }
        // `STOP` is an odd row, but starts no token.
        if row == STOP {
            firsts &= (1 << rows.iter().take_while(|&&row| usize::from(row) != STOP).count()) - 1;
        }
        (ends, len) = (ends | firsts << len, len + 8);
        // Single steps are so slow that it pays to leave the block for a long token.
        if row == STOP || len > QUIET_LEN && ends >> (len - QUIET_LEN) == 0 {
            break;
        }
    }
    (block.row, block.ends, block.start, block.len) = (row, ends, start, len);
    block.is_in_long_token = ends >> len.saturating_sub(QUIET_LEN) == 0;
    true
}
