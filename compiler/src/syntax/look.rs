//! Assertions, as truth tables over what lies on either side.
//!
//! Any mix of assertions at one place is again one table, so none can blow up.

use regex_syntax::hir::Look;

/// What an assertion can tell about one side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Context {
    /// The start or end of input.
    Edge,
    LineFeed,
    CarriageReturn,
    AsciiWord,
    AsciiOther,
    /// A word character beyond ASCII.
    Word,
    /// Any other character beyond ASCII.
    Other,
    /// Not UTF-8, or the inside of a character.
    Invalid,
}

impl Context {
    pub(crate) const ALL: [Self; 8] = {
        use Context::*;
        [Edge, LineFeed, CarriageReturn, AsciiWord, AsciiOther, Word, Other, Invalid]
    };

    pub(crate) fn of_ascii(byte: u8) -> Self {
        match byte {
            b'\n' => Self::LineFeed,
            b'\r' => Self::CarriageReturn,
            _ if regex_syntax::is_word_byte(byte) => Self::AsciiWord,
            _ => Self::AsciiOther,
        }
    }
}

/// Bit `8 * behind + ahead` says whether the way is open between those contexts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LookSet(pub(crate) u64);

impl LookSet {
    pub(crate) const OPEN: Self = Self(!0);

    pub(crate) fn of(look: Look) -> Self {
        let mut table = 0;
        for behind in Context::ALL {
            for ahead in Context::ALL {
                table |= u64::from(holds(look, behind, ahead)) << (8 * behind as u8 + ahead as u8);
            }
        }
        Self(table)
    }

    /// The same guard for a machine that reads backwards.
    pub(crate) fn mirrored(self) -> Self {
        if self == Self::OPEN {
            self
        } else {
            Self(u64::from_le_bytes(Context::ALL.map(|ahead| self.before(ahead))))
        }
    }

    /// The contexts ahead, one bit each, for which it is open after `behind`.
    pub(crate) fn after(self, behind: Context) -> u8 {
        (self.0 >> (8 * behind as u8)) as u8
    }

    /// The contexts behind, one bit each, for which it is open before `ahead`.
    pub(crate) fn before(self, ahead: Context) -> u8 {
        (0..8).fold(0, |bits, behind| bits | ((self.0 >> (8 * behind + ahead as u8) & 1) as u8) << behind)
    }
}

fn holds(look: Look, behind: Context, ahead: Context) -> bool {
    use Context::*;
    let (ascii_behind, ascii_ahead) = (behind == AsciiWord, ahead == AsciiWord);
    let (word_behind, word_ahead) = (ascii_behind || behind == Word, ascii_ahead || ahead == Word);
    let inside_crlf = behind == CarriageReturn && ahead == LineFeed;
    match look {
        Look::Start => behind == Edge,
        Look::End => ahead == Edge,
        Look::StartLF => matches!(behind, Edge | LineFeed),
        Look::EndLF => matches!(ahead, Edge | LineFeed),
        Look::StartCRLF => matches!(behind, Edge | LineFeed | CarriageReturn) && !inside_crlf,
        Look::EndCRLF => matches!(ahead, Edge | LineFeed | CarriageReturn) && !inside_crlf,
        Look::WordAscii => ascii_behind != ascii_ahead,
        Look::WordAsciiNegate => ascii_behind == ascii_ahead,
        Look::WordStartAscii => !ascii_behind && ascii_ahead,
        Look::WordEndAscii => ascii_behind && !ascii_ahead,
        Look::WordStartHalfAscii => !ascii_behind,
        Look::WordEndHalfAscii => !ascii_ahead,
        Look::WordUnicode => word_behind != word_ahead,
        Look::WordStartUnicode => !word_behind && word_ahead,
        Look::WordEndUnicode => word_behind && !word_ahead,
        // These could hold inside a character, so the `regex` crate closes them near invalid UTF-8.
        Look::WordUnicodeNegate => behind != Invalid && ahead != Invalid && word_behind == word_ahead,
        Look::WordStartHalfUnicode => behind != Invalid && !word_behind,
        Look::WordEndHalfUnicode => ahead != Invalid && !word_ahead,
    }
}
