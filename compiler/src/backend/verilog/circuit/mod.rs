//! From the parts of a machine to one netlist.

mod bytes;
mod counter;
mod lanes;
mod logic;
mod prefix;
mod ram;
mod utf8;

use std::collections::HashMap;

use lanes::Lanes;

use super::automaton::Automaton;
use super::netlist::{Bit, Net, Netlist};
use crate::error::Diagnostic;
use crate::ir::Ir;
use crate::nfa::positions::{Positions, When};
use crate::source::verilog::{Settings, Style};

/// The transitions of a core, times its lanes.
const MAX_SIZE: usize = 2_000_000;

pub(super) struct CoreCircuit {
    pub(super) netlist: Netlist,
    /// For each lane, each output.
    pub(super) results: Vec<Bit>,
    pub(super) parts: Vec<BuiltPart>,
}

/// A part as it was built.
pub(super) struct BuiltPart {
    pub(super) automaton: Automaton,
    pub(super) style: Style,
    pub(super) built: Built,
}

pub(super) struct Built {
    /// For each lane, the value of each tap.
    taps: Vec<Vec<Bit>>,
    /// Whether the loop goes through the lanes one by one.
    pub(super) chained: bool,
    pub(super) counters: usize,
}

impl CoreCircuit {
    /// Builds the Mealy machines in `style`. All else becomes one position automaton.
    pub(super) fn new(ir: &Ir, settings: &Settings, style: Style) -> Result<Self, Diagnostic> {
        let mut lanes = Lanes::new(&ir.alphabet, settings.lanes);
        let (mut parts, mut rest, mut size) = (Vec::new(), Vec::new(), 0);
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

        let (mut ways, mut ahead) = (vec![Vec::new(); settings.lanes * ir.outputs.len()], HashMap::new());
        for part in &parts {
            for (tap, (report, _)) in part.automaton.taps.iter().enumerate() {
                let settled = ahead.entry(report.when).or_insert_with(|| match report.when {
                    When::Now => vec![Bit::ONE; settings.lanes],
                    When::Before { symbols, end } => lanes.followed_by(symbols, end),
                });
                for (lane, taps) in part.built.taps.iter().enumerate() {
                    let way = lanes.netlist.and(taps[tap], settled[lane]);
                    ways[lane * ir.outputs.len() + report.output.index()].push(way);
                }
            }
        }
        let Lanes { mut netlist, present, .. } = lanes;
        let results = ways.into_iter().enumerate().map(|(index, ways)| {
            let found = netlist.any(ways);
            netlist.and(found, present[index / ir.outputs.len()])
        });
        let results = results.collect();
        Ok(Self { netlist, results, parts })
    }

    /// For comparing styles: a short loop comes first, and then the area in gates of two inputs.
    pub(super) fn cost(&self) -> (bool, usize) {
        let needed = self.netlist.cone(self.results.iter().copied(), true);
        let area = self.netlist.nodes().iter().zip(needed).map(|(node, needed)| match node {
            Net::Nibble(..) if needed => 3,
            _ => usize::from(needed),
        });
        (self.parts.iter().any(|part| part.built.chained), area.sum())
    }
}
