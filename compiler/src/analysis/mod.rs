//! Questions about patterns and automata, whose answers the plan acts on or the user is told.
//!
//! | Question | Asked in |
//! |---|---|
//! | Which literals does every match have, and how rare are they? | [`cuts`], [`factors`], [`frequency`] |
//! | Would determinising blow up? | [`growth`] |
//! | Which positions feed each other? | [`components`] |
//! | Which repeats can be counters? | [`gaps`], [`packing`] |
//! | How many threads can be alive? | [`bounds`], [`capacity`], [`waiting`] |
//! | How far back can a thread have started? | [`reach`] |
//! | Can a group be absent? Do two patterns give the same groups? | [`captures`] |
//! | Is a transducer a function, of its declared type? | [`transducer`] |
//! | Do the options suit the patterns? | [`options`] |

pub(crate) mod bounds;
pub(crate) mod capacity;
#[cfg(feature = "macros")]
pub(crate) mod captures;
pub(crate) mod components;
pub(crate) mod cuts;
pub(crate) mod factors;
pub(crate) mod frequency;
pub(crate) mod gaps;
pub(crate) mod growth;
pub(crate) mod options;
pub(crate) mod packing;
pub(crate) mod reach;
#[cfg(feature = "macros")]
pub(crate) mod transducer;
mod waiting;
