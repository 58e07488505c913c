//! What each kind of automaton does, one symbol at a time.
//!
//! [`mealy`] and [`positions`] find the ends of matches, behind a [`decoder`] where there is one,
//! and list them as [`events`]. They are the definition that the kernels are tested against. They
//! are all `const fn`, which is how `is_match!` works in constants, and why they use `while` loops
//! and no iterators.
//!
//! [`tagged`], [`tagged_code`], [`pike_vm`] and [`backtrack`] find one match with its groups. They read
//! the [`symbols`] of a slice, and give an [`outcome`]. With look-behind, [`around`] says how they start.

pub(crate) mod around;
pub(crate) mod backtrack;
pub(crate) mod context;
pub(crate) mod decoder;
pub(crate) mod events;
pub(crate) mod mealy;
pub(crate) mod outcome;
pub(crate) mod pike_vm;
pub(crate) mod positions;
pub(crate) mod symbols;
pub(crate) mod tagged;
pub(crate) mod tagged_code;
