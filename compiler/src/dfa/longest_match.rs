//! Builds a `replace` of bounded matches as a lexer: a deterministic automaton that is tried at each
//! place, and goes back to the end of its longest match.
//!
//! A sequential machine reads each byte once, so its state must know where every later match could
//! begin. With characters of several lengths, as in `\b\d{16}\b`, that takes tens of thousands of
//! states. A lexer reads those bytes again instead, which is why its matches need a bound.
//!
//! This is the subset construction with one more kind of state. Where threads meet assertions, a
//! state *asserts*: the runtime looks at the input on both sides, and branches without reading.

use std::collections::HashMap;

use super::sequential::machine::Sequential;
use super::sequential::{determinize, machine};
use crate::budget::{Budget, Exceeded, ITEM_WORK};
use crate::ids::Interner;
use crate::limits::HELD_BYTES;
use crate::nfa::weighted::contexts::{ContextAutomaton, distinct};
use crate::nfa::weighted::graph::{WeightedNfa, set, split};
use crate::nfa::weighted::replace::ReplaceRules;
use crate::source::transducer::terms::Right;
use crate::symbols::{Partition, SymbolSet};
use crate::syntax::look::{Context, LookSet};
use crate::worklist::Worklist;

/// An assertion sees up to four bytes behind a match, and waits for up to three after it.
const AROUND: usize = 7;

/// The pairs of a context behind and one ahead. Each is a bit of a [`LookSet`].
const CONTEXT_PAIRS: usize = Context::ALL.len() * Context::ALL.len();

/// The lexer of a `replace`.
pub(crate) struct LongestMatch {
    /// The classes of bytes that the patterns tell apart.
    pub(crate) partition: Partition,
    /// Its states. The first is the start.
    pub(crate) nodes: Vec<LongestMatchState>,
    /// For the states that assert. Each map gives a case for every pair of contexts, in the order of
    /// the bits of a [`LookSet`].
    pub(crate) case_maps: Vec<[u8; CONTEXT_PAIRS]>,
    /// What each rule puts in place of a match.
    pub(crate) rights: Vec<Right<Sequential>>,
    /// Whether assertions tell characters beyond ASCII apart.
    pub(crate) unicode_words: bool,
    /// The most bytes of input that it needs at once.
    pub(crate) held: usize,
}

/// A state of a lexer. One that asserts leads only to states that read.
pub(crate) enum LongestMatchState {
    /// Notes the rule that has `matched` here, if one has, and reads a byte. `arms` has the next state
    /// for each set of bytes, and any other byte ends the attempt.
    Reads { matched: Option<usize>, arms: Vec<(SymbolSet, usize)> },
    /// Finds the case of the contexts here in `case_maps[map]`. `cases` has the next state for each
    /// case, or `None` if the assertions stop every thread.
    Asserts { map: usize, cases: Vec<Option<usize>> },
}

/// The bytes that a lexer for the patterns `left` holds back. `None` if their matches have no bound,
/// or one that is over the limit.
pub(crate) fn held(left: &WeightedNfa) -> Option<usize> {
    Some(longest_path(left)? + AROUND).filter(|&held| held <= HELD_BYTES)
}

/// The most edges on any path, or `None` if there is a cycle. This is Kahn's topological sort.
fn longest_path(graph: &WeightedNfa) -> Option<usize> {
    // For each state, the edges into it that have not been followed yet.
    let mut entries = vec![0; graph.0.len()];
    for edge in graph.0.iter().flat_map(|state| &state.edges) {
        entries[edge.to] += 1;
    }
    let mut ready: Vec<usize> = (0..entries.len()).filter(|&state| entries[state] == 0).collect();
    let mut depths = vec![0; entries.len()];
    let mut done = 0;
    while let Some(state) = ready.pop() {
        done += 1;
        for edge in &graph.0[state].edges {
            depths[edge.to] = depths[edge.to].max(depths[state] + 1);
            entries[edge.to] -= 1;
            ready.extend((entries[edge.to] == 0).then_some(edge.to));
        }
    }
    // The states of a cycle never become ready.
    if done == entries.len() { depths.into_iter().max() } else { None }
}

/// The lexer of `rules`. `None` if matches have no bound, if a right side cannot stream, or if it
/// would have more than `limit` states.
pub(crate) fn build(rules: &ReplaceRules, limit: usize) -> Option<LongestMatch> {
    let held = held(&rules.left)?;
    let right = |right: &Right<WeightedNfa>| match right {
        Right::Text(output) => Some(Right::Text(output.clone())),
        Right::Transducer(graph) => determinize::machine(graph, limit).ok().map(Right::Transducer),
    };
    let rights = rules.rights.iter().map(right).collect::<Option<_>>()?;

    let start = LexerSubset { threads: vec![0], contexts: None };
    let mut builder = LexerBuilder {
        rules,
        worklist: Worklist::starting_with(start, Budget::new()).at_most(limit),
        case_maps: Vec::new(),
        known_cases: HashMap::new(),
    };
    let mut nodes = Vec::new();
    while let Some((_, subset)) = builder.worklist.pop().ok()? {
        nodes.push(builder.state(&subset).ok()?);
    }
    Some(LongestMatch {
        partition: machine::partition(&rules.left, &[]),
        nodes,
        case_maps: builder.case_maps,
        rights,
        unicode_words: ContextAutomaton::must_guess(&rules.left),
        held,
    })
}

/// What a state of the lexer stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
struct LexerSubset {
    /// States of the patterns' automaton, sorted.
    threads: Vec<usize>,
    /// After a state that asserts, a pair of contexts that stands for the case that was found.
    contexts: Option<usize>,
}

/// The cases of some look sets.
struct Cases {
    /// The number of the map that gives the case of each pair of contexts.
    map: usize,
    /// For each case, one of its pairs of contexts, or `None` if it opens none of the look sets.
    examples: Vec<Option<usize>>,
}

struct LexerBuilder<'a> {
    rules: &'a ReplaceRules,
    worklist: Worklist<LexerSubset>,
    case_maps: Vec<[u8; CONTEXT_PAIRS]>,
    /// The cases made so far, by the bits of their look sets. States with the same ones share a map.
    known_cases: HashMap<Vec<u64>, Cases>,
}

impl LexerBuilder<'_> {
    /// The state for `subset`. It asserts if its threads meet assertions that are not yet decided.
    fn state(&mut self, subset: &LexerSubset) -> Result<LongestMatchState, Exceeded> {
        let mut look_sets = Vec::new();
        for &thread in &subset.threads {
            let state = &self.rules.left.0[thread];
            look_sets.extend(state.edges.iter().map(|edge| edge.epsilon.looks));
            look_sets.extend(state.exits.iter().map(|exit| exit.looks));
        }
        self.worklist.spend(ITEM_WORK + look_sets.len())?;
        match subset.contexts {
            Some(pair) => {
                let count = Context::ALL.len();
                self.reading(&subset.threads, Context::ALL[pair / count], Context::ALL[pair % count])
            }
            // No thread asks for the contexts, so any will do.
            None if look_sets.iter().all(|&looks| looks == LookSet::OPEN) => {
                self.reading(&subset.threads, Context::Edge, Context::Edge)
            }
            None => Ok(self.asserting(&subset.threads, &distinct(look_sets.into_iter()))),
        }
    }

    /// The state that decides `look_sets`, and then goes on with the same `threads`.
    fn asserting(&mut self, threads: &[usize], look_sets: &[LookSet]) -> LongestMatchState {
        let key = look_sets.iter().map(|looks| looks.0).collect();
        let Cases { map, examples } = self.known_cases.entry(key).or_insert_with(|| {
            let (map, examples) = group_pairs(look_sets);
            self.case_maps.push(map);
            Cases { map: self.case_maps.len() - 1, examples }
        });
        let mut decided =
            |pair| self.worklist.intern(&LexerSubset { threads: threads.to_vec(), contexts: Some(pair) });
        let cases = examples.iter().map(|example| example.map(&mut decided)).collect();
        LongestMatchState::Asserts { map: *map, cases }
    }

    /// The state in which `threads` read a byte, along the edges that are open between these contexts.
    fn reading(
        &mut self,
        threads: &[usize],
        behind: Context,
        ahead: Context,
    ) -> Result<LongestMatchState, Exceeded> {
        let edges = threads.iter().flat_map(|&thread| &self.rules.left.0[thread].edges);
        let open = edges.filter(|edge| edge.epsilon.is_open(behind, ahead));
        let mut arms = Vec::new();
        for (label, targets) in split(open.map(|edge| (edge.label, edge.to))) {
            self.worklist.spend(1 + targets.len())?;
            let next = LexerSubset { threads: set(targets.into_iter()), contexts: None };
            arms.push((label, self.worklist.intern(&next)));
        }
        Ok(LongestMatchState::Reads { matched: self.rules.winner(threads, behind, ahead), arms })
    }
}

/// Groups the pairs of contexts into cases, by which of `look_sets` they open. Returns the case of
/// each pair, and [`Cases::examples`].
fn group_pairs(look_sets: &[LookSet]) -> ([u8; CONTEXT_PAIRS], Vec<Option<usize>>) {
    let mut cases = Interner::default();
    let mut examples = Vec::new();
    let map = std::array::from_fn(|pair| {
        let open: Vec<bool> = look_sets.iter().map(|looks| looks.0 >> pair & 1 != 0).collect();
        let case = cases.intern(&open);
        if case == examples.len() {
            examples.push(open.contains(&true).then_some(pair));
        }
        case as u8
    });
    (map, examples)
}
