//! The numbers of the look-around contexts: what an assertion can tell about one side of a place.
//!
//! Tables have a start state for each context, and look sets have a bit for each pair of them.

/// The start or the end of input.
pub const EDGE: u8 = 0;
/// `\n`.
pub const LINE_FEED: u8 = 1;
/// `\r`.
pub const CARRIAGE_RETURN: u8 = 2;
/// An ASCII letter, an ASCII digit or `_`.
pub const ASCII_WORD: u8 = 3;
/// Any other ASCII character.
pub const ASCII_OTHER: u8 = 4;
/// A word character beyond ASCII.
pub const WORD: u8 = 5;
/// Any other character beyond ASCII.
pub const OTHER: u8 = 6;
/// Bytes that are not UTF-8, or the inside of a character.
pub const INVALID: u8 = 7;

/// How many contexts there are.
pub const COUNT: usize = 8;

/// The two contexts of a symbol as one byte: what an assertion before it sees `ahead`, and what one after
/// it sees `behind`.
#[must_use]
pub const fn pack(ahead: u8, behind: u8) -> u8 {
    ahead | behind << 4
}

/// The reverse of [`pack`].
#[inline(always)]
#[must_use]
pub const fn unpack(packed: u8) -> (u8, u8) {
    (packed & 15, packed >> 4)
}

/// The context of an ASCII byte, on either side of it.
#[inline(always)]
#[must_use]
pub fn of_ascii(byte: u8) -> u8 {
    static CONTEXTS: [u8; 128] = {
        let mut contexts = [ASCII_OTHER; 128];
        let mut byte = 0;
        while byte < 128 {
            contexts[byte] = match byte as u8 {
                b'\n' => LINE_FEED,
                b'\r' => CARRIAGE_RETURN,
                b'0'..=b'9' | b'A'..=b'Z' | b'_' | b'a'..=b'z' => ASCII_WORD,
                _ => ASCII_OTHER,
            };
            byte += 1;
        }
        contexts
    };
    CONTEXTS[usize::from(byte & 127)]
}
