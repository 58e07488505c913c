//! The automaton of a pattern with `mismatches` or `edits`: a copy of the pattern for each number of errors.
//!
//! A thread stands at a [`Place`]: after some class of the pattern, with so many errors. It gets there by reading
//! that class, or by an error that reads anything: a substitution from the place before, or an insertion from
//! the same place. A deletion reads nothing, so it is only an edge that passes a class by.
//!
//! If a word is cut into one piece more than it may have errors, some piece is found exactly. Its letters are a
//! literal factor, but in plain copies the threads that have read it mix with those that have not. So they can be
//! kept apart, at the cost of a third more positions: see [`Pieces`].
//!
//! Assertions look at the text itself. One at the start of the pattern holds at the start of the match, and any
//! other holds after the insertions at its place.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::BitOr;

use super::build::{Built, ExprBuilder, Form, SizeBudget};
use super::graph::{Glushkov, GlushkovEdge, join};
use super::path::EpsilonPath;
use crate::alphabet::Alphabet;
use crate::budget::Exceeded;
use crate::ids::{ClassId, OutputId, PositionId};
use crate::nfa::fragment::{Fragment, Linker, link};
use crate::symbols::SymbolSet;
use crate::syntax::Near;
use crate::syntax::expr::Expr;
use crate::syntax::look::LookSet;

/// Where a thread stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    /// An index into [`Layers::steps`].
    step: usize,
    errors: usize,
    /// Whether it has read a whole piece with no error.
    has_piece: bool,
}

/// A position: a place, and whether an error leads to it.
type Arrival = (Place, bool);

/// A class of the pattern, or a start, with what may come after it.
struct Step {
    class: Option<ClassId>,
    /// The next steps. `None` is the mark.
    follow: Vec<(LookSet, Option<usize>)>,
}

/// What the automaton is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum NearUse {
    /// It must have a path for every match.
    Starts,
    /// It may leave out a match that ends where a shorter one does.
    Ends,
    /// The same, behind a prefilter.
    FilteredEnds,
}

/// Above this share of the places of a text, pieces stop a prefilter too often to be worth their positions.
/// Source: DNA words of 20 letters in the benchmark `near`.
const MAX_PIECE_RATE: f64 = 1e-3;

/// For each step that ends a piece, the number of that piece from 0.
///
/// A thread that has no piece yet has made an error in each so far. So if it comes to the end of piece `n` with `n`
/// errors, it has made none in that one.
type Pieces = Vec<Option<usize>>;

/// The pattern's own automaton, with the errors that it may make.
struct Layers<'a> {
    near: &'a Near,
    /// First a start for each of `starts`, and then the classes.
    steps: Vec<Step>,
    /// The assertions that the pattern may begin with.
    starts: Vec<LookSet>,
    /// It is empty if the pattern is not cut.
    pieces: Pieces,
}

impl Glushkov {
    /// Adds a pattern with errors, as far as it reports `output`, or says which limit it passes.
    pub(crate) fn add_near(
        &mut self,
        near: &Near,
        (output, purpose): (OutputId, NearUse),
        alphabet: &Alphabet,
        budget: &mut SizeBudget,
    ) -> Result<(), String> {
        let (mut own, only_ends) = (Self::default(), purpose != NearUse::Starts);
        let expr = if only_ends { near.expr.clone().trim_start(output) } else { near.expr.clone() };
        own.add(&expr, Form::Unspelled(output), alphabet, &mut SizeBudget::new())?;
        let mut layers = Layers::new(near, own, alphabet);
        if purpose == NearUse::FilteredEnds {
            layers.pieces = layers.pieces(alphabet).unwrap_or_default();
        }
        self.add_with(Form::Threads(output), alphabet, budget, |builder| layers.build(builder, only_ends))
    }
}

impl<'a> Layers<'a> {
    fn new(near: &'a Near, mut graph: Glushkov, alphabet: &Alphabet) -> Self {
        let class_of = |(_, leaf): &(PositionId, Expr)| leaf.as_class();
        let classes: Vec<ClassId> = graph.stand_ins.iter().filter_map(class_of).collect();
        // No match has a class that is empty, so no error can stand for one.
        let can_match = |edge: &&GlushkovEdge| {
            edge.to.is_none_or(|to| !alphabet.sequences[classes[to.index()].index()].symbols().is_empty())
        };
        join(&mut graph.first);
        let mut starts: Vec<LookSet> = graph.first.iter().map(|edge| edge.epsilon.looks).collect();
        starts.sort_unstable();
        starts.dedup();

        let target = |edge: &GlushkovEdge| edge.to.map(|to| starts.len() + to.index());
        let mut steps = Vec::new();
        for &looks in &starts {
            let edges = graph.first.iter().filter(can_match).filter(|edge| edge.epsilon.looks == looks);
            steps.push(Step {
                class: None,
                follow: edges.map(|edge| (LookSet::OPEN, target(edge))).collect(),
            });
        }
        for (node, &class) in graph.nodes.iter_mut().zip(&classes) {
            join(&mut node.follow);
            let edges = node.follow.iter().filter(can_match);
            steps.push(Step {
                class: Some(class),
                follow: edges.map(|edge| (edge.epsilon.looks, target(edge))).collect(),
            });
        }
        Self { near, steps, starts, pieces: Vec::new() }
    }

    /// Cuts the longest beginning of the pattern that has no loop, option or end, unless the pieces would be common.
    fn pieces(&self, alphabet: &Alphabet) -> Option<Pieces> {
        // The steps that so many classes lead to. No step is in two of these.
        let (mut levels, mut seen) =
            (vec![Vec::from_iter(0..self.starts.len())], vec![false; self.steps.len()]);
        loop {
            let follow = levels[levels.len() - 1].iter().flat_map(|&step| &self.steps[step].follow);
            let Some(next) =
                follow.map(|&(_, to)| to.filter(|&to| !seen[to])).collect::<Option<BTreeSet<usize>>>()
            else {
                break;
            };
            if next.is_empty() {
                break;
            }
            next.iter().for_each(|&step| seen[step] = true);
            levels.push(next.into_iter().collect());
        }
        // A later edge into a level would bring threads there that have read more.
        let entered = (0..self.steps.len())
            .filter(|&step| step >= self.starts.len() && !seen[step])
            .chain(levels[levels.len() - 1].clone());
        let entered: BTreeSet<usize> =
            entered.flat_map(|step| &self.steps[step].follow).filter_map(|&(_, to)| to).collect();
        let levels: Vec<_> =
            levels[1..].iter().take_while(|level| level.iter().all(|step| !entered.contains(step))).collect();

        // People look for what their input is made of, so that is taken to have only the pattern's own letters.
        let symbols = |step: &usize| {
            self.steps[*step]
                .class
                .map_or(SymbolSet::EMPTY, |class| alphabet.sequences[class.index()].symbols())
        };
        let labels: Vec<SymbolSet> = levels
            .iter()
            .map(|level| level.iter().map(symbols).fold(SymbolSet::EMPTY, BitOr::bitor))
            .collect();
        let letters = SymbolSet::letters_in(&labels).len().max(1);
        let (count, mut pieces, mut rate) = (self.near.errors + 1, vec![None; self.steps.len()], 0.0);
        for piece in 0..count {
            let own = piece * levels.len() / count..(piece + 1) * levels.len() / count;
            rate += labels[own.clone()]
                .iter()
                .map(|label| (label.len() as f64 / letters as f64).min(1.0))
                .product::<f64>();
            levels[own].last()?.iter().for_each(|&step| pieces[step] = Some(piece));
        }
        (rate <= MAX_PIECE_RATE).then_some(pieces)
    }

    /// Adds the positions that a start leads to, in the order of the pattern, and the edges among them.
    fn build(&self, builder: &mut ExprBuilder<'_>, only_ends: bool) -> Built {
        let mut first = Vec::new();
        for (step, &looks) in self.starts.iter().enumerate() {
            // A match that begins with an insertion ends where the rest of it does, and one that begins with a
            // substitution ends where one with a deletion does.
            let skips_errors = only_ends && self.near.indels && looks == LookSet::OPEN;
            let moves = self.moves(Place { step, errors: 0, has_piece: false }, builder)?.into_iter();
            let moves = moves.filter(|&(_, to)| !skips_errors || !matches!(to, Some((_, true))));
            first.extend(moves.map(|(own, to)| (LookSet(looks.0 & own.0), to)));
        }

        let (mut moves, mut fragments) = (BTreeMap::new(), BTreeMap::new());
        let mut open: Vec<Arrival> = first.iter().filter_map(|&(_, to)| to).collect();
        while let Some(arrival @ (place, _)) = open.pop() {
            if fragments.insert(arrival, Fragment::never()).is_none() && !moves.contains_key(&place) {
                let own = self.moves(place, builder)?;
                open.extend(own.iter().filter_map(|&(_, to)| to));
                moves.insert(place, own);
            }
        }
        for (&(place, is_error), fragment) in &mut fragments {
            let class = self.steps[place.step].class.filter(|_| !is_error).unwrap_or(self.near.any);
            *fragment = builder.fragment(&Expr::Class(class))?;
        }

        let entries = |moves: &[(LookSet, Option<Arrival>)]| {
            let mut entries = Vec::new();
            for &(looks, to) in moves {
                let path = EpsilonPath { looks, ..EpsilonPath::FREE };
                match to {
                    Some(to) => entries.extend(fragments[&to].first.iter().map(|&(_, to)| (path, to))),
                    None => entries.push((path, None)),
                }
            }
            entries
        };
        for ((place, _), fragment) in &fragments {
            link(&fragment.last, &entries(&moves[place]), builder)?;
        }
        Ok(Fragment { first: entries(&first), ..Fragment::never() })
    }

    /// Where a thread at `place` can go with one symbol, and under which assertions. `None` is the mark.
    fn moves(
        &self,
        place: Place,
        builder: &mut ExprBuilder<'_>,
    ) -> Result<Vec<(LookSet, Option<Arrival>)>, Exceeded> {
        let Near { errors: most, indels, .. } = *self.near;
        let has_piece = place.has_piece || self.pieces.get(place.step) == Some(&Some(place.errors));
        let (place, mut moves) = (Place { has_piece, ..place }, BTreeMap::<Option<Arrival>, u64>::new());
        if indels && place.errors < most {
            moves.insert(Some((Place { errors: place.errors + 1, ..place }, true)), LookSet::OPEN.0);
        }
        // The steps that so many deletions lead to, each with the contexts in which they do.
        let mut reached = BTreeMap::from([(place.step, LookSet::OPEN.0)]);
        for errors in place.errors..=if indels { most } else { place.errors } {
            for (step, open) in std::mem::take(&mut reached) {
                builder.charge(self.steps[step].follow.len());
                builder.check_charges()?;
                for &(looks, to) in &self.steps[step].follow {
                    let open = open & looks.0;
                    *moves.entry(to.map(|step| (Place { step, errors, has_piece }, false))).or_default() |=
                        open;
                    let Some(step) = to.filter(|_| errors < most) else { continue };
                    *reached.entry(step).or_default() |= open;
                    // A deletion and then a substitution are as good as the two the other way round.
                    if errors == place.errors || open != LookSet::OPEN.0 {
                        *moves
                            .entry(Some((Place { step, errors: errors + 1, has_piece }, true)))
                            .or_default() |= open;
                    }
                }
            }
        }
        Ok(moves.into_iter().filter(|&(_, open)| open != 0).map(|(to, open)| (LookSet(open), to)).collect())
    }
}
