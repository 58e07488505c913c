//! Writes a machine as Verilog: the derive, a build script and the command line get the same text.
//!
//! A core reads *packets*. Each is one input, or with *flows* a part of one. At each clock it takes one *beat*
//! of a packet, which has one byte in each of its *lanes*. It gives one bit for each lane and output, or a
//! list of the bits that are set.
//!
//! [`core()`] runs these steps, which is also the order to read them in:
//!
//! | Module | Step |
//! |---|---|
//! | [`automaton`] | Puts Mealy machines and position automata into one form, a row of flags. |
//! | [`netlist`], [`circuit`] | Builds the gates and memories that say what one beat computes. |
//! | [`schedule`] | Cuts the netlist into pipeline stages, which cannot change its meaning. |
//! | [`text`] | Writes the module, with its handshake. |
//! | [`generated`], `bench` | The result, and a test bench for it. |

mod automaton;
#[cfg(feature = "builder")]
mod bench;
mod circuit;
mod generated;
mod netlist;
mod schedule;
mod text;

#[cfg(feature = "builder")]
pub use bench::testbench_on;
use circuit::CoreCircuit;
pub use generated::Core;
use schedule::{ResultReader, Schedule};
pub(crate) use text::names::command_line;
use text::{Module, names};

use crate::alphabet::Kind;
use crate::dfa::mealy::Mealy;
use crate::error::{Diagnostic, Error, printable};
use crate::ids::OutputId;
use crate::ir::{HardwareIr, PatternsIr};
use crate::nfa::positions::When;
use crate::source::verilog::{MatchFormat, Settings, Style};

/// The most outputs of a list. An index has 16 bits, and the last marks the end of a packet.
const MAX_LISTED: usize = 0xFFFF;

/// The core of a set of patterns, or what hardware cannot do with them.
pub(crate) fn core(hardware: HardwareIr) -> Result<Core, Error> {
    let HardwareIr { machine: ir, type_name, settings, single } = hardware;
    check(&ir, &settings)?;
    let circuit = choose(&ir, &settings, single)?;
    let schedule = match settings.matches {
        _ if settings.bare => Schedule::flat(&circuit.netlist, &circuit.results),
        MatchFormat::Bits => Schedule::pipelined(&circuit.netlist, &circuit.results, ResultReader::Buffer),
        MatchFormat::List => Schedule::pipelined(&circuit.netlist, &circuit.roots(), ResultReader::Memory),
    };
    let name = settings
        .name
        .clone()
        .unwrap_or_else(|| names::snake_case(type_name.trim_start_matches("r#")) + "_core");
    let parameters =
        names::parameters(ir.outputs.iter().map(|output| output.is_named.then_some(&*output.name)));
    let module = Module {
        name: &name,
        ir: &ir,
        settings: &settings,
        circuit: &circuit,
        schedule: &schedule,
        parameters,
    };
    let verilog = text::write(&module);
    let latency = text::latency(&module);
    let automata = circuit.parts.into_iter().map(|part| part.automaton).collect();
    Ok(Core {
        name,
        verilog,
        latency,
        settings,
        outputs: ir.outputs.len(),
        lag: ir.lag(),
        alphabet: ir.alphabet,
        automata,
    })
}

/// The circuit in the style that the user asked for. For `Auto` it is the position automaton, unless the
/// set is one small Mealy machine whose circuit costs less.
fn choose(ir: &PatternsIr, settings: &Settings, single: bool) -> Result<CoreCircuit, Diagnostic> {
    if settings.style != Style::Auto {
        let circuit = CoreCircuit::new(ir, settings, settings.style)?;
        if single && circuit.parts.iter().any(|part| part.style != settings.style) {
            return Err(Diagnostic::general(
                "the tables of this machine are too large for block RAM: use fewer bytes per clock, \
                 or drop `single` to let it become a position automaton",
            ));
        }
        return Ok(circuit);
    }
    let mut best = CoreCircuit::new(ir, settings, Style::Positions)?;
    let is_small = |mealy: &Mealy| mealy.states() <= Style::Auto.state_budget();
    if let [part] = &ir.parts[..]
        && part.mealy.as_ref().is_some_and(is_small)
    {
        for style in [Style::OneHot, Style::Binary] {
            let other = CoreCircuit::new(ir, settings, style).ok();
            best = other.filter(|other| other.cost(settings) < best.cost(settings)).unwrap_or(best);
        }
    }
    Ok(best)
}

/// Refuses what hardware cannot do: a paired decoder, too many outputs for a list, and look-ahead in a bare core.
fn check(ir: &PatternsIr, settings: &Settings) -> Result<(), Error> {
    if matches!(ir.alphabet.kind, Kind::Pairs(_)) {
        return Err(Diagnostic::general(
            "hardware cannot have a Unicode word boundary in a set that also has raw bytes above ASCII, or \
             that tells more than 124 classes of characters apart: write `(?-u:\\b)`, or use two cores",
        )
        .into());
    }
    if settings.is_list() && ir.outputs.len() > MAX_LISTED {
        let outputs = ir.outputs.len();
        return Err(Diagnostic::general(format!(
            "a list of matches can number {MAX_LISTED} outputs, not {outputs}: divide the patterns among \
             several cores"
        ))
        .into());
    }
    let reports = ir.parts.iter().flat_map(|part| &part.positions.0).flat_map(|position| &position.reports);
    let mut waiting: Vec<_> = reports
        .filter(|report| settings.bare && report.when != When::Now)
        .map(|report| ir.late_report(report.output).and_then(|late| late.output).unwrap_or(report.output))
        .collect();
    waiting.sort_unstable();
    waiting.dedup();
    let refuse = |id: OutputId| {
        let output = &ir.outputs[id.index()];
        let message = format!(
            "`{}` ends in an assertion that looks ahead, but a bare core reports in the cycle of the last \
             byte: match the next byte instead, or drop `bare`",
            printable(&output.name)
        );
        output
            .patterns
            .first()
            .map_or_else(|| Diagnostic::general(&message), |text| text.diagnostic(&message))
    };
    Error::check(waiting.into_iter().map(refuse).collect())
}
