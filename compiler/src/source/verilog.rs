//! The options of a core, from a builder or from `#[remealy(verilog(...))]`.

use std::fmt;
use std::str::FromStr;

use quote::ToTokens;
use syn::meta::ParseNestedMeta;
use syn::{LitInt, LitStr};

use crate::error::{Diagnostic, Error, printable, unknown};

const MAX_LANES: usize = 64;
/// The characters in a name. Some tools hash longer ones.
pub(crate) const MAX_NAME: usize = 100;

/// How a Verilog core keeps its state.
///
/// The last three are for Mealy machines. Patterns that fit none become positions in any style,
/// unless [`Builder::single`](crate::Builder::single) forbids it.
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
        found.ok_or_else(|| Diagnostic::general(unknown("style", text, &STYLES.map(|(name, _)| name))).into())
    }
}

/// What a core should be like.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// Whether a derive asks for the constant.
    pub(crate) wanted: bool,
    pub(crate) name: Option<String>,
    pub(crate) lanes: usize,
    pub(crate) style: Style,
    pub(crate) bare: bool,
    /// What made the file, for its header.
    pub(crate) origin: String,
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

/// Why `name` cannot name a module and its file, if it cannot.
fn check_module(name: &str) -> Result<(), String> {
    let is_port = ["clk", "rst", "en", "data", "match"].contains(&name)
        || ["s_axis_t", "m_axis_t"].iter().any(|side| name.starts_with(side));
    let cause = if is_port {
        "some tools confuse it with the port of that name".into()
    } else if !(1..=MAX_NAME).contains(&name.len())
        || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
    {
        format!("use 1 to {MAX_NAME} ASCII letters, digits, `_` and `-`")
    } else {
        return Ok(());
    };
    Err(format!("`{}` cannot be the name of a Verilog module: {cause}", printable(name)))
}

impl Style {
    /// The states of one Mealy machine, unless the user says otherwise.
    pub(crate) fn state_budget(self) -> usize {
        match self {
            Self::Positions => 1,
            Self::Auto => 32,
            Self::OneHot | Self::Binary => 256,
            Self::Ram => 1024,
        }
    }
}

impl Settings {
    pub(crate) fn diagnostics(&self) -> Vec<Diagnostic> {
        let checks = [check_lanes(self.lanes), self.name.as_deref().map_or(Ok(()), check_module)];
        checks.into_iter().filter_map(Result::err).map(Diagnostic::general).collect()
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
                check_module(&literal.value()).map_err(|message| syn::Error::new(literal.span(), message))?;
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
