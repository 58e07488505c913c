//! The automata, vector code and searches behind [remealy](https://docs.rs/remealy), with all of
//! its `unsafe`. Depend on that crate instead: any release may change this one.
//!
//! The modules are stages, and each uses only those before it. The repository's `docs/architecture.md`
//! lists them, and follows one chunk through them.

#![no_std]

#[cfg(feature = "std")]
extern crate std;

mod automata;
mod counters;
#[cfg(kernels)]
mod kernel;
mod lines;
mod literals;
#[cfg(feature = "loaded")]
mod loaded;
mod prefilter;
mod program;
mod register_vm;
mod search;
#[cfg(kernels)]
mod simd;
mod text;
mod tier;
mod utf8;

pub use automata::around::BehindCursor;
pub use automata::decoder::Decoder;
pub use automata::events::{Batch, Buffer, Event, Events};
pub use automata::outcome::{Outcome, UNSET};
pub use automata::pike_vm::Lend;
pub use automata::symbols::Unit;
pub use automata::tagged_code::SymbolCursor;
#[cfg(feature = "__counters")]
pub use counters::Counter;
#[cfg(kernels)]
pub use kernel::circuit::{Block, Circuit};
#[cfg(kernels)]
pub use kernel::interpreter::Interpreter;
pub use lines::line_from;
pub use literals::Suffixes;
#[cfg(feature = "loaded")]
pub use loaded::{
    Loaded, LoadedFinding, LoadedFindings, LoadedMachine, LoadedScanner, LoadedSpans, LoadedTracks,
    OwnedTables, with_finder, with_scanner, with_span_scanner,
};
pub use program::stream::{Machine, Pace, step_to_events};
pub use program::{Direct, Ignored, Late, Lone, Part, Program, Registers, StartRow};
pub use register_vm::bindings::BindFailure;
pub use remealy_format::captures::REGEX_WORDS;
#[cfg(kernels)]
pub use search::captures::Scan;
pub use search::captures::{Matcher, RegexCursor, RegexSearch, Wanted};
pub use search::findings::{Finder, FinderInput, group_range};
pub use search::parser::{CellContent, Magnitude, ParserState, StreamMatch, StreamParser, TransitionCode};
pub use search::rewrite::{Stop, TransducerTables};
pub use search::starts::backward::Credit;
pub use search::starts::cursor::EndCursor;
pub use search::starts::leftmost::{LeftmostSearch, Tried};
pub use search::starts::lexer::{Kept, TokenBlock};
pub use search::starts::stream::{Progress, Spanner};
pub use search::starts::tracks::{TrackMemory, Tracker, Tracks};
pub use search::starts::{Prefer, Spanned, Start, Starts};
#[cfg(kernels)]
pub use simd::Bits;
pub use text::Text;
pub use tier::Tier;

/// Expands to its first group in a build with kernels, and otherwise to its second.
#[cfg(kernels)]
#[macro_export]
macro_rules! if_simd {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($with)* };
}

/// Expands to its first group in a build with kernels, and otherwise to its second.
#[cfg(not(kernels))]
#[macro_export]
macro_rules! if_simd {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($without)* };
}
