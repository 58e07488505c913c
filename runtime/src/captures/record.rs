//! The generated half of [`Captures`](super::Captures).

use remealy_engine::Matcher;

use super::error::FieldError;
use super::fields::Groups;
use crate::scratch::Scratch;

/// What the derive generates.
pub trait Record<'a>: Sized {
    /// The machine for whole inputs.
    const WHOLE: &'static Matcher<'static>;
    /// The machine that searches.
    const SEARCH: &'static Matcher<'static>;
    /// For each pattern, the name of each group from 0, or nothing if it has none.
    const GROUPS: &'static [&'static [&'static str]];
    /// Whether each line is an input of its own.
    const BY_LINES: bool;
    /// The memory of `WHOLE`.
    type WholeScratch: Scratch;
    /// The memory of `SEARCH`.
    type SearchScratch: Scratch;

    /// Fills the fields from a match.
    ///
    /// # Errors
    /// The first field that does not convert.
    fn convert(groups: &Groups<'a, '_>) -> Result<Self, FieldError>;
}
