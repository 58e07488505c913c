//! Reads symbols and the contexts of assertions at any offset of a slice.
//!
//! They are those of the streaming [`Decoder`], but a slice needs no history. A paired decoder
//! only tells word characters from others here: the symbols are then plain bytes.

use crate::engine::context::{EDGE, INVALID, of_ascii};
use crate::engine::decoder::{Decoder, Side, Start, read_char};

/// What lies at an offset.
#[derive(Clone, Copy)]
pub struct Unit {
    /// The next symbol, unless the input ends.
    pub symbol: Option<u8>,
    /// Its length in bytes.
    pub len: usize,
    /// The bit of a guard that applies here.
    pub contexts: u8,
}

pub struct Symbols<'a> {
    pub(crate) decoder: Option<Decoder<'a>>,
}

impl Symbols<'_> {
    /// The symbol at `at`, where a byte beyond ASCII stands, and its length.
    #[inline(never)]
    pub(super) fn decode(&self, bytes: &[u8], at: usize) -> (u8, usize) {
        let Some(decoder) = self.decoder.as_ref().filter(|decoder| !decoder.paired) else {
            return (bytes[at], 1);
        };
        // Most scripts have two bytes a letter.
        if let [first @ 0xC2..=0xDF, second @ 0x80..=0xBF, ..] = bytes[at..] {
            return (decoder.symbol(u32::from(first & 31) << 6 | u32::from(second & 63)), 2);
        }
        match read_char(&bytes[at..]) {
            Start::Char(code, len) => (decoder.symbol(code), len),
            _ => (128 + self.side_behind(bytes, at + 1) as u8, 1),
        }
    }

    /// The symbol at `at`, and its length.
    #[inline(always)]
    pub(super) fn read(&self, bytes: &[u8], at: usize) -> (u8, usize) {
        if bytes[at].is_ascii() { (bytes[at], 1) } else { self.decode(bytes, at) }
    }

    #[inline]
    pub(super) fn unit(&self, bytes: &[u8], at: usize) -> Unit {
        let behind = 8 * self.behind(bytes, at);
        match bytes.get(at) {
            None => Unit { symbol: None, len: 0, contexts: behind + EDGE },
            Some(&byte @ ..128) => Unit { symbol: Some(byte), len: 1, contexts: behind + of_ascii(byte) },
            Some(_) => {
                let (symbol, len) = self.decode(bytes, at);
                Unit { symbol: Some(symbol), len, contexts: behind + INVALID - self.side(&bytes[at..]) as u8 }
            }
        }
    }

    /// The context behind `at`.
    #[inline(always)]
    pub(super) fn behind(&self, bytes: &[u8], at: usize) -> u8 {
        match bytes[..at].last() {
            None => EDGE,
            Some(&byte @ ..128) => of_ascii(byte),
            Some(_) => INVALID - self.side_behind(bytes, at) as u8,
        }
    }

    /// As in the `regex` crate, this is the last character to begin within four bytes, even if
    /// stray continuation bytes follow it.
    fn side_behind(&self, bytes: &[u8], at: usize) -> Side {
        let window = &bytes[at.saturating_sub(4)..at];
        self.side(&window[window.iter().rposition(|byte| byte & 0xC0 != 0x80).unwrap_or(0)..])
    }

    fn side(&self, bytes: &[u8]) -> Side {
        match (&self.decoder, read_char(bytes)) {
            (Some(decoder), Start::Char(code, _)) => decoder.side(code),
            _ => Side::Invalid,
        }
    }
}
