//! The options of a core, from a builder or from `#[remealy(verilog(...))]`.

use std::fmt;
use std::str::FromStr;

use crate::error::{Diagnostic, Error, printable, unknown};

/// The most bytes that a core reads at one clock.
const MAX_LANES: usize = 64;
/// The most flows of a core.
const MAX_FLOWS: usize = 1 << 16;
/// The most characters in a Verilog name. Some tools hash longer ones.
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

/// The name of each style, in the order of the variants.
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
        named(&STYLES, "style", text)
    }
}

/// How a Verilog core gives its matches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatchFormat {
    /// A beat for each input beat, with a bit for each lane and output.
    #[default]
    Bits,
    /// A beat for each match, with its end and the index of its output.
    List,
}

/// The name of each format, in the order of the variants.
const MATCH_FORMATS: [(&str, MatchFormat); 2] = [("bits", MatchFormat::Bits), ("list", MatchFormat::List)];

/// The name that `--matches` takes.
impl fmt::Display for MatchFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(MATCH_FORMATS[*self as usize].0)
    }
}

impl FromStr for MatchFormat {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        named(&MATCH_FORMATS, "format of matches", text)
    }
}

/// The value in `table` that is called `text`. An error speaks of the values as `kind`.
fn named<T: Copy, const N: usize>(table: &[(&str, T); N], kind: &str, text: &str) -> Result<T, Error> {
    let found = table.iter().find(|(name, _)| *name == text).map(|&(_, value)| value);
    found.ok_or_else(|| Diagnostic::general(unknown(kind, text, &table.map(|(name, _)| name))).into())
}

/// The options of a Verilog core.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// Whether a derive asks for the constant `VERILOG`.
    pub(crate) wanted: bool,
    /// The module's name. The default comes from the name of the Rust type.
    pub(crate) name: Option<String>,
    /// The bytes that the core reads at each clock.
    pub(crate) lanes: usize,
    pub(crate) style: Style,
    /// Leave out the streams and the pipeline, so that a match shows in the clock of its last byte.
    pub(crate) bare: bool,
    pub(crate) matches: MatchFormat,
    /// How many inputs may be under way at once, if an input can have several packets.
    pub(crate) flows: Option<usize>,
    /// The attribute or command line that made the core, for the comment at the top of its file.
    pub(crate) origin: String,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            wanted: false,
            name: None,
            lanes: 1,
            style: Style::Auto,
            bare: false,
            matches: MatchFormat::Bits,
            flows: None,
            origin: "remealy_compiler::Builder::verilog".into(),
        }
    }
}

/// Why a core cannot read `lanes` bytes at each clock, if it cannot.
pub(super) fn check_lanes(lanes: usize) -> Result<(), String> {
    match lanes {
        1..=MAX_LANES => Ok(()),
        _ => Err(format!("a core reads from 1 to {MAX_LANES} bytes per clock, not {lanes}")),
    }
}

/// Why a core cannot have this many `flows`, if it cannot.
pub(super) fn check_flows(flows: usize) -> Result<(), String> {
    match flows {
        1..=MAX_FLOWS => Ok(()),
        _ => Err(format!("a core has from 1 to {MAX_FLOWS} flows, not {flows}")),
    }
}

/// Why `name` cannot name a module and its file, if it cannot.
pub(super) fn check_module(name: &str) -> Result<(), String> {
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
    /// The default of `max_states` for a core in this style.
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
    /// A diagnostic for each setting that is out of range, or does not go with another. A `Builder` sets them
    /// unchecked.
    pub(crate) fn diagnostics(&self) -> Vec<Diagnostic> {
        let checks = [
            check_lanes(self.lanes),
            self.name.as_deref().map_or(Ok(()), check_module),
            self.flows.map_or(Ok(()), check_flows),
            self.check_matches().map_err(String::from),
        ];
        checks.into_iter().filter_map(Result::err).map(Diagnostic::general).collect()
    }

    fn check_matches(&self) -> Result<(), &'static str> {
        if self.bare && (self.is_list() || self.flows.is_some()) {
            Err("a bare core has no streams, so it can have neither a list of matches nor flows: drop `bare`")
        } else if self.flows.is_some() && !self.is_list() {
            Err("`flows` goes with a list of matches: set `matches` to `list`")
        } else {
            Ok(())
        }
    }

    /// Whether the core gives a beat for each match.
    pub(crate) fn is_list(&self) -> bool {
        self.matches == MatchFormat::List
    }

    /// The clocks after a packet in which the core takes no beat. With flows, a packet may begin in the
    /// middle of a beat, and so need one beat more.
    pub(crate) fn idle_clocks(&self) -> usize {
        usize::from(self.flows.is_some() && self.lanes > 1)
    }

    /// The width of `tid`, if the core has flows.
    pub(crate) fn flow_bits(&self) -> Option<usize> {
        self.flows.map(|flows| flows.max(2).next_power_of_two().ilog2() as usize)
    }
}
