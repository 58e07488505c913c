//! The prefilter of a transducer that streams: it passes over input that the machine would only copy.
//!
//! In an *idle* state nothing is held back. From there the engine searches for the next *stop*, a place
//! at which anything but a copy may begin, and starts the machine again just before it.

use super::choose::{self, Family, MAX_PROBED, Offer};
use super::filter::{BUCKET_LEN, GRAM_LEN, PROBE_LEN};
use crate::alphabet::Utf8Trie;
use crate::analysis::cuts::Factor;
use crate::analysis::frequency::Frequencies;
use crate::dfa::sequential::machine::{Arm, LAST_READ, Sequential};
use crate::ir::RewritePrefilter;
use crate::nfa::weighted::contexts::{CONTINUATIONS, ContextAutomaton};
use crate::nfa::weighted::graph::{WeightedEdge, set};
use crate::nfa::weighted::patterns;
use crate::nfa::weighted::replace::ReplaceRules;
use crate::plan::costs;
use crate::symbols::SymbolSet;

/// The bytes that `state` copies to the output as soon as it reads them, and the state after each.
fn copies(machine: &Sequential, state: usize) -> impl Iterator<Item = (SymbolSet, usize)> {
    let arms = machine.rows[state].arms.iter().filter(|(_, Arm { output, .. })| *output == [LAST_READ]);
    arms.filter_map(|(class, arm)| Some((*machine.partition.classes.get(*class)?, arm.to)))
}

/// Whether the machine, from `state`, copies each UTF-8 sequence of `rest` and is then in `end`.
fn copies_all(machine: &Sequential, state: usize, rest: &Utf8Trie, end: usize) -> bool {
    let goes_on = |(label, rest): &(SymbolSet, Utf8Trie)| {
        let arms = copies(machine, state)
            .filter(|&(bytes, to)| bytes.meets(label) && copies_all(machine, to, rest, end));
        arms.fold(SymbolSet::EMPTY, |copied, (bytes, _)| copied | bytes).includes(label)
    };
    if rest.0.is_empty() { state == end } else { rest.0.iter().all(goes_on) }
}

impl RewritePrefilter {
    /// The prefilter of any machine. Its idle state is the one that copies the most bytes without being
    /// left. That state may also copy whole characters and come back, as `copy(".")` does.
    pub(crate) fn in_loop(machine: &Sequential) -> Option<Self> {
        let held = machine.held();
        let kept = |state: usize| {
            let loops = copies(machine, state).filter(|&(_, to)| to == state);
            (loops.fold(SymbolSet::EMPTY, |kept, (bytes, _)| kept | bytes), state)
        };
        let states = (0..held.len()).rev().filter(|&state| held[state] == 0);
        let (kept, state) = states.map(kept).max_by_key(|(kept, _)| kept.len())?;
        let mut delays = SymbolSet::EMPTY;
        for (label, rest) in &patterns::alphabet(&[patterns::BEYOND_ASCII]).sequences[0].0 {
            let arms = copies(machine, state).filter(|(bytes, _)| bytes.meets(label));
            for (bytes, _) in arms.filter(|&(_, to)| copies_all(machine, to, rest, state)) {
                delays |= bytes & *label;
            }
        }
        // If those bytes leave the state, the search may pass them only as part of a valid character.
        let checks_utf8 = !kept.includes(&delays);
        let stops = if checks_utf8 { !(kept & SymbolSet::ASCII | delays | CONTINUATIONS) } else { !kept };
        (stops != SymbolSet::ALL).then(|| Self {
            idle: vec![state],
            back: 0,
            stops,
            checks_utf8,
            prefilter: None,
        })
    }

    /// The prefilter of the sequential machine of a `replace`.
    ///
    /// Its idle states are all that copying bytes other than stops leads to: they differ only in what
    /// assertions see behind. The machine restarts a character early to learn that again. Stops ignore
    /// assertions, so doing so cannot bring about a match that had no stop.
    pub(crate) fn in_replace(machine: &Sequential, rules: &ReplaceRules) -> Option<Self> {
        let (mut prefilter, mut current) = (Self::to_matches(rules)?, 0);
        while let Some(&state) = prefilter.idle.get(current) {
            for (_, to) in copies(machine, state).filter(|(bytes, _)| !prefilter.stops.includes(bytes)) {
                if machine.rows[to].fallback.is_none() && !prefilter.idle.contains(&to) {
                    prefilter.idle.push(to);
                }
            }
            current += 1;
        }
        let contexts = ContextAutomaton::of(&rules.left);
        Some(Self {
            back: if contexts.guesses { 4 } else { usize::from(contexts.states.len() > 1) },
            ..prefilter
        })
    }

    /// The prefilter that stops wherever a match of `rules` may begin, unless that is everywhere.
    pub(crate) fn to_matches(rules: &ReplaceRules) -> Option<Self> {
        let starts = &rules.left.0[0].edges;
        let stops = starts.iter().fold(SymbolSet::EMPTY, |stops, edge| stops | edge.label);
        let frequencies = Frequencies::new(&patterns::alphabet(&[]));
        let by_rule = starts.chunk_by(|left, right| rules.rule_of[left.to] == rules.rule_of[right.to]);
        let beginnings: Vec<_> = by_rule.map(|edges| beginning(rules, edges.iter().collect())).collect();
        let byte_search = costs::BYTE_SEARCH + frequencies.of(&stops) * costs::BYTE_SEARCH_STOP;
        let prefilter = choose::cheapest(offers(&beginnings), &frequencies)
            .filter(|(choice, ())| choice.cost < costs::REWRITE_FILTER_GAIN * byte_search)
            .map(|(choice, ())| choice.into_prefilter());
        (prefilter.is_some() || stops != SymbolSet::ALL).then_some(Self {
            idle: vec![0],
            back: 0,
            stops,
            checks_utf8: false,
            prefilter,
        })
    }
}

/// What each of the first bytes of a match can be, if it begins with one of `edges`. It ends where
/// the shortest such match does.
fn beginning<'a>(rules: &'a ReplaceRules, mut edges: Vec<&'a WeightedEdge>) -> Vec<SymbolSet> {
    let mut columns = Vec::new();
    while columns.len() < PROBE_LEN && !edges.is_empty() {
        let (mut bytes, mut ends) = (SymbolSet::EMPTY, false);
        for edge in &edges {
            bytes |= edge.label;
            ends |= !rules.left.0[edge.to].exits.is_empty();
        }
        columns.push(bytes);
        edges = match edges[..] {
            _ if ends => break,
            [only] => rules.left.0[only.to].edges.iter().collect(),
            _ => {
                set(edges.iter().map(|edge| edge.to)).iter().flat_map(|&to| &rules.left.0[to].edges).collect()
            }
        };
    }
    columns
}

/// The literal factors for each family of filters: the first bytes of each rule, padded to one length.
fn offers(beginnings: &[Vec<SymbolSet>]) -> Vec<(Offer, ())> {
    /// With more rules than this, only hashing has room for them.
    const MAX_UNHASHED: usize = 1024;
    /// Shorter beginnings are too frequent to be worth hashing.
    const MIN_HASHED_LEN: usize = 4;

    let mut offers = Vec::new();
    let mut offer = |len: usize, family| {
        let factor = |columns: &Vec<SymbolSet>| -> Factor {
            (0..len).rev().map(|index| columns.get(index).copied().unwrap_or(SymbolSet::ALL)).collect()
        };
        let factors = beginnings.iter().map(factor).collect();
        offers.push((Offer { factors, family, stop_cost: costs::REWRITE_FILTER_STOP, fixed_cost: 0.0 }, ()));
    };
    let shortest = beginnings.iter().map(Vec::len).min().unwrap_or(0);
    if shortest > 1 && beginnings.len() <= MAX_PROBED {
        offer(shortest, Family::Probes);
    }
    if shortest > 0 && beginnings.len() <= MAX_UNHASHED {
        offer(BUCKET_LEN, Family::Any(None));
    }
    if shortest >= MIN_HASHED_LEN && beginnings.len() > MAX_PROBED {
        let len = shortest.min(GRAM_LEN);
        offer(len, Family::Grams(len));
    }
    offers
}
