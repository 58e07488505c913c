//! What a tagged machine calls when it is written as code.
//!
//! A table makes each step wait for the look-up before it. In code the state is the place in the
//! program, so the processor guesses ahead, and on the fields of a record it mostly guesses right.

use super::outcome::Outcome;
use super::symbols::Symbols;
use super::tagged;

/// A machine as code. It takes the arguments of `Matcher::run`.
pub(crate) type Code = fn(&Symbols<'_>, &[u8], usize, usize, &mut [usize]) -> Outcome;

/// The place of a machine in its input.
pub struct Head<'a> {
    symbols: &'a Symbols<'a>,
    /// The class of each symbol. A set of classes is a word of bits.
    classes: &'a [u8; 256],
    bytes: &'a [u8],
    /// The offset of the next symbol.
    pub at: usize,
    /// The symbol that was read last.
    symbol: u8,
    /// Where it ends.
    end: usize,
}

// Generated code calls these hundreds of times, so debug builds leave them out of line.
impl<'a> Head<'a> {
    /// A head at an offset.
    #[inline(always)]
    pub fn new(symbols: &'a Symbols<'a>, classes: &'a [u8; 256], bytes: &'a [u8], at: usize) -> Self {
        Self { symbols, classes, bytes, at, symbol: 0, end: at }
    }

    /// The context behind it.
    #[inline(always)]
    #[must_use]
    pub fn behind(&self) -> usize {
        self.symbols.behind(self.bytes, self.at).into()
    }

    /// Takes the next byte as the symbol, and says whether the input has ended instead.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read_byte(&mut self) -> bool {
        let Some(&byte) = self.bytes.get(self.at) else { return true };
        (self.symbol, self.end) = (byte, self.at + 1);
        false
    }

    /// The same for the next character.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read(&mut self) -> bool {
        let is_over = self.read_byte();
        if !is_over && self.symbol >= 128 {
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

    /// Whether the symbol is in one of some classes.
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

    /// Goes past the bytes that are in some classes, and says whether there were any.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn stay(&mut self, classes: u64) -> bool {
        let from = self.at;
        while let Some(&byte) = self.bytes.get(self.at)
            && classes.wrapping_shr(self.classes[usize::from(byte)].into()) & 1 != 0
        {
            self.at += 1;
        }
        self.at > from
    }

    /// Like [`stay`](Self::stay), for an accelerated state. `exits` are three bytes that leave the
    /// state, and `0x80` if all beyond ASCII may leave it too.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn sprint(&mut self, exits: [u8; 4]) -> bool {
        let from = self.at;
        self.at = tagged::accelerate(exits, self.bytes, from);
        self.at > from
    }
}
