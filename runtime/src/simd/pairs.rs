//! The inner loops of the filter on pairs of symbols, in plain Rust and for x86-64.

use remealy_format::filter::Pairs;

/// Where the entries of 64 pairs start, in units of eight bytes: first those of the even places,
/// then those of the odd ones. Invariant: each is the start of an entry.
#[derive(Clone, Copy)]
pub(crate) struct PairEntries([[u16; 32]; 2]);

impl PairEntries {
    pub(crate) const NONE: Self = Self([[0; 32]; 2]);

    /// Those of the pairs that end at all but the first of `symbols`.
    #[inline(always)]
    pub(super) fn of(symbols: &[u8; 65]) -> Self {
        let start = |place: usize| {
            (Pairs::entry(Pairs::fold(symbols[place]), Pairs::fold(symbols[place + 1])) / 8) as u16
        };
        Self([core::array::from_fn(|half| start(2 * half)), core::array::from_fn(|half| start(2 * half + 1))])
    }

    /// Where to load the entry of `place`, so that it comes shifted by its place in a group of eight.
    #[inline(always)]
    fn shifted(&self, place: usize) -> usize {
        8 * usize::from(self.0[place % 2][place / 2]) + 8 - place % 8
    }

    /// See [`Simd::shift_or`](super::Simd::shift_or).
    #[inline(always)]
    pub(super) fn shift_or(&self, table: &[u8; Pairs::BYTES], carry: &mut u64) -> [u8; 64] {
        let mut out = [0; 64];
        for (group, out) in out.as_chunks_mut().0.iter_mut().enumerate() {
            let mut union = u128::from(*carry);
            for place in 8 * group..8 * group + 8 {
                union |=
                    table[self.shifted(place)..].first_chunk().map_or(0, |&bytes| u128::from_le_bytes(bytes));
            }
            (*out, *carry) = ((union as u64).to_le_bytes(), (union >> 64) as u64);
        }
        out
    }
}

/// The same two. AVX-512 has nothing faster, as the loads set the pace.
#[cfg(target_arch = "x86_64")]
pub(super) mod avx2 {
    use core::arch::x86_64::*;

    use super::{PairEntries, Pairs};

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
                // `Pairs::entry` over eight, of two bytes below 64, which keeps the invariant.
                unsafe {
                    let symbols = _mm256_loadu_si256(symbols.as_ptr().cast());
                    let letters = _mm256_and_si256(
                        _mm256_cmpgt_epi8(symbols, _mm256_set1_epi8(0x3F)),
                        _mm256_set1_epi8(0x20),
                    );
                    let folded = _mm256_or_si256(_mm256_and_si256(symbols, _mm256_set1_epi8(0x1F)), letters);
                    let weights = const {
                        i16::from_le_bytes([(Pairs::entry(1, 0) / 8) as u8, (Pairs::entry(0, 1) / 8) as u8])
                    };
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
    pub(crate) unsafe fn shift_or(
        entries: &PairEntries,
        table: &[u8; Pairs::BYTES],
        carry: &mut u64,
    ) -> [__m256i; 2] {
        // SAFETY: the caller's promise. By the invariant each load starts within an entry, and the
        // table has spare bytes after the last.
        unsafe {
            let mut unions = [_mm_setzero_si128(); 8];
            for (group, union) in unions.iter_mut().enumerate() {
                for place in 8 * group..8 * group + 8 {
                    *union = _mm_or_si128(
                        *union,
                        _mm_loadu_si128(table.as_ptr().add(entries.shifted(place)).cast()),
                    );
                }
            }
            // The low half of a union is for its own group, and the high half for the next.
            let (mut before, mut quarters) = (_mm_set1_epi64x(*carry as i64), [_mm_setzero_si128(); 4]);
            for (quarter, &[first, second]) in quarters.iter_mut().zip(unions.as_chunks().0) {
                *quarter = _mm_or_si128(_mm_unpacklo_epi64(first, second), _mm_unpackhi_epi64(before, first));
                before = second;
            }
            *carry = _mm_extract_epi64(before, 1) as u64;
            [_mm256_setr_m128i(quarters[0], quarters[1]), _mm256_setr_m128i(quarters[2], quarters[3])]
        }
    }
}
