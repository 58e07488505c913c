//! The iterators of a `regex!`. All are built on [`Matches`].

use core::fmt;
use core::iter::FusedIterator;

use super::compiled::{CompiledRegex, MatchCursor};
use super::found::{Captures, Match};
use crate::haystack::Slice;

/// The iterator of [`Regex::find_iter`](super::Regex::find_iter).
#[must_use = "iterators do nothing until they are read"]
pub struct Matches<'h, H: Slice + ?Sized = str> {
    haystack: &'h H,
    cursor: MatchCursor,
}

impl<'h, H: Slice + ?Sized> Matches<'h, H> {
    #[inline(always)]
    pub(super) fn new(regex: &'static CompiledRegex, haystack: &'h H, wants_groups: bool) -> Self {
        Self { haystack, cursor: MatchCursor::new(regex, haystack.whole(), wants_groups) }
    }
}

impl<'h, H: Slice + ?Sized> Iterator for Matches<'h, H> {
    type Item = Match<'h, H>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.cursor.next(self.haystack.whole()).map(|span| Match::new(self.haystack, span))
    }
}

/// The iterator of [`Regex::captures_iter`](super::Regex::captures_iter).
#[must_use = "iterators do nothing until they are read"]
pub struct CaptureMatches<'h, H: Slice + ?Sized = str>(pub(super) Matches<'h, H>);

impl<'h, H: Slice + ?Sized> Iterator for CaptureMatches<'h, H> {
    type Item = Captures<'h, H>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let Matches { haystack, cursor } = &mut self.0;
        Some(Captures::new(cursor.regex, *haystack, *cursor.next_slots(haystack.whole())?))
    }
}

/// The iterator of [`Regex::split`](super::Regex::split).
#[must_use = "iterators do nothing until they are read"]
pub struct Split<'h, H: Slice + ?Sized = str> {
    matches: Matches<'h, H>,
    /// Where the next piece starts, unless the last has been given.
    start: Option<usize>,
}

impl<'h, H: Slice + ?Sized> Split<'h, H> {
    #[inline]
    pub(super) fn new(matches: Matches<'h, H>) -> Self {
        Self { matches, start: Some(0) }
    }

    /// All that is left, as the last piece.
    fn rest(&mut self) -> Option<&'h H> {
        let haystack = self.matches.haystack;
        Some(&haystack[self.start.take()?..haystack.as_ref().len()])
    }
}

impl<'h, H: Slice + ?Sized> Iterator for Split<'h, H> {
    type Item = &'h H;

    #[inline]
    fn next(&mut self) -> Option<&'h H> {
        let Some(found) = self.matches.next() else { return self.rest() };
        Some(&self.matches.haystack[self.start.replace(found.end())?..found.start()])
    }
}

/// The iterator of [`Regex::splitn`](super::Regex::splitn).
#[must_use = "iterators do nothing until they are read"]
pub struct SplitN<'h, H: Slice + ?Sized = str> {
    pub(super) pieces: Split<'h, H>,
    /// How many pieces it may still give.
    pub(super) left: usize,
}

impl<'h, H: Slice + ?Sized> Iterator for SplitN<'h, H> {
    type Item = &'h H;

    #[inline]
    fn next(&mut self) -> Option<&'h H> {
        self.left = self.left.checked_sub(1)?;
        if self.left == 0 { self.pieces.rest() } else { self.pieces.next() }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.left))
    }
}

/// What every iterator has. A derive would ask `H: Clone`, which `str` is not.
macro_rules! common {
    ($($name:ident { $($field:tt),* })*) => {$(
        impl<H: Slice + ?Sized> FusedIterator for $name<'_, H> {}

        impl<H: Slice + ?Sized> Clone for $name<'_, H> {
            fn clone(&self) -> Self {
                Self { $($field: Clone::clone(&self.$field)),* }
            }
        }

        impl<H: Slice + ?Sized> fmt::Debug for $name<'_, H> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )*};
}

common! {
    Matches { haystack, cursor }
    CaptureMatches { 0 }
    Split { matches, start }
    SplitN { pieces, left }
}
