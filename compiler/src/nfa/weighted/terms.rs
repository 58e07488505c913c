//! Builds the [`WeightedNfa`] of a transducer's term, by the weighted Glushkov construction of
//! Mendoza-Drosik's "Glushkov's Construction for Functional Mealy Machines". A [`Fragment`] holds the
//! paper's B, E and Λ, and the edges of the automaton are its L.
//!
//! The paper refuses two epsilon paths between the same ends. Here both are kept, so that the exact
//! check for ambiguity can say whether they matter, and show an input if they do.

use super::graph::{WeightedEdge, WeightedEpsilon, WeightedNfa, WeightedState};
use crate::budget::{Budget, Exceeded, ITEM_WORK, Refusal, bulk_work};
use crate::error::Diagnostic;
use crate::ids::SpanId;
use crate::nfa::fragment::{Fragment, Linker, PathLabel, link};
use crate::source::transducer::terms::{ReplaceRule, Term};
use crate::symbols::SymbolSet;
use crate::syntax::look::LookSet;
use crate::witness::quoted_start;

/// What the leaves of a term stand for. The rules of a `replace` must be proved sound before they
/// have an automaton, so the analysis implements this.
pub(crate) trait Definitions {
    /// The automaton of one of the definition's patterns.
    fn pattern(&self, index: usize) -> &WeightedNfa;
    /// The automaton of an earlier definition.
    fn named(&self, index: usize) -> Result<WeightedNfa, Refusal>;
    /// The automaton of a `replace`.
    fn replace(&mut self, rules: &[ReplaceRule]) -> Result<WeightedNfa, Refusal>;
    /// The work that is left for the whole definition.
    fn budget(&mut self) -> &mut Budget;
    /// Notes an error in the term.
    fn report(&mut self, diagnostic: Diagnostic);
}

/// The automaton of a term, with its assertions and weights.
pub(crate) fn build(term: &Term, definitions: &mut dyn Definitions) -> Result<WeightedNfa, Refusal> {
    let mut builder = TermBuilder { states: vec![WeightedState::default()], definitions, copies: false };
    let whole = builder.fragment(term)?;
    link(&[(0, ParallelPaths::free())], &whole.first, &mut builder)?;
    for (state, paths) in whole.last {
        builder.states[state].exits = paths.0;
    }
    builder.states[0].exits = whole.empty.into_iter().flat_map(|paths| paths.0).collect();
    Ok(WeightedNfa(builder.states))
}

/// The epsilon paths between two places of a term. Those that can never matter may be left out.
#[derive(Default)]
struct ParallelPaths(Vec<WeightedEpsilon>);

impl ParallelPaths {
    /// Adds `path`, unless it cannot matter, and drops the paths that it always beats.
    ///
    /// A path cannot matter if another is open wherever it is, and is heavier, or as heavy with the
    /// same output. Of paths with one look set and one weight, two are enough to show an ambiguity.
    fn offer(&mut self, path: WeightedEpsilon) {
        let covers = |wide: &WeightedEpsilon, narrow: &WeightedEpsilon| narrow.looks.0 & !wide.looks.0 == 0;
        let mut ties = 0;
        for known in self.0.iter().filter(|known| covers(known, &path) && known.weight >= path.weight) {
            ties += usize::from(known.looks == path.looks);
            if known.weight > path.weight || known.output == path.output || ties == 2 {
                return;
            }
        }
        self.0.retain(|known| !(covers(&path, known) && path.weight > known.weight));
        self.0.push(path);
    }
}

/// A [`WeightedEdge`] without its epsilon path: the byte that it reads, and where it leads.
#[derive(Clone, Copy)]
struct ByteStep {
    label: SymbolSet,
    copies: bool,
    to: usize,
    rule: SpanId,
}

impl ByteStep {
    fn after(self, epsilon: WeightedEpsilon) -> WeightedEdge {
        let Self { label, copies, to, rule } = self;
        WeightedEdge { epsilon, label, copies, to, rule }
    }
}

impl PathLabel for ParallelPaths {
    type Source = usize;
    type Target = ByteStep;

    fn free() -> Self {
        Self(vec![WeightedEpsilon::FREE])
    }

    fn is_blocked(&self) -> bool {
        self.0.is_empty()
    }

    /// Never, because `then` also drops the needless paths that an embedded automaton may have.
    fn changes_nothing(&self) -> bool {
        false
    }

    /// One label can stand for any parallel paths, so `parallel` never has a second.
    fn add_to(self, parallel: &mut Vec<Self>) {
        debug_assert!(parallel.len() <= 1);
        let mut joined = parallel.pop().unwrap_or_default();
        for path in self.0 {
            joined.offer(path);
        }
        if !joined.is_blocked() {
            parallel.push(joined);
        }
    }
}

/// A fragment, unless the definition has been given up.
type BuiltTerm = Result<Fragment<ParallelPaths>, Refusal>;

/// The walk over one term.
struct TermBuilder<'a> {
    states: Vec<WeightedState>,
    definitions: &'a mut dyn Definitions,
    /// Whether the walk is inside a `copy`.
    copies: bool,
}

impl Linker<ParallelPaths> for TermBuilder<'_> {
    /// Each path of `first` and then each of `second`. Weights add up only here, between two bytes.
    fn then(&mut self, first: &ParallelPaths, second: &ParallelPaths) -> Result<ParallelPaths, Exceeded> {
        let mut paths = ParallelPaths::default();
        for left in &first.0 {
            for right in second.0.iter().filter(|right| left.looks.0 & right.looks.0 != 0) {
                let output_len = left.output.len() + right.output.len();
                self.definitions.budget().spend(ITEM_WORK + paths.0.len() + bulk_work(output_len))?;
                paths.offer(WeightedEpsilon {
                    looks: LookSet(left.looks.0 & right.looks.0),
                    weight: left.weight.checked_add(right.weight).ok_or(Exceeded::Work)?,
                    output: [&left.output[..], &right.output].concat(),
                    emitter: left.emitter.or(right.emitter),
                });
            }
        }
        Ok(paths)
    }

    fn add_edge(&mut self, from: usize, paths: ParallelPaths, step: ByteStep) {
        self.states[from].edges.extend(paths.0.into_iter().map(|epsilon| step.after(epsilon)));
    }
}

impl TermBuilder<'_> {
    /// Adds the states of `term` and the edges among them.
    fn fragment(&mut self, term: &Term) -> BuiltTerm {
        let passing = |epsilon| Ok(Fragment::passing(ParallelPaths(vec![epsilon])));
        match term {
            Term::Pattern { index, rule } => {
                let graph = self.definitions.pattern(*index).clone();
                self.embed(&graph, Some(*rule))
            }
            Term::Emit { output, rule } => {
                passing(WeightedEpsilon { emitter: Some(*rule), ..WeightedEpsilon::emitting(output.clone()) })
            }
            Term::Weight(weight) => {
                passing(WeightedEpsilon { weight: (*weight).into(), ..WeightedEpsilon::FREE })
            }
            Term::Copy(body) => {
                let outside = std::mem::replace(&mut self.copies, true);
                let fragment = self.fragment(body);
                self.copies = outside;
                fragment
            }
            Term::Name(index) => {
                let graph = self.definitions.named(*index)?;
                self.embed(&graph, None)
            }
            Term::Replace(written) => {
                let graph = self.definitions.replace(written)?;
                self.embed(&graph, None)
            }
            Term::Concat(terms) => {
                let mut sequence = Fragment::epsilon();
                for term in terms {
                    let next = self.fragment(term)?;
                    sequence = sequence.concat(next, self)?;
                }
                Ok(sequence)
            }
            Term::Alt(terms) => {
                terms.iter().try_fold(Fragment::never(), |choice, term| Ok(choice.or(self.fragment(term)?)))
            }
            Term::Repeat { body, optional, loops, span_id } => self.repeat(body, *optional, *loops, *span_id),
        }
    }

    /// The fragment of `body?`, `body+` or `body*`.
    fn repeat(&mut self, body: &Term, optional: bool, loops: bool, span_id: SpanId) -> BuiltTerm {
        let mut fragment = self.fragment(body)?;
        if loops {
            let mut empty_turns = fragment.empty.iter().flat_map(|paths| &paths.0);
            if let Some(turn) = empty_turns.find(|turn| !turn.output.is_empty()) {
                let output = quoted_start(&turn.output);
                let message = format!(
                    "what this repeats can emit {output} without reading anything, so it could do so any \
                     number of times: make it read at least one byte"
                );
                self.definitions.report(Diagnostic { span_id, message });
                fragment.empty.clear();
            }
            fragment = fragment.looped(self)?;
            if optional {
                // As in the paper, a star takes no turn that reads nothing, whatever its weight.
                fragment.empty.clear();
            }
        }
        Ok(if optional { fragment.optional() } else { fragment })
    }

    /// Adds a copy of `graph` without its start state, whose edges and exits become the first and
    /// the empty paths of the fragment. If `rule` is given, all the new edges belong to that rule.
    fn embed(&mut self, graph: &WeightedNfa, rule: Option<SpanId>) -> BuiltTerm {
        let paths: usize = graph.epsilons().map(|epsilon| ITEM_WORK + bulk_work(epsilon.output.len())).sum();
        self.definitions.budget().spend(paths + graph.0.len())?;
        let shift = self.states.len() - 1;
        let copies = self.copies;
        let step = |edge: &WeightedEdge| {
            debug_assert!(edge.to != 0, "an edge leads to the start");
            ByteStep {
                label: edge.label,
                copies: edge.copies || copies,
                to: shift + edge.to,
                rule: rule.unwrap_or(edge.rule),
            }
        };

        let start = &graph.0[0];
        let mut fragment = Fragment::never();
        for edge in &start.edges {
            fragment.first.push((ParallelPaths(vec![edge.epsilon.clone()]), step(edge)));
        }
        if !start.exits.is_empty() {
            fragment.empty.push(ParallelPaths(start.exits.clone()));
        }
        for state in &graph.0[1..] {
            if !state.exits.is_empty() {
                fragment.last.push((self.states.len(), ParallelPaths(state.exits.clone())));
            }
            let edges = state.edges.iter().map(|edge| step(edge).after(edge.epsilon.clone())).collect();
            self.states.push(WeightedState { edges, exits: Vec::new() });
        }
        Ok(fragment)
    }
}
