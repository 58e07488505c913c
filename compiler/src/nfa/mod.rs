//! Nondeterministic automata: from syntax trees to the graphs that are analysed and determinised.
//!
//! There is one kind for each product. Read the files of a row from left to right.
//!
//! | Product | Automaton | Files |
//! |---|---|---|
//! | Patterns | [`Positions`](positions::Positions) | [`fragment`], [`glushkov`], [`positions`], [`contexts`], [`outputs`] |
//! | Captures | [`PrioritizedNfa`](prioritized::PrioritizedNfa) | [`capture_patterns`], [`thompson`], [`prioritized`], [`streamed`] |
//! | Transducers | [`WeightedNfa`](weighted::graph::WeightedNfa) | [`fragment`], [`weighted`] |
//!
//! Patterns and transducers share Glushkov's construction. Captures need Thompson's, because which
//! match wins depends on the order in which epsilon moves are tried, and Glushkov's forgets that.
//!
//! Look-around goes through either construction, and [`around`] then takes it out again. Where it only guards the
//! ends of a pattern, [`guarded`] reads that backwards without it.
//!
//! Every automaton prints one line for each state with `{:?}`: see `dump.rs`, which the macros
//! are built without.

pub(crate) mod around;
pub(crate) mod capture_patterns;
mod contexts;
#[cfg(feature = "builder")]
pub(crate) mod dump;
mod fragment;
pub(crate) mod glushkov;
mod guarded;
mod outputs;
pub(crate) mod positions;
pub(crate) mod prioritized;
#[cfg(feature = "macros")]
pub(crate) mod streamed;
pub(crate) mod symbol_dfa;
pub(crate) mod thompson;
#[cfg(feature = "macros")]
pub(crate) mod weighted;

pub(crate) use contexts::Start;
pub(crate) use guarded::Guarded;
pub(crate) use outputs::{of_outputs, per_output};
