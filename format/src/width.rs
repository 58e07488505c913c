//! The widths of vector for which the plan makes its choices. Tables are built before the processor is known, so
//! they hold the choice for each.

/// How much an instruction set does at once. As a number it is an index of [`PerWidth`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    /// Plain words, with no byte shuffle.
    Word,
    /// SSSE3, NEON and wasm's `simd128`.
    Bits128,
    /// AVX2.
    Bits256,
    /// AVX-512.
    Bits512,
}

impl Width {
    /// How many there are.
    pub const COUNT: usize = Self::ALL.len();
    /// All of them, from the narrowest.
    pub const ALL: [Self; 4] = [Self::Word, Self::Bits128, Self::Bits256, Self::Bits512];
}

/// A value for each [`Width`].
pub type PerWidth<T> = [T; Width::COUNT];
