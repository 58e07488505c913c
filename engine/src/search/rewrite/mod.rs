//! The evaluators of transducers.
//!
//! A transducer streams as a [`sequential`] machine, or if it is a `replace` whose machine would be
//! too large, by [`longest_match`]. One with unbounded delay takes [`two_pass`]. All three write
//! their [`output`] as edits to the input.

mod longest_match;
mod output;
#[cfg(kernels)]
mod pieces;
#[cfg(kernels)]
mod prefilter;
mod sequential;
mod tables;
mod two_pass;

pub use output::Stop;
pub use tables::TransducerTables;
