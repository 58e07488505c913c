//! Why a rewrite failed.

use core::convert::Infallible;
use core::fmt;

/// Why a [`Transducer`](crate::Transducer) did not give all of its output. `E` is the error of the sink.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RewriteError<E = Infallible> {
    /// The transducer does not accept the input.
    Rejected {
        /// The offset of the first byte that no accepted input has there, or the length of an
        /// input that ends too early.
        offset: u64,
    },
    /// The sink failed, or is full.
    Sink(E),
    /// The working space is too short for this input.
    ScratchTooSmall {
        /// The bytes that it must have.
        needed: usize,
    },
    /// An earlier call of this [`Rewriter`](crate::Rewriter) failed, so the output has a gap.
    Poisoned,
}

#[cfg(feature = "alloc")]
impl<E> RewriteError<E> {
    pub(super) fn map_sink<F>(self, map: impl FnOnce(E) -> F) -> RewriteError<F> {
        match self {
            Self::Rejected { offset } => RewriteError::Rejected { offset },
            Self::Sink(error) => RewriteError::Sink(map(error)),
            Self::ScratchTooSmall { needed } => RewriteError::ScratchTooSmall { needed },
            Self::Poisoned => RewriteError::Poisoned,
        }
    }
}

impl<E: fmt::Display> fmt::Display for RewriteError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rejected { offset } => write!(f, "the input is rejected at offset {offset}"),
            Self::Sink(error) => write!(f, "cannot write the output: {error}"),
            Self::ScratchTooSmall { needed } => write!(f, "this input needs {needed} bytes of scratch space"),
            Self::Poisoned => f.write_str("the rewriter has failed before"),
        }
    }
}

impl<E: core::error::Error> core::error::Error for RewriteError<E> {}

/// An error of the writer stays as it is, and rejected input is invalid data.
#[cfg(feature = "std")]
impl From<RewriteError<std::io::Error>> for std::io::Error {
    fn from(error: RewriteError<Self>) -> Self {
        match error {
            RewriteError::Sink(error) => error,
            RewriteError::Rejected { .. } => Self::new(std::io::ErrorKind::InvalidData, error),
            _ => Self::other(error),
        }
    }
}
