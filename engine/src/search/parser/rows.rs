//! The deterministic engine of a parser. Its state is one row.

use remealy_format::parser::{FrameStep, ParserRows};

use super::frames::Frames;

/// The row after `symbol`. It does that row's steps.
#[inline(always)]
pub(super) fn step(table: &ParserRows<'_>, row: usize, symbol: u8, frames: &mut Frames<'_>) -> usize {
    let row = next(table, row, symbol);
    if row >= table.first_busy {
        apply(table, table.entries.get(row + ParserRows::ON_ENTRY), frames);
    }
    row
}

/// The match that the input so far gives, and whether it ended before the last symbol. Its cells are left in the
/// first frame.
#[inline]
pub(super) fn end(table: &ParserRows<'_>, row: usize, frames: &mut Frames<'_>) -> Option<(usize, bool)> {
    apply(table, table.entries.get(row + ParserRows::AT_END), frames);
    ParserRows::read_ending(table.entries.get(row + ParserRows::ENDING))
}

/// Reads the first of `symbols` that lead to rows with nothing to do. Once it has read `busy_len`, it also stops
/// where no match is under way. Returns the row, and how many it has read.
#[inline(always)]
pub(super) fn plain_steps(
    table: &ParserRows<'_>,
    mut row: usize,
    symbols: impl Iterator<Item = u8>,
    busy_len: usize,
) -> (usize, usize) {
    let mut len = 0;
    for symbol in symbols {
        let after = next(table, row, symbol);
        if after >= table.first_busy || len >= busy_len && row < table.first_active {
            break;
        }
        (row, len) = (after, len + 1);
    }
    (row, len)
}

#[inline(always)]
fn next(table: &ParserRows<'_>, row: usize, symbol: u8) -> usize {
    table.entries.get(row + usize::from(table.columns[usize::from(symbol)]))
}

#[inline(never)]
fn apply(table: &ParserRows<'_>, first: usize, frames: &mut Frames<'_>) {
    table.steps[first..].iter().map_while(FrameStep::read).for_each(|step| frames.apply(step));
}
