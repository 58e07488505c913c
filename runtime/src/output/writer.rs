//! The destinations of `replace_all`, as adapters to the sinks.

use core::fmt;
use core::ops::Range;

use super::sink::{BufferFull, Sink, SliceSink};
use crate::haystack::Haystack;

/// Where [`replace_all`](crate::Captures::replace_all) writes: any `fmt::Write`, any `io::Write`,
/// a [`SliceSink`], or a closure `FnMut(&[u8]) -> Result<(), E>`. No other crate can implement it.
///
/// `Via` says which of these it is, and is inferred.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a writer",
    note = "a writer is a `fmt::Write`, an `io::Write`, a `SliceSink` or a closure `FnMut(&[u8]) -> Result<(), E>`"
)]
pub trait Writer<Via> {
    /// What its failure gives.
    type Error;

    #[doc(hidden)]
    fn put(&mut self, from: Haystack<'_>, span: Range<usize>) -> Result<(), WriteError<Self::Error>>;
}

/// Why a [`Writer`] did not take a piece.
pub enum WriteError<E> {
    /// The writer failed.
    Writer(E),
    /// It takes only text, and the piece is not UTF-8.
    NotUtf8,
}

pub enum ViaFmt {}
#[cfg(feature = "std")]
pub enum ViaIo {}
pub enum ViaSlice {}
pub enum ViaClosure {}

impl Writer<ViaSlice> for SliceSink<'_> {
    type Error = BufferFull;

    fn put(&mut self, from: Haystack<'_>, span: Range<usize>) -> Result<(), WriteError<BufferFull>> {
        Sink::put(self, &from.bytes[span]).map_err(WriteError::Writer)
    }
}

// This does not go through `FmtSink`, which would validate text again, write the valid start of a
// piece that is not UTF-8, and join a character that two pieces split. Here each piece is text or
// is refused whole.
impl<W: fmt::Write + ?Sized> Writer<ViaFmt> for W {
    type Error = fmt::Error;

    fn put(&mut self, from: Haystack<'_>, span: Range<usize>) -> Result<(), WriteError<fmt::Error>> {
        self.write_str(from.text_at(span).ok_or(WriteError::NotUtf8)?).map_err(WriteError::Writer)
    }
}

// `replace_all` does not flush the writer.
#[cfg(feature = "std")]
impl<W: std::io::Write + ?Sized> Writer<ViaIo> for W {
    type Error = std::io::Error;

    fn put(&mut self, from: Haystack<'_>, span: Range<usize>) -> Result<(), WriteError<Self::Error>> {
        self.write_all(&from.bytes[span]).map_err(WriteError::Writer)
    }
}

impl<E, W: FnMut(&[u8]) -> Result<(), E> + ?Sized> Writer<ViaClosure> for W {
    type Error = E;

    fn put(&mut self, from: Haystack<'_>, span: Range<usize>) -> Result<(), WriteError<E>> {
        self(&from.bytes[span]).map_err(WriteError::Writer)
    }
}
