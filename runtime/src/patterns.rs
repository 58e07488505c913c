//! The trait that `#[derive(Patterns)]` implements, and the iterators that its methods return.
//! They share a file because each iterator has the trait as a bound.

use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;

use remealy_engine::{Credit, Prefer, Text};

use crate::compiled::{self, Compiled, Derived, Layout};
use crate::findings::{Finding, WithFindings, finding_at};
use crate::scratch::Scratch;
use crate::slice_scan::{End, SliceScan};
use crate::spans::{DerivedSearch, Span, WithSpans, leftmost_search, span_ending, span_in_slice};
use crate::tokens::Tokens;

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
    ///
    /// ```
    /// use remealy::Patterns;
    ///
    /// #[derive(Patterns, Clone, Copy)]
    /// #[pattern(r"\bERROR\b")]
    /// struct Failure;
    ///
    /// assert!(Failure::is_match("disk: ERROR 5") && !Failure::is_match("no ERRORS"));
    /// ```
    fn is_match(input: impl AsRef<[u8]>) -> bool {
        Self::matches(&input).next().is_some()
    }

    /// Every match in `input`, overlaps included, in the order of their ends.
    ///
    /// ```
    /// use remealy::Patterns;
    ///
    /// #[derive(Patterns, Clone, Copy)]
    /// #[pattern("aba")]
    /// struct Word;
    ///
    /// let ends: Vec<_> = Word::matches("ababa").map(|m| m.end).collect();
    /// assert_eq!(ends, [3, 5]);
    /// ```
    fn matches<I: AsRef<[u8]> + ?Sized>(input: &I) -> Matches<'_, Self> {
        Matches::new(input.as_ref())
    }

    /// How many matches `input` has. Where they are dense, this is faster than listing them.
    ///
    /// ```
    /// use remealy::Patterns;
    ///
    /// #[derive(Patterns, Clone, Copy)]
    /// #[pattern("[0-9]+")]
    /// struct Digits;
    ///
    /// assert_eq!(Digits::count("in 2024"), 4); // Each digit ends a match.
    /// ```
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

    /// The matches of [`matches`](Self::matches), each with its leftmost start. Time is linear.
    ///
    /// This and the methods below need `#[remealy(spans)]`.
    ///
    /// ```
    /// use remealy::Patterns;
    ///
    /// #[derive(Patterns, Clone, Copy)]
    /// #[remealy(spans)]
    /// #[pattern("[0-9]+")]
    /// struct Number;
    ///
    /// let found: Vec<_> = Number::spans("12 3").map(|span| span.range()).collect();
    /// assert_eq!(found, [0..1, 0..2, 3..4]);
    /// ```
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
    ///
    /// ```
    /// use remealy::Patterns;
    ///
    /// #[derive(Patterns, Clone, Copy)]
    /// #[remealy(spans)]
    /// #[pattern("[0-9]+")]
    /// struct Number;
    ///
    /// let found: Vec<_> = Number::longest("12 3").map(|span| span.range()).collect();
    /// assert_eq!(found, [0..2, 3..4]);
    /// ```
    fn longest<I: AsRef<[u8]> + ?Sized>(input: &I) -> Leftmost<'_, Self>
    where
        Self: WithSpans,
    {
        Leftmost::new(input.as_ref(), Prefer::Longest)
    }

    /// Like [`longest`](Self::longest), but takes the shortest of the leftmost matches.
    ///
    /// ```
    /// use remealy::Patterns;
    ///
    /// #[derive(Patterns, Clone, Copy)]
    /// #[remealy(spans)]
    /// #[pattern("[0-9]+")]
    /// struct Number;
    ///
    /// let found: Vec<_> = Number::shortest("12 3").map(|span| span.range()).collect();
    /// assert_eq!(found, [0..1, 1..2, 3..4]);
    /// ```
    fn shortest<I: AsRef<[u8]> + ?Sized>(input: &I) -> Leftmost<'_, Self>
    where
        Self: WithSpans,
    {
        Leftmost::new(input.as_ref(), Prefer::Shortest)
    }

    /// Cuts `input` into the matches of [`longest`](Self::longest) and, as errors, the text
    /// between them. It is tuned for input that is nearly all tokens, as a lexer's is.
    ///
    /// ```
    /// use remealy::Patterns;
    ///
    /// #[derive(Patterns, Clone, Copy, Debug, PartialEq)]
    /// #[remealy(spans)]
    /// enum Token {
    ///     #[pattern("let")]
    ///     Let,
    ///     #[pattern("[a-z]+")]
    ///     Name,
    /// }
    ///
    /// let tokens = Token::tokens("let letter").map(|token| token.map(|span| span.pattern).map_err(|gap| gap.range()));
    /// assert!(tokens.eq([Ok(Token::Let), Err(3..4), Ok(Token::Name)]));
    /// ```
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

/// The matches in a slice. See [`Patterns::matches`].
///
/// It finds them a block at a time. `for_each`, `fold` and `count` use longer blocks than `next`.
#[derive(Clone)]
#[must_use = "iterators do nothing unless consumed"]
pub struct Matches<'a, P: Patterns> {
    scan: SliceScan<'a, Derived<P>>,
    ahead: <P::Layout as Layout>::Ahead,
}

#[inline(always)]
fn found<P: Patterns>((output, end): End) -> Match<P> {
    Match { pattern: P::from_output(output), end }
}

impl<'a, P: Patterns> Matches<'a, P> {
    #[inline]
    fn new(input: &'a [u8]) -> Self {
        Self {
            scan: SliceScan::new(Derived(PhantomData), P::Layout::START, input),
            ahead: Default::default(),
        }
    }
}

impl<P: Patterns> Iterator for Matches<'_, P> {
    type Item = Match<P>;

    #[inline]
    fn next(&mut self) -> Option<Match<P>> {
        self.scan.next(self.ahead.as_mut()).map(found)
    }

    #[inline]
    fn fold<B, F: FnMut(B, Match<P>) -> B>(self, total: B, mut fold: F) -> B {
        let total = self.scan.unread(self.ahead.as_ref()).map(found).fold(total, &mut fold);
        let mut block = <P::Layout as Layout>::Block::default();
        self.scan.fold(block.as_mut(), total, |total, end| fold(total, found(end)))
    }

    fn count(self) -> usize {
        let mut block = <P::Layout as Layout>::Block::default();
        self.scan.unread(self.ahead.as_ref()).len() + self.scan.count(block.as_mut())
    }
}

impl<P: Patterns> FusedIterator for Matches<'_, P> {}

impl<P: Patterns> fmt::Debug for Matches<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").finish_non_exhaustive()
    }
}

/// The matches in a slice with their starts. See [`Patterns::spans`].
#[derive(Clone)]
#[must_use = "iterators do nothing unless consumed"]
pub struct Spans<'a, P: Patterns + WithSpans> {
    input: &'a [u8],
    ends: Matches<'a, P>,
    credit: Credit,
    tracks: P::Tracks,
}

impl<'a, P: Patterns + WithSpans> Spans<'a, P> {
    #[inline]
    fn new(input: &'a [u8]) -> Self {
        Self { input, ends: Matches::new(input), credit: Credit::NEW, tracks: P::TRACKS }
    }
}

impl<P: Patterns + WithSpans> Iterator for Spans<'_, P> {
    type Item = Span<P>;

    #[inline]
    fn next(&mut self) -> Option<Span<P>> {
        let Match { pattern, end } = self.ends.next()?;
        Some(span_ending(self.input, &mut self.tracks, &mut self.credit, pattern, end))
    }

    #[inline]
    fn fold<B, F: FnMut(B, Span<P>) -> B>(mut self, total: B, fold: F) -> B {
        self.ends
            .map(|Match { pattern, end }| {
                span_ending(self.input, &mut self.tracks, &mut self.credit, pattern, end)
            })
            .fold(total, fold)
    }
}

impl<P: Patterns + WithSpans> FusedIterator for Spans<'_, P> {}

impl<P: Patterns + WithSpans> fmt::Debug for Spans<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spans").finish_non_exhaustive()
    }
}

/// The leftmost matches in a slice, without overlaps. See [`Patterns::longest`].
#[derive(Clone)]
#[must_use = "iterators do nothing unless consumed"]
pub struct Leftmost<'a, P: Patterns + WithSpans> {
    input: &'a [u8],
    search: DerivedSearch<P>,
    tracks: P::Tracks,
}

impl<'a, P: Patterns + WithSpans> Leftmost<'a, P> {
    #[inline]
    fn new(input: &'a [u8], prefer: Prefer) -> Self {
        Self { input, search: leftmost_search(prefer), tracks: P::TRACKS }
    }
}

impl<P: Patterns + WithSpans> Iterator for Leftmost<'_, P> {
    type Item = Span<P>;

    #[inline]
    fn next(&mut self) -> Option<Span<P>> {
        self.search.next(const { &P::LEFTMOST }, &mut self.tracks, Text::whole(self.input)).map(span_in_slice)
    }
}

impl<P: Patterns + WithSpans> FusedIterator for Leftmost<'_, P> {}

impl<P: Patterns + WithSpans> fmt::Debug for Leftmost<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Leftmost").field("offset", &self.search.floor).finish_non_exhaustive()
    }
}

/// The findings in a slice. See [`Patterns::findings`].
#[derive(Clone)]
#[must_use = "iterators do nothing unless consumed"]
pub struct Findings<'a, P: Patterns + WithFindings> {
    input: &'a [u8],
    ends: Matches<'a, P>,
    cursors: P::Cursors,
}

impl<'a, P: Patterns + WithFindings> Findings<'a, P> {
    #[inline]
    fn new(input: &'a [u8]) -> Self {
        let mut ends = Matches::new(input);
        ends.scan.hurry();
        Self { input, ends, cursors: P::Cursors::ZEROED }
    }
}

impl<P: Patterns + WithFindings> Iterator for Findings<'_, P> {
    type Item = Finding<P>;

    fn next(&mut self) -> Option<Finding<P>> {
        self.ends.find_map(|Match { pattern, end }| finding_at(self.input, &mut self.cursors, pattern, end))
    }
}

impl<P: Patterns + WithFindings> FusedIterator for Findings<'_, P> {}

impl<P: Patterns + WithFindings> fmt::Debug for Findings<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Findings").finish_non_exhaustive()
    }
}
