//! Finds where a match can be, far faster than an automaton could read the same input.

#[cfg(feature = "simd")]
pub(crate) mod filter;
#[cfg(feature = "simd")]
mod grams;
#[cfg(feature = "simd")]
mod pairs;
pub(crate) mod reach;
#[cfg(feature = "simd")]
pub(crate) mod stops;
