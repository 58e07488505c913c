//! Compares each entry of a lexer's block with a number, and gives the results as bits.
//!
//! This code is inlined into the user's loop, so it cannot choose an instruction set at run time as the kernels do.

use remealy_format::lexer::Lexer;

/// The bytes of a block, which has a bit of a `u64` for each.
pub(super) const BLOCK: usize = 64;

/// A bit for each of `bytes` that is below `limit`, where both count as signed. `limit` must not be above 0.
#[inline(always)]
pub(super) fn bits_below(bytes: &[u8; BLOCK], limit: u8) -> u64 {
    #[cfg(x86_vectors)]
    {
        use core::arch::x86_64::{_mm_cmplt_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_set1_epi8};
        bytes.as_chunks::<16>().0.iter().fold(0, |bits, sixteen| {
            // SAFETY: the build has SSE2, and the load reads the 16 bytes of the array with any alignment.
            let below = unsafe {
                _mm_movemask_epi8(_mm_cmplt_epi8(
                    _mm_loadu_si128(sixteen.as_ptr().cast()),
                    _mm_set1_epi8(limit as i8),
                ))
            };
            bits >> 16 | u64::from(below as u16) << 48
        })
    }
    #[cfg(not(x86_vectors))]
    bits_below_by_words(bytes, limit)
}

#[cfg(any(test, not(x86_vectors)))]
#[inline(always)]
fn bits_below_by_words(bytes: &[u8; BLOCK], limit: u8) -> u64 {
    const ONES: u64 = u64::MAX / 0xFF;
    const TOPS: u64 = ONES << 7;
    /// Multiplying by this gathers the top bits of eight bytes in the top bits of the word.
    const GATHER: u64 = 0x0002_0408_1020_4081;
    // Added to the low seven bits of a negative byte, this carries into the top bit unless the byte is below the limit.
    let offset = ONES * u64::from(limit.wrapping_neg());
    bytes.as_chunks().0.iter().fold(0, |bits, &eight| {
        let eight = u64::from_le_bytes(eight);
        bits >> 8 | (eight & !((eight & !TOPS) + offset) & TOPS).wrapping_mul(GATHER) & 0xFF << 56
    })
}

/// A bit for each of the block's `rows` that is `first` or later.
#[inline(always)]
pub(super) fn bits_from(rows: &[u16; BLOCK + 1], first: usize) -> u64 {
    const ONES: u64 = u64::MAX / 0xFFFF;
    /// Multiplying by this gathers the top bits of four rows in the top bits of the word.
    const GATHER: u64 = 1 | 1 << 15 | 1 << 30 | 1 << 45;
    let offset = ONES * (Lexer::MAX_ROWS - first) as u64;
    rows.as_chunks::<4>().0.iter().fold(0, |bits, &[a, b, c, d]| {
        let four = u64::from(a) | u64::from(b) << 16 | u64::from(c) << 32 | u64::from(d) << 48;
        bits >> 4 | ((four + offset) & ONES << 15).wrapping_mul(GATHER) & 0xF << 60
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bits(test: impl Fn(usize) -> bool) -> u64 {
        (0..BLOCK).map(|index| u64::from(test(index)) << index).sum()
    }

    #[test]
    fn every_byte_is_compared_with_every_limit_as_a_plain_loop_does() {
        for (first, limit) in (0..=255_u8).flat_map(|first| (-128..=0_i8).map(move |limit| (first, limit))) {
            let bytes = core::array::from_fn(|index| first.wrapping_add((index as u8).wrapping_mul(37)));
            let expected = bits(|index| (bytes[index] as i8) < limit);
            assert_eq!(
                [bits_below(&bytes, limit as u8), bits_below_by_words(&bytes, limit as u8)],
                [expected; 2]
            );
        }
    }

    #[test]
    fn rows_are_compared_up_to_the_last_that_a_table_can_have() {
        let rows = core::array::from_fn(|index| [0, 1, 500, 32_766, 32_767][index * index % 7 % 5]);
        for first in [0, 1, 2, 500, 501, 32_767, Lexer::MAX_ROWS] {
            assert_eq!(bits_from(&rows, first), bits(|index| usize::from(rows[index]) >= first), "{first}");
        }
    }
}
