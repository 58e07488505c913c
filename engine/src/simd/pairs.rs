//! The inner loops of the filter on pairs of symbols, in plain Rust and for AVX2.

use remealy_format::filter::Pairs;

/// The entries of a filter on pairs.
pub(crate) type PairTable = [[u8; 8]; Pairs::ENTRIES];

/// The entries of 64 pairs: first those of the even places, then those of the odd ones.
/// Invariant: each is below `Pairs::ENTRIES`.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct PairEntries([[u16; 32]; 2]);

impl PairEntries {
    pub(crate) const NONE: Self = Self([[0; 32]; 2]);

    /// Those of the pairs that end at all but the first of `symbols`.
    #[inline(always)]
    pub(super) fn of(symbols: &[u8; 65]) -> Self {
        let entry =
            |place: usize| Pairs::entry(Pairs::fold(symbols[place]), Pairs::fold(symbols[place + 1])) as u16;
        Self([core::array::from_fn(|half| entry(2 * half)), core::array::from_fn(|half| entry(2 * half + 1))])
    }

    #[inline(always)]
    pub(super) fn get(&self, table: &PairTable, place: usize) -> u64 {
        // SAFETY: the invariant.
        u64::from_le_bytes(unsafe { *table.get_unchecked(usize::from(self.0[place % 2][place / 2])) })
    }

    /// See [`Simd::shift_or`](super::Simd::shift_or).
    #[inline(always)]
    pub(super) fn shift_or(&self, table: &PairTable, carry: &mut u64) -> [u8; 64] {
        let mut out = [0; 64];
        for (group, out) in out.as_chunks_mut().0.iter_mut().enumerate() {
            let mut union = u128::from(*carry);
            for place in 0..8 {
                union |= u128::from(self.get(table, 8 * group + place)) << (8 * place);
            }
            (*out, *carry) = ((union as u64).to_le_bytes(), (union >> 64) as u64);
        }
        out
    }
}

/// The same two. AVX-512 has nothing faster, as the loads set the pace.
#[cfg(x86_vectors)]
pub(super) mod avx2 {
    use core::arch::x86_64::*;

    use super::{PairEntries, PairTable, Pairs};

    /// # Safety
    /// The processor must have AVX2.
    #[inline(always)]
    pub(crate) unsafe fn entries(symbols: &[u8; 65]) -> PairEntries {
        let mut entries = PairEntries::NONE;
        for (parity, entries) in entries.0.iter_mut().enumerate() {
            for (symbols, entries) in
                symbols[parity..].as_chunks::<32>().0.iter().zip(entries.as_chunks_mut::<16>().0)
            {
                // SAFETY: the caller's promise, and both references cover 32 bytes. The result is
                // `Pairs::entry` of two bytes below 64, which keeps the invariant.
                unsafe {
                    let symbols = _mm256_loadu_si256(symbols.as_ptr().cast());
                    let letters = _mm256_and_si256(
                        _mm256_cmpgt_epi8(symbols, _mm256_set1_epi8(0x3F)),
                        _mm256_set1_epi8(0x20),
                    );
                    let folded = _mm256_or_si256(_mm256_and_si256(symbols, _mm256_set1_epi8(0x1F)), letters);
                    let weights =
                        const { i16::from_le_bytes([Pairs::entry(1, 0) as u8, Pairs::entry(0, 1) as u8]) };
                    _mm256_storeu_si256(
                        entries.as_mut_ptr().cast(),
                        _mm256_maddubs_epi16(_mm256_set1_epi16(weights), folded),
                    );
                }
            }
        }
        entries
    }

    /// # Safety
    /// The processor must have AVX2.
    #[inline(always)]
    pub(crate) unsafe fn shift_or(entries: &PairEntries, table: &PairTable, carry: &mut u64) -> [__m256i; 2] {
        // SAFETY: the caller's promise.
        unsafe {
            let (mut out, mut before) = ([_mm256_setzero_si256(); 2], _mm256_set1_epi64x(*carry as i64));
            for (half, out) in out.iter_mut().enumerate() {
                // Each lane is a group of eight places. An entry speaks of its own group and the next.
                let (mut own, mut next) = (_mm256_setzero_si256(), _mm256_setzero_si256());
                for place in 0..8 {
                    let entry = |group: usize| entries.get(table, 32 * half + 8 * group + place) as i64;
                    let four = _mm256_setr_epi64x(entry(0), entry(1), entry(2), entry(3));
                    let shift = 8 * place as i64;
                    own = _mm256_or_si256(own, _mm256_sllv_epi64(four, _mm256_set1_epi64x(shift)));
                    next = _mm256_or_si256(next, _mm256_srlv_epi64(four, _mm256_set1_epi64x(64 - shift)));
                }
                // Each lane moves up by one, and the last comes round to wait for the next half.
                let turned = _mm256_permute4x64_epi64(next, 0b10_01_00_11);
                *out = _mm256_or_si256(own, _mm256_blend_epi32(turned, before, 0b11));
                before = turned;
            }
            *carry = _mm256_extract_epi64(before, 0) as u64;
            out
        }
    }
}
