//! A path policy that is compiled once, and bound to a user when the program runs.
//!
//! Each line of the input is a user's name, a space and a path.
//!
//!     cargo run --example path_policy [FILE]

mod input;

use std::io::{self, BufRead};

use remealy::Patterns;

#[derive(Patterns, Clone, Copy, PartialEq)]
#[remealy(ascii, variables(user = 32))]
enum Rule {
    // The first rule that matches decides.
    #[pattern(r"(?s)^(.*/)?\.\.(/.*)?$")]
    Escapes,
    #[pattern(r"^/home/(?$user)/.*\.key$")]
    OwnKey,
    #[pattern(r"^/tmp/(?$user)-[0-9]+$")]
    OwnScratch,
}

const SAMPLE: &str = "\
ada /home/ada/.ssh/main.key
ada /home/adam/.ssh/main.key
ada /home/ada/../adam/main.key
adam /tmp/adam-17
";

fn main() -> std::process::ExitCode {
    input::run(SAMPLE, |input, out| {
        for line in input.lines() {
            let line = line?;
            let Some((user, path)) = line.split_once(' ') else { continue };
            let mut scanner = Rule::bind(&RuleVariables { user: &[user] }).map_err(io::Error::other)?;
            let mut first = None;
            scanner.feed(path, |_| {});
            scanner.finish(|m| first = first.or(Some(m.pattern)));
            let verdict = if first.is_some_and(|rule| rule != Rule::Escapes) { "allow" } else { "deny " };
            writeln!(out, "{verdict} {line} ({})", first.map_or("no rule", Rule::name))?;
        }
        Ok(())
    })
}
