//! One match of a `regex!`, with or without its groups.

use core::fmt;
use core::iter::FusedIterator;
use core::ops::{Index, Range};

use remealy_engine::{REGEX_WORDS, group_range};

use super::compiled::{CompiledRegex, Slots};
use crate::haystack::Slice;

/// A match, or one group of it. Offsets count bytes.
#[derive(PartialEq, Eq)]
pub struct Match<'h, H: Slice + ?Sized = str> {
    haystack: &'h H,
    start: usize,
    end: usize,
}

impl<'h, H: Slice + ?Sized> Match<'h, H> {
    #[inline]
    pub(super) fn new(haystack: &'h H, Range { start, end }: Range<usize>) -> Self {
        Self { haystack, start, end }
    }

    /// The offset of its first byte.
    #[must_use]
    pub const fn start(&self) -> usize {
        self.start
    }

    /// The offset just after its last byte.
    #[must_use]
    pub const fn end(&self) -> usize {
        self.end
    }

    /// `start..end`.
    #[must_use]
    pub const fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// How many bytes it has.
    #[must_use]
    pub const fn len(&self) -> usize {
        self.end - self.start
    }

    /// Whether it has none.
    #[must_use]
    pub const fn is_empty(&self) -> bool {
        self.start == self.end
    }

    #[inline]
    pub(super) fn part(&self) -> &'h H {
        &self.haystack[self.range()]
    }
}

impl<'h> Match<'h> {
    /// Its text.
    #[inline]
    #[must_use]
    pub fn as_str(&self) -> &'h str {
        self.part()
    }
}

impl<'h> Match<'h, [u8]> {
    /// Its bytes.
    #[inline]
    #[must_use]
    pub fn as_bytes(&self) -> &'h [u8] {
        self.part()
    }
}

impl<H: Slice + ?Sized> Copy for Match<'_, H> {}

impl<H: Slice + ?Sized> Clone for Match<'_, H> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<H: Slice + ?Sized> fmt::Debug for Match<'_, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Match").field(&self.range()).field(&self.part()).finish()
    }
}

impl<'h> From<Match<'h>> for &'h str {
    fn from(found: Match<'h>) -> Self {
        found.part()
    }
}

impl<'h> From<Match<'h, [u8]>> for &'h [u8] {
    fn from(found: Match<'h, [u8]>) -> Self {
        found.part()
    }
}

impl<H: Slice + ?Sized> From<Match<'_, H>> for Range<usize> {
    fn from(found: Match<'_, H>) -> Self {
        found.range()
    }
}

/// The groups of one match, of which 0 is the whole. Indexing by a number or a name gives a group's text, and panics
/// if there is none.
///
/// It has room for the first 16 groups. A later one is found again each time that it is asked for.
pub struct Captures<'h, H: Slice + ?Sized = str> {
    pub(super) regex: &'static CompiledRegex,
    haystack: &'h H,
    slots: Slots,
}

impl<'h, H: Slice + ?Sized> Captures<'h, H> {
    #[inline]
    pub(super) fn new(regex: &'static CompiledRegex, haystack: &'h H, slots: Slots) -> Self {
        Self { regex, haystack, slots }
    }

    /// A group, or `None` if it took no part or the pattern has no such group.
    ///
    /// ```
    /// let found = remealy::regex!("(a)|(b)").captures("b").unwrap();
    /// assert_eq!((found.get(1), found.get(2).unwrap().as_str()), (None, "b"));
    /// ```
    #[inline]
    #[must_use]
    pub fn get(&self, index: usize) -> Option<Match<'h, H>> {
        let mut span = None;
        if index < self.len().min(REGEX_WORDS / 2) {
            span = group_range(&self.slots, index);
        } else if index < self.len() {
            self.regex.with_slots(self.haystack.as_ref(), self.slots[0], &mut Default::default(), |all| {
                span = group_range(all, index)
            });
        }
        span.map(|span| Match::new(self.haystack, span))
    }

    /// The whole match.
    #[inline]
    #[must_use]
    pub fn get_match(&self) -> Match<'h, H> {
        Match::new(self.haystack, self.slots[0]..self.slots[1])
    }

    /// The group `(?<name>...)`, as [`get`](Self::get) gives it.
    #[must_use]
    pub fn name(&self, name: &str) -> Option<Match<'h, H>> {
        self.get(self.regex.names.iter().position(|&own| !own.is_empty() && own == name)?)
    }

    /// Every group of the pattern, from 0.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<Match<'h, H>>> + FusedIterator + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// How many groups the pattern has, with group 0.
    #[allow(clippy::len_without_is_empty, reason = "there is always group 0")]
    #[inline]
    #[must_use]
    pub fn len(&self) -> usize {
        self.regex.names.len()
    }

    /// The text of the whole match, and of each other group that took part in it.
    ///
    /// # Panics
    /// If those are not `N`.
    #[must_use]
    pub fn extract<const N: usize>(&self) -> (&'h H, [&'h H; N]) {
        let groups = self.iter().skip(1).flatten();
        let count = groups.clone().count();
        assert!(count == N, "{N} groups were asked for, but {count} took part in the match");
        let whole = self.get_match().part();
        let mut texts = [whole; N];
        texts.iter_mut().zip(groups).for_each(|(text, group)| *text = group.part());
        (whole, texts)
    }
}

impl<H: Slice + ?Sized> Index<usize> for Captures<'_, H> {
    type Output = H;

    #[track_caller]
    fn index(&self, index: usize) -> &H {
        let Some(group) = self.get(index) else { panic!("the match has no group {index}") };
        group.part()
    }
}

impl<H: Slice + ?Sized> Index<&str> for Captures<'_, H> {
    type Output = H;

    #[track_caller]
    fn index(&self, name: &str) -> &H {
        let Some(group) = self.name(name) else { panic!("the match has no group `{name}`") };
        group.part()
    }
}

impl<H: Slice + ?Sized> Clone for Captures<'_, H> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<H: Slice + ?Sized> fmt::Debug for Captures<'_, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().fold(&mut f.debug_tuple("Captures"), |tuple, group| tuple.field(&group)).finish()
    }
}
