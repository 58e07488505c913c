//! The prioritized automaton of a parser, whose tags fill cells as the input passes.
//!
//! A search on a slice notes offsets, and reads the groups afterwards. A stream is gone by then. So here the tag at
//! the start of a group opens the cell of its field, and each edge into a position inside the group appends the
//! symbol to that cell. [`remealy_format::parser`] has the terms.

use std::collections::HashMap;

use remealy_format::parser::Cell;

use super::prioritized::{PrioritizedEdge, PrioritizedNfa, Slot};
use crate::ids::PositionId;

/// The cell of one field of one pattern.
#[derive(Clone, Copy)]
pub(crate) struct FieldCell {
    pub(crate) pattern: usize,
    pub(crate) group: usize,
    pub(crate) cell: Cell,
}

/// An automaton with the tags of cells.
pub(crate) struct StreamedNfa {
    /// The start of "group" `n` opens cell `n`, and its end appends to it.
    pub(crate) nfa: PrioritizedNfa,
    /// For each position, whether a thread there needs a frame.
    pub(crate) has_frame: Vec<bool>,
}

impl StreamedNfa {
    /// `cells` are sorted by pattern.
    pub(crate) fn new(plain: &PrioritizedNfa, cells: &[FieldCell]) -> Self {
        let patterns = patterns_of_positions(plain);
        let mut inside = HashMap::new();
        for cell in cells {
            inside.entry(cell.group).or_insert_with(|| inside_group(plain, cell.group));
        }
        let cells_of = |pattern: usize| {
            cells.partition_point(|cell| cell.pattern < pattern)
                ..cells.partition_point(|cell| cell.pattern <= pattern)
        };
        let nfa = plain.with_tags(vec![2 * cells.len(); plain.slots.len()], |edge| {
            let own = patterns[edge.to.index()].map_or(0..0, cells_of);
            let opened = own.clone().filter(|&cell| edge.tags.contains(&Slot::start(cells[cell].group)));
            let appended = own.filter(|&cell| inside[&cells[cell].group][edge.to.index()]);
            opened.map(Slot::start).chain(appended.map(Slot::end)).collect()
        });

        let edges = nfa.positions.iter().flat_map(|position| &position.edges);
        let tagged = edges.filter(|edge| !edge.tags.is_empty()).map(|edge| edge.to);
        // A match needs a frame even to say that none of its groups took part.
        let accepting = cells.iter().map(|cell| PositionId::new(1 + cell.pattern));
        let has_frame = nfa.reachable(tagged.chain(accepting).collect(), |_| true);
        Self { nfa, has_frame }
    }

    /// The patterns that a slice would match further than a stream does, and into a field. On a stream `(\d+)`
    /// ends with its first digit.
    pub(crate) fn cut_short(&self) -> Vec<usize> {
        let nfa = &self.nfa;
        let appends = |edge: &PrioritizedEdge| edge.tags.iter().any(|&tag| tag == Slot::end(tag.index() / 2));
        let before_appending =
            (0..nfa.positions.len()).filter(|&from| nfa.positions[from].edges.iter().any(appends));
        let may_append = reaching(nfa, before_appending.map(|from| (from, ())).collect());
        let mut patterns: Vec<usize> = Vec::new();
        for edges in nfa.positions.iter().map(|position| &position.edges) {
            let is_sure = |edge: &PrioritizedEdge| nfa.accepts(edge.to).is_some() && edge.looks.0 == !0;
            let Some(sure) = edges.iter().position(is_sure) else { continue };
            if edges[..sure].iter().any(|edge| appends(edge) || may_append[edge.to.index()].is_some()) {
                patterns.extend(nfa.accepts(edges[sure].to));
            }
        }
        patterns.dedup();
        patterns
    }
}

/// The pattern of each position but the start, unless no match passes it.
fn patterns_of_positions(nfa: &PrioritizedNfa) -> Vec<Option<usize>> {
    reaching(nfa, (0..nfa.slots.len()).map(|pattern| (1 + pattern, pattern)).collect())
}

/// For each position, the label of one of the positions in `open` that it leads to.
fn reaching<T: Copy>(nfa: &PrioritizedNfa, mut open: Vec<(usize, T)>) -> Vec<Option<T>> {
    let mut entering = vec![Vec::new(); nfa.positions.len()];
    for (from, position) in nfa.positions.iter().enumerate() {
        position.edges.iter().for_each(|edge| entering[edge.to.index()].push(from));
    }
    let mut labels = vec![None; nfa.positions.len()];
    while let Some((position, label)) = open.pop() {
        if labels[position].is_none() {
            labels[position] = Some(label);
            open.extend(entering[position].iter().map(|&from| (from, label)));
        }
    }
    labels
}

/// For each position, whether it is inside the group with this number in its pattern.
fn inside_group(nfa: &PrioritizedNfa, group: usize) -> Vec<bool> {
    let last_bracket =
        |edge: &PrioritizedEdge| edge.tags.iter().copied().rfind(|slot| slot.index() / 2 == group);
    let edges = nfa.positions.iter().flat_map(|position| &position.edges);
    let entered = edges.filter(|edge| last_bracket(edge) == Some(Slot::start(group))).map(|edge| edge.to);
    nfa.reachable(entered.collect(), |edge| last_bracket(edge).is_none())
}
