//! What a tagged machine calls when a derive has written it as code and not as a table.
//!
//! With a table, each step waits for the look-up before it. In code the state is the place in the
//! program, so the processor predicts the next state, and on the fields of a record it is mostly right.
//!
//! The code of a state reads a symbol through its [`SymbolCursor`], tests it, sets some registers
//! to [`SymbolCursor::at`], advances, and jumps to the code of the next state.

use super::outcome::Outcome;
use super::symbols::Symbols;
use super::tagged;

/// A tagged machine as code. Its arguments are those of [`tagged::run`] after the table: the reader of
/// symbols, the input, the offset to start from, the offset before which it must not stop as idle, and
/// the registers.
pub(crate) type Code = fn(&Symbols<'_>, &[u8], usize, usize, &mut [usize]) -> Outcome;

/// The place of a machine in its input.
pub struct SymbolCursor<'a> {
    symbols: &'a Symbols<'a>,
    /// The class of each symbol. Code has at most 64 classes, so a set of them is one `u64`.
    classes: &'a [u8; 256],
    bytes: &'a [u8],
    /// The offset of the next symbol.
    pub at: usize,
    /// The symbol that was read last.
    symbol: u8,
    /// The offset after that symbol.
    end: usize,
}

// Generated code calls these hundreds of times, so debug builds leave them out of line.
impl<'a> SymbolCursor<'a> {
    /// A cursor at an offset.
    #[inline(always)]
    pub fn new(symbols: &'a Symbols<'a>, classes: &'a [u8; 256], bytes: &'a [u8], at: usize) -> Self {
        Self { symbols, classes, bytes, at, symbol: 0, end: at }
    }

    /// The context that an assertion sees behind the cursor. It picks the start state.
    #[inline(always)]
    #[must_use]
    pub fn behind(&self) -> usize {
        self.symbols.behind(self.bytes, self.at).into()
    }

    /// Takes the byte at the cursor as the symbol, without advancing. Returns `true` if the input has
    /// ended instead.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read_byte(&mut self) -> bool {
        let Some(&byte) = self.bytes.get(self.at) else { return true };
        (self.symbol, self.end) = (byte, self.at + 1);
        false
    }

    /// Like [`read_byte`](Self::read_byte), but decodes a character beyond ASCII into its symbol.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read(&mut self) -> bool {
        let is_over = self.read_byte();
        if !is_over && !self.symbol.is_ascii() {
            let (symbol, len) = self.symbols.decode(self.bytes, self.at);
            (self.symbol, self.end) = (symbol, self.at + len);
        }
        is_over
    }

    /// Whether the symbol is in a range.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn is_within(&self, low: u8, high: u8) -> bool {
        (low..=high).contains(&self.symbol)
    }

    /// Whether `classes` has the bit of the symbol's class.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn is_among(&self, classes: u64) -> bool {
        classes.wrapping_shr(self.classes[usize::from(self.symbol)].into()) & 1 != 0
    }

    /// Goes past the symbol.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn advance(&mut self) {
        self.at = self.end;
    }

    /// Runs an accelerated state: advances over all bytes whose class has its bit in `classes`. Returns
    /// whether there were any.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pass_classes(&mut self, classes: u64) -> bool {
        let from = self.at;
        while let Some(&byte) = self.bytes.get(self.at)
            && classes.wrapping_shr(self.classes[usize::from(byte)].into()) & 1 != 0
        {
            self.at += 1;
        }
        self.at > from
    }

    /// Runs an accelerated state that few bytes leave, eight bytes at a time, and returns whether it
    /// advanced. It may stop short in the last seven bytes of the input. `exits` are three bytes that
    /// leave the state, and then `0x80` if bytes beyond ASCII may leave it too, or else 0.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pass_to_exit(&mut self, exits: [u8; 4]) -> bool {
        let from = self.at;
        self.at = tagged::accelerate(exits, self.bytes, from);
        self.at > from
    }
}
