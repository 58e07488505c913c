//! Finds the patterns that keep a transducer from streaming, and bounds with which it would stream.
//!
//! An endless repeat need not be at fault: `"[0-9]+" => "#"` streams. Nor need a bound help: the machine
//! may then be too large. So the input of the [`Obstacle`] only gives *suspects*, and advice is given
//! only after a *trial* has built the definition with those bounds and seen it stream.
//!
//! A macro cannot know whether anyone will ask for `Streaming`, so every definition that takes two passes
//! pays for its trials. That is why they are few, and have far lower limits than a build. What streams
//! within those also streams within the real ones.

use super::transducer::streams_within;
use crate::analysis::transducer::definition::{Proved, Prover};
use crate::budget::Budget;
use crate::dfa::longest_match;
use crate::dfa::sequential::determinize::Obstacle;
use crate::error::excerpt;
use crate::ir::{Culprits, Remedy};
use crate::limits;
use crate::nfa::weighted::graph::{WeightedNfa, set};
use crate::nfa::weighted::patterns;
use crate::source::transducer::terms::{Call, Definition, Term};

/// The bounds to advise, from the most useful.
const ADVISED_TURNS: [u32; 2] = [100, 10];
/// The bound with which suspects are tried. It is low, so that size is not what stops a trial.
const FEW_TURNS: u32 = 2;
/// The most suspects that are tried. Each takes up to two trials.
const MAX_SUSPECTS: usize = 6;
/// The work of building the automaton of a `replace` in a trial.
const TRIAL_WORK: usize = limits::TRANSDUCER_WORK / 30;
/// The most states that the bounded patterns of a trial may have. A Unicode `\w{1,10}` has about 3,000.
const TRIAL_STATES: usize = 12_000;
/// The same outside a `replace`, where the proof of one output looks at pairs of states.
const TRIAL_EXPRESSION_STATES: usize = 2000;
/// The most characters of a pattern that are quoted.
const QUOTED_CHARS: usize = 200;

/// A definition that takes two passes. The fields are those of its [`Prover`].
pub(crate) struct CauseSearch<'a> {
    pub(crate) call: &'a Call,
    pub(crate) definition: &'a Definition,
    pub(crate) patterns: &'a [WeightedNfa],
    pub(crate) earlier: &'a [Option<Proved>],
}

impl CauseSearch<'_> {
    /// The patterns behind `obstacle`, if they can be told.
    pub(crate) fn find(&self, obstacle: &Obstacle) -> Option<Culprits> {
        // The patterns whose matches can be longer than a stream may hold back.
        let mut long = Vec::new();
        add_readers(&self.definition.body, &mut long);
        long.retain(|&index| longest_match::held(&self.patterns[index]).is_none());

        let suspects = match obstacle {
            Obstacle::Unbounded(..) => self.suspects(&long, obstacle),
            _ => long.clone(),
        };
        // Only a match under way makes a `replace` wait, so a suspect is at fault even if no trial says
        // which. In an expression it may be a `*` between terms.
        let is_waiting = matches!(obstacle, Obstacle::Unbounded(..) | Obstacle::HoldsTooMuch);
        let (culprits, is_exact) = match self.culprits(&long, &suspects) {
            Some(culprits) => (culprits, true),
            None if self.is_replace() && is_waiting && !suspects.is_empty() => (suspects, false),
            None => return None,
        };
        // One endless rule rules out the longest-match evaluator, which long bounds often need.
        let others: Vec<usize> = long.iter().copied().filter(|index| !culprits.contains(index)).collect();
        let may_add = self.is_replace() && (1..=MAX_SUSPECTS).contains(&others.len());
        let remedy = ADVISED_TURNS.into_iter().chain([FEW_TURNS]).find_map(|turns| {
            self.remedy(&culprits, &[], turns)
                .or_else(|| may_add.then(|| self.remedy(&culprits, &others, turns))?)
        });
        Some(Culprits { are_rules: self.is_replace(), patterns: self.quoted(&culprits), is_exact, remedy })
    }

    fn is_replace(&self) -> bool {
        matches!(self.definition.body, Term::Replace(_))
    }

    fn quoted(&self, indices: &[usize]) -> Vec<String> {
        indices.iter().map(|&index| excerpt(&self.definition.literals[index], QUOTED_CHARS)).collect()
    }

    /// Those of `candidates` that can go on reading the input that `obstacle` repeats.
    fn suspects(&self, candidates: &[usize], obstacle: &Obstacle) -> Vec<usize> {
        let Obstacle::Unbounded(start, word) = obstacle else { return Vec::new() };
        candidates.iter().copied().filter(|&index| loops_on(&self.patterns[index], start, word)).collect()
    }

    /// Patterns that make the definition stream once they are bounded, none of which can be left out.
    fn culprits(&self, candidates: &[usize], suspects: &[usize]) -> Option<Vec<usize>> {
        let mut bounded = Vec::new();
        let mut fresh = suspects.to_vec();
        // An obstacle shows one cause, and bounding that may bring the next to light.
        loop {
            if fresh.is_empty() || bounded.len() + fresh.len() > MAX_SUSPECTS {
                return None;
            }
            bounded.append(&mut fresh);
            let Err(obstacle) = self.trial(&bounded, FEW_TURNS) else { break };
            fresh = self.suspects(candidates, &obstacle);
            fresh.retain(|index| !bounded.contains(index));
        }
        bounded.sort_unstable();
        for suspect in bounded.clone() {
            let rest: Vec<usize> = bounded.iter().copied().filter(|&index| index != suspect).collect();
            if !rest.is_empty() && self.trial(&rest, FEW_TURNS).is_ok() {
                bounded = rest;
            }
        }
        Some(bounded)
    }

    /// The advice to bound `culprits` and `others` by `turns`, if it works.
    fn remedy(&self, culprits: &[usize], others: &[usize], turns: u32) -> Option<Remedy> {
        if culprits.len() > MAX_SUSPECTS {
            return None;
        }
        let counts = self.trial(&[culprits, others].concat(), turns).ok()?;
        Some(Remedy { others: self.quoted(others), counts })
    }

    /// Builds the definition with the endless repeats of the `bounded` patterns cut to `turns`. If it
    /// streams, returns the counts that each of those repeats got.
    fn trial(&self, bounded: &[usize], turns: u32) -> Result<Vec<(u32, u32)>, Obstacle> {
        let Self { call, definition, earlier, .. } = *self;
        let source = &definition.attributes.source;
        let (mut graphs, mut counts) = (self.patterns.to_vec(), Vec::new());
        let mut room = if self.is_replace() { TRIAL_STATES } else { TRIAL_EXPRESSION_STATES };
        for &index in bounded {
            let max_growth = room / graphs[index].0.len();
            graphs[index] =
                patterns::bounded(source, &definition.patterns[index], turns, max_growth, &mut counts)
                    .ok_or(Obstacle::OverBudget)?;
            room = room.saturating_sub(graphs[index].0.len());
        }
        // A bound can also break a definition, as when a weight no longer decides between two paths.
        let mut diagnostics = Vec::new();
        let prover = Prover {
            call,
            definition,
            patterns: &graphs,
            earlier,
            budget: Budget::of(TRIAL_WORK),
            replace_work: TRIAL_WORK,
            diagnostics: &mut diagnostics,
        };
        let proved = prover.prove().ok().filter(|_| diagnostics.is_empty()).ok_or(Obstacle::OverBudget)?;
        streams_within(proved, &source.options).map(|()| counts)
    }
}

/// Adds the patterns of `term` that decide what it reads. The right side of a rule must accept all
/// that the left matches, so it cannot be bounded on its own.
fn add_readers(term: &Term, readers: &mut Vec<usize>) {
    match term {
        Term::Pattern { index, .. } => readers.push(*index),
        Term::Replace(rules) => readers.extend(rules.iter().map(|rule| rule.pattern)),
        Term::Copy(body) | Term::Repeat { body, .. } => add_readers(body, readers),
        Term::Concat(terms) | Term::Alt(terms) => terms.iter().for_each(|term| add_readers(term, readers)),
        Term::Emit { .. } | Term::Weight(_) | Term::Name(_) => {}
    }
}

/// Whether a match of `graph` that begins in `start` or in the first `word` can go on through any number
/// of `word`s. Assertions are taken to hold.
fn loops_on(graph: &WeightedNfa, start: &[u8], word: &[u8]) -> bool {
    let step = |threads: Vec<usize>, byte: &u8| {
        let edges = threads.iter().flat_map(|&thread| &graph.0[thread].edges);
        set(edges.filter(|edge| edge.label.contains(*byte)).map(|edge| edge.to))
    };
    let mut threads = Vec::new();
    for byte in start.iter().chain(word) {
        threads.push(0);
        threads = step(threads, byte);
    }
    // A thread that lasts for as many turns as there are states has been round a cycle.
    for _ in 0..graph.0.len() {
        let next = word.iter().fold(threads.clone(), step);
        if next == threads {
            break;
        }
        threads = next;
    }
    !threads.is_empty()
}
