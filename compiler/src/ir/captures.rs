//! Patterns with capture groups, as alternatives of which the first that matches wins.

use super::patterns::PatternsIr;
use super::prefilter::Prefilter;
use super::reach::Bound;
use crate::alphabet::{Alphabet, Kind};
use crate::dfa::tagged::Tagged;
use crate::nfa::prioritized::{Mode, PrioritizedNfa};

/// What the matchers of some patterns share.
pub(crate) struct CapturesIr {
    /// The symbols that the automata read.
    pub(crate) alphabet: Alphabet,
    /// What the UTF-8 decoder tells apart. It differs from the alphabet's kind where the automata read
    /// bytes, and only word boundaries look at characters.
    pub(crate) decoded: Kind,
    /// For each pattern, the names of its groups from 1.
    pub(crate) groups: Vec<Vec<Option<String>>>,
    /// Whether no pattern can match the empty string.
    pub(crate) always_reads: bool,
    /// Whether any pattern has look-around.
    pub(crate) looks_around: bool,
    /// The automaton that the Pike VM runs, and that the tagged machines were made from.
    pub(crate) automaton: PrioritizedNfa,
    /// For each pattern, the index and the name of its output.
    pub(crate) outputs: Vec<(usize, String)>,
}

/// The engines that search for the patterns, or that match them against a whole input.
pub(crate) struct Matcher {
    pub(crate) mode: Mode,
    pub(crate) main: CaptureEngine,
    /// A faster engine than `main` that follows one start at a time.
    pub(crate) attempt: Option<CaptureEngine>,
    pub(crate) prefilter: Option<Prefilter>,
    /// Whether its engines stop where no match is under way, so that a prefilter or a scan can move them on.
    pub(crate) idles: bool,
    /// The words of memory that one search needs.
    pub(crate) scratch_words: usize,
}

/// The ways to run a prioritized automaton, from the fastest.
pub(crate) enum CaptureEngine {
    /// A tagged machine, written as Rust.
    Code(Tagged),
    /// A tagged machine, as a table.
    Table(Tagged),
    /// The automaton itself, with a list of threads.
    PikeVm,
}

impl Matcher {
    /// The machine that is to be written as Rust. At most one of the engines is.
    pub(crate) fn code(&self) -> Option<&Tagged> {
        [&self.main].into_iter().chain(&self.attempt).find_map(|engine| match engine {
            CaptureEngine::Code(machine) => Some(machine),
            _ => None,
        })
    }
}

/// A `regex!`.
pub(crate) struct RegexIr {
    /// The matcher of `find`. It may leave the groups out.
    pub(crate) search: (CapturesIr, Matcher),
    /// If it does, the matcher that gives them from the start of a match.
    pub(crate) groups: Option<(CapturesIr, Matcher)>,
    pub(crate) scan: Option<RegexScan>,
    /// The bytes of the shortest match.
    pub(crate) shortest: usize,
    /// Those of the longest, if every match is all of the input.
    pub(crate) longest_input: Option<usize>,
    /// If every match ends with the input, how far back it can start.
    pub(crate) tail: Option<Bound>,
    /// Whether the machine of `search` is also to run from one match into the next.
    pub(crate) runs_on: bool,
    /// The most words that are lent at once, to a Pike VM or for the groups.
    pub(crate) lent_words: usize,
}

/// The machine that tells the matcher of a `regex!` where matches end.
pub(crate) struct RegexScan {
    pub(crate) machine: PatternsIr,
    pub(crate) bound: Bound,
    /// If the ends alone give the matches, their lengths.
    pub(crate) lengths: Option<Lengths>,
    /// Whether the matcher's prefilter is faster, for as long as it seldom stops.
    pub(crate) prefilter_leads: bool,
    /// How many bytes before a place it must begin, to see all that is behind it there.
    pub(crate) run_up: usize,
    /// The pattern, if it is a plain string that is to be compared wherever that prefilter stops.
    pub(crate) string: Option<Vec<u8>>,
}

/// The lengths of a pattern that has only one, or that is one class under a greedy repeat.
#[derive(Clone, Copy, Default)]
pub(crate) struct Lengths {
    pub(crate) least: usize,
    pub(crate) most: Option<usize>,
    /// Whether they count characters, and not bytes.
    pub(crate) counts_chars: bool,
}
