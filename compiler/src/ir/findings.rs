//! What turns the ends of a scan into each pattern's own matches, with their groups.

use super::reach::{Bound, Reach};
use crate::ids::OutputId;
use crate::nfa::prioritized::PrioritizedNfa;
use crate::symbols::SymbolSet;

/// What turns ends into findings.
#[derive(Default)]
pub(crate) struct Findings {
    /// One for each output.
    pub(crate) rules: Vec<Finder>,
    /// The outputs whose matches can be long.
    pub(crate) long: Vec<(OutputId, Option<RuleEngine>)>,
    /// What holds for the threads of all the others.
    pub(crate) short: Bound,
    /// Whether the longest match from a start wins.
    pub(crate) longest: bool,
    /// With any, its automata read bytes, whatever the scan does.
    pub(crate) ignored: SymbolSet,
}

/// A suffix engine that runs whenever its rule has a thread that can still match and has read more
/// than `untriggered` bytes.
#[derive(Clone, Copy)]
pub(crate) struct RuleEngine {
    pub(crate) engine: usize,
    pub(crate) untriggered: usize,
}

pub(crate) enum Finder {
    /// A mark has no findings.
    Mark,
    /// It has no groups, and all its matches have `len` bytes.
    Fixed {
        len: usize,
        overlaps: bool,
    },
    Search(Box<Search>),
}

pub(crate) struct Search {
    pub(crate) automaton: PrioritizedNfa,
    pub(crate) reach: Reach,
    /// For each pattern, the names of its groups from 1.
    pub(crate) names: Vec<Vec<Option<String>>>,
}
