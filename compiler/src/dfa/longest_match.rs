//! Builds a `replace` of bounded matches as a lexer: a deterministic automaton that is tried at
//! each place, and goes back to the end of its longest match.
//!
//! A machine that reads each byte once must know in its state where every later match could
//! begin. With characters of several lengths, as in `\b\d{16}\b`, that takes tens of thousands of
//! states. A lexer reads those bytes again instead, and looks around itself for assertions.

use std::collections::HashMap;

use super::sequential::machine::Sequential;
use super::sequential::{determinize, machine};
use crate::budget::Budget;
use crate::ids::Interner;
use crate::limits::HELD_BYTES;
use crate::nfa::weighted::contexts::ContextAutomaton;
use crate::nfa::weighted::graph::{WeightedNfa, set, split};
use crate::nfa::weighted::replace::ReplaceRules;
use crate::source::transducer::terms::Right;
use crate::symbols::{Partition, SymbolSet};
use crate::syntax::look::{Context, LookSet};

/// An assertion sees up to four bytes behind a match, and waits for up to three after it.
const AROUND: usize = 7;

pub(crate) struct LongestMatch {
    pub(crate) partition: Partition,
    /// The first is the start.
    pub(crate) nodes: Vec<LongestMatchState>,
    /// Each gives a case for every pair of contexts, in the order of the bits of a [`LookSet`].
    pub(crate) case_maps: Vec<[u8; 64]>,
    pub(crate) rights: Vec<Right<Sequential>>,
    /// Whether assertions tell characters beyond ASCII apart.
    pub(crate) unicode_words: bool,
    pub(crate) held: usize,
}

pub(crate) enum LongestMatchState {
    /// The rule that has matched, and the node after each set of bytes.
    Reads { matched: Option<usize>, arms: Vec<(SymbolSet, usize)> },
    /// The node for each case of a map, unless nothing can match then.
    Asserts { map: usize, cases: Vec<Option<usize>> },
}

/// The bytes that a lexer for these patterns holds back, if that is within the limit.
pub(crate) fn held(left: &WeightedNfa) -> Option<usize> {
    let mut entries = vec![0; left.0.len()];
    left.0.iter().flat_map(|state| &state.edges).for_each(|edge| entries[edge.to] += 1);
    let mut open: Vec<usize> = (0..entries.len()).filter(|&state| entries[state] == 0).collect();
    let (mut depths, mut done) = (vec![0; entries.len()], 0);
    while let Some(state) = open.pop() {
        done += 1;
        for edge in &left.0[state].edges {
            depths[edge.to] = depths[edge.to].max(depths[state] + 1);
            entries[edge.to] -= 1;
            open.extend((entries[edge.to] == 0).then_some(edge.to));
        }
    }
    // The states of a loop are never done.
    Some(depths.into_iter().max()? + AROUND).filter(|&held| done == entries.len() && held <= HELD_BYTES)
}

/// `None` if matches have no bound, if a right side cannot stream, or past `limit` nodes.
pub(crate) fn build(rules: &ReplaceRules, limit: usize) -> Option<LongestMatch> {
    let (left, held, mut budget) = (&rules.left, held(&rules.left)?, Budget::new());
    let right = |right: &Right<WeightedNfa>| match right {
        Right::Text(output) => Some(Right::Text(output.clone())),
        Right::Transducer(graph) => determinize::machine(graph, limit).ok().map(Right::Transducer),
    };
    let rights = rules.rights.iter().map(right).collect::<Option<_>>()?;
    // A key is its threads, and once their assertions are settled, a pair of contexts for that.
    let (mut keys, mut nodes) = (Interner::starting_with((vec![0], None)), Vec::new());
    let (mut case_maps, mut known) = (Vec::new(), HashMap::new());
    while let Some((threads, pair)) = keys.values.get(nodes.len()).cloned() {
        let (threads, pair): (Vec<usize>, Option<usize>) = (threads, pair);
        let edges = || threads.iter().flat_map(|&thread| &left.0[thread].edges);
        let exits = threads.iter().flat_map(|&thread| &left.0[thread].exits);
        let mut look_sets: Vec<u64> =
            edges().map(|edge| &edge.epsilon).chain(exits).map(|epsilon| epsilon.looks.0).collect();
        budget.spend(4 + look_sets.len()).filter(|()| nodes.len() < limit)?;
        look_sets.sort_unstable();
        look_sets.dedup();
        if pair.is_none() && look_sets.iter().any(|&looks| LookSet(looks) != LookSet::OPEN) {
            let (map, pairs) = known.entry(look_sets).or_insert_with_key(|look_sets| {
                let (map, pairs) = cases(look_sets);
                case_maps.push(map);
                (case_maps.len() - 1, pairs)
            });
            let cases = pairs
                .iter()
                .map(|pair| pair.map(|pair| keys.intern(&(threads.clone(), Some(pair)))))
                .collect();
            nodes.push(LongestMatchState::Asserts { map: *map, cases });
            continue;
        }
        let [behind, ahead] = [pair.unwrap_or(0) / 8, pair.unwrap_or(0) % 8].map(|index| Context::ALL[index]);
        let open =
            edges().filter(|edge| edge.epsilon.is_open(behind, ahead)).map(|edge| (edge.label, edge.to));
        let mut arms = Vec::new();
        for (label, targets) in split(open) {
            budget.spend(1 + targets.len())?;
            arms.push((label, keys.intern(&(set(targets.into_iter()), None))));
        }
        nodes.push(LongestMatchState::Reads { matched: rules.winner(&threads, behind, ahead), arms });
    }
    let (partition, unicode_words) = (machine::partition(left, &[]), ContextAutomaton::must_guess(left));
    Some(LongestMatch { partition, nodes, case_maps, rights, unicode_words, held })
}

/// Groups the pairs of contexts by the guards that they open. Gives the case of each pair, and a
/// pair for each case that opens any.
fn cases(look_sets: &[u64]) -> ([u8; 64], Vec<Option<usize>>) {
    let (mut verdicts, mut pairs) = (Interner::default(), Vec::new());
    let map = std::array::from_fn(|pair| {
        let open: Vec<bool> = look_sets.iter().map(|looks| looks >> pair & 1 != 0).collect();
        let case = verdicts.intern(&open);
        pairs.resize(verdicts.values.len(), open.contains(&true).then_some(pair));
        case as u8
    });
    (map, pairs)
}
