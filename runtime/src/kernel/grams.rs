//! The filter for thousands of long literals: a Bloom filter of pieces of them.
//!
//! Every window has `stride` pieces of `len` symbols in it, each one symbol further on, so looking
//! at every `stride`th place meets one. The whole windows are in the filter too, which then says
//! where the window ends. ASCII case is ignored.

use super::filter::Search;
use crate::engine::image::{Reader, U32s};
use crate::simd::{Job, MIX, Simd};

#[derive(Clone, Copy)]
pub(crate) struct Grams<'a> {
    len: usize,
    stride: usize,
    /// A power of two of words. A key sets two bits in one of them.
    bloom: U32s<'a>,
}

/// The `len` symbols that end at `last`, which is at least 7.
#[inline(always)]
fn piece(symbols: &[u8], last: usize, len: usize) -> u64 {
    let bytes = symbols[last - 7..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes));
    (bytes | 0x2020_2020_2020_2020) >> (64 - 8 * len)
}

impl<'a> Grams<'a> {
    pub(super) const fn load(image: &mut Reader<'a>) -> Self {
        Self { len: image.number(), stride: image.number(), bloom: image.u32s() }
    }

    /// 1 if `key` may be in the filter, and otherwise 0.
    #[inline(always)]
    fn test(self, key: u64) -> u64 {
        let hash = key.wrapping_mul(MIX);
        let word = self.bloom.get((hash >> (64 - self.bloom.0.len().ilog2())) as usize) as u32;
        (word >> (hash >> 41 & 31) & word >> (hash >> 36 & 31) & 1).into()
    }

    /// Which of the places from `last` on, up to a stride, may end a window.
    #[inline(always)]
    fn window_ends(self, symbols: &[u8], last: usize) -> u64 {
        let whole = self.len + self.stride - 1;
        let mut ends = 0;
        for end in last..symbols.len().min(last + self.stride) {
            let older = if whole > 8 { piece(symbols, end - 8, whole - 8) } else { 0 };
            ends |= self.test(piece(symbols, end, whole.min(8)).wrapping_add(older.rotate_left(4)))
                << (end - last);
        }
        ends
    }

    #[inline(always)]
    fn find<S: Simd>(self, simd: S, search: Search<'_>) {
        const GROUP: usize = 16;
        let Search { symbols, mut from, stops } = search;
        while from < symbols.len() {
            // A group has no branch on what it finds, so its cache misses overlap.
            let mut passed = 0;
            if let (8, 8, [low, high, ..]) = (self.len, self.stride, symbols[from - 7..].as_chunks().0)
                && let (Some(low), Some(high)) =
                    (simd.in_bloom(low, self.bloom.0), simd.in_bloom(high, self.bloom.0))
            {
                passed = low | high << 8;
            } else if let Some(span) = symbols.get(from - 7..=from + (GROUP - 1) * self.stride) {
                for index in 0..GROUP {
                    passed |= self.test(piece(span, 7 + index * self.stride, self.len)) << index;
                }
            } else {
                for (index, last) in (from..symbols.len()).step_by(self.stride).enumerate() {
                    passed |= self.test(piece(symbols, last, self.len)) << index;
                }
            }
            while passed != 0 {
                let last = from + passed.trailing_zeros() as usize * self.stride;
                stops.examined += self.stride;
                if !stops.add(last, self.window_ends(symbols, last)) {
                    return;
                }
                passed &= passed - 1;
            }
            from += GROUP * self.stride;
        }
    }
}

impl Job for (Grams<'_>, Search<'_>) {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        match self {
            // The longest windows, with constants for the compiler to fold.
            (Grams { len: 8, stride: 8, bloom }, search) => {
                Grams { len: 8, stride: 8, bloom }.find(simd, search)
            }
            (grams, search) => grams.find(simd, search),
        }
    }
}
