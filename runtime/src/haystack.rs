//! Bytes that remember whether they came as text, so that no part of them is validated again.

use core::ops::Range;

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
        match self.text.and_then(|text| text.get(span.clone())) {
            None => core::str::from_utf8(&self.bytes[span]).ok(),
            part => part,
        }
    }
}
