//! `remealy find`: each pattern's own matches, with their groups and their places.

use std::ops::Range;
use std::path::PathBuf;

use clap::{ArgMatches, Args};
use remealy::__private::{LoadedFinding, LoadedFindings, with_finder};
use remealy_compiler::__private::{quoted, tables_of};
use serde_json::json;

use crate::input::{self, Input};
use crate::messages::escaped;
use crate::output::{FILE, Format, Lines, MATCH, NAME, NUMBER};
use crate::patterns::{Patterns, build_bound};
use crate::status::{Failure, Status, Stop};
use crate::window::{LineCounter, Window};

const EXAMPLES: &str = r#"Examples:
  remealy find -f gitleaks.toml settings.py deploy.sh
  git log -p | remealy find -f rules.toml --json
  remealy find -e 'key=(?<secret>\w+)' -e 'ghp_\w{36}' .env

Each line is FILE:LINE:COLUMN: NAME "TEXT", and then the groups. Each rule gives
what it would give alone, so one never hides another's finding. Marks give none."#;

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Find {
    /// The files to search; `-` or none is standard input
    #[arg(value_name = "PATH")]
    inputs: Vec<PathBuf>,
    /// Print only how many findings each file has
    #[arg(short, long)]
    count: bool,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    patterns: Patterns,
}

pub(crate) fn run(args: &Find, matches: &ArgMatches) -> Result<Status, Failure> {
    let machine = &build_bound(&args.patterns.builder(matches)?.findings(true))?;
    let mut printer = Printer { args, names: machine.names().collect(), out: Lines::new(&args.format) };
    input::each(&args.inputs, |input| {
        let found = with_finder(tables_of(machine), |finder| printer.read(finder, input));
        let count = found.expect("the machine was built with findings")?;
        if args.count {
            printer.out.print_count(input, count, args.inputs.len() > 1);
        }
        printer.out.flush().map(|()| count > 0)
    })
}

struct Printer<'a> {
    args: &'a Find,
    names: Vec<&'a str>,
    out: Lines,
}

impl Printer<'_> {
    /// Prints the findings of one input, and counts them.
    fn read(&mut self, finder: &mut LoadedFindings<'_>, input: &mut Input) -> Result<u64, Stop> {
        let (mut window, mut lines, mut count) = (Window::default(), LineCounter::default(), 0);
        loop {
            window.fill(input)?;
            let mut findings = Vec::new();
            let needed = finder.feed(window.text(), |finding| findings.push(finding));
            count += findings.len() as u64;
            if !self.args.count {
                for finding in &findings {
                    let groups = finder.names(finding.output, finding.alternative);
                    self.print(input, &window, lines.place(&window, finding.start), finding, &groups);
                }
                lines.place(&window, needed);
            }
            self.out.flush()?;
            if window.fresh().is_empty() {
                return Ok(count);
            }
            window.drop_before(needed);
        }
    }

    /// `groups` has the name of each group from 1.
    fn print(
        &mut self,
        input: &Input,
        window: &Window,
        (line, column): (u64, u64),
        finding: &LoadedFinding,
        groups: &[&str],
    ) {
        let (name, Range { start, end }) = (self.names[finding.output], finding.range());
        let (out, text) = (&mut self.out, window.get(start..end));
        if self.args.format.json {
            let places =
                (0..=groups.len()).map(|index| finding.group(index).map(|group| [group.start, group.end]));
            let names = [""].iter().chain(groups).map(|name| Some(name).filter(|name| !name.is_empty()));
            return out.print(json!({
                "file": input.name,
                "line": line,
                "column": column,
                "pattern": finding.output,
                "name": name,
                "start": start,
                "end": end,
                "text": String::from_utf8_lossy(text),
                "groups": places.collect::<Vec<_>>(),
                "names": names.collect::<Vec<_>>(),
            }));
        }
        let (file, place) = (out.paint(FILE, &input.shown), out.paint(NUMBER, format!("{line}:{column}")));
        let mut shown =
            format!("{file}:{place}: {} {}", out.paint(NAME, escaped(name)), out.paint(MATCH, quoted(text)));
        for (index, name) in (1..).zip(groups) {
            if let Some(group) = finding.group(index) {
                let label = if name.is_empty() { index.to_string() } else { name.to_string() };
                shown += &format!(" {label}={}", quoted(window.get(group)));
            }
        }
        out.print(shown);
    }
}
