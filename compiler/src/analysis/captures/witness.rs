//! Finds a shortest input on which some transducers do something of interest.
//!
//! It follows one slot at a time. A state has each transducer's ordered threads, and says which
//! of them hold the same offset in that slot. Threads that were tagged at different steps hold
//! different offsets, so this is exact, and there are finitely many states.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::alphabet::Alphabet;
use crate::ids::{Interner, PositionId};
use crate::nfa::prioritized::{Move, START, Slot, Stepper, contexts, partition};
use crate::symbols::SymbolSet;
use crate::syntax::look::Context;
use crate::witness::{Trail, plainness};

/// Stands for the offset in a slot. Equal versions are equal offsets.
pub(crate) type Version = u32;
pub(crate) const UNSET: Version = 0;

/// What a transducer makes of an input: the pattern that matches, and the version of the slot.
pub(crate) type Verdict = Option<(usize, Version)>;

/// A symbol, and input that gives it.
#[derive(Clone)]
pub(crate) struct Letter {
    pub(crate) symbol: u8,
    pub(crate) bytes: Vec<u8>,
}

pub(crate) enum Witness {
    Found(Vec<Letter>),
    NoneExists,
    OverBudget,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct SearchState {
    slot: Slot,
    behind: u8,
    /// For each transducer, its threads and their versions.
    sides: Vec<(Vec<PositionId>, Vec<Version>)>,
}

/// What a state costs besides the steps that found it.
const STATE_WORK: usize = 16;

/// An input for which `is_goal` holds of the verdicts on one of `slots`. No other has fewer bytes.
/// It is made of `symbols`, and the work is taken from `budget`.
pub(crate) fn shortest(
    steppers: &mut [Stepper<'_>],
    (alphabet, symbols): (&Alphabet, SymbolSet),
    slots: impl Iterator<Item = Slot>,
    budget: &mut usize,
    is_goal: impl Fn(&[Verdict]) -> bool,
) -> Witness {
    let transducers: Vec<_> = steppers.iter().map(|stepper| stepper.transducer).collect();
    let classes = partition(&transducers, alphabet, SymbolSet::ALL).classes;
    let mut letters: Vec<Letter> =
        classes.iter().filter_map(|&class| plainest(alphabet, class & symbols)).collect();
    letters.sort_by_key(rank);

    // `best` has the bytes of the shortest input to each state so far. The trail has one root
    // before the first states of all the slots, so its nodes are numbered one higher.
    let (mut states, mut best, mut queue) = (Interner::default(), Vec::new(), BinaryHeap::new());
    let mut trail = Trail::<Option<&Letter>>::new();
    for slot in slots {
        let sides = vec![(vec![START], vec![UNSET]); steppers.len()];
        let first = states.intern(&SearchState { slot, behind: Context::Edge as u8, sides });
        trail.reach(first + 1, 0, None);
        queue.push(Reverse((0, first)));
        best.push(0);
    }
    while let Some(Reverse((len, index))) = queue.pop() {
        if len > best[index] {
            continue;
        }
        let state = states.values[index].clone();
        let Some(end) = step(steppers, &state, alphabet, None, budget) else { return Witness::OverBudget };
        let verdict = |((threads, versions), stepper): (&(Vec<PositionId>, Vec<Version>), &Stepper<'_>)| {
            Some((stepper.transducer.accepts(*threads.first()?)?, versions[0]))
        };
        if is_goal(&end.sides.iter().zip(&*steppers).map(verdict).collect::<Vec<_>>()) {
            return Witness::Found(trail.steps_to(index + 1).into_iter().flatten().cloned().collect());
        }
        for letter @ Letter { symbol, bytes } in &letters {
            let Some(next) = step(steppers, &state, alphabet, Some(*symbol), budget) else {
                return Witness::OverBudget;
            };
            if next.sides.iter().all(|(threads, _)| threads.is_empty()) {
                continue;
            }
            let (next, len) = (states.intern(&next), len + bytes.len());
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
    Witness::NoneExists
}

/// `None` if the budget is spent.
fn step(
    steppers: &mut [Stepper<'_>],
    state: &SearchState,
    alphabet: &Alphabet,
    symbol: Option<u8>,
    budget: &mut usize,
) -> Option<SearchState> {
    let (ahead, behind) =
        symbol.map_or((Context::Edge, Context::Edge), |symbol| alphabet.kind.contexts(symbol));
    let contexts = contexts(Context::ALL[usize::from(state.behind)], ahead);
    // Versions are numbered anew in the order they are met. The last number is this step's offset.
    let fresh = 1 + state.sides.iter().map(|(threads, _)| threads.len()).sum::<usize>();
    let (mut numbers, mut count) = (vec![UNSET; fresh + 1], UNSET);
    let mut sides = Vec::new();
    for (stepper, (threads, versions)) in steppers.iter_mut().zip(&state.sides) {
        let before = stepper.work;
        let moves = stepper.step(threads, contexts, symbol);
        *budget = budget.checked_sub(stepper.work - before + moves.len() + STATE_WORK)?;
        let version = |step: &Move<'_>| {
            let old = if step.tags.contains(&state.slot) { fresh } else { versions[step.from] as usize };
            if old != UNSET as usize && numbers[old] == UNSET {
                count += 1;
                numbers[old] = count;
            }
            numbers[old]
        };
        sides.push((moves.iter().map(|step| step.to).collect(), moves.iter().map(version).collect()));
    }
    Some(SearchState { slot: state.slot, behind: behind as u8, sides })
}

/// The letter of a class that is best to read in a message.
fn plainest(alphabet: &Alphabet, class: SymbolSet) -> Option<Letter> {
    let class = if class.meets(&SymbolSet::ASCII) { class & SymbolSet::ASCII } else { class };
    class
        .iter()
        .filter_map(|symbol| Some(Letter { symbol, bytes: alphabet.example(symbol)? }))
        .min_by_key(rank)
}

fn rank(letter: &Letter) -> (usize, (usize, u8)) {
    (letter.bytes.len(), plainness(letter.symbol))
}

/// The bytes of some letters.
pub(crate) fn bytes(input: &[Letter]) -> Vec<u8> {
    input.iter().flat_map(|letter| &letter.bytes).copied().collect()
}
