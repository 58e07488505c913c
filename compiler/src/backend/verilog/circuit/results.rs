//! From the taps of the parts to a bit for each byte and output.

use std::collections::HashMap;

use super::ahead::{Sight, longest_symbol};
use super::bytes::both;
use super::lanes::Lanes;
use super::part::BuiltPart;
use super::prefix::so_far;
use crate::backend::verilog::netlist::{Bit, Net};
use crate::ir::PatternsIr;
use crate::nfa::around::positions::LateReport;
use crate::nfa::positions::When;

/// A tap, as its output sees it.
struct Cause {
    when: When,
    /// Whether the tap holds in each slot.
    holds: Vec<Bit>,
    /// Whether each slot is followed by what the tap waits for.
    confirmed: Vec<Bit>,
}

/// The bit of each lane and output. It is set if the lane has a byte, and some tap of the output holds there
/// and is followed by what it waits for.
pub(super) fn of_lanes(lanes: &mut Lanes<'_>, parts: &[BuiltPart], ir: &PatternsIr) -> Vec<Bit> {
    let outputs = ir.outputs.len();
    let mut causes = vec![Vec::new(); lanes.count() * outputs];
    each_cause(lanes, parts, ir, Sight::Waiting, |lanes, output, cause| {
        for (lane, bit) in both(&mut lanes.netlist, &cause.holds, &cause.confirmed).into_iter().enumerate() {
            causes[lane * outputs + output].push(bit);
        }
    });
    let result = |(index, causes)| {
        let found = lanes.netlist.any(causes);
        lanes.netlist.and(found, lanes.present[index / outputs])
    };
    causes.into_iter().enumerate().map(result).collect()
}

/// For a list, the bit of each slot and output. Each match is set in exactly one beat, and never after one
/// that it comes before in the list.
///
/// A match that looks ahead is given in the beat that has the next symbol. So that the order holds, one that
/// need not look ahead may have to wait with it. With `flows` the next symbol may be long in coming, so it
/// waits only if an output up to its own is in doubt on its byte. In a set with late reports, every match waits as
/// long as the latest of those can.
pub(super) fn of_slots(lanes: &mut Lanes<'_>, parts: &[BuiltPart], ir: &PatternsIr, flows: bool) -> Vec<Bit> {
    let (outputs, lag) = (ir.outputs.len(), ir.lag());
    let mut reports = parts.iter().flat_map(|part| &part.automaton.taps).map(|(report, _)| report);
    let looks_ahead = reports.any(|report| report.when != When::Now);
    let sight = Sight::Behind(if looks_ahead { lag + longest_symbol(lanes) } else { 0 });
    let mut causes: Vec<Vec<Cause>> = (0..outputs).map(|_| Vec::new()).collect();
    each_cause(lanes, parts, ir, sight, |_, output, cause| causes[output].push(cause));

    let fresh = |lane| lanes.netlist.add(if flows { Net::Fresh(lane) } else { Net::Keep(lane) });
    let fresh = sight.padded(Bit::ZERO, &Vec::from_iter((0..lanes.present.len()).map(fresh)));
    let closes = lanes.netlist.add(Net::Closes);
    let settled = sight.settled(lanes, &fresh, closes);
    let netlist = &mut lanes.netlist;
    let settled = sight.moved_back(netlist, settled, lag, closes);
    let settled = both(netlist, &settled, &sight.padded(Bit::ONE, &lanes.present));

    let mut results = Vec::new();
    for slot in 0..fresh.len() {
        let in_doubt = |causes: &Vec<Cause>| {
            let waiting = causes.iter().filter(|cause| cause.when != When::Now);
            netlist.any(waiting.map(|cause| cause.holds[slot]).collect())
        };
        let in_doubt: Vec<Bit> = causes.iter().map(in_doubt).collect();
        for (causes, in_doubt) in causes.iter().zip(so_far(netlist, &in_doubt)) {
            let is_prompt = flows && lag == 0 && causes.iter().any(|cause| cause.when == When::Now);
            let waits = if is_prompt { in_doubt } else { Bit::constant(looks_ahead) };
            let due = netlist.choose(waits, settled[slot], fresh[slot]);
            let given = |cause: &Cause| {
                let confirmed = netlist.and(cause.confirmed[slot], due);
                netlist.and(cause.holds[slot], confirmed)
            };
            let given = causes.iter().map(given).collect();
            results.push(netlist.any(given));
        }
    }
    results
}

/// Calls `visit` with each tap and the index of its output.
fn each_cause(
    lanes: &mut Lanes<'_>,
    parts: &[BuiltPart],
    ir: &PatternsIr,
    sight: Sight,
    mut visit: impl FnMut(&mut Lanes<'_>, usize, Cause),
) {
    let mut look_aheads = HashMap::new();
    for part in parts {
        for (tap, (report, _)) in part.automaton.taps.iter().enumerate() {
            let holds = Vec::from_iter(part.built.taps.iter().map(|taps| taps[tap]));
            let holds = sight.slots(&mut lanes.netlist, &holds);
            let confirmed = look_aheads.entry(report.when).or_insert_with(|| match report.when {
                When::Now => vec![Bit::ONE; holds.len()],
                When::Before { symbols, end } => sight.followed_by(lanes, symbols, end),
            });
            let Some(LateReport { output: Some(output), lag }) = ir.late_report(report.output) else {
                visit(
                    lanes,
                    report.output.index(),
                    Cause { when: report.when, holds, confirmed: confirmed.clone() },
                );
                continue;
            };
            let holds = both(&mut lanes.netlist, &holds, &sight.padded(Bit::ONE, &lanes.present));
            let found = both(&mut lanes.netlist, &holds, confirmed);
            let holds = sight.moved_back(&mut lanes.netlist, found, lag, Bit::ZERO);
            visit(
                lanes,
                output.index(),
                Cause { when: report.when, confirmed: vec![Bit::ONE; holds.len()], holds },
            );
        }
    }
}
