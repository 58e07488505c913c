//! The prefix tree that keeps the lanes out of the feedback loop.
//!
//! What a lane does to the state depends on its byte alone, so the lanes' steps can be composed in
//! a pipeline, pair by pair. The loop then takes one step for the whole beat. The states inside
//! the beat follow from the same tree, again outside the loop. This is the parallel prefix circuit
//! with a linear number of nodes and a logarithmic depth.

pub(super) struct Tree<Step> {
    /// The step of all its lanes.
    pub(super) step: Step,
    halves: Option<Box<[Self; 2]>>,
}

impl<Step: Clone> Tree<Step> {
    /// `None` if `compose` gives up. The recursion halves the lanes, so it is shallow.
    pub(super) fn new(
        steps: &[Step],
        compose: &mut impl FnMut(&Step, &Step) -> Option<Step>,
    ) -> Option<Self> {
        if let [step] = steps {
            return Some(Self { step: step.clone(), halves: None });
        }
        let (first, second) = steps.split_at(steps.len().next_power_of_two() / 2);
        let (first, second) = (Self::new(first, compose)?, Self::new(second, compose)?);
        Some(Self { step: compose(&first.step, &second.step)?, halves: Some(Box::new([first, second])) })
    }

    /// The state before each lane, given that before the first.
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
