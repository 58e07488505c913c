//! Draws automata for Graphviz, in the DOT language.
//!
//! `graph` writes DOT, and is the only file that quotes text. `restarts` chooses the edges that a
//! deterministic machine is drawn without. The other files draw one product each.

pub(crate) mod captures;
mod graph;
pub(crate) mod patterns;
mod restarts;
pub(crate) mod transducer;

pub(crate) use restarts::Edges;
