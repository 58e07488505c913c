//! The intermediate representation: all that a backend reads.
//!
//! A machine is a list of parts that read the same symbols side by side. Normally there is one,
//! the minimal Mealy machine. A set that is too large for that also has rules that are triggered.

use std::ops::Range;

use remealy_format::filter::Pairs;
use remealy_format::prefilter::BitMatrix;
use remealy_format::suffixes::Field;

use crate::alphabet::Alphabet;
use crate::automata::glushkov::{EpsilonPath, GlushkovEdge, GlushkovNode};
use crate::automata::mealy::Mealy;
use crate::automata::positions::{Positions, When};
use crate::automata::prioritized::PrioritizedNfa;
use crate::ids::{OutputId, PositionId};
use crate::symbols::SymbolSet;

pub(crate) struct Ir {
    pub(crate) outputs: Vec<Output>,
    pub(crate) alphabet: Alphabet,
    /// The parts that read every symbol.
    pub(crate) parts: Vec<Part>,
    /// The rules that run only where a literal or a part says that they may match.
    pub(crate) triggered: Triggered,
    /// What each of those is expected to cost.
    pub(crate) costs: Vec<Cost>,
    /// Whether chunks go through the kernels.
    pub(crate) bulk: bool,
    /// Whether each output is reported only once.
    pub(crate) once: bool,
    /// The outputs with variables or back-references. For those the parts give only candidates.
    pub(crate) registers: Option<Track>,
    pub(crate) starts: Option<Starts>,
    pub(crate) findings: Option<Findings>,
}

/// Threads that leap over the input in which they cannot matter.
pub(crate) struct Track {
    pub(crate) outputs: Vec<OutputId>,
    pub(crate) threads: Threads,
    pub(crate) reach: Reach,
    pub(crate) wide_loop: Option<WideLoop>,
}

/// A rule's only wide loop, in which a thread can leap.
pub(crate) struct WideLoop {
    pub(crate) position: PositionId,
    /// The bytes that it can leap over.
    pub(crate) bytes: SymbolSet,
    pub(crate) outside: Bound,
}

/// An automaton for threads with registers. The runtime's `threads` module runs it.
#[derive(Default)]
pub(crate) struct Threads {
    pub(crate) nodes: Vec<ThreadNode>,
    pub(crate) first: Vec<GlushkovEdge>,
    /// The most threads that can be alive at once.
    pub(crate) capacity: usize,
    /// The bytes of each register for a group.
    pub(crate) groups: Vec<usize>,
    /// The name and the capacity of each variable.
    pub(crate) variables: Vec<(String, usize)>,
    pub(crate) keeps_starts: bool,
}

pub(crate) struct ThreadNode {
    pub(crate) node: GlushkovNode,
    pub(crate) reports: Vec<(OutputId, EpsilonPath)>,
    /// The registers that may be needed after it, one bit each.
    pub(crate) live: u8,
}

/// What finds starts. `remealy-format` explains the fields, and `automata::Start` the machines.
#[derive(Default)]
pub(crate) struct Starts {
    pub(crate) forward: Option<Mealy>,
    /// The symbols that a match can have in it.
    pub(crate) accepted: SymbolSet,
    pub(crate) longest: Option<usize>,
    pub(crate) outputs: Vec<OutputStarts>,
    pub(crate) tracks: Vec<Track>,
    /// Runs of tracks, each with what holds for all their threads.
    pub(crate) groups: Vec<(Range<usize>, Bound)>,
    pub(crate) short: Bound,
    pub(crate) history: usize,
    pub(crate) room: usize,
    pub(crate) untriggered: usize,
}

pub(crate) struct OutputStarts {
    pub(crate) backward: Backward,
    pub(crate) track: Option<usize>,
    /// The suffix engine that runs whenever the track has an old thread.
    pub(crate) engine: Option<usize>,
    pub(crate) looks_ahead: bool,
}

/// A way from the end of a match to its start.
pub(crate) enum Backward {
    /// Every match has this many bytes.
    Fixed(usize),
    /// Every match has this many symbols.
    Symbols(usize),
    /// Every match starts at offset 0.
    Origin,
    Machine(Box<Mealy>),
    Automaton(Positions),
    /// There is only the track.
    None,
}

/// What turns ends into findings.
#[derive(Default)]
pub(crate) struct Findings {
    /// One for each output.
    pub(crate) rules: Vec<Finder>,
    /// The outputs whose matches can be long.
    pub(crate) long: Vec<(OutputId, Option<Watcher>)>,
    /// What holds for the threads of all the others.
    pub(crate) short: Bound,
}

/// A suffix engine that runs whenever its rule has a thread that can still match and has read more
/// than `untriggered` bytes.
#[derive(Clone, Copy)]
pub(crate) struct Watcher {
    pub(crate) engine: usize,
    pub(crate) untriggered: usize,
}

pub(crate) enum Finder {
    /// A mark has no findings.
    Mark,
    /// It has no groups, and all its matches have `len` bytes.
    Fixed {
        len: usize,
        overlaps: bool,
    },
    Search(Box<Search>),
}

pub(crate) struct Search {
    pub(crate) automaton: PrioritizedNfa,
    pub(crate) reach: Reach,
    /// For each pattern, the names of its groups from 1.
    pub(crate) names: Vec<Vec<Option<String>>>,
}

/// How far back the threads of one rule can have started. `remealy-format` explains the fields.
pub(crate) struct Reach {
    pub(crate) whole: Bound,
    pub(crate) head: Option<Head>,
}

/// What holds for all the text that one thread has read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Bound {
    pub(crate) bytes: Option<usize>,
    /// It has at most `count` bytes of `counted`.
    pub(crate) count: usize,
    pub(crate) counted: SymbolSet,
    pub(crate) refused: SymbolSet,
}

/// That of no rule at all.
impl Default for Bound {
    fn default() -> Self {
        Self { bytes: Some(0), count: 0, counted: SymbolSet::ALL, refused: SymbolSet::ALL }
    }
}

impl Bound {
    /// What holds for the threads of both.
    pub(crate) fn or(self, other: Self) -> Self {
        Self {
            bytes: self.bytes.zip(other.bytes).map(|(one, other)| one.max(other)),
            count: self.count.max(other.count),
            counted: self.counted & other.counted,
            refused: self.refused & other.refused,
        }
    }
}

pub(crate) struct Head {
    pub(crate) bound: Bound,
    pub(crate) filter: Filter,
    pub(crate) lead_in: usize,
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
    /// The outputs of which it finds a prefix, and then triggers a suffix engine.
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
    /// It holds the beginnings of the rules that the literal scan is not suited to.
    Prefixes,
    /// Its patterns start with classes, which would multiply the states of the literals.
    Classes,
    /// A repeat in it can hold many threads at once, in too many ways.
    Predicted,
    /// It passed the state budget when it was tried.
    OverBudget,
}

/// The literal scan and the suffix engines. The tables in `remealy-format` explain them.
#[derive(Default)]
pub(crate) struct Triggered {
    pub(crate) engines: Vec<Suffix>,
    /// What the outputs after the user's do, in the order of their engines.
    pub(crate) triggers: Vec<Trigger>,
    /// The triggers that the start of input gives.
    pub(crate) at_start: Vec<OutputId>,
    /// The outputs that factors report, with no engine.
    pub(crate) words: Vec<OutputId>,
    /// In the order of their groups.
    pub(crate) factors: Vec<ScanFactor>,
    /// The factors with classes, the short literals, and the long ones.
    pub(crate) groups: [Option<Group>; 3],
    /// Whether every match that the literal scan finds begins at the start of input.
    pub(crate) anchored: bool,
}

impl Triggered {
    pub(crate) fn is_empty(&self) -> bool {
        self.engines.is_empty() && self.factors.is_empty()
    }

    /// How many symbols of earlier chunks it needs. The start of input is told by a history too.
    pub(crate) fn history(&self) -> usize {
        let reaches = self.engines.iter().filter_map(|engine| Some(engine.look_back.as_ref()?.reach));
        let factors = self.factors.iter().map(|factor| factor.symbols.len());
        reaches.chain(factors).fold(usize::from(!self.at_start.is_empty()), usize::max)
    }

    /// What [`go_back`](Self::go_back) needs to drop the engines that are added from now on.
    pub(crate) fn checkpoint(&self) -> [usize; 3] {
        [self.engines.len(), self.triggers.len(), self.at_start.len()]
    }

    pub(crate) fn go_back(&mut self, [engines, triggers, at_start]: [usize; 3]) {
        self.engines.truncate(engines);
        self.triggers.truncate(triggers);
        self.at_start.truncate(at_start);
    }
}

/// What follows a cut of some rules. It runs only from a trigger until its threads are dead.
pub(crate) struct Suffix {
    pub(crate) outputs: Vec<OutputId>,
    /// Those before `first_stored` come before the cut, and serve only to look back.
    pub(crate) positions: Positions,
    pub(crate) first_stored: usize,
    /// How the others are stored, in order.
    pub(crate) fields: Vec<Field>,
    pub(crate) gaps: Vec<Gap>,
    pub(crate) look_back: Option<LookBack>,
    /// If factors trigger it, the most symbols that a thread reads up to and with one.
    pub(crate) untriggered: Option<usize>,
    /// Whether one of the rules alone was predicted to pass the state budget.
    pub(crate) explosive: bool,
}

impl Suffix {
    pub(crate) fn bits(&self) -> usize {
        let gaps = self.gaps.iter().filter(|gap| gap.position.index() >= self.first_stored);
        self.fields.iter().copied().chain(gaps.map(|gap| Field::of_gap(gap.len))).map(Field::bits).sum()
    }
}

/// A position whose loop takes at most `len` symbols after one of `feeders` was last active.
pub(crate) struct Gap {
    pub(crate) position: PositionId,
    pub(crate) len: usize,
    pub(crate) feeders: Vec<PositionId>,
}

/// How an engine finds whether a thread has reached its cut.
pub(crate) struct LookBack {
    /// The positions of the cut.
    pub(crate) entries: Vec<PositionId>,
    /// The most symbols that a thread reads up to and with one of them.
    pub(crate) reach: usize,
    /// The symbols with which a thread can go on until then.
    pub(crate) accepted: SymbolSet,
}

#[derive(Clone, Copy)]
pub(crate) struct Trigger {
    pub(crate) engine: usize,
    /// The position that it makes active. Without one, the engine looks back.
    pub(crate) entry: Option<PositionId>,
}

/// A fixed string of sets of symbols, which is a match or a trigger.
#[derive(Clone)]
pub(crate) struct ScanFactor {
    pub(crate) output: OutputId,
    /// From its last symbol back.
    pub(crate) symbols: Vec<SymbolSet>,
    pub(crate) origin: Origin,
    /// What the symbols after a trigger must be, for its engine to report anything.
    pub(crate) ahead: Vec<SymbolSet>,
    pub(crate) when: When,
}

impl ScanFactor {
    /// The sets of the last symbols, which a bit matrix looks at.
    pub(crate) fn columns(&self) -> [SymbolSet; BitMatrix::COLUMNS] {
        std::array::from_fn(|distance| self.symbols.get(distance).copied().unwrap_or(SymbolSet::ALL))
    }
}

/// Where a factor may begin.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Anywhere,
    /// Only at the start of input.
    Start,
    /// Anywhere, and the start of input will do for its first symbol.
    AfterContext,
}

/// Some factors that are found in one pass.
pub(crate) struct Group {
    pub(crate) factors: Range<usize>,
    /// There is none if it would stop nearly everywhere.
    pub(crate) filter: Option<Filter>,
    /// The estimated cycles for each symbol at which the filter does not stop.
    pub(crate) cost: f64,
}

/// What a triggered rule is expected to cost.
pub(crate) struct Cost {
    pub(crate) output: OutputId,
    /// For each symbol of input.
    pub(crate) cycles: f64,
    pub(crate) cause: Cause,
}

/// What sets a rule running.
pub(crate) enum Cause {
    /// The shortest of its factors, from the last symbol back.
    Factor(Vec<SymbolSet>),
    /// A part that reads its beginning.
    Prefix,
    /// The start of input.
    Start,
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
    pub(crate) factors: usize,
    /// How many symbols the filter looks at before the end of a window.
    pub(crate) lead_in: usize,
    /// A window that begins this far into a block ends after the lead-in.
    pub(crate) sure_from: usize,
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
    Pairs(Vec<PairBucket>),
    /// The windows, with bit 5 of every byte set, and the length of their pieces.
    Grams {
        factors: Vec<Vec<u8>>,
        len: usize,
    },
}

/// For each distance and each folded symbol before it, the folded symbols that a bucket allows.
pub(crate) type PairBucket = [[u64; 64]; Pairs::WIDTH];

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
