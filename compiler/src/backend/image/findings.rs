//! The tables of findings, and the prioritized automata that captures use too.

use remealy_format::findings::{FindingsDraft, RuleDraft, SearchDraft};
use remealy_format::prioritized::{Edge, Prioritized, PrioritizedDraft};
use remealy_format::reach::NONE;

use super::reach;
use crate::automata::prioritized::{Mode, START, Transducer};
use crate::ids::Interner;
use crate::ir::{Finder, Findings, Search};
use crate::lean::{Iterate, List};
use crate::symbols::SymbolSet;

pub(crate) fn image(findings: &Findings) -> Vec<u8> {
    let mut draft = FindingsDraft {
        rules: Vec::new(),
        slots: 2,
        cursors: 0,
        scratch_words: 0,
        long: findings.long.iter().map(|output| output.index()).gather(),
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
        pattern.iter().each(|name| names += &format!("{},", name.as_deref().unwrap_or_default()));
        names.push('\n');
    }
    SearchDraft {
        automaton: prioritized(&search.automaton, Mode::Search),
        reach: reach::reach(&search.reach),
        names: names.into_bytes(),
    }
}

pub(crate) fn prioritized(transducer: &Transducer, mode: Mode) -> PrioritizedDraft {
    let (mut guards, mut labels) = (Interner::starting_with(!0), Interner::default());
    let label_of: Vec<usize> =
        transducer.positions.iter().map(|position| labels.intern(&position.label)).gather();
    let (mut nodes, mut edges, mut tags) = (vec![0], Vec::new(), Vec::new());
    for position in &transducer.positions {
        for edge in &position.edges {
            let (target, first_tag) = (edge.to.index(), tags.len());
            let guard = if edge.guard.0 == !0 { 0 } else { guards.intern(&edge.guard.0) };
            tags.push_all(edge.tags.iter().map(|slot| slot.index()));
            edges.push(Edge { target, guard, label: label_of[target], tags: first_tag..tags.len() }.write());
        }
        nodes.push(edges.len());
    }
    let first = transducer.positions[START.index()]
        .edges
        .iter()
        .map(|edge| transducer.positions[edge.to.index()].label);
    PrioritizedDraft {
        patterns: transducer.slots.len(),
        slots: transducer.width(),
        whole: mode == Mode::Whole,
        restarts: transducer.restarts(mode),
        first: first.fold(SymbolSet::EMPTY, |symbols, label| symbols | label).table(),
        nodes,
        edges,
        guards: guards.values,
        labels: labels.values.iter().map(SymbolSet::table).gather(),
        tags,
    }
}
