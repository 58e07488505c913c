//! The table of the UTF-8 decoder, and the numbering of the symbols that it gives.
//!
//! | Symbols | A decoder of characters | A paired decoder |
//! |---|---|---|
//! | 0 to 127 | ASCII | ASCII |
//! | From 128 | Three for a byte that is not UTF-8 | 24 for the first half of a byte |
//! | Then | One for each class of characters | 48 for the second half of a byte |
//!
//! The first half of a byte has its bits 4 to 6, and what a word boundary before the byte sees ahead. The
//! second half has its low four bits, and what a word boundary after the byte sees behind.

/// What a Unicode word boundary sees on one side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Bytes that are not UTF-8, or the inside of a character.
    Invalid = 0,
    /// A character that is not a word character.
    Other = 1,
    /// A word character.
    Word = 2,
}

/// The first of the symbols for a byte that is not UTF-8. There is one for each [`Side`] that a word
/// boundary after the byte can see behind it, as the `regex` crate looks back past stray continuation bytes.
pub const INVALID: u8 = 128;
/// The symbol of the first class of characters.
pub const FIRST_CLASS: u8 = INVALID + SIDES;

/// How many values the three bits in a first half have.
pub const HIGHS: u8 = 8;
/// How many values the four bits in a second half have.
pub const LOWS: u8 = 16;
/// The first of the first halves.
pub const FIRST_HALVES: u8 = 128;
/// The first of the second halves.
pub const SECOND_HALVES: u8 = FIRST_HALVES + SIDES * HIGHS;
/// The symbol after the last second half.
pub const HALVES_END: u8 = SECOND_HALVES + SIDES * LOWS;

const SIDES: u8 = Side::ALL.len() as u8;

impl Side {
    /// All of them, in the order of their symbols.
    pub const ALL: [Self; 3] = [Self::Invalid, Self::Other, Self::Word];

    /// The symbol of a byte that is in no character, and after which a word boundary sees this side
    /// behind it. A paired decoder has halves instead.
    #[inline(always)]
    #[must_use]
    pub const fn invalid_symbol(self) -> u8 {
        INVALID + self as u8
    }

    /// The first half of `byte`, if a word boundary before it sees this side ahead.
    #[inline(always)]
    #[must_use]
    pub const fn first_half(self, byte: u8) -> u8 {
        FIRST_HALVES + self as u8 * HIGHS + byte / LOWS % HIGHS
    }

    /// The second half of `byte`, if a word boundary after it sees this side behind.
    #[inline(always)]
    #[must_use]
    pub const fn second_half(self, byte: u8) -> u8 {
        SECOND_HALVES + self as u8 * LOWS + byte % LOWS
    }

    /// The side in a symbol that [`invalid_symbol`](Self::invalid_symbol) gave.
    #[must_use]
    pub const fn of_invalid_symbol(symbol: u8) -> Self {
        Self::ALL[(symbol - INVALID) as usize]
    }

    /// The side in a symbol that [`first_half`](Self::first_half) gave.
    #[must_use]
    pub const fn of_first_half(symbol: u8) -> Self {
        Self::ALL[((symbol - FIRST_HALVES) / HIGHS) as usize]
    }

    /// The side in a symbol that [`second_half`](Self::second_half) gave.
    #[must_use]
    pub const fn of_second_half(symbol: u8) -> Self {
        Self::ALL[((symbol - SECOND_HALVES) / LOWS) as usize]
    }
}

table! {
    /// The symbol of each character, as a trie of three levels in which equal nodes are shared.
    Decoder, DecoderDraft {
        /// Whether every byte above ASCII gives two halves. The trie then only tells the sides apart.
        paired: flag,
        /// Whether the patterns take a byte that is not UTF-8 for U+FFFD. A search must then not begin inside
        /// a character, whose last bytes would pass for such.
        replaces_strays: flag,
        /// The symbols from this one on are classes of word characters.
        first_word: number,
        /// For each [`TOP_SPAN`](Decoder::TOP_SPAN) code points, the number of a node in `middles`.
        tops: u16s,
        /// Nodes of [`FAN_OUT`](Decoder::FAN_OUT) entries, each the number of a leaf.
        middles: u16s,
        /// The symbols of `FAN_OUT` code points each.
        leaves: [u8; Decoder::FAN_OUT],
    }
}

impl<'a> Decoder<'a> {
    /// The bytes that it takes at the start of a scanner's state: the last three of the input.
    pub const STATE_LEN: usize = 3;
    /// The entries of a middle node or a leaf: the values of one UTF-8 continuation byte.
    pub const FAN_OUT: usize = 64;
    /// How many code points one middle node covers.
    pub const TOP_SPAN: usize = Self::FAN_OUT * Self::FAN_OUT;

    /// The leaf that has `code`.
    #[inline(always)]
    #[must_use]
    pub const fn leaf(&self, code: u32) -> &'a [u8; Decoder::FAN_OUT] {
        // A code point may not fit a `usize`, but the number of its leaf does.
        let leaf = (code / Self::FAN_OUT as u32) as usize;
        let middle = self.tops.get_or_zero(leaf / Self::FAN_OUT);
        let index = self.middles.get_or_zero(middle * Self::FAN_OUT + leaf % Self::FAN_OUT);
        if index < self.leaves.len() {
            &self.leaves[index]
        } else {
            crate::table::out_of_range(&[0; Decoder::FAN_OUT])
        }
    }

    /// The symbol of the character `code`.
    #[inline(always)]
    #[must_use]
    pub const fn symbol(&self, code: u32) -> u8 {
        self.leaf(code)[code as usize % Self::FAN_OUT]
    }

    /// What a word boundary next to the character `code` sees.
    #[inline]
    #[must_use]
    pub const fn side(&self, code: u32) -> Side {
        let symbol = self.symbol(code);
        let is_word = symbol as usize >= self.first_word || symbol == b'_' || symbol.is_ascii_alphanumeric();
        if is_word { Side::Word } else { Side::Other }
    }

    /// Whether every code point leads to a leaf.
    #[must_use]
    pub fn check(&self) -> bool {
        self.tops.len() > (char::MAX as u32 / Self::TOP_SPAN as u32) as usize
            && self.tops.iter().all(|middle| middle < self.middles.len() / Self::FAN_OUT)
            && self.middles.iter().all(|leaf| leaf < self.leaves.len())
    }
}
