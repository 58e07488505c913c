//! The numbering of the symbols above ASCII that the engine's UTF-8 decoder gives.
//!
//! | Symbols | A decoder of characters | A paired decoder |
//! |---|---|---|
//! | 0 to 127 | ASCII | ASCII |
//! | From 128 | Three for a byte that is not UTF-8 | 24 for the first half of a byte |
//! | Then | One for each class of characters | 48 for the second half of a byte |
//!
//! The first half of a byte has its bits 4 to 6, and what a word boundary before the byte sees ahead. The
//! second half has its low four bits, and what a word boundary after the byte sees behind.

use crate::syntax::look::Context;

/// What a Unicode word boundary can see on one side, in the decoder's order.
pub(super) const SIDES: [Context; 3] = [Context::Invalid, Context::Other, Context::Word];

/// The first of the symbols for a byte that is not UTF-8. There is one for each of [`SIDES`]: what a word
/// boundary after the byte sees behind it. The `regex` crate looks back past stray continuation bytes.
pub(crate) const INVALID: u8 = 128;
/// The symbol of the first class of characters.
pub(crate) const FIRST_CLASS: u8 = INVALID + SIDES.len() as u8;

/// The values of the three bits in a first half, and of the four in a second half.
pub(super) const HIGHS: u8 = 8;
pub(super) const LOWS: u8 = 16;
/// Where the first halves begin, where the second halves begin, and where they end.
pub(super) const FIRST_HALVES: u8 = 128;
pub(super) const SECOND_HALVES: u8 = FIRST_HALVES + SIDES.len() as u8 * HIGHS;
pub(super) const HALVES_END: u8 = SECOND_HALVES + SIDES.len() as u8 * LOWS;

/// The first halves of a byte whose bits 4 to 6 are `high`, one for each of [`SIDES`].
pub(super) fn first_halves(high: u8) -> [u8; 3] {
    debug_assert!(high < HIGHS);
    [0, 1, 2].map(|side| FIRST_HALVES + side * HIGHS + high)
}

/// The second halves of a byte whose low four bits are `low`, one for each of [`SIDES`].
pub(super) fn second_halves(low: u8) -> [u8; 3] {
    debug_assert!(low < LOWS);
    [0, 1, 2].map(|side| SECOND_HALVES + side * LOWS + low)
}
