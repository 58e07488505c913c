//! The ways in which a part reads a block faster than one symbol at a time.

use std::ops::RangeInclusive;

use remealy_format::circuit::Active;
pub(crate) use remealy_format::circuit::GateKind;
pub(crate) use remealy_format::kernels::Depth;
use remealy_format::width::{PerWidth, Width};

use super::prefilter::Prefilter;
use crate::ids::{OutputId, PositionId};
use crate::symbols::SymbolSet;

/// How a part reads chunks. The runtime's `kernel` module describes each way.
#[derive(Default)]
pub(crate) struct Kernels {
    pub(crate) prefilter: Option<PrefilterKernel>,
    pub(crate) streams: Option<Streams>,
    /// The estimated cycles for each symbol with neither: on lanes, or on position bits.
    pub(crate) base_cost: f64,
}

impl Kernels {
    /// How the prefilter runs on vectors of this `width`, if it does.
    pub(crate) fn prefilter_on(&self, width: Width) -> Option<&PrefilterTuning> {
        self.prefilter.as_ref()?.tunings[width as usize].as_ref()
    }
}

pub(crate) struct Streams {
    pub(crate) circuit: Circuit,
    /// For a Mealy machine, each set of positions that can be active, and its state.
    pub(crate) subsets: Vec<(Active, u32)>,
    pub(crate) tunings: PerWidth<StreamsTuning>,
}

/// How bit streams run on vectors of one width.
pub(crate) struct StreamsTuning {
    /// The estimated cycles for each symbol, in a short block and a long one.
    pub(crate) costs: [f64; 2],
    /// The lengths of the blocks that they take. There may be none.
    pub(crate) lens: RangeInclusive<u32>,
}

impl StreamsTuning {
    /// The cycles for each symbol of a long block, if they take those.
    pub(crate) fn long_cost(&self) -> Option<f64> {
        self.lens.contains(&u32::MAX).then_some(self.costs[1])
    }
}

/// A position automaton as operations on bit streams. Classes are indices into `classes`.
pub(crate) struct Circuit {
    pub(crate) classes: Vec<SymbolSet>,
    /// In an order in which each needs only those before it.
    pub(crate) stages: Vec<Stage>,
    /// In the order in which they are reported at one symbol.
    pub(crate) outputs: Vec<Stream>,
}

pub(crate) enum Stage {
    Gate(Gate),
    /// Gates that feed each other, computed again until nothing changes.
    Loop(Vec<Gate>),
}

/// The stream of one position: the symbols of its class that come after any of its inputs.
pub(crate) struct Gate {
    pub(crate) position: PositionId,
    pub(crate) class: usize,
    pub(crate) inputs: Vec<PositionId>,
    pub(crate) kind: GateKind,
}

/// One output stream. With no `waits` it is the union of `now`. Otherwise it is the symbols that
/// settle a wait, except straight after `now`.
pub(crate) struct Stream {
    pub(crate) output: OutputId,
    pub(crate) now: Vec<PositionId>,
    pub(crate) waits: Vec<(usize, Vec<PositionId>)>,
}

/// The kernel that jumps from one literal factor to the next, and restarts the automaton just before.
pub(crate) struct PrefilterKernel {
    pub(crate) prefilter: Prefilter,
    /// For each state of a Mealy machine, or else each position, how far its threads have come.
    pub(crate) depths: Vec<Depth>,
    /// There is none for a width on which it does not pay.
    pub(crate) tunings: PerWidth<Option<PrefilterTuning>>,
}

/// How a prefilter runs on vectors of one width.
pub(crate) struct PrefilterTuning {
    /// The estimated cycles for each symbol.
    pub(crate) cost: f64,
    /// The cycles that passing over a symbol saves against the next kernel, in a short block and a long one.
    pub(crate) gains: [f64; 2],
    /// Shorter blocks go to the next kernel.
    pub(crate) min_len: u32,
}
