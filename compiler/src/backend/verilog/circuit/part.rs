//! One automaton of a core, once its gates are built.

use crate::backend::verilog::automaton::Automaton;
use crate::backend::verilog::netlist::Bit;
use crate::source::verilog::Style;

/// An automaton, with the style in which it was built and the result.
pub(in crate::backend::verilog) struct BuiltPart {
    pub(in crate::backend::verilog) automaton: Automaton,
    pub(in crate::backend::verilog) style: Style,
    pub(in crate::backend::verilog) built: Built,
}

/// What building an automaton gives.
pub(in crate::backend::verilog) struct Built {
    /// For each lane, the value of each tap.
    pub(super) taps: Vec<Vec<Bit>>,
    /// Whether a feedback loop goes through the lanes one by one, which limits the clock.
    pub(in crate::backend::verilog) chained: bool,
    /// Whether it is a cascade, and not one loop.
    pub(in crate::backend::verilog) cascaded: bool,
    /// How many repeats became counters.
    pub(in crate::backend::verilog) counters: usize,
}
