//! What `transducer!` implements, and how the engine's evaluators write to a [`Sink`]. The command
//! line runs the same code on tables that it builds at run time.

use remealy_engine::{Stop, Tier, TransducerTables};

use super::error::RewriteError;
use crate::output::Sink;

/// The generated half of [`Transducer`](crate::Transducer).
pub trait CompiledTransducer: Copy + 'static {
    /// Its [`Held`].
    type Held: HeldBytes;
    /// Its tables.
    const TABLES: &'static Rewriting<'static>;
}

/// Room for the last `N` bytes of a stream.
pub type Held<const N: usize> = [u8; N];

/// A [`Held`].
pub trait HeldBytes: Copy + AsMut<[u8]> + Send + Sync {
    /// Any value.
    const EMPTY: Self;
}

impl<const N: usize> HeldBytes for Held<N> {
    const EMPTY: Self = [0; N];
}

/// Where a stream is.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub(super) offset: u64,
    /// [`FAILED`] or [`ENDING`] after an error.
    state: u32,
}

const FAILED: u32 = u32::MAX;
/// The input has ended and the sink has all the output, but has failed to pass some on.
const ENDING: u32 = FAILED - 1;

impl Cursor {
    pub(super) const fn is_ending(self) -> bool {
        self.state == ENDING
    }

    pub(super) const fn ending(self) -> Self {
        Self { state: ENDING, ..self }
    }
}

/// The tables of a transducer.
pub struct Rewriting<'a>(TransducerTables<'a>);

impl<'a> Rewriting<'a> {
    /// Reads a serialized table.
    #[must_use]
    pub const fn load(table: &'a [u8]) -> Self {
        Self(TransducerTables::load(table))
    }

    /// The start of a stream.
    #[must_use]
    pub const fn start(&self) -> Cursor {
        Cursor { offset: 0, state: self.0.start() }
    }

    /// Reads a chunk of a stream, and with `is_last` ends it. `held` has room for what is held back.
    ///
    /// # Errors
    /// As [`Rewriter::feed`](crate::Rewriter::feed).
    #[inline(always)]
    pub fn feed<S: Sink>(
        &self,
        tier: Tier,
        cursor: &mut Cursor,
        held: &mut [u8],
        chunk: &[u8],
        is_last: bool,
        sink: &mut S,
    ) -> Result<(), RewriteError<S::Error>> {
        // This is inlined where the tables are constant, so that only their evaluator is linked.
        // The cursor stays failed if the sink panics, too.
        let state = core::mem::replace(&mut cursor.state, FAILED);
        if state >= ENDING {
            return Err(RewriteError::Poisoned);
        }
        let mut failure = None;
        let read = self.0.read(tier, state, held, chunk, is_last, &mut put_to(sink, &mut failure));
        let state = read.map_err(|stop| error_of(stop, cursor.offset, failure))?;
        if is_last {
            sink.end().map_err(RewriteError::Sink)?;
            *cursor = self.start();
        } else {
            *cursor = Cursor { offset: cursor.offset.wrapping_add(chunk.len() as u64), state };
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
        let mut failure = None;
        let read = self.0.two_passes(input, scratch, &mut put_to(sink, &mut failure));
        read.map_err(|stop| error_of(stop, 0, failure))?;
        sink.end().map_err(RewriteError::Sink)
    }
}

/// `sink` as the function that an evaluator writes to. An evaluator is not generic over the sink's
/// error, so that is left in `failure`.
#[inline]
fn put_to<S: Sink>(sink: &mut S, failure: &mut Option<S::Error>) -> impl FnMut(&[u8]) -> Result<(), Stop> {
    move |bytes| {
        sink.put(bytes).map_err(|error| {
            *failure = Some(error);
            Stop::Sink
        })
    }
}

/// The error for an evaluator that has stopped in the chunk at `offset`.
#[inline]
fn error_of<E>(stop: Stop, offset: u64, failure: Option<E>) -> RewriteError<E> {
    match stop {
        Stop::Rejected(at) => RewriteError::Rejected { offset: offset.wrapping_add(at as u64) },
        Stop::Sink => failure.map_or(RewriteError::Poisoned, RewriteError::Sink),
        Stop::NeedsScratch(needed) => RewriteError::ScratchTooSmall { needed },
        Stop::WrongEvaluator => RewriteError::Poisoned,
    }
}
