//! The Glushkov automaton of a pattern, with its assertions and registers still on the edges.
//!
//! Read `path` (what lies on an edge), then `graph` (the automaton), then `build` (the walk over a
//! pattern). [`fragment`](super::fragment) has the algebra that the walk uses, and `near` adds
//! mismatches and edits.

mod build;
mod graph;
mod near;
mod path;

pub(crate) use build::{Form, SizeBudget};
pub(crate) use graph::{Glushkov, GlushkovEdge, GlushkovNode, Reads, join};
pub(crate) use near::NearUse;
pub(crate) use path::EpsilonPath;
