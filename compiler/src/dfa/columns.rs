//! Resolves the weights of a transducer, by the subset construction.
//!
//! Mendoza-Drosik's "Glushkov's Construction for Functional Mealy Machines" evaluates a transducer
//! with one *column* for each byte: the states that the input so far can reach, and the edges that
//! win into them. This works out all the columns ahead.
//!
//! Whether an edge wins depends on every other path, so exact answers about a weighted automaton need
//! the columns. By the paper's Theorem 15 there may be exponentially many, and then callers do without.

use crate::budget::{Budget, ITEM_WORK, bulk_work};
use crate::nfa::weighted::graph::{WeightedEdge, WeightedEpsilon, WeightedNfa, WeightedState, split};
use crate::symbols::SymbolSet;
use crate::worklist::Worklist;

/// All the columns of an automaton. Column 0 is the start.
pub(crate) struct Columns<'a>(pub(crate) Vec<Column<'a>>);

/// The states of a column are its *members*, numbered from 0.
pub(crate) struct Column<'a> {
    /// The number of its members.
    pub(crate) len: usize,
    pub(crate) steps: Vec<ColumnStep<'a>>,
    /// The heaviest exits, each with its member.
    pub(crate) exits: Vec<(usize, &'a WeightedEpsilon)>,
}

/// What a column does on the bytes of `label`: it goes to the column `to`.
pub(crate) struct ColumnStep<'a> {
    pub(crate) label: SymbolSet,
    pub(crate) to: usize,
    /// The heaviest edges into each member of the next column, in the order of those.
    pub(crate) links: Vec<Link<'a>>,
}

/// An edge from a member of one column to a member of the next.
#[derive(Clone, Copy)]
pub(crate) struct Link<'a> {
    pub(crate) from: usize,
    pub(crate) edge: &'a WeightedEdge,
    pub(crate) to: usize,
}

impl<'a> Columns<'a> {
    /// `None` if there are more than `limit` columns, or if they are very large. It ignores assertions.
    pub(crate) fn new(graph: &'a WeightedNfa, limit: usize) -> Option<Self> {
        let mut sets: Worklist<Vec<usize>> = Worklist::starting_with(vec![0], Budget::new()).at_most(limit);
        let mut columns = Vec::new();
        while let Some((_, members)) = sets.pop().ok()? {
            let states = || members.iter().map(|&state| &graph.0[state]).enumerate();
            let edges = states()
                .flat_map(|(from, state)| state.edges.iter().map(move |edge| (edge.label, (from, edge))));
            let mut steps = Vec::new();
            for (label, edges) in split(edges) {
                sets.spend(ITEM_WORK + edges.len()).ok()?;
                let (targets, links) = heaviest_links(edges);
                steps.push(ColumnStep { label, to: sets.intern(&targets), links });
            }
            columns.push(Column { len: members.len(), steps, exits: heaviest_exits(states()) });
        }
        Some(Self(columns))
    }

    /// The automaton of only the paths that win, which needs no weights: the paper's Theorem 14. It has
    /// a state for each member of each column. `None` if that is too large.
    pub(crate) fn winners(&self) -> Option<WeightedNfa> {
        let mut budget = Budget::new();
        let mut states = Vec::new();
        // For each column, the state of its first member.
        let mut firsts = Vec::new();
        for column in &self.0 {
            firsts.push(states.len());
            states.resize(states.len() + column.len, WeightedState::default());
        }
        for (column, &first) in self.0.iter().zip(&firsts) {
            for &(member, exit) in &column.exits {
                states[first + member].exits.push(exit.settled());
            }
            for step in &column.steps {
                for &Link { from, edge, to } in &step.links {
                    budget.spend(2 + bulk_work(edge.epsilon.output.len())).ok()?;
                    let epsilon = edge.epsilon.settled();
                    let to = firsts[step.to] + to;
                    states[first + from].edges.push(WeightedEdge { epsilon, label: step.label, to, ..*edge });
                }
            }
        }
        Some(WeightedNfa(states).trimmed())
    }

    /// The column that `bytes` lead to from `column`. `None`, in both places, is the column that no
    /// path reaches.
    pub(crate) fn after(&self, column: Option<usize>, bytes: &[u8]) -> Option<usize> {
        bytes.iter().try_fold(column?, |column, &byte| {
            self.0[column].steps.iter().find(|step| step.label.contains(byte)).map(|step| step.to)
        })
    }
}

/// The heaviest exits among `members`, each with its member.
fn heaviest_exits<'a>(
    members: impl Iterator<Item = (usize, &'a WeightedState)>,
) -> Vec<(usize, &'a WeightedEpsilon)> {
    let mut exits: Vec<_> =
        members.flat_map(|(member, state)| state.exits.iter().map(move |exit| (member, exit))).collect();
    let heaviest = exits.iter().map(|(_, exit)| exit.weight).max();
    exits.retain(|(_, exit)| Some(exit.weight) == heaviest);
    exits
}

/// The sorted states that `edges` lead to, and the heaviest edges into each. Each of `edges` comes
/// with the member that it leaves.
fn heaviest_links(mut edges: Vec<(usize, &WeightedEdge)>) -> (Vec<usize>, Vec<Link<'_>>) {
    edges.sort_by_key(|(_, edge)| (edge.to, std::cmp::Reverse(edge.epsilon.weight)));
    let mut targets = Vec::new();
    let mut links = Vec::new();
    let mut heaviest = 0;
    for (from, edge) in edges {
        if targets.last() != Some(&edge.to) {
            targets.push(edge.to);
            heaviest = edge.epsilon.weight;
        }
        if edge.epsilon.weight == heaviest {
            links.push(Link { from, edge, to: targets.len() - 1 });
        }
    }
    (targets, links)
}
