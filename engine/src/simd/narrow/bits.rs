//! A stream of 256 bits, in two registers. With only one, a block's fixed costs would count twice as often.

use super::Registers;
use crate::simd::ops::Bits;

/// Four words, and the proof that they can be computed on.
#[derive(Clone, Copy)]
pub(super) struct NarrowBits<R: Registers>([R::Vector; 2], R);

impl<R: Registers> NarrowBits<R> {
    #[inline(always)]
    pub(super) fn none(simd: R) -> Self {
        Self([simd.splat(0); 2], simd)
    }

    #[inline(always)]
    pub(super) fn load(simd: R, words: &[u64]) -> Self {
        let words = words[..4].as_chunks().0;
        Self([simd.load_words(words[0]), simd.load_words(words[1])], simd)
    }

    /// For each register, the shuffle that brings `word` to its front if it has that, and else gives zeros.
    #[inline(always)]
    pub(super) fn turn(simd: R, word: usize) -> Self {
        const ZEROS: u64 = 0x8080_8080_8080_8080;
        let mut shuffles = [ZEROS; 4];
        shuffles[word & 2] = [0x0706_0504_0302_0100, 0x0F0E_0D0C_0B0A_0908][word % 2];
        Self::load(simd, &shuffles)
    }
}

// Generated code calls these hundreds of times, so debug builds leave them out of line.
impl<R: Registers> Bits for NarrowBits<R> {
    const WORDS: usize = 4;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn and(self, Self(other, simd): Self) -> Self {
        Self([simd.and(self.0[0], other[0]), simd.and(self.0[1], other[1])], simd)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn or(self, Self(other, simd): Self) -> Self {
        Self([simd.or(self.0[0], other[0]), simd.or(self.0[1], other[1])], simd)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn without(self, Self(other, simd): Self) -> Self {
        Self([simd.without(self.0[0], other[0]), simd.without(self.0[1], other[1])], simd)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn any(self) -> bool {
        let Self([low, high], simd) = self;
        simd.any(simd.or(low, high))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn after(self, previous: u64, Self(turn, simd): Self) -> (Self, u64) {
        let [low, high] = self.0;
        let below = [simd.load_words([previous, R::words_of(&low)[0]]), simd.words_before(low, high)];
        let moved = [
            simd.or(simd.add_words(low, low), simd.shift_down::<63>(below[0])),
            simd.or(simd.add_words(high, high), simd.shift_down::<63>(below[1])),
        ];
        let picked = simd.or(simd.shuffle(low, turn[0]), simd.shuffle(high, turn[1]));
        (Self(moved, simd), R::words_of(&picked)[0])
    }

    /// Vectors this narrow have no cheap way to pass a carry on, and plain words do.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fill(self, runs: Self) -> Self {
        let (mut sum, mut carry) = ([0; 4], false);
        for (index, sum) in sum.iter_mut().enumerate() {
            let (partial, first) = runs.words()[index].overflowing_add(self.words()[index]);
            let (whole, second) = partial.overflowing_add(carry.into());
            (*sum, carry) = (whole, first | second);
        }
        // The carry clears each run from its first bit in `self` on.
        self.or(runs.without(Self::load(self.1, &sum)))
    }

    #[inline(always)]
    fn words(&self) -> &[u64] {
        // SAFETY: the vectors are four initialised words, and are aligned for them.
        unsafe { &*core::ptr::from_ref(&self.0).cast::<[u64; 4]>() }
    }
}
