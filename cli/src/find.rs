//! `remealy find`: each pattern's own matches, with their groups and their places.

use clap::{ArgMatches, Args};
use remealy::rule_set::RuleFinding;

use crate::input::Window;
use crate::output::{Line, MATCH, NUMBER};
use crate::patterns::{Patterns, Rules};
use crate::search::{Search, SearchArgs, Task};
use crate::status::{Failure, Status};

const EXAMPLES: &str = r#"Examples:
  remealy find --syntax re2 -f gitleaks.toml .
  remealy find -e '\w+Error\b' -g '*.rs' -g '!tests' src
  remealy find -l -F -f banned.txt --hidden .
  git log -p | remealy find -f rules.toml --json
  remealy find -e 'key=(?<secret>\w+)' -e 'ghp_\w{36}' .env

Each line is FILE:LINE:COLUMN: NAME "TEXT", and then the groups. Each rule gives
what it would give alone, so one never hides another's finding. Marks give none."#;

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Find {
    #[command(flatten)]
    patterns: Patterns,
    #[command(flatten, next_help_heading = None)]
    search: SearchArgs,
}

pub(crate) fn run(args: &Find, matches: &ArgMatches) -> Result<Status, Failure> {
    let patterns = &args.patterns.silent_builder(matches)?.findings(true);
    let search = Search { args: &args.search, patterns, is_text: true, warns: args.patterns.warns() };
    let compile = || Rules::compile(patterns, args.search.look());
    search.run(compile, |Rules { set, names }, worker| {
        let mut search = set.finding_search();
        worker.each(|task| {
            let result = task.read(|Task { window, lines, out, .. }| {
                search.advance(window.view(), |found| {
                    if out.count_match() {
                        let place = lines.place(window, found.start);
                        out.print(|line| write(line, window, place, &names[found.pattern], &found));
                    }
                })
            });
            // The last window resets it.
            if !task.window.is_last() {
                search.reset();
            }
            result
        });
    })
}

fn write(
    line: &mut Line<'_>,
    window: &Window,
    (row, column): (u64, u64),
    name: &[u8],
    found: &RuleFinding<'_, u64>,
) {
    let text = window.get(found.range());
    if line.is_json() {
        line.text(r#","line":"#).number(row).text(r#","column":"#).number(column);
        line.text(r#","pattern":"#).number(found.pattern).text(r#","name":"#).bytes(name);
        line.text(r#","start":"#).number(found.start).text(r#","end":"#).number(found.end);
        line.text(r#","text":"#).json_text(text).json_groups(found.groups(), found.names());
        return;
    }
    line.text(":").painted(NUMBER, |line| line.number(row).text(":").number(column));
    line.text(": ").bytes(name).text(" ").painted(MATCH, |line| line.quoted(text));
    for (index, (group, name)) in found.groups().zip(found.names()).enumerate().skip(1) {
        if let Some(group) = group {
            line.group_label(index, name).quoted(window.get(group));
        }
    }
}
