//! A transducer, and the way in which it is evaluated.

use super::prefilter::Prefilter;
use crate::dfa::longest_match::LongestMatch;
use crate::dfa::sequential::determinize::Obstacle;
use crate::dfa::sequential::machine::Sequential;
use crate::nfa::weighted::graph::WeightedNfa;
use crate::symbols::SymbolSet;

/// One definition of `transducer!`.
pub(crate) struct TransducerIr {
    pub(crate) name: String,
    pub(crate) evaluator: Evaluator,
}

/// The ways to evaluate a transducer, from the fastest. The first two can stream.
pub(crate) enum Evaluator {
    /// A deterministic machine, which reads each byte once.
    Sequential(Box<Sequential>, Option<RewritePrefilter>),
    /// For a `replace`: an automaton that is tried at each place, and reads a failed match again.
    LongestMatch(Box<LongestMatch>, Option<RewritePrefilter>),
    /// The nondeterministic automaton, forwards and then backwards over the whole input.
    TwoPass(TwoPass),
}

/// A transducer that cannot stream.
pub(crate) struct TwoPass {
    pub(crate) graph: WeightedNfa,
    /// Why it cannot.
    pub(crate) obstacle: Obstacle,
    /// Only a `replace` has them.
    pub(crate) pieces: Option<Pieces>,
    /// The most sets of states that may be tabulated. With more, the engine works them out as it reads.
    pub(crate) max_columns: usize,
}

/// In an idle state the runtime looks for the next place where anything but a copy may begin, and
/// starts again shortly before it.
pub(crate) struct RewritePrefilter {
    /// The first is where to start again.
    pub(crate) idle: Vec<usize>,
    /// How many bytes early to start, so that assertions see what is behind them.
    pub(crate) back: usize,
    /// The bytes with which something may begin.
    pub(crate) stops: SymbolSet,
    /// Whether a byte that is not part of a whole character is a stop too.
    pub(crate) checks_utf8: bool,
    /// A filter on the first `reach` bytes of every match, if that stops less often than `stops` do.
    pub(crate) prefilter: Option<Prefilter>,
}

/// The input falls into pieces that are rewritten each on its own, and most have no match.
#[derive(Clone, Copy)]
pub(crate) struct Pieces {
    /// The bytes between pieces. No match has one, and as they are ASCII, no assertion sees past one.
    pub(crate) cuts: SymbolSet,
    /// Every match has one of these.
    pub(crate) needed: SymbolSet,
}
