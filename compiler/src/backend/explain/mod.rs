//! Describes a machine: its parts, its sizes, its kernels, and why.
//!
//! `explanation.rs` has the description of a set. `patterns.rs` and `costs.rs` fill it in, and `text.rs`
//! displays it. `transducer.rs` does all three for a transducer.

mod costs;
mod explanation;
mod patterns;
mod text;
pub(crate) mod transducer;

pub use explanation::{Explanation, PartExplanation, RuleCost};
pub(crate) use patterns::explain;
