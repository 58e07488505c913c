//! An automaton as a graph of transitions, with shortest paths from its start and to its reports.

use std::collections::VecDeque;
use std::iter::successors;

use crate::backend::verilog::automaton::Automaton;
use crate::symbols::SymbolSet;

/// A transition. The nodes are the flags, then the taps, and last the source that is always set.
#[derive(Clone, Copy)]
pub(super) struct FlagEdge {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) symbols: SymbolSet,
}

/// A path is a list of indices into `edges`.
pub(super) struct FlagGraph {
    pub(super) edges: Vec<FlagEdge>,
    /// The edges that leave each node.
    pub(super) leaving: Vec<Vec<usize>>,
    from_start: ShortestPaths,
    to_report: ShortestPaths,
}

impl FlagGraph {
    /// An edge for each term, and in a Mealy machine for each class in the term. Edges have only the
    /// `possible` symbols, which some input gives.
    pub(super) fn new(automaton: &Automaton, possible: SymbolSet) -> Self {
        let flags = automaton.flags.len();
        let always = flags + automaton.taps.len();
        let classes = automaton.classes.as_deref().unwrap_or(&[SymbolSet::ALL]);
        let mut edges = Vec::new();
        for (to, terms) in automaton.rows().enumerate() {
            for (&from, &symbols) in terms {
                let shares =
                    classes.iter().map(|&class| class & symbols & possible).filter(|share| !share.is_empty());
                edges.extend(shares.map(|symbols| FlagEdge { from: from.unwrap_or(always), to, symbols }));
            }
        }
        let mut leaving = vec![Vec::new(); always + 1];
        let mut entering = leaving.clone();
        for (index, edge) in edges.iter().enumerate() {
            leaving[edge.from].push(index);
            entering[edge.to].push(index);
        }
        let starts = (0..flags).filter(|&flag| automaton.initial[flag]).chain([always]);
        let from_start = ShortestPaths::new(&leaving, starts, |edge| edges[edge].to);
        let to_report = ShortestPaths::new(&entering, flags..always, |edge| edges[edge].from);
        Self { edges, leaving, from_start, to_report }
    }

    /// Whether some input leads to the source of `edge`.
    pub(super) fn is_reachable(&self, edge: usize) -> bool {
        self.from_start.reached[self.edges[edge].from]
    }

    /// A shortest path from the start that ends with `edge`.
    pub(super) fn path_ending_with(&self, edge: usize) -> Vec<usize> {
        let mut path: Vec<usize> =
            successors(Some(edge), |&edge| self.from_start.via[self.edges[edge].from]).collect();
        path.reverse();
        path
    }

    /// A shortest path from the start through `edge`, and on to the nearest tap if any can be reached.
    pub(super) fn path_through(&self, edge: usize) -> Vec<usize> {
        let onward = |&edge: &usize| self.to_report.via[self.edges[edge].to];
        let mut path = self.path_ending_with(edge);
        path.extend(successors(onward(&edge), onward));
        path
    }

    /// The symbols of each edge of `path`.
    pub(super) fn word(&self, path: &[usize]) -> Vec<SymbolSet> {
        path.iter().map(|&edge| self.edges[edge].symbols).collect()
    }
}

/// The tree of a breadth-first search.
struct ShortestPaths {
    reached: Vec<bool>,
    /// The edge by which each node was first reached. A root has none.
    via: Vec<Option<usize>>,
}

impl ShortestPaths {
    /// `edges_at` has the edges to follow from each node, and `far_end` gives the node that one leads to.
    fn new(
        edges_at: &[Vec<usize>],
        roots: impl Iterator<Item = usize>,
        far_end: impl Fn(usize) -> usize,
    ) -> Self {
        let mut reached = vec![false; edges_at.len()];
        let mut via = vec![None; edges_at.len()];
        let mut queue = VecDeque::from_iter(roots);
        for &root in &queue {
            reached[root] = true;
        }
        while let Some(node) = queue.pop_front() {
            for &edge in &edges_at[node] {
                let next = far_end(edge);
                if !std::mem::replace(&mut reached[next], true) {
                    via[next] = Some(edge);
                    queue.push_back(next);
                }
            }
        }
        Self { reached, via }
    }
}
