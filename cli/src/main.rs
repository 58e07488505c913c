//! The `remealy` command.

#![forbid(unsafe_code)]

mod args;
mod capture;
mod equiv;
mod report;
mod rewrite;
mod scan;
mod verilog;

use std::io::{self, Write};
use std::process::ExitCode;

use args::{Cli, Command};
use clap::{ArgMatches, CommandFactory, FromArgMatches};

/// How a command ended. The numbers are grep's.
#[derive(Clone, Copy)]
enum Status {
    Found = 0,
    NotFound = 1,
    Failed = 2,
}

/// What stops a command.
enum Failure {
    Messages(Vec<String>),
    Output(io::Error),
}

impl From<remealy_compiler::Error> for Failure {
    fn from(error: remealy_compiler::Error) -> Self {
        Self::Messages(error.messages().map(str::to_owned).collect())
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Messages(vec![message])
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// Prints to standard error. If even that fails, there is nobody left to tell.
fn complain(kind: &str, message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}

fn main() -> ExitCode {
    let matches = Cli::command().get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let status = match run(&cli.command, matches.subcommand().map_or(&matches, |(_, matches)| matches)) {
        Ok(status) => status,
        // The reader has all that it wanted.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => Status::Found,
        Err(Failure::Output(error)) => {
            complain("error", format_args!("cannot write the output: {error}"));
            Status::Failed
        }
        Err(Failure::Messages(messages)) => {
            messages.iter().for_each(|message| complain("error", message));
            Status::Failed
        }
    };
    ExitCode::from(status as u8)
}

fn run(command: &Command, matches: &ArgMatches) -> Result<Status, Failure> {
    let text = match command {
        Command::Scan(scan) => return scan::run(scan.patterns.builder(matches)?, scan),
        Command::Capture(args) => return capture::run(args, matches),
        Command::Equiv(args) => return equiv::run(args),
        Command::Rewrite(args) => return rewrite::run(args),
        Command::Explain { pick, report } => match pick.transducer(matches)? {
            Some(transducer) => rewrite::explain(&transducer, report.json),
            None => report::explain(&report.patterns.builder(matches)?.build()?.explain(), report.json),
        },
        Command::Bounds(report) => report::bounds(&report.patterns.builder(matches)?.bounds()?, report.json),
        Command::Dot { pick, patterns, positions } => match pick.transducer(matches)? {
            Some(transducer) => transducer.dot(),
            None if *positions => patterns.builder(matches)?.build()?.dot_positions(),
            None => patterns.builder(matches)?.build()?.dot(),
        },
        Command::Verilog(args) => verilog::run(args, matches)?,
        Command::Rust { patterns, name, small } => {
            let builder =
                name.iter().fold(patterns.builder(matches)?, |builder, name| builder.type_name(name));
            if *small { builder.small(true) } else { builder }.build()?.rust()
        }
    };
    let mut out = io::stdout().lock();
    out.write_all(text.as_bytes())?;
    out.flush()?;
    Ok(Status::Found)
}
