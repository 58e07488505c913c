//! A set of patterns.
//!
//! Its machine is a list of parts that read the same symbols side by side. Normally there is one,
//! the minimal Mealy machine. A set that is too large for that also has rules that are triggered.

use super::findings::Findings;
use super::kernels::Kernels;
use super::literals::{Cost, Suffixes};
use super::starts::{Starts, Track};
use crate::alphabet::Alphabet;
use crate::dfa::mealy::Mealy;
use crate::error::{Diagnostic, Text};
use crate::ids::OutputId;
use crate::nfa::positions::Positions;
use crate::source::verilog::Settings;

pub(crate) struct PatternsIr {
    pub(crate) outputs: Vec<Output>,
    pub(crate) alphabet: Alphabet,
    /// The parts that read every symbol.
    pub(crate) parts: Vec<Part>,
    /// The rules that run only where a literal or a part says that they may match.
    pub(crate) suffixes: Suffixes,
    /// What each of those is expected to cost.
    pub(crate) costs: Vec<Cost>,
    /// Whether chunks go through the kernels.
    pub(crate) bulk: bool,
    /// Whether each output is reported only once.
    pub(crate) once: bool,
    /// Whether the engine is to read every line end as a line feed.
    pub(crate) lines: bool,
    /// For each output, whether it has PCRE's `$`. It is empty if none has.
    pub(crate) dollars: Vec<bool>,
    /// The outputs with variables or back-references. For those the parts give only candidates.
    pub(crate) registers: Option<Track>,
    pub(crate) starts: Option<Starts>,
    pub(crate) findings: Option<Findings>,
    pub(crate) warnings: Vec<Diagnostic>,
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

/// A set of patterns that was planned for gates. It has only parts: no suffix engines and no threads.
pub(crate) struct HardwareIr {
    pub(crate) machine: PatternsIr,
    /// The name of the Rust type, from which the module has its default name.
    pub(crate) type_name: String,
    pub(crate) settings: Settings,
    /// Whether the user asked for one Mealy machine, so that it may not become position bits.
    pub(crate) single: bool,
}

pub(crate) struct Output {
    pub(crate) name: String,
    /// Whether the user chose the name. Otherwise it is the pattern itself, or a line number.
    pub(crate) is_named: bool,
    /// The patterns that report it, each with the place that a diagnostic points to.
    pub(crate) patterns: Vec<Text>,
}
