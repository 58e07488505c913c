//! From the parts of a machine to one netlist.
//!
//! In reading order:
//!
//! | File | Builds |
//! |---|---|
//! | `bytes.rs`, `utf8.rs`, `lanes.rs` | The decoders, which say whether a lane's symbol is in a class. |
//! | `prefix.rs` | The parallel prefix tree, which lets the feedback loop take one step for a whole beat. |
//! | `logic.rs`, `counter.rs` | An automaton in gates and flip-flops, with counters for long repeats. |
//! | `ram.rs` | A Mealy machine in block RAM. |
//! | `part.rs`, this file | The built parts, and the output bits from their taps. |

mod bytes;
mod counter;
mod lanes;
mod logic;
mod part;
mod prefix;
mod ram;
mod utf8;

use std::collections::HashMap;

use lanes::Lanes;
use part::Built;
pub(super) use part::BuiltPart;

use super::automaton::Automaton;
use super::netlist::{Bit, Net, Netlist};
use crate::error::Diagnostic;
use crate::ir::PatternsIr;
use crate::nfa::positions::{Positions, When};
use crate::source::verilog::{Settings, Style};

/// The most terms in all the automata of a core, times its lanes.
const MAX_SIZE: usize = 2_000_000;

pub(super) struct CoreCircuit {
    pub(super) netlist: Netlist,
    /// Bit `lane * outputs + output` says that the output ends on that lane's byte.
    pub(super) results: Vec<Bit>,
    pub(super) parts: Vec<BuiltPart>,
}

impl CoreCircuit {
    /// Builds each Mealy machine in `style`. The other parts, and any machine that is too large for block
    /// RAM, together become one position automaton.
    pub(super) fn new(ir: &PatternsIr, settings: &Settings, style: Style) -> Result<Self, Diagnostic> {
        let mut lanes = Lanes::new(&ir.alphabet, settings.lanes);
        let mut parts = Vec::new();
        // The parts that will run as positions.
        let mut rest = Vec::new();
        let mut size = 0;
        let mut admit = |automaton: Automaton| {
            size += automaton.terms() * settings.lanes;
            if size <= MAX_SIZE {
                return Ok(automaton);
            }
            Err(Diagnostic::general(format!(
                "this core is over the size limit of {MAX_SIZE} transitions times bytes per clock: \
                 use fewer bytes per clock, or divide the patterns among several cores"
            )))
        };
        for part in &ir.parts {
            let Some(mealy) = part.mealy.as_ref().filter(|_| style != Style::Positions) else {
                rest.push(&part.positions);
                continue;
            };
            let automaton = admit(Automaton::of_mealy(mealy))?;
            let built = match style {
                Style::Ram => ram::build(&mut lanes, mealy, &automaton).map(|taps| Built {
                    taps,
                    chained: false,
                    counters: 0,
                }),
                _ => Some(logic::build(&mut lanes, &automaton, style == Style::Binary)),
            };
            match built {
                Some(built) => parts.push(BuiltPart { automaton, style, built }),
                None => rest.push(&part.positions),
            }
        }
        if !rest.is_empty() {
            let automaton = admit(Automaton::of_positions(&Positions::union(rest)))?;
            let built = logic::build(&mut lanes, &automaton, false);
            parts.push(BuiltPart { automaton, style: Style::Positions, built });
        }
        let results = results(&mut lanes, &parts, ir.outputs.len());
        Ok(Self { netlist: lanes.netlist, results, parts })
    }

    /// A key for comparing styles, where less is better: whether any loop is chained, and then the area
    /// in gates of two inputs.
    pub(super) fn cost(&self) -> (bool, usize) {
        let needed = self.netlist.cone(self.results.iter().copied(), true);
        let area = self.netlist.nodes().iter().zip(needed).map(|(node, needed)| match node {
            Net::Nibble(..) if needed => 3,
            _ => usize::from(needed),
        });
        (self.parts.iter().any(|part| part.built.chained), area.sum())
    }
}

/// The bit of each lane and output. It is set if the lane has a byte, and some tap of the output holds there
/// and is followed by what it waits for.
fn results(lanes: &mut Lanes<'_>, parts: &[BuiltPart], outputs: usize) -> Vec<Bit> {
    let mut causes = vec![Vec::new(); lanes.count() * outputs];
    let mut look_aheads = HashMap::new();
    for part in parts {
        for (tap, (report, _)) in part.automaton.taps.iter().enumerate() {
            let confirmed = look_aheads.entry(report.when).or_insert_with(|| match report.when {
                When::Now => vec![Bit::ONE; lanes.count()],
                When::Before { symbols, end } => lanes.followed_by(symbols, end),
            });
            for (lane, taps) in part.built.taps.iter().enumerate() {
                let cause = lanes.netlist.and(taps[tap], confirmed[lane]);
                causes[lane * outputs + report.output.index()].push(cause);
            }
        }
    }
    let result = |(index, causes)| {
        let found = lanes.netlist.any(causes);
        lanes.netlist.and(found, lanes.present[index / outputs])
    };
    causes.into_iter().enumerate().map(result).collect()
}
