//! Matches that do not overlap: searching for them, and cutting a whole input into them.

use core::fmt;
use core::iter::FusedIterator;

use super::anchored::{symbol_at, symbol_before};
use super::lexer::Block;
use super::{Budget, Span, WithSpans};
use crate::matches::Matches;
use crate::patterns::Patterns;
use crate::threads::walk::{self, Prefer};

/// Finds the leftmost match from one place after another.
#[derive(Clone)]
struct Search<'a, P: WithSpans> {
    input: &'a [u8],
    /// Where the last match ended.
    at: usize,
    registers: Option<P::Registers>,
}

impl<P: WithSpans> Search<'_, P> {
    /// The leftmost match that starts in `from..before`, or perhaps later. `None` if there is
    /// none in that range.
    #[inline(always)]
    fn find(&mut self, from: usize, before: usize, prefer: Prefer) -> Option<Span<P>> {
        let starts = const { &P::STARTS };
        let Some(machine) = &starts.forward else { return self.find_by_threads(from, prefer) };
        let (mut start, mut budget) = (from, Budget::default());
        while start < before {
            let (found, reached) = machine.forward(starts.threads, self.input, start, prefer);
            if let Some((output, end)) = found {
                return Some(Span { pattern: P::from_output(output), start, end });
            }
            budget.spent += reached - start;
            if budget.is_passed(start - from) {
                return self.find_by_threads(start, prefer);
            }
            start += symbol_at(starts.threads, self.input, start).1;
        }
        None
    }

    #[inline(never)]
    fn find_by_threads(&mut self, from: usize, prefer: Prefer) -> Option<Span<P>> {
        let (threads, state) = (P::STARTS.threads, self.registers.get_or_insert(P::REGISTERS).as_mut());
        let mut search = walk::Leftmost::new(threads, state, from as u64);
        let found = search.find(threads, state, &self.input[search.walk.offset as usize..], true, prefer)?;
        Some(Span {
            pattern: P::from_output(found.output),
            start: found.start as usize,
            end: found.end as usize,
        })
    }

    /// A place from the last match's end on that no match starts before, if none ends before `end`.
    #[inline(always)]
    fn earliest_start(&self, end: usize) -> usize {
        let starts = const { &P::STARTS };
        let floor = self.at.max(end.saturating_sub(starts.longest));
        if starts.forward.is_none() {
            return floor;
        }
        let mut start = end;
        while start > floor
            && let (symbol, len) = symbol_before(starts.threads, self.input, start)
            && starts.accepted[usize::from(symbol)] != 0
        {
            start -= len;
        }
        start
    }
}

/// The leftmost matches in a slice, without overlaps. See [`Patterns::longest`].
#[derive(Clone)]
#[must_use = "iterators do nothing unless consumed"]
pub struct Leftmost<'a, P: Patterns + WithSpans> {
    search: Search<'a, P>,
    /// The kernels pass over the input in which nothing ends.
    ends: Matches<'a, P>,
    prefer: Prefer,
}

impl<'a, P: Patterns + WithSpans> Leftmost<'a, P> {
    #[inline]
    pub(crate) fn new(input: &'a [u8], prefer: Prefer) -> Self {
        Self { search: Search { input, at: 0, registers: None }, ends: Matches::new(input), prefer }
    }
}

impl<P: Patterns + WithSpans> Iterator for Leftmost<'_, P> {
    type Item = Span<P>;

    #[inline]
    fn next(&mut self) -> Option<Span<P>> {
        loop {
            let end = self.ends.find(|found| found.end > self.search.at)?.end;
            match self.search.find(self.search.earliest_start(end), end, self.prefer) {
                Some(span) => {
                    self.search.at = span.end;
                    return Some(span);
                }
                // That end was of a match that overlaps the last one.
                None if P::STARTS.forward.is_some() => self.search.at = end,
                None => self.search.at = self.search.input.len(),
            }
        }
    }
}

impl<P: Patterns + WithSpans> FusedIterator for Leftmost<'_, P> {}

impl<P: Patterns + WithSpans> fmt::Debug for Leftmost<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Leftmost").field("offset", &self.search.at).finish_non_exhaustive()
    }
}

/// A slice, cut into tokens and the text that no pattern takes. See [`Patterns::tokens`].
#[derive(Clone)]
#[must_use = "iterators do nothing unless consumed"]
pub struct Tokens<'a, P: WithSpans> {
    input: &'a [u8],
    /// Where the next item starts.
    at: usize,
    /// The token after some unmatched text, which had to be found to know where that ends.
    ahead: Option<Span<P>>,
    block: Block,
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
        Self { input, at: 0, ahead: None, block: Block::NEW }
    }

    #[inline(always)]
    fn next_with_care(&mut self) -> Result<Span<P>, Unmatched> {
        let (input, start) = (self.input, self.at);
        match self.ahead.take().or_else(|| first_token(input, start)) {
            Some(token) if token.start == start => {
                self.at = token.end;
                self.block.restart(token.end);
                Ok(token)
            }
            later => {
                (self.at, self.ahead) = (later.map_or(input.len(), |token| token.start), later);
                self.block.restart(input.len());
                Err(Unmatched { start, end: self.at })
            }
        }
    }
}

#[inline(never)]
fn first_token<P: WithSpans>(input: &[u8], from: usize) -> Option<Span<P>> {
    Search { input, at: from, registers: None }.find(from, input.len(), Prefer::Longest)
}

impl<P: WithSpans> Iterator for Tokens<'_, P> {
    type Item = Result<Span<P>, Unmatched>;

    // Only inside the caller's loop can the block stay in registers.
    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (starts, input, start) = (const { &P::STARTS }, self.input, self.at);
        if let Some((output, end)) =
            starts.lexer.as_ref().and_then(|lexer| lexer.next(&mut self.block, input))
        {
            self.at = end;
            return Some(Ok(Span { pattern: P::from_output(output), start, end }));
        }
        (start < input.len()).then(|| self.next_with_care())
    }
}

impl<P: WithSpans> FusedIterator for Tokens<'_, P> {}

impl<P: WithSpans> fmt::Debug for Tokens<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tokens").field("offset", &self.at).finish_non_exhaustive()
    }
}
