//! Ties the compiler's look-around contexts to their numbers in the tables.
//!
//! Look sets and start states are indexed by `Context as usize` in every stage, so the numbers must
//! be equal, and the build fails if they are not.

use remealy_format::context;

use crate::syntax::look::Context;

const _: () = {
    assert!(Context::ALL.len() == context::COUNT);
    assert!(Context::Edge as u8 == context::EDGE);
    assert!(Context::LineFeed as u8 == context::LINE_FEED);
    assert!(Context::CarriageReturn as u8 == context::CARRIAGE_RETURN);
    assert!(Context::AsciiWord as u8 == context::ASCII_WORD);
    assert!(Context::AsciiOther as u8 == context::ASCII_OTHER);
    assert!(Context::Word as u8 == context::WORD);
    assert!(Context::Other as u8 == context::OTHER);
    assert!(Context::Invalid as u8 == context::INVALID);
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_engine_gives_each_ascii_byte_the_context_that_the_compiler_does() {
        for byte in 0..128 {
            assert_eq!(context::of_ascii(byte), Context::of_ascii(byte) as u8, "{byte}");
        }
    }
}
