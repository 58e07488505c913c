//! Bytes that remember whether they came as text, so that no part of them is validated again.

use core::fmt;
use core::ops::{Index, Range};

/// An input.
#[derive(Clone, Copy)]
pub struct Haystack<'a> {
    pub(crate) bytes: &'a [u8],
    /// The same bytes, if they came as text.
    pub(crate) text: Option<&'a str>,
}

impl<'a> Haystack<'a> {
    /// A part of it as text, if that part is UTF-8.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn text_at(&self, span: Range<usize>) -> Option<&'a str> {
        // Unlike `get` and `or_else`, these are always inlined.
        let part = self.text.and_then(|text| text.split_at_checked(span.end)?.0.split_at_checked(span.start));
        match part {
            Some((_, part)) => Some(part),
            None => core::str::from_utf8(&self.bytes[span]).ok(),
        }
    }
}

/// `str` or `[u8]`.
pub trait Slice: Index<Range<usize>, Output = Self> + AsRef<[u8]> + fmt::Debug + PartialEq + 'static {
    /// All of it.
    fn whole(&self) -> Haystack<'_>;

    /// What a haystack that was made from this type has from `at` on, with all of a character that `at` is inside.
    fn rest(haystack: Haystack<'_>, at: usize) -> &Self;
}

impl Slice for str {
    #[inline]
    fn whole(&self) -> Haystack<'_> {
        Haystack { bytes: self.as_bytes(), text: Some(self) }
    }

    fn rest(haystack: Haystack<'_>, at: usize) -> &Self {
        (0..=at).rev().find_map(|at| haystack.text?.get(at..)).unwrap_or_default()
    }
}

impl Slice for [u8] {
    #[inline]
    fn whole(&self) -> Haystack<'_> {
        Haystack { bytes: self, text: None }
    }

    fn rest(haystack: Haystack<'_>, at: usize) -> &Self {
        &haystack.bytes[at..]
    }
}
