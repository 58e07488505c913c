//! The AXI4-Stream core that gives a list of matches.
//!
//! Its pipeline never stalls, as one enable could not reach all the flip-flops of a large core in a clock.
//! Each beat's results go into a ring in block RAM, and a beat that has matches, or ends a packet, also into a
//! queue. `s_axis_tready` falls while the ring still has room for all the beats that are under way.
//!
//! A beat passes these in turn:
//!
//! | File | Writes |
//! |---|---|
//! | `framer.rs` | With flows, what joins the packets of each into whole beats. |
//! | `stages.rs` | The stages of the circuit, with their states in flip-flops or in the flows' memories. |
//! | `rows.rs` | The rings, which keep the results until they are read. |
//! | `levels.rs` | The queues that take the results apart, and the output. |

mod framer;
mod levels;
mod rows;
mod stages;

pub(super) use levels::BEAT_BITS;

use super::gates::{Gates, concatenation};
use super::module::Module;
use crate::backend::put;
use crate::backend::verilog::circuit::MatchList;
use crate::backend::verilog::netlist::Bit;

/// The clocks from the transfer of a packet's last beat to that of the beat that ends its list.
pub(super) fn latency(module: &Module<'_>, list: &MatchList) -> usize {
    under_way(module) + levels::clocks(list)
}

/// The registers that a packet's end passes before the first queue.
fn under_way(module: &Module<'_>) -> usize {
    let settings = module.settings;
    settings.flows.map_or(0, |_| framer::STAGES) + settings.idle_clocks() + module.schedule.last + 1
}

/// What the list reads from the circuit, each with the stage: the results bank by bank, and then its own bits.
pub(super) fn results(module: &Module<'_>, list: &MatchList) -> Vec<(Bit, usize)> {
    let banks = list.banks.iter();
    let banked =
        banks.flat_map(|bank| bank.results.iter().map(|&index| (module.circuit.results[index], bank.stage)));
    banked.chain(list.bits().into_iter().map(|bit| (bit, module.schedule.last))).collect()
}

/// All but the ports and the tables.
pub(super) fn body(module: &Module<'_>, list: &MatchList, gates: &mut Gates) -> String {
    let mut out = String::new();
    put!(out, "\n    localparam LANES = {};", module.settings.lanes);
    out += &levels::links(module, list, under_way(module));
    put!(out, "\n    reg ready;");
    put!(out, "    wire taken = s_axis_tvalid & ready;");
    put!(out, "    assign s_axis_tready = ready;");
    match module.settings.flow_bits() {
        Some(bits) => out += &framer::write(module.settings, bits),
        None => put!(out, "    always @(posedge clk) ready <= ~rst & level0_room;"),
    }
    out += &stages::write(module, gates);
    let (banked, own) = gates.results.split_at(list.banks.iter().map(|bank| bank.results.len()).sum());
    out += &first_link(module, list, own);
    if list.levels.len() > 1 {
        out += &rows::of_results(module, list, banked);
    }
    out + &levels::write(module, list, under_way(module))
}

/// Offers the beat in the last stage to the first level. `bits` has the expressions of [`MatchList::bits`].
fn first_link(module: &Module<'_>, list: &MatchList, bits: &[String]) -> String {
    let last = module.schedule.last;
    let (groups, rest) = bits.split_at(list.groups.len());
    let (any, length) = (&rest[0], &rest[1..]);
    let mut out = String::new();
    put!(out, "\n    // The beat in stage {last} is a job if it has a match, or ends a packet.");
    out += &rows::counter("beat", "LEVEL0_BITS", &format!("valid{last}"));
    put!(out, "    assign level0_row = beat;");
    put!(out, "    assign level0_valid = valid{last} & (last{last} | {any});");
    if list.levels.len() == 1 {
        // Each group is one result.
        out += &module.assignments("level0_mask", groups);
    } else {
        put!(out, "    assign level0_mask[{}:0] = {};", groups.len() - 1, concatenation(groups));
    }
    put!(out, "    assign level0_mask[{}] = last{last};", groups.len());
    let flow = module.settings.flows.map(|_| format!("flow{last}, ")).unwrap_or_default();
    put!(out, "    assign level0_tag = {{{flow}offset, {}}};", concatenation(length));
    out
}
