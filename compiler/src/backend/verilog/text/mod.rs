//! Writes a scheduled circuit as one Verilog-2005 module.

mod gates;
mod header;
pub(super) mod names;
mod stream;

use gates::{Gates, PipelineStage};

use super::circuit::CoreCircuit;
use super::schedule::Schedule;
use crate::backend::put;
use crate::ir::Ir;
use crate::source::verilog::Settings;

pub(super) struct Module<'a> {
    pub(super) name: &'a str,
    pub(super) ir: &'a Ir,
    pub(super) settings: &'a Settings,
    pub(super) circuit: &'a CoreCircuit,
    pub(super) schedule: &'a Schedule,
    /// The `localparam` of each output.
    pub(super) parameters: Vec<String>,
}

impl Module<'_> {
    pub(super) fn latency(&self) -> usize {
        if self.settings.bare { 0 } else { self.schedule.last + stream::BUFFER_CLOCKS }
    }

    fn bits(&self) -> usize {
        self.circuit.results.len()
    }

    pub(super) fn text(&self) -> String {
        let bare = self.settings.bare;
        let mut gates = gates::write(&self.circuit.netlist, &self.circuit.results, self.schedule, bare);
        let (ports, body) =
            if bare { self.bare(&mut gates) } else { (stream::ports(self), stream::body(self, &gates)) };
        let mut out = String::new();
        put!(out, "    localparam OUTPUTS = {};", self.parameters.len());
        for (index, parameter) in self.parameters.iter().enumerate() {
            put!(out, "    localparam {parameter} = {index};");
        }
        out += &gates.tables;
        out += &body;
        if !gates.unread.is_empty() {
            let lines: Vec<String> = gates.unread.chunks(8).map(|bits| bits.join(", ")).collect();
            put!(out, "\n    // No pattern depends on these.");
            put!(out, "    wire unused = &{{1'b0, {}}};", lines.join(",\n        "));
        }
        let (header, name, ports) = (header::write(self), names::module(self.name), ports.join(",\n    "));
        format!("{header}\nmodule {name} (\n    {ports}\n);\n{}endmodule\n", names::avoiding(&name, &out))
    }

    /// The ports and the body of the machine alone.
    fn bare(&self, gates: &mut Gates) -> (Vec<String>, String) {
        let ports = vec![
            "input  wire clk".into(),
            "input  wire rst".into(),
            "input  wire en".into(),
            format!("input  wire [{}:0] data", 8 * self.settings.lanes - 1),
            format!("output wire [{}:0] match", self.bits() - 1),
        ];
        let stage = &gates.stages[0];
        let registers = states("en | rst", "rst", stage);
        let body = format!("\n{}{registers}{}", stage.declarations, self.assignments("match", gates));
        if registers.is_empty() {
            gates.unread.extend(["clk".into(), "rst".into()]);
        }
        (ports, body)
    }

    fn assignments(&self, vector: &str, gates: &Gates) -> String {
        let mut out = String::new();
        for (lane, results) in gates.results.chunks(self.parameters.len()).enumerate() {
            for (parameter, result) in self.parameters.iter().zip(results) {
                put!(out, "    assign {vector}[{lane} * OUTPUTS + {parameter}] = {result};");
            }
        }
        out
    }
}

fn clocked(enable: &str, statements: &[String]) -> String {
    if statements.is_empty() {
        return String::new();
    }
    format!(
        "    always @(posedge clk) if ({enable}) begin\n        {}\n    end\n",
        statements.join("\n        ")
    )
}

/// The blocks that update what a stage remembers.
fn states(enable: &str, restart: &str, stage: &PipelineStage) -> String {
    let update = |(name, input): &(String, String)| format!("{name} <= {restart} ? 1'b0 : {input};");
    clocked(enable, &stage.states.iter().map(update).collect::<Vec<_>>()) + &clocked(enable, &stage.reads)
}
