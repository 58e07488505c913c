//! Finds a shortest input on which some prioritized automata give verdicts of interest.
//!
//! It follows one slot at a time. A state has each automaton's ordered threads, and says which of
//! them hold the same offset in that slot. Threads that were tagged at different steps hold different
//! offsets, so this is exact, and there are finitely many states. There can be exponentially many, so
//! the search has a budget.
//!
//! A symbol may stand for several bytes, so this is Dijkstra's algorithm and not a breadth-first search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::alphabet::Alphabet;
use crate::budget::{Budget, Exceeded};
use crate::ids::{Interner, PositionId};
use crate::nfa::prioritized::{Move, PrioritizedNfa, START, Slot, Stepper, contexts, partition};
use crate::symbols::SymbolSet;
use crate::syntax::look::Context;
use crate::witness::{Trail, plainness};

/// Stands for the offset in a slot. Equal versions are equal offsets.
pub(crate) type Version = u32;
/// The version of a slot that has not been set.
pub(crate) const UNSET: Version = 0;

/// What an automaton makes of a whole input: the pattern that matches, and the version of the slot.
pub(crate) type Verdict = Option<(usize, Version)>;

/// A symbol, and input that gives it.
#[derive(Clone)]
pub(crate) struct Letter {
    pub(crate) symbol: u8,
    pub(crate) bytes: Vec<u8>,
}

/// The result of a search.
pub(crate) enum Witness {
    Found(Vec<Letter>),
    NoneExists,
    OverBudget,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct SearchState {
    /// The slot that is followed.
    slot: Slot,
    /// The number of the context behind.
    behind: u8,
    /// One for each automaton.
    runs: Vec<SlotRun>,
}

/// Where one automaton stands.
#[derive(Clone, PartialEq, Eq, Hash)]
struct SlotRun {
    /// In the order of their priority.
    threads: Vec<PositionId>,
    /// The version of the slot in each thread.
    versions: Vec<Version>,
}

/// What a state costs besides the steps that found it.
const STATE_WORK: usize = 16;

/// An input of `symbols` for which `is_goal` holds of the steppers' verdicts on one of `slots`. No
/// other has fewer bytes. The work is taken from `budget`.
pub(crate) fn shortest(
    steppers: &mut [Stepper<'_>],
    alphabet: &Alphabet,
    symbols: SymbolSet,
    slots: impl Iterator<Item = Slot>,
    budget: &mut Budget,
    is_goal: impl Fn(&[Verdict]) -> bool,
) -> Witness {
    let automata: Vec<_> = steppers.iter().map(|stepper| stepper.nfa).collect();
    let letters = letters(&automata, alphabet, symbols);
    match (SlotSearch { steppers, alphabet, budget }).run(&letters, slots, is_goal) {
        Ok(Some(input)) => Witness::Found(input),
        Ok(None) => Witness::NoneExists,
        Err(_) => Witness::OverBudget,
    }
}

/// A letter for each class of `symbols` that `automata` tell apart, from the best to read.
pub(super) fn letters(automata: &[&PrioritizedNfa], alphabet: &Alphabet, symbols: SymbolSet) -> Vec<Letter> {
    let classes = partition(automata, alphabet, SymbolSet::ALL).classes;
    let mut letters: Vec<Letter> =
        classes.iter().filter_map(|&class| plainest(alphabet, class & symbols)).collect();
    letters.sort_by_key(rank);
    letters
}

struct SlotSearch<'a, 'nfa> {
    steppers: &'a mut [Stepper<'nfa>],
    alphabet: &'a Alphabet,
    budget: &'a mut Budget,
}

impl SlotSearch<'_, '_> {
    /// A shortest input of `letters` for which `is_goal` holds, if there is one.
    fn run(
        &mut self,
        letters: &[Letter],
        slots: impl Iterator<Item = Slot>,
        is_goal: impl Fn(&[Verdict]) -> bool,
    ) -> Result<Option<Vec<Letter>>, Exceeded> {
        let mut states = Interner::default();
        // For each state, the bytes of the shortest input to it so far.
        let mut best = Vec::new();
        let mut queue = BinaryHeap::new();
        // The trail has one root before the first states of all the slots, so its nodes are numbered
        // one higher than the states.
        let mut trail = Trail::<Option<&Letter>>::new();
        for slot in slots {
            let runs = vec![SlotRun { threads: vec![START], versions: vec![UNSET] }; self.steppers.len()];
            let first = states.intern(&SearchState { slot, behind: Context::Edge as u8, runs });
            trail.reach(first + 1, 0, None);
            queue.push(Reverse((0, first)));
            best.push(0);
        }
        while let Some(Reverse((len, index))) = queue.pop() {
            if len > best[index] {
                continue;
            }
            let state = states.values[index].clone();
            if is_goal(&self.verdicts(&state)?) {
                return Ok(Some(trail.steps_to(index + 1).into_iter().flatten().cloned().collect()));
            }
            for letter in letters {
                let next = self.step(&state, Some(letter.symbol))?;
                if next.runs.iter().all(|run| run.threads.is_empty()) {
                    continue;
                }
                let next = states.intern(&next);
                let len = len + letter.bytes.len();
                best.resize(states.values.len(), usize::MAX);
                if len < best[next] {
                    best[next] = len;
                    if !trail.reach(next + 1, index + 1, Some(letter)) {
                        trail.reroute(next + 1, index + 1, Some(letter));
                    }
                    queue.push(Reverse((len, next)));
                }
            }
        }
        Ok(None)
    }

    /// The verdict of each automaton if the input ends in `state`.
    fn verdicts(&mut self, state: &SearchState) -> Result<Vec<Verdict>, Exceeded> {
        let end = self.step(state, None)?;
        let verdict = |(run, stepper): (&SlotRun, &Stepper<'_>)| {
            Some((stepper.nfa.accepts(*run.threads.first()?)?, run.versions[0]))
        };
        Ok(end.runs.iter().zip(&*self.steppers).map(verdict).collect())
    }

    /// The state after `symbol`, or after the end of input.
    fn step(&mut self, state: &SearchState, symbol: Option<u8>) -> Result<SearchState, Exceeded> {
        let (ahead, behind) =
            symbol.map_or((Context::Edge, Context::Edge), |symbol| self.alphabet.kind.contexts(symbol));
        let contexts = contexts(Context::ALL[usize::from(state.behind)], ahead);
        // Versions are numbered anew in the order in which they are met, across all the automata, so
        // that equal states look equal. `fresh` is above every old version, and is this step's offset.
        let fresh = 1 + state.runs.iter().map(|run| run.threads.len()).sum::<usize>();
        let mut renumbered = vec![UNSET; fresh + 1];
        let mut last = UNSET;
        let mut runs = Vec::new();
        for (stepper, run) in self.steppers.iter_mut().zip(&state.runs) {
            let moves = stepper.step(&run.threads, contexts, symbol);
            self.budget.spend(std::mem::take(&mut stepper.work) + moves.len() + STATE_WORK)?;
            let version = |step: &Move<'_>| {
                let old =
                    if step.tags.contains(&state.slot) { fresh } else { run.versions[step.from] as usize };
                if old != UNSET as usize && renumbered[old] == UNSET {
                    last += 1;
                    renumbered[old] = last;
                }
                renumbered[old]
            };
            let versions = moves.iter().map(version).collect();
            runs.push(SlotRun { threads: moves.iter().map(|step| step.to).collect(), versions });
        }
        Ok(SearchState { slot: state.slot, behind: behind as u8, runs })
    }
}

/// The letter of a class that is best to read in a message.
fn plainest(alphabet: &Alphabet, class: SymbolSet) -> Option<Letter> {
    let class = if class.meets(&SymbolSet::ASCII) { class & SymbolSet::ASCII } else { class };
    class
        .iter()
        .filter_map(|symbol| Some(Letter { symbol, bytes: alphabet.example(symbol)? }))
        .min_by_key(rank)
}

/// Sorts the shortest letters first, and of those the easiest to read.
fn rank(letter: &Letter) -> (usize, (usize, u8)) {
    (letter.bytes.len(), plainness(letter.symbol))
}

/// The bytes of some letters.
pub(crate) fn bytes(input: &[Letter]) -> Vec<u8> {
    input.iter().flat_map(|letter| &letter.bytes).copied().collect()
}
