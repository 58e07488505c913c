//! [`Core`], the public result of the Verilog backend.

use super::automaton::Automaton;
use crate::alphabet::Alphabet;
use crate::source::verilog::Settings;

/// A Verilog module that reports the same matches as the scanner.
pub struct Core {
    pub(super) name: String,
    pub(super) verilog: String,
    pub(super) latency: usize,
    // The rest is what a test bench is made from.
    pub(super) settings: Settings,
    pub(super) outputs: usize,
    /// The most bytes between the end of a match and the one that settles it.
    pub(super) lag: usize,
    pub(super) alphabet: Alphabet,
    pub(super) automata: Vec<Automaton>,
}

impl Core {
    /// The module's name. Linters expect it in a file of that name, with `.v` added.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The module, in Verilog-2005.
    #[must_use]
    pub fn verilog(&self) -> &str {
        &self.verilog
    }

    /// The clocks from a beat's transfer in to its transfer out, while both sides keep up.
    #[must_use]
    pub fn latency(&self) -> usize {
        self.latency
    }
}

impl std::fmt::Debug for Core {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Core").field("name", &self.name).finish_non_exhaustive()
    }
}
