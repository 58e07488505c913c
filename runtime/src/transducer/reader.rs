//! Rewriting a stream as it is read.

use std::boxed::Box;
use std::io::{self, BufRead, Read};
use std::vec::Vec;
use std::{fmt, vec};

use super::error::RewriteError;
use super::rewriter::Rewriter;
use super::traits::{Streaming, Transducer};

/// The most input that is read at once, as in a `BufReader`. Only its output waits in memory.
const CHUNK: usize = 8 << 10;

/// Reads from `R`, and gives what the transducer `T` makes of it.
///
/// It reads up to 8 KiB at a time, and only when it has no output left to give. It keeps no more than
/// those bytes and their output. When `R` first returns `Ok(0)` the input has ended: the output that was held
/// back follows, and `R` is not read again.
///
/// ```
/// use std::io::{self, BufRead};
///
/// use remealy::RewriteReader;
///
/// remealy::transducer! { Respell = replace { "colour" => "color" }; }
///
/// let reader = RewriteReader::new(Respell, "a colour\na col".as_bytes());
/// assert_eq!(reader.lines().collect::<io::Result<Vec<_>>>()?, ["a color", "a col"]);
/// # Ok::<(), io::Error>(())
/// ```
///
/// # Errors
/// An error of `R`, such as `Interrupted` or `WouldBlock`, is passed on. The call can be made again, and no
/// output is lost or repeated.
///
/// If the input is rejected, the output that was decided before comes first. Every call after that fails
/// with `InvalidData`, which carries a [`RewriteError<io::Error>`] as when writing to a [`Rewriter`].
///
/// ```
/// use std::io::{self, Read};
///
/// use remealy::{RewriteError, RewriteReader};
///
/// remealy::transducer! { Bits = ("0" => "l" | "1" => "h")*; }
///
/// let mut output = Vec::new();
/// let error = RewriteReader::new(Bits, "012".as_bytes()).read_to_end(&mut output).unwrap_err();
/// assert_eq!(output, b"lh");
/// let cause = error.downcast::<RewriteError<io::Error>>();
/// assert!(matches!(cause, Ok(RewriteError::Rejected { offset: 2 })));
/// ```
pub struct RewriteReader<T: Transducer, R> {
    reader: R,
    input: Box<[u8]>,
    /// Its sink has the output of the last chunk.
    rewriter: Rewriter<T, Vec<u8>>,
    /// How much of that output the caller has taken.
    taken: usize,
    /// How the input ended, once it has. A rewriter names a rejection only once and starts anew after
    /// `finish`, so it cannot be asked again.
    outcome: Option<Result<(), RewriteError>>,
}

impl<T: Transducer, R: Read> RewriteReader<T, R> {
    /// A reader at the start of input. `reader` may be a mutable reference.
    pub fn new(transducer: T, reader: R) -> Self
    where
        T: Streaming,
    {
        let rewriter = Rewriter::new(transducer, Vec::new());
        Self { reader, input: vec![0; CHUNK].into(), rewriter, taken: 0, outcome: None }
    }

    /// Replaces the output, all of which has been taken, with that of the next chunk or of the end.
    fn rewrite_chunk(&mut self) -> io::Result<()> {
        let len = self.reader.read(&mut self.input)?;
        self.rewriter.sink_mut().clear();
        self.taken = 0;
        self.outcome = match len {
            0 => Some(self.rewriter.finish()),
            _ => self.rewriter.feed(&self.input[..len]).err().map(Err),
        };
        Ok(())
    }
}

impl<T: Transducer, R> RewriteReader<T, R> {
    /// The inner reader.
    pub const fn get_ref(&self) -> &R {
        &self.reader
    }

    /// The inner reader. The transducer does not see what is read from it directly.
    pub const fn get_mut(&mut self) -> &mut R {
        &mut self.reader
    }

    /// The inner reader. Output that has not been read, and input that is held back, are lost.
    pub fn into_inner(self) -> R {
        self.reader
    }

    /// The output that the caller has yet to take.
    fn waiting(&self) -> &[u8] {
        &self.rewriter.sink()[self.taken..]
    }
}

impl<T: Transducer, R: Read> Read for RewriteReader<T, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // With no room for output there is no reason to wait for input.
        if buffer.is_empty() {
            return Ok(0);
        }
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

impl<T: Transducer, R: Read> BufRead for RewriteReader<T, R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        // A chunk may have no output, and to return none would say that the stream has ended.
        while self.waiting().is_empty() {
            match self.outcome {
                None => self.rewrite_chunk()?,
                Some(Ok(())) => break,
                Some(Err(error)) => return Err(error.map_sink::<io::Error>(|never| match never {}).into()),
            }
        }
        Ok(self.waiting())
    }

    fn consume(&mut self, amount: usize) {
        self.taken += amount.min(self.waiting().len());
    }
}

impl<T: Transducer, R: fmt::Debug> fmt::Debug for RewriteReader<T, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RewriteReader")
            .field("reader", &self.reader)
            .field("waiting", &self.waiting().len())
            .finish_non_exhaustive()
    }
}
