//! Output as edits to the input.
//!
//! A *run* is a stretch of input that is passed on unchanged. It costs nothing until it ends, and a long
//! one then goes to the sink as one slice. Short pieces are buffered first, since a call for each would
//! cost more than the machine does. A build without kernels is taken to be firmware, and saves the buffer and its code.

#[cfg(kernels)]
use remealy_format::transducer::TEXT_BLOCK;

/// Why an evaluator stopped.
pub enum Stop {
    /// The input is rejected at this index.
    Rejected(usize),
    /// The function that takes the output has failed.
    Sink,
    /// The scratch space must have this many bytes.
    NeedsScratch(usize),
    /// The transducer has no evaluator of the kind that was called.
    WrongEvaluator,
}

/// Pieces up to this long are buffered. Each is copied as a whole block of this size, which takes no branch
/// on its length, and the next piece overwrites the excess.
#[cfg(kernels)]
const SHORT: usize = TEXT_BLOCK;
#[cfg(kernels)]
const BUFFER_LEN: usize = 256;

/// The input and the output of one chunk. A *place* is an index of `input`, or if it is negative, of the
/// bytes held from earlier chunks, which come right before it.
pub(super) struct RewriteOutput<'a> {
    pub(super) input: &'a [u8],
    /// Where the current run of unchanged input starts.
    pub(super) run: isize,
    held: &'a [u8],
    /// The transducer's constant output.
    text: &'a [u8],
    #[cfg(kernels)]
    buffer: [u8; BUFFER_LEN],
    /// How many bytes of `buffer` are output.
    #[cfg(kernels)]
    len: usize,
    sink: &'a mut dyn FnMut(&[u8]) -> Result<(), Stop>,
}

impl<'a> RewriteOutput<'a> {
    #[inline]
    pub(super) fn new(
        text: &'a [u8],
        held: &'a [u8],
        input: &'a [u8],
        sink: &'a mut dyn FnMut(&[u8]) -> Result<(), Stop>,
    ) -> Self {
        Self {
            input,
            run: 0,
            held,
            text,
            #[cfg(kernels)]
            buffer: [0; BUFFER_LEN],
            #[cfg(kernels)]
            len: 0,
            sink,
        }
    }

    /// The input at a place.
    #[inline(always)]
    pub(super) fn byte(&self, at: isize) -> u8 {
        match self.input.get(at as usize) {
            Some(&byte) => byte,
            None => self.held[self.held.len() - at.unsigned_abs()],
        }
    }

    /// Emits constant output.
    #[inline(always)]
    pub(super) fn text(&mut self, start: usize, len: usize) -> Result<(), Stop> {
        self.put(&self.text[start..], len)
    }

    /// Emits the input between two places.
    #[cfg_attr(kernels, inline(always))]
    pub(super) fn copy(&mut self, start: isize, end: isize) -> Result<(), Stop> {
        match self.input.get(start as usize..) {
            Some(rest) => self.put(rest, (end - start) as usize),
            None => self.copy_held(start, end),
        }
    }

    /// Emits the run up to `end`, and gives the sink all that is left.
    pub(super) fn close(&mut self, end: isize) -> Result<(), Stop> {
        self.copy(self.run, end)?;
        #[cfg(kernels)]
        self.flush()?;
        Ok(())
    }

    /// [`copy`](Self::copy), from a place in the held bytes.
    #[cold]
    fn copy_held(&mut self, start: isize, end: isize) -> Result<(), Stop> {
        self.put(&self.held[self.held.len() - start.unsigned_abs()..], (end.min(0) - start) as usize)?;
        self.put(self.input, end.max(0) as usize)
    }

    /// Emits the first `len` of `bytes`.
    #[cfg(not(kernels))]
    fn put(&mut self, bytes: &[u8], len: usize) -> Result<(), Stop> {
        if len == 0 { Ok(()) } else { (self.sink)(&bytes[..len]) }
    }
}

#[cfg(kernels)]
impl RewriteOutput<'_> {
    /// Emits the first `len` of `bytes`.
    #[inline(always)]
    fn put(&mut self, bytes: &[u8], len: usize) -> Result<(), Stop> {
        if len <= SHORT
            && self.len <= BUFFER_LEN - SHORT
            && let Some(block) = bytes.first_chunk::<SHORT>()
        {
            self.buffer[self.len..][..SHORT].copy_from_slice(block);
            self.len += len;
            return Ok(());
        }
        self.put_exactly(&bytes[..len])
    }

    /// Emits a piece that is long, or that has no whole block to read or to write.
    #[inline(never)]
    fn put_exactly(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        if bytes.len() > SHORT {
            self.flush()?;
            return (self.sink)(bytes);
        } else if self.len > BUFFER_LEN - SHORT {
            self.flush()?;
        }
        self.buffer[self.len..][..bytes.len()].copy_from_slice(bytes);
        self.len += bytes.len();
        Ok(())
    }

    #[inline(always)]
    fn flush(&mut self) -> Result<(), Stop> {
        match core::mem::take(&mut self.len) {
            0 => Ok(()),
            len => (self.sink)(&self.buffer[..len]),
        }
    }
}
