//! The levels of a list, which turn the results of a beat into a beat for each match.
//!
//! Each level has a queue of *jobs*. A job has a *mask*, with a bit for each group that has a match and a top
//! bit for the end of a packet. It also has a *tag*: the beat's flow, offset and length, and the digits that
//! the levels so far have found. Only the mask is in a feedback loop. The bits themselves stay in a row of
//! a ring, which is read once for each group, so all that is wide can be pipelined.

use super::rows;
use crate::backend::put;
use crate::backend::verilog::circuit::{ListLevel, MatchList};
use crate::backend::verilog::netlist::width;
use crate::backend::verilog::text::memory::BLOCK_RAM;
use crate::backend::verilog::text::module::Module;
use crate::backend::verilog::text::stream::output_buffer;

/// The bits of `m_axis_tdata`: an index of 16 and an end of 32.
pub(in crate::backend::verilog::text) const BEAT_BITS: usize = 48;

/// The clocks that a job takes from the input of a queue until its first group is picked.
const PICKING_CLOCKS: usize = 6;
/// The clocks from there to the input of the next queue.
const READING_CLOCKS: usize = 4;
/// The clocks from the last level's pick to the output.
const OUTPUT_CLOCKS: usize = 3;
/// The rows that may still come once a ring is as full as it should get: three registers lie between its
/// counter and its source, and the next row must stay free.
const SLACK: usize = 5;
/// The rows of the first ring, at least. No block RAM is less deep, and bursts of matches fill it.
const FIRST_DEPTH: usize = 256;
/// The rows of the other rings.
const DEPTH: usize = 32;

/// The clocks from the input of the first queue to the transfer of an output beat.
pub(super) fn clocks(list: &MatchList) -> usize {
    list.levels.len() * (PICKING_CLOCKS + READING_CLOCKS) - READING_CLOCKS + OUTPUT_CLOCKS
}

/// The bits of the tag that level `number` gets.
fn tag_bits(module: &Module<'_>, list: &MatchList, number: usize) -> usize {
    let digits: usize = list.levels[..number].iter().map(|level| level.digit()).sum();
    module.settings.flow_bits().unwrap_or(0) + 32 + list.length.len() + digits
}

/// The bits that level `number` gets.
fn bits(module: &Module<'_>, list: &MatchList, number: usize) -> usize {
    number.checked_sub(1).map_or(module.bits(), |before| list.levels[before].width)
}

/// The rows that must be free for level `number` to have room. `under_way` beats may be on their way to the
/// first.
fn margin(number: usize, under_way: usize) -> usize {
    SLACK + if number == 0 { under_way } else { READING_CLOCKS }
}

/// Declares the wires that lead into each level, and to the output.
pub(super) fn links(module: &Module<'_>, list: &MatchList, under_way: usize) -> String {
    let mut out = String::new();
    put!(
        out,
        "\n    // A level of the list takes a job when valid is high. Its source stops while room is low."
    );
    for (n, level) in list.levels.iter().enumerate() {
        let least = if n == 0 { FIRST_DEPTH } else { DEPTH };
        put!(out, "    localparam LEVEL{n}_BITS = {};", width(least.max(2 * margin(n, under_way))));
        put!(out, "    wire level{n}_valid, level{n}_room;");
        put!(out, "    wire [{}:0] level{n}_mask;", level.groups);
        put!(out, "    wire [{}:0] level{n}_tag;", tag_bits(module, list, n) - 1);
        put!(out, "    wire [LEVEL{n}_BITS - 1:0] level{n}_row;");
        if n + 1 < list.levels.len() {
            put!(out, "    wire [LEVEL{n}_BITS - 1:0] level{n}_wanted;");
            put!(out, "    wire [{}:0] level{n}_read;", bits(module, list, n) - 1);
        }
    }
    put!(out, "    wire match_valid, match_ends, match_room_next;");
    put!(out, "    reg match_room;");
    put!(out, "    wire [{}:0] match_tag;", tag_bits(module, list, list.levels.len()) - 1);
    out
}

/// Every level, and then the output.
pub(super) fn write(module: &Module<'_>, list: &MatchList, under_way: usize) -> String {
    let mut out = String::new();
    for (n, level) in list.levels.iter().enumerate() {
        let (digit, tag, margin) = (level.digit(), tag_bits(module, list, n), margin(n, under_way));
        put!(out, "\n    generate if (1) begin : level{n}");
        put!(out, "        localparam GROUPS = {}, DIGIT_BITS = {digit}, TAG_BITS = {tag};", level.groups);
        put!(out, "        localparam ROW_BITS = LEVEL{n}_BITS, MARGIN = {margin};");
        let mut text = include_str!("pick.v").replace("BLOCK_RAM", BLOCK_RAM);
        let mut following = "match".to_owned();
        if let Some(ListLevel { groups, width }) = list.levels.get(n + 1) {
            put!(out, "        localparam BITS = {}, WIDTH = {};", bits(module, list, n), level.width);
            put!(out, "        localparam NEXT_GROUPS = {groups}, NEXT_WIDTH = {width};");
            text += include_str!("read.v");
            text += &following_rows(list, n + 1);
            following = format!("level{}", n + 1);
        } else {
            text += "        assign {match_valid, match_ends, match_tag} = {picked_valid, picked_ends, picked_tag};\n";
        }
        out += &text.replace("this_", &format!("level{n}_")).replace("following_", &format!("{following}_"));
        put!(out, "    end endgenerate");
    }
    out + &output(module, list)
}

/// The ring of level `number`, which the level before it fills with `group`. The last level needs no bits but
/// its masks, so its rows are only counted.
fn following_rows(list: &MatchList, number: usize) -> String {
    let mut out = String::new();
    if number + 1 < list.levels.len() {
        let bits = list.levels[number - 1].width;
        put!(out, "    reg [WIDTH - 1:0] group;");
        put!(out, "    always @(posedge clk) group <= chosen[WIDTH - 1:0];");
        out += &rows::ring("ring", number, "following_valid", "group", bits);
        put!(out, "    assign following_read = ring;");
    } else {
        out += &rows::counter("ring_row", &format!("LEVEL{number}_BITS"), "following_valid");
    }
    put!(out, "    assign following_row = ring_row;");
    out.lines().flat_map(|line| ["    ", line, "\n"]).collect()
}

/// Turns the last level's tag into an index and an end, and buffers the beat.
fn output(module: &Module<'_>, list: &MatchList) -> String {
    let flow_bits = module.settings.flow_bits();
    let [slot_bits, output_bits] = list.digits;
    let mut low = 0;
    // The next field of the tag, from the low end, as a number of `width` bits.
    let mut field = |bits: usize, width: usize| {
        low += bits;
        let slice = format!("match_tag[{} +: {bits}]", low - bits);
        match bits {
            0 => format!("{width}'d0"),
            _ if bits == width => slice,
            _ => format!("{{{}'d0, {slice}}}", width - bits),
        }
    };
    let (index, slot) = (field(output_bits, 16), field(slot_bits, 32));
    let (length, offset) = (field(list.length.len(), 32), field(32, 32));
    let flow = flow_bits.map(|bits| format!("{}, ", field(bits, bits))).unwrap_or_default();
    // Beside the end, a beat has its flow, its `tlast` and its index.
    let (label_bits, behind) = (flow_bits.unwrap_or(0) + 17, list.behind);
    let mut out = format!(
        "
    // A match ends after its slot, and a packet after its bytes.
    reg addends_valid, sum_valid;
    reg [{top}:0] addends_label, sum_label;
    reg [31:0] addend_offset, addend_bytes, sum;
    always @(posedge clk) begin
        if (match_room) begin
            {{addends_valid, sum_valid}} <= {{match_valid, addends_valid}};
            addends_label <= {{{flow}match_ends, match_ends ? 16'hffff : {index}}};
            addend_offset <= {offset};
            addend_bytes <= match_ends ? {length} : {slot} + (1 - {behind});
            sum_label <= addends_label;
            sum <= addend_offset + addend_bytes;
        end
        if (rst) {{addends_valid, sum_valid}} <= 2'b00;
    end
",
        top = label_bits - 1,
    );
    out += &output_buffer("match_room", "sum_valid", "{sum_label, sum}", label_bits + 32);
    let flow = if flow_bits.is_some() { "m_axis_tid, " } else { "" };
    put!(out, "    assign {{{flow}m_axis_tlast, m_axis_tdata}} = out;");
    put!(out, "    assign m_axis_tvalid = out_valid;");
    out
}
