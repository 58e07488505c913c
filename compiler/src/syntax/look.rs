//! Anchors and word boundaries, as truth tables over what lies on either side of a place in the input.
//!
//! An assertion such as `\b` or `(?m)$` sees only one of eight [`Context`]s behind it and one ahead, so
//! it is a table of 64 bits, a [`LookSet`]. Assertions in a row are the AND of their tables, and
//! alternatives the OR. So any mix of assertions at one place is again one table, and none can blow up.

use regex_syntax::hir::Look;

/// All that an assertion can tell about the character on one side of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
        debug_assert!(byte.is_ascii());
        match byte {
            b'\n' => Self::LineFeed,
            b'\r' => Self::CarriageReturn,
            _ if regex_syntax::is_word_byte(byte) => Self::AsciiWord,
            _ => Self::AsciiOther,
        }
    }
}

/// The pairs of contexts in which some assertions hold. Bit `8 * behind + ahead` stands for one pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LookSet(pub(crate) u64);

impl LookSet {
    /// No assertion: it holds everywhere.
    pub(crate) const OPEN: Self = Self(!0);

    /// PCRE's `$`. It holds at the end of input, and before [`Context::Other`], which among bytes stands for a
    /// last line feed.
    pub(crate) const DOLLAR: Self =
        Self(u64::from_le_bytes([1 << Context::Edge as u8 | 1 << Context::Other as u8; 8]));

    /// The table of one assertion.
    pub(crate) fn of(look: Look) -> Self {
        Self::when(|behind, ahead| holds(look, behind, ahead))
    }

    /// The table of a condition on the contexts behind and ahead.
    pub(crate) fn when(holds: impl Fn(Context, Context) -> bool) -> Self {
        let mut table = 0;
        for behind in Context::ALL {
            for ahead in Context::ALL {
                table |= u64::from(holds(behind, ahead)) << (8 * behind as u8 + ahead as u8);
            }
        }
        Self(table)
    }

    /// The table that holds before [`Context::Other`] as it does before a line feed. See [`Self::DOLLAR`].
    pub(super) fn beside_dollar(self) -> Self {
        let seen = |context| if context == Context::Other { Context::LineFeed } else { context };
        Self(u64::from_le_bytes(Context::ALL.map(|ahead| self.before(seen(ahead))))).mirrored()
    }

    /// The table that sees a line feed, on either side, as an edge of the input.
    pub(super) fn in_lines(self) -> Self {
        let seen = |context| if context == Context::LineFeed { Context::Edge } else { context };
        let rows =
            |table: Self| Self(u64::from_le_bytes(Context::ALL.map(|behind| table.after(seen(behind)))));
        rows(rows(self).mirrored()).mirrored()
    }

    /// The table with behind and ahead swapped, for a machine that reads backwards.
    pub(crate) fn mirrored(self) -> Self {
        if self == Self::OPEN {
            self
        } else {
            Self(u64::from_le_bytes(Context::ALL.map(|ahead| self.before(ahead))))
        }
    }

    /// Whether it holds between two contexts.
    pub(crate) fn holds(self, behind: Context, ahead: Context) -> bool {
        self.after(behind) >> ahead as u8 & 1 != 0
    }

    /// The contexts ahead in which it holds, given the context `behind`. Bit `n` is `Context::ALL[n]`.
    pub(crate) fn after(self, behind: Context) -> u8 {
        (self.0 >> (8 * behind as u8)) as u8
    }

    /// The contexts behind in which it holds, given the context `ahead`. Bit `n` is `Context::ALL[n]`.
    pub(crate) fn before(self, ahead: Context) -> u8 {
        (0..8).fold(0, |bits, behind| bits | ((self.0 >> (8 * behind + ahead as u8) & 1) as u8) << behind)
    }
}

/// Whether `look` holds between two contexts, as the `regex` crate defines it.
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
        // These could hold inside a character, so in the `regex` crate they fail next to invalid UTF-8.
        Look::WordUnicodeNegate => behind != Invalid && ahead != Invalid && word_behind == word_ahead,
        Look::WordStartHalfUnicode => behind != Invalid && !word_behind,
        Look::WordEndHalfUnicode => ahead != Invalid && !word_ahead,
    }
}
