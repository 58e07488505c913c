//! The AXI4-Stream core that gives bits: the control of the pipeline, and the buffer at its end.
//!
//! One register, `ready`, moves the whole pipeline and is `s_axis_tready`. It falls a clock after
//! the output stalls, and a spare register catches the beat of that clock.
//!
//! The enables of many flip-flops come straight from registers, as a gate before a global net
//! would set the clock rate. So `rst` does not reach the states either: it sets `step` and `last`,
//! and they clear as at the end of a packet.

use super::gates::{Gates, PipelineStage, clocked};
use super::module::Module;
use crate::backend::put;

/// The clocks from a beat's transfer in to its transfer out, beyond the number of the last stage: one into
/// stage 0, and one into the output register.
pub(super) const BUFFER_CLOCKS: usize = 2;

/// The ports of both streams, where `m_axis_tdata` has `bits` bits.
pub(super) fn ports(module: &Module<'_>, bits: usize) -> Vec<String> {
    let (lanes, flow_bits) = (module.settings.lanes, module.settings.flow_bits());
    let mut ports = vec![
        "input  wire clk".into(),
        "input  wire rst".into(),
        format!("input  wire [{}:0] s_axis_tdata", 8 * lanes - 1),
        format!("input  wire [{}:0] s_axis_tkeep", lanes - 1),
        "input  wire s_axis_tvalid".into(),
        "output wire s_axis_tready".into(),
        "input  wire s_axis_tlast".into(),
    ];
    if let Some(bits) = flow_bits {
        ports.extend([format!("input  wire [{}:0] s_axis_tid", bits - 1), "input  wire s_axis_tuser".into()]);
    }
    ports.extend([
        format!("output wire [{}:0] m_axis_tdata", bits - 1),
        "output wire m_axis_tvalid".into(),
        "input  wire m_axis_tready".into(),
        "output wire m_axis_tlast".into(),
    ]);
    ports.extend(flow_bits.map(|bits| format!("output wire [{}:0] m_axis_tid", bits - 1)));
    ports
}

/// Every stage with its control, and then the output buffer.
pub(super) fn body(module: &Module<'_>, gates: &Gates) -> String {
    let (waiting, last, bits) = (&module.schedule.waiting, module.schedule.last, module.bits());
    let mut out = String::new();
    put!(out, "\n    // The pipeline moves while ready is high.");
    put!(out, "    reg ready;");
    put!(out, "    wire ready_next;");
    let (mut valid_in, mut last_in) = ("s_axis_tvalid".to_owned(), "s_axis_tlast".to_owned());
    for (number, stage) in gates.stages.iter().enumerate() {
        let control = Control { number, valid_in: &valid_in, last_in: &last_in };
        if waiting.contains(&number) {
            control.waiting(&mut out, stage);
            valid_in = format!("leaves{number}");
        } else {
            control.moving(&mut out, stage, waiting.contains(&(number + 1)));
            valid_in = format!("valid{number}");
        }
        last_in = format!("last{number}");
    }
    put!(out, "\n    // The matches of the beat in stage {last}.");
    put!(out, "    wire [{}:0] found;", bits - 1);
    out += &module.assignments("found", &gates.results);
    let data = match bits.next_multiple_of(8) - bits {
        0 => format!("out[{}:0]", bits - 1),
        padding => format!("{{{padding}'d0, out[{}:0]}}", bits - 1),
    };
    out += &output_buffer("ready", &valid_in, &format!("{{{last_in}, found}}"), bits + 1);
    put!(out, "    assign s_axis_tready = ready;");
    put!(out, "    assign m_axis_tdata = {data};");
    put!(out, "    assign m_axis_tvalid = out_valid;");
    put!(out, "    assign m_axis_tlast = out[{bits}];");
    out
}

/// The skid buffer before the output stream, which is `out` and `out_valid`. It takes `beat`, of `bits` bits,
/// when `valid` is high and so is the register `ready`. It drives that, and the wire with `_next` added.
pub(super) fn output_buffer(ready: &str, valid: &str, beat: &str, bits: usize) -> String {
    let top = bits - 1;
    format!(
        "
    // The output register, and a spare for the beat that is on its way when the output stalls.
    reg [{top}:0] out, spare;
    reg out_valid, spare_valid;
    wire out_free = m_axis_tready | ~out_valid;
    wire offered = spare_valid | ({ready} & {valid});
    assign {ready}_next = out_free | ~offered;
    always @(posedge clk) begin
        {ready} <= ~rst & {ready}_next;
        spare_valid <= ~rst & ~{ready}_next;
        out_valid <= ~rst & (offered | ~out_free);
        if ({ready}) spare <= {beat};
        if (out_free) out <= spare_valid ? spare : {beat};
    end
"
    )
}

/// A stage's number, and the signals that say what the stage before it hands on.
struct Control<'a> {
    number: usize,
    valid_in: &'a str,
    last_in: &'a str,
}

impl Control<'_> {
    /// Writes a stage that hands its beat on whenever `ready` is high. `before_waiting` says that the
    /// next stage is a waiting one, which loads on this stage's `step`.
    fn moving(&self, out: &mut String, stage: &PipelineStage, before_waiting: bool) {
        let Self { number: n, valid_in, last_in } = self;
        let remembers = !stage.states.is_empty() || !stage.reads.is_empty();
        put!(out, "\n    // Stage {n}{}.", if remembers { ", which remembers earlier beats" } else { "" });
        put!(out, "    reg valid{n}, last{n};");
        *out += &stage.declarations;
        put!(out, "    always @(posedge clk) valid{n} <= ~rst & (ready ? {valid_in} : valid{n});");
        if remembers {
            put!(out, "    always @(posedge clk) last{n} <= rst | (ready ? {last_in} : last{n});");
            *out += &clocked("ready", &stage.loads);
        } else {
            *out += &clocked("ready", &[&[format!("last{n} <= {last_in};")], &stage.loads[..]].concat());
        }
        if remembers || before_waiting {
            put!(out, "    reg step{n}; // A beat leaves this stage, or there was a reset.");
            put!(
                out,
                "    always @(posedge clk) step{n} <= rst | (ready_next & (ready ? {valid_in} : valid{n}));"
            );
        }
        *out += &stage.state_blocks(&format!("step{n}"), &format!("last{n}"));
    }

    /// Writes a stage that keeps its beat until the next beat is in the stage before it, unless its beat
    /// ends the packet.
    fn waiting(&self, out: &mut String, stage: &PipelineStage) {
        let Self { number: n, valid_in, last_in } = self;
        put!(out, "\n    // Stage {n}, where a beat waits to look into the next one of its packet.");
        put!(out, "    reg valid{n}, last{n};");
        *out += &stage.declarations;
        put!(out, "    wire leaves{n} = valid{n} & (last{n} | {valid_in});");
        put!(
            out,
            "    always @(posedge clk) valid{n} <= ~rst & (ready ? {valid_in} | (valid{n} & ~last{n}) : valid{n});"
        );
        let loads = [&[format!("last{n} <= {last_in};")], &stage.loads[..]].concat();
        *out += &clocked(&format!("step{}", n - 1), &loads);
    }
}
