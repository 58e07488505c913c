//! SSSE3, for an x86-64 processor without AVX2.

use core::arch::x86_64::*;

use super::Registers;
use super::bytes::Narrow;
use crate::simd::ops::Job;

/// Only [`run`] makes one.
#[derive(Clone, Copy)]
struct Ssse3(());

#[target_feature(enable = "ssse3")]
pub(in crate::simd) fn run<J: Job>(job: J) -> J::Output {
    job.run(Narrow::new(Ssse3(())))
}

impl Registers for Ssse3 {
    type Vector = __m128i;

    #[inline(always)]
    fn load_words(self, [low, high]: [u64; 2]) -> __m128i {
        registers!(_mm_set_epi64x(high as i64, low as i64))
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m128i {
        registers!(_mm_set1_epi8(byte as i8))
    }

    #[inline(always)]
    fn and(self, left: __m128i, right: __m128i) -> __m128i {
        registers!(_mm_and_si128(left, right))
    }

    #[inline(always)]
    fn or(self, left: __m128i, right: __m128i) -> __m128i {
        registers!(_mm_or_si128(left, right))
    }

    #[inline(always)]
    fn xor(self, left: __m128i, right: __m128i) -> __m128i {
        registers!(_mm_xor_si128(left, right))
    }

    #[inline(always)]
    fn without(self, left: __m128i, right: __m128i) -> __m128i {
        registers!(_mm_andnot_si128(right, left))
    }

    #[inline(always)]
    fn any(self, vector: __m128i) -> bool {
        registers!(_mm_movemask_epi8(_mm_cmpeq_epi8(vector, _mm_setzero_si128())) != 0xFFFF)
    }

    #[inline(always)]
    fn add_bytes(self, left: __m128i, right: __m128i) -> __m128i {
        registers!(_mm_add_epi8(left, right))
    }

    #[inline(always)]
    fn equal(self, left: __m128i, right: __m128i) -> __m128i {
        registers!(_mm_cmpeq_epi8(left, right))
    }

    #[inline(always)]
    fn greater(self, left: __m128i, right: __m128i) -> __m128i {
        registers!(_mm_cmpgt_epi8(left, right))
    }

    #[inline(always)]
    fn at_least(self, [first, second]: [__m128i; 2], threshold: u16) -> __m128i {
        registers! {
            // A subtraction that stops at zero stands in for the unsigned comparison that SSSE3 lacks.
            let (limit, zero) = (_mm_set1_epi16(threshold as i16), _mm_setzero_si128());
            let first = _mm_cmpeq_epi16(_mm_subs_epu16(limit, first), zero);
            _mm_packs_epi16(first, _mm_cmpeq_epi16(_mm_subs_epu16(limit, second), zero))
        }
    }

    #[inline(always)]
    fn pack(self, flags: [__m128i; 4]) -> u64 {
        let [a, b, c, d] = quarters!(flags => registers!(_mm_movemask_epi8(flags)) as u64);
        a | b << 16 | c << 32 | d << 48
    }

    #[inline(always)]
    fn shuffle(self, table: __m128i, indices: __m128i) -> __m128i {
        registers!(_mm_shuffle_epi8(table, indices))
    }

    #[inline(always)]
    fn shuffle_by_low_bits(self, table: __m128i, bytes: __m128i) -> __m128i {
        self.shuffle(table, bytes)
    }

    #[inline(always)]
    fn bytes_before(self, previous: __m128i, vector: __m128i) -> __m128i {
        registers!(_mm_alignr_epi8(vector, previous, 15))
    }

    #[inline(always)]
    fn words_before(self, previous: __m128i, vector: __m128i) -> __m128i {
        registers!(_mm_alignr_epi8(vector, previous, 8))
    }

    #[inline(always)]
    fn add_words(self, left: __m128i, right: __m128i) -> __m128i {
        registers!(_mm_add_epi64(left, right))
    }

    #[inline(always)]
    fn shift_up<const BITS: i32>(self, words: __m128i) -> __m128i {
        registers!(_mm_slli_epi64(words, BITS))
    }

    #[inline(always)]
    fn shift_down<const BITS: i32>(self, words: __m128i) -> __m128i {
        registers!(_mm_srli_epi64(words, BITS))
    }
}
