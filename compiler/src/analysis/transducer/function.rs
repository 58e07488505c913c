//! A transducer that is known to be a function.

use std::cell::OnceCell;

use crate::dfa::columns::Columns;
use crate::limits;
use crate::nfa::weighted::graph::WeightedNfa;
use crate::source::Options;

/// A trimmed automaton without assertions that has at most one output for each input.
pub(crate) struct Function {
    pub(crate) graph: WeightedNfa,
    /// The most states that a deterministic automaton made from it may have.
    pub(crate) limit: usize,
    /// The automaton of only the paths that win. It can be exponentially larger, so it is built on demand.
    winners: OnceCell<Option<WeightedNfa>>,
}

impl Function {
    /// Wraps `graph`. The caller sees to it that the result is used only if `graph` is a function.
    pub(crate) fn new(graph: WeightedNfa, limit: usize) -> Self {
        Self { graph, limit, winners: OnceCell::new() }
    }

    /// The same function without weights, unless that is too large.
    pub(crate) fn without_weights(&self) -> Option<&WeightedNfa> {
        if !self.graph.has_weights() {
            return Some(&self.graph);
        }
        self.winners.get_or_init(|| Columns::new(&self.graph, self.limit)?.winners()).as_ref()
    }
}

/// The user's `max_states`, or else `base` and a few more for each state of `graph`.
pub(crate) fn state_limit(options: &Options, base: usize, graph: &WeightedNfa) -> usize {
    options.max_states.unwrap_or(base + limits::STATES_PER_POSITION * graph.0.len())
}
