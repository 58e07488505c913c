//! Typed capture groups: the types around [`Captures`].

mod cells;
mod error;
mod fields;
mod input;
pub(crate) mod lexer;
mod lines;
pub(crate) mod parser;
mod record;
mod replace;
mod search;
pub(crate) mod template;

use core::iter::FusedIterator;
use core::marker::PhantomData;

pub use error::{FieldError, ParseError, ReplaceError};
pub use input::{Input, LexerInput};
pub use lexer::Lexer;
use lines::RecordSearch;
use record::Record;
pub use replace::Replacement;

use crate::haystack::Haystack;
pub use crate::output::Writer;
use crate::scratch::Scratch;

/// What expansions and the command line need.
pub(crate) mod hidden {
    pub use super::cells::Cells;
    pub use super::error::Field;
    pub use super::fields::{ByParsing, Directly, Groups};
    pub use super::record::Record;
    pub use super::search::Search;
    pub use super::template::{Piece, Template};
}

/// A type that is read from the groups of a match, which may borrow from the input for `'a`.
///
/// Implement it with [the derive](macro@crate::Captures), which also lets these functions be
/// called without the trait in scope. Text gets the answers of `regex::Regex`, and bytes those of
/// `regex::bytes::Regex`. A search takes linear time and allocates nothing.
///
/// ```
/// #[derive(remealy::Captures, Debug, PartialEq)]
/// #[pattern(r"(?<year>[0-9]{4})-(?<month>[0-9]{2})(?:-(?<day>[0-9]{2}))?")]
/// struct Date<'a> {
///     year: u16,
///     month: &'a str,
///     day: Option<u8>,
/// }
///
/// assert_eq!(Date::parse("2024-03")?, Date { year: 2024, month: "03", day: None });
/// assert_eq!(Date::find("due on 2025-01-31")?.and_then(|date| date.day), Some(31));
/// # Ok::<(), remealy::captures::ParseError>(())
/// ```
pub trait Captures<'a>: Record<'a> {
    /// Matches the whole input, as if the pattern were inside `\A(?:` and `)\z`.
    ///
    /// ```
    /// #[derive(remealy::Captures, Debug, PartialEq)]
    /// #[pattern("([0-9]+)x([0-9]+)")]
    /// struct Size(u8, u8);
    ///
    /// assert_eq!(Size::parse("4x3").ok(), Some(Size(4, 3)));
    /// assert!(Size::parse("4x3 cm").is_err());
    /// ```
    ///
    /// # Errors
    /// If the input does not match, or a group does not convert to its field.
    #[inline]
    fn parse<I: Input + ?Sized>(input: &'a I) -> Result<Self, ParseError> {
        let mut scratch = Self::WholeScratch::ZEROED;
        let groups = lines::whole::<Self>(input.haystack(), scratch.as_mut()).ok_or(ParseError::NoMatch)?;
        Ok(Self::convert(&groups)?)
    }

    /// The leftmost match. Of those that start there, it is the one that the pattern prefers.
    ///
    /// ```
    /// #[derive(remealy::Captures, Debug, PartialEq)]
    /// #[pattern("([0-9]+)x([0-9]+)")]
    /// struct Size(u8, u8);
    ///
    /// assert_eq!(Size::find("a 4x3 grid").ok(), Some(Some(Size(4, 3))));
    /// assert!(Size::find("a 400x3 grid").is_err()); // 400 is no `u8`.
    /// ```
    ///
    /// # Errors
    /// If a group of that match does not convert to its field.
    #[inline]
    fn find<I: Input + ?Sized>(input: &'a I) -> Result<Option<Self>, FieldError> {
        Self::find_iter(input).next().transpose()
    }

    /// Every match from left to right, without overlaps. It goes on after one that does not convert.
    ///
    /// An empty match is passed over if another match has just ended there, or if it would split
    /// a character of text.
    ///
    /// ```
    /// #[derive(remealy::Captures, Debug, PartialEq)]
    /// #[pattern("([0-9]+)x([0-9]+)")]
    /// struct Size(u8, u8);
    ///
    /// let sizes: Vec<_> = Size::find_iter("4x3, 400x3, 16x9").map(Result::ok).collect();
    /// assert_eq!(sizes, [Some(Size(4, 3)), None, Some(Size(16, 9))]);
    /// ```
    #[inline]
    fn find_iter<I: Input + ?Sized>(input: &'a I) -> FindIter<'a, Self> {
        FindIter { haystack: input.haystack(), search: RecordSearch::default(), record: PhantomData }
    }

    /// Copies `input` to `writer`, with what `replace` writes in the place of each match. Returns
    /// the number of matches. `replace` is a closure or a [`template!`](crate::template).
    ///
    /// ```
    /// #[derive(remealy::Captures)]
    /// #[pattern("(?<amount>[0-9]+) dozen")]
    /// struct Dozens {
    ///     amount: u32,
    /// }
    ///
    /// let mut text = String::new();
    /// Dozens::replace_all("2 dozen eggs", &mut text, |found, out| write!(out, "{}", 12 * found.amount))?;
    /// assert_eq!(text, "24 eggs");
    /// # Ok::<(), remealy::captures::ReplaceError<std::fmt::Error>>(())
    /// ```
    ///
    /// # Errors
    /// It stops at the first group that does not convert, and at the first failure of the writer
    /// or of `replace`. The input before that match has been written.
    fn replace_all<I: Input + ?Sized, W: Writer<Via> + ?Sized, Via>(
        input: &'a I,
        writer: &mut W,
        replace: impl FnMut(Self, &mut Replacement<'_>) -> core::fmt::Result,
    ) -> Result<usize, ReplaceError<W::Error>> {
        replace::replace_all(input.haystack(), writer, replace)
    }
}

/// The iterator of [`Captures::find_iter`].
#[must_use = "iterators do nothing until they are read"]
pub struct FindIter<'a, T> {
    haystack: Haystack<'a>,
    search: RecordSearch,
    record: PhantomData<fn() -> T>,
}

impl<'a, T: Captures<'a>> Iterator for FindIter<'a, T> {
    type Item = Result<T, FieldError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let mut scratch = T::SearchScratch::ZEROED;
        Some(T::convert(&self.search.next::<T>(self.haystack, scratch.as_mut())?))
    }
}

impl<'a, T: Captures<'a>> FusedIterator for FindIter<'a, T> {}

impl<T> Clone for FindIter<'_, T> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<T> core::fmt::Debug for FindIter<'_, T> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("FindIter").field("search", &self.search).finish_non_exhaustive()
    }
}
