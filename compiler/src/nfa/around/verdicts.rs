//! The machine that reads on from the end of a match, until its look-aheads are settled.
//!
//! A condition that is no constant may still be certain, as that of `(?=.*)` is. So the machine is built in full,
//! and a state counts as settled if all that can follow it gives one answer.

use super::formula::Formula;
use super::paths::WholePath;
use super::surroundings::{Boundary, Surroundings};
use crate::budget::Exceeded;
use crate::ids::Interner;
use crate::limits;
use crate::nfa::symbol_dfa::{SymbolDfa, Verdicts};
use crate::worklist::reachable;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Row {
    /// For each class, the next state.
    next: Vec<usize>,
    holds_at_end: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum State {
    /// Right at the end of a match.
    AtEnd(Row),
    /// After that, with what is behind and the condition that is left.
    Waiting(usize, Formula),
}

/// The machine while it is being built.
pub(super) struct OpenVerdicts {
    states: Interner<State>,
}

/// A text that keeps a match in doubt however often its second part is repeated.
pub(super) struct EndlessWait {
    /// The state at the end of the match.
    pub(super) from: usize,
    pub(super) symbols: [Vec<u8>; 2],
}

impl OpenVerdicts {
    pub(super) fn new() -> Self {
        const { assert!(Verdicts::FAILS == 0 && Verdicts::HOLDS == 1) };
        let mut states = Interner::starting_with(State::Waiting(0, Formula::FALSE));
        states.intern(&State::Waiting(0, Formula::TRUE));
        Self { states }
    }

    /// The state for a match that ends by `path`, with `behind` and under `condition`.
    pub(super) fn at_end(
        &mut self,
        surroundings: &mut Surroundings<'_>,
        (behind, condition): (usize, Formula),
        path: &WholePath,
    ) -> Result<usize, Exceeded> {
        // A thread passes an ignored symbol before it takes the path.
        let row = self.row(surroundings, (behind, condition), Some(path), Verdicts::FAILS)?;
        Ok(self.states.intern(&State::AtEnd(row)))
    }

    /// The row for `condition`, and `path` if there is one. An ignored symbol leads to `if_ignored`.
    fn row(
        &mut self,
        surroundings: &mut Surroundings<'_>,
        (behind, condition): (usize, Formula),
        path: Option<&WholePath>,
        if_ignored: usize,
    ) -> Result<Row, Exceeded> {
        let after = |surroundings: &mut Surroundings<'_>, place| {
            let condition = surroundings.advanced(place, condition)?;
            path.map_or(Ok(condition), |path| surroundings.passing(place, path, condition))
        };
        let mut next = vec![if_ignored; surroundings.behind.partition.classes.len()];
        surroundings.formulas.budget.spend(next.len())?;
        for &(class, _) in surroundings.letters.clone().iter() {
            let place = Boundary { behind, next: Some(class) };
            let left = after(surroundings, place)?;
            next[class] =
                self.states.intern(&State::Waiting(surroundings.behind_after(place, None, left), left));
        }
        Ok(Row { next, holds_at_end: after(surroundings, Boundary { behind, next: None })? == Formula::TRUE })
    }

    /// The whole machine, and the number there of each state so far. Its `longest` is not set.
    pub(super) fn finish(
        mut self,
        surroundings: &mut Surroundings<'_>,
    ) -> Result<(Verdicts, Vec<usize>), Exceeded> {
        let mut rows = Vec::new();
        while let Some(state) = self.states.values.get(rows.len()).cloned() {
            if rows.len() == limits::AROUND_STATES {
                return Err(Exceeded::States(rows.len()));
            }
            rows.push(match state {
                State::AtEnd(row) => row,
                State::Waiting(behind, condition) => {
                    self.row(surroundings, (behind, condition), None, rows.len())?
                }
            });
        }

        let [can_fail, can_hold] = [false, true].map(|answer| can_give(&rows, &surroundings.letters, answer));
        let mut kept = vec![Verdicts::FAILS, Verdicts::HOLDS];
        let mut number = |state: usize| match (can_fail[state], can_hold[state]) {
            (_, false) => Verdicts::FAILS,
            (false, _) => Verdicts::HOLDS,
            _ => {
                kept.push(state);
                kept.len() - 1
            }
        };
        let numbers: Vec<usize> = (0..rows.len()).map(&mut number).collect();
        let renumbered = |&state: &usize| rows[state].next.iter().map(|&next| numbers[next]).collect();
        let machine = SymbolDfa {
            partition: surroundings.behind.partition.clone(),
            rows: kept.iter().map(renumbered).collect(),
        };
        let holds_at_end = kept.iter().map(|&state| rows[state].holds_at_end).collect();
        Ok((Verdicts { machine, holds_at_end, longest: 0 }, numbers))
    }
}

/// Marks the states from which some text of `letters` gives `answer`.
fn can_give(rows: &[Row], letters: &[(usize, u8)], answer: bool) -> Vec<bool> {
    let mut before = vec![Vec::new(); rows.len()];
    for (state, row) in rows.iter().enumerate() {
        letters.iter().for_each(|&(class, _)| before[row.next[class]].push(state));
    }
    reachable(&before, (0..rows.len()).filter(|&state| rows[state].holds_at_end == answer).collect())
}

/// The most `letters` that `verdicts` reads before it knows.
pub(super) fn longest_wait(verdicts: &Verdicts, letters: &[(usize, u8)]) -> Result<usize, EndlessWait> {
    let rows = &verdicts.machine.rows;
    let successors = |state: usize| letters.iter().map(move |&(class, symbol)| (rows[state][class], symbol));
    // States are taken once all that they lead to have been. Those that are left lead to a loop.
    let (mut before, mut left) = (vec![Vec::new(); rows.len()], vec![letters.len(); rows.len()]);
    for state in Verdicts::HOLDS + 1..rows.len() {
        successors(state).for_each(|(next, _)| before[next].push(state));
    }
    let (mut waits, mut open) = (vec![0; rows.len()], vec![Verdicts::FAILS, Verdicts::HOLDS]);
    while let Some(state) = open.pop() {
        left[state] = 0;
        for &earlier in &before[state] {
            waits[earlier] = waits[earlier].max(waits[state] + 1);
            left[earlier] -= 1;
            open.extend((left[earlier] == 0).then_some(earlier));
        }
    }
    // Nothing leads to a state at the end of a match, and all others are reached from one.
    let is_first = |&state: &usize| left[state] > 0 && before[state].is_empty();
    let Some(from) = (0..rows.len()).find(is_first) else { return Ok(waits.into_iter().max().unwrap_or(0)) };
    let (mut states, mut symbols) = (vec![from], Vec::new());
    while let Some((next, symbol)) = successors(states[symbols.len()]).find(|&(next, _)| left[next] > 0) {
        symbols.push(symbol);
        if let Some(turn) = states.iter().position(|&state| state == next) {
            let repeated = symbols.split_off(turn);
            return Err(EndlessWait { from, symbols: [symbols, repeated] });
        }
        states.push(next);
    }
    unreachable!("a state that is left leads to another")
}
