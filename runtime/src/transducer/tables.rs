//! What `transducer!` implements, and the entry to the engines. The command line runs the same
//! code on tables that it builds at run time.

use super::lexer::Lexer;
use super::output::{Output, Stop};
use super::stream::Stream;
use super::two_pass::TwoPass;
use super::{RewriteError, Sink};
use crate::tier::Tier;
use remealy_format::image::Reader;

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
    engine: Engine<'a>,
}

enum Engine<'a> {
    Stream(Stream<'a>),
    Lexer(Lexer<'a>),
    TwoPass(TwoPass<'a>),
    /// It stands in after a mistake in the macro.
    Missing,
}

impl<'a> Rewriting<'a> {
    /// An empty image is for a definition with a mistake.
    #[must_use]
    pub const fn load(image: &'a [u8]) -> Self {
        let mut image = Reader(image);
        if image.is_empty() {
            return Self { text: &[], engine: Engine::Missing };
        }
        let (kind, text) = (image.number(), image.bytes());
        let engine = match kind {
            0 => Engine::Stream(Stream::load(&mut image)),
            1 => Engine::Lexer(Lexer::load(&mut image)),
            _ => Engine::TwoPass(TwoPass::load(kind == 2, &mut image)),
        };
        Self { text, engine }
    }

    /// The start of a stream.
    #[must_use]
    pub const fn start(&self) -> Cursor {
        Cursor {
            offset: 0,
            state: if let Engine::Stream(stream) = &self.engine { stream.start as u32 } else { 0 },
        }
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
        // This is inlined where the tables are constant, so that only their engine is linked.
        // The cursor stays failed if the sink panics, too.
        let state = core::mem::replace(&mut cursor.state, FAILED);
        let (state, count) = match &self.engine {
            Engine::Stream(stream) if state != FAILED => {
                let read = |output: &mut Output<'_>| stream.read(tier, state as usize, is_last, output);
                self.drive(cursor.offset, held, chunk, sink, read).map(|state| (state, stream.held(state)))?
            }
            Engine::Lexer(lexer) if state != FAILED => {
                let read = |output: &mut Output<'_>| lexer.read(tier, state as usize, is_last, output);
                self.drive(cursor.offset, held, chunk, sink, read).map(|state| (state, Lexer::held(state)))?
            }
            _ => return Err(RewriteError::Poisoned),
        };
        if is_last {
            sink.end().map_err(RewriteError::Sink)?;
            *cursor = self.start();
        } else {
            hold(count, held, chunk);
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
        let Engine::TwoPass(two_pass) = &self.engine else { return Err(RewriteError::Poisoned) };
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

/// Keeps the last `count` bytes of the stream at the end of `held`.
fn hold(count: usize, held: &mut [u8], chunk: &[u8]) {
    let (fresh, room) = (count.min(chunk.len()), held.len());
    held.copy_within(room - (count - fresh).., room - count);
    held[room - fresh..].copy_from_slice(&chunk[chunk.len() - fresh..]);
}
