//! The stages of a list core, which move on at every clock.

use crate::backend::put;
use crate::backend::verilog::text::gates::{Gates, PipelineStage, StageState, clocked, concatenation};
use crate::backend::verilog::text::memory::FlowMemory;
use crate::backend::verilog::text::module::Module;

/// The most states that one copy of a stage's control signals drives.
const STATES_PER_COPY: usize = 128;
/// The most states in one memory. It fills block RAMs of 16, 18, 36 and 72 bits, and a simulator is slow over
/// much wider words.
const STATES_PER_MEMORY: usize = 144;

/// Every stage with its control. The last also has `offset`, the bytes of the input before its beat.
pub(super) fn write(module: &Module<'_>, gates: &mut Gates) -> String {
    let flow_bits = module.settings.flow_bits();
    let last = &mut gates.stages[module.schedule.last];
    put!(last.declarations, "    {} [31:0] offset;", if flow_bits.is_some() { "wire" } else { "reg" });
    last.states.push(StageState {
        name: "offset".into(),
        width: 32,
        clears: true,
        input: "offset + LANES".into(),
    });

    let mut out = String::new();
    for (n, stage) in gates.stages.iter().enumerate() {
        let remembers = !stage.states.is_empty() || !stage.reads.is_empty();
        put!(out, "\n    // Stage {n}{}.", if remembers { ", which remembers earlier beats" } else { "" });
        // Each signal that goes along with a beat, and where stage 0 gets it.
        let from = |name: &str, first: &str| n.checked_sub(1).map_or(first.into(), |n| format!("{name}{n}"));
        put!(out, "    reg valid{n}, last{n};");
        let mut loads = Vec::new();
        let (valid, last) = if let Some(bits) = flow_bits {
            put!(out, "    reg first{n}, whole{n};");
            put!(out, "    reg [{}:0] flow{n};", bits - 1);
            let carried = [("first", "framed_first"), ("whole", "framed_whole"), ("flow", "framed_tid")];
            loads.extend(carried.map(|(name, first)| format!("{name}{n} <= {};", from(name, first))));
            (from("valid", "framed_tvalid"), from("last", "framed_tlast"))
        } else {
            // A reset sends the end of a packet down the pipeline, with no beat, and that clears the states.
            (from("valid", "taken"), from("last", "(rst | (taken & s_axis_tlast))"))
        };
        loads.extend([format!("valid{n} <= ~rst & {valid};"), format!("last{n} <= {last};")]);
        out += &stage.declarations;
        loads.extend_from_slice(&stage.loads);
        put!(out, "    always @(posedge clk) begin\n        {}\n    end", loads.join("\n        "));
        out += &match flow_bits {
            Some(_) => in_memories(stage, n, &from("flow", "framed_tid")),
            None => in_flip_flops(stage, n, &valid, &last),
        };
    }
    out
}

/// Updates the states of stage `n`. `valid` and `last` are those of the beat that comes into it.
///
/// A state is cleared by a gate and not by a reset, which it would have to share with its neighbours.
fn in_flip_flops(stage: &PipelineStage, n: usize, valid: &str, last: &str) -> String {
    let mut out = clocked(&format!("valid{n}"), &stage.reads);
    // Copies are there to lie near the states that they drive, so synthesis must not merge them.
    let keep = if stage.states.len() > STATES_PER_COPY { "(* keep *) " } else { "" };
    for (copy, states) in stage.states.chunks(STATES_PER_COPY).enumerate() {
        let (step, goes_on) = (format!("step{n}_{copy}"), format!("goes_on{n}_{copy}"));
        let mut controls = vec![(&step, format!("{valid} | {last}"))];
        controls.extend(states.iter().any(|state| state.clears).then(|| (&goes_on, format!("~{last}"))));
        for (name, input) in controls {
            put!(out, "    reg {name};");
            put!(out, "    {keep}always @(posedge clk) {name} <= {input};");
        }
        let update = |StageState { name, width, clears, input }: &StageState| match (clears, width) {
            (false, _) => format!("{name} <= {input};"),
            (true, 1) => format!("{name} <= {goes_on} & {input};"),
            (true, _) => format!("{name} <= {{{width}{{{goes_on}}}}} & ({input});"),
        };
        out += &clocked(&step, &Vec::from_iter(states.iter().map(update)));
    }
    out
}

/// Recalls and saves the states of stage `n`. `coming` is the flow of the beat that comes into it. Only a whole
/// beat is saved, as the bytes of any other will come again.
fn in_memories(stage: &PipelineStage, n: usize, coming: &str) -> String {
    let mut out = String::new();
    for (number, states) in stage.states.chunks(STATES_PER_MEMORY).enumerate() {
        let (name, width) = (&format!("saved{n}_{number}"), states.iter().map(|state| state.width).sum());
        out += &FlowMemory { name, width, coming, flow: &format!("flow{n}"), writes: &format!("whole{n}") }
            .text();
        let (names, inputs): (Vec<_>, Vec<_>) =
            states.iter().map(|state| (&state.name, &state.input)).unzip();
        put!(out, "    assign {} = first{n} ? {width}'b0 : {name};", concatenation(&names));
        put!(out, "    assign {name}_next = {};", concatenation(&inputs));
    }
    out
}
