//! Chooses a part's kernels from its structure, by estimated cycles for each symbol.

use super::circuit;
use super::prefilter::filter;
use super::prefilter::filter::{BUCKET_FACTOR, Candidate, GRAM_FACTOR};
use crate::analysis::cuts::{Analysis, Cut, Factor, NO_PRICE, joined};
use crate::analysis::frequency::Frequencies;
use crate::dfa::mealy::{Mealy, UNREACHED};
use crate::dfa::subset;
use crate::dfa::subset::Subsets;
use crate::ir::{Circuit, Depth, Filter, GateKind, Kernels, Prefilter, PrefilterKernel, Stage, Streams};
use crate::nfa::positions::{Position, Positions, When};
use crate::source::{FilterKind, Kernel, Options};

/// A Mealy machine, with what it was made from.
pub(super) struct Determinized {
    pub(super) mealy: Mealy,
    pub(super) subsets: Subsets,
    pub(super) state_of: Vec<u32>,
}

/// One look-up in a table, when the next must wait for it.
const STEP_COST: f64 = 6.0;
/// Leaving a filter's loop and coming back.
pub(crate) const STOP_COST: f64 = 60.0;
const LANES_COST: f64 = 1.5;
/// Bit streams number their subsets in 16 bits, in a table that is at most half full.
const MAX_SUBSETS: usize = 16_384;
/// How far back probes look.
const PROBE_FACTOR: usize = 16;

pub(super) fn choose(
    positions: &Positions,
    machine: Option<&Determinized>,
    frequencies: &Frequencies,
    options: &Options,
) -> Kernels {
    let base_cost =
        if machine.is_some() { LANES_COST } else { 5.0 + 2.0 * positions.len().div_ceil(64) as f64 };
    if options.small || options.force == Some(Kernel::Lanes) {
        return Kernels { base_cost, ..Kernels::default() };
    }
    let force = options.force.filter(|kernel| !matches!(kernel, Kernel::Scan(_)));
    let forced = force.is_some();
    let streams = streams(positions, machine, base_cost).filter(|streams| forced || streams.cost < base_cost);
    let streams = streams.map(|streams| Streams { portable: streams.portable || forced, ..streams });
    let next_cost = streams.as_ref().map_or(base_cost, |streams| streams.cost);
    let skip = best_filter(positions, frequencies, STOP_COST, force)
        .filter(|choice| forced || choice.hope() < 0.9 * next_cost);
    let skip = skip.map(|choice| {
        let cost = choice.hope();
        let Choice { candidate, cut, .. } = &choice;
        // A block costs some steps at its ends, and a circuit costs more on single words.
        let to_a_kill = 1.0 / (1.02 - frequencies.of(&cut.accepted));
        let steps = (cut.reach.min(2 * candidate.lead_in + 4) as f64).min(3.0 * to_a_kill);
        let ends = STOP_COST + STEP_COST * steps;
        let short_cost = streams.as_ref().map_or(STEP_COST, |streams| 1.0 + 3.0 * streams.cost);
        PrefilterKernel {
            depths: depths(positions, cut, machine),
            cost,
            gains: [short_cost, next_cost].map(|next| (next - candidate.cost).max(next / 8.0)),
            min_len: if forced {
                2
            } else {
                (ends / (short_cost - cost).max(0.1)).clamp(16.0, 512.0) as usize
            },
            prefilter: choice.into_prefilter(forced),
        }
    });
    Kernels { prefilter: skip, streams, base_cost }
}

fn streams(positions: &Positions, machine: Option<&Determinized>, base_cost: f64) -> Option<Streams> {
    if machine.is_some_and(|machine| machine.subsets.len() > MAX_SUBSETS) {
        return None;
    }
    let circuit = circuit::build(positions)?;
    let mut subsets = Vec::new();
    if let Some(machine) = machine {
        for (subset, &state) in machine.state_of.iter().enumerate().filter(|&(_, &state)| state != UNREACHED)
        {
            let mut bits = [0; 4];
            machine
                .subsets
                .members(subset)
                .iter()
                .for_each(|member| bits[member.index() / 64] |= 1 << (member.index() % 64));
            subsets.push((bits, state));
        }
    }
    let (classes, gates) = (circuit.classes.len() as f64, gate_cost(&circuit));
    let cost = 0.05 + (8.0 * classes + gates) / 512.0;
    let sets = circuit.classes.iter().filter(|class| class.as_range().is_none()).count() as f64;
    let portable = (30.0 * classes + 150.0 * sets + gates) / 64.0 < base_cost;
    Some(Streams { circuit, subsets, cost, portable })
}

/// The cycles of one block of a circuit.
fn gate_cost(circuit: &Circuit) -> f64 {
    const USUAL_ROUNDS: f64 = 4.0;
    let cost = |gate: &crate::ir::Gate| {
        0.4 * gate.inputs.len() as f64 + if gate.kind == GateKind::Repeat { 6.0 } else { 1.2 }
    };
    let stages = circuit.stages.iter().map(|stage| match stage {
        Stage::Gate(gate) => cost(gate),
        Stage::Loop(gates) => USUAL_ROUNDS * gates.iter().map(cost).sum::<f64>(),
    });
    stages.sum::<f64>() + 2.0 * circuit.outputs.len() as f64
}

pub(crate) struct Choice {
    pub(crate) candidate: Candidate,
    pub(crate) cut: Cut,
    factors: usize,
    pub(crate) shortest: usize,
    pub(crate) cost: f64,
}

impl Choice {
    pub(crate) fn into_prefilter(self, forced: bool) -> Prefilter {
        let Self { candidate: Candidate { filter, lead_in, .. }, cut, factors, shortest, .. } = self;
        Prefilter {
            portable: forced || !matches!(filter, Filter::Buckets { .. }),
            filter,
            factors,
            lead_in,
            sure_from: (lead_in + 1).saturating_sub(shortest),
            reach: cut.reach,
            looping: cut.looping,
            accepted: cut.accepted,
        }
    }

    /// Its cost if the guess at how often it stops is on the high side. That is the one to act
    /// on, since a skip that does stop too often soon rests.
    fn hope(&self) -> f64 {
        self.candidate.cost + (self.cost - self.candidate.cost) / 4.0
    }
}

/// The cheapest filter for `positions`, if each of its stops costs `stop_cost` cycles.
pub(crate) fn best_filter(
    positions: &Positions,
    frequencies: &Frequencies,
    stop_cost: f64,
    force: Option<Kernel>,
) -> Option<Choice> {
    /// With more outputs than this, no few symbols are common to all.
    const MAX_PROBED: usize = 32;
    /// With more windows than this, only hashing has room for them.
    const MAX_FACTORS: usize = 2048;
    /// With fewer positions than this, buckets always beat hashing.
    const MIN_HASHED: usize = 64;
    let forced = match force {
        Some(Kernel::Skip(filter)) => Some(filter),
        Some(_) => return None,
        None => None,
    };
    let (analysis, chances) = (Analysis::new(positions), frequencies.of_labels(positions));
    let ends = positions.0.iter().filter(|position| !position.reports.is_empty()).count();
    let cheapest = |cut: Cut, factors: &[Factor], candidates: Vec<Candidate>| {
        let looping = if cut.looping.is_empty() { 1.0 } else { 1.0 / (1.05 - frequencies.of(&cut.looping)) };
        // A restart walks back over the reach, or to a symbol that ends every thread.
        let walk =
            (looping * cut.reach as f64).min(cut.reach as f64 + 1.0 / (1.02 - frequencies.of(&cut.accepted)));
        let check = stop_cost + STEP_COST * walk;
        // The end of each block is checked too.
        let costs = candidates
            .into_iter()
            .map(|candidate| (candidate.cost + (candidate.rate / 2.0 + 1e-5) * check, candidate));
        let (cost, candidate) = costs.min_by(|left, right| left.0.total_cmp(&right.0))?;
        Some(Choice {
            candidate,
            cut,
            factors: factors.len(),
            shortest: factors.iter().map(Vec::len).min()?,
            cost,
        })
    };

    let mut choices = Vec::new();
    let wants = |kind, by_default| forced.map_or(by_default, |forced| forced == kind);
    if wants(FilterKind::Probes, ends <= MAX_PROBED) {
        let cut = analysis.rarest_cut(&chances, PROBE_FACTOR, NO_PRICE);
        let factors = analysis.factors(&cut, PROBE_FACTOR);
        choices.extend(cheapest(
            cut,
            &factors,
            filter::for_factors(&factors, frequencies, Some(FilterKind::Probes)),
        ));
    }
    // A higher price gives fewer and shorter windows, which a smaller filter can hold.
    let prices = if ends > MAX_PROBED { &[NO_PRICE, 1e-3][..] } else { &[NO_PRICE] };
    for &price in prices.iter().filter(|_| !matches!(forced, Some(FilterKind::Probes | FilterKind::Grams))) {
        let cut = analysis.rarest_cut(&chances, BUCKET_FACTOR, price);
        if cut.positions.len() <= MAX_FACTORS {
            let factors = joined(analysis.factors(&cut, BUCKET_FACTOR));
            choices.extend(cheapest(cut, &factors, filter::for_factors(&factors, frequencies, forced)));
        }
    }
    if wants(FilterKind::Grams, positions.len() >= MIN_HASHED) {
        let (cut, len) = analysis.longest_cut(GRAM_FACTOR);
        let factors = analysis.factors(&cut, len.max(1));
        choices.extend(cheapest(
            cut,
            &factors,
            filter::grams(factors.iter(), len, frequencies).into_iter().collect(),
        ));
    }
    choices.into_iter().min_by(|left, right| left.cost.total_cmp(&right.cost))
}

fn depths(positions: &Positions, cut: &Cut, machine: Option<&Determinized>) -> Vec<Depth> {
    // A thread that has reported and has nowhere to go is as good as dead.
    let is_spent = |position: &Position| {
        position.follow.is_empty() && position.reports.iter().all(|report| report.when == When::Now)
    };
    let shallow: Vec<bool> = positions
        .0
        .iter()
        .zip(&cut.shallow)
        .map(|(position, &shallow)| shallow || is_spent(position))
        .collect();
    let Some(machine) = machine else {
        return shallow.iter().map(|&shallow| if shallow { Depth::Shallow } else { Depth::Deep }).collect();
    };
    // A state stands for several subsets, and the input may have led to any of them.
    let mut depths = vec![Depth::Shallow; machine.mealy.states()];
    for (subset, &state) in machine.state_of.iter().enumerate() {
        if state != UNREACHED && machine.subsets.members(subset).iter().any(|member| !shallow[member.index()])
        {
            depths[state as usize] = Depth::Deep;
        }
    }
    // But one that behaves as the empty subset does has no thread that matters.
    if let Some(depth) = depths.get_mut(machine.state_of[subset::EMPTY] as usize) {
        *depth = Depth::Idle;
    }
    depths
}
