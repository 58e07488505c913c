//! The trait that `#[derive(Patterns)]` implements.

use crate::compiled::Compiled;
use crate::matches::Matches;

/// A set of patterns, compiled at build time. Each value of the type is one pattern or mark.
///
/// Implement it with [the derive](macro@crate::Patterns). These methods search a whole input;
/// a [`Scanner`](crate::Scanner) searches a stream.
pub trait Patterns: Compiled {
    /// Its place in declaration order, from 0.
    fn index(self) -> usize {
        self.output()
    }

    /// The name of its variant, or the id or line number of its rule.
    fn name(self) -> &'static str {
        Self::NAMES.get(self.output()).copied().unwrap_or_default()
    }

    /// Every pattern and mark, in declaration order.
    fn all() -> impl ExactSizeIterator<Item = Self> + DoubleEndedIterator + Clone {
        (0..Self::NAMES.len() as u32).map(Self::from_output)
    }

    /// Whether anything matches in `input`. It stops soon after the first match.
    fn is_match(input: impl AsRef<[u8]>) -> bool {
        Self::matches(&input).next().is_some()
    }

    /// Every match in `input`, overlaps included, in the order of their ends.
    fn matches<I: AsRef<[u8]> + ?Sized>(input: &I) -> Matches<'_, Self> {
        Matches::new(input.as_ref())
    }

    /// How many matches `input` has. Where they are dense, this is faster than listing them.
    fn count(input: impl AsRef<[u8]>) -> usize {
        Self::matches(&input).count()
    }
}

/// A pattern, and where one of its matches ends.
///
/// `Offset` is `usize` for slices and `u64` for streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Match<P, Offset = usize> {
    /// The pattern or mark.
    pub pattern: P,
    /// The number of bytes from the start of input up to and including the match's last byte.
    pub end: Offset,
}
