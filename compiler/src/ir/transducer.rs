//! A transducer, and the way in which it is evaluated.

use std::fmt;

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
    /// The patterns behind the obstacle, where they can be told.
    pub(crate) cause: Option<Culprits>,
    /// Only a `replace` has them.
    pub(crate) pieces: Option<Pieces>,
    /// The most sets of states that may be tabulated. With more, the engine works them out as it reads.
    pub(crate) max_columns: usize,
}

impl TwoPass {
    /// Why it cannot stream and what to do, in words.
    pub(crate) fn reason(&self) -> String {
        match &self.cause {
            Some(cause) => format!("{}. {cause}", self.obstacle),
            None => self.obstacle.to_string(),
        }
    }
}

/// The patterns that keep a transducer from streaming.
pub(crate) struct Culprits {
    /// Whether they are the left sides of a `replace`.
    pub(crate) are_rules: bool,
    /// As they were written.
    pub(crate) patterns: Vec<String>,
    /// Whether each of them is known to be at fault. Otherwise at least one is.
    pub(crate) is_exact: bool,
    pub(crate) remedy: Option<Remedy>,
}

/// Bounds with which a transducer has been seen to stream.
pub(crate) struct Remedy {
    /// The patterns that were bounded besides those of the cause.
    pub(crate) others: Vec<String>,
    /// The least and the most turns of each repeat that was endless.
    pub(crate) counts: Vec<(u32, u32)>,
}

impl fmt::Display for Culprits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let noun = if self.are_rules { "rule" } else { "pattern" };
        let (is_one, patterns) = (self.patterns.len() == 1, pattern_list(&self.patterns));
        match (is_one, self.is_exact) {
            (true, _) => write!(f, "The cause is the {noun} {patterns}")?,
            (false, true) => write!(f, "The causes are the {noun}s {patterns}")?,
            (false, false) => write!(f, "The cause is among the {noun}s {patterns}")?,
        }
        let Some(Remedy { others, counts }) = &self.remedy else { return Ok(()) };
        let repeats = match (is_one, others.is_empty()) {
            (true, true) if counts.len() == 1 => "its repeat".into(),
            (true, true) => "its repeats".into(),
            (false, true) => "their repeats".into(),
            (true, false) => format!("the repeats in it and in {}", pattern_list(others)),
            (false, false) => format!("the repeats in them and in {}", pattern_list(others)),
        };
        let mut counts = counts.clone();
        counts.sort_unstable();
        counts.dedup();
        let edit = |&(min, max): &(u32, u32)| match min {
            0 => format!("`{{0,{max}}}` in place of `*`"),
            1 => format!("`{{1,{max}}}` in place of `+`"),
            _ => format!("`{{{min},{max}}}` in place of `{{{min},}}`"),
        };
        write!(f, ". Bound {repeats}, for example with {}", listed(counts.iter().map(edit).collect()))
    }
}

/// The first few of `patterns`, and how many more there are.
fn pattern_list(patterns: &[String]) -> String {
    const SHOWN: usize = 6;
    let shown = patterns.iter().take(SHOWN).map(|pattern| format!("`{pattern}`"));
    listed(
        shown.chain((patterns.len() > SHOWN).then(|| format!("{} more", patterns.len() - SHOWN))).collect(),
    )
}

/// As in "a, b and c".
fn listed(mut items: Vec<String>) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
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
