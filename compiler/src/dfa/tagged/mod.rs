//! Tagged deterministic automata, which find capture groups with one transition for each symbol.
//!
//! Read `machine` (the automaton, and what backends ask of it), and then `determinize`. `streamed` is the
//! machine of a parser, whose registers hold the groups themselves.

mod determinize;
mod machine;
#[cfg(feature = "macros")]
pub(crate) mod streamed;

pub(crate) use determinize::{TaggedLimits, determinize};
pub(crate) use machine::{Acceleration, Next, OFFSET, Register, Tagged, Transition, UNSET};
