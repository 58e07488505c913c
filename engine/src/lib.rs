//! The automata, vector code and searches behind [remealy](https://docs.rs/remealy), with all of
//! its `unsafe`. Depend on that crate instead: any release may change this one.
//!
//! The modules are stages, and each uses only those before it:
//!
//! | Module | Job |
//! |---|---|
//! | `tier`, `counters`, `utf8`, `text` | The instruction set, the tests' counters, UTF-8, and a window on the input. |
//! | `automata` | Each kind of automaton, one symbol at a time. |
//! | `simd` | Vector operations for AVX-512, AVX2 and plain loops. |
//! | `prefilter` | Finds where a match can be, without an automaton. |
//! | `kernel` | Reads a block faster than one symbol at a time. |
//! | `literals` | The literal scan and the suffix engines of a large set. |
//! | `register_vm` | Threads with starts, variables and back-references. |
//! | `program` | A whole machine, and the blocks in which it reads a stream. |
//! | `search` | Starts, findings, captures and rewriting. |
//! | `loaded` | Machines whose tables were built at run time. |

#![no_std]

#[cfg(feature = "std")]
extern crate std;

mod automata;
mod counters;
#[cfg(feature = "simd")]
mod kernel;
mod literals;
#[cfg(all(feature = "std", feature = "simd"))]
mod loaded;
mod prefilter;
mod program;
mod register_vm;
mod search;
#[cfg(feature = "simd")]
mod simd;
mod text;
mod tier;
mod utf8;

pub use automata::decoder::Decoder;
pub use automata::direct::SymbolCursor;
pub use automata::events::{Batch, Buffer, Event, Events};
pub use automata::outcome::{Outcome, UNSET};
pub use automata::symbols::Unit;
#[cfg(feature = "__counters")]
pub use counters::Counter;
#[cfg(feature = "simd")]
pub use kernel::circuit::{Block, Circuit};
pub use literals::Suffixes;
#[cfg(all(feature = "std", feature = "simd"))]
pub use loaded::{
    LoadedFinding, LoadedFindings, LoadedScanner, LoadedSpans, with_finder, with_scanner, with_span_scanner,
};
pub use program::stream::{Machine, Pace};
pub use program::{Direct, Part, Program, Registers};
pub use register_vm::bindings::BindFailure;
pub use search::captures::Matcher;
pub use search::findings::{Finder, FinderInput, Look, group_range};
pub use search::rewrite::{Stop, TransducerTables};
pub use search::starts::backward::Credit;
pub use search::starts::cursor::EndCursor;
pub use search::starts::leftmost::{LeftmostSearch, Tried};
pub use search::starts::lexer::TokenBlock;
pub use search::starts::stream::{Progress, Spanner};
pub use search::starts::tracks::{TrackMemory, Tracker, Tracks};
pub use search::starts::{Prefer, Spanned, Start, Starts};
#[cfg(feature = "simd")]
pub use simd::Bits;
pub use text::Text;
pub use tier::Tier;
