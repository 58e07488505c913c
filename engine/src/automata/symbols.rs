//! Reads symbols, and the contexts that assertions see, at any offset of a slice.
//!
//! An ASCII byte is its own symbol. With a [`Decoder`], a character beyond ASCII is one symbol that
//! stands for its class, and so is a byte that is in no character. These are the symbols that the
//! decoder gives on a stream, but a slice can be read on both sides of an offset, so there is no state.
//!
//! A paired decoder is used here only to tell word characters from others. The symbols are then plain
//! bytes, as they are without a decoder.
//!
//! With the option `lines`, the bytes that [`lines`] replaces are line feeds here.

use super::context::{EDGE, INVALID, LINE_FEED, OTHER, of_ascii};
use super::decoder::{Decoder, Side};
use crate::lines;
use crate::utf8::{FirstChar, MAX_CHAR_LEN, last_start, next_boundary, read_char};

/// What lies at an offset.
#[derive(Clone, Copy)]
pub struct Unit {
    /// The next symbol, unless the input ends.
    pub symbol: Option<u8>,
    /// Its length in bytes.
    pub len: usize,
    /// The pair of contexts behind and ahead of the offset, as the index of its bit in a look set.
    pub contexts: u8,
}

impl Unit {
    /// The same for an automaton with PCRE's `$`, given whether it `is_last` in the input. Such an automaton
    /// reads bytes, so the context of a character beyond ASCII is free to stand for a last line feed.
    #[inline(always)]
    pub(crate) fn for_dollar(self, is_last: bool) -> Self {
        match self.symbol {
            Some(b'\n') if is_last => Self { contexts: self.contexts - LINE_FEED + OTHER, ..self },
            _ => self,
        }
    }
}

/// The one reader of symbols on a slice, for captures, findings and starts.
#[derive(Clone, Copy)]
pub struct Symbols<'a> {
    pub(crate) decoder: Option<Decoder<'a>>,
    /// The least byte that is sure to be its own symbol. It is signed, so that one comparison also leaves out
    /// the bytes beyond ASCII.
    first_plain: i8,
}

impl<'a> Symbols<'a> {
    pub(crate) const fn new(decoder: Option<Decoder<'a>>, by_lines: bool) -> Self {
        Self { decoder, first_plain: if by_lines { b'\r' as i8 + 1 } else { 0 } }
    }

    #[inline(always)]
    pub(crate) const fn is_by_lines(&self) -> bool {
        self.first_plain != 0
    }

    /// Whether `byte` is its own symbol wherever it stands. It may say no of one that is.
    #[inline(always)]
    pub(crate) fn is_plain(&self, byte: u8) -> bool {
        byte as i8 >= self.first_plain || self.decoder.is_none() && !self.is_by_lines()
    }

    #[inline(always)]
    fn is_replaced(&self, bytes: &[u8], at: usize) -> bool {
        self.is_by_lines() && lines::is_replaced(bytes, at)
    }

    /// The symbol at `at`, where a byte stands that may not be its own, and its length.
    #[inline(never)]
    pub(super) fn decode(&self, bytes: &[u8], at: usize) -> (u8, usize) {
        if self.is_by_lines() {
            return self.decode_in_lines(bytes, at);
        }
        let Some(decoder) = self.decoder.as_ref().filter(|decoder| !decoder.is_paired()) else {
            return (bytes[at], 1);
        };
        // Most scripts have two bytes a letter.
        if let [first @ 0xC2..=0xDF, second @ 0x80..=0xBF, ..] = bytes[at..] {
            return (decoder.symbol(u32::from(first & 31) << 6 | u32::from(second & 63)), 2);
        }
        self.decode_with(decoder, bytes, at)
    }

    #[inline(never)]
    fn decode_in_lines(&self, bytes: &[u8], at: usize) -> (u8, usize) {
        match &self.decoder {
            _ if lines::is_replaced(bytes, at) => (b'\n', 1),
            Some(decoder) if !decoder.is_paired() && !bytes[at].is_ascii() => {
                self.decode_with(decoder, bytes, at)
            }
            _ => (bytes[at], 1),
        }
    }

    /// The symbol and the length of the character at `at`, or of the byte there if that begins none.
    #[inline(always)]
    fn decode_with(&self, decoder: &Decoder<'_>, bytes: &[u8], at: usize) -> (u8, usize) {
        match read_char(&bytes[at..]) {
            FirstChar::Char(code, len) => (decoder.symbol(code), len),
            FirstChar::Unfinished | FirstChar::Invalid => {
                (self.side_behind(bytes, at + 1).invalid_symbol(), 1)
            }
        }
    }

    /// The symbol at `at` and its length, like [`read`](Self::read) but all inline. Where the tables
    /// are constants and have no decoder, this compiles to one load. The decoder must not be paired.
    #[inline(always)]
    pub(crate) fn symbol_at(&self, bytes: &[u8], at: usize) -> (u8, usize) {
        match &self.decoder {
            _ if self.is_plain(bytes[at]) => (bytes[at], 1),
            Some(decoder) if !self.is_by_lines() => self.decode_with(decoder, bytes, at),
            _ => self.decode_in_lines(bytes, at),
        }
    }

    /// The symbol that ends just before `bytes[at]`, and its length. The decoder must not be paired.
    #[inline(always)]
    pub(crate) fn symbol_before(&self, bytes: &[u8], at: usize) -> (u8, usize) {
        if self.is_plain(bytes[at - 1]) {
            return (bytes[at - 1], 1);
        }
        // If no valid character ends exactly at `at`, the last byte is a symbol on its own.
        let start = last_start(&bytes[..at]);
        Some(self.symbol_at(bytes, start))
            .filter(|&(_, len)| start + len == at)
            .unwrap_or_else(|| self.symbol_at(bytes, at - 1))
    }

    /// The first offset from `at` on at which a search may begin. Bounds and filters count bytes, so `at` may
    /// be inside a character. That matters only to patterns that would take the rest of it for stray bytes.
    #[inline(always)]
    pub(crate) fn next_start(&self, bytes: &[u8], at: usize) -> usize {
        match &self.decoder {
            Some(decoder) if decoder.0.replaces_strays => next_boundary(bytes, at),
            _ => at,
        }
    }

    /// The symbol at `at`, and its length.
    #[inline(always)]
    pub(crate) fn read(&self, bytes: &[u8], at: usize) -> (u8, usize) {
        if bytes[at] as i8 >= self.first_plain { (bytes[at], 1) } else { self.decode(bytes, at) }
    }

    /// All that an automaton needs for one step at `at`, which may be the end of `bytes`.
    #[inline]
    pub(crate) fn unit(&self, bytes: &[u8], at: usize) -> Unit {
        let behind = 8 * self.behind(bytes, at);
        match bytes.get(at) {
            None => Unit { symbol: None, len: 0, contexts: behind + EDGE },
            Some(_) if self.is_replaced(bytes, at) => {
                Unit { symbol: Some(b'\n'), len: 1, contexts: behind + LINE_FEED }
            }
            Some(&byte @ ..128) => Unit { symbol: Some(byte), len: 1, contexts: behind + of_ascii(byte) },
            Some(_) => {
                let (symbol, len) = self.decode(bytes, at);
                Unit { symbol: Some(symbol), len, contexts: behind + INVALID - self.side(&bytes[at..]) as u8 }
            }
        }
    }

    /// The context behind `at`.
    #[inline(always)]
    pub(crate) fn behind(&self, bytes: &[u8], at: usize) -> u8 {
        match bytes[..at].last() {
            None => EDGE,
            Some(_) if self.is_replaced(bytes, at - 1) => LINE_FEED,
            Some(&byte @ ..128) => of_ascii(byte),
            Some(_) => INVALID - self.side_behind(bytes, at) as u8,
        }
    }

    /// What a word boundary at `at` sees behind it, where that is a byte beyond ASCII.
    fn side_behind(&self, bytes: &[u8], at: usize) -> Side {
        let Some(decoder) = &self.decoder else { return Side::Invalid };
        // A stray byte looks back for a character, and the nearest may be a line feed that stands for a mark.
        let mark_len = if self.is_by_lines() { lines::mark_len(bytes) } else { 0 };
        if mark_len > 0 && (mark_len..mark_len + MAX_CHAR_LEN).contains(&at) {
            let mut seen = [b'\n'; MAX_CHAR_LEN];
            seen[MAX_CHAR_LEN - (at - mark_len)..].copy_from_slice(&bytes[mark_len..at]);
            return decoder.side_behind(&seen);
        }
        decoder.side_behind(&bytes[..at])
    }

    /// What a word boundary sees ahead of it, where `bytes` follow and begin beyond ASCII.
    fn side(&self, bytes: &[u8]) -> Side {
        match (&self.decoder, read_char(bytes)) {
            (Some(decoder), FirstChar::Char(code, _)) => decoder.side(code),
            _ => Side::Invalid,
        }
    }
}
