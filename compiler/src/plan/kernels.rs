//! Chooses the kernels of a part, by their estimated cycles for each symbol.
//!
//! A part always has a base: lanes for a Mealy machine, and the plain loop for position bits. Bit
//! streams go in front of that if they are cheaper, and a prefilter in front of both. What is cheaper depends on the
//! width of the processor's vectors, so the plan decides for each, and keeps a kernel that any of them takes.

use remealy_format::kernels::MAX_SHORT_BLOCK;
use remealy_format::width::{PerWidth, Width};

use super::costs::VectorCosts;
use super::prefilter::automaton::{self, CutFilter};
use super::{circuit, costs};
use crate::analysis::cuts::Cut;
use crate::analysis::frequency::Frequencies;
use crate::dfa::mealy::{Mealy, UNREACHED};
use crate::dfa::subset::{self, Subsets};
use crate::ir::{
    Circuit, Depth, Gate, GateKind, Kernels, PrefilterKernel, PrefilterTuning, Stage, Streams, StreamsTuning,
};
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

/// No kernel pays on a block that is shorter than this.
const MIN_LEN: u32 = 16;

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
    let streams = streams(positions, machine, base_cost, forced);
    let prefilter = automaton::best(positions, frequencies, costs::FILTER_STOP, force).and_then(|best| {
        let tunings = Width::ALL.map(|width| {
            let streams = streams.as_ref().map(|streams| &streams.tunings[width as usize]);
            // What a symbol costs without the prefilter. A short block has no lanes.
            let next_costs = [
                streams.map_or(f64::MAX, |streams| streams.costs[0]).min(step_cost(base_cost)),
                streams.and_then(StreamsTuning::long_cost).unwrap_or(base_cost),
            ];
            tune_prefilter(&best, &costs::VECTORS[width as usize], next_costs, frequencies, forced)
        });
        // One that only plain words would take is not worth its table to all other processors.
        tunings[Width::Bits128 as usize..].iter().any(Option::is_some).then(|| PrefilterKernel {
            depths: depths(positions, &best.cut, machine),
            tunings,
            prefilter: best.into_prefilter(forced),
        })
    });
    Kernels { prefilter, streams, base_cost }
}

/// What a symbol of a short block costs in an automaton that takes `base_cost` in a long one.
fn step_cost(base_cost: f64) -> f64 {
    base_cost.max(costs::TABLE_STEP)
}

/// How a prefilter runs on `vectors`, unless it gains too little on the `next_costs` of a short block and a long one.
fn tune_prefilter(
    best: &CutFilter,
    vectors: &VectorCosts,
    next_costs @ [short_cost, long_cost]: [f64; 2],
    frequencies: &Frequencies,
    forced: bool,
) -> Option<PrefilterTuning> {
    let filter_cost = best.choice.candidate.cost(vectors);
    let stops_cost = best.choice.cost - best.choice.candidate.cost(costs::WIDEST);
    let cost = filter_cost + costs::HOPED_STOPS * stops_cost;
    (forced || cost < costs::PREFILTER_GAIN * long_cost).then(|| PrefilterTuning {
        cost,
        gains: next_costs.map(|next| (next - filter_cost).max(costs::MIN_EARNING * next)),
        min_len: if forced { 2 } else { break_even_len(best, short_cost - cost, frequencies) },
    })
}

/// The length of the shortest block in which a prefilter's `saving` on each symbol pays for the steps at its two ends.
fn break_even_len(best: &CutFilter, saving: f64, frequencies: &Frequencies) -> u32 {
    // The filter cannot see across the two ends, so the automaton steps there: over about a factor at each,
    // but seldom further than a few mean walks back.
    let reach = best.cut.reach.min(2 * best.choice.candidate.lead_in + 4) as f64;
    let ends = costs::FILTER_STOP
        + costs::TABLE_STEP * reach.min(3.0 * automaton::mean_walk_back(&best.cut, frequencies));
    (ends / saving.max(0.1)).clamp(MIN_LEN.into(), 512.0) as u32
}

/// The bit streams of `positions`, unless they are too many for a circuit, or pay on no long block.
fn streams(
    positions: &Positions,
    machine: Option<&Determinized>,
    base_cost: f64,
    forced: bool,
) -> Option<Streams> {
    if machine.is_some_and(|machine| machine.subsets.len() > MAX_SUBSETS) {
        return None;
    }
    let circuit = circuit::build(positions)?;
    let tunings = stream_costs(&circuit).map(|costs @ [short_cost, long_cost]| {
        const SHORT: u32 = MAX_SHORT_BLOCK as u32;
        // A word takes as long for one symbol as for 64.
        let break_even = (64.0 * short_cost * costs::SHORT_STREAMS_GAIN / step_cost(base_cost)) as u32;
        let min_len = if break_even <= 64 { break_even.max(MIN_LEN) } else { SHORT + 1 };
        let max_len = if long_cost < base_cost { u32::MAX } else { SHORT };
        StreamsTuning { costs, lens: if forced { MIN_LEN..=u32::MAX } else { min_len..=max_len } }
    });
    tunings.iter().any(|tuning| tuning.long_cost().is_some()).then(|| Streams {
        circuit,
        subsets: machine.map(subsets_as_bits).unwrap_or_default(),
        tunings,
    })
}

/// For each width, the cycles of a circuit for each symbol of a short block and of a long one.
fn stream_costs(circuit: &Circuit) -> PerWidth<[f64; 2]> {
    let (classes, gates) = (circuit.classes.len() as f64, gate_cost(circuit));
    let sets = circuit.classes.iter().filter(|class| class.as_range().is_none()).count() as f64;
    let class_cost =
        |vectors: &VectorCosts| (vectors.class_stream * classes + vectors.set_stream * sets) / 64.0;
    let long_cost =
        |vectors: &VectorCosts| vectors.streams_loop + class_cost(vectors) + gates / vectors.gate_symbols;
    let on_words = costs::SHORT_STREAMS_LOOP + costs::SHORT_STREAMS_FACTOR * long_cost(costs::WIDEST);
    costs::VECTORS
        .each_ref()
        .map(|vectors| [on_words + class_cost(vectors) - class_cost(costs::WIDEST), long_cost(vectors)])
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
