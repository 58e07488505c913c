//! The values of the option `syntax`.

use std::str::FromStr;

use crate::error::printable;

/// Whose regular expressions the patterns are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// The `regex` crate's, with remealy's extensions.
    #[default]
    Regex,
    /// Go's `regexp` and RE2.
    Re2,
    /// PCRE on bytes.
    Pcre,
    /// `grep -E`.
    Ere,
    /// Plain strings.
    Literal,
}

impl Dialect {
    const ALL: [Self; 5] = [Self::Regex, Self::Re2, Self::Pcre, Self::Ere, Self::Literal];

    /// What users write for it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Regex => "regex",
            Self::Re2 => "re2",
            Self::Pcre => "pcre",
            Self::Ere => "ere",
            Self::Literal => "literal",
        }
    }
}

impl FromStr for Dialect {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let known = Self::ALL.into_iter().find(|dialect| dialect.name() == name);
        // The names are so short that the nearest is often the wrong one, as `ere` is for `perl`.
        let choices = || Self::ALL.map(Self::name).join("`, `");
        known.ok_or_else(|| format!("unknown syntax `{}`: the choices are `{}`", printable(name), choices()))
    }
}
