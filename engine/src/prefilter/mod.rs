//! Finds where a match can be, far faster than an automaton could read the same input.
//!
//! Every match of a rule contains one of a few *literal factors*, such as `@example.` in
//! `\w+@example\.(com|org)`. A *candidate* is a place where one of them may end. The scan, captures
//! and transducers each run their own automaton near the candidates, and share the rest:
//!
//! | Module | Answers |
//! |---|---|
//! | `candidates` | Where is the next candidate from here? It drives a `filter`. |
//! | `byte_set` | Where is the next byte of a set? That serves where no factor is rare. |
//! | `restart` | How far before a candidate must the automaton start? |
//! | `back_off` | Do candidates come so often that the automaton alone is faster? `tuning` has the numbers. |
//! | `reach` | How far back can a thread have started that is alive at the end of a match? |
//!
//! None of them changes what is found, only how much input the automaton has to read.

#[cfg(kernels)]
pub(crate) mod back_off;
#[cfg(kernels)]
pub(crate) mod byte_set;
#[cfg(kernels)]
pub(crate) mod candidates;
#[cfg(kernels)]
mod filter;
#[cfg(kernels)]
mod grams;
#[cfg(kernels)]
mod pairs;
pub(crate) mod reach;
#[cfg(kernels)]
pub(crate) mod restart;
#[cfg(kernels)]
mod stops;
#[cfg(kernels)]
pub(crate) mod tuning;
