//! Decides how each product is run, by the one cost model in [`costs`].
//!
//! [`patterns`] plans a set. If one Mealy machine fits the budget, that is the plan. Otherwise
//! [`split`] gives each rule to the literal scan ([`literals`]) and its suffix [`engines`], or to one of
//! the [`parts`] that read every symbol. Each part gets its [`kernels`]. Then [`starts`] and
//! [`findings`] plan what runs near the ends that the scan finds.
//!
//! [`captures`] and [`transducer`] plan the other two products, and [`parser`], [`lexer`] and [`regex`]
//! put the engines of captures to further use. All share the [`prefilter`] planner.
//! For a transducer that cannot stream, [`cause`] finds the patterns at fault.

pub(crate) mod captures;
#[cfg(feature = "macros")]
pub(crate) mod cause;
mod circuit;
mod costs;
mod engines;
mod estimate;
mod findings;
mod kernels;
#[cfg(feature = "macros")]
pub(crate) mod lexer;
mod literals;
#[cfg(feature = "macros")]
pub(crate) mod parser;
mod parts;
mod patterns;
mod planner;
mod prefilter;
mod reach;
#[cfg(feature = "macros")]
pub(crate) mod regex;
mod split;
mod starts;
mod track;
#[cfg(feature = "macros")]
pub(crate) mod transducer;
mod words;

pub(crate) use patterns::plan;
