//! The options of a core, from a [`Builder`] or from `#[remealy(verilog(...))]`.

use std::fmt;
use std::str::FromStr;

use quote::ToTokens;
use syn::meta::ParseNestedMeta;
use syn::{LitInt, LitStr};

use super::text::names;
use crate::Builder;
use crate::error::{Error, Mistake, printable, suggestion};

const MAX_LANES: usize = 64;

/// How a Verilog core keeps its state.
///
/// The last three are for Mealy machines. Patterns that fit none become positions in any style,
/// unless [`Builder::single`] forbids it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// Whichever of the next three is smallest.
    #[default]
    Auto,
    /// A flip-flop for each position of the patterns.
    Positions,
    /// A flip-flop for each state.
    OneHot,
    /// The state's number in flip-flops.
    Binary,
    /// Tables in block RAM.
    Ram,
}

const STYLES: [(&str, Style); 5] = [
    ("auto", Style::Auto),
    ("positions", Style::Positions),
    ("one-hot", Style::OneHot),
    ("binary", Style::Binary),
    ("ram", Style::Ram),
];

/// The name that `--style` takes.
impl fmt::Display for Style {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(STYLES[*self as usize].0)
    }
}

impl FromStr for Style {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = STYLES.iter().find(|(name, _)| *name == text).map(|&(_, style)| style);
        found.ok_or_else(|| Mistake::general(unknown("style", text, &STYLES.map(|(name, _)| name))).into())
    }
}

fn unknown(kind: &str, name: &str, known: &[&str]) -> String {
    let mut hint = suggestion(name, known.iter().copied());
    if hint.is_empty() {
        hint = format!("the choices are `{}`", known.join("`, `"));
    }
    format!("unknown {kind} `{}`: {hint}", printable(name))
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// Whether a derive asks for the constant.
    pub(super) wanted: bool,
    pub(super) name: Option<String>,
    pub(super) lanes: usize,
    pub(super) style: Style,
    pub(super) bare: bool,
    /// What made the file, for its header.
    pub(super) origin: String,
}

impl Default for Settings {
    fn default() -> Self {
        let origin = "remealy_compiler::Builder::verilog".into();
        Self { wanted: false, name: None, lanes: 1, style: Style::Auto, bare: false, origin }
    }
}

fn check_lanes(lanes: usize) -> Result<(), String> {
    match lanes {
        1..=MAX_LANES => Ok(()),
        _ => Err(format!("a core reads from 1 to {MAX_LANES} bytes per clock, not {lanes}")),
    }
}

impl Settings {
    pub(super) fn mistakes(&self) -> Vec<Mistake> {
        let checks = [check_lanes(self.lanes), self.name.as_deref().map_or(Ok(()), names::check_module)];
        checks.into_iter().filter_map(Result::err).map(Mistake::general).collect()
    }

    /// Reads the derive's option `verilog`, and goes on after a mistake to find them all.
    pub(crate) fn read(&mut self, option: &ParseNestedMeta<'_>) -> syn::Result<()> {
        self.wanted = true;
        if !option.input.peek(syn::token::Paren) {
            return Ok(());
        }
        let mut errors = Vec::new();
        let result = option.parse_nested_meta(|setting| {
            if let Err(error) = self.read_setting(&setting) {
                errors.push(error);
                while !setting.input.is_empty() && !setting.input.peek(syn::Token![,]) {
                    setting.input.parse::<proc_macro2::TokenTree>()?;
                }
            }
            Ok(())
        });
        let all = errors.into_iter().chain(result.err()).reduce(|mut all, error| {
            all.combine(error);
            all
        });
        all.map_or(Ok(()), Err)
    }

    fn read_setting(&mut self, setting: &ParseNestedMeta<'_>) -> syn::Result<()> {
        match setting.path.to_token_stream().to_string().as_str() {
            "bare" => self.bare = true,
            "bytes_per_clock" => {
                let literal: LitInt = setting.value()?.parse()?;
                let lanes = literal.base10_parse()?;
                check_lanes(lanes).map_err(|message| syn::Error::new(literal.span(), message))?;
                self.lanes = lanes;
            }
            "name" => {
                let literal: LitStr = setting.value()?.parse()?;
                names::check_module(&literal.value())
                    .map_err(|message| syn::Error::new(literal.span(), message))?;
                self.name = Some(literal.value());
            }
            "style" => {
                let literal: LitStr = setting.value()?.parse()?;
                self.style =
                    literal.value().parse().map_err(|error| syn::Error::new(literal.span(), error))?;
            }
            other => {
                let message = unknown("Verilog option", other, &["bare", "bytes_per_clock", "name", "style"]);
                return Err(syn::Error::new_spanned(&setting.path, message));
            }
        }
        Ok(())
    }
}

/// The options of [`verilog`](Self::verilog).
impl Builder {
    /// Names the Verilog module. The default for the type `LineEvent` is `line_event_core`.
    pub fn module_name(mut self, name: &str) -> Self {
        self.source.options.verilog.name = Some(name.into());
        self
    }

    /// Sets how many bytes the core reads at each clock, from 1 to 64. The default is 1.
    pub fn bytes_per_clock(mut self, bytes: usize) -> Self {
        self.source.options.verilog.lanes = bytes;
        self
    }

    /// Sets how the core keeps its state.
    pub fn style(mut self, style: Style) -> Self {
        self.source.options.verilog.style = style;
        self
    }

    /// Leaves out the streams and the pipeline, so that outputs come in the cycle of their byte.
    pub fn bare(mut self, yes: bool) -> Self {
        self.source.options.verilog.bare = yes;
        self
    }
}

/// Records the command line for the header.
pub fn made_by(mut builder: Builder, words: impl Iterator<Item = String>) -> Builder {
    builder.source.options.verilog.origin =
        words.map(|word| names::shell_word(&word)).collect::<Vec<_>>().join(" ");
    builder
}
