//! The plan of a set of patterns while it is being made, and the things that it is made of.

use super::estimate::Estimate;
use crate::analysis::frequency::Frequencies;
use crate::ids::OutputId;
use crate::ir::{Cost, Part, Suffixes};
use crate::nfa::around::positions::LateReports;
use crate::nfa::positions::Positions;
use crate::source::Options;

/// Collects the parts and the suffix engines of a set. Its methods are in the files of their subjects.
pub(super) struct Planner<'a> {
    pub(super) options: &'a Options,
    pub(super) frequencies: Frequencies,
    /// How many outputs the user has.
    pub(super) outputs: usize,
    pub(super) late: LateReports,
    pub(super) parts: Vec<Part>,
    pub(super) suffixes: Suffixes,
    /// What each triggered rule is expected to cost, for `explain`.
    pub(super) costs: Vec<Cost>,
}

/// An automaton that is to read every symbol: the whole of a rule, or the prefix of a suffix engine.
pub(super) struct Item {
    /// The outputs that it reports.
    pub(super) outputs: Vec<OutputId>,
    /// The outputs of the suffix engine that it triggers.
    pub(super) prefixes: Vec<OutputId>,
    pub(super) positions: Positions,
    /// Whether it is predicted to pass the state budget on its own.
    pub(super) explosive: bool,
}

/// All the patterns of one output, in a set that is split up.
pub(super) struct Rule {
    pub(super) output: OutputId,
    pub(super) positions: Positions,
    /// Whether it is predicted to pass the state budget on its own.
    pub(super) explosive: bool,
    pub(super) estimate: Estimate,
}
