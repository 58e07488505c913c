//! WebAssembly's `simd128`. A module cannot ask for it at run time, so the build must turn it on.

use core::arch::wasm32::*;

use super::Registers;
use super::bytes::Narrow;
use crate::simd::ops::Job;

/// This file is compiled only for a target with `simd128`.
#[derive(Clone, Copy)]
struct Simd128;

#[inline(never)]
pub(in crate::simd) fn run<J: Job>(job: J) -> J::Output {
    job.run(Narrow::new(Simd128))
}

impl Registers for Simd128 {
    type Vector = v128;

    #[inline(always)]
    fn load_words(self, [low, high]: [u64; 2]) -> v128 {
        u64x2(low, high)
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> v128 {
        u8x16_splat(byte)
    }

    #[inline(always)]
    fn and(self, left: v128, right: v128) -> v128 {
        v128_and(left, right)
    }

    #[inline(always)]
    fn or(self, left: v128, right: v128) -> v128 {
        v128_or(left, right)
    }

    #[inline(always)]
    fn xor(self, left: v128, right: v128) -> v128 {
        v128_xor(left, right)
    }

    #[inline(always)]
    fn without(self, left: v128, right: v128) -> v128 {
        v128_andnot(left, right)
    }

    #[inline(always)]
    fn any(self, vector: v128) -> bool {
        v128_any_true(vector)
    }

    #[inline(always)]
    fn add_bytes(self, left: v128, right: v128) -> v128 {
        u8x16_add(left, right)
    }

    #[inline(always)]
    fn equal(self, left: v128, right: v128) -> v128 {
        u8x16_eq(left, right)
    }

    #[inline(always)]
    fn greater(self, left: v128, right: v128) -> v128 {
        i8x16_gt(left, right)
    }

    #[inline(always)]
    fn at_least(self, [first, second]: [v128; 2], threshold: u16) -> v128 {
        let limit = u16x8_splat(threshold);
        i8x16_narrow_i16x8(u16x8_ge(first, limit), u16x8_ge(second, limit))
    }

    #[inline(always)]
    fn pack(self, flags: [v128; 4]) -> u64 {
        let [a, b, c, d] = quarters!(flags => u64::from(u8x16_bitmask(flags)));
        a | b << 16 | c << 32 | d << 48
    }

    #[inline(always)]
    fn shuffle(self, table: v128, indices: v128) -> v128 {
        u8x16_swizzle(table, indices)
    }

    #[inline(always)]
    fn bytes_before(self, previous: v128, vector: v128) -> v128 {
        u8x16_shuffle::<15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30>(previous, vector)
    }

    #[inline(always)]
    fn words_before(self, previous: v128, vector: v128) -> v128 {
        u64x2_shuffle::<1, 2>(previous, vector)
    }

    #[inline(always)]
    fn add_words(self, left: v128, right: v128) -> v128 {
        u64x2_add(left, right)
    }

    #[inline(always)]
    fn shift_up<const BITS: i32>(self, words: v128) -> v128 {
        u64x2_shl(words, BITS as u32)
    }

    #[inline(always)]
    fn shift_down<const BITS: i32>(self, words: v128) -> v128 {
        u64x2_shr(words, BITS as u32)
    }
}
