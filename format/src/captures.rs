//! What finds one leftmost-first match of some patterns, with its groups.

use crate::context;
use crate::lexer::Lexer;
use crate::prefilter::Prefilter;
use crate::prioritized::Prioritized;
use crate::reach::Bound;
use crate::tagged::Tagged;
#[cfg(feature = "write")]
use crate::{
    lexer::LexerDraft, prefilter::PrefilterDraft, prioritized::PrioritizedDraft, reach::BoundDraft,
    tagged::TaggedDraft,
};

/// The words in which a `regex!` looks for a match. Its iterators have them, whatever the pattern.
pub const REGEX_WORDS: usize = 32;

/// How many bytes a `regex!` that ends with `$` walks back from the end of its input, to find where a match can start.
pub const REGEX_TAIL: usize = 256;

table! {
    /// The engines that search for the patterns, or that match them against a whole input.
    Matcher, MatcherDraft {
        /// The engine that follows all starts at once.
        main: (CaptureEngine, CaptureEngineDraft),
        /// A faster engine that follows one start at a time.
        attempt: {CaptureEngine, CaptureEngineDraft},
        /// Finds where to start the engines.
        prefilter: {Prefilter, PrefilterDraft},
        /// Whether no pattern can match the empty string.
        always_reads: flag,
    }
}

table! {
    /// What rules out an input of a `regex!`, or most of it, before any engine starts.
    RegexGuide, RegexGuideDraft {
        /// The length of the shortest match.
        shortest: number,
        /// The length of the longest if every match is all of the input, and otherwise [`NONE`](crate::reach::NONE).
        longest_input: number,
        /// If every match ends with the input, how far back it can start.
        tail: {Bound, BoundDraft},
    }
}

table! {
    /// What a [`Matcher`] must know of its pattern, to run only near the ends that a scan has found.
    ScanGuide, ScanGuideDraft {
        /// How far before an end a match can have started.
        bound: (Bound, BoundDraft),
        /// The length of the shortest match, or 0 unless the ends and the lengths alone give the matches. They do
        /// for a pattern that has only one length, and for one class under a greedy repeat, such as `[a-z]{3,}`. The
        /// first end is then so far from the start, and the match takes each end that follows directly.
        least: number,
        /// The length of the longest, or [`NONE`](crate::reach::NONE).
        most: number,
        /// Whether those two count characters, and not bytes.
        counts_chars: flag,
        /// Whether the matcher's prefilter is faster than the scan, for as long as it seldom stops.
        prefilter_leads: flag,
        /// How many bytes before a place the scan must begin, to see all that is behind it there.
        run_up: number,
        /// The pattern if it is a plain string that is to be compared at each stop of that prefilter, and else nothing.
        /// The prefilter's lead-in is then less than its reach.
        string: bytes,
    }
}

table! {
    /// A search that runs from one match into the next, for input in which they are dense. A match is a token
    /// with the output 0, and all between matches is in tokens with none.
    MatchLexer, MatchLexerDraft {
        /// The steps.
        lexer: (Lexer, LexerDraft),
        /// The first row, for each context behind.
        starts: (&[u16; context::COUNT]),
        /// The first row in which a token is a match.
        first_match: number,
    }
}

impl ScanGuide<'_> {
    /// The most bytes of state that such a scan may have. All patterns share the type of their iterator.
    pub const STATE_LEN: usize = 64;
    /// The most words of scratch that it may need.
    pub const SCRATCH_WORDS: usize = 32;
    /// The most events that one byte may give.
    pub const BURST: usize = 32;
}

one_of! {
    /// An automaton with groups, in the form in which it runs.
    CaptureEngine, CaptureEngineDraft {
        /// A tagged automaton that a derive has written as Rust, so it has no table.
        0 => Code,
        /// A tagged automaton.
        1 => Tagged(Tagged, TaggedDraft),
        /// A prioritized automaton, for the Pike VM.
        2 => PikeVm(Prioritized, PrioritizedDraft),
    }
}

impl Matcher<'_> {
    /// Whether all its tables are sound, and at most one engine is code.
    #[must_use]
    pub fn check(&self) -> bool {
        self.main.check()
            && self.attempt.is_none_or(|attempt| attempt.check())
            && self.prefilter.is_none_or(|prefilter| prefilter.check())
            && !matches!((self.main, self.attempt), (CaptureEngine::Code, Some(CaptureEngine::Code)))
    }
}

impl CaptureEngine<'_> {
    /// Whether its table is sound.
    #[must_use]
    pub fn check(&self) -> bool {
        match self {
            Self::Code => true,
            Self::Tagged(table) => table.check(),
            Self::PikeVm(table) => table.check(),
        }
    }
}
