//! Weighted transducers.

pub(crate) mod contexts;
pub(crate) mod graph;
pub(crate) mod patterns;
pub(crate) mod replace;
pub(crate) mod terms;
