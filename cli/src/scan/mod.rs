//! `remealy scan`: streams each input through the runtime's kernels.

mod printer;

use std::path::PathBuf;

use clap::{ArgMatches, Args};
use remealy::__private::{Loaded, LoadedSpans, Prefer, Tier};

use crate::input::{self, Input, Stop};
use crate::output::Format;
use crate::patterns::{Patterns, build_bound, tables};
use crate::window::Window;
use crate::{Failure, Status};
use printer::Printer;

const EXAMPLES: &str = "\
Examples:
  remealy scan -e 'lh+l' samples.txt               every match, overlaps included
  remealy scan --longest -e '[0-9]+' report.txt    whole numbers, with their starts
  tail -f app.log | remealy scan -f rules.toml --json
  remealy scan -e '/home/(?$user)/' --var user=root paths.txt

Each line is FILE:LINE:END: NAME \"TEXT\". Offsets count bytes from the start of the
file. TEXT is the line up to END, or the match if its start is known.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Scan {
    /// The files to scan; `-` or none is standard input
    #[arg(value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// Also print the leftmost start of each match
    #[arg(long)]
    starts: bool,
    /// Print the leftmost-longest matches, without overlaps
    #[arg(long, conflicts_with = "shortest")]
    longest: bool,
    /// Print the leftmost-shortest matches, without overlaps
    #[arg(long)]
    shortest: bool,
    /// Report each pattern only once in a file
    #[arg(long, conflicts_with_all = ["starts", "longest", "shortest"])]
    once: bool,
    /// Print only how many matches each file has
    #[arg(short, long)]
    count: bool,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    patterns: Patterns,
}

pub(crate) fn run(args: &Scan, matches: &ArgMatches) -> Result<Status, Failure> {
    let prefer = args.longest.then_some(Prefer::Longest).or(args.shortest.then_some(Prefer::Shortest));
    // Counting every end needs no starts.
    let wants_starts = prefer.is_some() || args.starts && !args.count;
    let builder = args.patterns.builder(matches)?;
    let machine = &build_bound(&if args.once { builder.once(true) } else { builder }.spans(wants_starts))?;
    let (tables, mut printer) = (tables(machine), Printer::new(args, machine));
    input::each(&args.inputs, |input| {
        printer.begin(input);
        if wants_starts {
            let scanned = tables.with_span_scanner(prefer, |scanner| scan(scanner, input, &mut printer));
            scanned.expect("the machine was built with spans")?;
        } else {
            tables.with_scanner(Tier::best(), |scanner| scan(scanner, input, &mut printer))?;
        }
        printer.end(input)
    })
}

/// A pattern's index, its start if that is known, and its end.
type Found = (usize, Option<u64>, u64);

/// A scanner that reads a window which moves over the input.
trait Search {
    /// Reads what is new in `window`. Returns an offset before which no later match ends, and
    /// before which it needs no input again.
    fn read(&mut self, window: &Window, on_match: impl FnMut(Found)) -> u64;
}

impl Search for Loaded<'_> {
    fn read(&mut self, window: &Window, mut on_match: impl FnMut(Found)) -> u64 {
        Loaded::read(self, window.text(), |pattern, end| on_match((pattern, None, end)));
        // A match is reported at most four bytes late.
        window.end().saturating_sub(4)
    }
}

impl Search for LoadedSpans<'_> {
    fn read(&mut self, window: &Window, mut on_match: impl FnMut(Found)) -> u64 {
        self.feed(window.text(), |pattern, start, end| on_match((pattern, Some(start), end)))
    }
}

fn scan(scanner: &mut impl Search, input: &mut Input, printer: &mut Printer<'_>) -> Result<(), Stop> {
    let mut window = Window::default();
    loop {
        window.fill(input)?;
        let needed = scanner.read(&window, |found| printer.found(found, &window));
        let kept = printer.pass(&window, needed)?;
        if window.fresh().is_empty() {
            return Ok(());
        }
        window.drop_before(kept);
    }
}
