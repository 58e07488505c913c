//! NEON, which every AArch64 processor has.

use core::arch::aarch64::*;

use super::Registers;
use super::bytes::Narrow;
use crate::simd::ops::Job;

/// This file is compiled only for a target with NEON.
#[derive(Clone, Copy)]
struct Neon;

#[inline(never)]
pub(in crate::simd) fn run<J: Job>(job: J) -> J::Output {
    job.run(Narrow::new(Neon))
}

impl Registers for Neon {
    type Vector = uint8x16_t;

    #[inline(always)]
    fn load_words(self, [low, high]: [u64; 2]) -> uint8x16_t {
        registers!(vcombine_u8(vcreate_u8(low), vcreate_u8(high)))
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> uint8x16_t {
        registers!(vdupq_n_u8(byte))
    }

    #[inline(always)]
    fn and(self, left: uint8x16_t, right: uint8x16_t) -> uint8x16_t {
        registers!(vandq_u8(left, right))
    }

    #[inline(always)]
    fn or(self, left: uint8x16_t, right: uint8x16_t) -> uint8x16_t {
        registers!(vorrq_u8(left, right))
    }

    #[inline(always)]
    fn xor(self, left: uint8x16_t, right: uint8x16_t) -> uint8x16_t {
        registers!(veorq_u8(left, right))
    }

    #[inline(always)]
    fn without(self, left: uint8x16_t, right: uint8x16_t) -> uint8x16_t {
        registers!(vbicq_u8(left, right))
    }

    #[inline(always)]
    fn any(self, vector: uint8x16_t) -> bool {
        registers!(vgetq_lane_u64(vreinterpretq_u64_u8(vpmaxq_u8(vector, vector)), 0) != 0)
    }

    #[inline(always)]
    fn add_bytes(self, left: uint8x16_t, right: uint8x16_t) -> uint8x16_t {
        registers!(vaddq_u8(left, right))
    }

    #[inline(always)]
    fn equal(self, left: uint8x16_t, right: uint8x16_t) -> uint8x16_t {
        registers!(vceqq_u8(left, right))
    }

    #[inline(always)]
    fn greater(self, left: uint8x16_t, right: uint8x16_t) -> uint8x16_t {
        registers!(vcgtq_s8(vreinterpretq_s8_u8(left), vreinterpretq_s8_u8(right)))
    }

    #[inline(always)]
    fn at_least(self, [first, second]: [uint8x16_t; 2], threshold: u16) -> uint8x16_t {
        registers! {
            let first = vcgeq_u16(vreinterpretq_u16_u8(first), vdupq_n_u16(threshold));
            let second = vcgeq_u16(vreinterpretq_u16_u8(second), vdupq_n_u16(threshold));
            vuzp1q_u8(vreinterpretq_u8_u16(first), vreinterpretq_u8_u16(second))
        }
    }

    /// No instruction gathers bits, so each flag keeps its own bit, and neighbours are added three times.
    #[inline(always)]
    fn pack(self, flags: [uint8x16_t; 4]) -> u64 {
        let [a, b, c, d] = quarters!(flags => self.and(flags, self.powers_of_two()));
        registers! {
            let nibbles = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
            vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(nibbles, nibbles)), 0)
        }
    }

    #[inline(always)]
    fn top_bits(self, bytes: [uint8x16_t; 4]) -> u64 {
        self.pack(quarters!(bytes => self.greater(self.splat(0), bytes)))
    }

    #[inline(always)]
    fn shuffle(self, table: uint8x16_t, indices: uint8x16_t) -> uint8x16_t {
        registers!(vqtbl1q_u8(table, indices))
    }

    #[inline(always)]
    fn lookup_64(self, table: &[u8; 64], indices: uint8x16_t) -> uint8x16_t {
        // SAFETY: the target has NEON, and the reference covers 64 bytes.
        unsafe { vqtbl4q_u8(vld1q_u8_x4(table.as_ptr()), indices) }
    }

    #[inline(always)]
    fn high_nibbles(self, bytes: uint8x16_t) -> uint8x16_t {
        registers!(vshrq_n_u8(bytes, 4))
    }

    #[inline(always)]
    fn bytes_before(self, previous: uint8x16_t, vector: uint8x16_t) -> uint8x16_t {
        registers!(vextq_u8(previous, vector, 15))
    }

    #[inline(always)]
    fn words_before(self, previous: uint8x16_t, vector: uint8x16_t) -> uint8x16_t {
        registers!(vextq_u8(previous, vector, 8))
    }

    #[inline(always)]
    fn add_words(self, left: uint8x16_t, right: uint8x16_t) -> uint8x16_t {
        registers!(vreinterpretq_u8_u64(vaddq_u64(vreinterpretq_u64_u8(left), vreinterpretq_u64_u8(right))))
    }

    #[inline(always)]
    fn shift_up<const BITS: i32>(self, words: uint8x16_t) -> uint8x16_t {
        registers!(vreinterpretq_u8_u64(vshlq_n_u64(vreinterpretq_u64_u8(words), BITS)))
    }

    #[inline(always)]
    fn shift_down<const BITS: i32>(self, words: uint8x16_t) -> uint8x16_t {
        registers!(vreinterpretq_u8_u64(vshrq_n_u64(vreinterpretq_u64_u8(words), BITS)))
    }
}
