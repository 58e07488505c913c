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
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod captures;
mod compiled;
mod findings;
mod haystack;
mod inline;
mod output;
mod patterns;
mod scanner;
mod scratch;
mod slice_scan;
mod span_scanner;
mod spans;
mod tokens;
mod transducer;
mod variables;

pub use captures::Captures;
pub use findings::{Finding, WithFindings};
#[cfg(feature = "std")]
pub use output::IoSink;
pub use output::{BufferFull, FmtSink, Sink, SliceSink, TextError};
pub use patterns::{Findings, Leftmost, Match, Matches, Patterns, Spans};
pub use remealy_macros::{Captures, Patterns};
pub use scanner::{Pushed, Scanner};
pub use span_scanner::SpanScanner;
pub use spans::{Span, WithSpans};
pub use tokens::{Tokens, Unmatched};
pub use transducer::{RewriteError, Rewriter, Streaming, Transducer};
pub use variables::BindError;

/// What expansions and the command line need. Any release may change it.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "__counters")]
    pub use remealy_engine::Counter;
    pub use remealy_engine::{
        Batch, Buffer, Decoder, Direct, Event, Events, Finder, Head, Matcher, Outcome, Part, Prefer, Program,
        Registers, Starts, Suffixes, Text, Tier, Tracks, Unit,
    };
    #[cfg(feature = "simd")]
    pub use remealy_engine::{Bits, Block, Circuit};
    #[cfg(all(feature = "std", feature = "simd"))]
    pub use remealy_engine::{LoadedFinding, LoadedFindings, LoadedScanner as Loaded, LoadedSpans, Tables};
    pub use remealy_macros::{compile_transducers, matcher};

    pub use crate::__remealy_if_simd as if_simd;
    pub use crate::captures::hidden::*;
    pub use crate::compiled::{Compiled, Layout, Sizes, Storage, name, room};
    pub use crate::haystack::Haystack;
    pub use crate::inline::{AnyInput, ConstInput as Input};
    pub use crate::scanner::feed_on;
    pub use crate::scratch::Scratch;
    pub use crate::transducer::{CompiledTransducer, Cursor, Held, Rewriting};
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
