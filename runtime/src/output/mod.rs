//! Where the output of transducers and of `replace_all` goes.
//!
//! There are two traits, because one cannot do both jobs. Users implement [`Sink`], so it has no
//! blanket implementations, and a `fmt::Write` or an `io::Write` has to be wrapped. [`Writer`] takes
//! those two and closures as they are. Their blanket implementations would overlap, so it needs a
//! marker parameter, and is sealed. It only adapts: bytes are written by the sinks.

#[cfg(feature = "std")]
mod io_sink;
mod sink;
mod writer;

#[cfg(feature = "std")]
pub use io_sink::IoSink;
pub use sink::{BufferFull, FmtSink, Sink, SliceSink, TextError};
pub(crate) use writer::WriteError;
pub use writer::Writer;
