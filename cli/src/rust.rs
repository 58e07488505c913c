//! `remealy rust`: the code of a derive, as a file.

use clap::{ArgMatches, Args};
use remealy_compiler::Builder;

use crate::patterns::{Patterns, switched_on};
use crate::status::Failure;

const EXAMPLES: &str = "\
Examples:
  remealy rust -f rules.toml --name Rule > src/rules.rs
  remealy rust -e 'lh+l' --ascii --small      read the transition function

The code needs the remealy crate of the same version as this command.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Rust {
    /// The name of the generated type [default: Pattern]
    #[arg(long)]
    name: Option<String>,
    /// Prefer small code to fast code
    #[arg(long)]
    small: bool,
    /// Also find where matches start
    #[arg(long)]
    spans: bool,
    /// Also give each pattern's own matches, with their groups
    #[arg(long)]
    findings: bool,
    /// Report each pattern only once in an input
    #[arg(long)]
    once: bool,
    /// The path of the remealy crate, if it is renamed or re-exported
    #[arg(long = "crate", value_name = "PATH")]
    crate_path: Option<String>,
    #[command(flatten)]
    patterns: Patterns,
}

pub(crate) fn run(args: &Rust, matches: &ArgMatches) -> Result<String, Failure> {
    let mut builder = switched_on(
        args.patterns.builder(matches)?,
        &[
            (args.small, Builder::small),
            (args.spans, Builder::spans),
            (args.findings, Builder::findings),
            (args.once, Builder::once),
        ],
    );
    builder = args.name.iter().fold(builder, |builder, name| builder.type_name(name));
    builder = args.crate_path.iter().fold(builder, |builder, path| builder.crate_path(path));
    Ok(builder.build()?.rust())
}
