//! Output as edits to the input.
//!
//! Input that is only copied costs nothing until its *run* ends, and a long run then goes to the
//! sink as one slice. Short pieces are gathered first, since a call for each would cost more than
//! the machine does.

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

/// Pieces up to this long are gathered, each as one block of this size.
const SHORT: usize = 32;
const GATHERED: usize = 256;

/// Places are indices of `input`. Negative ones are in `held`, which comes right before it.
pub(super) struct Output<'a> {
    pub(super) input: &'a [u8],
    /// Where the current run of unchanged input starts.
    pub(super) run: isize,
    held: &'a [u8],
    text: &'a [u8],
    gathered: [u8; GATHERED],
    len: usize,
    sink: &'a mut dyn FnMut(&[u8]) -> Result<(), Stop>,
}

impl<'a> Output<'a> {
    #[inline]
    pub(super) fn new(
        text: &'a [u8],
        held: &'a [u8],
        input: &'a [u8],
        sink: &'a mut dyn FnMut(&[u8]) -> Result<(), Stop>,
    ) -> Self {
        Self { input, run: 0, held, text, gathered: [0; GATHERED], len: 0, sink }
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
    #[inline(always)]
    pub(super) fn copy(&mut self, start: isize, end: isize) -> Result<(), Stop> {
        match self.input.get(start as usize..) {
            Some(rest) => self.put(rest, (end - start) as usize),
            None => self.copy_held(start, end),
        }
    }

    /// Emits the run up to `end`, and gives the sink all that is left.
    pub(super) fn close(&mut self, end: isize) -> Result<(), Stop> {
        self.copy(self.run, end)?;
        self.flush()
    }

    #[cold]
    fn copy_held(&mut self, start: isize, end: isize) -> Result<(), Stop> {
        self.put(&self.held[self.held.len() - start.unsigned_abs()..], (end.min(0) - start) as usize)?;
        self.put(self.input, end.max(0) as usize)
    }

    /// Emits the first `len` of `bytes`.
    #[inline(always)]
    fn put(&mut self, bytes: &[u8], len: usize) -> Result<(), Stop> {
        if len <= SHORT
            && self.len <= GATHERED - SHORT
            && let Some(block) = bytes.first_chunk::<SHORT>()
        {
            self.gathered[self.len..][..SHORT].copy_from_slice(block);
            self.len += len;
            return Ok(());
        }
        self.put_exactly(&bytes[..len])
    }

    #[inline(never)]
    fn put_exactly(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        if bytes.len() > SHORT {
            self.flush()?;
            return (self.sink)(bytes);
        } else if self.len > GATHERED - SHORT {
            self.flush()?;
        }
        self.gathered[self.len..][..bytes.len()].copy_from_slice(bytes);
        self.len += bytes.len();
        Ok(())
    }

    #[inline(always)]
    fn flush(&mut self) -> Result<(), Stop> {
        match core::mem::take(&mut self.len) {
            0 => Ok(()),
            len => (self.sink)(&self.gathered[..len]),
        }
    }
}
