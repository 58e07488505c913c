//! The intermediate representation: all that a backend reads.
//!
//! A machine is a list of parts that read the same symbols side by side. Normally there is one,
//! the minimal Mealy machine.

use crate::alphabet::Alphabet;
use crate::automata::glushkov::{Edge, Node, Way};
use crate::automata::mealy::Mealy;
use crate::automata::positions::Positions;
use crate::ids::{OutputId, PositionId};
use crate::symbols::SymbolSet;
use crate::syntax::extent::Extent;

pub(crate) struct Ir {
    pub(crate) outputs: Vec<Output>,
    pub(crate) alphabet: Alphabet,
    /// The parts that read every symbol.
    pub(crate) parts: Vec<Part>,
    pub(crate) sleepers: Vec<Sleeper>,
    /// What the outputs after the user's do.
    pub(crate) calls: Vec<Call>,
    /// Whether chunks go through the kernels.
    pub(crate) bulk: bool,
    /// Whether each output is reported only once.
    pub(crate) once: bool,
    /// For starts. With variables or back-references they are the whole machine, and it has no
    /// parts.
    pub(crate) threads: Option<Threads>,
    pub(crate) starts: Option<Starts>,
}

/// An automaton for threads with registers. The runtime's `threads` module runs it.
pub(crate) struct Threads {
    pub(crate) nodes: Vec<ThreadNode>,
    pub(crate) first: Vec<Edge>,
    /// The most threads that can be alive at once.
    pub(crate) capacity: usize,
    /// The bytes of each register for a group.
    pub(crate) groups: Vec<usize>,
    /// The name and the capacity of each variable.
    pub(crate) variables: Vec<(String, usize)>,
    pub(crate) keeps_starts: bool,
}

pub(crate) struct ThreadNode {
    pub(crate) node: Node,
    pub(crate) reports: Vec<(OutputId, Way)>,
    /// The registers that may be needed after it, one bit each.
    pub(crate) live: u8,
}

/// What finds starts on a slice faster than threads do. See `automata::Start` for the machines.
pub(crate) struct Starts {
    pub(crate) forward: Option<Mealy>,
    /// The symbols that a match can have in it.
    pub(crate) accepted: SymbolSet,
    pub(crate) outputs: Vec<OutputStarts>,
}

pub(crate) struct OutputStarts {
    pub(crate) extent: Extent,
    pub(crate) backward: Option<Mealy>,
}

pub(crate) struct Output {
    pub(crate) name: String,
    /// The patterns that report it.
    pub(crate) patterns: Vec<String>,
}

pub(crate) struct Part {
    pub(crate) positions: Positions,
    /// The machine of `positions`. Without one, they run as bits.
    pub(crate) mealy: Option<Mealy>,
    /// The outputs that it reports.
    pub(crate) outputs: Vec<OutputId>,
    /// The outputs of which it finds a prefix, and then calls a sleeper.
    pub(crate) prefixes: Vec<OutputId>,
    pub(crate) reason: Reason,
    pub(crate) kernels: Kernels,
}

/// Why a part is as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// Everything fits one machine.
    Whole,
    /// It holds the literals and literal prefixes of a set that does not.
    Literals,
    /// Its patterns start with classes, which would multiply the states of the literals.
    Classes,
    /// A repeat in it can hold many threads at once, in too many ways.
    Predicted,
    /// It passed the state budget when it was tried.
    OverBudget,
}

/// The rest of a pattern after its prefix. It runs only from a call until its threads are dead.
pub(crate) struct Sleeper {
    pub(crate) output: OutputId,
    /// The first few have no label: a call makes them active.
    pub(crate) positions: Positions,
    /// How the positions are stored, in order.
    pub(crate) fields: Vec<Field>,
    /// Whether the pattern alone was predicted to pass the state budget.
    pub(crate) explosive: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub(crate) sleeper: usize,
    pub(crate) position: PositionId,
}

/// A run of a sleeper's positions that is stored as one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    pub(crate) len: usize,
    pub(crate) shape: Shape,
}

/// Which of a field's positions can be active together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Any,
    One,
    First,
    Last,
}

impl Field {
    pub(crate) fn bits(self) -> usize {
        if self.shape == Shape::Any { self.len } else { self.len.ilog2() as usize + 1 }
    }
}

impl Sleeper {
    pub(crate) fn bits(&self) -> usize {
        self.fields.iter().map(|field| field.bits()).sum()
    }
}

/// How a part reads chunks. The runtime's `kernel` module describes each way.
#[derive(Default)]
pub(crate) struct Kernels {
    pub(crate) skip: Option<Skip>,
    pub(crate) streams: Option<Streams>,
    /// The estimated cycles for each symbol with neither: on lanes, or on position bits.
    pub(crate) base_cost: f64,
}

pub(crate) struct Skip {
    pub(crate) filter: Filter,
    pub(crate) windows: usize,
    /// How many symbols the filter looks at before the end of a window.
    pub(crate) lead_in: usize,
    pub(crate) windows_are_full: bool,
    /// The most symbols that a thread reads outside loops, up to and with the cut.
    pub(crate) reach: usize,
    /// The symbols that a loop before the cut accepts.
    pub(crate) looping: SymbolSet,
    /// The symbols with which a thread can go on, up to the cut.
    pub(crate) accepted: SymbolSet,
    /// For each state of a Mealy machine, or else each position, how far its threads have come.
    pub(crate) depths: Vec<Depth>,
    /// The estimated cycles for each symbol.
    pub(crate) cost: f64,
    /// What passing over a symbol saves against the next kernel, in a short block and a long one.
    pub(crate) gains: [f64; 2],
    /// Shorter blocks go to the next kernel.
    pub(crate) min_len: usize,
    /// Whether it also pays on the portable path.
    pub(crate) portable: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Depth {
    Idle,
    Shallow,
    Deep,
}

pub(crate) enum Filter {
    Probes(Vec<Probe>),
    /// For each bucket, the symbols that it allows at each of the distances.
    Buckets {
        distances: Vec<usize>,
        buckets: Vec<Vec<SymbolSet>>,
    },
    /// The windows, with bit 5 of every byte set, and the length of their pieces.
    Grams {
        windows: Vec<Vec<u8>>,
        len: usize,
    },
}

/// Passes if `symbol | ignored == value`, for the symbol `distance` before the end of a window.
#[derive(Clone, Copy)]
pub(crate) struct Probe {
    pub(crate) distance: usize,
    pub(crate) ignored: u8,
    pub(crate) value: u8,
}

pub(crate) struct Streams {
    pub(crate) circuit: Circuit,
    /// For a Mealy machine, each set of positions that can be active, and its state.
    pub(crate) subsets: Vec<([u64; 4], u32)>,
    pub(crate) cost: f64,
    pub(crate) portable: bool,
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

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GateKind {
    /// It needs no input.
    Start,
    Step,
    /// It also follows itself.
    Repeat,
}

/// One output stream. With no `waits` it is the union of `now`. Otherwise it is the symbols that
/// settle a wait, except straight after `now`.
pub(crate) struct Stream {
    pub(crate) output: OutputId,
    pub(crate) now: Vec<PositionId>,
    pub(crate) waits: Vec<(usize, Vec<PositionId>)>,
}
