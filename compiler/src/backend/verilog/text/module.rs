//! All that the text of a module is written from.

use crate::backend::put;
use crate::backend::verilog::circuit::CoreCircuit;
use crate::backend::verilog::schedule::Schedule;
use crate::ir::PatternsIr;
use crate::source::verilog::Settings;

pub(in crate::backend::verilog) struct Module<'a> {
    pub(in crate::backend::verilog) name: &'a str,
    pub(in crate::backend::verilog) ir: &'a PatternsIr,
    pub(in crate::backend::verilog) settings: &'a Settings,
    pub(in crate::backend::verilog) circuit: &'a CoreCircuit,
    pub(in crate::backend::verilog) schedule: &'a Schedule,
    /// The `localparam` of each output.
    pub(in crate::backend::verilog) parameters: Vec<String>,
}

impl Module<'_> {
    /// The bits of one beat's result: one for each slot and output.
    pub(super) fn bits(&self) -> usize {
        self.circuit.results.len()
    }

    /// The statements that drive each bit of `vector` with its expression from `results`.
    pub(super) fn assignments(&self, vector: &str, results: &[String]) -> String {
        let mut out = String::new();
        for (lane, results) in results.chunks(self.parameters.len()).enumerate() {
            for (parameter, result) in self.parameters.iter().zip(results) {
                put!(out, "    assign {vector}[{lane} * OUTPUTS + {parameter}] = {result};");
            }
        }
        out
    }
}
