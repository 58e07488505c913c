//! The flags that describe a set of patterns.

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::builder::{OsStringValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{ArgMatches, Args};
use remealy::rule_set::{self, RuleSet};
use remealy_compiler::__private::{FILE_BYTES, gitleaks_without_re2, rule_text};
use remealy_compiler::Builder;

use crate::messages;
use crate::output::Look;
use crate::status::Failure;

#[derive(Args)]
#[command(next_help_heading = "Patterns")]
pub(crate) struct Patterns {
    /// A pattern; may be repeated
    #[arg(
        short = 'e',
        long,
        value_name = "PATTERN",
        allow_hyphen_values = true,
        required_unless_present = "file"
    )]
    regexp: Vec<String>,
    /// A rule file, or a `.rs` file with a derive in it; `-` is standard input; may be repeated
    #[arg(short, long, value_name = "RULES")]
    file: Vec<PathBuf>,
    /// Which derive to use, if the `.rs` file has several
    #[arg(long = "type", value_name = "NAME")]
    type_name: Option<String>,
    #[command(flatten)]
    cfg: CfgFlag,
    #[command(flatten)]
    syntax: Syntax,
    /// Make each line an input of its own, as in grep
    #[arg(long)]
    lines: bool,
    /// Define the fragment (?&NAME); may be repeated
    #[arg(long, value_name = "NAME=PATTERN", value_parser = name_and_value)]
    define: Vec<(String, String)>,
    /// Give the variable (?$NAME) a value; repeat it for several values
    #[arg(long = "var", value_name = "NAME=VALUE", value_parser = OsStringValueParser::new().try_map(name_and_bytes))]
    variables: Vec<(String, Vec<u8>)>,
    /// Let a fragment stand inside itself, up to N levels
    #[arg(long, value_name = "N")]
    max_depth: Option<usize>,
    /// Match bytes and ASCII classes, as (?-u) does
    #[arg(long)]
    ascii: bool,
    /// Ignore case, as (?i) does
    #[arg(short = 'i', long, visible_alias = "ignore-case")]
    case_insensitive: bool,
    /// Only matches that start at offset 0
    #[arg(long)]
    anchored: bool,
    /// Also text that differs from a match by up to N substitutions
    #[arg(long, value_name = "N", conflicts_with = "edits")]
    mismatches: Option<usize>,
    /// The same with insertions and deletions too
    #[arg(long, value_name = "N")]
    edits: Option<usize>,
    /// Pass over the bytes of this class, such as '[\r\n]'; offsets count them
    #[arg(long, value_name = "CLASS", allow_hyphen_values = true)]
    ignore: Option<String>,
    /// Fail unless the patterns fit one Mealy machine
    #[arg(long)]
    single: bool,
    /// The budget of one Mealy machine
    #[arg(long, value_name = "N")]
    max_states: Option<usize>,
    /// Fail if more threads than this can be alive at once
    #[arg(long, value_name = "N")]
    max_threads: Option<usize>,
}

/// The flag for `.rs` files, which `rewrite` has too.
#[derive(Args)]
pub(crate) struct CfgFlag {
    /// Make an option of `cfg` in the `.rs` file true: `name` or `name="value"`; after `!`, false; may be repeated
    #[arg(long, value_name = "SPEC")]
    pub(crate) cfg: Vec<String>,
}

/// The flags that say whose patterns they are, which `equiv` has too.
#[derive(Args)]
pub(crate) struct Syntax {
    /// Give each pattern the meaning that it has in another tool [default: regex]
    #[arg(long = "syntax", value_name = "SYNTAX", value_parser = syntaxes(), overrides_with = "fixed_strings")]
    syntax: Option<String>,
    /// Take each pattern as a plain string: short for `--syntax literal`
    #[arg(short = 'F', long)]
    fixed_strings: bool,
    /// Print no warnings
    #[arg(long)]
    pub(crate) no_warnings: bool,
}

fn syntaxes() -> PossibleValuesParser {
    let values = [
        ("regex", "The regex crate's, with remealy's extensions"),
        ("re2", "Go's regexp and RE2, as in gitleaks"),
        ("pcre", "PCRE on bytes, as Hyperscan reads it"),
        ("ere", "grep -E"),
        ("literal", "Plain strings"),
    ];
    PossibleValuesParser::new(values.map(|(name, help)| PossibleValue::new(name).help(help)))
}

impl Syntax {
    /// The syntax, if a flag names one.
    pub(crate) fn name(&self) -> Option<&str> {
        if self.fixed_strings { Some("literal") } else { self.syntax.as_deref() }
    }
}

pub(crate) fn name_and_value(argument: &str) -> Result<(String, String), &'static str> {
    argument
        .split_once('=')
        .map(|(name, value)| (name.into(), value.into()))
        .ok_or("expected a name, `=` and a value")
}

fn name_and_bytes(argument: OsString) -> Result<(String, Vec<u8>), &'static str> {
    let bytes = argument.as_encoded_bytes();
    let equals = bytes.iter().position(|&byte| byte == b'=').ok_or("expected a name, `=` and a value")?;
    Ok((String::from_utf8_lossy(&bytes[..equals]).into(), bytes[equals + 1..].into()))
}

/// A method that turns an option on or off.
pub(crate) type Switch = fn(Builder, bool) -> Builder;

/// A flag that is absent leaves the option of a derive as it is.
pub(crate) fn switched_on(builder: Builder, switches: &[(bool, Switch)]) -> Builder {
    switches.iter().filter(|(on, _)| *on).fold(builder, |builder, (_, set)| set(builder, true))
}

/// The value of one `-e` or `-f`.
enum Given<'a> {
    Pattern(&'a str),
    File(&'a Path),
}

impl Patterns {
    /// The patterns with their options. It prints their warnings.
    pub(crate) fn builder(&self, matches: &ArgMatches) -> Result<Builder, String> {
        let builder = self.silent_builder(matches)?;
        builder.warnings().iter().for_each(messages::warn);
        Ok(builder)
    }

    pub(crate) fn warns(&self) -> bool {
        !self.syntax.no_warnings
    }

    /// The same without printing them, for [`Rules`], which has them without a second parse.
    ///
    /// `matches` gives the order of `-e` and `-f`, which is the order of the patterns.
    pub(crate) fn silent_builder(&self, matches: &ArgMatches) -> Result<Builder, String> {
        self.check_standard_input(matches)?;
        let places = |flag| matches.indices_of(flag).into_iter().flatten();
        let mut sources: Vec<(usize, Given<'_>)> = places("regexp")
            .zip(self.regexp.iter().map(|pattern| Given::Pattern(pattern)))
            .chain(places("file").zip(self.file.iter().map(|path| Given::File(path))))
            .collect();
        sources.sort_by_key(|&(place, _)| place);
        let mut builder = Builder::new();
        for (index, (_, source)) in sources.into_iter().enumerate() {
            builder = match source {
                Given::Pattern(pattern) => builder.pattern(pattern),
                Given::File(path) if path == Path::new("-") => with_standard_input(builder)?,
                Given::File(path) if path.extension().is_none_or(|extension| extension != "rs") => {
                    builder.rule_file(path)
                }
                Given::File(path) if index == 0 => {
                    Builder::from_rust_file_with_cfg(path, self.type_name.as_deref(), &self.cfg.cfg)
                }
                Given::File(path) => {
                    return Err(format!(
                        "`{}` sets options too, so it must come before any other -e or -f",
                        path.display()
                    ));
                }
            };
        }
        builder = switched_on(
            builder,
            &[
                (self.ascii, Builder::ascii),
                (self.case_insensitive, Builder::case_insensitive),
                (self.anchored, Builder::anchored),
                (self.single, Builder::single),
                (self.lines, Builder::lines),
                (self.syntax.no_warnings, Builder::no_warnings),
            ],
        );
        builder = self.syntax.name().into_iter().fold(builder, Builder::syntax);
        if let Some(file) = gitleaks_without_re2(&builder) {
            messages::warn(format_args!(
                "`{file}` looks like a file of gitleaks, whose rules are in Go's syntax. Pass `--syntax re2` to \
                 give them the meaning that they have there"
            ));
        }
        builder = self.variables.iter().fold(builder, |builder, (name, value)| builder.bind(name, value));
        builder = self.mismatches.into_iter().fold(builder, Builder::mismatches);
        builder = self.edits.into_iter().fold(builder, Builder::edits);
        builder = self.ignore.as_deref().into_iter().fold(builder, Builder::ignore);
        builder = self.max_depth.into_iter().fold(builder, Builder::max_depth);
        builder = self.max_states.into_iter().fold(builder, Builder::max_states);
        builder = self.max_threads.into_iter().fold(builder, Builder::max_threads);
        Ok(self.define.iter().fold(builder, |builder, (name, pattern)| builder.define(name, pattern)))
    }

    /// Refuses to read rules from standard input if something else is to be read from it too.
    fn check_standard_input(&self, matches: &ArgMatches) -> Result<(), String> {
        let is_dash = |path: &&PathBuf| *path == Path::new("-");
        let is_searched = match matches.try_get_many::<PathBuf>("inputs") {
            Ok(paths) => paths.is_none_or(|mut paths| paths.any(|path| is_dash(&path))),
            // This command searches nothing.
            Err(_) => false,
        };
        match self.file.iter().filter(is_dash).count() {
            1 if is_searched => Err("standard input cannot be both the rules and the text to search: with \
                                     `-f -`, name the files or folders to search"
                .into()),
            0 | 1 => Ok(()),
            _ => Err("standard input can be read only once, but `-f -` is given more than once".into()),
        }
    }
}

/// Adds the rules that standard input holds.
fn with_standard_input(builder: Builder) -> Result<Builder, String> {
    let mut text = Vec::new();
    let read = io::stdin().take(FILE_BYTES + 1).read_to_end(&mut text);
    if read.map_err(|error| format!("cannot read `(standard input)`: {error}"))? as u64 > FILE_BYTES {
        return Err(format!("`(standard input)` is over the file size limit of {} MiB", FILE_BYTES >> 20));
    }
    // It has no name to tell its format by. A file of one pattern a line may not have this line.
    let is_toml = String::from_utf8_lossy(&text)
        .lines()
        .any(|line| line.trim_start_matches('\u{FEFF}').trim_end() == "[[rules]]");
    Ok(rule_text(builder, if is_toml { "(standard input).toml" } else { "(standard input)" }, &text))
}

/// Patterns that are to run here.
pub(crate) struct Rules {
    pub(crate) set: RuleSet,
    /// The name of each, ready for the output.
    pub(crate) names: Vec<Vec<u8>>,
}

impl Rules {
    /// It prints their warnings.
    pub(crate) fn compile(builder: &Builder, look: Look) -> Result<Self, Failure> {
        let built = rule_set::Builder::from(builder.clone()).build();
        // A warning may say what is behind an error.
        let set = built.inspect_err(|_| builder.warnings().iter().for_each(messages::warn))?;
        set.warnings().for_each(messages::warn);
        Ok(Self { names: (0..set.len()).map(|pattern| look.name(set.name(pattern))).collect(), set })
    }
}
