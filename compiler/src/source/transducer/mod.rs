//! Reads a call of `transducer!`.
//!
//! `terms.rs` has the syntax tree, and `parse.rs` builds it from tokens. `file.rs` finds the calls in a
//! `.rs` file, for the command line.

#[cfg(feature = "builder")]
pub(crate) mod file;
mod parse;
pub(crate) mod terms;
