//! The columns of the paper's evaluation, worked out ahead: the sets of states that an input can
//! reach, and which edges win between them.
//!
//! Whether an edge wins depends on every other path, so exact answers about a weighted graph need
//! these sets. By the paper's Theorem 15 there may be too many, and then callers do without.

use crate::budget::Budget;
use crate::ids::Interner;
use crate::nfa::weighted::graph::{WeightedEdge, WeightedEpsilon, WeightedNfa, WeightedState, split};
use crate::symbols::SymbolSet;

/// Column 0 is the start.
pub(crate) struct Columns<'a>(pub(crate) Vec<Column<'a>>);

/// The states of a column are its *members*, numbered from 0.
pub(crate) struct Column<'a> {
    pub(crate) len: usize,
    pub(crate) steps: Vec<ColumnStep<'a>>,
    /// The heaviest exits, each with its member.
    pub(crate) exits: Vec<(usize, &'a WeightedEpsilon)>,
}

pub(crate) struct ColumnStep<'a> {
    pub(crate) label: SymbolSet,
    pub(crate) to: usize,
    /// The heaviest edges into each member of the next column, in the order of those.
    pub(crate) links: Vec<Link<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Link<'a> {
    pub(crate) from: usize,
    pub(crate) edge: &'a WeightedEdge,
    pub(crate) to: usize,
}

impl<'a> Columns<'a> {
    /// `None` if there are more than `limit`, or if they are very large. Guards are ignored.
    pub(crate) fn new(graph: &'a WeightedNfa, limit: usize) -> Option<Self> {
        let (mut sets, mut columns, mut budget) =
            (Interner::starting_with(vec![0]), Vec::new(), Budget::new());
        while let Some(members) = sets.values.get(columns.len()) {
            let states = members.iter().map(|&state: &usize| &graph.0[state]).enumerate();
            let mut exits: Vec<(usize, &WeightedEpsilon)> = states
                .clone()
                .flat_map(|(from, state)| state.exits.iter().map(move |exit| (from, exit)))
                .collect();
            let heaviest = exits.iter().map(|(_, exit)| exit.weight).max();
            exits.retain(|(_, exit)| Some(exit.weight) == heaviest);
            let edges = states
                .flat_map(|(from, state)| state.edges.iter().map(move |edge| (edge.label, (from, edge))));
            let mut column = Column { len: members.len(), steps: Vec::new(), exits };
            for (label, mut edges) in split(edges) {
                budget.spend(4 + edges.len())?;
                edges.sort_by_key(|(_, edge)| (edge.to, std::cmp::Reverse(edge.epsilon.weight)));
                let (mut targets, mut links, mut heaviest) = (Vec::new(), Vec::new(), 0);
                for (from, edge) in edges {
                    if targets.last() != Some(&edge.to) {
                        targets.push(edge.to);
                        heaviest = edge.epsilon.weight;
                    }
                    if edge.epsilon.weight == heaviest {
                        links.push(Link { from, edge, to: targets.len() - 1 });
                    }
                }
                column.steps.push(ColumnStep { label, to: sets.intern(&targets), links });
            }
            columns.push(column);
            if sets.values.len() > limit {
                return None;
            }
        }
        Some(Self(columns))
    }

    /// The graph of the paths that win, which needs no weights: the paper's Theorem 14.
    pub(crate) fn winners(&self) -> Option<WeightedNfa> {
        let (mut firsts, mut states, mut budget) = (Vec::new(), Vec::new(), Budget::new());
        for column in &self.0 {
            firsts.push(states.len());
            states.resize(states.len() + column.len, WeightedState::default());
        }
        for (column, &first) in self.0.iter().zip(&firsts) {
            column.exits.iter().for_each(|&(member, exit)| states[first + member].exits.push(exit.settled()));
            for step in &column.steps {
                for &Link { from, edge, to } in &step.links {
                    budget.spend(2 + edge.epsilon.output.len() / 16)?;
                    let (epsilon, to) = (edge.epsilon.settled(), firsts[step.to] + to);
                    states[first + from].edges.push(WeightedEdge { epsilon, label: step.label, to, ..*edge });
                }
            }
        }
        Some(WeightedNfa(states).trimmed())
    }

    /// The column after `bytes`, or `None` if no path reads them.
    pub(crate) fn after(&self, column: Option<usize>, bytes: &[u8]) -> Option<usize> {
        bytes.iter().try_fold(column?, |column, &byte| {
            self.0[column].steps.iter().find(|step| step.label.contains(byte)).map(|step| step.to)
        })
    }
}
