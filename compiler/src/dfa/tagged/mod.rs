//! Tagged deterministic automata, which find capture groups with one transition for each symbol.
//!
//! Read `machine` (the automaton, and what backends ask of it), and then `determinize`.

mod determinize;
mod machine;

pub(crate) use determinize::{TaggedLimits, determinize};
pub(crate) use machine::{Acceleration, Next, OFFSET, Register, Tagged, Transition, UNSET};
