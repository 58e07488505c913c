//! Plans how a machine passes over input that it would only copy.

use super::filter;
use super::filter::{BUCKET_FACTOR, Candidate, GRAM_FACTOR};
use crate::alphabet::Utf8Trie;
use crate::analysis::cuts::Factor;
use crate::analysis::frequency::Frequencies;
use crate::dfa::sequential::machine::{Arm, LAST_READ, Sequential};
use crate::ir::{Filter, Prefilter, RewritePrefilter};
use crate::nfa::weighted::contexts::{CONTINUATIONS, ContextAutomaton};
use crate::nfa::weighted::graph::{WeightedEdge, set};
use crate::nfa::weighted::patterns;
use crate::nfa::weighted::replace::ReplaceRules;
use crate::symbols::SymbolSet;

// In cycles, as in `plan/kernels.rs`.
const STOPS_COST: f64 = 0.04;
const STOP_COST: f64 = 30.0;
const FACTOR_COST: f64 = 100.0;
const PROBE_FACTOR: usize = 16;
/// With more rules than this, no few bytes are common to all.
const MAX_PROBED: usize = 32;

/// The bytes that a state with a full row copies at once, and where each leads.
fn copies(machine: &Sequential, state: usize) -> impl Iterator<Item = (SymbolSet, usize)> {
    let arms = machine.rows[state].arms.iter().filter(|(_, Arm { output, .. })| *output == [LAST_READ]);
    arms.filter_map(|(class, arm)| Some((*machine.partition.classes.get(*class)?, arm.to)))
}

/// Whether `state` copies every spelling of `rest`, and is then `end`.
fn copies_all(machine: &Sequential, state: usize, rest: &Utf8Trie, end: usize) -> bool {
    let goes_on = |(label, rest): &(SymbolSet, Utf8Trie)| {
        let arms = copies(machine, state)
            .filter(|&(bytes, to)| bytes.meets(label) && copies_all(machine, to, rest, end));
        arms.fold(SymbolSet::EMPTY, |copied, (bytes, _)| copied | bytes).includes(label)
    };
    if rest.0.is_empty() { state == end } else { rest.0.iter().all(goes_on) }
}

impl RewritePrefilter {
    /// For any machine: the state that copies the most bytes without being left. It may also copy
    /// whole characters and come back, as `copy(".")` does.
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
            arms.filter(|&(_, to)| copies_all(machine, to, rest, state))
                .for_each(|(bytes, _)| delays |= bytes & *label);
        }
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

    /// For the machine of `rules`. Windows ignore assertions, so starting again early cannot bring
    /// about a match that there was no window for.
    pub(crate) fn in_replace(machine: &Sequential, rules: &ReplaceRules) -> Option<Self> {
        let (mut skip, mut current) = (Self::to_matches(rules)?, 0);
        while let Some(&state) = skip.idle.get(current) {
            for (_, to) in copies(machine, state).filter(|(bytes, _)| !skip.stops.includes(bytes)) {
                if machine.rows[to].fallback.is_none() && !skip.idle.contains(&to) {
                    skip.idle.push(to);
                }
            }
            current += 1;
        }
        let sides = ContextAutomaton::of(&rules.left);
        Some(Self { back: if sides.guesses { 4 } else { usize::from(sides.states.len() > 1) }, ..skip })
    }

    /// Up to where a match of `rules` may begin.
    pub(crate) fn to_matches(rules: &ReplaceRules) -> Option<Self> {
        let starts = &rules.left.0[0].edges;
        let stops = starts.iter().fold(SymbolSet::EMPTY, |stops, edge| stops | edge.label);
        let frequencies = Frequencies::new(&patterns::alphabet(&[]));
        let by_rule = starts.chunk_by(|left, right| rules.rule_of[left.to] == rules.rule_of[right.to]);
        let beginnings: Vec<_> = by_rule.map(|edges| beginning(rules, edges.iter().collect())).collect();
        let cost = |(candidate, _): &(Candidate, usize)| candidate.cost + candidate.rate * FACTOR_COST;
        let stops_cost = STOPS_COST + frequencies.of(&stops) * STOP_COST;
        let filter =
            filters(&beginnings, &frequencies).min_by(|left, right| cost(left).total_cmp(&cost(right)));
        let filter = filter.filter(|filter| cost(filter) < 0.7 * stops_cost);
        (filter.is_some() || stops != SymbolSet::ALL).then_some(Self {
            idle: vec![0],
            back: 0,
            stops,
            checks_utf8: false,
            prefilter: filter.map(|(Candidate { filter, lead_in, .. }, len)| Prefilter {
                portable: !matches!(filter, Filter::Buckets { .. }),
                filter,
                factors: beginnings.len(),
                lead_in,
                sure_from: (lead_in + 1).saturating_sub(len),
                reach: len,
                looping: SymbolSet::EMPTY,
                accepted: SymbolSet::ALL,
            }),
        })
    }
}

/// What each of the first bytes of a match can be, as far as the shortest match goes.
fn beginning<'a>(rules: &'a ReplaceRules, mut edges: Vec<&'a WeightedEdge>) -> Vec<SymbolSet> {
    let mut columns = Vec::new();
    while columns.len() < PROBE_FACTOR && !edges.is_empty() {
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

/// The scanner's filters, each with the length of its windows.
fn filters(
    beginnings: &[Vec<SymbolSet>],
    frequencies: &Frequencies,
) -> impl Iterator<Item = (Candidate, usize)> {
    let factors = |len: usize| {
        let factor = |columns: &Vec<SymbolSet>| -> Factor {
            (0..len).rev().map(|index| columns.get(index).copied().unwrap_or(SymbolSet::ALL)).collect()
        };
        beginnings.iter().map(factor).collect::<Vec<_>>()
    };
    let (shortest, mut found) = (beginnings.iter().map(Vec::len).min().unwrap_or(0), Vec::new());
    if shortest > 1 && beginnings.len() <= MAX_PROBED {
        let factors = factors(shortest);
        found.extend((2..=3).map(|count| (filter::probes(&factors, count, frequencies), shortest)));
    }
    if shortest > 0 && beginnings.len() <= 1024 {
        let candidates = filter::for_factors(&factors(BUCKET_FACTOR), frequencies, None);
        found.extend(candidates.into_iter().map(|candidate| (Some(candidate), BUCKET_FACTOR)));
    }
    if shortest >= 4 && beginnings.len() > MAX_PROBED {
        let len = shortest.min(GRAM_FACTOR);
        found.push((filter::grams(factors(len).iter(), len, frequencies), len));
    }
    found.into_iter().filter_map(|(candidate, len)| Some((candidate?, len)))
}
