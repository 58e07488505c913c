//! `remealy capture`: leftmost-first matches with their groups, on the runtime's engines.

use std::ops::Range;

use clap::{ArgMatches, Args, ValueEnum};
use remealy::__private::{LoadedFindings, Matcher, with_finder};
use remealy::captures::Input as _;
use remealy_compiler::__private::{Bracket, Capturer, Mode, is_by_lines, quoted, tables_of};
use remealy_compiler::EmptyLoops;

use crate::output::{Line, MATCH, NUMBER};
use crate::patterns::Patterns;
use crate::search::{Lines, Search, SearchArgs, Task};
use crate::status::{Failure, Status, Stop};

const EXAMPLES: &str = r"Examples:
  remealy capture -e '(?<key>\w+)=(?<value>\w+)' settings.txt
  tail -f app.log | remealy capture --lines --json -e '^(\S+) (ERROR|WARN) (.*)'
  remealy capture --lines -g '*.toml' -e '^version = (.*)' .
  printf aab | remealy capture --tree -e '(a*|b)*'

Of several patterns, the first that matches at the leftmost place wins. Without
--lines, each thread holds a whole file in memory.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Capture {
    /// Match only a whole file, or with --lines a whole line
    #[arg(short = 'x', long)]
    whole: bool,
    /// Print the full parse, with every iteration of each group in brackets
    #[arg(long)]
    tree: bool,
    /// What a loop does with an iteration that reads nothing
    #[arg(long, value_name = "HOW", default_value = "allow")]
    empty_loops: Treatment,
    #[command(flatten)]
    patterns: Patterns,
    #[command(flatten, next_help_heading = None)]
    search: SearchArgs,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Treatment {
    /// It may take one, and then ends, as in the regex crate and Java
    Allow,
    /// It takes none: the RE2-like construction of Berglund and van der Merwe
    Skip,
}

impl From<Treatment> for EmptyLoops {
    fn from(treatment: Treatment) -> Self {
        match treatment {
            Treatment::Allow => Self::Allow,
            Treatment::Skip => Self::Skip,
        }
    }
}

pub(crate) fn run(args: &Capture, matches: &ArgMatches) -> Result<Status, Failure> {
    let mode = if args.whole { Mode::Whole } else { Mode::Search };
    let patterns = &args.patterns.builder(matches)?;
    let (by_lines, look) = (is_by_lines(patterns), args.search.look());
    let compile = || {
        let capturer = Capturer::new(patterns, mode, args.empty_loops.into())?;
        if args.tree && !capturer.has_trees {
            return Err(String::from("with look-around, --tree needs --whole").into());
        }
        // Both are given one line at a time, in which the finder must not look for a mark or a line end
        // again. A rule that it then refuses, or that is too large for findings, leaves the work to the capturer.
        let by_rule =
            capturer.suits_findings.then(|| patterns.clone().lines(false).findings(true).build().ok());
        let names: Vec<_> = capturer.patterns.iter().map(|(_, name, _)| look.name(name)).collect();
        Ok((capturer, by_rule.flatten(), names))
    };
    let search = Search { args: &args.search, patterns, is_text: false, warns: args.patterns.warns() };
    search.run(compile, |(capturer, by_rule, names), worker| {
        let matcher = Matcher::load(&capturer.table.bytes, &capturer.decoder, None);
        let printer = Printer { args, capturer, matcher, names };
        let mut searcher = Searcher { printer, by_lines, scratch: vec![0; capturer.table.scratch_words] };
        match by_rule {
            Some(machine) => {
                with_finder(tables_of(machine), |finder| {
                    worker.each(|task| searcher.read(task, Some(finder)))
                })
                .expect("the machine was built with findings");
            }
            None => worker.each(|task| searcher.read(task, None)),
        }
    })
}

/// A line, or a whole input.
#[derive(Clone, Copy)]
struct Piece<'a> {
    text: &'a [u8],
    /// Where in the input it begins.
    offset: u64,
}

impl Piece<'_> {
    fn in_input(self, span: Range<usize>) -> Range<u64> {
        self.offset + span.start as u64..self.offset + span.end as u64
    }
}

/// A match in a piece.
struct Groups<'a> {
    /// Its place among the capturer's patterns.
    pattern: usize,
    whole: Range<usize>,
    /// Gives each of its groups, from 0.
    span: &'a dyn Fn(usize) -> Option<Range<usize>>,
}

struct Searcher<'a> {
    printer: Printer<'a>,
    by_lines: bool,
    scratch: Vec<usize>,
}

impl Searcher<'_> {
    fn read(
        &mut self,
        task: &mut Task<'_, '_>,
        mut finder: Option<&mut LoadedFindings<'_>>,
    ) -> Result<(), Stop> {
        // Where the next piece begins.
        let mut offset = 0;
        task.read(|Task { window, lines, out, .. }| {
            let by_lines = self.by_lines;
            let mut search = |piece: Piece<'_>, out: &mut Lines<'_>| {
                self.search(piece, finder.as_deref_mut(), out, |start| lines.place(window, start).0);
            };
            if by_lines {
                offset = offset.max(window.text_start());
                let fresh_start = window.end() - window.fresh().len() as u64;
                for line_feed in memchr::memchr_iter(b'\n', window.fresh()).map(|at| fresh_start + at as u64)
                {
                    let text = window.get(offset..line_feed);
                    search(Piece { text: text.strip_suffix(b"\r").unwrap_or(text), offset }, out);
                    offset = line_feed + 1;
                }
            }
            // An empty input is searched, but has no line.
            if window.is_last() && (offset < window.end() || !by_lines) {
                search(Piece { text: window.get(offset..window.end()), offset }, out);
            }
            offset
        })
    }

    /// `row` gives the line of an offset.
    fn search(
        &mut self,
        piece: Piece<'_>,
        finder: Option<&mut LoadedFindings<'_>>,
        out: &mut Lines<'_>,
        mut row: impl FnMut(u64) -> u64,
    ) {
        let printer = &self.printer;
        let mut report = |out: &mut Lines<'_>, groups: Groups<'_>| {
            if out.count_match() {
                let row = row(piece.offset + groups.whole.start as u64);
                out.print(|line| printer.write(line, piece, row, &groups));
            }
        };
        if let Some(finder) = finder {
            let in_piece = |span: Range<u64>| span.start as usize..span.end as usize;
            return finder.alternatives(piece.text, |_, found| {
                let first = printer.capturer.patterns.partition_point(|&(output, ..)| output < found.output);
                let span = &|group| found.group(group).map(in_piece);
                report(
                    out,
                    Groups { pattern: first + found.alternative, whole: in_piece(found.range()), span },
                );
            });
        }
        let mut search = remealy::__private::Search::default();
        while !out.has_enough()
            && let Some(found) = search.next(&printer.matcher, piece.text.haystack(), &mut self.scratch)
        {
            report(
                out,
                Groups { pattern: found.pattern, whole: found.whole(), span: &|group| found.span(group) },
            );
            if printer.args.whole {
                break;
            }
        }
    }
}

struct Printer<'a> {
    args: &'a Capture,
    capturer: &'a Capturer,
    matcher: Matcher<'a>,
    /// The name of each of the capturer's patterns, ready for the output.
    names: &'a [Vec<u8>],
}

impl Printer<'_> {
    fn write(&self, line: &mut Line<'_>, piece: Piece<'_>, row: u64, groups: &Groups<'_>) {
        let ((pattern, _, names), text) = (&self.capturer.patterns[groups.pattern], piece.text);
        let spans = || (0..=names.len()).map(groups.span);
        let tree = self.args.tree.then(|| tree(text, &self.brackets(text, groups.whole.clone()), names));
        if line.is_json() {
            line.text(r#","line":"#).number(row).text(r#","pattern":"#).number(*pattern);
            line.text(r#","name":"#).bytes(&self.names[groups.pattern]).json_groups(
                spans().map(|span| span.map(|span| piece.in_input(span))),
                [None].into_iter().chain(names.iter().map(Option::as_deref)),
            );
            line.text(r#","texts":"#).json_list(spans(), |line, span| line.json_text(&text[span]));
            if let Some(tree) = tree {
                line.text(r#","tree":"#).json_text(tree.as_bytes());
            }
            return;
        }
        line.text(":").painted(NUMBER, |line| line.number(row));
        line.text(":").painted(NUMBER, |line| line.range(piece.in_input(groups.whole.clone()))).text(": ");
        if self.names.len() > 1 {
            line.bytes(&self.names[groups.pattern]).text(" ");
        }
        if let Some(tree) = tree {
            line.text(&tree);
            return;
        }
        line.painted(MATCH, |line| line.quoted(&text[groups.whole.clone()]));
        for ((index, span), name) in spans().enumerate().skip(1).zip(names) {
            line.group_label(index, name.as_deref());
            match span {
                Some(span) => line.quoted(&text[span]),
                None => line.text("absent"),
            };
        }
    }

    fn brackets(&self, text: &[u8], span: Range<usize>) -> Vec<Bracket> {
        let unit = |at| (at, self.matcher.unit(text, at));
        let units = std::iter::successors(Some(unit(span.start)), |(at, last)| {
            (*at < span.end).then(|| unit(at + last.len))
        });
        let steps = units.map(|(at, unit)| (at, unit.symbol.filter(|_| at < span.end), unit.contexts));
        self.capturer.tree(steps).expect("the transducer accepts what its machine found")
    }
}

fn label(names: &[Option<String>], group: usize) -> String {
    names[group - 1].clone().unwrap_or_else(|| group.to_string())
}

/// The match with `[group:` and `]` around each iteration. Brackets of its own are escaped.
fn tree(text: &[u8], brackets: &[Bracket], names: &[Option<String>]) -> String {
    let mut out = String::new();
    for (before, bracket) in brackets.iter().zip(&brackets[1..]) {
        let part = quoted(&text[before.at..bracket.at]);
        out += &part[1..part.len() - 1].replace('[', "\\[").replace(']', "\\]");
        match bracket {
            Bracket { group: 0, .. } => {}
            Bracket { opens: false, .. } => out.push(']'),
            Bracket { group, .. } => out += &format!("[{}:", label(names, *group)),
        }
    }
    out
}
