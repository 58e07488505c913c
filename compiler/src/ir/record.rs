//! A type that derives `Captures`, with the parser and the lexer that its options ask for.

use super::captures::{CapturesIr, Matcher};
use super::patterns::PatternsIr;
use super::prefilter::Prefilter;
use crate::dfa::tagged::streamed::StreamedDfa;
use crate::error::Diagnostic;
use crate::nfa::streamed::{FieldCell, StreamedNfa};

/// A type that derives `Captures`.
pub(crate) struct RecordIr {
    pub(crate) captures: CapturesIr,
    /// With look-around, `whole` and `search` each have an automaton of their own.
    pub(crate) around: Option<[CapturesIr; 2]>,
    /// For each pattern, the variant that it fills, and the group of each field of that variant.
    pub(crate) bindings: Vec<(usize, Vec<usize>)>,
    /// The matcher of `parse`.
    pub(crate) whole: Matcher,
    /// The matcher of `find`.
    pub(crate) search: Matcher,
    /// Whether both are given one line at a time.
    pub(crate) lines: bool,
    pub(crate) parser: Option<ParserIr>,
    pub(crate) lexer: Option<LexerIr>,
    /// Those of all the patterns, `skip` included.
    pub(crate) warnings: Vec<Diagnostic>,
}

/// What reads the type from a stream, on the alphabet of its matchers.
pub(crate) struct ParserIr {
    /// One for each field of each pattern, in order.
    pub(crate) cells: Vec<FieldCell>,
    pub(crate) engine: ParserEngine,
    /// Where the frames start in its memory.
    pub(crate) frames_at: usize,
    pub(crate) frame_len: usize,
    pub(crate) memory_len: usize,
    pub(crate) prefilter: Option<Prefilter>,
    /// Whether its size matters more than its speed, in any build.
    pub(crate) is_small: bool,
}

/// The ways to run a parser, from the fastest.
pub(crate) enum ParserEngine {
    Machine(Box<StreamedDfa>),
    /// The automaton itself, of whose threads at most so many are alive at once.
    Threads(Box<StreamedNfa>, usize),
}

/// What cuts an input into values of the type.
pub(crate) struct LexerIr {
    /// It has an output for each pattern, and then one for each `skip`.
    pub(crate) machine: PatternsIr,
    /// For each pattern, how the groups of its fields are found in a token.
    pub(crate) groups: Vec<TokenGroups>,
    /// The matcher of the patterns that need one.
    pub(crate) matcher: Option<(CapturesIr, Matcher)>,
}

pub(crate) enum TokenGroups {
    /// Each slot is always in the same place. One that no field needs may be anywhere.
    Fixed(Vec<Place>),
    /// The matcher reads the token again.
    Matched,
}

/// A place in a token, in bytes.
#[derive(Clone, Copy)]
pub(crate) enum Place {
    AfterStart(usize),
    BeforeEnd(usize),
}
