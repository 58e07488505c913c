//! The image of a graph, for the evaluation in two passes.

use std::collections::HashMap;

use super::{ConstantText, EvaluatorKind, REJECT, TransducerTable};
use crate::backend::tables::Writer;
use crate::dfa::columns::Columns;
use crate::dfa::sequential::machine;
use crate::ids::Interner;
use crate::ir::Pieces;
use crate::nfa::weighted::graph::{WeightedEpsilon, WeightedNfa};

/// The most words in the tables of columns. Past it, the runtime works them out.
const COLUMN_WORDS: usize = 1 << 20;

/// What the edges of a graph emit. Number 0 is a plain copy.
struct EdgeOutputs<'a>(Interner<(&'a [u8], bool)>);

impl<'a> EdgeOutputs<'a> {
    fn new() -> Self {
        Self(Interner::starting_with((&[], true)))
    }

    fn number(&mut self, epsilon: &'a WeightedEpsilon, copies: bool) -> usize {
        self.0.intern(&(&epsilon.output, copies))
    }

    fn header(self, kind: EvaluatorKind) -> Writer {
        let mut text = ConstantText::default();
        let entry =
            |&(output, copies): &(&[u8], bool)| [text.start_of(output.to_vec()), output.len(), copies.into()];
        let entries: Vec<usize> = self.0.values.iter().flat_map(entry).collect();
        let mut image = text.header(kind);
        image.u32s(entries);
        image
    }
}

/// With up to `limit` columns, they are written out.
pub(crate) fn two_pass(graph: &WeightedNfa, pieces: Option<Pieces>, limit: usize) -> Option<TransducerTable> {
    let mut image =
        Columns::new(graph, limit).and_then(|columns| tabulated(graph, &columns)).or_else(|| sets(graph))?;
    if let Some(Pieces { cuts, needed }) = pieces {
        image.bytes.extend_from_slice([cuts.table(), needed.table()].as_flattened());
    }
    Some(image)
}

fn tabulated(graph: &WeightedNfa, columns: &Columns<'_>) -> Option<TransducerTable> {
    let partition = machine::partition(graph, &[]);
    let width = partition.classes.len() + 1;
    let len = Some(columns.0.len() * width).filter(|&len| 2 * len <= COLUMN_WORDS)?;
    let (mut next, mut links_at) = (vec![REJECT; len], vec![0; len]);
    let (mut outputs, mut links, mut known) = (EdgeOutputs::new(), Vec::new(), HashMap::new());
    let mut place = |list: Vec<usize>| {
        let start = *known.entry(list).or_insert_with_key(|list| {
            links.extend_from_slice(list);
            links.len() - list.len()
        });
        (2 * len + links.len() <= COLUMN_WORDS).then_some(start)
    };
    for (row, column) in (0..).step_by(width).zip(&columns.0) {
        for step in &column.steps {
            // Edges that tie lead to the same output, so the first will do.
            let chosen = step.links.chunk_by(|left, right| left.to == right.to).map(|ties| ties[0]);
            let start = place(
                chosen
                    .flat_map(|link| [link.from, outputs.number(&link.edge.epsilon, link.edge.copies)])
                    .collect(),
            )?;
            for class in machine::classes(&partition, step.label) {
                (next[row + class], links_at[row + class]) = (step.to * width, start);
            }
        }
        if let Some(&(member, exit)) = column.exits.first() {
            (next[row + width - 1], links_at[row + width - 1]) =
                (0, place(vec![member, outputs.number(exit, false)])?);
        }
    }
    let mut image = outputs.header(EvaluatorKind::Tabulated);
    image.bytes(&partition.class_of).number(width - 1).u32s(next).u32s(links_at).u32s(links);
    Some(TransducerTable { bytes: image.0, held: 0, scratch_per_byte: 4 })
}

fn sets(graph: &WeightedNfa) -> Option<TransducerTable> {
    let (mut outputs, mut labels, states) = (EdgeOutputs::new(), Interner::default(), graph.0.len());
    // The end of input is one more target.
    let (mut forward, mut backward) = (vec![Vec::new(); states], vec![Vec::new(); states + 1]);
    for (from, state) in graph.0.iter().enumerate() {
        for edge in &state.edges {
            let label = labels.intern(&edge.label);
            forward[from].push([edge.to, label, 0]);
            backward[edge.to]
                .push((edge.epsilon.weight, [from, label, outputs.number(&edge.epsilon, edge.copies)]));
        }
        backward[states]
            .extend(state.exits.iter().map(|exit| (exit.weight, [from, 0, outputs.number(exit, false)])));
    }
    backward.iter_mut().for_each(|edges| edges.sort_by_key(|&(weight, _)| std::cmp::Reverse(weight)));
    let backward =
        backward.into_iter().map(|edges| edges.into_iter().map(|(_, edge)| edge).collect()).collect();
    let mut image = outputs.header(EvaluatorKind::Sets);
    image
        .bytes(&labels.values.into_iter().flat_map(|label| label.table()).collect::<Vec<_>>())
        .number(states);
    for lists in [forward, backward] {
        let ends = lists.iter().scan(0, |end, edges: &Vec<[usize; 3]>| {
            *end += edges.len();
            Some(*end)
        });
        image.u32s([0].into_iter().chain(ends)).u32s(lists.iter().flatten().flatten().copied());
    }
    (image.0.len() / 4 < REJECT).then(|| TransducerTable {
        bytes: image.0,
        held: 0,
        scratch_per_byte: states.div_ceil(8).max(4),
    })
}
