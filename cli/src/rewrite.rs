//! `remealy rewrite`, and `explain` and `dot` for transducers.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use clap::{ArgMatches, Args};
use remealy::__private::{Rewriting, Tier};
use remealy::{IoSink, RewriteError};
use remealy_compiler::__private::{Transducer, defines_only_transducers};
use serde_json::json;

use crate::input::{CHUNK, EncodingFlag, Input, OutputFile, Reading, Source, Window, shown};
use crate::messages;
use crate::patterns::CfgFlag;
use crate::progress::Progress;
use crate::status::{Failure, Outcome, Status, Stop};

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
    #[command(flatten)]
    cfg: CfgFlag,
    #[command(flatten)]
    encoding: EncodingFlag,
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
        let cfg: &Vec<String> = &matches.get_many("cfg").into_iter().flatten().cloned().collect();
        if self.name.is_none()
            && !files.iter().any(|path| is_rust(path) && defines_only_transducers(path, cfg))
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
            [path]
                if flags.all(|flag| {
                    matches!(flag, "file" | "name" | "cfg" | "no_warnings" | "json" | "all_edges")
                }) =>
            {
                Ok(Some(Transducer::from_rust_file(path, self.name.as_deref(), cfg)?))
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
    let transducer = Transducer::from_rust_file(&args.file, args.pick.name.as_deref(), &args.cfg.cfg)?;
    let reading = Reading {
        decoding: args.encoding.decoding(false),
        is_text: false,
        skips_binary: false,
        output: OutputFile::new(true),
        patterns: None,
        expects_utf8: OnceLock::new(),
    };
    let sink = IoSink::new(BufWriter::with_capacity(CHUNK, io::stdout().lock()));
    let mut run =
        Run { transducer: &transducer, window: Window::default(), sink, outcome: Outcome::default() };
    run.outcome.has_match = true;
    // The output is not whole lines, so a bar on the same terminal would overwrite it.
    let (shows_progress, standard_input) = (!io::stdout().is_terminal(), [PathBuf::from("-")]);
    for path in if args.inputs.is_empty() { &standard_input[..] } else { &args.inputs } {
        let source = Source::named(path, |len| Progress::new(|| shown(path), len).filter(|_| shows_progress));
        let result = Input::open(&source, &reading).and_then(|mut input| run.rewrite(&mut input, path));
        run.flush();
        result.err().and_then(Stop::into_message).into_iter().for_each(|message| run.outcome.fail(message));
        if run.outcome.output_error.is_some() {
            break;
        }
    }
    run.outcome.into_status()
}

struct Run<'a> {
    transducer: &'a Transducer,
    window: Window,
    sink: IoSink<BufWriter<io::StdoutLock<'static>>>,
    outcome: Outcome,
}

impl Run<'_> {
    fn rewrite(&mut self, input: &mut Input<'_>, path: &Path) -> Result<(), Stop> {
        let (tables, sizes) = (Rewriting::load(self.transducer.table()), self.transducer.explain());
        self.window.reset();
        if sizes.scratch_per_byte > 0 {
            while !self.window.is_last() {
                self.fill(input)?;
            }
            let (mut scratch, len) =
                (Vec::new(), self.window.bytes().len().saturating_mul(sizes.scratch_per_byte));
            scratch.try_reserve_exact(len).map_err(|_| input.stop("out of memory"))?;
            scratch.resize(len, 0);
            let result = tables.two_passes(self.window.bytes(), &mut scratch, &mut self.sink);
            return self.check(result, path);
        }
        let (mut cursor, mut held) = (tables.start(), vec![0; sizes.held_bytes]);
        while !self.window.is_last() && self.outcome.output_error.is_none() {
            self.window.drop_before(self.window.end());
            self.fill(input)?;
            let (chunk, is_last) = (self.window.fresh(), self.window.is_last());
            let result = tables.feed(Tier::best(), &mut cursor, &mut held, chunk, is_last, &mut self.sink);
            self.check(result, path)?;
            // A pipe may be silent for a long time now.
            self.flush();
        }
        Ok(())
    }

    fn fill(&mut self, input: &mut Input<'_>) -> Result<(), Stop> {
        self.window.fill(input)?;
        input.take_warning().into_iter().for_each(|warning| messages::warn(warning.text));
        Ok(())
    }

    /// Tells an error of the output, which ends the command, from one of this input.
    fn check(&mut self, result: Result<(), RewriteError<io::Error>>, path: &Path) -> Result<(), Stop> {
        match result {
            Ok(()) => {}
            Err(RewriteError::Sink(error)) => self.outcome.output_error = Some(error),
            Err(error) => return Err(Stop::Failed(format!("{}: {error}", shown(path)))),
        }
        Ok(())
    }

    fn flush(&mut self) {
        if self.outcome.output_error.is_none() {
            self.outcome.output_error = self.sink.get_mut().flush().err();
        }
    }
}
