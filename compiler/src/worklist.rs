//! The loop that determinisations and product constructions share.
//!
//! Each explores the states that a start state leads to. A [`Worklist`] numbers those states, hands
//! each out once, and enforces the limits on states and on work:
//!
//! ```text
//! let mut worklist = Worklist::starting_with(start, Budget::new()).at_most(limit);
//! while let Some((_, state)) = worklist.pop()? {
//!     worklist.spend(cost_of(&state))?;
//!     rows.push(successors(&state).map(|next| worklist.intern(&next)).collect());
//! }
//! ```
//!
//! States are handed out in the order of their numbers. So the search is breadth-first, and the row
//! that is pushed for state `n` is `rows[n]`. Where the graph is already built, [`reachable`] is enough.

use std::hash::Hash;

use crate::budget::{Budget, Exceeded};
use crate::ids::Interner;

/// The states that a construction has found, and what is left of its limits.
pub(crate) struct Worklist<S> {
    states: Interner<S>,
    /// How many states have been handed out. The others are the queue.
    popped: usize,
    max_states: usize,
    budget: Budget,
}

impl<S: Clone + Eq + Hash> Worklist<S> {
    /// A worklist with no states yet, and no limit on their number.
    pub(crate) fn new(budget: Budget) -> Self {
        Self { states: Interner::default(), popped: 0, max_states: usize::MAX, budget }
    }

    /// A worklist in which `start` is state 0.
    pub(crate) fn starting_with(start: S, budget: Budget) -> Self {
        Self { states: Interner::starting_with(start), ..Self::new(budget) }
    }

    /// Sets the most states that the construction may find.
    pub(crate) fn at_most(self, max_states: usize) -> Self {
        Self { max_states, ..self }
    }

    /// The number of `state`. A state that is new gets the next number, and joins the queue.
    pub(crate) fn intern(&mut self, state: &S) -> usize {
        self.states.intern(state)
    }

    /// The next state to expand, with its number, or `None` once all have been handed out.
    ///
    /// It fails if too many states have been found, so a loop that runs to its end kept the limit.
    pub(crate) fn pop(&mut self) -> Result<Option<(usize, S)>, Exceeded> {
        if self.states.values.len() > self.max_states {
            return Err(Exceeded::States(self.max_states));
        }
        let number = self.popped;
        let Some(state) = self.states.values.get(number) else { return Ok(None) };
        self.popped += 1;
        Ok(Some((number, state.clone())))
    }

    /// Takes `work` from the budget.
    pub(crate) fn spend(&mut self, work: usize) -> Result<(), Exceeded> {
        self.budget.spend(work)
    }

    /// The states that have been found, by number.
    pub(crate) fn found(&self) -> &[S] {
        &self.states.values
    }
}

/// Marks the nodes that are `open`, and all that those lead to. `edges` has the next nodes of each.
pub(crate) fn reachable(edges: &[Vec<usize>], mut open: Vec<usize>) -> Vec<bool> {
    let mut marked = vec![false; edges.len()];
    while let Some(node) = open.pop() {
        if !std::mem::replace(&mut marked[node], true) {
            open.extend(&edges[node]);
        }
    }
    marked
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The residues modulo 7 that doubling and tripling reach from 1, at one unit of work each.
    fn residues(max_states: usize, work: usize) -> Result<Vec<u32>, Exceeded> {
        let mut worklist = Worklist::starting_with(1, Budget::of(work)).at_most(max_states);
        while let Some((_, residue)) = worklist.pop()? {
            worklist.spend(1)?;
            worklist.intern(&(residue * 2 % 7));
            worklist.intern(&(residue * 3 % 7));
        }
        Ok(worklist.found().to_vec())
    }

    #[test]
    fn states_are_numbered_breadth_first_and_both_limits_are_inclusive() {
        assert_eq!(residues(6, 6), Ok(vec![1, 2, 3, 4, 6, 5]));
        assert_eq!(residues(5, 6), Err(Exceeded::States(5)));
        assert_eq!(residues(6, 5), Err(Exceeded::Work));
    }
}
