//! What an assertion sees on one side, numbered as the compiler's `Context` is.

/// The start or the end of input.
pub(crate) const EDGE: u8 = 0;
const LINE_FEED: u8 = 1;
const CARRIAGE_RETURN: u8 = 2;
const ASCII_WORD: u8 = 3;
const ASCII_OTHER: u8 = 4;
// Those beyond ASCII count down from `INVALID` as the decoder's `Side` counts up.
pub(crate) const WORD: u8 = 5;
pub(crate) const OTHER: u8 = 6;
pub(crate) const INVALID: u8 = 7;

/// The context of an ASCII byte, on either side of it.
#[inline(always)]
pub(crate) fn of_ascii(byte: u8) -> u8 {
    static CONTEXTS: [u8; 128] = {
        let (mut contexts, mut byte) = ([ASCII_OTHER; 128], 0);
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
