//! The bench of a core that gives a bit for each lane and output.

use super::vectors::{ScannedInput, beat, beats, hex};
use crate::backend::put;
use crate::backend::verilog::generated::Core;

/// The bench's body, in which each input is one packet.
pub(super) fn write(core: &Core, inputs: &[ScannedInput<'_>]) -> String {
    let (lanes, outputs) = (core.settings.lanes, core.outputs);
    let (mut vectors, mut count) = (String::new(), 0);
    for (number, input) in inputs.iter().enumerate() {
        let beats = beats(input.bytes, number, lanes);
        // The bits of each beat, low byte first.
        let mut expected = vec![vec![0u8; (lanes * outputs).div_ceil(8)]; beats.len()];
        for &(end, output) in &input.matches {
            let bit = (end - 1) % lanes * outputs + output;
            expected[(end - 1) / lanes][bit / 8] |= 1 << (bit % 8);
        }
        for (index, (bytes, expected)) in beats.iter().zip(&expected).enumerate() {
            let beat = beat(bytes, lanes, index + 1 == beats.len());
            put!(vectors, "        add({beat}, {});", hex(expected, lanes * outputs));
        }
        count += beats.len();
    }
    let mut out = String::new();
    put!(out, "    localparam OUTPUTS = {outputs}, BEATS = {count};");
    out.extend([include_str!("vectors.v"), include_str!("bits.v")]);
    out += if core.settings.bare { include_str!("bare.v") } else { include_str!("stream.v") };
    put!(out, "\n    // The data, how many bytes it has, whether it ends a packet, and the matches.");
    put!(out, "    initial begin\n{vectors}    end");
    out
}
