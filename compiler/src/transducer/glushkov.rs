//! The weighted Glushkov construction of Mendoza-Drosik's "Glushkov's Construction for Functional
//! Mealy Machines". A [`Piece`] holds the paper's B, E and Λ, and the graph its L.
//!
//! The paper refuses two ways between the same ends. Here both are kept, so that the exact check
//! can say whether they matter, and show an input if they do.

use super::graph::{Budget, Edge, Graph, State, Way};
use super::replace::Rules;
use super::terms::{Right, Rule, Term};
use super::{Context, Refusal, types};
use crate::error::Mistake;
use crate::ids::SiteId;
use crate::syntax::guard::Guard;
use crate::witness::quoted_start;

/// The graph of a term, with its guards and weights.
pub(super) fn build(term: &Term, context: &mut Context<'_>) -> Result<Graph, Refusal> {
    let mut builder = Builder { states: vec![State::default()], context, copies: false };
    let piece = builder.piece(term)?;
    let start = [(0, vec![Way::FREE])];
    builder.link(&start, &piece.first)?;
    for (state, ways) in piece.last.into_iter().chain([(0, piece.empty)]) {
        builder.states[state].exits = ways;
    }
    Ok(Graph(builder.states))
}

/// The rules of a `replace`, each checked.
pub(super) fn rules(written: &[Rule], context: &mut Context<'_>) -> Result<Rules, Refusal> {
    let (mut rules, mut sound) = (Rules::new(), true);
    for Rule { pattern, right } in written {
        let (left, text) = (&context.patterns[*pattern], &context.definition.patterns[*pattern]);
        let known = context.mistakes.len();
        if !left.0[0].exits.is_empty() {
            let message = "this pattern can match the empty string, so there would be nothing to replace";
            context.mistakes.push(text.mistake(message));
        }
        let right = match right {
            Right::Text(output) => Right::Text(output.clone()),
            Right::Transducer(term) => match build(term, context).and_then(|graph| context.check(graph)) {
                Ok(checked) => {
                    let right = checked.without_weights().ok_or(Refusal::TooLarge)?.clone();
                    context
                        .mistakes
                        .extend(types::covers(left, &right)?.map(|message| text.mistake(message)));
                    Right::Transducer(right)
                }
                Err(Refusal::Reported) => Right::Text(Vec::new()),
                Err(refusal) => return Err(refusal),
            },
        };
        sound &= context.mistakes.len() == known;
        rules.add(left, right);
    }
    if sound { Ok(rules) } else { Err(Refusal::Reported) }
}

/// How a term is entered and left.
#[derive(Default)]
struct Piece {
    /// The edges that read its first byte, each with the ways that lead to it.
    first: Vec<(Edge, Vec<Way>)>,
    last: Vec<(usize, Vec<Way>)>,
    empty: Vec<Way>,
}

impl Piece {
    fn passing(way: Way) -> Self {
        Self { empty: vec![way], ..Self::default() }
    }

    fn or(&mut self, mut other: Self) {
        self.first.append(&mut other.first);
        self.last.append(&mut other.last);
        other.empty.into_iter().for_each(|way| offer(&mut self.empty, way));
    }
}

/// Adds to the ways between two ends, and keeps only those that can matter. Of equal weight, two
/// outputs are enough to show an ambiguity.
fn offer(ways: &mut Vec<Way>, way: Way) {
    let covers = |wide: &Way, narrow: &Way| narrow.guard.0 & !wide.guard.0 == 0;
    let mut ties = 0;
    for known in ways.iter().filter(|known| covers(known, &way) && known.weight >= way.weight) {
        ties += usize::from(known.guard == way.guard);
        if known.weight > way.weight || known.output == way.output || ties == 2 {
            return;
        }
    }
    ways.retain(|known| !(covers(&way, known) && way.weight > known.weight));
    ways.push(way);
}

/// Each of `left` and then each of `right`. Weights add up only here, between two bytes.
fn then(left: &[Way], right: &[Way], budget: &mut Budget) -> Result<Vec<Way>, Refusal> {
    let mut ways = Vec::new();
    for left in left {
        for right in right.iter().filter(|right| left.guard.0 & right.guard.0 != 0) {
            budget
                .spend(4 + ways.len() + (left.output.len() + right.output.len()) / 16)
                .ok_or(Refusal::TooLarge)?;
            let way = Way {
                guard: Guard(left.guard.0 & right.guard.0),
                weight: left.weight.checked_add(right.weight).ok_or(Refusal::TooLarge)?,
                output: [&left.output[..], &right.output].concat(),
                emitter: left.emitter.or(right.emitter),
            };
            offer(&mut ways, way);
        }
    }
    Ok(ways)
}

struct Builder<'a, 'b> {
    states: Vec<State>,
    context: &'a mut Context<'b>,
    /// Whether this is inside `copy`.
    copies: bool,
}

impl Builder<'_, '_> {
    fn piece(&mut self, term: &Term) -> Result<Piece, Refusal> {
        let Context { patterns, earlier, .. } = *self.context;
        match term {
            Term::Pattern { index, rule } => self.embed(&patterns[*index], Some(*rule)),
            Term::Emit { output, rule } => {
                Ok(Piece::passing(Way { emitter: Some(*rule), ..Way::emitting(output.clone()) }))
            }
            Term::Weight(weight) => Ok(Piece::passing(Way { weight: (*weight).into(), ..Way::FREE })),
            Term::Copy(body) => {
                let outside = std::mem::replace(&mut self.copies, true);
                let piece = self.piece(body);
                self.copies = outside;
                piece
            }
            Term::Name(index) => {
                self.embed(&*earlier[*index].as_ref().ok_or(Refusal::Reported)?.graph()?, None)
            }
            Term::Replace(written) => {
                let graph = rules(written, self.context)?.graph()?;
                self.embed(&graph, None)
            }
            Term::Concat(terms) => {
                let mut piece = Piece::passing(Way::FREE);
                for term in terms {
                    let next = self.piece(term)?;
                    piece = self.concat(piece, next)?;
                }
                Ok(piece)
            }
            Term::Alt(terms) => {
                let mut piece = Piece::default();
                for term in terms {
                    piece.or(self.piece(term)?);
                }
                Ok(piece)
            }
            Term::Repeat { body, optional, loops, site } => self.repeat(body, *optional, *loops, *site),
        }
    }

    fn repeat(&mut self, body: &Term, optional: bool, loops: bool, site: SiteId) -> Result<Piece, Refusal> {
        let mut piece = self.piece(body)?;
        if loops {
            if let Some(way) = piece.empty.iter().find(|way| !way.output.is_empty()) {
                let output = quoted_start(&way.output);
                let message = format!(
                    "what this repeats can emit {output} without reading anything, so it could do so any \
                     number of times: make it read at least one byte"
                );
                self.context.mistakes.push(Mistake { site, message });
                piece.empty.clear();
            }
            self.link(&piece.last, &piece.first)?;
            // As in the paper, a star takes no turn that reads nothing, whatever its weight.
            piece.empty.retain(|_| !optional);
        }
        if optional {
            piece.or(Piece::passing(Way::FREE));
        }
        Ok(piece)
    }

    /// Adds a copy of `graph`. With `rule`, that is the rule of all its edges.
    fn embed(&mut self, graph: &Graph, rule: Option<SiteId>) -> Result<Piece, Refusal> {
        let size = graph.ways().map(|way| 4 + way.output.len() / 16).sum::<usize>() + graph.0.len();
        self.context.budget.spend(size).ok_or(Refusal::TooLarge)?;
        let (mut piece, base, copies) = (Piece::default(), self.states.len() - 1, self.copies);
        let moved = |edge: &Edge| Edge {
            to: base + edge.to,
            copies: edge.copies || copies,
            rule: rule.unwrap_or(edge.rule),
            ..edge.clone()
        };
        piece.first = graph.0[0].edges.iter().map(|edge| (moved(edge), vec![edge.way.clone()])).collect();
        piece.empty.clone_from(&graph.0[0].exits);
        for state in &graph.0[1..] {
            if !state.exits.is_empty() {
                piece.last.push((self.states.len(), state.exits.clone()));
            }
            self.states.push(State { edges: state.edges.iter().map(moved).collect(), exits: Vec::new() });
        }
        Ok(piece)
    }

    fn link(&mut self, last: &[(usize, Vec<Way>)], first: &[(Edge, Vec<Way>)]) -> Result<(), Refusal> {
        for (state, leaving) in last {
            for (edge, entering) in first {
                for way in then(leaving, entering, &mut self.context.budget)? {
                    self.states[*state].edges.push(Edge { way, ..*edge });
                }
            }
        }
        Ok(())
    }

    fn concat(&mut self, mut left: Piece, mut right: Piece) -> Result<Piece, Refusal> {
        self.link(&left.last, &right.first)?;
        let budget = &mut self.context.budget;
        if !left.empty.is_empty() {
            for (edge, ways) in right.first {
                left.first.push((edge, then(&left.empty, &ways, budget)?));
            }
        }
        if !right.empty.is_empty() {
            for (state, ways) in left.last {
                right.last.push((state, then(&ways, &right.empty, budget)?));
            }
        }
        left.first.retain(|(_, ways)| !ways.is_empty());
        right.last.retain(|(_, ways)| !ways.is_empty());
        Ok(Piece { first: left.first, last: right.last, empty: then(&left.empty, &right.empty, budget)? })
    }
}
