//! Cuts a whole input into tokens.

use core::fmt;
use core::iter::FusedIterator;

use remealy_engine::{Kept, Prefer, Text, TokenBlock, Tried};

use crate::spans::{KeptSearch, Span, WithSpans, leftmost_search, span_in_slice};

/// A slice, cut into tokens and the text that no pattern takes. See [`Patterns::tokens`](crate::Patterns::tokens).
#[derive(Clone)]
#[must_use = "iterators do nothing unless consumed"]
pub struct Tokens<'a, P: WithSpans> {
    input: &'a [u8],
    /// Where the next item starts.
    at: usize,
    /// The token after some unmatched text, which had to be found to know where that ends.
    ahead: Option<Span<P>>,
    block: TokenBlock,
    search: P::KeptSearch,
}

/// A stretch of input in which no token starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Unmatched {
    /// The offset of its first byte.
    pub start: usize,
    /// The offset just after its last byte.
    pub end: usize,
}

impl Unmatched {
    /// `start..end`.
    #[must_use]
    pub const fn range(&self) -> core::ops::Range<usize> {
        self.start..self.end
    }
}

impl fmt::Display for Unmatched {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no pattern matches bytes {}..{}", self.start, self.end)
    }
}

impl core::error::Error for Unmatched {}

impl<'a, P: WithSpans> Tokens<'a, P> {
    #[inline]
    pub(crate) fn new(input: &'a [u8]) -> Self {
        Self { input, at: 0, ahead: None, block: TokenBlock::NEW, search: Default::default() }
    }

    /// Where the next item starts.
    pub(crate) const fn offset(&self) -> usize {
        self.at
    }

    /// Goes on from `at`, or from the end of input if that comes first.
    pub(crate) fn move_to(&mut self, at: usize) {
        self.at = at.min(self.input.len());
        self.ahead = self.ahead.filter(|token| token.start >= self.at);
        self.block.restart(if self.ahead.is_some() { self.input.len() } else { self.at });
    }

    /// The next item that is not a token beyond the first `outputs`. `kept` says the same to the lexer. Both are
    /// constants, and the same in all calls.
    #[inline(always)]
    pub(crate) fn next_kept(&mut self, outputs: usize, kept: Kept) -> Option<Result<Span<P>, Unmatched>> {
        if outputs == P::NAMES.len() {
            return self.next();
        }
        loop {
            if let Some((output, span)) =
                const { &P::LEFTMOST }.next_kept_token(&mut self.block, self.input, kept)
            {
                self.at = span.end;
                return Some(Ok(Span { pattern: P::from_output(output), start: span.start, end: span.end }));
            } else if self.ahead.is_none() {
                self.at = self.block.open_token();
            }
            match (self.at < self.input.len()).then(|| self.next_with_care()) {
                Some(Ok(token)) if token.pattern.output() >= outputs => {}
                item => return item,
            }
        }
    }

    #[inline(always)]
    fn next_with_care(&mut self) -> Result<Span<P>, Unmatched> {
        let (input, start) = (self.input, self.at);
        match self.ahead.take().or_else(|| match self.search.as_mut() {
            [search] => resume(search, input, start),
            _ => first_token(input, start),
        }) {
            Some(token) if token.start == start => {
                self.at = token.end;
                self.block.restart(token.end);
                Ok(token)
            }
            later => {
                (self.at, self.ahead) = (later.map_or(input.len(), |token| token.start), later);
                self.block.restart(input.len());
                Err(Unmatched {
                    start,
                    end: self.at - const { &P::LEFTMOST }.ignored_len(input[start..self.at].iter().rev()),
                })
            }
        }
    }
}

/// The leftmost token from `from` on.
#[inline(never)]
fn first_token<P: WithSpans>(input: &[u8], from: usize) -> Option<Span<P>> {
    /// Unmatched text is mostly short, and starting a scan costs as much as so many tries.
    const TRIES: usize = 32;
    match const { &P::LEFTMOST }.try_forward(
        Text::whole(input),
        from..input.len().min(from + TRIES),
        Prefer::Longest,
    ) {
        Tried::Found(token) => Some(span_in_slice(token)),
        Tried::NotBefore(floor) => scan_for_token(input, floor),
    }
}

#[inline(never)]
fn scan_for_token<P: WithSpans>(input: &[u8], floor: usize) -> Option<Span<P>> {
    let mut search = leftmost_search::<P>(Prefer::Longest);
    search.skip_to(const { &P::LEFTMOST }, floor as u64);
    search.next(const { &P::LEFTMOST }, &mut { P::TRACKS }, Text::whole(input)).map(span_in_slice)
}

/// The same for a set that sees all the way back, so that a new search would read the input from its start.
#[inline(never)]
fn resume<P: WithSpans>(kept: &mut Option<KeptSearch<P>>, input: &[u8], from: usize) -> Option<Span<P>> {
    kept.take_if(|kept| kept.search.floor > from as u64);
    let KeptSearch { search, tracks } = kept
        .get_or_insert_with(|| KeptSearch { search: leftmost_search(Prefer::Longest), tracks: P::TRACKS });
    search.floor = from as u64;
    search.next(const { &P::LEFTMOST }, tracks, Text::whole(input)).map(span_in_slice)
}

impl<P: WithSpans> Iterator for Tokens<'_, P> {
    type Item = Result<Span<P>, Unmatched>;

    // Only inside the caller's loop can the block stay in registers.
    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (starts, input, start) = (const { &P::LEFTMOST }, self.input, self.at);
        if let Some((output, end)) = starts.next_token(&mut self.block, input) {
            self.at = end;
            return Some(Ok(Span { pattern: P::from_output(output), start, end }));
        }
        self.at += starts.ignored_len(input[start..].iter());
        (self.at < input.len()).then(|| self.next_with_care())
    }
}

impl<P: WithSpans> FusedIterator for Tokens<'_, P> {}

impl<P: WithSpans> fmt::Debug for Tokens<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tokens").field("offset", &self.at).finish_non_exhaustive()
    }
}
