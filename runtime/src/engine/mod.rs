//! What each kind of automaton does, one symbol at a time.
//!
//! This is the definition that the kernels are tested against. It is all `const fn`, which is
//! how `is_match!` works in constants, and why it uses `while` loops and no iterators.

pub(crate) mod context;
pub(crate) mod decoder;
pub(crate) mod events;
pub(crate) mod mealy;
pub(crate) mod positions;
