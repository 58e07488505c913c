//! Writes a scheduled circuit as one Verilog-2005 module.
//!
//! In reading order: `module.rs` has the input, and `gates.rs` writes the netlist stage by stage. `stream.rs`,
//! `list` or `bare.rs` adds the ports and the control, and `header.rs` the opening comment. `names.rs` makes
//! users' text safe for Verilog, and `memory.rs` asks for block RAM.

mod bare;
mod gates;
mod header;
mod list;
mod memory;
mod module;
pub(super) mod names;
mod stream;

pub(super) use module::Module;

use crate::backend::put;

/// The clocks from a beat's transfer in to its transfer out. For a list those are a packet's last beats.
pub(super) fn latency(module: &Module<'_>) -> usize {
    match &module.circuit.list {
        _ if module.settings.bare => 0,
        Some(list) => list::latency(module, list),
        None => module.schedule.last + stream::BUFFER_CLOCKS,
    }
}

/// The whole file.
pub(super) fn write(module: &Module<'_>) -> String {
    let Module { circuit, settings, schedule, .. } = module;
    let results = match &circuit.list {
        Some(list) => list::results(module, list),
        None => circuit.results.iter().map(|&bit| (bit, schedule.last)).collect(),
    };
    let mut gates = gates::write(&circuit.netlist, &results, schedule, settings);
    let (ports, body) = match &circuit.list {
        _ if settings.bare => (bare::ports(module), bare::body(module, &mut gates)),
        Some(list) => (stream::ports(module, list::BEAT_BITS), list::body(module, list, &mut gates)),
        None => (stream::ports(module, module.bits().next_multiple_of(8)), stream::body(module, &gates)),
    };
    let mut out = String::new();
    put!(out, "    localparam OUTPUTS = {};", module.parameters.len());
    for (index, parameter) in module.parameters.iter().enumerate() {
        put!(out, "    localparam {parameter} = {index};");
    }
    out += &gates.tables;
    out += &body;
    // Linters accept an unread signal if a wire called `unused` reads it.
    if !gates.unread.is_empty() {
        let lines: Vec<String> = gates.unread.chunks(8).map(|bits| bits.join(", ")).collect();
        put!(out, "\n    // No pattern depends on these.");
        put!(out, "    wire unused = &{{1'b0, {}}};", lines.join(",\n        "));
    }
    let header = header::write(module, latency(module));
    let name = names::module(module.name);
    let ports = ports.join(",\n    ");
    format!("{header}\nmodule {name} (\n    {ports}\n);\n{}endmodule\n", names::avoiding(&name, &out))
}
