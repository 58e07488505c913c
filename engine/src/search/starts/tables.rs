//! The tables that find starts.

use core::ops::Range;

use remealy_format::anchored::Anchored;
use remealy_format::lexer::Lexer;
use remealy_format::starts::{self, RUN_UP};

use super::alphabet::Alphabet;
use super::around::{AROUND_CALLS, AroundCalls};
use super::backward_bits::{WalkBits, walk_bits};
use super::lexer::{self, Kept, TokenBlock};
use crate::automata::decoder::Decoder;
use crate::automata::symbols::Symbols;
use crate::lines::LineEnds;
use crate::text::Text;
use crate::utf8::MAX_CHAR_LEN;

/// The tables that find starts.
pub struct Starts<'a> {
    /// The table as the compiler wrote it.
    pub table: starts::Starts<'a>,
    pub(super) alphabet: Alphabet<'a>,
    /// The engine for position automata, if the set has a use for it. Otherwise the linker drops it.
    pub(super) walk_bits: Option<WalkBits>,
    /// The same for the tracks of a set with look-around or `ignore`.
    pub(super) around: Option<&'static AroundCalls>,
    /// The parts of a `Forward` table. Without one, no match is known to be short.
    pub(super) forward: Option<Anchored<'a>>,
    lexer: Option<Lexer<'a>>,
    pub(super) accepted: &'a [u8; 256],
    pub(super) longest: usize,
}

impl<'a> Starts<'a> {
    /// Reads the serialized table.
    #[must_use]
    pub const fn load(bytes: &'a [u8], decoder: Option<&Decoder<'a>>) -> Self {
        let table = starts::Starts::read(bytes);
        let decoder = if table.ignored.is_some() { None } else { decoder.copied() };
        Self {
            table,
            alphabet: Alphabet {
                symbols: Symbols::new(decoder, table.by_lines),
                contexts: table.contexts.first_chunk().expect("every symbol has its contexts"),
            },
            walk_bits: if table.automata.is_empty() { None } else { Some(walk_bits) },
            around: if table.run_up > RUN_UP { Some(&AROUND_CALLS) } else { None },
            forward: None,
            lexer: None,
            accepted: &[1; 256],
            longest: remealy_format::reach::NONE,
        }
    }

    /// Adds what the searches for leftmost matches need.
    #[must_use]
    pub const fn with_forward(self, bytes: &'a [u8]) -> Self {
        let starts::Forward { accepted, longest, machine, lexer } = starts::Forward::read(bytes);
        Self { forward: machine, lexer, accepted, longest, ..self }
    }

    /// The output and the end of the next token, if the set has a lexer and that can tell.
    #[inline(always)]
    pub fn next_token(&self, block: &mut TokenBlock, input: &[u8]) -> Option<(u32, usize)> {
        lexer::next(self.lexer.as_ref()?, block, input)
    }

    /// What [`next_kept_token`](Self::next_kept_token) takes for the tokens with an output below `outputs`.
    #[must_use]
    pub const fn kept(&self, outputs: usize) -> Kept {
        Kept {
            outputs,
            first_row: if let Some(lexer) = &self.lexer { lexer.first_row_below(outputs) } else { 0 },
        }
    }

    /// The output and the span of the next token that is kept, if the set has a lexer and that can tell.
    #[inline(always)]
    pub fn next_kept_token(
        &self,
        block: &mut TokenBlock,
        input: &[u8],
        kept: Kept,
    ) -> Option<(u32, Range<usize>)> {
        lexer::next_kept(self.lexer.as_ref()?, block, input, kept)
    }

    /// How many bytes of `text` are whole symbols.
    #[inline(always)]
    pub(super) fn decoded_len(&self, text: Text<'_>) -> usize {
        let line_ends = LineEnds::new(self.table.by_lines, !self.table.dollars.is_empty());
        text.decoded_len(self.alphabet.symbols.decoder.is_some(), line_ends)
    }

    /// The index in `text` before which every end has been reported, and has all that its start depends on.
    #[inline(always)]
    pub(super) fn settled_len(&self, text: Text<'_>) -> usize {
        self.decoded_len(text).saturating_sub(self.table.lag)
    }

    /// How many of `bytes` are ignored, before the first that is not.
    #[inline(always)]
    pub fn ignored_len<'b>(&self, bytes: impl Iterator<Item = &'b u8>) -> usize {
        self.table
            .ignored
            .map_or(0, |ignored| bytes.take_while(|&&byte| remealy_format::is_in(ignored, byte)).count())
    }

    /// Whether `output` has PCRE's `$`.
    #[inline(always)]
    pub(super) fn has_dollar(&self, output: usize) -> bool {
        self.table.dollars.get(output) == Some(&1)
    }

    /// Whether the symbol at `index` is still to come.
    #[inline(always)]
    pub(super) fn is_open_at(&self, text: Text<'_>, index: usize) -> bool {
        !text.is_last && index + MAX_CHAR_LEN >= text.bytes.len() && index >= self.decoded_len(text)
    }
}
