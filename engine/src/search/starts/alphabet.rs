//! How the machines that find starts see a slice.

use crate::automata::symbols::Symbols;

/// The symbols of a set, and what its assertions see of each.
#[derive(Clone, Copy)]
pub(super) struct Alphabet<'a> {
    pub(super) symbols: Symbols<'a>,
    /// For each symbol, what an assertion before it sees, plus 16 times what one after it sees.
    pub(super) contexts: &'a [u8; 256],
}

impl Alphabet<'_> {
    /// What an assertion before `symbol` sees, and what one after it sees.
    #[inline(always)]
    pub(super) fn contexts(&self, symbol: u8) -> (u8, u8) {
        (self.contexts[usize::from(symbol)] & 15, self.contexts[usize::from(symbol)] >> 4)
    }
}
