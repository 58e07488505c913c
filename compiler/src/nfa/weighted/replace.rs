//! Leftmost-longest replacement as a graph with one path for each input.
//!
//! A path guesses where each match begins and ends. To copy a byte is to claim that no match
//! begins there, and to end a match is to claim that no longer one exists. So a state carries the
//! *forbidden* threads of those claims, and dies if one of them matches.

use super::contexts::{ContextAutomaton, ContextMove};
use super::graph::{WeightedEdge, WeightedEpsilon, WeightedNfa, WeightedState, set, split};
use crate::budget::{Budget, Refusal};
use crate::ids::{Interner, SpanId};
use crate::source::transducer::terms::Right;
use crate::symbols::SymbolSet;
use crate::syntax::look::{Context, LookSet};

pub(crate) struct ReplaceRules {
    /// All the patterns, with one start. The states of a rule come before those of the next.
    pub(crate) left: WeightedNfa,
    /// The rule of each state but the start.
    pub(crate) rule_of: Vec<usize>,
    /// Transducers here have no guards or weights.
    pub(crate) rights: Vec<Right<WeightedNfa>>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct ReplaceState {
    side: usize,
    forbidden: Vec<usize>,
    /// The threads of all rules since the match began. Empty outside a match.
    threads: Vec<usize>,
    /// If the match is to end in a rule with a transducer: that rule, and the state of that.
    inner: Option<(usize, usize)>,
}

impl ReplaceRules {
    pub(crate) fn new() -> Self {
        Self { left: WeightedNfa(vec![WeightedState::default()]), rule_of: vec![0], rights: Vec::new() }
    }

    pub(crate) fn add(&mut self, left: &WeightedNfa, right: Right<WeightedNfa>) {
        let base = self.left.0.len() - 1;
        for (index, mut state) in left.0.iter().cloned().enumerate() {
            state.edges.iter_mut().for_each(|edge| edge.to += base);
            if index == 0 { self.left.0[0].edges.append(&mut state.edges) } else { self.left.0.push(state) }
        }
        self.rule_of.resize(self.left.0.len(), self.rights.len());
        self.rights.push(right);
    }

    /// The first rule that ends at one of the sorted `threads`.
    pub(crate) fn winner(&self, threads: &[usize], behind: Context, ahead: Context) -> Option<usize> {
        let ends =
            |thread: &&usize| self.left.0[**thread].exits.iter().any(|exit| exit.is_open(behind, ahead));
        threads.iter().find(ends).map(|&thread| self.rule_of[thread])
    }

    pub(crate) fn graph(&self) -> Result<WeightedNfa, Refusal> {
        let sides = ContextAutomaton::of(&self.left);
        let mut builder = ReplaceBuilder {
            rules: self,
            nodes: Interner::starting_with(ReplaceState::default()),
            edges: Vec::new(),
            budget: Budget::new(),
        };
        // No edge may lead to the start, so that is a copy of the first node.
        let mut states = vec![WeightedState::default()];
        while let Some(node) = builder.nodes.values.get(states.len() - 1).cloned() {
            let side = &sides.states[node.side];
            for &step in side
                .moves
                .iter()
                .filter(|step| self.winner(&node.forbidden, side.behind, step.ahead).is_none())
            {
                builder.read(&node, side.behind, step).ok_or(Refusal::TooLarge)?;
            }
            let may_end = side.may_end && self.winner(&node.forbidden, side.behind, Context::Edge).is_none();
            let ending = self.ending(&node, side.behind, Context::Edge).filter(|_| may_end);
            let exits = ending.map(|output| WeightedEpsilon::emitting(output.to_vec())).into_iter().collect();
            states.push(WeightedState { edges: std::mem::take(&mut builder.edges), exits });
        }
        states[0] = states[1].clone();
        Ok(WeightedNfa(states).trimmed())
    }

    /// What is left to emit, if a match ends here or none is under way.
    fn ending(&self, node: &ReplaceState, behind: Context, ahead: Context) -> Option<&[u8]> {
        if node.threads.is_empty() {
            return Some(&[]);
        }
        let rule = self.winner(&node.threads, behind, ahead)?;
        match (&self.rights[rule], node.inner) {
            (Right::Text(output), None) => Some(output),
            (Right::Transducer(right), Some((guessed, state))) if guessed == rule => {
                right.0[state].exits.first().map(|exit| &*exit.output)
            }
            _ => None,
        }
    }
}

struct ReplaceBuilder<'a> {
    rules: &'a ReplaceRules,
    nodes: Interner<ReplaceState>,
    /// Those of the current node.
    edges: Vec<WeightedEdge>,
    budget: Budget,
}

/// Where a thread comes from.
#[derive(Clone, Copy, PartialEq)]
enum EdgeSource {
    Forbidden,
    Match,
    Start,
}

impl ReplaceBuilder<'_> {
    fn read(&mut self, node: &ReplaceState, behind: Context, step: ContextMove) -> Option<()> {
        let (rules, mut open) = (self.rules, Vec::new());
        let ending = rules.ending(node, behind, step.ahead);
        let start: &[usize] = if ending.is_some() { &[0] } else { &[] };
        for (origin, threads) in [
            (EdgeSource::Forbidden, &*node.forbidden),
            (EdgeSource::Match, &node.threads),
            (EdgeSource::Start, start),
        ] {
            for &thread in threads {
                self.budget.spend(rules.left.0[thread].edges.len() / 16)?;
                for edge in &rules.left.0[thread].edges {
                    if edge.label.meets(&step.label) && edge.epsilon.is_open(behind, step.ahead) {
                        open.push((edge.label & step.label, Some((origin, edge.to))));
                    }
                }
            }
        }
        for (label, targets) in split(open.into_iter().chain([(step.label, None)])) {
            self.budget.spend(4 + 2 * targets.len())?;
            let from = |origins: &[EdgeSource]| {
                set(targets
                    .iter()
                    .flatten()
                    .filter(|(origin, _)| origins.contains(origin))
                    .map(|&(_, to)| to))
            };
            let next = |forbidden, threads| ReplaceState {
                side: step.to,
                forbidden: from(forbidden),
                threads: from(threads),
                inner: None,
            };
            self.advance(next(&[EdgeSource::Forbidden], &[EdgeSource::Match]), node.inner, label, &[])?;
            let Some(output) = ending else { continue };
            self.edge(
                &next(&[EdgeSource::Forbidden, EdgeSource::Match, EdgeSource::Start], &[]),
                label,
                output.to_vec(),
                true,
            )?;
            let begun = next(&[EdgeSource::Forbidden, EdgeSource::Match], &[EdgeSource::Start]);
            let mut inners: Vec<_> = (begun.threads.iter().map(|&thread| rules.rule_of[thread]))
                .map(|rule| matches!(rules.rights[rule], Right::Transducer(_)).then_some((rule, 0)))
                .collect();
            inners.sort_unstable();
            inners.dedup();
            inners.into_iter().try_for_each(|inner| self.advance(begun.clone(), inner, label, output))?;
        }
        Some(())
    }

    /// Adds the edges by which a match goes on to `next`, after emitting `output`.
    fn advance(
        &mut self,
        mut next: ReplaceState,
        inner: Option<(usize, usize)>,
        label: SymbolSet,
        output: &[u8],
    ) -> Option<()> {
        let rules = self.rules;
        let can_win = |&thread: &usize| {
            let rule = rules.rule_of[thread];
            next.forbidden.binary_search(&thread).is_err()
                && inner.map_or(matches!(rules.rights[rule], Right::Text(_)), |(guessed, _)| guessed == rule)
        };
        if !next.threads.iter().any(can_win) {
            return Some(());
        }
        let Some((rule, Right::Transducer(right), state)) =
            inner.map(|(rule, state)| (rule, &rules.rights[rule], state))
        else {
            return self.edge(&next, label, output.to_vec(), false);
        };
        for edge in right.0[state].edges.iter().filter(|edge| edge.label.meets(&label)) {
            next.inner = Some((rule, edge.to));
            self.edge(&next, label & edge.label, [output, &edge.epsilon.output].concat(), edge.copies)?;
        }
        Some(())
    }

    fn edge(&mut self, next: &ReplaceState, label: SymbolSet, output: Vec<u8>, copies: bool) -> Option<()> {
        self.budget.spend(4 + output.len() / 16)?;
        let matches =
            |&thread: &usize| self.rules.left.0[thread].exits.iter().any(|exit| exit.looks == LookSet::OPEN);
        if !next.forbidden.iter().any(matches) {
            let to = 1 + self.nodes.intern(next);
            self.edges.push(WeightedEdge {
                epsilon: WeightedEpsilon::emitting(output),
                label,
                copies,
                to,
                rule: SpanId::default(),
            });
        }
        Some(())
    }
}
