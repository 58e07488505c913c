//! The tables that [remealy](https://docs.rs/remealy)'s compiler writes and its runtime reads.
//! Any release may change them, so depend on `remealy` and not on this crate.
//!
//! A table travels as a byte string, its *image*, because rustc reads those far faster than array
//! expressions. Each table is declared once, with `table!`. That gives a view which borrows the
//! image, with a `const fn read`, and under the feature `write` a *draft* which owns the fields,
//! with `write`. Each view's `check` says whether its indices are in range.

#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;

#[macro_use]
pub mod table;

pub mod anchored;
pub mod captures;
pub mod circuit;
pub mod context;
pub mod decoder;
pub mod event;
pub mod filter;
pub mod findings;
pub mod kernels;
pub mod lexer;
pub mod literals;
pub mod mealy;
pub mod part;
pub mod positions;
pub mod prefilter;
pub mod prioritized;
pub mod reach;
pub mod register_vm;
#[cfg(feature = "alloc")]
pub mod set;
pub mod starts;
pub mod streams;
pub mod suffixes;
pub mod tagged;
pub mod transducer;

/// The multiplier of every hash: 2^64 over the golden ratio.
pub const MIX: u64 = 0x9E37_79B9_7F4A_7C15;

/// A set of symbols, in the order that a vector shuffle can look up.
pub type Set = [u8; 32];

/// The entry of a [`Set`] that has `symbol`, and its bit there.
#[inline(always)]
#[must_use]
pub const fn place_in_set(symbol: u8) -> (usize, u8) {
    ((symbol & 15 | symbol >> 7 << 4) as usize, 1 << (symbol >> 4 & 7))
}

/// Whether `set` has `symbol`.
#[inline(always)]
#[must_use]
pub const fn is_in(set: &Set, symbol: u8) -> bool {
    let (entry, bit) = place_in_set(symbol);
    set[entry] & bit != 0
}
