//! Writes a machine as Verilog: the derive, a build script and the command line get the same text.
//!
//! Each part becomes an [`automaton`] of flags, and [`circuit`] turns those into a [`netlist`] of
//! what one beat computes. [`schedule`] cuts that into pipeline stages, which cannot change its
//! meaning, and [`text`] writes it out with the handshake. [`bench`] writes a test for it.

mod automaton;
#[cfg(feature = "builder")]
mod bench;
mod circuit;
mod netlist;
mod schedule;
mod text;

use automaton::Automaton;
#[cfg(feature = "builder")]
pub use bench::testbench_on;
use circuit::CoreCircuit;
use schedule::Schedule;
pub(crate) use text::names::command_line;
use text::{Module, names};

use crate::alphabet::{Alphabet, Kind};
use crate::error::{Diagnostic, Error, printable};
use crate::ir::{HardwareIr, Ir};
use crate::nfa::positions::When;
use crate::source::verilog::{Settings, Style};

/// A Verilog module that reports the same matches as the scanner.
pub struct Core {
    name: String,
    verilog: String,
    latency: usize,
    settings: Settings,
    outputs: usize,
    alphabet: Alphabet,
    automata: Vec<Automaton>,
}

impl Core {
    /// The module's name. Linters expect it in a file of that name, with `.v` added.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The module, in Verilog-2005.
    #[must_use]
    pub fn verilog(&self) -> &str {
        &self.verilog
    }

    /// The clocks from a beat's transfer in to its transfer out, while both sides keep up.
    #[must_use]
    pub fn latency(&self) -> usize {
        self.latency
    }
}

impl std::fmt::Debug for Core {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Core").field("name", &self.name).finish_non_exhaustive()
    }
}

/// The core of a set of patterns, or what hardware cannot do with them.
pub(crate) fn core(hardware: HardwareIr) -> Result<Core, Error> {
    let HardwareIr { machine: ir, type_name, settings, single } = hardware;
    check(&ir, &settings)?;
    let circuit = choose(&ir, &settings, single)?;
    let schedule =
        if settings.bare { Schedule::flat } else { Schedule::pipelined }(&circuit.netlist, &circuit.results);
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
    let (verilog, latency) = (module.text(), module.latency());
    let automata = circuit.parts.into_iter().map(|part| part.automaton).collect();
    Ok(Core { name, verilog, latency, settings, outputs: ir.outputs.len(), alphabet: ir.alphabet, automata })
}

fn choose(ir: &Ir, settings: &Settings, single: bool) -> Result<CoreCircuit, Diagnostic> {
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
    if matches!(&ir.parts[..], [part] if part.mealy.as_ref().is_some_and(|mealy| mealy.states() <= Style::Auto.state_budget()))
    {
        for style in [Style::OneHot, Style::Binary] {
            let other = CoreCircuit::new(ir, settings, style).ok();
            best = other.filter(|other| other.cost() < best.cost()).unwrap_or(best);
        }
    }
    Ok(best)
}

/// Refuses what hardware cannot do.
fn check(ir: &Ir, settings: &Settings) -> Result<(), Error> {
    if matches!(ir.alphabet.kind, Kind::Pairs(_)) {
        return Err(Diagnostic::general(
            "hardware cannot have a Unicode word boundary in a set that also has raw bytes above ASCII, or \
             that tells more than 124 classes of characters apart: write `(?-u:\\b)`, or use two cores",
        )
        .into());
    }
    let reports = ir.parts.iter().flat_map(|part| &part.positions.0).flat_map(|position| &position.reports);
    let mut waiting: Vec<_> = reports
        .filter(|report| settings.bare && report.when != When::Now)
        .map(|report| report.output)
        .collect();
    waiting.sort_unstable();
    waiting.dedup();
    let refuse = |id: crate::ids::OutputId| {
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
