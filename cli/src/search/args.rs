//! The flags that say what is searched, and what is printed about it.

use std::io;
use std::path::PathBuf;

use anstream::AutoStream;
use clap::{Args, ColorChoice};

use crate::input::EncodingFlag;
use crate::output::Look;

#[derive(Args)]
pub(crate) struct SearchArgs {
    /// The files and folders to search; `-` or none is standard input
    #[arg(value_name = "PATH")]
    pub(super) inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) output: OutputArgs,
    #[command(flatten)]
    pub(super) files: FileArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputArgs {
    /// Print only how many matches each file has
    #[arg(short, long)]
    count: bool,
    /// Print only the names of the files that have a match
    #[arg(short = 'l', long)]
    files_with_matches: bool,
    /// With -l, print each name as it is and then a NUL byte, for `xargs -0`
    #[arg(short = '0', long, requires = "files_with_matches", conflicts_with = "json")]
    null: bool,
    /// Print nothing, and stop at the first match
    #[arg(short, long)]
    quiet: bool,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// When to use colour; `auto`, or no WHEN, is on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
}

#[derive(Args)]
#[command(next_help_heading = "Files")]
pub(super) struct FileArgs {
    /// In folders, search only the files that match GLOB, or with `!GLOB` leave them out; may be repeated
    #[arg(short, long, value_name = "GLOB")]
    pub(super) glob: Vec<String>,
    /// In folders, also search hidden files and folders
    #[arg(long)]
    pub(super) hidden: bool,
    /// In folders, disregard .gitignore, .ignore and git's other lists
    #[arg(long)]
    pub(super) no_ignore: bool,
    /// In folders, also search binary files
    #[arg(short = 'a', long)]
    pub(super) text: bool,
    /// In folders, follow symbolic links
    #[arg(short = 'L', long)]
    pub(super) follow: bool,
    /// How many files to search at once; 0 is one for each core
    #[arg(short = 'j', long, value_name = "N", default_value_t = 0)]
    pub(super) threads: usize,
    #[command(flatten)]
    pub(super) encoding: EncodingFlag,
}

/// What is printed about an input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Report {
    Matches,
    Count,
    /// Its name, if it has a match.
    Name,
    /// The same, unescaped and followed by a NUL byte.
    RawName,
    Nothing,
}

impl Report {
    /// Whether the first match of an input settles all.
    pub(crate) fn needs_one_match(self) -> bool {
        !matches!(self, Self::Matches | Self::Count)
    }
}

impl SearchArgs {
    /// As in grep, the flag that prints least wins.
    pub(crate) fn report(&self) -> Report {
        match self.output {
            OutputArgs { quiet: true, .. } => Report::Nothing,
            OutputArgs { null: true, .. } => Report::RawName,
            OutputArgs { files_with_matches: true, .. } => Report::Name,
            OutputArgs { count: true, .. } => Report::Count,
            _ => Report::Matches,
        }
    }

    pub(crate) fn look(&self) -> Look {
        let is_colourful = || AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
        match self.output.color {
            _ if self.output.json => Look::Json,
            ColorChoice::Always => Look::Coloured,
            ColorChoice::Auto if is_colourful() => Look::Coloured,
            ColorChoice::Auto | ColorChoice::Never => Look::Plain,
        }
    }
}
