//! The trait that takes output, and its implementations for buffers and text.

use core::{fmt, str};

/// Takes the output of a [`Transducer`](crate::Transducer).
///
/// | For | Use |
/// |---|---|
/// | a fixed buffer | [`SliceSink`] |
/// | a `String`, a `Formatter` or any other [`fmt::Write`] | [`FmtSink`] |
/// | any `io::Write` | `IoSink` |
/// | a `Vec<u8>` | itself |
/// | another transducer | its [`Rewriter`](crate::Rewriter) |
///
/// A mutable reference to a sink is one too.
pub trait Sink {
    /// Why it may fail.
    type Error;

    /// Takes the next piece of output, which may begin or end inside a character.
    ///
    /// # Errors
    /// If it cannot take all of it.
    fn put(&mut self, bytes: &[u8]) -> Result<(), Self::Error>;

    /// Is told that one input's output is complete. By default it does nothing.
    ///
    /// # Errors
    /// If something that it has taken cannot be passed on.
    fn end(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }

    /// Asks it to keep what it cannot pass on, so that only `end` fails and can be called again. Returns
    /// whether it can.
    #[doc(hidden)]
    fn keep_unwritten(&mut self, _yes: bool) -> bool {
        false
    }
}

impl<S: Sink + ?Sized> Sink for &mut S {
    type Error = S::Error;

    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<(), S::Error> {
        (**self).put(bytes)
    }

    fn end(&mut self) -> Result<(), S::Error> {
        (**self).end()
    }

    fn keep_unwritten(&mut self, yes: bool) -> bool {
        (**self).keep_unwritten(yes)
    }
}

#[cfg(feature = "alloc")]
impl Sink for alloc::vec::Vec<u8> {
    type Error = core::convert::Infallible;

    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<(), Self::Error> {
        self.extend_from_slice(bytes);
        Ok(())
    }
}

/// A [`Sink`] that fills a fixed buffer. [`replace_all`](crate::Captures::replace_all) takes one too.
#[derive(Debug)]
pub struct SliceSink<'a> {
    buffer: &'a mut [u8],
    len: usize,
}

impl<'a> SliceSink<'a> {
    /// A sink that writes from the start of `buffer`.
    pub const fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, len: 0 }
    }

    /// What has been written.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        &self.buffer[..self.len]
    }

    /// What has been written, for as long as the buffer lives.
    #[must_use]
    pub fn into_bytes(self) -> &'a mut [u8] {
        &mut self.buffer[..self.len]
    }

    /// Forgets what has been written, to make room.
    pub const fn clear(&mut self) {
        self.len = 0;
    }
}

impl Sink for SliceSink<'_> {
    type Error = BufferFull;

    /// It fills the buffer to its end before it fails.
    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<(), BufferFull> {
        let len = bytes.len().min(self.buffer.len() - self.len);
        self.buffer[self.len..][..len].copy_from_slice(&bytes[..len]);
        self.len += len;
        if len == bytes.len() { Ok(()) } else { Err(BufferFull) }
    }
}

/// The error of a [`SliceSink`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BufferFull;

impl fmt::Display for BufferFull {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the buffer is full")
    }
}

impl core::error::Error for BufferFull {}

/// A [`Sink`] that writes text. A character that is cut between two pieces waits for its end.
#[derive(Clone, Debug)]
pub struct FmtSink<W> {
    writer: W,
    begun: [u8; 4],
    begun_len: usize,
}

impl<W: fmt::Write> FmtSink<W> {
    /// A sink that writes to `writer`, which may be a mutable reference.
    pub const fn new(writer: W) -> Self {
        Self { writer, begun: [0; 4], begun_len: 0 }
    }

    /// The writer.
    pub const fn get_ref(&self) -> &W {
        &self.writer
    }

    /// The writer.
    pub const fn get_mut(&mut self) -> &mut W {
        &mut self.writer
    }

    /// The writer.
    pub fn into_inner(self) -> W {
        self.writer
    }

    /// Writes the whole characters of `bytes`, and keeps the start of one more.
    fn write(&mut self, bytes: &[u8]) -> Result<(), TextError> {
        let (text, begun, is_broken) = match str::from_utf8(bytes) {
            Ok(text) => (text, &[][..], false),
            Err(error) => {
                let (text, rest) = bytes.split_at(error.valid_up_to());
                (str::from_utf8(text).unwrap_or_default(), rest, error.error_len().is_some())
            }
        };
        self.begun_len = 0;
        self.writer.write_str(text).map_err(|fmt::Error| TextError::Fmt)?;
        if is_broken {
            return Err(TextError::NotUtf8);
        }
        self.begun[..begun.len()].copy_from_slice(begun);
        self.begun_len = begun.len();
        Ok(())
    }
}

impl<W: fmt::Write> Sink for FmtSink<W> {
    type Error = TextError;

    fn put(&mut self, mut bytes: &[u8]) -> Result<(), TextError> {
        while self.begun_len > 0
            && let Some(&byte) = bytes.split_off_first()
        {
            let mut longer = self.begun;
            longer[self.begun_len] = byte;
            self.write(&longer[..=self.begun_len])?;
        }
        if bytes.is_empty() { Ok(()) } else { self.write(bytes) }
    }

    fn end(&mut self) -> Result<(), TextError> {
        if core::mem::take(&mut self.begun_len) == 0 { Ok(()) } else { Err(TextError::NotUtf8) }
    }
}

/// Why output could not be written as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TextError {
    /// The output is not UTF-8.
    NotUtf8,
    /// The writer gave a [`fmt::Error`].
    Fmt,
}

impl fmt::Display for TextError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotUtf8 => "it is not UTF-8",
            Self::Fmt => "the writer failed",
        })
    }
}

impl core::error::Error for TextError {}
