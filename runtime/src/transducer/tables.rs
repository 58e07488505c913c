//! What `transducer!` implements, and the entry to the engines. The command line runs the same
//! code on tables that it builds at run time.

use super::output::{Output, Stop};
use super::stream::Stream;
use super::two_pass::TwoPass;
use super::{RewriteError, Sink};
use crate::engine::image::Reader;
use crate::tier::Tier;

/// The generated half of [`Transducer`](crate::Transducer).
pub trait CompiledTransducer: Copy + 'static {
    /// Its [`Held`].
    type Held: Storage;
    /// Its tables.
    const TABLES: &'static Rewriting<'static>;
}

/// Room for the last `N` bytes of a stream.
pub type Held<const N: usize> = [u8; N];

/// A [`Held`].
pub trait Storage: Copy + AsMut<[u8]> + Send + Sync {
    /// Any value.
    const EMPTY: Self;
}

impl<const N: usize> Storage for Held<N> {
    const EMPTY: Self = [0; N];
}

/// Where a stream is.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub(super) offset: u64,
    /// [`FAILED`] after an error.
    state: u32,
}

const FAILED: u32 = u32::MAX;

/// The tables of a transducer.
pub struct Rewriting<'a> {
    /// All constant output.
    text: &'a [u8],
    stream: Option<Stream<'a>>,
    two_pass: Option<TwoPass<'a>>,
}

impl<'a> Rewriting<'a> {
    /// An empty image stands in after a mistake in the macro.
    #[must_use]
    pub const fn load(image: &'a [u8]) -> Self {
        let mut image = Reader(image);
        if image.is_empty() {
            return Self { text: &[], stream: None, two_pass: None };
        }
        match (image.number(), image.bytes()) {
            (0, text) => Self { text, stream: Some(Stream::load(&mut image)), two_pass: None },
            (kind, text) => Self { text, stream: None, two_pass: Some(TwoPass::load(kind == 1, &mut image)) },
        }
    }

    /// The start of a stream.
    #[must_use]
    pub const fn start(&self) -> Cursor {
        Cursor {
            offset: 0,
            state: if let Some(stream) = &self.stream { stream.start as u32 } else { FAILED },
        }
    }

    /// Reads a chunk of a stream, and with `is_last` ends it. `held` has room for what is held back.
    ///
    /// # Errors
    /// As [`Rewriter::feed`](crate::Rewriter::feed).
    #[inline]
    pub fn feed<S: Sink>(
        &self,
        tier: Tier,
        cursor: &mut Cursor,
        held: &mut [u8],
        chunk: &[u8],
        is_last: bool,
        sink: &mut S,
    ) -> Result<(), RewriteError<S::Error>> {
        // It stays failed if the sink panics, too.
        let state = core::mem::replace(&mut cursor.state, FAILED);
        let stream = self.stream.as_ref().filter(|_| state != FAILED).ok_or(RewriteError::Poisoned)?;
        let read = |output: &mut Output<'_>| stream.read(tier, state as usize, is_last, output);
        let state = self.drive(cursor.offset, held, chunk, sink, read)?;
        if is_last {
            sink.end().map_err(RewriteError::Sink)?;
            *cursor = self.start();
        } else {
            stream.hold(state, held, chunk);
            *cursor = Cursor { offset: cursor.offset.wrapping_add(chunk.len() as u64), state: state as u32 };
        }
        Ok(())
    }

    /// Rewrites a whole input with a transducer that cannot stream.
    ///
    /// # Errors
    /// As [`Transducer::rewrite_with_scratch`](crate::Transducer::rewrite_with_scratch).
    pub fn two_passes<S: Sink>(
        &self,
        input: &[u8],
        scratch: &mut [u8],
        sink: &mut S,
    ) -> Result<(), RewriteError<S::Error>> {
        let two_pass = self.two_pass.as_ref().ok_or(RewriteError::Poisoned)?;
        let needed = input.len().saturating_mul(two_pass.cell_len());
        let scratch = scratch.get_mut(..needed).ok_or(RewriteError::ScratchTooSmall { needed })?;
        self.drive(0, &[], input, sink, |output| two_pass.run(scratch, output))?;
        sink.end().map_err(RewriteError::Sink)
    }

    /// Lets an engine write to `sink`. The engines are compiled once, whatever the sink.
    #[inline]
    fn drive<S: Sink, T>(
        &self,
        offset: u64,
        held: &[u8],
        input: &[u8],
        sink: &mut S,
        engine: impl FnOnce(&mut Output<'_>) -> Result<T, Stop>,
    ) -> Result<T, RewriteError<S::Error>> {
        let mut failure = None;
        let mut put = |bytes: &[u8]| {
            sink.put(bytes).map_err(|error| {
                failure = Some(error);
                Stop::Sink
            })
        };
        engine(&mut Output::new(self.text, held, input, &mut put)).map_err(|stop| match stop {
            Stop::Rejected(at) => RewriteError::Rejected { offset: offset.wrapping_add(at as u64) },
            Stop::Sink => failure.map_or(RewriteError::Poisoned, RewriteError::Sink),
        })
    }
}
