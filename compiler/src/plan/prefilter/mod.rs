//! The prefilter planner.

pub(crate) mod filter;
mod pairs;
pub(crate) mod pieces;
pub(crate) mod rewrite;
pub(crate) mod slice;
