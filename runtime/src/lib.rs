//! Regular expressions, compiled at build time into the minimal Mealy machine that reports every
//! match of every pattern, overlaps included, in one pass over a stream.
//!
//! ```
//! use remealy::Patterns;
//!
//! #[derive(Patterns, Clone, Copy, Debug, PartialEq)]
//! #[remealy(ascii)]
//! enum Event {
//!     #[pattern("lh+(?@Falling)l")]
//!     Pulse,
//!     #[mark]
//!     Falling,
//! }
//!
//! let found: Vec<_> = Event::matches("lhlhl").map(|m| (m.pattern, m.end)).collect();
//! assert_eq!(found, [(Event::Falling, 2), (Event::Pulse, 3), (Event::Falling, 4), (Event::Pulse, 5)]);
//! ```
//!
//! [The derive](macro@Patterns) lists the attributes, [`Patterns`](trait@Patterns) searches
//! slices, and [`Scanner`] searches streams. [`Captures`](trait@Captures) reads groups into a struct,
//! and [`transducer!`] rewrites.
//!
//! # What is reported
//!
//! 1. `(pattern, end)` is reported exactly once if some substring that ends at `end` matches.
//! 2. Ends never decrease. At one end, patterns come in declaration order, except that those
//!    that waited for look-ahead come after those that did not.
//! 3. The sequence is the same however the input is cut into chunks.
//! 4. A match is reported by the call that supplies its last byte. Only a trailing assertion
//!    delays it, until the next character or the end of input.
//! 5. Time is linear in the input. Nothing allocates, recurses or panics.
//!
//! # Features
//!
//! - `std` (default): [`Scanner::scan_reader`], and instruction sets chosen at run time.
//! - `alloc` (part of `std`): the methods of [`Transducer`] that allocate, and `String` and
//!   `Vec` as input for captures.
//! - `simd` (default): the bulk kernels. Without it, every byte takes the path of
//!   [`Scanner::push`], which needs far less code and stack.

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod captures;
mod compiled;
mod counters;
mod engine;
mod findings;
mod inline;
#[cfg(feature = "simd")]
mod kernel;
#[cfg(all(feature = "std", feature = "simd"))]
mod loaded;
mod matches;
mod patterns;
mod program;
mod reach;
mod scanner;
#[cfg(feature = "simd")]
mod simd;
mod sink;
mod spans;
mod stream;
mod text;
mod threads;
mod tier;
mod transducer;
mod triggered;
mod variables;

pub use captures::Captures;
pub use findings::{Finding, Findings, WithFindings};
pub use matches::Matches;
pub use patterns::{Match, Patterns};
pub use remealy_macros::{Captures, Patterns};
pub use scanner::{Pushed, Scanner};
#[cfg(feature = "std")]
pub use sink::IoSink;
pub use sink::{BufferFull, FmtSink, Sink, SliceSink, TextError};
pub use spans::{Leftmost, Span, SpanScanner, Spans, Tokens, Unmatched, WithSpans};
pub use threads::bindings::BindError;
pub use transducer::{RewriteError, Rewriter, Streaming, Transducer};

/// What expansions and the command line need. Any release may change it.
#[doc(hidden)]
pub mod __private {
    pub use remealy_macros::{compile_transducers, matcher};

    pub use crate::__remealy_if_simd as if_simd;
    pub use crate::captures::hidden::*;
    pub use crate::compiled::{Compiled, Direct, Layout, Sizes, Storage, name, room};
    #[cfg(feature = "__counters")]
    pub use crate::counters::Counter;
    pub use crate::engine::decoder::Decoder;
    pub use crate::engine::events::{Batch, Buffer, Event, Events};
    pub use crate::findings::finder::Finder;
    pub use crate::inline::{AnyInput, Input};
    #[cfg(feature = "simd")]
    pub use crate::kernel::circuit::{Block, Circuit};
    #[cfg(all(feature = "std", feature = "simd"))]
    pub use crate::loaded::{Loaded, LoadedFinding, LoadedFindings, LoadedSpans, Tables};
    pub use crate::program::{Part, Program, Registers};
    pub use crate::scanner::feed_on;
    #[cfg(feature = "simd")]
    pub use crate::simd::Bits;
    pub use crate::spans::tracks::Tracks;
    pub use crate::spans::{Prefer, Starts};
    pub use crate::text::Text;
    pub use crate::tier::Tier;
    pub use crate::transducer::{CompiledTransducer, Cursor, Held, Rewriting};
    pub use crate::triggered::Suffixes;
    pub use crate::variables::Bind;
}

/// Expands to its first group with the `simd` feature, and otherwise to its second.
#[cfg(feature = "simd")]
#[doc(hidden)]
#[macro_export]
macro_rules! __remealy_if_simd {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($with)* };
}

/// Expands to its first group with the `simd` feature, and otherwise to its second.
#[cfg(not(feature = "simd"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __remealy_if_simd {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($without)* };
}
