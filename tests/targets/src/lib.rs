//! What the programs for other processors share.

#![no_std]

#[cfg(feature = "searches")]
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

/// Makes the compiler write a circuit, and every kernel that a scan can call.
pub fn count_pulses(input: &[u8]) -> usize {
    #[derive(remealy::Patterns, Clone, Copy)]
    #[pattern(r"l\d+l")]
    struct Pulse;
    <Pulse as remealy::Patterns>::count(input)
}
