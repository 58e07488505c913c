//! The generated half of [`Captures`](super::Captures).

use super::engine::Matcher;
use super::error::FieldError;
use super::fields::Groups;

/// What the derive generates.
pub trait Record<'a>: Sized {
    /// The machine for whole inputs.
    const WHOLE: &'static Matcher<'static>;
    /// The machine that searches.
    const SEARCH: &'static Matcher<'static>;
    /// For each pattern, the name of each group from 0, or nothing if it has none.
    const GROUPS: &'static [&'static [&'static str]];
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

/// The words that one search works in.
pub trait Scratch: AsMut<[usize]> {
    /// A fresh one.
    const ZEROED: Self;
}

impl<const WORDS: usize> Scratch for [usize; WORDS] {
    const ZEROED: Self = [0; WORDS];
}
