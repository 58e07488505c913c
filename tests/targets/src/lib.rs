//! What the programs for other processors share.

#![no_std]

pub mod searches;

/// Each of these must fail to build for a 16-bit target.
#[cfg(feature = "too-large")]
pub mod too_large {
    #[derive(remealy::Patterns, Clone, Copy)]
    #[remealy(ascii, max_states = 20000)]
    #[pattern("a[ab]{12}c")]
    pub struct Table;

    #[derive(remealy::Patterns, Clone, Copy)]
    #[remealy(ascii, small)]
    #[pattern("(?s)begin.{0,40000}end")]
    pub struct Count;
}
