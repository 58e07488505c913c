//! The one planner of prefilters.
//!
//! A prefilter looks for *literal factors*: short strings of which every match has one. Whoever wants
//! one says which factors would do and what a stop costs, and [`choose`] picks the cheapest [`filter`].
//! The users differ only in where their factors come from:
//!
//! | Factors | For |
//! |---|---|
//! | [`automaton`]: before the rarest cut of a position automaton | The prefilter kernel of a part |
//! | [`slice`]: the same, for a rougher pattern on raw bytes | Captures, and the heads of rules |
//! | [`rewrite`]: the first bytes of each rule | Transducers that stream |
//! | [`literals`](super::literals): those that trigger suffix engines | The literal scan of a large set |
//!
//! A transducer in two passes cannot start in the middle of a match, so it has [`pieces`] instead.

pub(super) mod automaton;
pub(super) mod choose;
pub(super) mod filter;
mod pairs;
#[cfg(feature = "macros")]
mod pieces;
#[cfg(feature = "macros")]
mod rewrite;
pub(super) mod slice;
