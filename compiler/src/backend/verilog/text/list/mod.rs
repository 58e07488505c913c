//! The AXI4-Stream core that gives a list of matches.
//!
//! Its pipeline never stalls, as one enable could not reach all the flip-flops of a large core in a clock.
//! A beat that has matches, or ends a packet, goes into a queue in block RAM. `s_axis_tready` falls while
//! that queue still has room for all the beats that are under way.
//!
//! A beat passes these in turn:
//!
//! | File | Writes |
//! |---|---|
//! | `framer.rs` | With flows, what joins the packets of each into whole beats. |
//! | `stages.rs` | The stages of the circuit, with their states in flip-flops or in the flows' memories. |
//! | `levels.rs` | The queues that take the results apart, and the output. |

mod framer;
mod levels;
mod stages;

pub(super) use levels::BEAT_BITS;

use super::gates::Gates;
use super::module::Module;
use crate::backend::put;
use crate::backend::verilog::circuit::MatchList;

/// The clocks from the transfer of a packet's last beat to that of the beat that ends its list.
pub(super) fn latency(module: &Module<'_>, list: &MatchList) -> usize {
    under_way(module) + levels::clocks(list)
}

/// The registers that a packet's end passes before the first queue.
fn under_way(module: &Module<'_>) -> usize {
    let settings = module.settings;
    settings.flows.map_or(0, |_| framer::STAGES) + settings.idle_clocks() + module.schedule.last + 1
}

/// All but the ports and the tables.
pub(super) fn body(module: &Module<'_>, list: &MatchList, gates: &mut Gates) -> String {
    let mut out = String::new();
    put!(out, "\n    localparam LANES = {};", module.settings.lanes);
    out += &levels::links(module, list);
    put!(out, "\n    reg ready;");
    put!(out, "    wire taken = s_axis_tvalid & ready;");
    put!(out, "    assign s_axis_tready = ready;");
    match module.settings.flow_bits() {
        Some(bits) => out += &framer::write(module.settings, bits),
        None => put!(out, "    always @(posedge clk) ready <= ~rst & level0_room;"),
    }
    out += &stages::write(module, gates);
    out += &first_link(module, list, &gates.results);
    out + &levels::write(module, list, under_way(module))
}

/// Offers the beat in the last stage to the first level. `roots` has the expressions of the circuit's roots.
fn first_link(module: &Module<'_>, list: &MatchList, roots: &[String]) -> String {
    let (last, bits) = (module.schedule.last, module.bits());
    let (groups, rest) = roots[bits..].split_at(list.groups.len());
    let (any, length) = (&rest[0], &rest[1..]);
    let number = |bits: &[String]| Vec::from_iter(bits.iter().rev().map(String::as_str)).join(", ");
    let mut out = String::new();
    put!(out, "\n    // The matches of the beat in stage {last}. Slot {} is its lane 0.", list.behind);
    put!(out, "    wire [{}:0] found;", bits - 1);
    out += &module.assignments("found", roots);
    put!(out, "    assign level0_bits = found;");
    put!(out, "    assign level0_valid = valid{last} & (last{last} | {any});");
    put!(out, "    assign level0_mask = {{last{last}, {}}};", number(groups));
    let flow = module.settings.flows.map(|_| format!("flow{last}, ")).unwrap_or_default();
    put!(out, "    assign level0_tag = {{{flow}offset, {}}};", number(length));
    out
}
