//! The UTF-8 stage in front of a machine whose Unicode classes are too large to fold in.
//!
//! It turns bytes into *symbols*, which are bytes again, so no part or kernel knows of Unicode.
//! An ASCII byte is its own symbol. Any other character is one symbol for its class, and a byte
//! that is not UTF-8 is one of three symbols, which only patterns in Go's syntax accept.
//!
//! A *paired* decoder serves Unicode word boundaries where that is not enough: next to raw
//! bytes, or among more classes than there are symbols. It turns every byte above ASCII into two
//! symbols. The first says what a word boundary sees ahead, the second what it sees behind.
//!
//! The only state is the last three bytes, which say how much of a character is pending.

use remealy_format::decoder as table;
pub(crate) use remealy_format::decoder::Side;

use super::events::Events;
use crate::utf8::{FirstChar, History, char_behind, pending, read_char};

/// Turns UTF-8 into symbols.
#[derive(Clone, Copy)]
pub struct Decoder<'a>(pub(crate) table::Decoder<'a>);

// The compiler reserves the start of the state for the history.
const _: () = assert!(size_of::<History>() == table::Decoder::STATE_LEN);

/// The last three bytes. They are stored inverted at the start of the state, so that a new scanner is all zeros.
#[inline(always)]
pub(crate) const fn load_history(state: &[u8]) -> History {
    [!state[0], !state[1], !state[2]]
}

/// The reverse of [`load_history`].
#[inline(always)]
pub(crate) const fn store_history(history: History, state: &mut [u8]) {
    [state[0], state[1], state[2]] = [!history[0], !history[1], !history[2]];
}

/// `index`, which is known to be at most `limit`. Showing that to the optimiser leaves `push` no way to panic.
#[inline(always)]
const fn at_most(index: usize, limit: usize) -> usize {
    debug_assert!(index <= limit);
    if index < limit { index } else { limit }
}

/// The symbols that one byte gives. There are up to eight: the byte that breaks a character also
/// releases the three before it, and a paired decoder has two symbols for each.
#[derive(Clone, Copy)]
pub(crate) struct Decoded {
    symbols: [u8; 8],
    /// `ends[n]` is where the first `n` symbols end, in bytes from the start of the byte. So `ends[0]`
    /// is negative if they begin with bytes that were pending.
    pub(crate) ends: [i8; 9],
    len: usize,
}

impl Decoded {
    /// No symbols yet. The first will begin `start` bytes from the byte being read.
    pub(crate) const fn starting_at(start: i8) -> Self {
        Self { symbols: [0; 8], ends: [start; 9], len: 0 }
    }

    /// One symbol for one byte.
    #[inline(always)]
    pub(crate) const fn single(symbol: u8) -> Self {
        Self { symbols: [symbol; 8], ends: [0, 1, 1, 1, 1, 1, 1, 1, 1], len: 1 }
    }

    /// Appends a symbol that stands for so many `bytes` of input.
    const fn push(&mut self, symbol: u8, bytes: usize) {
        let at = at_most(self.len, 7);
        self.symbols[at] = symbol;
        self.ends[at + 1] = self.ends[at] + bytes as i8;
        self.len = at + 1;
    }

    pub(crate) const fn symbols(&self) -> &[u8] {
        self.symbols.split_at(at_most(self.len, 8)).0
    }

    /// Changes the ends of the events from `first` on from symbols to bytes.
    pub(crate) const fn place(&self, first: usize, events: &mut Events) {
        let (events, mut index) = (events.as_mut_slice(), first);
        while index < events.len() {
            events[index] =
                events[index].with_end(self.ends[at_most(events[index].end() as usize, 8)] as isize);
            index += 1;
        }
    }
}

impl<'a> Decoder<'a> {
    /// Reads a decoder from its serialized table.
    #[must_use]
    pub const fn load(bytes: &'a [u8]) -> Self {
        Self(table::Decoder::read(bytes))
    }

    /// Whether it gives two symbols for every byte above ASCII.
    #[inline(always)]
    pub(crate) const fn is_paired(&self) -> bool {
        self.0.paired
    }

    /// The symbols of the 64 code points around `code`, for a vector look-up.
    #[cfg(all(kernels, vectors))]
    #[inline(always)]
    pub(crate) const fn leaf(&self, code: u32) -> &'a [u8; 64] {
        self.0.leaf(code)
    }

    /// The symbol of the character `code`.
    #[inline(always)]
    pub(crate) const fn symbol(&self, code: u32) -> u8 {
        self.0.symbol(code)
    }

    /// What a word boundary next to the character `code` sees.
    pub(crate) const fn side(&self, code: u32) -> Side {
        self.0.side(code)
    }

    /// What a word boundary sees behind it at the end of `bytes`, which must not be empty.
    // Inline, the four bytes of `decode` need no bounds check, and so `push` has no way to panic.
    #[inline(always)]
    pub(crate) const fn side_behind(&self, bytes: &[u8]) -> Side {
        match char_behind(bytes) {
            Some(code) => self.side(code),
            None => Side::Invalid,
        }
    }

    /// The byte counts towards its second half, so that no match ends between the two.
    const fn push_pair(out: &mut Decoded, byte: u8, ahead: Side, behind: Side) {
        out.push(ahead.first_half(byte), 0);
        out.push(behind.second_half(byte), 1);
    }

    /// Appends the symbols of a byte that is in no character.
    const fn push_invalid(&self, out: &mut Decoded, byte: u8, behind: Side) {
        if self.is_paired() {
            Self::push_pair(out, byte, Side::Invalid, behind);
        } else {
            out.push(behind.invalid_symbol(), 1);
        }
    }

    /// Appends the symbols of the character `code`, whose UTF-8 is `bytes`.
    const fn push_char(&self, out: &mut Decoded, code: u32, bytes: &[u8]) {
        if !self.is_paired() {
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
        let mut index = 3 - at_most(pending(history), 3);
        let mut out = Decoded::starting_at(index as i8 - 3);
        while index < 3 {
            self.push_invalid(&mut out, history[index], Side::Invalid);
            index += 1;
        }
        out
    }

    /// The symbols that `byte` completes.
    pub(crate) const fn decode(&self, history: History, byte: u8) -> Decoded {
        let waiting = at_most(pending(history), 3);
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
                // The pending bytes are stray, and `byte` is then read on its own.
                FirstChar::Invalid => out = self.flush(history),
            }
        }
        match byte {
            0x00..=0x7F => out.push(byte, 1),
            // It begins a character, and stays pending in the history.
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
