//! Rewriting a stream.

use core::fmt;

use remealy_engine::Tier;

use super::error::RewriteError;
use super::tables::{Cursor, HeldBytes};
use super::traits::{Streaming, Transducer};
#[cfg(feature = "std")]
use crate::output::IoSink;
use crate::output::Sink;

/// Runs the transducer `T` on a stream, and gives the output to the sink `S`.
///
/// The output is the same however the stream is cut into chunks. A rewriter never allocates: it is
/// a state, an offset, and room for the few bytes that `T` may hold back.
///
/// ```
/// use remealy::{Rewriter, SliceSink};
///
/// remealy::transducer! { Respell = replace { "colour" => "color" }; }
///
/// let mut buffer = [0; 16];
/// let mut rewriter = Rewriter::new(Respell, SliceSink::new(&mut buffer));
/// rewriter.feed("a col")?;
/// assert_eq!(rewriter.sink().as_bytes(), b"a ");
/// rewriter.feed("our, a col")?;
/// rewriter.finish()?;
/// assert_eq!(rewriter.sink().as_bytes(), b"a color, a col");
/// # Ok::<(), remealy::RewriteError<remealy::BufferFull>>(())
/// ```
#[derive(Clone)]
#[must_use = "a rewriter holds output back until `finish`"]
pub struct Rewriter<T: Transducer, S> {
    cursor: Cursor,
    held: T::Held,
    sink: S,
}

impl<T: Transducer, S: Sink> Rewriter<T, S> {
    /// A rewriter at the start of input. `sink` may be a mutable reference.
    pub const fn new(_transducer: T, sink: S) -> Self
    where
        T: Streaming,
    {
        Self { cursor: T::TABLES.start(), held: T::Held::EMPTY, sink }
    }

    /// Reads a chunk, and gives the sink all the output that this decides.
    ///
    /// # Errors
    /// If the input is rejected or the sink fails. Every later call then fails too, until a
    /// [`reset`](Self::reset).
    #[inline]
    pub fn feed(&mut self, chunk: impl AsRef<[u8]>) -> Result<(), RewriteError<S::Error>> {
        T::TABLES.feed(
            Tier::best(),
            &mut self.cursor,
            self.held.as_mut(),
            chunk.as_ref(),
            false,
            &mut self.sink,
        )
    }

    /// Ends the input, and gives the sink the rest of the output. The rewriter is then ready for a
    /// new input.
    ///
    /// # Errors
    /// As [`feed`](Self::feed). But after an error of the writer in an `IoSink`, such as `WouldBlock`,
    /// `finish` can be called again, and no output is lost or repeated.
    pub fn finish(&mut self) -> Result<(), RewriteError<S::Error>> {
        if self.cursor.is_ending() {
            return self.sink.end().map(|()| self.reset()).map_err(RewriteError::Sink);
        }
        let can_resume = self.sink.keep_unwritten(true);
        let result =
            T::TABLES.feed(Tier::best(), &mut self.cursor, self.held.as_mut(), &[], true, &mut self.sink);
        self.sink.keep_unwritten(false);
        if can_resume && matches!(result, Err(RewriteError::Sink(_))) {
            self.cursor = self.cursor.ending();
        }
        result
    }

    /// Goes back to the start of input. What was held back is dropped, and the sink is left as it is.
    pub const fn reset(&mut self) {
        self.cursor = T::TABLES.start();
    }

    /// How many bytes of this input have been read by calls that succeeded.
    #[must_use]
    pub const fn offset(&self) -> u64 {
        self.cursor.offset
    }

    /// The sink.
    pub const fn sink(&self) -> &S {
        &self.sink
    }

    /// The sink, for example to empty it between chunks.
    pub const fn sink_mut(&mut self) -> &mut S {
        &mut self.sink
    }

    /// The sink. Call [`finish`](Self::finish) first.
    pub fn into_sink(self) -> S {
        self.sink
    }
}

/// So one transducer can feed another.
impl<T: Transducer, S: Sink> Sink for Rewriter<T, S> {
    type Error = RewriteError<S::Error>;

    fn put(&mut self, bytes: &[u8]) -> Result<(), Self::Error> {
        self.feed(bytes)
    }

    fn end(&mut self) -> Result<(), Self::Error> {
        self.finish()
    }

    fn keep_unwritten(&mut self, yes: bool) -> bool {
        self.sink.keep_unwritten(yes)
    }
}

/// So `write!` can feed it.
impl<T: Transducer, S: Sink> fmt::Write for Rewriter<T, S> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.feed(text).map_err(|_| fmt::Error)
    }
}

/// So `io::copy` can feed it. `flush` does not end the input, so it holds back what `feed` does.
///
/// A `write` that fails has read nothing. After an error of the writer, such as `WouldBlock`, the same call
/// can be made again. If the writer fails when it has taken some of a call's output, the call succeeds, and
/// the rest waits on the heap for the next `write`, `flush` or `finish`.
#[cfg(feature = "std")]
impl<T: Transducer, W: std::io::Write> std::io::Write for Rewriter<T, IoSink<W>> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        /// Only the output of so much input can be left waiting.
        const PIECE: usize = 1 << 16;
        let mut read = 0;
        loop {
            let piece = &bytes[read..bytes.len().min(read + PIECE)];
            match self.write_piece(piece) {
                Ok(len) if len == piece.len() && read + len < bytes.len() => read += len,
                Ok(len) => return Ok(read + len),
                Err(error) if read == 0 => return Err(error.into()),
                // The next call meets the error again.
                Err(error) => {
                    if let RewriteError::Rejected { offset } = error {
                        self.sink.rejected = Some(offset);
                    }
                    return Ok(read);
                }
            }
        }
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.sink.end()
    }
}

#[cfg(feature = "std")]
impl<T: Transducer, W: std::io::Write> Rewriter<T, IoSink<W>> {
    /// Reads as much of `piece` as is accepted, and says how much that is. After an error it has read none.
    fn write_piece(&mut self, piece: &[u8]) -> Result<usize, RewriteError<std::io::Error>> {
        self.sink.catch_up().map_err(RewriteError::Sink)?;
        let (cursor, held, written) = (self.cursor, self.held, self.sink.written);
        self.sink.keep_unwritten(true);
        let result = self.feed(piece);
        self.sink.keep_unwritten(false);
        match (result, self.sink.rejected.take()) {
            (Ok(()), _) => match self.sink.catch_up() {
                Err(error) if self.sink.written == written => {
                    (self.cursor, self.held) = (cursor, held);
                    self.sink.drop_unwritten();
                    Err(RewriteError::Sink(error))
                }
                _ => Ok(piece.len()),
            },
            (Err(RewriteError::Rejected { offset }), _) if offset != cursor.offset => {
                self.sink.rejected = Some(offset);
                Ok(offset.wrapping_sub(cursor.offset) as usize)
            }
            (Err(RewriteError::Poisoned), Some(offset)) => Err(RewriteError::Rejected { offset }),
            (Err(error), _) => Err(error),
        }
    }
}

impl<T: Transducer, S> fmt::Debug for Rewriter<T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rewriter").field("offset", &self.cursor.offset).finish_non_exhaustive()
    }
}
