//! `replace_all`, and what its closure writes to.

use core::fmt;
use core::ops::Range;

use super::error::ReplaceError;
use super::fields::Groups;
use super::input::Input;
use super::lines::RecordSearch;
use super::record::Record;
use crate::haystack::Haystack;
use crate::output::{WriteError, Writer};
use crate::scratch::Scratch;

/// What takes the place of one match. Write to it with `write!` or with its methods.
///
/// They fail if the writer does, and `replace_all` then returns the writer's own error.
pub struct Replacement<'r> {
    pub(super) groups: Groups<'r, 'r>,
    put: &'r mut dyn FnMut(Haystack<'_>, Range<usize>) -> fmt::Result,
}

#[allow(clippy::missing_errors_doc, reason = "the type says it once")]
impl Replacement<'_> {
    /// Where the match stands in the input, in bytes.
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.groups.whole()
    }

    /// Writes the match as it is.
    pub fn keep(&mut self) -> fmt::Result {
        self.copy(self.span())
    }

    /// Writes text.
    pub fn write_str(&mut self, text: &str) -> fmt::Result {
        (self.put)(text.haystack(), 0..text.len())
    }

    /// Writes bytes.
    pub fn write_bytes(&mut self, bytes: &[u8]) -> fmt::Result {
        (self.put)(bytes.haystack(), 0..bytes.len())
    }

    /// Lets `write!` work without a trait in scope.
    pub fn write_fmt(&mut self, arguments: fmt::Arguments<'_>) -> fmt::Result {
        fmt::write(self, arguments)
    }

    pub(super) fn copy(&mut self, span: Range<usize>) -> fmt::Result {
        (self.put)(self.groups.haystack, span)
    }
}

impl fmt::Write for Replacement<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        Replacement::write_str(self, text)
    }
}

impl fmt::Debug for Replacement<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Replacement").field("span", &self.span()).finish_non_exhaustive()
    }
}

pub(super) fn replace_all<'a, T: Record<'a>, W: Writer<Via> + ?Sized, Via>(
    haystack: Haystack<'a>,
    writer: &mut W,
    mut replace: impl FnMut(T, &mut Replacement<'_>) -> fmt::Result,
) -> Result<usize, ReplaceError<W::Error>> {
    let (mut search, mut scratch) = (RecordSearch::default(), T::SearchScratch::ZEROED);
    let (mut count, mut copied) = (0, 0);
    while let Some(groups) = search.next::<T>(haystack, scratch.as_mut()) {
        writer.put(haystack, copied..groups.whole().start).map_err(replace_error)?;
        let value = T::convert(&groups).map_err(ReplaceError::Field)?;
        // The first failure is kept, even if the closure pays it no heed.
        let mut written = Ok(());
        let mut put = |from: Haystack<'_>, span| {
            if written.is_ok() {
                written = writer.put(from, span);
            }
            if written.is_ok() { Ok(()) } else { Err(fmt::Error) }
        };
        let replaced = replace(value, &mut Replacement { groups, put: &mut put });
        written.map_err(replace_error)?;
        replaced.map_err(|_| ReplaceError::Closure)?;
        (count, copied) = (count + 1, groups.whole().end);
    }
    writer.put(haystack, copied..haystack.bytes.len()).map_err(replace_error)?;
    Ok(count)
}

fn replace_error<E>(error: WriteError<E>) -> ReplaceError<E> {
    match error {
        WriteError::Writer(error) => ReplaceError::Write(error),
        WriteError::NotUtf8 => ReplaceError::NotUtf8,
    }
}
