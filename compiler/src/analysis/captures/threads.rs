//! Bounds how many threads of a search on a prioritized automaton can be alive at once.
//!
//! No two threads are at one position. The product of the automaton with itself says which pairs of positions can
//! have threads together. The threads at any moment are a clique of that graph, so they are no more than the colours
//! of any colouring of it. In `"([^"]{0,32})"` no two positions of the group go together, and one colour does.

use crate::alphabet::Alphabet;
use crate::budget::Budget;
use crate::nfa::prioritized::{PrioritizedEdge, PrioritizedNfa, START};
use crate::symbols::SymbolSet;
use crate::syntax::look::{Context, LookSet};

/// The most pairs of edges that are looked at. Beyond that, every position counts.
const BUDGET: usize = 3_000_000;
/// The most positions whose pairs get a table.
const MAX_POSITIONS: usize = 4000;

/// Which positions of an automaton can have threads together.
pub(crate) struct Company<'a> {
    nfa: &'a PrioritizedNfa,
    /// For each position, the earlier ones. `None` if finding them would take too long.
    pairs: Option<Vec<Vec<usize>>>,
}

impl<'a> Company<'a> {
    pub(crate) fn of(nfa: &'a PrioritizedNfa, alphabet: &Alphabet) -> Self {
        Self { nfa, pairs: (nfa.positions.len() <= MAX_POSITIONS).then(|| pairs(nfa, alphabet)).flatten() }
    }

    /// A bound on the threads at the positions that `count`. It leaves out the start, and any that accepts.
    pub(crate) fn most(&self, counts: impl Fn(usize) -> bool) -> usize {
        let counted =
            (1 + self.nfa.slots.len()..self.nfa.positions.len()).filter(|&position| counts(position));
        let Some(pairs) = &self.pairs else { return counted.count() };
        let mut colours: Vec<Option<usize>> = vec![None; pairs.len()];
        let mut used = 0;
        for position in counted {
            let mut is_taken = vec![false; used + 1];
            pairs[position]
                .iter()
                .filter_map(|&other| colours[other])
                .for_each(|colour| is_taken[colour] = true);
            let colour = is_taken.iter().take_while(|&&is_taken| is_taken).count();
            (colours[position], used) = (Some(colour), used.max(colour + 1));
        }
        used
    }
}

fn pairs(nfa: &PrioritizedNfa, alphabet: &Alphabet) -> Option<Vec<Vec<usize>>> {
    let (count, start) = (nfa.positions.len(), START.index());
    // The start reads anything and stays, so that a match can begin at any symbol.
    let stay = [PrioritizedEdge { looks: LookSet::OPEN, to: START, tags: Vec::new() }];
    let edges = |from: usize| nfa.positions[from].edges.iter().chain(&stay[..usize::from(from == start)]);
    let label =
        |position: usize| if position == start { SymbolSet::ALL } else { nfa.positions[position].label };

    let (mut pairs, mut is_known) = (vec![Vec::new(); count], vec![false; count * count]);
    let (mut open, mut budget) = (vec![(start, start)], Budget::of(BUDGET));
    is_known[0] = true;
    while let Some((one, other)) = open.pop() {
        let behind = label(one) & label(other);
        budget.spend((1 + nfa.positions[one].edges.len()) * (1 + nfa.positions[other].edges.len())).ok()?;
        for first in edges(one) {
            for second in edges(other) {
                let (high, low) = (first.to.max(second.to).index(), first.to.min(second.to).index());
                if is_known[high * count + low] {
                    continue;
                }
                let (ahead, looks) = (label(high) & label(low), LookSet(first.looks.0 & second.looks.0));
                if !ahead.is_empty() && may_hold(looks, alphabet, (one != start).then_some(behind), ahead) {
                    is_known[high * count + low] = true;
                    pairs[high].extend((low < high).then_some(low));
                    open.push((high, low));
                }
            }
        }
    }
    Some(pairs)
}

/// Whether `looks` can hold between two sets of symbols. With none `behind`, anything may be there.
fn may_hold(looks: LookSet, alphabet: &Alphabet, behind: Option<SymbolSet>, ahead: SymbolSet) -> bool {
    let is_behind =
        |context: &Context| behind.is_none_or(|behind| behind.meets(&alphabet.behind[*context as usize]));
    let is_ahead = |context: &Context| ahead.meets(&alphabet.ahead[*context as usize]);
    looks == LookSet::OPEN
        || (Context::ALL.into_iter().filter(is_behind))
            .any(|behind| Context::ALL.into_iter().filter(is_ahead).any(|ahead| looks.holds(behind, ahead)))
}
