//! The deterministic engine of a parser. Its state is one row.

use remealy_format::parser::{ParserRows, ParserTransitions};

/// The transitions of a parser as a function from a row and a symbol to the next row.
pub type TransitionCode = fn(usize, u8) -> usize;

/// The row after `symbol`: by the `code` if there is any, and else by the table.
#[inline(always)]
pub(super) fn next(table: &ParserRows<'_>, code: Option<TransitionCode>, row: usize, symbol: u8) -> usize {
    match (code, &table.transitions) {
        (Some(code), _) => code(row, symbol),
        (None, Some(ParserTransitions { columns, cells })) => {
            cells.get_or_zero(columns.get(symbol.into()) + row)
        }
        (None, None) => unreachable!("a derive gives one of the two"),
    }
}

/// Reads the first of `symbols` that lead to rows with nothing to do. Once it has read `busy_len`, it also stops
/// where no match is under way. Returns the row, and how many it has read.
#[cfg(kernels)]
#[inline(always)]
pub(super) fn plain_steps(
    table: &ParserRows<'_>,
    code: Option<TransitionCode>,
    mut row: usize,
    symbols: impl Iterator<Item = u8>,
    busy_len: usize,
) -> (usize, usize) {
    let mut len = 0;
    for symbol in symbols {
        let after = next(table, code, row, symbol);
        if after >= table.first_busy || len >= busy_len && row < table.first_active {
            break;
        }
        (row, len) = (after, len + 1);
    }
    (row, len)
}
