//! Nondeterministic transducers over bytes, with weights and outputs on their edges.
//!
//! Read in this order:
//!
//! 1. [`graph`]: the automaton, and what its weights mean.
//! 2. [`patterns`]: the automaton of one pattern, which emits nothing.
//! 3. [`terms`]: the automaton of a term, made of those.
//! 4. [`contexts`]: takes the assertions off an automaton.
//! 5. [`replace`]: the rules of a `replace`, and their automaton.

pub(crate) mod contexts;
pub(crate) mod graph;
pub(crate) mod patterns;
pub(crate) mod replace;
pub(crate) mod terms;
