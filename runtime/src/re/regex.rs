//! The value of a `regex!`, and its searches.

use core::fmt;
use core::marker::PhantomData;

use super::compiled::CompiledRegex;
use super::found::{Captures, Match};
use super::iterators::{CaptureMatches, Matches, Split, SplitN};
use crate::haystack::Slice;

/// A pattern that [`regex!`](crate::regex) has compiled for `str`, or [`bytes_regex!`](crate::bytes_regex) for `[u8]`.
///
/// It is one reference to static tables, and is free to copy. One search takes time linear in the input.
pub struct Regex<H: Slice + ?Sized = str> {
    compiled: &'static CompiledRegex,
    input: PhantomData<fn(&H)>,
}

impl<H: Slice + ?Sized> Regex<H> {
    #[doc(hidden)]
    #[must_use]
    pub const fn __new(compiled: &'static CompiledRegex) -> Self {
        Self { compiled, input: PhantomData }
    }

    /// The pattern.
    ///
    /// ```
    /// assert_eq!(remealy::regex!("a+").as_str(), "a+");
    /// ```
    #[must_use]
    pub const fn as_str(&self) -> &'static str {
        self.compiled.pattern
    }

    /// Whether it matches anywhere.
    ///
    /// ```
    /// assert!(remealy::regex!(r"^\s*$").is_match(""));
    /// ```
    #[inline]
    #[must_use]
    pub fn is_match(&self, haystack: &H) -> bool {
        self.compiled.is_match(haystack.whole())
    }

    /// The leftmost match. Of those that start there, it is the one that the pattern prefers.
    ///
    /// ```
    /// assert_eq!(remealy::regex!("[0-9]+").find("room 101").unwrap().range(), 5..8);
    /// ```
    #[inline]
    #[must_use]
    pub fn find<'h>(&self, haystack: &'h H) -> Option<Match<'h, H>> {
        self.compiled.find(haystack.whole()).map(|span| Match::new(haystack, span))
    }

    /// Every match from left to right, without overlaps. An empty match is passed over if another has just ended
    /// there, or if it would split a character of text.
    ///
    /// ```
    /// assert!(remealy::regex!("a*").find_iter("aab").map(|found| found.range()).eq([0..2, 3..3]));
    /// ```
    #[inline]
    pub fn find_iter<'h>(&self, haystack: &'h H) -> Matches<'h, H> {
        Matches::new(self.compiled, haystack, false)
    }

    /// The groups of the leftmost match.
    ///
    /// ```
    /// let found = remealy::regex!(r"(?<key>\w+)=(\d+)").captures("set port=80").unwrap();
    /// assert_eq!((&found["key"], &found[2]), ("port", "80"));
    /// ```
    #[must_use]
    pub fn captures<'h>(&self, haystack: &'h H) -> Option<Captures<'h, H>> {
        self.compiled.find_slots(haystack.whole()).map(|slots| Captures::new(self.compiled, haystack, slots))
    }

    /// The groups of each match of [`find_iter`](Self::find_iter).
    ///
    /// ```
    /// let pairs = remealy::regex!(r"(\w)=(\d)").captures_iter("a=1 b=2").map(|found| found.extract().1);
    /// assert!(pairs.eq([["a", "1"], ["b", "2"]]));
    /// ```
    #[inline]
    pub fn captures_iter<'h>(&self, haystack: &'h H) -> CaptureMatches<'h, H> {
        CaptureMatches(Matches::new(self.compiled, haystack, true))
    }

    /// The pieces before, between and after the matches.
    ///
    /// ```
    /// assert!(remealy::regex!(",+").split(",a,,b").eq(["", "a", "b"]));
    /// ```
    #[inline]
    pub fn split<'h>(&self, haystack: &'h H) -> Split<'h, H> {
        Split::new(self.find_iter(haystack))
    }

    /// At most `limit` such pieces, of which the last is all that is left.
    ///
    /// ```
    /// assert!(remealy::regex!(" +").splitn("GET  /a b", 2).eq(["GET", "/a b"]));
    /// ```
    #[inline]
    pub fn splitn<'h>(&self, haystack: &'h H, limit: usize) -> SplitN<'h, H> {
        SplitN { pieces: self.split(haystack), left: limit }
    }
}

impl<H: Slice + ?Sized> Copy for Regex<H> {}

impl<H: Slice + ?Sized> Clone for Regex<H> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<H: Slice + ?Sized> fmt::Debug for Regex<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Regex").field(&self.as_str()).finish()
    }
}

/// The pattern.
impl<H: Slice + ?Sized> fmt::Display for Regex<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
