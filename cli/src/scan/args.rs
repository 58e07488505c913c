//! The arguments of `scan`.

use std::path::PathBuf;

use clap::Args;

use crate::output::Format;
use crate::patterns::Patterns;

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
    pub(super) inputs: Vec<PathBuf>,
    /// Also print the leftmost start of each match
    #[arg(long)]
    pub(super) starts: bool,
    /// Print the leftmost-longest matches, without overlaps
    #[arg(long, conflicts_with = "shortest")]
    pub(super) longest: bool,
    /// Print the leftmost-shortest matches, without overlaps
    #[arg(long)]
    pub(super) shortest: bool,
    /// Report each pattern only once in a file
    #[arg(long, conflicts_with_all = ["starts", "longest", "shortest"])]
    pub(super) once: bool,
    /// Print only how many matches each file has
    #[arg(short, long)]
    pub(super) count: bool,
    #[command(flatten)]
    pub(super) format: Format,
    #[command(flatten)]
    pub(super) patterns: Patterns,
}
