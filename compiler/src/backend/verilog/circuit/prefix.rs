//! The prefix tree that keeps the lanes out of the feedback loop.
//!
//! What a lane does to the state depends on its byte alone, so the lanes' steps can be composed in
//! a pipeline, pair by pair. The loop then takes one step for the whole beat. The states inside
//! the beat follow from the same tree, again outside the loop. This is the parallel prefix circuit
//! with a linear number of nodes and a logarithmic depth.

use crate::backend::verilog::netlist::{Bit, Netlist};

/// A binary tree over a run of lanes. A *step* is what some lanes do to the state.
pub(super) struct Tree<Step> {
    /// The step of all these lanes, one after the other.
    pub(super) step: Step,
    /// The trees of the earlier and the later lanes, unless there is only one lane.
    halves: Option<Box<[Self; 2]>>,
}

impl<Step: Clone> Tree<Step> {
    /// The tree over the step of each lane, or `None` if `compose` gives up. Runs of equal length are
    /// always split at the same place.
    pub(super) fn new(
        steps: &[Step],
        compose: &mut impl FnMut(&Step, &Step) -> Option<Step>,
    ) -> Option<Self> {
        debug_assert!(!steps.is_empty());
        if let [step] = steps {
            return Some(Self { step: step.clone(), halves: None });
        }
        let (first, second) = steps.split_at(steps.len().next_power_of_two() / 2);
        let (first, second) = (Self::new(first, compose)?, Self::new(second, compose)?);
        Some(Self { step: compose(&first.step, &second.step)?, halves: Some(Box::new([first, second])) })
    }

    /// The state before each lane, given the `state` before the first, or `None` if `apply` gives up.
    pub(super) fn states<State>(
        &self,
        state: State,
        apply: &mut impl FnMut(&Step, &State) -> Option<State>,
    ) -> Option<Vec<State>> {
        let Some([first, second]) = self.halves.as_deref() else { return Some(vec![state]) };
        let middle = apply(&first.step, &state)?;
        let mut states = first.states(state, apply)?;
        states.extend(second.states(middle, apply)?);
        Some(states)
    }
}

/// For each of `bits`, whether it or an earlier one is set.
pub(super) fn so_far(netlist: &mut Netlist, bits: &[Bit]) -> Vec<Bit> {
    let mut or = |&one: &Bit, &other: &Bit| Some(netlist.or(one, other));
    let tree = Tree::new(bits, &mut or).expect("an OR never gives up");
    let before = tree.states(Bit::ZERO, &mut or).expect("an OR never gives up");
    [&before[1..], &[tree.step]].concat()
}
