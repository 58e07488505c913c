//! The framer, which joins the packets of each flow into whole beats.
//!
//! A packet may end in the middle of a beat. Saving the state from there would take a multiplexer over the
//! lanes for each of its bits. So the state is saved only after whole beats, and the framer keeps the few bytes
//! that are left over. They go through the circuit at once, so that their matches belong to their packet, and
//! again in front of the flow's next bytes, when they are no longer *fresh* and give no match twice.

use crate::backend::verilog::netlist::width;
use crate::backend::verilog::text::memory::FlowMemory;
use crate::source::verilog::Settings;

/// The registers that a beat passes.
pub(super) const STAGES: usize = 4;

/// The framer, for flows that are numbered in `flow_bits` bits. It drives `ready`, and the wires `framed_*`.
pub(super) fn write(settings: &Settings, flow_bits: usize) -> String {
    let count_bits = width(settings.lanes + 1);
    let record = FlowMemory {
        name: "record",
        width: 1 + 2 * count_bits,
        coming: "a_flow",
        flow: "b_flow",
        writes: "b_writes",
    };
    let tail = FlowMemory {
        name: "leftover",
        width: 8 * settings.lanes,
        coming: "c_flow",
        flow: "d_flow",
        writes: "d_valid",
    };
    format!(
        "\n    localparam FLOW_BITS = {flow_bits}, FLOWS = 1 << FLOW_BITS, COUNT_BITS = {count_bits};\n{}",
        include_str!("framer.v")
            .replace("RECORD_MEMORY\n", &record.text())
            .replace("LEFTOVER_MEMORY\n", &tail.text())
    )
}
