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
//! | To | Use |
//! |---|---|
//! | Find every match in a slice | [`#[derive(Patterns)]`](macro@Patterns), and the methods of [its trait](trait@Patterns) |
//! | Find them in a stream | [`Scanner`], or [`SpanScanner`] for their starts too |
//! | Read groups into a struct | [`#[derive(Captures)]`](macro@Captures), and the methods of [its trait](trait@Captures) |
//! | Read such values from a stream | The option `stream`, and [`Parser`] |
//! | Cut text into tokens with values | The option `tokens`, and [`WithTokens`] |
//! | Rewrite text or a stream | [`transducer!`], [`Transducer`], [`Rewriter`] and `RewriteReader` |
//! | Do the first two with patterns that come at run time | `RuleSet`, with the feature `compile` |
//! | Replace one `Regex::new` | [`regex!`] or [`bytes_regex!`] |
//! | Test one pattern in a constant | [`is_match!`] |
//!
//! The rest of this page is the reference: [what is reported](#what-is-reported), the
//! [syntax](#syntax), the [options](#options), [rule files](#rule-files) and the [limits](#limits).
//!
//! # Features
//!
//! - `std` (default): [`Scanner::scan_reader`], `RewriteReader`, and instruction sets chosen at run time.
//! - `alloc` (part of `std`): the methods of [`Transducer`] and [`re::Regex`] that allocate, and `String` and
//!   `Vec` as input for captures.
//! - `simd` (default): the bulk kernels. Without it, every byte takes the path of
//!   [`Scanner::push`], which needs far less code and stack. It has no effect on a target with a 16-bit `usize`.
//! - `compile`: `RuleSet` and the module `rule_set`, which bring the compiler into the program.
//!
#![doc = include_str!("../reference.md")]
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
pub mod re;
#[cfg(feature = "compile")]
pub mod rule_set;
mod scanner;
mod scratch;
mod slice_scan;
mod span_scanner;
mod spans;
mod stream_scan;
mod tokens;
mod transducer;
mod variables;

pub use captures::Captures;
pub use captures::lexer::WithTokens;
pub use captures::parser::{Parser, WithStream};
pub use findings::{Finding, WithFindings};
#[cfg(feature = "std")]
pub use output::IoSink;
pub use output::{BufferFull, FmtSink, Sink, SliceSink, TextError};
pub use patterns::{Findings, Leftmost, Match, Matches, Patterns, Spans};
/// Reads the groups of a match into the fields of a type, by implementing [`Captures`](trait@Captures).
///
/// The [options](crate#options) and the [syntax](crate#syntax) are on the crate's page.
///
/// ```
/// #[derive(remealy::Captures, Debug, PartialEq)]
/// #[remealy(ascii)]
/// enum Line<'a> {
///     #[pattern(r"(?<key>\w+) = (?<value>\d+)")]
///     Setting { key: &'a str, value: u32 },
///     #[pattern("#(.*)")]
///     Comment(&'a str),
/// }
///
/// assert_eq!(Line::parse("port = 80")?, Line::Setting { key: "port", value: 80 });
/// assert_eq!(Line::parse("#note")?, Line::Comment("note"));
/// # Ok::<(), remealy::captures::ParseError>(())
/// ```
///
pub use remealy_macros::Captures;
/// Compiles patterns into a machine, and implements [`Patterns`](trait@Patterns). The type must be `Copy`.
///
/// The [options](crate#options) and the [syntax](crate#syntax) are on the crate's page.
///
/// ```
/// use remealy::Patterns;
///
/// #[derive(Patterns, Clone, Copy, Debug, PartialEq)]
/// #[remealy(ascii, case_insensitive, define(octet = "[0-9]{1,3}"))]
/// enum Host {
///     #[pattern(r"(?&octet)(\.(?&octet)){3}\b")]
///     Address,
///     #[pattern("localhost")]
///     #[pattern(r"\.local\b")]
///     Name,
/// }
///
/// let found: Vec<_> = Host::matches("LOCALHOST 10.0.0.7").map(|m| (m.pattern, m.end)).collect();
/// assert_eq!(found, [(Host::Name, 9), (Host::Address, 18)]);
/// ```
///
pub use remealy_macros::Patterns;
#[cfg(feature = "compile")]
pub use rule_set::RuleSet;
pub use scanner::{Pushed, Scanner};
pub use span_scanner::SpanScanner;
pub use spans::{Span, WithSpans};
pub use tokens::{Tokens, Unmatched};
#[cfg(feature = "std")]
pub use transducer::RewriteReader;
pub use transducer::{RewriteError, Rewriter, Streaming, Transducer};
pub use variables::BindError;

/// What expansions and the command line need. Any release may change it.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "__counters")]
    pub use remealy_engine::Counter;
    pub use remealy_engine::{
        Batch, Buffer, Decoder, Direct, Event, Events, Finder, Ignored, Late, Matcher, Outcome, ParserState,
        Part, Prefer, Program, RegexSearch, Registers, Starts, StreamMatch, StreamParser, Suffixes,
        SymbolCursor, Text, Tier, Tracks, UNSET, Unit, if_simd,
    };
    if_simd!({ pub use remealy_engine::{Bits, Block, Circuit, Interpreter, Scan}; } else {});
    #[cfg(feature = "compile")]
    pub use remealy_engine::{
        LoadedFinding, LoadedFindings, LoadedScanner, LoadedSpans, with_finder, with_scanner,
        with_span_scanner,
    };
    pub use remealy_macros::{compile_regex, compile_transducers, matcher};

    pub use crate::captures::hidden::*;
    pub use crate::compiled::{Compiled, Layout, Sizes, Storage, name, room};
    pub use crate::haystack::Haystack;
    pub use crate::inline::{AnyInput, ConstInput as Input};
    pub use crate::re::compiled::CompiledRegex;
    pub use crate::scanner::feed_on;
    pub use crate::scratch::{Scratch, lend};
    pub use crate::spans::KeptSearch;
    pub use crate::transducer::{CompiledTransducer, Cursor, Held, Rewriting};
    pub use crate::variables::Bind;
}
