//! A [`Resolved`] automaton as the [`PrioritizedNfa`] of captures and findings.
//!
//! A thread that has passed the end of its match reads on through *pending* positions, and accepts only once its
//! look-aheads hold. It keeps its priority meanwhile, and its slots already have the true end.

use super::paths::Unresolved;
use super::product::{Destination, Edge, Resolved, too_large};
use crate::alphabet::Alphabet;
use crate::error::Error;
use crate::ids::{Interner, PositionId};
use crate::limits;
use crate::nfa::prioritized::{
    AT_START_OF_INPUT, Entries, PrioritizedEdge, PrioritizedNfa, PrioritizedPosition, Slot,
};
use crate::nfa::symbol_dfa::Verdicts;
use crate::nfa::thompson::EmptyLoops;
use crate::source::Options;
use crate::symbols::SymbolSet;
use crate::syntax::look::{Context, LookSet};
use crate::syntax::{Pattern, Syntax};

/// Where the automaton is to start, and where its matches may end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Span {
    /// It matches only whole inputs.
    Whole,
    /// It may start at any offset, by its [`Entries`].
    Anywhere,
    /// It reads the input from its start, and has positions for the text before a match too.
    FromStart,
}

/// A position before it has its number. They sort in the order of those.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Node {
    Start,
    Accept(usize),
    /// Before a match, in this state of what is behind.
    Before(usize, SymbolSet),
    State(usize, SymbolSet),
    Pending {
        pattern: usize,
        verdict: usize,
        label: SymbolSet,
    },
}

/// The automaton of `patterns`. Where none has look-around, `span` makes no difference.
pub(crate) fn automaton(
    patterns: &[&Pattern],
    (syntax, alphabet): (&Syntax, &Alphabet),
    (loops, span): (EmptyLoops, Span),
    options: &Options,
) -> Result<PrioritizedNfa, Error> {
    if patterns.iter().all(|pattern| pattern.exact.is_none()) {
        return PrioritizedNfa::new(patterns.iter().copied(), alphabet, loops, options);
    }
    let written: Vec<Pattern> = patterns
        .iter()
        .map(|&pattern| Pattern { expr: pattern.written().clone(), ..pattern.clone() })
        .collect();
    let (plain, stand_ins) = PrioritizedNfa::with_stand_ins(&written, alphabet, loops, options)?;
    let unresolved = Unresolved { positions: plain.positions, patterns: patterns.len(), stand_ins };
    let resolved = Resolved::new(&unresolved, patterns, (syntax, alphabet), syntax.ignored)?;

    let Resolved { behind, entries, .. } = &resolved;
    let only_at_start =
        entries[1..].iter().all(Vec::is_empty) && behind.machine.rows.iter().flatten().all(|&next| next != 0);
    let has_entries = span != Span::Whole && entries.len() > 1 && !only_at_start;
    let mut writer = PositionWriter {
        resolved: &resolved,
        alphabet,
        span,
        reads_before: has_entries && span == Span::FromStart,
        nodes: Interner::starting_with(Node::Start),
    };
    (0..patterns.len()).for_each(|pattern| _ = writer.nodes.intern(&Node::Accept(pattern)));
    let entry = |behind| PositionId::new(writer.nodes.intern(&Node::Before(behind, SymbolSet::EMPTY)));
    let entries: Option<Vec<PositionId>> =
        (has_entries && span == Span::Anywhere).then(|| (0..entries.len()).map(entry).collect());
    let (mut positions, mut size) = (Vec::new(), 0);
    while let Some(&node) = writer.nodes.values.get(positions.len()) {
        positions.push(writer.position(node));
        size += 1 + positions[positions.len() - 1].edges.len();
        if size > limits::PATTERN_EDGES {
            return Err(too_large(patterns).into());
        }
    }
    if only_at_start || writer.reads_before {
        positions[0].edges.iter_mut().for_each(|edge| edge.looks.0 &= AT_START_OF_INPUT.0);
    }

    // The pending positions go last, so that one comparison tells them.
    let nodes = writer.nodes.values;
    let mut order: Vec<usize> = (0..nodes.len()).collect();
    order.sort_by_key(|&index| nodes[index]);
    let mut numbers = vec![PositionId(0); nodes.len()];
    order.iter().enumerate().for_each(|(number, &index)| numbers[index] = PositionId::new(number));
    positions
        .iter_mut()
        .flat_map(|position| &mut position.edges)
        .for_each(|edge| edge.to = numbers[edge.to.index()]);
    let mut numbered: Vec<_> = numbers.iter().zip(positions).collect();
    numbered.sort_by_key(|&(&number, _)| number);
    Ok(PrioritizedNfa {
        positions: numbered.into_iter().map(|(_, position)| position).collect(),
        entries: entries.map(|entries| Entries {
            behind: behind.clone(),
            positions: entries.iter().map(|entry| numbers[entry.index()]).collect(),
        }),
        pending: nodes.iter().filter(|node| matches!(node, Node::Pending { .. })).count(),
        ..plain
    })
}

struct PositionWriter<'a> {
    resolved: &'a Resolved,
    alphabet: &'a Alphabet,
    span: Span,
    /// Whether the text before a match has positions.
    reads_before: bool,
    nodes: Interner<Node>,
}

impl PositionWriter<'_> {
    fn position(&mut self, node: Node) -> PrioritizedPosition {
        let (resolved, mut edges) = (self.resolved, Vec::new());
        let (label, own, behind) = match node {
            Node::Start => (SymbolSet::EMPTY, &resolved.entries[0][..], Some(0)),
            Node::Accept(_) => (SymbolSet::EMPTY, &[][..], None),
            Node::Before(behind, label) => (label, &resolved.entries[behind][..], Some(behind)),
            Node::State(state, label) => (label, &resolved.states[state][..], None),
            Node::Pending { pattern, verdict, label } => {
                self.end(pattern, verdict, &[], &mut edges);
                (label, &[][..], None)
            }
        };
        for Edge { tags, to } in own {
            match *to {
                Destination::Read { label, state } => {
                    edges.push(self.edge(LookSet::OPEN, Node::State(state, label), tags))
                }
                Destination::End { pattern, verdict } => self.end(pattern, verdict, tags, &mut edges),
            }
        }
        // A match that starts later has the lowest priority.
        for (label, next) in
            behind.filter(|_| self.reads_before).map_or(Vec::new(), |from| resolved.behind.machine.arms(from))
        {
            edges.push(self.edge(LookSet::OPEN, Node::Before(next, label), &[]));
        }
        PrioritizedPosition { label, edges }
    }

    /// Adds the edges of a thread whose `pattern` has ended, and that has come to `verdict`.
    fn end(&mut self, pattern: usize, verdict: usize, tags: &[Slot], edges: &mut Vec<PrioritizedEdge>) {
        let verdicts = &self.resolved.verdicts;
        let mut arms = verdicts.machine.arms(verdict);
        arms.retain(|&(_, next)| {
            next != Verdicts::FAILS && (self.span != Span::Whole || verdict == Verdicts::HOLDS)
        });
        // What a context can tell needs no pending position.
        let confirming = arms
            .iter()
            .find(|&&(_, next)| next == Verdicts::HOLDS)
            .map_or(SymbolSet::EMPTY, |&(symbols, _)| symbols);
        let (mut contexts, mut told) = (Vec::new(), SymbolSet::EMPTY);
        for (context, symbols) in Context::ALL.into_iter().zip(self.alphabet.ahead) {
            let holds = if context == Context::Edge {
                verdicts.holds_at_end[verdict]
            } else {
                confirming.includes(&symbols)
            };
            if holds {
                contexts.push(context);
                told |= symbols;
            }
        }
        if contexts.contains(&Context::Edge) || !told.is_empty() {
            edges.push(self.edge(
                LookSet::when(|_, ahead| contexts.contains(&ahead)),
                Node::Accept(pattern),
                tags,
            ));
        }
        for (symbols, verdict) in arms.into_iter().filter(|(symbols, _)| !told.includes(symbols)) {
            edges.push(self.edge(
                LookSet::OPEN,
                Node::Pending { pattern, verdict, label: symbols & !told },
                tags,
            ));
        }
    }

    fn edge(&mut self, looks: LookSet, to: Node, tags: &[Slot]) -> PrioritizedEdge {
        PrioritizedEdge { looks, to: PositionId::new(self.nodes.intern(&to)), tags: tags.into() }
    }
}
