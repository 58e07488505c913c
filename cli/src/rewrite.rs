//! `remealy rewrite`, and `explain` and `dot` for transducers.

use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use clap::{ArgMatches, Args};
use remealy::__private::{Rewriting, Tier};
use remealy::{IoSink, RewriteError};
use remealy_compiler::__private::{Transducer, defines_only_transducers};
use serde_json::json;

use crate::scan::{escaped, open};
use crate::{Failure, Status, complain};

const CHUNK: usize = 128 * 1024;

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
        if self.name.is_none() && !files.iter().any(|path| is_rust(path) && defines_only_transducers(path)) {
            return Ok(None);
        }
        let given = |id: &&clap::Id| {
            matches.value_source(id.as_str()) == Some(clap::parser::ValueSource::CommandLine)
        };
        // The names of groups of flags are in upper case.
        let mut flags =
            matches.ids().filter(given).map(clap::Id::as_str).filter(|id| id.starts_with(char::is_lowercase));
        match files[..] {
            [path] if flags.all(|flag| matches!(flag, "file" | "name" | "json")) => {
                Ok(Some(Transducer::from_rust_file(path, self.name.as_deref())?))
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
    let transducer = Transducer::from_rust_file(&args.file, args.pick.name.as_deref())?;
    let mut sink = IoSink::new(BufWriter::with_capacity(CHUNK, io::stdout().lock()));
    let (standard_input, mut status) = ([PathBuf::from("-")], Status::Found);
    for path in if args.inputs.is_empty() { &standard_input } else { &args.inputs[..] } {
        let result = open(path).and_then(|input| rewrite(&transducer, input, &mut sink));
        sink.get_mut().flush()?;
        let shown = if path == Path::new("-") {
            "(standard input)".into()
        } else {
            escaped(&path.to_string_lossy(), false)
        };
        match result {
            Ok(Ok(())) => continue,
            Ok(Err(RewriteError::Sink(error))) => return Err(error.into()),
            Ok(Err(error)) => complain("error", format_args!("{shown}: {error}")),
            Err(error) => complain("error", format_args!("cannot read `{shown}`: {error}")),
        }
        status = Status::Failed;
    }
    Ok(status)
}

/// The outer errors are those of reading.
fn rewrite(
    transducer: &Transducer,
    mut input: impl Read,
    sink: &mut IoSink<impl Write>,
) -> io::Result<Result<(), RewriteError<io::Error>>> {
    let (tables, sizes, mut buffer) = (Rewriting::load(transducer.image()), transducer.explain(), Vec::new());
    if sizes.scratch_per_byte > 0 {
        let (mut scratch, len) =
            (Vec::new(), input.read_to_end(&mut buffer)?.saturating_mul(sizes.scratch_per_byte));
        scratch.try_reserve_exact(len)?;
        scratch.resize(len, 0);
        return Ok(tables.two_passes(&buffer, &mut scratch, sink));
    }
    let (mut cursor, mut held) = (tables.start(), vec![0; sizes.held_bytes]);
    buffer.resize(CHUNK, 0);
    loop {
        let len = match input.read(&mut buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            result => result?,
        };
        let result = tables.feed(Tier::best(), &mut cursor, &mut held, &buffer[..len], len == 0, sink);
        // A pipe may be silent for a long time now.
        let result = result.and_then(|()| sink.get_mut().flush().map_err(RewriteError::Sink));
        if result.is_err() || len == 0 {
            return Ok(result);
        }
    }
}
