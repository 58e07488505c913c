//! The table of a weighted automaton, for the evaluation in two passes.

use std::cmp::Reverse;
use std::collections::HashMap;

use remealy_format::transducer::{
    ColumnEdge, ColumnSetsDraft, ColumnTable, ColumnTableDraft, ColumnsDraft, EdgeListsDraft, EdgeOutput,
    PiecesDraft, REJECT, TwoPassDraft,
};

use super::text::ConstantText;
use crate::dfa::columns::Columns;
use crate::dfa::sequential::machine;
use crate::ids::Interner;
use crate::ir::{Pieces, TwoPass};
use crate::nfa::weighted::graph::{WeightedEpsilon, WeightedNfa};

/// The most words in a table of columns. Past it, the engine works the columns out as it reads.
const MAX_COLUMN_WORDS: usize = 1 << 20;

/// The columns are tabulated if they are few enough.
pub(super) fn draft(plan: &TwoPass, text: &mut ConstantText) -> TwoPassDraft {
    let graph = &plan.graph;
    let (columns, outputs) = Columns::new(graph, plan.max_columns)
        .and_then(|columns| tabulated(graph, &columns).map(|(table, outputs)| (table, outputs.words(text))))
        .unwrap_or_else(|| {
            let (sets, outputs) = sets(graph);
            (sets, outputs.words(text))
        });
    let pieces =
        plan.pieces.map(|Pieces { cuts, needed }| PiecesDraft { cuts: cuts.table(), needed: needed.table() });
    TwoPassDraft { outputs, columns, pieces }
}

/// The distinct outputs of edges: a constant string, and whether the byte is copied after it.
struct EdgeOutputs<'a>(Interner<(&'a [u8], bool)>);

impl<'a> EdgeOutputs<'a> {
    /// It starts with [`EdgeOutput::COPY`].
    fn new() -> Self {
        Self(Interner::starting_with((&[], true)))
    }

    fn index_of(&mut self, epsilon: &'a WeightedEpsilon, copies: bool) -> usize {
        self.0.intern(&(&epsilon.output, copies))
    }

    /// The `outputs` of the table. Their strings are added to `text`.
    fn words(self, text: &mut ConstantText) -> Vec<usize> {
        let words = |&(string, copies): &(&[u8], bool)| {
            EdgeOutput { start: text.start_of(string.to_vec()), len: string.len(), copies }.words()
        };
        self.0.values.iter().flat_map(words).collect()
    }
}

/// Each distinct list of links once, end to end.
struct LinkLists {
    words: Vec<usize>,
    starts: HashMap<Vec<usize>, usize>,
    max_words: usize,
}

impl LinkLists {
    /// Where `list` starts, unless adding it passes the limit.
    fn start_of(&mut self, list: Vec<usize>) -> Option<usize> {
        let start = *self.starts.entry(list).or_insert_with_key(|list| {
            self.words.extend_from_slice(list);
            self.words.len() - list.len()
        });
        (self.words.len() <= self.max_words).then_some(start)
    }
}

/// `None` past [`MAX_COLUMN_WORDS`].
fn tabulated<'a>(graph: &WeightedNfa, columns: &Columns<'a>) -> Option<(ColumnsDraft, EdgeOutputs<'a>)> {
    let partition = machine::partition(graph, &[]);
    let end = partition.classes.len();
    let width = end + 1;
    let entries = columns.0.len() * width;
    let max_words = MAX_COLUMN_WORDS.checked_sub(2 * entries)?;
    let mut links = LinkLists { words: Vec::new(), starts: HashMap::new(), max_words };
    let mut outputs = EdgeOutputs::new();
    let mut next = vec![REJECT; entries];
    let mut links_at = vec![0; entries];
    for (row, column) in (0..).step_by(width).zip(&columns.0) {
        for step in &column.steps {
            // The transducer is a function, so edges that tie lead to the same output, and the first will do.
            let chosen = step.links.chunk_by(|left, right| left.to == right.to).map(|ties| ties[0]);
            let list = chosen.flat_map(|link| {
                ColumnTable::link_words(link.from, outputs.index_of(&link.edge.epsilon, link.edge.copies))
            });
            let start = links.start_of(list.collect())?;
            for class in machine::classes(&partition, step.label) {
                next[row + class] = step.to * width;
                links_at[row + class] = start;
            }
        }
        if let Some(&(member, exit)) = column.exits.first() {
            // Any row says that the end of input is accepted.
            next[row + end] = 0;
            links_at[row + end] =
                links.start_of(ColumnTable::link_words(member, outputs.index_of(exit, false)).into())?;
        }
    }
    let draft = ColumnTableDraft { classes: partition.class_of, end, next, links_at, links: links.words };
    Some((ColumnsDraft::Tabulated(draft), outputs))
}

/// The edges themselves, from which the engine works the columns out.
fn sets(graph: &WeightedNfa) -> (ColumnsDraft, EdgeOutputs<'_>) {
    let states = graph.0.len();
    let mut outputs = EdgeOutputs::new();
    let mut labels = Interner::default();
    let mut forward = vec![Vec::new(); states];
    // Each edge with its weight. The exits lead to one more state.
    let mut weighted = vec![Vec::new(); states + 1];
    for (from, state) in graph.0.iter().enumerate() {
        for edge in &state.edges {
            let label = labels.intern(&edge.label);
            let output = outputs.index_of(&edge.epsilon, edge.copies);
            forward[from].push(ColumnEdge { other: edge.to, label, output: EdgeOutput::COPY });
            weighted[edge.to].push((edge.epsilon.weight, ColumnEdge { other: from, label, output }));
        }
        for exit in &state.exits {
            let output = outputs.index_of(exit, false);
            weighted[states].push((exit.weight, ColumnEdge { other: from, label: 0, output }));
        }
    }
    let heaviest_first = |mut edges: Vec<(_, ColumnEdge)>| {
        edges.sort_by_key(|&(weight, _)| Reverse(weight));
        edges.into_iter().map(|(_, edge)| edge).collect()
    };
    let backward: Vec<Vec<ColumnEdge>> = weighted.into_iter().map(heaviest_first).collect();
    let draft = ColumnSetsDraft {
        states,
        labels: labels.values.into_iter().map(|label| label.table()).collect(),
        forward: EdgeListsDraft::new(&forward),
        backward: EdgeListsDraft::new(&backward),
    };
    (ColumnsDraft::Sets(draft), outputs)
}
