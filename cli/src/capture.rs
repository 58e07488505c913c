//! `remealy capture`: leftmost-first matches with their groups, on the runtime's engines.

use std::io::{BufRead, BufReader, Read};
use std::ops::Range;
use std::path::PathBuf;

use clap::{ArgMatches, Args, ValueEnum};
use remealy::__private::{LoadedFindings, Matcher, Search, with_finder};
use remealy::captures::Input as _;
use remealy_compiler::__private::{Bracket, Capturer, Mode, is_by_lines, quoted, tables_of};
use remealy_compiler::EmptyLoops;
use serde_json::{Value, json};

use crate::input::{self, CHUNK, Input};
use crate::messages::escaped;
use crate::output::{FILE, Format, Lines, MATCH, NAME, NUMBER};
use crate::patterns::Patterns;
use crate::status::{Failure, Status, Stop};

const EXAMPLES: &str = r"Examples:
  remealy capture -e '(?<key>\w+)=(?<value>\w+)' settings.txt
  tail -f app.log | remealy capture --lines --json -e '^(\S+) (ERROR|WARN) (.*)'
  printf aab | remealy capture --tree -e '(a*|b)*'

Of several patterns, the first that matches at the leftmost place wins.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Capture {
    /// The files to search; `-` or none is standard input
    #[arg(value_name = "FILE")]
    inputs: Vec<PathBuf>,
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
    format: Format,
    #[command(flatten)]
    patterns: Patterns,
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
    let builder = args.patterns.builder(matches)?;
    // The lines are cut here, so that no more than one is in memory.
    let (by_lines, builder) = (is_by_lines(&builder), builder.lines(false));
    let capturer = Capturer::new(&builder, mode, args.empty_loops.into())?;
    // A rule that is too large for findings leaves the work to the capturer.
    let by_rule = capturer.suits_findings.then(|| builder.findings(true).build().ok()).flatten();
    let mut searcher = Searcher {
        args,
        by_lines,
        capturer: &capturer,
        matcher: Matcher::load(&capturer.table.bytes, &capturer.decoder, None),
        out: Lines::new(&args.format),
        file: String::new(),
        offset: 0,
        line: 1,
        found: false,
    };
    input::each(&args.inputs, |input| {
        searcher.file.clone_from(if args.format.json { &input.name } else { &input.shown });
        (searcher.offset, searcher.line) = (0, 1);
        let read = by_rule
            .as_ref()
            .and_then(|machine| with_finder(tables_of(machine), |finder| searcher.read(input, Some(finder))));
        let read = read.unwrap_or_else(|| searcher.read(input, None));
        searcher.out.flush().and(read).map(|()| searcher.found)
    })
}

/// A match.
struct Groups {
    /// Its place among the capturer's patterns.
    pattern: usize,
    whole: Range<usize>,
    /// Its groups, from 0.
    spans: Vec<Option<Range<usize>>>,
}

struct Searcher<'a> {
    args: &'a Capture,
    by_lines: bool,
    capturer: &'a Capturer,
    matcher: Matcher<'a>,
    out: Lines,
    file: String,
    /// Where in the file the text under search begins.
    offset: u64,
    /// The line of the last match's start.
    line: u64,
    found: bool,
}

impl Searcher<'_> {
    fn read(&mut self, input: &mut Input, mut finder: Option<&mut LoadedFindings<'_>>) -> Result<(), Stop> {
        let (mut text, mut scratch) = (Vec::new(), vec![0; self.capturer.table.scratch_words]);
        if !self.by_lines {
            input.read_to_end(&mut text).map_err(|error| input.stop(&error))?;
            self.search(&text, finder, &mut scratch);
            return Ok(());
        }
        let mut input = BufReader::with_capacity(CHUNK, input);
        loop {
            if !input.buffer().contains(&b'\n') {
                self.out.flush()?;
            }
            text.clear();
            if input.read_until(b'\n', &mut text).map_err(|error| input.get_ref().stop(&error))? == 0 {
                return Ok(());
            }
            self.search(
                text.strip_suffix(b"\r\n").or(text.strip_suffix(b"\n")).unwrap_or(&text),
                finder.as_deref_mut(),
                &mut scratch,
            );
            (self.offset, self.line) = (self.offset + text.len() as u64, self.line + 1);
        }
    }

    fn search(&mut self, text: &[u8], finder: Option<&mut LoadedFindings<'_>>, scratch: &mut [usize]) {
        let (patterns, mut search, counted) = (&self.capturer.patterns, Search::default(), &mut 0);
        let numbers = |pattern: usize| 0..=patterns[pattern].2.len();
        if let Some(finder) = finder {
            let in_text = |span: Range<u64>| span.start as usize..span.end as usize;
            return finder.alternatives(text, |_, found| {
                let pattern =
                    patterns.partition_point(|&(output, ..)| output < found.output) + found.alternative;
                let spans = numbers(pattern).map(|group| found.group(group).map(in_text)).collect();
                self.print(text, &Groups { pattern, whole: in_text(found.range()), spans }, counted);
            });
        }
        while let Some(found) = search.next(&self.matcher, text.haystack(), scratch) {
            let spans = numbers(found.pattern).map(|group| found.span(group)).collect();
            self.print(text, &Groups { pattern: found.pattern, whole: found.whole(), spans }, counted);
            if self.args.whole {
                break;
            }
        }
    }

    /// `counted` says up to where the lines of `text` have been counted.
    fn print(&mut self, text: &[u8], groups: &Groups, counted: &mut usize) {
        self.line += memchr::memchr_iter(b'\n', &text[*counted..groups.whole.start]).count() as u64;
        (*counted, self.found) = (groups.whole.start, true);
        let line = if self.args.format.json {
            self.json(text, groups).to_string()
        } else {
            self.plain(text, groups)
        };
        self.out.print(line);
    }

    fn in_file(&self, span: Range<usize>) -> Range<u64> {
        self.offset + span.start as u64..self.offset + span.end as u64
    }

    fn plain(&self, text: &[u8], groups: &Groups) -> String {
        let (_, name, names) = &self.capturer.patterns[groups.pattern];
        let (file, number) = (self.out.paint(FILE, &self.file), self.out.paint(NUMBER, self.line));
        let place = self.out.paint(NUMBER, format!("{:?}", self.in_file(groups.whole.clone())));
        let mut line = format!("{file}:{number}:{place}: ");
        if self.capturer.patterns.len() > 1 {
            line += &format!("{} ", self.out.paint(NAME, escaped(name)));
        }
        if self.args.tree {
            return line + &tree(text, &self.brackets(text, groups.whole.clone()), names);
        }
        line += &self.out.paint(MATCH, quoted(&text[groups.whole.clone()])).to_string();
        for group in 1..=names.len() {
            let value =
                groups.spans[group].clone().map_or_else(|| "absent".into(), |span| quoted(&text[span]));
            line += &format!(" {}={value}", label(names, group));
        }
        line
    }

    fn json(&self, text: &[u8], groups: &Groups) -> Value {
        let (pattern, name, names) = &self.capturer.patterns[groups.pattern];
        let spans = || groups.spans.iter().cloned();
        let mut object = json!({
            "file": self.file,
            "line": self.line,
            "pattern": pattern,
            "name": name,
            "groups": spans().map(|span| span.map(|span| self.in_file(span)).map(|span| [span.start, span.end])).collect::<Vec<_>>(),
            "names": std::iter::once(&None).chain(names).collect::<Vec<_>>(),
            "texts": spans().map(|span| span.map(|span| String::from_utf8_lossy(&text[span]))).collect::<Vec<_>>(),
        });
        if self.args.tree {
            object["tree"] = tree(text, &self.brackets(text, groups.whole.clone()), names).into();
        }
        object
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
