//! The bench of a core that gives a list. With flows, it cuts the inputs into packets and shuffles those.

use std::ops::Range;

use super::dice::Dice;
use super::vectors::{ScannedInput, beat, beats};
use crate::alphabet::Kind;
use crate::backend::put;
use crate::backend::verilog::circuit::MAX_CHAR_BYTES;
use crate::backend::verilog::generated::Core;
use crate::nfa::positions::When;

/// The inputs of a *round*. No input is under way between two rounds, so the bench can start again there.
const ROUND: usize = 12;
/// The most inputs that are under way at once. With few, a flow often comes back within a clock or two.
const MAX_OPEN: usize = 5;

/// A part of an input.
struct BenchPacket {
    input: usize,
    bytes: Range<usize>,
    flow: usize,
    opens: bool,
    closes: bool,
    begins_round: bool,
}

/// The bench's body.
pub(super) fn write(core: &Core, inputs: &[ScannedInput<'_>]) -> String {
    let settings = &core.settings;
    // The latency is measured on the first packet, so that is an empty input.
    let empty = ScannedInput { bytes: &[], matches: Vec::new() };
    let inputs: Vec<_> = std::iter::once(&empty).chain(inputs).collect();
    let mut packets = Vec::from_iter((0..inputs.len()).map(|input| {
        let bytes = 0..inputs[input].bytes.len();
        BenchPacket { input, bytes, flow: 0, opens: true, closes: true, begins_round: true }
    }));
    if let Some(flows) = settings.flows {
        let (whole, mut dice) = (packets.split_off(1), Dice::new());
        packets
            .extend(whole.chunks(ROUND).flat_map(|round| shuffled(round, flows, settings.lanes, &mut dice)));
    }

    let (mut vectors, mut firsts, mut matches) = (String::new(), Vec::new(), 0);
    for input in &inputs {
        firsts.push(matches);
        matches += input.matches.len();
        input.matches.iter().for_each(|(end, output)| put!(vectors, "        add_match({output}, {end});"));
    }
    let (delay, mut count) = (MatchDelay::new(core), 0);
    for (number, packet) in packets.iter().enumerate() {
        let BenchPacket { input, flow, opens, closes, begins_round, .. } = *packet;
        let (ScannedInput { bytes, matches }, first, read) = (inputs[input], firsts[input], packet.bytes.end);
        let is_due = |&(end, output): &(usize, usize)| closes || end + delay.of(output) <= read;
        let due = first + matches.partition_point(is_due);
        let possible = first + matches.partition_point(|&(end, _)| end <= read);
        let [opens, closes, begins_round] = [opens, closes, begins_round].map(u8::from);
        put!(
            vectors,
            "        add_packet({flow}, 3'b{begins_round}{opens}{closes}, {read}, {first}, {due}, {possible});"
        );
        let beats = beats(&bytes[packet.bytes.clone()], number, settings.lanes);
        for (index, bytes) in beats.iter().enumerate() {
            put!(vectors, "        add_beat({});", beat(bytes, settings.lanes, index + 1 == beats.len()));
        }
        count += beats.len();
    }

    let mut out = String::new();
    let (flow_bits, clearing) = settings.flow_bits().map_or((1, 0), |bits| (bits, 1 << bits));
    put!(out, "    localparam BEATS = {count}, PACKETS = {}, MATCHES = {matches};", packets.len());
    put!(
        out,
        "    localparam FLOW_BITS = {flow_bits}, CLEARING = {clearing}, IDLE = {};",
        settings.idle_clocks()
    );
    out += include_str!("vectors.v");
    let flow_ports = "\n        .s_axis_tid(s_id), .s_axis_tuser(s_user), .m_axis_tid(m_id),";
    out += &include_str!("list.v").replace(" FLOW_PORTS", settings.flows.map_or("", |_| flow_ports));
    put!(out, "\n    initial begin\n{vectors}    end");
    out
}

/// Cuts the `whole` inputs of a round into packets, gives each input a flow, and lets the flows take turns.
fn shuffled(whole: &[BenchPacket], flows: usize, lanes: usize, dice: &mut Dice) -> Vec<BenchPacket> {
    let (mut waiting, mut packets) = (whole.iter(), Vec::new());
    // What is left of each input that is under way.
    let mut open: Vec<BenchPacket> = Vec::new();
    let most_open = 1 + dice.below(flows.min(MAX_OPEN));
    loop {
        while open.len() < most_open
            && let Some(input) = waiting.next()
        {
            let mut candidates = (dice.below(flows)..).map(|flow| flow % flows);
            let flow = candidates.find(|&flow| open.iter().all(|other| other.flow != flow));
            open.push(BenchPacket {
                flow: flow.expect("a flow is free"),
                bytes: input.bytes.clone(),
                ..*input
            });
        }
        if open.is_empty() {
            return packets;
        }
        let turn = dice.below(open.len());
        let rest = &mut open[turn];
        let longest = [2, lanes + 1, 4 * lanes + 1, rest.bytes.len() + 1][dice.below(4)];
        let cut = rest.bytes.end.min(rest.bytes.start + dice.below(longest + 1));
        // Some inputs are closed by an empty packet.
        let closes = cut == rest.bytes.end && dice.below(4) > 0;
        let begins_round = packets.is_empty();
        packets.push(BenchPacket { bytes: rest.bytes.start..cut, closes, begins_round, ..*rest });
        (rest.bytes.start, rest.opens) = (cut, false);
        if closes {
            open.swap_remove(turn);
        }
    }
}

/// How many more bytes of its input a match may wait for.
struct MatchDelay {
    /// The first output that looks ahead. Those after it may have to wait with it.
    first_waiting: Option<usize>,
    wait: usize,
}

impl MatchDelay {
    fn new(core: &Core) -> Self {
        let reports = core.automata.iter().flat_map(|automaton| &automaton.taps).map(|(report, _)| report);
        let waiting = reports.filter(|report| report.when != When::Now).map(|report| report.output.index());
        let longest_symbol = if matches!(core.alphabet.kind, Kind::Chars(_)) { MAX_CHAR_BYTES } else { 1 };
        Self {
            first_waiting: if core.lag > 0 { Some(0) } else { waiting.min() },
            wait: core.lag + longest_symbol,
        }
    }

    fn of(&self, output: usize) -> usize {
        if self.first_waiting.is_some_and(|first| first <= output) { self.wait } else { 0 }
    }
}
