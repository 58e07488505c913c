//! `remealy verilog`: a core, or its test bench.

use clap::{ArgMatches, Args};
use remealy::rule_set;
use remealy_compiler::__private::made_by;
use remealy_compiler::{Builder, MatchFormat, Style};

use crate::patterns::{Patterns, switched_on};
use crate::status::Failure;

const EXAMPLES: &str = "\
Examples:
  remealy verilog -e 'lh+l' --name pulse --bytes-per-clock 8 > pulse.v
  remealy verilog -e 'lh+l' --name pulse --bytes-per-clock 8 --testbench > pulse_tb.v
  iverilog -o pulse pulse.v pulse_tb.v && vvp pulse
  remealy verilog -f rules.txt --ascii --bytes-per-clock 8 --matches list --flows 256
  remealy verilog -f src/events.rs --bare    the enum that the firmware uses";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Verilog {
    /// The name of the module [default: pattern_core, or from the type in a `.rs` file]
    #[arg(long)]
    name: Option<String>,
    /// The width of the input, from 1 to 64 [default: 1]
    #[arg(long, value_name = "N")]
    bytes_per_clock: Option<usize>,
    /// How to keep the state: auto, positions, one-hot, binary or ram [default: auto]
    #[arg(long)]
    style: Option<Style>,
    /// How to give the matches: bits, one for each lane and output, or list, a beat for each [default: bits]
    #[arg(long, value_name = "FORMAT")]
    matches: Option<MatchFormat>,
    /// Let the packets of N inputs take turns, told apart by tid. It needs `--matches list`
    #[arg(long, value_name = "N")]
    flows: Option<usize>,
    /// Only the machine, with no streams: outputs come in the cycle of their byte
    #[arg(long)]
    bare: bool,
    /// Write a self-checking test bench for the module instead
    #[arg(long)]
    testbench: bool,
    #[command(flatten)]
    patterns: Patterns,
}

pub(crate) fn run(args: &Verilog, matches: &ArgMatches) -> Result<String, Failure> {
    let words = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    let mut builder =
        made_by(args.patterns.builder(matches)?, std::iter::once("remealy".into()).chain(words));
    builder = args.name.iter().fold(builder, |builder, name| builder.module_name(name));
    builder = args.bytes_per_clock.into_iter().fold(builder, |builder, bytes| builder.bytes_per_clock(bytes));
    builder = args.style.into_iter().fold(builder, |builder, style| builder.style(style));
    builder = args.matches.into_iter().fold(builder, Builder::matches);
    builder = args.flows.into_iter().fold(builder, Builder::flows);
    builder = switched_on(builder, &[(args.bare, Builder::bare)]);
    let core = builder.verilog()?;
    if !args.testbench {
        return Ok(core.verilog().into());
    }
    let set = rule_set::Builder::from(builder).build()?;
    Ok(core.testbench(|packet| set.matches(packet).map(|found| (found.pattern, found.end)).collect())?)
}
