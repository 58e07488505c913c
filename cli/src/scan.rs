//! `remealy scan`: every match of each input, in one pass.

use clap::{ArgMatches, Args};
use remealy::rule_set::{RuleScanner, SpanSearch};

use crate::input::Window;
use crate::output::{Line, MATCH, NUMBER};
use crate::patterns::{Patterns, Rules};
use crate::search::{Report, Search, SearchArgs, Task, Worker};
use crate::status::{Failure, Status};

const EXAMPLES: &str = "\
Examples:
  remealy scan -e 'lh+l' samples.txt               every match, overlaps included
  remealy scan --longest -e '[0-9]+' report.txt    whole numbers, with their starts
  remealy scan --syntax ere --lines -f rules logs  grep's rules, on a whole folder
  remealy scan -q -F -e PRIVATE . && echo found    only the exit status
  tail -f app.log | remealy scan -f rules.toml --json
  remealy scan -e '/home/(?$user)/' --var user=root paths.txt

Each line is FILE:LINE:END: NAME \"TEXT\". Offsets count bytes from the start of the
file. TEXT is the line up to END, or the match if its start is known.";

/// The most bytes that are shown of a match or of its line. No more can be kept of a stream.
const SHOWN_BYTES: u64 = 60;
/// Without a long look-ahead or `--ignore`, a scanner reports a match up to four bytes late, and three more under `--lines`.
const LATE_BYTES: u64 = 8;

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Scan {
    /// Also print the leftmost start of each match
    #[arg(long)]
    starts: bool,
    /// Print the leftmost-longest matches, without overlaps
    #[arg(long, conflicts_with = "shortest")]
    longest: bool,
    /// Print the leftmost-shortest matches, without overlaps
    #[arg(long)]
    shortest: bool,
    /// Report each pattern only once in a file, or with --lines in a line
    #[arg(long, conflicts_with_all = ["starts", "longest", "shortest"])]
    once: bool,
    #[command(flatten)]
    patterns: Patterns,
    #[command(flatten, next_help_heading = None)]
    search: SearchArgs,
}

pub(crate) fn run(args: &Scan, matches: &ArgMatches) -> Result<Status, Failure> {
    // Counting every end needs no starts.
    let wants_starts =
        args.longest || args.shortest || args.starts && args.search.report() == Report::Matches;
    let builder = args.patterns.silent_builder(matches)?;
    let patterns = &if args.once { builder.once(true) } else { builder }.spans(wants_starts);
    let search = Search { args: &args.search, patterns, is_text: false, warns: args.patterns.warns() };
    let compile = || Rules::compile(patterns, args.search.look());
    search.run(compile, |Rules { set, names }, worker| match args {
        _ if !wants_starts => scan(set.scanner(), worker, names),
        Scan { longest: true, .. } => scan(set.longest_search(), worker, names),
        Scan { shortest: true, .. } => scan(set.shortest_search(), worker, names),
        _ => scan(set.span_search(), worker, names),
    })
}

/// A match.
#[derive(Clone, Copy)]
struct Found {
    pattern: usize,
    /// Only some searches know it.
    start: Option<u64>,
    end: u64,
}

/// A search that reads a window which moves over the input.
trait Engine {
    /// Reads what is new in `window`. Returns an offset before which no later match ends, and before
    /// which it needs no input again. After the last window it is ready for a new input.
    fn read(&mut self, window: &Window, on_match: impl FnMut(Found)) -> u64;

    /// Leaves an input before its end.
    fn abandon(&mut self);
}

impl Engine for RuleScanner<'_> {
    fn read(&mut self, window: &Window, mut on_match: impl FnMut(Found)) -> u64 {
        let mut on_match = |pattern, end| on_match(Found { pattern, start: None, end });
        self.feed(window.fresh(), |found| on_match(found.pattern, found.end));
        if window.is_last() {
            self.finish(|found| on_match(found.pattern, found.end));
        }
        window.end().saturating_sub(LATE_BYTES + self.lag())
    }

    fn abandon(&mut self) {
        self.reset();
    }
}

impl Engine for SpanSearch<'_> {
    fn read(&mut self, window: &Window, mut on_match: impl FnMut(Found)) -> u64 {
        let needed = self.advance(window.view(), |span| {
            on_match(Found { pattern: span.pattern, start: Some(span.start), end: span.end });
        });
        needed.min(window.end().saturating_sub(LATE_BYTES))
    }

    fn abandon(&mut self) {
        self.reset();
    }
}

fn scan(mut engine: impl Engine, worker: Worker<'_>, names: &[Vec<u8>]) {
    worker.each(|task| {
        let result = task.read(|Task { window, lines, out, .. }| {
            let needed = engine.read(window, |found| {
                if out.count_match() {
                    let (row, _) = lines.place(window, found.end - 1);
                    out.print(|line| write(line, window, row, &names[found.pattern], found));
                }
            });
            needed.saturating_sub(SHOWN_BYTES + 1)
        });
        if !task.window.is_last() {
            engine.abandon();
        }
        result
    });
}

fn write(line: &mut Line<'_>, window: &Window, row: u64, name: &[u8], Found { pattern, start, end }: Found) {
    if line.is_json() {
        line.text(r#","line":"#)
            .number(row)
            .text(r#","pattern":"#)
            .number(pattern)
            .text(r#","name":"#)
            .bytes(name);
        if let Some(start) = start {
            line.text(r#","start":"#).number(start);
        }
        line.text(r#","end":"#).number(end);
        return;
    }
    let (is_cut, text) = excerpt(window, start, end);
    line.text(":").painted(NUMBER, |line| line.number(row)).text(":").painted(NUMBER, |line| match start {
        Some(start) => line.range(start..end),
        None => line.number(end),
    });
    line.text(": ").bytes(name).text(if is_cut { " ..." } else { " " });
    match start {
        Some(_) => line.painted(MATCH, |line| line.quoted(text)),
        None => line.quoted(text),
    };
}

/// The match, or without a `start` its line up to its end; and whether its front was cut off.
fn excerpt(window: &Window, start: Option<u64>, end: u64) -> (bool, &[u8]) {
    let first = start.unwrap_or(window.text_start().min(end - 1));
    let text = window.get(end.saturating_sub(SHOWN_BYTES + 1).max(first)..end);
    let line_break = start.is_none().then(|| memchr::memrchr(b'\n', &text[..text.len() - 1])).flatten();
    let text = &text[line_break.map_or(0, |line_break| line_break + 1)..];
    if text.len() as u64 <= SHOWN_BYTES {
        return (false, text);
    }
    let inside_character = text[1..4].iter().take_while(|&&byte| byte & 0xC0 == 0x80).count();
    (true, &text[1 + inside_character..])
}
