//! Reads the groups of matches from a stream, in memory of a fixed size. [`remealy_format::parser`] has the terms.
//!
//! A match is *ready* once no further input can undo it. Its groups are then those that a search would give if the
//! input ended there, and the next search starts afresh at its end.
//!
//! In reading order: `frames` has the cells, `rows` and `threads` are the two engines, `driver` feeds them bytes,
//! and `jumps` passes over what a prefilter rules out.

mod driver;
mod frames;
#[cfg(kernels)]
mod jumps;
mod rows;
mod threads;

pub use driver::{ParserState, StreamParser};
pub use frames::{CellContent, Magnitude, StreamMatch};
pub use rows::TransitionCode;
