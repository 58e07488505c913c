//! The tables that [remealy](https://docs.rs/remealy)'s compiler writes and its runtime reads.
//! Any release may change them, so depend on `remealy` and not on this crate.
//!
//! A table travels as a byte string, because rustc reads those far faster than array expressions.
//! Each table is declared once, with `table!` or `one_of!` from `table/macros.rs`. That gives
//!
//! - a *view*, which borrows the bytes, with a `const fn read`;
//! - under the feature `write` a *draft*, which owns the fields, with `write`;
//! - `Debug` for both.
//!
//! So a writer and a reader cannot disagree on the order or the width of fields, and a number that
//! does not fit its field panics in the compiler. What both sides must compute alike, such as a hash or an
//! opcode, is defined in the table's file too.
//!
//! To add a table:
//!
//! 1. Declare it in a file here, and make it a field of the table that owns it.
//! 2. Give its view a `check`, which says whether its indices are in range, and call that from its owner's.
//!    The compiler asserts the outermost `check` in debug builds.
//! 3. In the compiler, put its data in `ir`, compute that in `plan`, and fill in its draft in `backend/tables`.
//! 4. Read its view in the engine.
//!
//! A table that no other owns is a field of `SetTables` in `set.rs`. It also needs a static in the
//! compiler's `backend/rust/statics.rs`, and a line in the engine's `loaded/load.rs`. [`registers`] is a
//! short one to follow.

#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "write")]
extern crate alloc;

#[macro_use]
pub mod table;

pub mod anchored;
pub mod around;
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
pub mod parser;
pub mod part;
pub mod positions;
pub mod prefilter;
pub mod prioritized;
pub mod reach;
pub mod register_vm;
pub mod registers;
#[cfg(feature = "write")]
pub mod set;
pub mod starts;
pub mod streams;
pub mod suffixes;
pub mod tagged;
pub mod transducer;
pub mod width;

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
