//! The sink for any `io::Write`.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Write};

use super::sink::Sink;

/// A [`Sink`] that writes bytes. It flushes the writer at the end of the output, so that no error
/// is lost in a buffer.
#[derive(Clone, Debug)]
pub struct IoSink<W> {
    writer: W,
    /// Whether output that the writer refuses goes to `unwritten`, and is no error yet.
    keeps_unwritten: bool,
    unwritten: VecDeque<u8>,
    /// How many bytes the writer has taken.
    pub(crate) written: u64,
    /// The offset at which a rewriter's `write` has rejected its input, if the next one is to say so.
    pub(crate) rejected: Option<u64>,
}

impl<W: Write> IoSink<W> {
    /// A sink that writes to `writer`, which may be a mutable reference.
    pub const fn new(writer: W) -> Self {
        Self { writer, keeps_unwritten: false, unwritten: VecDeque::new(), written: 0, rejected: None }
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

    /// Offers the writer what it has refused before.
    pub(crate) fn catch_up(&mut self) -> io::Result<()> {
        while !self.unwritten.is_empty() {
            let len = write_some(&mut self.writer, self.unwritten.as_slices().0)?;
            self.unwritten.drain(..len);
            self.written += len as u64;
        }
        Ok(())
    }

    pub(crate) fn drop_unwritten(&mut self) {
        self.unwritten.clear();
    }
}

/// Writes at least one of `bytes`, and says how many.
fn write_some(writer: &mut impl Write, bytes: &[u8]) -> io::Result<usize> {
    loop {
        match writer.write(bytes) {
            Ok(0) => return Err(ErrorKind::WriteZero.into()),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

impl<W: Write> Sink for IoSink<W> {
    type Error = io::Error;

    #[inline]
    fn put(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        if !self.keeps_unwritten {
            self.catch_up()?;
            return self.writer.write_all(bytes);
        }
        // An error is dropped here. If it lasts, `catch_up` meets it again.
        while !bytes.is_empty()
            && self.unwritten.is_empty()
            && let Ok(len) = write_some(&mut self.writer, bytes)
        {
            (bytes, self.written) = (&bytes[len..], self.written + len as u64);
        }
        self.unwritten.extend(bytes);
        Ok(())
    }

    fn end(&mut self) -> io::Result<()> {
        self.catch_up()?;
        self.writer.flush()
    }

    fn keep_unwritten(&mut self, yes: bool) -> bool {
        self.keeps_unwritten = yes;
        true
    }
}
