//! A set of patterns.
//!
//! Its machine is a list of parts that read the same symbols side by side. Normally there is one,
//! the minimal Mealy machine. A set that is too large for that also has rules that are triggered.

use super::findings::Findings;
use super::kernels::Kernels;
use super::literals::{Cost, Suffixes};
use super::starts::{Starts, Track};
use crate::alphabet::{Alphabet, Kind};
use crate::dfa::mealy::Mealy;
use crate::error::{Diagnostic, Text};
use crate::ids::OutputId;
use crate::nfa::around::positions::LateReport;
use crate::nfa::positions::{Positions, When};
use crate::source::verilog::Settings;
use crate::symbols::SymbolSet;
use crate::syntax::look::LookSet;

pub(crate) struct PatternsIr {
    pub(crate) outputs: Vec<Output>,
    /// What the automata report besides those, for look-aheads that read more than one symbol past an end.
    pub(crate) late: Vec<LateReport>,
    /// The bytes that are dropped before any automaton of a scanner reads.
    pub(crate) ignored: SymbolSet,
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

impl PatternsIr {
    /// The number of the first trigger of a suffix engine.
    pub(crate) fn first_trigger(&self) -> usize {
        self.outputs.len() + self.late.len()
    }

    /// The late report with this number, unless it is an output or a trigger.
    pub(crate) fn late_report(&self, id: OutputId) -> Option<LateReport> {
        self.late.get(id.index().checked_sub(self.outputs.len())?).copied()
    }

    /// The most bytes between the end of a match and the symbol that settles it.
    pub(crate) fn lag(&self) -> usize {
        self.alphabet.bytes_of(self.late.iter().map(|report| report.lag).max().unwrap_or(0))
    }

    /// The most bytes that the automata read after a match before it is reported.
    pub(crate) fn automata_latency(&self) -> usize {
        self.lag()
            + match (&self.alphabet.kind, !self.late.is_empty() || self.looks_ahead()) {
                (Kind::Bytes, waits) => usize::from(waits),
                // The next symbol may be a character of four bytes.
                (Kind::Chars(_) | Kind::Pairs(_), true) => 4,
                // A byte is known to be stray only once its character has broken off.
                (Kind::Chars(classes), false) if classes.replaces_strays => 3,
                (Kind::Chars(_), false) => 0,
                // A byte is held until the rest of its character shows whether that is a word character.
                (Kind::Pairs(_), false) => 3,
            }
    }

    /// Whether some match ends in an assertion about the next symbol.
    fn looks_ahead(&self) -> bool {
        let waits = |positions: &Positions| {
            positions.0.iter().flat_map(|position| &position.reports).any(|report| report.when != When::Now)
        };
        let register_nodes = self.registers.iter().flat_map(|track| &track.threads.nodes);
        self.parts.iter().any(|part| waits(&part.positions))
            || self.suffixes.engines.iter().any(|engine| waits(&engine.positions))
            || self.suffixes.factors.iter().any(|factor| factor.when != When::Now)
            || register_nodes.flat_map(|node| &node.reports).any(|(_, path)| path.looks != LookSet::OPEN)
    }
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
