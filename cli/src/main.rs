//! The `remealy` command.

#![forbid(unsafe_code)]

mod capture;
mod colour;
mod equiv;
mod find;
mod input;
mod messages;
mod output;
mod patterns;
mod progress;
mod report;
mod rewrite;
mod rust;
mod scan;
mod search;
mod status;
mod verilog;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{ArgMatches, ColorChoice, CommandFactory, FromArgMatches, Parser, Subcommand};
use clap_complete::Shell;

use crate::status::{Failure, Status};

const EXAMPLES: &str = r"Examples:
  remealy scan -e 'lh+l' samples.txt         every match, overlaps included
  tail -f app.log | remealy scan -f rules.toml --json
  remealy find -f rules.toml src             what each rule finds, and where
  remealy capture -e '(\w+)=(\d+)' app.ini   groups
  remealy explain -e 'a(b|c)+d'              the machine and its kernels
  remealy dot -e 'a(b|c)+d' | dot -Tsvg      a drawing of it

The exit status is 0 if something was found, 1 if not, and 2 after an error.";

const COMPLETION_EXAMPLES: &str = "\
Examples:
  source <(remealy completions bash)
  remealy completions fish > ~/.config/fish/completions/remealy.fish";

/// Reports every match of many regular expressions, in one pass.
#[derive(Parser)]
#[command(name = "remealy", version, args_override_self = true, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print all matches in files, folders or standard input
    Scan(scan::Scan),
    /// Print what each pattern finds on its own, with its place and its groups
    Find(find::Find),
    /// Print leftmost-first matches with their groups
    Capture(capture::Capture),
    /// Run a transducer on files or standard input
    Rewrite(rewrite::Rewrite),
    /// Describe the machine: its parts, sizes, kernels and latency
    Explain(report::Explain),
    /// Find the most threads that can be alive at once, and an input that reaches it
    Bounds(report::ThreadBounds),
    /// Say whether two patterns match and capture alike, or show an input that tells them apart
    Equiv(equiv::Equiv),
    /// Draw the machine for Graphviz
    Dot(report::Dot),
    /// Write the machine as Rust source
    Rust(rust::Rust),
    /// Write the machine as a Verilog module, or a test bench for it
    Verilog(verilog::Verilog),
    /// Write a shell's script for completing these commands
    #[command(after_help = COMPLETION_EXAMPLES)]
    Completions {
        /// The shell
        shell: Shell,
    },
}

fn main() -> ExitCode {
    let command = Cli::command();
    let (words, colour) = colour::spell_out(std::env::args_os(), &command);
    // `always` is for a pager on standard output, so messages keep to `auto`.
    let for_messages = if colour == ColorChoice::Never { colour } else { ColorChoice::Auto };
    if colour == ColorChoice::Never {
        anstream::ColorChoice::Never.write_global();
    }
    let matches = command.color(for_messages).get_matches_from(words);
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let status = match run(&cli.command, matches.subcommand().map_or(&matches, |(_, matches)| matches)) {
        Ok(status) => status,
        // The reader has all that it wanted.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => Status::Found,
        Err(Failure::Output(error)) => {
            messages::error(format_args!("cannot write the output: {error}"));
            Status::Failed
        }
        Err(Failure::Messages(texts)) => {
            texts.iter().for_each(messages::error);
            Status::Failed
        }
    };
    ExitCode::from(status as u8)
}

fn run(command: &Command, matches: &ArgMatches) -> Result<Status, Failure> {
    let text = match command {
        Command::Scan(args) => return scan::run(args, matches),
        Command::Find(args) => return find::run(args, matches),
        Command::Capture(args) => return capture::run(args, matches),
        Command::Rewrite(args) => return rewrite::run(args),
        Command::Equiv(args) => return equiv::run(args),
        Command::Explain(args) => report::explain(args, matches)?,
        Command::Bounds(args) => report::bounds(args, matches)?,
        Command::Dot(args) => report::dot(args, matches)?,
        Command::Rust(args) => rust::run(args, matches)?,
        Command::Verilog(args) => verilog::run(args, matches)?,
        Command::Completions { shell } => {
            // The generator panics if its writer fails, as a closed pipe does.
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "remealy", &mut script);
            String::from_utf8_lossy(&script).into_owned()
        }
    };
    let mut out = io::stdout().lock();
    out.write_all(text.as_bytes())?;
    out.flush()?;
    Ok(Status::Found)
}
