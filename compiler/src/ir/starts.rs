//! What finds the starts of matches, and what checks variables and back-references.

use std::ops::Range;

use super::reach::{Bound, Reach};
use crate::dfa::mealy::Mealy;
use crate::ids::{OutputId, PositionId};
use crate::nfa::glushkov::{EpsilonPath, GlushkovEdge, GlushkovNode};
use crate::nfa::positions::Positions;
use crate::nfa::symbol_dfa::{Behind, Verdicts};
use crate::symbols::SymbolSet;

/// Threads that leap over the input in which they cannot matter.
pub(crate) struct Track {
    pub(crate) outputs: Vec<OutputId>,
    pub(crate) threads: Threads,
    pub(crate) reach: Reach,
    pub(crate) wide_loop: Option<WideLoop>,
    /// The machines that stand for its assertions, with look-around or `ignore`. The reports of its threads are then
    /// states of the second.
    pub(crate) around: Option<(Behind, Verdicts)>,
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
    /// Whether the user has asked for a lexer, and not only for starts.
    pub(crate) is_lexer: bool,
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
    pub(crate) lag: usize,
    pub(crate) run_up: Option<usize>,
    /// With any, its automata read bytes, whatever the scan does.
    pub(crate) ignored: SymbolSet,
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
