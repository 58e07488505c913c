//! Writes a scheduled circuit as one Verilog-2005 module.
//!
//! In reading order: `module.rs` has the input, `gates.rs` writes the netlist stage by stage, `stream.rs`
//! or `bare.rs` adds the ports and the control, and `header.rs` the opening comment. `names.rs` makes users'
//! text safe for Verilog.

mod bare;
mod gates;
mod header;
mod module;
pub(super) mod names;
mod stream;

pub(super) use module::Module;

use crate::backend::put;

/// The whole file.
pub(super) fn write(module: &Module<'_>) -> String {
    let bare = module.settings.bare;
    let mut gates = gates::write(&module.circuit.netlist, &module.circuit.results, module.schedule, bare);
    let (ports, body) = if bare {
        (bare::ports(module), bare::body(module, &mut gates))
    } else {
        (stream::ports(module), stream::body(module, &gates))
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
    let header = header::write(module);
    let name = names::module(module.name);
    let ports = ports.join(",\n    ");
    format!("{header}\nmodule {name} (\n    {ports}\n);\n{}endmodule\n", names::avoiding(&name, &out))
}
