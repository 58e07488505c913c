//! `remealy scan`: streams each input through the runtime's kernels.

mod args;
mod printer;

pub(crate) use args::Scan;
use clap::ArgMatches;
use printer::{Found, ScanPrinter};
use remealy::__private::{LoadedScanner, LoadedSpans, Prefer, Tier, with_scanner, with_span_scanner};
use remealy_compiler::__private::tables_of;

use crate::input::{self, Input};
use crate::patterns::build_bound;
use crate::status::{Failure, Status, Stop};
use crate::window::Window;

pub(crate) fn run(args: &Scan, matches: &ArgMatches) -> Result<Status, Failure> {
    let prefer = args.longest.then_some(Prefer::Longest).or(args.shortest.then_some(Prefer::Shortest));
    // Counting every end needs no starts.
    let wants_starts = prefer.is_some() || args.starts && !args.count;
    let builder = args.patterns.builder(matches)?;
    let machine = &build_bound(&if args.once { builder.once(true) } else { builder }.spans(wants_starts))?;
    let (tables, mut printer) = (tables_of(machine), ScanPrinter::new(args, machine));
    input::each(&args.inputs, |input| {
        printer.begin(input);
        if wants_starts {
            let scanned = with_span_scanner(tables, prefer, |scanner| scan(scanner, input, &mut printer));
            scanned.expect("the machine was built with spans")?;
        } else {
            with_scanner(tables, Tier::best(), |scanner| scan(scanner, input, &mut printer))?;
        }
        printer.end(input)
    })
}

/// A scanner that reads a window which moves over the input.
trait Search {
    /// Reads what is new in `window`. Returns an offset before which no later match ends, and
    /// before which it needs no input again.
    fn read(&mut self, window: &Window, on_match: impl FnMut(Found)) -> u64;
}

impl Search for LoadedScanner<'_> {
    fn read(&mut self, window: &Window, mut on_match: impl FnMut(Found)) -> u64 {
        LoadedScanner::read(self, window.text(), |pattern, end| on_match((pattern, None, end)));
        // A match is reported at most four bytes late, and three more under `--lines`.
        window.end().saturating_sub(8)
    }
}

impl Search for LoadedSpans<'_> {
    fn read(&mut self, window: &Window, mut on_match: impl FnMut(Found)) -> u64 {
        self.feed(window.text(), |pattern, start, end| on_match((pattern, Some(start), end)))
    }
}

fn scan(scanner: &mut impl Search, input: &mut Input, printer: &mut ScanPrinter<'_>) -> Result<(), Stop> {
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
