//! Chooses the kernels of a part, by their estimated cycles for each symbol.
//!
//! A part always has a base: lanes for a Mealy machine, and the plain loop for position bits. Bit
//! streams go in front of that if they are cheaper, and a prefilter in front of both.

use super::prefilter::automaton::{self, CutFilter};
use super::{circuit, costs};
use crate::analysis::cuts::Cut;
use crate::analysis::frequency::Frequencies;
use crate::dfa::mealy::{Mealy, UNREACHED};
use crate::dfa::subset::{self, Subsets};
use crate::ir::{Circuit, Depth, Gate, GateKind, Kernels, PrefilterKernel, Stage, Streams};
use crate::nfa::positions::{Position, Positions, When};
use crate::source::{Kernel, Options};

/// A Mealy machine, with what it was made from.
pub(super) struct Determinized {
    pub(super) mealy: Mealy,
    pub(super) subsets: Subsets,
    /// The state of each subset, or [`UNREACHED`].
    pub(super) state_of: Vec<u32>,
}

/// Bit streams number their subsets in 16 bits, in a table that is at most half full.
const MAX_SUBSETS: usize = 16_384;

/// The kernels of the part with these `positions`. Without a `machine`, they run as bits.
pub(super) fn choose(
    positions: &Positions,
    machine: Option<&Determinized>,
    frequencies: &Frequencies,
    options: &Options,
) -> Kernels {
    let base_cost = match machine {
        Some(_) => costs::LANES_STEP,
        None => costs::BITS_STEP + costs::BITS_WORD * positions.len().div_ceil(64) as f64,
    };
    if options.small || options.force == Some(Kernel::Lanes) {
        return Kernels { base_cost, ..Kernels::default() };
    }
    let force = options.force.filter(|kernel| !matches!(kernel, Kernel::Scan(_)));
    let forced = force.is_some();
    let streams = streams(positions, machine, base_cost)
        .filter(|streams| forced || streams.cost < base_cost)
        .map(|streams| Streams { portable: streams.portable || forced, ..streams });

    // What a symbol costs without a prefilter. In a short block there are no lanes, and a circuit
    // runs on single words.
    let long_cost = streams.as_ref().map_or(base_cost, |streams| streams.cost);
    let short_cost = streams.as_ref().map_or(costs::TABLE_STEP, |streams| {
        costs::SHORT_STREAMS_LOOP + costs::SHORT_STREAMS_FACTOR * streams.cost
    });
    let prefilter = automaton::best(positions, frequencies, costs::FILTER_STOP, force)
        .filter(|best| forced || hopeful_cost(best) < costs::PREFILTER_GAIN * long_cost)
        .map(|best| PrefilterKernel {
            depths: depths(positions, &best.cut, machine),
            cost: hopeful_cost(&best),
            gains: [short_cost, long_cost]
                .map(|cost| (cost - best.choice.candidate.cost).max(costs::MIN_EARNING * cost)),
            min_len: if forced { 2 } else { break_even_len(&best, short_cost, frequencies) },
            prefilter: best.into_prefilter(forced),
        });
    Kernels { prefilter, streams, base_cost }
}

/// The cost of a prefilter if it stops as seldom as is [hoped](costs::HOPED_STOPS).
fn hopeful_cost(CutFilter { choice, .. }: &CutFilter) -> f64 {
    choice.candidate.cost + costs::HOPED_STOPS * (choice.cost - choice.candidate.cost)
}

/// The length of the shortest block in which a prefilter saves more than the steps at its two ends cost.
fn break_even_len(best: &CutFilter, short_cost: f64, frequencies: &Frequencies) -> usize {
    // The filter cannot see across the two ends, so the automaton steps there: over about a factor at each,
    // but seldom further than a few mean walks back.
    let reach = best.cut.reach.min(2 * best.choice.candidate.lead_in + 4) as f64;
    let ends = costs::FILTER_STOP
        + costs::TABLE_STEP * reach.min(3.0 * automaton::mean_walk_back(&best.cut, frequencies));
    let saving = (short_cost - hopeful_cost(best)).max(0.1);
    (ends / saving).clamp(16.0, 512.0) as usize
}

/// The bit streams of `positions`, unless they are too many for a circuit.
fn streams(positions: &Positions, machine: Option<&Determinized>, base_cost: f64) -> Option<Streams> {
    if machine.is_some_and(|machine| machine.subsets.len() > MAX_SUBSETS) {
        return None;
    }
    let circuit = circuit::build(positions)?;
    let subsets = machine.map(subsets_as_bits).unwrap_or_default();
    let (classes, gates) = (circuit.classes.len() as f64, gate_cost(&circuit));
    let cost = costs::STREAMS_LOOP + (costs::CLASS_STREAM * classes + gates) / costs::STREAMS_BLOCK;
    let sets = circuit.classes.iter().filter(|class| class.as_range().is_none()).count() as f64;
    let portable_cost = (costs::PORTABLE_CLASS_STREAM * classes + costs::PORTABLE_SET_STREAM * sets + gates)
        / costs::PORTABLE_BLOCK;
    Some(Streams { circuit, subsets, cost, portable: portable_cost < base_cost })
}

/// Each subset that the input can lead to, with its state. A circuit knows only positions, so this is
/// how it takes over from the Mealy machine and hands back to it.
fn subsets_as_bits(machine: &Determinized) -> Vec<([u64; 4], u32)> {
    let mut subsets = Vec::new();
    for (subset, &state) in machine.state_of.iter().enumerate().filter(|&(_, &state)| state != UNREACHED) {
        let mut bits = [0; 4];
        for member in machine.subsets.members(subset) {
            bits[member.index() / 64] |= 1 << (member.index() % 64);
        }
        subsets.push((bits, state));
    }
    subsets
}

/// The cycles of one block of a circuit, without its class streams.
fn gate_cost(circuit: &Circuit) -> f64 {
    let cost = |gate: &Gate| {
        costs::GATE_INPUT * gate.inputs.len() as f64
            + if gate.kind == GateKind::Repeat { costs::REPEAT_GATE } else { costs::GATE }
    };
    let stages = circuit.stages.iter().map(|stage| match stage {
        Stage::Gate(gate) => cost(gate),
        Stage::Loop(gates) => costs::LOOP_ROUNDS * gates.iter().map(cost).sum::<f64>(),
    });
    stages.sum::<f64>() + costs::OUTPUT_STREAM * circuit.outputs.len() as f64
}

/// For each state of `machine`, or without one each position, whether a thread may be past the cut.
/// The prefilter may jump only while none is.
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
    // But a state that behaves as the empty subset does has no thread that matters.
    if let Some(depth) = depths.get_mut(machine.state_of[subset::EMPTY] as usize) {
        *depth = Depth::Idle;
    }
    depths
}
