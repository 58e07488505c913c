//! The two deterministic machines that look-around leaves beside an automaton. [`around`](super::around) makes them.

use crate::symbols::{Partition, SymbolSet};

/// A complete machine with no outputs.
#[derive(Clone)]
pub(crate) struct SymbolDfa {
    pub(crate) partition: Partition,
    /// For each state and class, the next state.
    pub(crate) rows: Vec<Vec<usize>>,
}

impl SymbolDfa {
    /// The states that `state` leads to, each with the symbols on which it does.
    pub(crate) fn arms(&self, state: usize) -> Vec<(SymbolSet, usize)> {
        let mut arms: Vec<(SymbolSet, usize)> = Vec::new();
        for (&symbols, &next) in self.partition.classes.iter().zip(&self.rows[state]) {
            match arms.iter_mut().find(|(_, known)| *known == next) {
                Some((known, _)) => *known |= symbols,
                None => arms.push((symbols, next)),
            }
        }
        arms
    }
}

/// Follows what assertions see behind a place. It is in state 0 at the start of input.
#[derive(Clone)]
pub(crate) struct Behind {
    pub(crate) machine: SymbolDfa,
    /// How many bytes before a place decide its state there, if that has a bound.
    pub(crate) sight: Option<usize>,
}

/// Reads on from the end of a match, until it is in [`Self::FAILS`] or [`Self::HOLDS`].
#[derive(Clone)]
pub(crate) struct Verdicts {
    pub(crate) machine: SymbolDfa,
    /// For each state, whether the match holds if the input ends there.
    pub(crate) holds_at_end: Vec<bool>,
    /// The most symbols that it reads before it knows.
    pub(crate) longest: usize,
}

impl Verdicts {
    pub(crate) const FAILS: usize = remealy_format::around::Ahead::FAILS;
    pub(crate) const HOLDS: usize = remealy_format::around::Ahead::HOLDS;
}
