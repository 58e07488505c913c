//! The weighted Glushkov construction of Mendoza-Drosik's "Glushkov's Construction for Functional
//! Mealy Machines". A [`TermFragment`] holds the paper's B, E and Λ, and the graph its L.
//!
//! The paper refuses two ways between the same ends. Here both are kept, so that the exact check
//! can say whether they matter, and show an input if they do.

use super::graph::{WeightedEdge, WeightedEpsilon, WeightedNfa, WeightedState};
use crate::budget::{Budget, Refusal};
use crate::error::Diagnostic;
use crate::ids::SpanId;
use crate::source::transducer::terms::{ReplaceRule, Term};
use crate::syntax::look::LookSet;
use crate::witness::quoted_start;

/// What the leaves of a term stand for. The rules of a `replace` must be proved sound before they
/// have an automaton, so the analysis implements this.
pub(crate) trait Scope {
    /// The automaton of one of the definition's patterns.
    fn pattern(&self, index: usize) -> &WeightedNfa;
    /// The automaton of an earlier definition.
    fn named(&self, index: usize) -> Result<WeightedNfa, Refusal>;
    /// The automaton of a `replace`.
    fn replace(&mut self, rules: &[ReplaceRule]) -> Result<WeightedNfa, Refusal>;
    /// The work that is left for the whole definition.
    fn budget(&mut self) -> &mut Budget;
    /// Notes a mistake in the term.
    fn report(&mut self, diagnostic: Diagnostic);
}

/// The graph of a term, with its guards and weights.
pub(crate) fn build(term: &Term, scope: &mut dyn Scope) -> Result<WeightedNfa, Refusal> {
    let mut builder = TermBuilder { states: vec![WeightedState::default()], scope, copies: false };
    let piece = builder.piece(term)?;
    let start = [(0, vec![WeightedEpsilon::FREE])];
    builder.link(&start, &piece.first)?;
    for (state, epsilons) in piece.last.into_iter().chain([(0, piece.empty)]) {
        builder.states[state].exits = epsilons;
    }
    Ok(WeightedNfa(builder.states))
}

/// How a term is entered and left.
#[derive(Default)]
struct TermFragment {
    /// The edges that read its first byte, each with the ways that lead to it.
    first: Vec<(WeightedEdge, Vec<WeightedEpsilon>)>,
    last: Vec<(usize, Vec<WeightedEpsilon>)>,
    empty: Vec<WeightedEpsilon>,
}

impl TermFragment {
    fn passing(epsilon: WeightedEpsilon) -> Self {
        Self { empty: vec![epsilon], ..Self::default() }
    }

    fn or(&mut self, mut other: Self) {
        self.first.append(&mut other.first);
        self.last.append(&mut other.last);
        other.empty.into_iter().for_each(|epsilon| offer(&mut self.empty, epsilon));
    }
}

/// Adds to the ways between two ends, and keeps only those that can matter. Of equal weight, two
/// outputs are enough to show an ambiguity.
fn offer(epsilons: &mut Vec<WeightedEpsilon>, epsilon: WeightedEpsilon) {
    let covers = |wide: &WeightedEpsilon, narrow: &WeightedEpsilon| narrow.looks.0 & !wide.looks.0 == 0;
    let mut ties = 0;
    for known in epsilons.iter().filter(|known| covers(known, &epsilon) && known.weight >= epsilon.weight) {
        ties += usize::from(known.looks == epsilon.looks);
        if known.weight > epsilon.weight || known.output == epsilon.output || ties == 2 {
            return;
        }
    }
    epsilons.retain(|known| !(covers(&epsilon, known) && epsilon.weight > known.weight));
    epsilons.push(epsilon);
}

/// Each of `left` and then each of `right`. Weights add up only here, between two bytes.
fn then(
    left: &[WeightedEpsilon],
    right: &[WeightedEpsilon],
    budget: &mut Budget,
) -> Result<Vec<WeightedEpsilon>, Refusal> {
    let mut epsilons = Vec::new();
    for left in left {
        for right in right.iter().filter(|right| left.looks.0 & right.looks.0 != 0) {
            budget
                .spend(4 + epsilons.len() + (left.output.len() + right.output.len()) / 16)
                .ok_or(Refusal::TooLarge)?;
            let epsilon = WeightedEpsilon {
                looks: LookSet(left.looks.0 & right.looks.0),
                weight: left.weight.checked_add(right.weight).ok_or(Refusal::TooLarge)?,
                output: [&left.output[..], &right.output].concat(),
                emitter: left.emitter.or(right.emitter),
            };
            offer(&mut epsilons, epsilon);
        }
    }
    Ok(epsilons)
}

struct TermBuilder<'a> {
    states: Vec<WeightedState>,
    scope: &'a mut dyn Scope,
    /// Whether this is inside `copy`.
    copies: bool,
}

impl TermBuilder<'_> {
    fn piece(&mut self, term: &Term) -> Result<TermFragment, Refusal> {
        match term {
            Term::Pattern { index, rule } => {
                let graph = self.scope.pattern(*index).clone();
                self.embed(&graph, Some(*rule))
            }
            Term::Emit { output, rule } => Ok(TermFragment::passing(WeightedEpsilon {
                emitter: Some(*rule),
                ..WeightedEpsilon::emitting(output.clone())
            })),
            Term::Weight(weight) => Ok(TermFragment::passing(WeightedEpsilon {
                weight: (*weight).into(),
                ..WeightedEpsilon::FREE
            })),
            Term::Copy(body) => {
                let outside = std::mem::replace(&mut self.copies, true);
                let piece = self.piece(body);
                self.copies = outside;
                piece
            }
            Term::Name(index) => {
                let graph = self.scope.named(*index)?;
                self.embed(&graph, None)
            }
            Term::Replace(written) => {
                let graph = self.scope.replace(written)?;
                self.embed(&graph, None)
            }
            Term::Concat(terms) => {
                let mut piece = TermFragment::passing(WeightedEpsilon::FREE);
                for term in terms {
                    let next = self.piece(term)?;
                    piece = self.concat(piece, next)?;
                }
                Ok(piece)
            }
            Term::Alt(terms) => {
                let mut piece = TermFragment::default();
                for term in terms {
                    piece.or(self.piece(term)?);
                }
                Ok(piece)
            }
            Term::Repeat { body, optional, loops, span_id } => self.repeat(body, *optional, *loops, *span_id),
        }
    }

    fn repeat(
        &mut self,
        body: &Term,
        optional: bool,
        loops: bool,
        span_id: SpanId,
    ) -> Result<TermFragment, Refusal> {
        let mut piece = self.piece(body)?;
        if loops {
            if let Some(epsilon) = piece.empty.iter().find(|epsilon| !epsilon.output.is_empty()) {
                let output = quoted_start(&epsilon.output);
                let message = format!(
                    "what this repeats can emit {output} without reading anything, so it could do so any \
                     number of times: make it read at least one byte"
                );
                self.scope.report(Diagnostic { span_id, message });
                piece.empty.clear();
            }
            self.link(&piece.last, &piece.first)?;
            // As in the paper, a star takes no turn that reads nothing, whatever its weight.
            piece.empty.retain(|_| !optional);
        }
        if optional {
            piece.or(TermFragment::passing(WeightedEpsilon::FREE));
        }
        Ok(piece)
    }

    /// Adds a copy of `graph`. With `rule`, that is the rule of all its edges.
    fn embed(&mut self, graph: &WeightedNfa, rule: Option<SpanId>) -> Result<TermFragment, Refusal> {
        let size =
            graph.epsilons().map(|epsilon| 4 + epsilon.output.len() / 16).sum::<usize>() + graph.0.len();
        self.scope.budget().spend(size).ok_or(Refusal::TooLarge)?;
        let (mut piece, base, copies) = (TermFragment::default(), self.states.len() - 1, self.copies);
        let moved = |edge: &WeightedEdge| WeightedEdge {
            to: base + edge.to,
            copies: edge.copies || copies,
            rule: rule.unwrap_or(edge.rule),
            ..edge.clone()
        };
        piece.first = graph.0[0].edges.iter().map(|edge| (moved(edge), vec![edge.epsilon.clone()])).collect();
        piece.empty.clone_from(&graph.0[0].exits);
        for state in &graph.0[1..] {
            if !state.exits.is_empty() {
                piece.last.push((self.states.len(), state.exits.clone()));
            }
            self.states
                .push(WeightedState { edges: state.edges.iter().map(moved).collect(), exits: Vec::new() });
        }
        Ok(piece)
    }

    fn link(
        &mut self,
        last: &[(usize, Vec<WeightedEpsilon>)],
        first: &[(WeightedEdge, Vec<WeightedEpsilon>)],
    ) -> Result<(), Refusal> {
        for (state, leaving) in last {
            for (edge, entering) in first {
                for epsilon in then(leaving, entering, self.scope.budget())? {
                    self.states[*state].edges.push(WeightedEdge { epsilon, ..*edge });
                }
            }
        }
        Ok(())
    }

    fn concat(&mut self, mut left: TermFragment, mut right: TermFragment) -> Result<TermFragment, Refusal> {
        self.link(&left.last, &right.first)?;
        let budget = self.scope.budget();
        if !left.empty.is_empty() {
            for (edge, epsilons) in right.first {
                left.first.push((edge, then(&left.empty, &epsilons, budget)?));
            }
        }
        if !right.empty.is_empty() {
            for (state, epsilons) in left.last {
                right.last.push((state, then(&epsilons, &right.empty, budget)?));
            }
        }
        left.first.retain(|(_, epsilons)| !epsilons.is_empty());
        right.last.retain(|(_, epsilons)| !epsilons.is_empty());
        Ok(TermFragment {
            first: left.first,
            last: right.last,
            empty: then(&left.empty, &right.empty, budget)?,
        })
    }
}
