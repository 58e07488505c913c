//! Deterministic automata: the machines that become tables, and how each is made from an NFA.
//!
//! Read the files of a row from left to right.
//!
//! | Product | Machine | Files |
//! |---|---|---|
//! | Patterns | [`Mealy`](mealy::Mealy) | [`subset`], [`mealy`], [`minimize`] |
//! | Captures | [`Tagged`](tagged::Tagged), with registers | [`tagged`] |
//! | Transducers | [`Sequential`](sequential::machine::Sequential) | [`columns`], [`sequential`] |
//! | A `replace` of bounded matches | [`LongestMatch`](longest_match::LongestMatch) | [`longest_match`] |
//!
//! All are subset constructions. They differ in what a state remembers beside its set of threads:
//! nothing, an order and registers, or delayed output. Any of them can blow up, so each has a limit
//! on states and on work, and the plan has another engine for what passes those. All but [`subset`]
//! get their queue and their limits from a [`Worklist`](crate::worklist::Worklist).
//!
//! Every machine prints one line for each state with `{:?}`: see `dump.rs`, which the macros are
//! built without.

#[cfg(feature = "macros")]
pub(crate) mod columns;
#[cfg(feature = "builder")]
mod dump;
#[cfg(feature = "macros")]
pub(crate) mod longest_match;
pub(crate) mod mealy;
mod minimize;
#[cfg(feature = "macros")]
pub(crate) mod sequential;
pub(crate) mod subset;
pub(crate) mod tagged;
#[cfg(test)]
mod tests;
