//! From the parts of a machine to one netlist.
//!
//! In reading order:
//!
//! | File | Builds |
//! |---|---|
//! | `bytes.rs`, `utf8.rs`, `lanes.rs` | The decoders, which say whether a lane's symbol is in a class. |
//! | `prefix.rs` | The parallel prefix tree, which lets a feedback loop take one step for a whole beat. |
//! | `logic.rs`, `counter.rs` | An automaton in gates and flip-flops, with counters for long repeats. |
//! | `cascade` | A large automaton at width, as a pipeline with small loops. |
//! | `ram.rs` | A Mealy machine in block RAM. |
//! | `part.rs`, `ahead.rs`, `results.rs` | The built parts, and the output bits from their taps. |
//! | `list.rs` | What a list of matches needs beside those bits. |

mod ahead;
mod bytes;
mod cascade;
mod counter;
mod lanes;
mod list;
mod logic;
mod part;
mod prefix;
mod ram;
mod results;
mod utf8;

use lanes::Lanes;
pub(super) use list::{ListLevel, MatchList};
use part::Built;
pub(super) use part::BuiltPart;
#[cfg(feature = "builder")]
pub(super) use utf8::MAX_CHAR_BYTES;

use super::automaton::Automaton;
use super::netlist::{Bit, Net, Netlist};
use crate::error::Diagnostic;
use crate::ir::PatternsIr;
use crate::nfa::positions::Positions;
use crate::source::verilog::{MatchFormat, Settings, Style};

/// The most terms in all the automata of a core, times its lanes.
const MAX_SIZE: usize = 2_000_000;

/// About what a counter costs for each lane, in gates.
const COUNTER_COST: usize = 8;

pub(super) struct CoreCircuit {
    pub(super) netlist: Netlist,
    /// Bit `slot * outputs + output` says that the output ends on that slot's byte. The slots are the lanes,
    /// and in a list also some bytes before them.
    pub(super) results: Vec<Bit>,
    pub(super) list: Option<MatchList>,
    pub(super) parts: Vec<BuiltPart>,
}

impl CoreCircuit {
    /// Builds each Mealy machine in `style`. The other parts, and any machine that is too large for block
    /// RAM, together become one position automaton.
    ///
    /// With several lanes, that is a cascade unless one loop is about as small. The loop needs fewer stages,
    /// which the cost does not count.
    pub(super) fn new(ir: &PatternsIr, settings: &Settings, style: Style) -> Result<Self, Diagnostic> {
        let one_loop = Self::build(ir, settings, style, false)?;
        if settings.lanes == 1 || one_loop.parts.iter().all(|part| part.style != Style::Positions) {
            return Ok(one_loop);
        }
        let cascade = Self::build(ir, settings, style, true)?;
        let (chained, area) = cascade.cost(settings);
        Ok(if (chained, area + area / 4) < one_loop.cost(settings) { cascade } else { one_loop })
    }

    fn build(ir: &PatternsIr, settings: &Settings, style: Style, cascaded: bool) -> Result<Self, Diagnostic> {
        let mut lanes = Lanes::new(&ir.alphabet, settings.lanes);
        // All parts but a cascade are in one loop.
        lanes.netlist.begin_loop();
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
                    cascaded: false,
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
            let built = if cascaded {
                cascade::build(&mut lanes, &automaton, shortest_counted(settings))
            } else {
                logic::build(&mut lanes, &automaton, false)
            };
            parts.push(BuiltPart { automaton, style: Style::Positions, built });
        }
        let outputs = ir.outputs.len();
        let results = match settings.matches {
            MatchFormat::Bits => results::of_lanes(&mut lanes, &parts, ir),
            MatchFormat::List => results::of_slots(&mut lanes, &parts, ir, settings.flows.is_some()),
        };
        let list = settings.is_list().then(|| MatchList::new(&mut lanes, &results, outputs));
        Ok(Self { netlist: lanes.netlist, results, list, parts })
    }

    /// All that a core reads: the results, and then what a list needs.
    pub(super) fn roots(&self) -> Vec<Bit> {
        self.results.iter().copied().chain(self.list.iter().flat_map(MatchList::bits)).collect()
    }

    /// A key for comparing styles, where less is better: whether any loop is chained, and then the area
    /// in gates of two inputs.
    pub(super) fn cost(&self, settings: &Settings) -> (bool, usize) {
        let needed = self.netlist.cone(self.results.iter().copied(), true);
        let area = self.netlist.nodes().iter().zip(needed).map(|(node, needed)| match node {
            Net::Nibble(..) if needed => 3,
            Net::State(_) | Net::Previous(_) | Net::Stale(_) if needed => state_cost(settings),
            _ => usize::from(needed),
        });
        (self.parts.iter().any(|part| part.built.chained), area.sum())
    }
}

/// What a bit of state costs, in gates. With flows it also takes a multiplexer and a column of block RAM.
fn state_cost(settings: &Settings) -> usize {
    if settings.flows.is_some() { 3 } else { 1 }
}

/// The shortest repeat for which a cascade has a counter. A delay takes a bit of state for each byte.
fn shortest_counted(settings: &Settings) -> usize {
    counter::MIN_LEN.max(COUNTER_COST * settings.lanes / state_cost(settings))
}
