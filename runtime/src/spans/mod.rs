//! Where matches start.
//!
//! [Threads](crate::threads) can answer every question here, and on streams they do, near the
//! ends that the kernels find. On a slice, anchored machines read from those ends instead. That can
//! take quadratic time, so it has a budget, past which the threads take over.

mod anchored;
mod ends;
pub(crate) mod follower;
mod leftmost;
mod lexer;
mod scanner;

use core::ops::Range;

pub use ends::Spans;
pub use leftmost::{Leftmost, Tokens, Unmatched};
pub use scanner::SpanScanner;

use crate::compiled::Compiled;
use crate::threads::Threads;
use anchored::Anchored;
use lexer::Lexer;
use remealy_format::image::{Reader, U32s};

/// A pattern, and where one of its matches starts and ends.
///
/// `Offset` is `usize` for slices and `u64` for streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Span<P, Offset = usize> {
    /// The pattern or mark.
    pub pattern: P,
    /// The offset of the match's first byte.
    pub start: Offset,
    /// The offset just after its last byte.
    pub end: Offset,
}

impl<P, Offset: Copy> Span<P, Offset> {
    /// `start..end`.
    pub const fn range(&self) -> Range<Offset> {
        self.start..self.end
    }
}

/// A set of patterns that was derived with `#[remealy(spans)]`. It is only of use as a bound.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not keep track of where its matches start",
    note = "add `#[remealy(spans)]` to its derive"
)]
pub trait WithSpans: Compiled {
    #[doc(hidden)]
    type Registers: Copy + AsRef<[u8]> + AsMut<[u8]> + Send + Sync;
    #[doc(hidden)]
    const REGISTERS: Self::Registers;
    #[doc(hidden)]
    const STARTS: Starts<'static>;
}

/// The tables that find starts.
pub struct Starts<'a> {
    pub(crate) threads: &'a Threads<'a>,
    /// The machine of all patterns from a given start, unless it would be too large.
    forward: Option<Anchored<'a>>,
    /// The same from one token to the next, if it is small and has no assertions.
    lexer: Option<Lexer<'a>>,
    /// The symbols that a match can have in it.
    accepted: &'a [u8; 256],
    /// The bytes of the longest match, or `u32::MAX`.
    longest: usize,
    /// For each output: the bytes of its shortest and longest match, and where its backward
    /// machine starts in `backward`, or `u32::MAX`.
    outputs: U32s<'a>,
    backward: &'a [u8],
}

const UNKNOWN: usize = u32::MAX as usize;

impl<'a> Starts<'a> {
    /// Empty tables, to stand in after a mistake. The crate that has them never builds.
    pub const NONE: Self = Self::load(&[0; 276], &Threads::load(&[0; 556], None));

    /// Reads the tables from their image.
    #[must_use]
    pub const fn load(image: &'a [u8], threads: &'a Threads<'a>) -> Self {
        let mut image = Reader(image);
        let (forward, lexer) = (image.bytes(), image.bytes());
        Self {
            threads,
            forward: if forward.is_empty() { None } else { Some(Anchored::load(forward)) },
            lexer: if lexer.is_empty() { None } else { Some(Lexer::load(lexer)) },
            accepted: image.array(),
            longest: image.number(),
            outputs: image.u32s(),
            backward: image.bytes(),
        }
    }
}

/// How much reading again has been done, against how much may be.
#[derive(Clone, Copy, Default)]
struct Budget {
    spent: usize,
}

impl Budget {
    /// What a step of the threads costs, in steps of a table.
    const THREAD_STEP: usize = 4;

    /// Whether it has been passed by the time that `progress` bytes are dealt with.
    #[inline(always)]
    fn is_passed(self, progress: usize) -> bool {
        self.spent / 16 > progress + 1024
    }
}
