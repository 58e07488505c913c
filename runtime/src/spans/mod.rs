//! Where matches start.
//!
//! The scan finds the ends, and all else is done only near those, and only for the rule that
//! matched. A start is found by reading [`backward`]. Where that would go too far, the rule's own
//! threads take over, on their [`tracks`]. A [`stream`] keeps some history for both. The [`search`]
//! for matches that do not overlap builds on the same two.

mod anchored;
mod backward;
pub(crate) mod cursor;
mod ends;
mod leftmost;
mod lexer;
mod scanner;
pub(crate) mod search;
pub(crate) mod stream;
pub(crate) mod tracks;

use core::ops::Range;

pub use ends::Spans;
pub use leftmost::{Leftmost, Tokens, Unmatched};
pub use scanner::SpanScanner;

use crate::compiled::Compiled;
use crate::engine::decoder::{self, Decoder, history_at, read_char};
use crate::text::Text;
use anchored::Anchored;
use backward::WalkBits;
use lexer::Lexer;
use remealy_format::starts;
use tracks::Memory;

/// A pattern, and where one of its matches starts and ends.
///
/// `Offset` is `usize` for slices and `u64` for streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Span<P, Offset = usize> {
    /// The pattern or mark.
    pub pattern: P,
    /// The offset of the match's first byte.
    pub start: Offset,
    /// The offset just after its last byte.
    pub end: Offset,
}

impl<P, Offset: Copy> Span<P, Offset> {
    /// `start..end`.
    pub const fn range(&self) -> Range<Offset> {
        self.start..self.end
    }
}

/// A set of patterns that was derived with `#[remealy(spans)]`. It is only of use as a bound.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not keep track of where its matches start",
    note = "add `#[remealy(spans)]` to its derive"
)]
pub trait WithSpans: Compiled {
    #[doc(hidden)]
    type Tracks: Memory + Copy + Send + Sync;
    #[doc(hidden)]
    const TRACKS: Self::Tracks;
    /// The room for the history, and then the bits of the outputs that are held back.
    #[doc(hidden)]
    type History: Copy + AsMut<[u8]> + Send + Sync;
    #[doc(hidden)]
    const HISTORY: Self::History;
    #[doc(hidden)]
    const STARTS: Starts<'static>;
    /// The same with the forward machine.
    #[doc(hidden)]
    const LEFTMOST: Starts<'static>;
}

/// Which of the matches with the leftmost start to take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefer {
    /// The longest.
    Longest,
    /// The shortest.
    Shortest,
}

/// The leftmost start that an end has.
#[derive(Clone, Copy)]
pub(crate) enum Start {
    At(u64),
    /// All its matches start before the floor.
    Never,
    /// It depends on the next symbol, which has not come yet.
    Unknown,
}

/// The tables that find starts.
pub struct Starts<'a> {
    pub(crate) table: starts::Starts<'a>,
    decoder: Option<&'a Decoder<'a>>,
    contexts: &'a [u8; 256],
    /// The engine for position automata, if the set has a use for it. Otherwise the linker drops it.
    walk_bits: Option<WalkBits>,
    /// The parts of a `Forward` table. Without one, no match is known to be short.
    forward: Option<Anchored<'a>>,
    lexer: Option<Lexer<'a>>,
    accepted: &'a [u8; 256],
    longest: usize,
}

impl<'a> Starts<'a> {
    /// Reads the tables from their image.
    #[must_use]
    pub const fn load(image: &'a [u8], decoder: Option<&'a Decoder<'a>>) -> Self {
        let table = starts::Starts::read(image);
        Self {
            table,
            decoder,
            contexts: table.contexts.first_chunk().expect("every symbol has its contexts"),
            walk_bits: if table.automata.is_empty() { None } else { Some(backward::walk_bits) },
            forward: None,
            lexer: None,
            accepted: &[1; 256],
            longest: remealy_format::reach::NONE,
        }
    }

    /// Adds what the searches for leftmost matches need.
    #[must_use]
    pub const fn with_forward(self, image: &'a [u8]) -> Self {
        let starts::Forward { accepted, longest, machine, lexer } = starts::Forward::read(image);
        Self {
            forward: if machine.is_empty() { None } else { Some(Anchored::load(machine)) },
            lexer: if lexer.is_empty() { None } else { Some(Lexer::load(lexer)) },
            accepted: accepted.first_chunk().expect("every symbol is accepted or not"),
            longest,
            ..self
        }
    }

    /// What an assertion before `symbol` sees, and what one after it sees.
    #[inline(always)]
    fn contexts(&self, symbol: u8) -> (u8, u8) {
        (self.contexts[usize::from(symbol)] & 15, self.contexts[usize::from(symbol)] >> 4)
    }

    /// The symbol that starts at `input[at]`, and its length. It is not for a paired decoder.
    #[inline(always)]
    fn symbol_at(&self, input: &[u8], at: usize) -> (u8, usize) {
        match self.decoder {
            Some(decoder) if !input[at].is_ascii() => match read_char(&input[at..]) {
                decoder::Start::Char(code, len) => (decoder.symbol(code), len),
                _ => (decoder.invalid(history_at([0xFF; 3], input, at), input[at]), 1),
            },
            _ => (input[at], 1),
        }
    }

    /// The symbol that ends just before `input[at]`, and its length.
    #[inline(always)]
    fn symbol_before(&self, input: &[u8], at: usize) -> (u8, usize) {
        if self.decoder.is_none() || input[at - 1].is_ascii() {
            return (input[at - 1], 1);
        }
        let first =
            (at.saturating_sub(4)..at).rev().find(|&first| input[first] & 0xC0 != 0x80).unwrap_or(at - 1);
        Some(self.symbol_at(input, first))
            .filter(|&(_, len)| first + len == at)
            .unwrap_or_else(|| self.symbol_at(input, at - 1))
    }

    /// How many bytes of `text` are whole symbols.
    #[inline(always)]
    fn decoded_len(&self, text: Text<'_>) -> usize {
        text.decoded_len(self.decoder.is_some())
    }

    /// Whether the symbol at `index` is still to come.
    #[inline(always)]
    fn is_open_at(&self, text: Text<'_>, index: usize) -> bool {
        !text.is_last && index + 4 > text.bytes.len() && index >= self.decoded_len(text)
    }
}
