//! Serializes the tables of findings, and the prioritized automata that captures use too.

use std::collections::HashMap;

use remealy_format::findings::{FindingsDraft, LongRule, RuleDraft, SearchDraft};
use remealy_format::prioritized::{Prioritized, PrioritizedDraft, PrioritizedEdge};
use remealy_format::reach::NONE;

use super::{around, reach};
use crate::ids::{Interner, OutputId};
use crate::ir::{Finder, Findings, RuleEngine, Search};
use crate::nfa::prioritized::{Mode, PrioritizedNfa};
use crate::symbols::{Partition, SymbolSet};
use crate::syntax::look::LookSet;

/// The table of a set's findings.
pub(crate) fn table(findings: &Findings, by_lines: bool) -> Vec<u8> {
    let long = |&(output, rule_engine): &(OutputId, Option<RuleEngine>)| {
        let engine = rule_engine.map(|rule_engine| rule_engine.engine);
        let untriggered = rule_engine.map_or(0, |rule_engine| rule_engine.untriggered);
        LongRule { output: output.index(), engine, untriggered }.words()
    };
    let mut draft = FindingsDraft {
        rules: Vec::new(),
        slots: 2,
        cursors: 0,
        scratch_words: 0,
        long: findings.long.iter().flat_map(long).collect(),
        short: reach::bound(&findings.short),
        looking_behind: Vec::new(),
        ignored: (!findings.ignored.is_empty()).then(|| findings.ignored.table()),
        by_lines,
        longest: findings.longest,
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
        let looks_behind = matches!(rule, Finder::Search(rule) if rule.automaton.entries.is_some());
        draft.looking_behind.extend(looks_behind.then_some(draft.rules.len()));
        draft.rules.push(RuleDraft { len, cursor: if has_cursor { draft.cursors } else { NONE }, search });
        draft.cursors += usize::from(has_cursor) + 2 * usize::from(looks_behind);
    }
    draft.write()
}

fn search(search: &Search) -> SearchDraft {
    let mut names = String::new();
    for pattern in &search.names {
        for name in pattern {
            names += &format!("{},", name.as_deref().unwrap_or_default());
        }
        names.push('\n');
    }
    SearchDraft {
        automaton: prioritized(&search.automaton, Mode::Search),
        reach: reach::reach(&search.reach),
        names: names.into_bytes(),
    }
}

/// The table on which the Pike VM and the backtracker run `nfa`.
pub(super) fn prioritized(nfa: &PrioritizedNfa, mode: Mode) -> PrioritizedDraft {
    let mut labels = Interner::default();
    let label_of: Vec<usize> = nfa.positions.iter().map(|position| labels.intern(&position.label)).collect();
    let partition = Partition::respecting(&labels.values);
    let mut jumps = JumpRows::new(&labels.values, partition.examples());
    let mut look_sets = Interner::starting_with(LookSet::OPEN.0);
    let mut nodes = vec![0];
    let mut edges = Vec::new();
    let mut tags = Vec::new();
    for position in &nfa.positions {
        let first_edge = edges.len();
        let mut jump_row = JumpRows::AFTER_LAST_EDGE;
        // An edge's row of jumps follows from that of the next edge, so the last edge is written first.
        for edge in position.edges.iter().rev() {
            let target = edge.to.index();
            // Most edges have no assertions, and are spared the hashing.
            let look_set = if edge.looks.0 == LookSet::OPEN.0 {
                Prioritized::NO_LOOKS
            } else {
                look_sets.intern(&edge.looks.0)
            };
            jump_row = jumps.row_before(jump_row, nfa.accepts(edge.to).is_none().then_some(label_of[target]));
            let first_tag = tags.len();
            tags.extend(edge.tags.iter().map(|slot| slot.index()));
            edges.push(PrioritizedEdge { target, look_set, jump_row, tags: first_tag..tags.len() }.write());
        }
        edges[first_edge..].reverse();
        nodes.push(edges.len());
    }
    PrioritizedDraft {
        patterns: nfa.slots.len(),
        slots: nfa.width(),
        whole: mode == Mode::Whole,
        restarts: nfa.restarts(mode),
        longest: nfa.longest,
        has_dollar: nfa.has_dollar,
        behind: nfa.entries.as_ref().map(|entries| around::behind(&entries.behind)),
        entries: nfa
            .entries
            .iter()
            .flat_map(|entries| &entries.positions)
            .map(|entry| entry.index())
            .collect(),
        first_pending: nfa.positions.len() - nfa.pending,
        classes: partition.class_of.iter().map(|&class| 1 + u16::from(class)).collect(),
        nodes,
        edges,
        look_sets: look_sets.values,
        jumps: jumps.rows,
        tags,
    }
}

/// Builds the `jumps` of a [`Prioritized`] table. An edge's row depends only on the labels of that edge
/// and of those after it, so lists of edges that end alike share their rows.
struct JumpRows<'a> {
    labels: &'a [SymbolSet],
    /// A symbol of each class but class 0, which is the end of input.
    examples: Vec<u8>,
    rows: Vec<u8>,
    /// The results of [`Self::row_before`], by its arguments.
    known: HashMap<(usize, Option<usize>), usize>,
}

impl<'a> JumpRows<'a> {
    /// A row of zeros, at which every jump ends.
    const AFTER_LAST_EDGE: usize = 0;

    fn new(labels: &'a [SymbolSet], examples: Vec<u8>) -> Self {
        Self { labels, rows: vec![0; 1 + examples.len()], examples, known: HashMap::new() }
    }

    /// The row of an edge whose successor has the row `next`. `label` is the index of the symbols that
    /// the edge reads, or `None` if it accepts.
    fn row_before(&mut self, next: usize, label: Option<usize>) -> usize {
        *self.known.entry((next, label)).or_insert_with(|| {
            let row = self.rows.len();
            for class in 0..=self.examples.len() {
                let can_read = label
                    .is_none_or(|label| class > 0 && self.labels[label].contains(self.examples[class - 1]));
                self.rows.push(if can_read { 0 } else { self.rows[next + class].saturating_add(1) });
            }
            row
        })
    }
}
