//! `remealy equiv`: whether two patterns accept the same whole inputs and give the same groups.

use std::io::{self, Write};
use std::ops::Range;

use clap::Args;
use remealy_compiler::{Comparison, Equivalence};
use serde_json::{Value, json};

use crate::capture::Treatment;
use crate::messages;
use crate::output::hex;
use crate::patterns::{Syntax, name_and_value};
use crate::status::{Failure, Status};

const EXAMPLES: &str = "\
Examples:
  remealy equiv '(a+)b' '(aa*)b'
  remealy equiv --empty-loops allow,skip '(|b)*(b*)' '(|b)*(b*)'

The exit status is 0 if they are equivalent, 1 if not, and 2 after an error or
if the budget ran out. Put `--` before a pattern that begins with `-`.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Equiv {
    /// The first pattern
    #[arg(value_name = "A")]
    first: String,
    /// The second pattern
    #[arg(value_name = "B")]
    second: String,
    /// What a loop does with an iteration that reads nothing: for both patterns, or for each
    #[arg(long, value_name = "HOW[,HOW]", value_delimiter = ',', default_value = "allow")]
    empty_loops: Vec<Treatment>,
    /// How many steps the search may take
    #[arg(long, value_name = "N", default_value_t = Comparison::DEFAULT_BUDGET)]
    budget: usize,
    /// Define the fragment (?&NAME); may be repeated
    #[arg(long, value_name = "NAME=PATTERN", value_parser = name_and_value)]
    define: Vec<(String, String)>,
    #[command(flatten)]
    syntax: Syntax,
    /// Match bytes and ASCII classes, as (?-u) does
    #[arg(long)]
    ascii: bool,
    /// Ignore case, as (?i) does
    #[arg(short = 'i', long, visible_alias = "ignore-case")]
    case_insensitive: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Equiv) -> Result<Status, Failure> {
    let ([first @ second] | [first, second]) = args.empty_loops[..] else {
        return Err(String::from("--empty-loops takes one value, or one for each pattern").into());
    };
    let comparison = Comparison::new(&args.first, &args.second)
        .ascii(args.ascii)
        .case_insensitive(args.case_insensitive)
        .empty_loops(first.into(), second.into())
        .budget(args.budget);
    let comparison =
        args.define.iter().fold(comparison, |comparison, (name, pattern)| comparison.define(name, pattern));
    let comparison = args.syntax.name().into_iter().fold(comparison, Comparison::syntax);
    if !args.syntax.no_warnings {
        comparison.warnings().iter().for_each(messages::warn);
    }
    let (status, text, object) = match comparison.run()? {
        Equivalence::Equivalent => (Status::Found, "equivalent".into(), json!({ "equivalent": true })),
        Equivalence::Different(difference) => {
            let object = json!({
                "equivalent": false,
                "witness": String::from_utf8_lossy(&difference.witness),
                "witness_hex": hex(&difference.witness),
                "first": difference.first.as_deref().map(groups),
                "second": difference.second.as_deref().map(groups),
            });
            (Status::NotFound, format!("not equivalent\n{difference}"), object)
        }
        Equivalence::OverBudget => {
            let budget = args.budget;
            return Err(format!(
                "undecided: the search ran out of its budget of {budget} steps. Raise --budget"
            )
            .into());
        }
    };
    // The status is the answer, even if nobody reads the text.
    match writeln!(io::stdout(), "{}", if args.json { object.to_string() } else { text }) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(status),
    }
}

fn groups(spans: &[Option<Range<usize>>]) -> Value {
    spans.iter().map(|span| json!(span.as_ref().map(|span| [span.start, span.end]))).collect()
}
