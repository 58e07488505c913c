//! The UTF-8 stage in front of a machine whose Unicode classes are too large to fold in.
//!
//! It turns bytes into *symbols*, which are bytes again, so no part or kernel knows of Unicode.
//! An ASCII byte is its own symbol. Any other character is one symbol for its class, and a byte
//! that is not UTF-8 is one of three symbols that no pattern accepts.
//!
//! A *paired* decoder serves Unicode word boundaries where that is not enough: next to raw
//! bytes, or among more classes than there are symbols. It spells every byte above ASCII as two
//! symbols. The first says what a word boundary sees ahead, the second what it sees behind.
//!
//! The only state is the last three bytes, which say how much of a character is pending.

use super::events::Events;
use crate::utf8::{FirstChar, History, char_behind, pending, read_char};
use remealy_format::image::{Reader, U16s};

/// Maps characters to symbols.
#[derive(Clone, Copy)]
pub struct Decoder<'a> {
    pub(crate) paired: bool,
    /// Symbols from this one on are word characters.
    first_word: u8,
    /// For each 4,096 code points, a group in `middles`.
    tops: U16s<'a>,
    /// Groups of 64: for each 64 code points, one of `leaves`.
    middles: U16s<'a>,
    leaves: &'a [[u8; 64]],
}

/// A history is stored inverted at the start of the state, so that a new scanner is all zeros.
#[inline(always)]
pub(crate) const fn load_history(state: &[u8]) -> History {
    [!state[0], !state[1], !state[2]]
}

#[inline(always)]
pub(crate) const fn store_history(history: History, state: &mut [u8]) {
    [state[0], state[1], state[2]] = [!history[0], !history[1], !history[2]];
}

/// What a Unicode word boundary sees on one side.
#[derive(Clone, Copy)]
pub(crate) enum Side {
    Invalid,
    Other,
    Word,
}

impl Side {
    /// The symbol of a byte that is in no character, and after which a word boundary sees this side
    /// behind it. A paired decoder has other symbols.
    #[inline(always)]
    pub(crate) const fn invalid_symbol(self) -> u8 {
        128 + self as u8
    }
}

/// The symbols that one byte gives.
#[derive(Clone, Copy)]
pub(crate) struct Decoded {
    symbols: [u8; 8],
    /// For each number of symbols, where they end, from the start of the byte.
    pub(crate) ends: [i8; 9],
    len: usize,
}

impl Decoded {
    pub(crate) const fn starting_at(start: i8) -> Self {
        Self { symbols: [0; 8], ends: [start; 9], len: 0 }
    }

    /// One symbol for one byte.
    #[inline(always)]
    pub(crate) const fn single(symbol: u8) -> Self {
        Self { symbols: [symbol; 8], ends: [0, 1, 1, 1, 1, 1, 1, 1, 1], len: 1 }
    }

    const fn push(&mut self, symbol: u8, bytes: usize) {
        self.symbols[self.len] = symbol;
        self.ends[self.len + 1] = self.ends[self.len] + bytes as i8;
        self.len += 1;
    }

    pub(crate) const fn symbols(&self) -> &[u8] {
        self.symbols.split_at(self.len).0
    }

    /// Changes the ends of the events from `first` on from symbols to bytes.
    pub(crate) const fn place(&self, first: usize, events: &mut Events) {
        let (events, mut index) = (events.as_mut_slice(), first);
        while index < events.len() {
            events[index] = events[index].with_end(self.ends[events[index].end() as usize] as isize);
            index += 1;
        }
    }
}

impl<'a> Decoder<'a> {
    /// Reads a decoder from its image.
    #[must_use]
    pub const fn load(image: &'a [u8]) -> Self {
        let mut image = Reader(image);
        Self {
            paired: image.number() != 0,
            first_word: image.number() as u8,
            tops: image.u16s(),
            middles: image.u16s(),
            leaves: image.bytes().as_chunks().0,
        }
    }

    /// The symbols of the 64 code points around `code`.
    #[inline(always)]
    pub(crate) const fn leaf(&self, code: u32) -> &'a [u8; 64] {
        let group = self.tops.get((code >> 12) as usize);
        &self.leaves[self.middles.get(group * 64 + (code >> 6 & 63) as usize)]
    }

    #[inline(always)]
    pub(crate) const fn symbol(&self, code: u32) -> u8 {
        self.leaf(code)[(code & 63) as usize]
    }

    pub(crate) const fn side(&self, code: u32) -> Side {
        let symbol = self.symbol(code);
        let is_word = symbol >= self.first_word || symbol == b'_' || symbol.is_ascii_alphanumeric();
        if is_word { Side::Word } else { Side::Other }
    }

    /// What a word boundary sees behind it at the end of `bytes`, which must not be empty.
    pub(crate) const fn side_behind(&self, bytes: &[u8]) -> Side {
        match char_behind(bytes) {
            Some(code) => self.side(code),
            None => Side::Invalid,
        }
    }

    const fn push_pair(out: &mut Decoded, byte: u8, ahead: Side, behind: Side) {
        out.push(128 + ahead as u8 * 8 + (byte >> 4 & 7), 0);
        out.push(152 + behind as u8 * 16 + (byte & 15), 1);
    }

    const fn push_invalid(&self, out: &mut Decoded, byte: u8, behind: Side) {
        if self.paired {
            Self::push_pair(out, byte, Side::Invalid, behind);
        } else {
            out.push(behind.invalid_symbol(), 1);
        }
    }

    const fn push_char(&self, out: &mut Decoded, code: u32, bytes: &[u8]) {
        if !self.paired {
            return out.push(self.symbol(code), bytes.len());
        }
        let (side, mut index) = (self.side(code), 0);
        while index < bytes.len() {
            let ahead = if index == 0 { side } else { Side::Invalid };
            let behind = if index + 1 == bytes.len() { side } else { Side::Invalid };
            Self::push_pair(out, bytes[index], ahead, behind);
            index += 1;
        }
    }

    /// The symbols that the end of input gives: those of an unfinished character.
    pub(crate) const fn flush(&self, history: History) -> Decoded {
        let mut index = 3 - pending(history);
        let mut out = Decoded::starting_at(index as i8 - 3);
        while index < 3 {
            self.push_invalid(&mut out, history[index], Side::Invalid);
            index += 1;
        }
        out
    }

    /// The symbols that `byte` completes.
    pub(crate) const fn decode(&self, history: History, byte: u8) -> Decoded {
        let waiting = pending(history);
        let mut out = Decoded::starting_at(-(waiting as i8));
        let last_four = [history[0], history[1], history[2], byte];
        if waiting > 0 {
            let bytes = last_four.split_at(3 - waiting).1;
            match read_char(bytes) {
                FirstChar::Char(code, _) => {
                    self.push_char(&mut out, code, bytes);
                    return out;
                }
                FirstChar::Unfinished => return out,
                FirstChar::Invalid => out = self.flush(history),
            }
        }
        match byte {
            0x00..=0x7F => out.push(byte, 1),
            0xC2..=0xF4 => {}
            _ => self.push_invalid(&mut out, byte, self.side_behind(&last_four)),
        }
        out
    }

    /// Decodes one byte and remembers it.
    #[inline]
    pub(crate) const fn step(&self, state: &mut [u8], byte: u8) -> Decoded {
        let history = load_history(state);
        store_history([history[1], history[2], byte], state);
        self.decode(history, byte)
    }
}
