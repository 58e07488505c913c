//! Reading UTF-8 that may be invalid or cut off, forwards and backwards.
//!
//! `core::str` can do neither in a constant, and `is_match!` runs in one.

/// The most bytes that a character has.
pub(crate) const MAX_CHAR_LEN: usize = 4;

/// Whether `byte` can only be the second or a later byte of a character.
#[inline(always)]
pub(crate) const fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// How the start of some bytes reads as UTF-8.
pub(crate) enum FirstChar {
    /// A code point and its length.
    Char(u32, usize),
    /// The bytes end inside a character.
    Unfinished,
    Invalid,
}

/// Reads the character that `bytes` begin with.
#[inline(always)]
pub(crate) const fn read_char(bytes: &[u8]) -> FirstChar {
    let &[first, ..] = bytes else { return FirstChar::Unfinished };
    // The range of the second byte rules out long forms, surrogates and all past U+10FFFF.
    let (len, mut low, mut high) = match first {
        0x00..=0x7F => return FirstChar::Char(first as u32, 1),
        0xC2..=0xDF => (2, 0x80, 0xBF),
        0xE0 => (3, 0xA0, 0xBF),
        0xED => (3, 0x80, 0x9F),
        0xE1..=0xEF => (3, 0x80, 0xBF),
        0xF0 => (4, 0x90, 0xBF),
        0xF1..=0xF3 => (4, 0x80, 0xBF),
        0xF4 => (4, 0x80, 0x8F),
        _ => return FirstChar::Invalid,
    };
    let (mut code, mut index) = ((first & (0x7F >> len)) as u32, 1);
    while index < len {
        if index >= bytes.len() {
            return FirstChar::Unfinished;
        }
        if bytes[index] < low || bytes[index] > high {
            return FirstChar::Invalid;
        }
        code = code << 6 | (bytes[index] & 0x3F) as u32;
        (low, high, index) = (0x80, 0xBF, index + 1);
    }
    FirstChar::Char(code, len)
}

/// Where the last character of `bytes` begins, if it is valid: the index of the last of the final
/// [`MAX_CHAR_LEN`] bytes that is no continuation byte, or else of the first of them. `bytes` must
/// not be empty.
#[inline(always)]
pub(crate) const fn last_start(bytes: &[u8]) -> usize {
    let earliest = bytes.len().saturating_sub(MAX_CHAR_LEN);
    let mut start = bytes.len() - 1;
    while start > earliest && is_continuation(bytes[start]) {
        start -= 1;
    }
    start
}

/// The end of the valid character that the offset `at` is inside of, or else `at`.
pub(crate) fn next_boundary(bytes: &[u8], at: usize) -> usize {
    if !bytes.get(at).is_some_and(|&byte| is_continuation(byte)) {
        return at;
    }
    let start = last_start(&bytes[..=at]);
    match read_char(&bytes[start..]) {
        FirstChar::Char(_, len) => at.max(start + len),
        FirstChar::Unfinished | FirstChar::Invalid => at,
    }
}

/// The code point that a look-behind assertion sees at the end of `bytes`, which must not be empty.
///
/// As in the `regex` crate, it is the last character to begin within four bytes, even if stray
/// continuation bytes follow it. So behind `é\x80` stands `é`, and behind `é\xFF` no character.
#[inline(always)]
pub(crate) const fn char_behind(bytes: &[u8]) -> Option<u32> {
    match read_char(bytes.split_at(last_start(bytes)).1) {
        FirstChar::Char(code, _) => Some(code),
        FirstChar::Unfinished | FirstChar::Invalid => None,
    }
}

/// The three bytes before the next one.
pub(crate) type History = [u8; 3];

/// The history at the start of input. `0xFF` is never part of a character.
pub(crate) const NO_HISTORY: History = [0xFF; 3];

/// The three bytes before `bytes[at]`.
#[inline(always)]
pub(crate) fn history_at(before: History, bytes: &[u8], at: usize) -> History {
    match bytes[..at] {
        [.., a, b, c] => [a, b, c],
        [b, c] => [before[2], b, c],
        [c] => [before[1], before[2], c],
        [] => before,
    }
}

/// How many bytes at the end of `history` begin a character that is not yet complete.
#[inline]
pub(crate) const fn pending(history: History) -> usize {
    if history[2] < 0x80 {
        return 0;
    }
    let start = last_start(&history);
    match read_char(history.split_at(start).1) {
        FirstChar::Unfinished => 3 - start,
        _ => 0,
    }
}
