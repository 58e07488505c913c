//! From the spans of a match to the values of fields.

use core::ops::Range;
use core::str::FromStr;

use remealy_engine::{Matcher, UNSET};

use super::error::{Cause, Field, FieldError};
use crate::haystack::Haystack;

/// One match.
#[derive(Clone, Copy)]
pub struct Groups<'a, 's> {
    pub(super) haystack: Haystack<'a>,
    /// Which pattern matched.
    pub pattern: usize,
    /// The start and the end of each group.
    pub(super) slots: &'s [usize],
}

impl<'a, 's> Groups<'a, 's> {
    /// The groups of a token, whose `slots` follow from its place.
    #[inline(always)]
    #[must_use]
    pub fn at(haystack: Haystack<'a>, slots: &'s [usize]) -> Self {
        Self { haystack, pattern: 0, slots }
    }

    /// The groups of a `token`, which `matcher` finds in it.
    #[inline]
    pub fn inside(
        haystack: Haystack<'a>,
        token: Range<usize>,
        matcher: &Matcher<'_>,
        scratch: &'s mut [usize],
    ) -> Self {
        let pattern = matcher.match_span(haystack.bytes, token, scratch);
        debug_assert!(pattern.is_some(), "the lexer has matched this text");
        Self::at(haystack, scratch)
    }

    /// Where the match stands.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn whole(&self) -> Range<usize> {
        self.slots[0]..self.slots[1]
    }

    /// Where one of the pattern's groups stands, if it took part.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn span(&self, group: usize) -> Option<Range<usize>> {
        let end = self.slots[2 * group + 1];
        (end != UNSET).then(|| self.slots[2 * group]..end)
    }

    /// The value of an `Option` field.
    ///
    /// # Errors
    /// If the group does not convert.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn optional<T: FromGroup<'a, Via>, Via>(
        &self,
        group: usize,
        field: &'static Field,
    ) -> Result<Option<T>, FieldError> {
        let Some(span) = self.span(group) else { return Ok(None) };
        T::from_group(self.haystack, span.clone()).map(Some).map_err(|cause| FieldError {
            field,
            span,
            cause,
        })
    }

    /// The value of any other field.
    ///
    /// # Errors
    /// If the group does not convert, or is absent.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn required<T: FromGroup<'a, Via>, Via>(
        &self,
        group: usize,
        field: &'static Field,
    ) -> Result<T, FieldError> {
        self.optional(group, field)?.ok_or_else(|| FieldError {
            field,
            span: self.whole(),
            cause: Cause::Absent,
        })
    }
}

/// The type of a field. `Via` only keeps the implementations apart, and is always inferred, so
/// the derive need not recognise a type by its name.
#[diagnostic::on_unimplemented(
    message = "a group cannot be converted to `{Self}`",
    note = "a field is a `&str`, a `&[u8]`, a `Range<usize>`, a type with `FromStr`, or an `Option` of one"
)]
pub trait FromGroup<'a, Via>: Sized {
    fn from_group(haystack: Haystack<'a>, span: Range<usize>) -> Result<Self, Cause>;
}

/// The way to a type that needs no text, or borrows it.
pub enum Directly {}
/// The way to a type with `FromStr`.
pub enum ByParsing {}

#[diagnostic::do_not_recommend]
impl<'a: 'b, 'b> FromGroup<'a, Directly> for &'b str {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from_group(haystack: Haystack<'a>, span: Range<usize>) -> Result<Self, Cause> {
        haystack.text_at(span).ok_or(Cause::NotUtf8)
    }
}

#[diagnostic::do_not_recommend]
impl<'a: 'b, 'b> FromGroup<'a, Directly> for &'b [u8] {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from_group(haystack: Haystack<'a>, span: Range<usize>) -> Result<Self, Cause> {
        Ok(&haystack.bytes[span])
    }
}

#[diagnostic::do_not_recommend]
impl FromGroup<'_, Directly> for Range<usize> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from_group(_: Haystack<'_>, span: Range<usize>) -> Result<Self, Cause> {
        Ok(span)
    }
}

#[diagnostic::do_not_recommend]
impl<T: FromStr> FromGroup<'_, ByParsing> for T {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from_group(haystack: Haystack<'_>, span: Range<usize>) -> Result<Self, Cause> {
        haystack.text_at(span).ok_or(Cause::NotUtf8)?.parse().map_err(|_| Cause::Refused)
    }
}
