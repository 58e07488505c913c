//! Serializes the IR into the tables that the engine reads.
//!
//! `remealy-format` defines each table and documents its fields. A file here only fills in the drafts.
//! Start with [`set`], [`captures`] or [`transducer`], which call the others.

mod anchored;
mod around;
pub(crate) mod captures;
mod context;
pub(crate) mod decoder;
mod factors;
mod filter;
pub(crate) mod findings;
pub(crate) mod kernels;
pub(crate) mod lexer;
mod literals;
mod mealy;
#[cfg(feature = "macros")]
pub(crate) mod parser;
mod positions;
pub(crate) mod prefilter;
mod reach;
mod set;
pub(crate) mod starts;
mod suffixes;
mod track;
#[cfg(feature = "macros")]
pub(crate) mod transducer;
mod trie;

pub(crate) use set::of_set;
