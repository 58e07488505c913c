//! The tables of findings, and the prioritized automata that captures use too.

use std::collections::HashMap;

use remealy_format::findings::{FindingsDraft, RuleDraft, SearchDraft};
use remealy_format::prioritized::{Edge, Prioritized, PrioritizedDraft};
use remealy_format::reach::NONE;

use super::reach;
use crate::ids::{Interner, OutputId};
use crate::ir::{Finder, Findings, Search, Watcher};
use crate::nfa::prioritized::{Mode, PrioritizedNfa};
use crate::symbols::{Partition, SymbolSet};

pub(crate) fn image(findings: &Findings) -> Vec<u8> {
    let long = |&(output, watcher): &(OutputId, Option<Watcher>)| match watcher {
        Some(Watcher { engine, untriggered }) => [output.index(), engine, untriggered],
        None => [output.index(), NONE, 0],
    };
    let mut draft = FindingsDraft {
        rules: Vec::new(),
        slots: 2,
        cursors: 0,
        scratch_words: 0,
        long: findings.long.iter().flat_map(long).collect(),
        short: reach::bound(&findings.short),
    };
    for rule in &findings.rules {
        let (len, has_cursor, search) = match rule {
            Finder::Mark => (NONE, false, None),
            Finder::Fixed { len, overlaps } => (*len, *overlaps, None),
            Finder::Search(rule) => {
                let (nodes, slots) = (rule.automaton.positions.len(), rule.automaton.width());
                draft.slots = draft.slots.max(slots);
                draft.scratch_words = draft.scratch_words.max(Prioritized::scratch_words(nodes, slots));
                (NONE, true, Some(search(rule)))
            }
        };
        draft
            .rules
            .push(RuleDraft { len, cursor: if has_cursor { draft.cursors } else { NONE }, search }.write());
        draft.cursors += usize::from(has_cursor);
    }
    draft.write()
}

fn search(search: &Search) -> SearchDraft {
    let mut names = String::new();
    for pattern in &search.names {
        pattern.iter().for_each(|name| names += &format!("{},", name.as_deref().unwrap_or_default()));
        names.push('\n');
    }
    SearchDraft {
        automaton: prioritized(&search.automaton, Mode::Search),
        reach: reach::reach(&search.reach),
        names: names.into_bytes(),
    }
}

pub(crate) fn prioritized(transducer: &PrioritizedNfa, mode: Mode) -> PrioritizedDraft {
    let (mut look_sets, mut labels) = (Interner::starting_with(!0), Interner::default());
    let label_of: Vec<usize> =
        transducer.positions.iter().map(|position| labels.intern(&position.label)).collect();
    let partition = Partition::respecting(&labels.values);
    let mut skips = Skips::new(partition.examples());
    let (mut nodes, mut edges, mut tags) = (vec![0], Vec::new(), Vec::new());
    for position in &transducer.positions {
        let (first, mut row) = (edges.len(), Skips::NO_EDGES);
        // An edge's row follows from that of the next, so they are written from the last.
        for edge in position.edges.iter().rev() {
            let (target, first_tag) = (edge.to.index(), tags.len());
            let looks = if edge.looks.0 == !0 { 0 } else { look_sets.intern(&edge.looks.0) };
            row = skips.before(
                row,
                transducer.accepts(edge.to).is_none().then_some(label_of[target]),
                &labels.values,
            );
            tags.extend(edge.tags.iter().map(|slot| slot.index()));
            edges.push(Edge { target, guard: looks, row, tags: first_tag..tags.len() }.write());
        }
        edges[first..].reverse();
        nodes.push(edges.len());
    }
    PrioritizedDraft {
        patterns: transducer.slots.len(),
        slots: transducer.width(),
        whole: mode == Mode::Whole,
        restarts: transducer.restarts(mode),
        classes: partition.class_of.iter().map(|&class| 1 + u16::from(class)).collect(),
        nodes,
        edges,
        guards: look_sets.values,
        skips: skips.rows,
        tags,
    }
}

/// The rows that say how many edges to pass over. Lists of edges that end alike share theirs.
struct Skips {
    /// A symbol of each class from 1.
    examples: Vec<u8>,
    rows: Vec<u8>,
    known: HashMap<(usize, Option<usize>), usize>,
}

impl Skips {
    /// The row after the last edge of a list.
    const NO_EDGES: usize = 0;

    fn new(examples: Vec<u8>) -> Self {
        Self { rows: vec![0; 1 + examples.len()], examples, known: HashMap::new() }
    }

    /// The row of an edge that comes before the one with the row `next`. It reads the label with
    /// this number, or without one it accepts.
    fn before(&mut self, next: usize, label: Option<usize>, labels: &[SymbolSet]) -> usize {
        *self.known.entry((next, label)).or_insert_with(|| {
            let row = self.rows.len();
            for class in 0..=self.examples.len() {
                let can_read =
                    label.is_none_or(|label| class > 0 && labels[label].contains(self.examples[class - 1]));
                self.rows.push(if can_read { 0 } else { self.rows[next + class].saturating_add(1) });
            }
            row
        })
    }
}
