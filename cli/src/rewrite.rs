//! `remealy rewrite`, and `explain` and `dot` for transducers.

use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use clap::{ArgMatches, Args};
use remealy::__private::{Rewriting, Tier};
use remealy::{IoSink, RewriteError};
use remealy_compiler::__private::{Transducer, defines_only_transducers};
use serde_json::json;

use crate::input::{self, CHUNK, Input};
use crate::status::{Failure, Status, Stop};

const EXAMPLES: &str = "\
Examples:
  remealy rewrite -f src/escape.rs page.txt
  tail -f app.log | remealy rewrite -f src/filters.rs --name Redact

The exit status is 0 if all input was rewritten, and 2 after an error, such as rejected input.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Rewrite {
    /// A `.rs` file with `transducer!` in it
    #[arg(short, long, value_name = "FILE")]
    file: PathBuf,
    #[command(flatten)]
    pick: Pick,
    /// The files to rewrite, each as one input; `-` or none is standard input
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Pick {
    /// Which transducer of the `.rs` file to use [default: the only one, or the only public one]
    #[arg(long, help_heading = None)]
    name: Option<String>,
}

impl Pick {
    /// The transducer that the flags of `explain` or `dot` mean, if they mean one.
    pub(crate) fn transducer(&self, matches: &ArgMatches) -> Result<Option<Transducer>, Failure> {
        let files: Vec<&PathBuf> = matches.get_many("file").into_iter().flatten().collect();
        let is_rust = |path: &Path| path.extension().is_some_and(|extension| extension == "rs");
        if self.name.is_none()
            && !files.iter().any(|path| is_rust(path) && defines_only_transducers(path, &[]))
        {
            return Ok(None);
        }
        let given = |id: &&clap::Id| {
            matches.value_source(id.as_str()) == Some(clap::parser::ValueSource::CommandLine)
        };
        // The names of groups of flags are in upper case.
        let mut flags =
            matches.ids().filter(given).map(clap::Id::as_str).filter(|id| id.starts_with(char::is_lowercase));
        match files[..] {
            [path] if flags.all(|flag| matches!(flag, "file" | "name" | "json" | "all_edges")) => {
                Ok(Some(Transducer::from_rust_file(path, self.name.as_deref(), &[])?))
            }
            _ => Err("a transducer comes from one `-f FILE.rs`, with no other patterns or options"
                .to_owned()
                .into()),
        }
    }
}

pub(crate) fn explain(transducer: &Transducer, as_json: bool) -> String {
    let explanation = transducer.explain();
    if !as_json {
        return explanation.to_string();
    }
    let object = json!({
        "name": explanation.name,
        "streaming": explanation.reason.is_none(),
        "reason": explanation.reason,
        "rereads": explanation.rereads,
        "states": explanation.states,
        "state_bytes": explanation.state_bytes,
        "held_bytes": explanation.held_bytes,
        "scratch_per_byte": explanation.scratch_per_byte,
        "table_bytes": explanation.table_bytes,
        "skip": explanation.skip,
    });
    format!("{object}\n")
}

pub(crate) fn run(args: &Rewrite) -> Result<Status, Failure> {
    let transducer = Transducer::from_rust_file(&args.file, args.pick.name.as_deref(), &[])?;
    let mut sink = IoSink::new(BufWriter::with_capacity(CHUNK, io::stdout().lock()));
    input::each(&args.inputs, |input| {
        if io::stdout().is_terminal() {
            input.hide_progress();
        }
        let result = rewrite(&transducer, input, &mut sink);
        sink.get_mut().flush().map_err(Stop::Output).and(result).map(|()| true)
    })
}

fn rewrite(transducer: &Transducer, input: &mut Input, sink: &mut IoSink<impl Write>) -> Result<(), Stop> {
    let (tables, sizes, mut buffer) = (Rewriting::load(transducer.table()), transducer.explain(), Vec::new());
    let stop = |input: &Input, error| match error {
        RewriteError::Sink(error) => Stop::Output(error),
        error => Stop::Input(format!("{}: {error}", input.shown)),
    };
    if sizes.scratch_per_byte > 0 {
        input.read_to_end(&mut buffer).map_err(|error| input.stop(&error))?;
        let (mut scratch, len) = (Vec::new(), buffer.len().saturating_mul(sizes.scratch_per_byte));
        scratch.try_reserve_exact(len).map_err(|error| input.stop(&error.into()))?;
        scratch.resize(len, 0);
        return tables.two_passes(&buffer, &mut scratch, sink).map_err(|error| stop(input, error));
    }
    let (mut cursor, mut held) = (tables.start(), vec![0; sizes.held_bytes]);
    buffer.resize(CHUNK, 0);
    loop {
        let len = input.next_chunk(&mut buffer)?;
        let result = tables.feed(Tier::best(), &mut cursor, &mut held, &buffer[..len], len == 0, sink);
        result.map_err(|error| stop(input, error))?;
        // A pipe may be silent for a long time now.
        sink.get_mut().flush().map_err(Stop::Output)?;
        if len == 0 {
            return Ok(());
        }
    }
}
