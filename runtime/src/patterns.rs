//! The trait that `#[derive(Patterns)]` implements.

use crate::compiled::{self, Compiled};
use crate::findings::{Findings, WithFindings};
use crate::matches::Matches;
use crate::spans::{Leftmost, Prefer, Spans, Tokens, WithSpans};

/// A set of patterns, compiled at build time. Each value of the type is one pattern or mark.
///
/// Implement it with [the derive](macro@crate::Patterns). These methods search a whole input;
/// a [`Scanner`](crate::Scanner) searches a stream.
#[diagnostic::on_unimplemented(
    note = "derive it; or if `{Self}` has variables, make a scanner with its `bind`"
)]
pub trait Patterns: Compiled {
    /// Its place in declaration order, from 0.
    fn index(self) -> usize {
        self.output()
    }

    /// The name of its variant, or the id or line number of its rule.
    fn name(self) -> &'static str {
        compiled::name(self)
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

    /// Each pattern's own matches, with their groups. It needs `#[remealy(findings)]`.
    ///
    /// For each pattern they are what `regex::bytes::Regex::captures_iter` gives for that pattern
    /// alone, so one never hides another's. They come in the order of [`matches`](Self::matches):
    /// each at the first end of its pattern that lies in it, or at its own end if the pattern has
    /// one length and no groups.
    ///
    /// ```
    /// use remealy::Patterns;
    ///
    /// #[derive(Patterns, Clone, Copy)]
    /// #[remealy(ascii, findings)]
    /// enum Rule {
    ///     #[pattern(r"key=(?<secret>\w+)")]
    ///     Assignment,
    ///     #[pattern("ghp_[0-9]{4}")]
    ///     Token,
    /// }
    ///
    /// let found: Vec<_> = Rule::findings("key=ghp_1234;").map(|f| (f.range(), f.named("secret"))).collect();
    /// assert_eq!(found, [(0..12, Some(4..12)), (4..12, None)]);
    /// ```
    fn findings<I: AsRef<[u8]> + ?Sized>(input: &I) -> Findings<'_, Self>
    where
        Self: WithFindings,
    {
        Findings::new(input.as_ref())
    }

    /// The same as [`matches`](Self::matches), each with its leftmost start. Time is linear.
    ///
    /// This and the methods below need `#[remealy(spans)]`.
    fn spans<I: AsRef<[u8]> + ?Sized>(input: &I) -> Spans<'_, Self>
    where
        Self: WithSpans,
    {
        Spans::new(input.as_ref())
    }

    /// The leftmost match, the longest of those, and of those the first declared; then the same
    /// from its end on.
    ///
    /// Each match takes linear time, but may read far past its own end to rule out a longer one.
    /// So `a|a*b` on a run of `a` is quadratic, as in any lexer.
    fn longest<I: AsRef<[u8]> + ?Sized>(input: &I) -> Leftmost<'_, Self>
    where
        Self: WithSpans,
    {
        Leftmost::new(input.as_ref(), Prefer::Longest)
    }

    /// Like [`longest`](Self::longest), but takes the shortest of the leftmost matches.
    fn shortest<I: AsRef<[u8]> + ?Sized>(input: &I) -> Leftmost<'_, Self>
    where
        Self: WithSpans,
    {
        Leftmost::new(input.as_ref(), Prefer::Shortest)
    }

    /// Cuts `input` into the matches of [`longest`](Self::longest) and, as errors, the text
    /// between them. It is tuned for input that is nearly all tokens, as a lexer's is.
    fn tokens<I: AsRef<[u8]> + ?Sized>(input: &I) -> Tokens<'_, Self>
    where
        Self: WithSpans,
    {
        Tokens::new(input.as_ref())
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
