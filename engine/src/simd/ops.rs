//! The traits that each instruction set implements, and that the kernels are written against.

use core::mem::MaybeUninit;

use remealy_format::filter::BucketTable;

use super::pairs::{PairEntries, PairTable};
use crate::automata::decoder::Decoder;
use crate::automata::events::Event;

/// One bit for each of some consecutive symbols, the first in the lowest bit.
pub trait Bits: Copy {
    /// The length in `u64` words.
    const WORDS: usize;
    /// The bits in both.
    #[must_use]
    fn and(self, other: Self) -> Self;
    /// The bits in either.
    #[must_use]
    fn or(self, other: Self) -> Self;
    /// The bits that are not in `other`.
    #[must_use]
    fn without(self, other: Self) -> Self;
    /// Whether any bit is set.
    fn any(self) -> bool;
    /// Moves every bit one symbol on, and brings in the top bit of `previous` as the first.
    ///
    /// It also gives the one word of `self` that `turn` picks, which is the carry for the next vector. The
    /// shuffle that moves bits between words has a lane to spare for that.
    #[must_use]
    fn after(self, previous: u64, turn: Self) -> (Self, u64);
    /// Extends each bit to the end of its run in `runs`, which must contain it.
    #[must_use]
    fn fill(self, runs: Self) -> Self;
    /// The words.
    fn words(&self) -> &[u64];
}

/// For each lane, whether an addition carries into it, given the lanes that carry out by
/// themselves and those that would pass a carry on.
#[cfg(x86_vectors)]
#[inline(always)]
pub(super) fn carries_in(generate: u32, propagate: u32) -> u32 {
    // Adding the two masks ripples each carry through the lanes that pass it on, as in an adder.
    ((generate << 1) + propagate) ^ propagate
}

/// One instruction set. A value of it is proof that the processor has that set.
///
/// A method that tests bytes gives a bit for each of the 64, the first in the lowest. Those with a body
/// here are plain loops, which a set overrides only if it can do better.
pub(crate) trait Simd: Copy {
    /// 64 symbols.
    type Bytes: Copy;
    /// The vector that bit streams are computed on.
    type Bits: Bits;
    /// A [`BucketTable`] in the form that this set can shuffle.
    type Lookup: Copy;

    fn load(self, bytes: &[u8; 64]) -> Self::Bytes;
    /// `byte` in every place.
    fn splat(self, byte: u8) -> Self::Bytes;
    fn and(self, left: Self::Bytes, right: Self::Bytes) -> Self::Bytes;
    fn or(self, left: Self::Bytes, right: Self::Bytes) -> Self::Bytes;
    fn xor(self, left: Self::Bytes, right: Self::Bytes) -> Self::Bytes;
    /// The bytes that are `value`.
    fn equal(self, bytes: Self::Bytes, value: u8) -> u64;
    /// The bytes in `low..=low + span`.
    fn within(self, bytes: Self::Bytes, low: u8, span: u8) -> u64;
    /// The bytes above ASCII.
    fn high(self, bytes: Self::Bytes) -> u64;
    /// The bytes in a set. Bit `byte >> 4 & 7` of entry `(byte & 15) + 16 * (byte >> 7)` says.
    fn member(self, bytes: Self::Bytes, set: &[u8; 32]) -> u64;
    /// The values that are `threshold` or more.
    fn at_least(self, values: &[u16; 64], threshold: u16) -> u64;
    /// Prepares a table for [`lookup`](Self::lookup).
    fn lookup_table(self, table: &BucketTable) -> Self::Lookup;
    /// Maps each byte through the table. The result may have more bits than the exact entry.
    fn lookup(self, table: Self::Lookup, bytes: Self::Bytes) -> Self::Bytes;

    /// The bytes that are zero in each block, for a filter that mostly finds none. Saying so can be much cheaper than
    /// saying where.
    #[inline(always)]
    fn rare_zeros<const N: usize>(self, blocks: [Self::Bytes; N]) -> [u64; N] {
        self.zeros(blocks)
    }

    /// The bytes that are zero in each block.
    #[inline(always)]
    fn zeros<const N: usize>(self, blocks: [Self::Bytes; N]) -> [u64; N] {
        let mut zeros = [0; N];
        for block in 0..N {
            zeros[block] = self.equal(blocks[block], 0);
        }
        zeros
    }

    /// Like [`rare_zeros`](Self::rare_zeros), for the bytes of one block that are not zero.
    #[inline(always)]
    fn rare_nonzeros(self, bytes: Self::Bytes) -> u64 {
        !self.equal(bytes, 0)
    }

    /// Whether any bit is set.
    #[inline(always)]
    fn any(self, bytes: Self::Bytes) -> bool {
        self.equal(bytes, 0) != !0
    }

    /// The result of a test, for a caller whose branches for several tests then join.
    #[inline(always)]
    fn plain_word(self, bits: u64) -> u64 {
        bits
    }

    /// One step of the filter on pairs, for 64 places. Each result has a bit for each bucket that some pair
    /// before that place rules out. `entries` are the pairs' places in `table`. `carry` has what earlier
    /// pairs rule out at the first places, and is set likewise for the next 64.
    #[inline(always)]
    fn shift_or(self, table: &PairTable, entries: &PairEntries, carry: &mut u64) -> Self::Bytes {
        self.load(&entries.shift_or(table, carry))
    }

    /// The entries of the pairs that end at all but the first of `symbols`.
    #[inline(always)]
    fn pair_entries(self, symbols: &[u8; 65]) -> PairEntries {
        PairEntries::of(symbols)
    }

    /// A stream of zeros.
    fn no_bits(self) -> Self::Bits;
    /// The `turn` with which [`Bits::after`] picks word `word`.
    fn turn(self, word: usize) -> Self::Bits;
    /// The first `Bits::WORDS` of `words`.
    fn load_bits(self, words: &[u64]) -> Self::Bits;

    /// Up to the first 64 of `bytes`, then zeros.
    #[inline(always)]
    fn load_padded(self, bytes: &[u8]) -> Self::Bytes {
        match bytes.first_chunk() {
            Some(whole) => self.load(whole),
            None => self.load(&padded(bytes)),
        }
    }

    /// Sets stream `i` to bit `i` of each symbol's entry in `table`. False, with nothing written,
    /// if comparing class by class is faster.
    #[inline(always)]
    fn transpose<const WORDS: usize>(
        self,
        _table: &[u8; 256],
        _symbols: &[Self::Bytes; WORDS],
        _streams: &mut [[MaybeUninit<u64>; WORDS]; 8],
    ) -> bool {
        false
    }

    /// Writes `event.at(i)` for each set bit `i` to the start of `out`, and perhaps more after.
    #[inline(always)]
    fn expand(self, mut bits: u64, event: Event, out: &mut [MaybeUninit<Event>; 64]) {
        // Whole groups, so that the branch depends only roughly on the number of bits.
        for group in out.as_chunks_mut::<4>().0 {
            for slot in group {
                slot.write(event.at(bits.trailing_zeros() as usize));
                bits &= bits.wrapping_sub(1);
            }
            if bits == 0 {
                break;
            }
        }
    }

    /// Decodes characters of one or two bytes. Writes each one's symbol and end.
    #[inline(always)]
    fn decode_short(
        self,
        decoder: &Decoder<'_>,
        bytes: &[u8],
        run: ShortChars<'_>,
        symbols: &mut [u8; 64],
        ends: &mut [u16; 64],
    ) {
        let mut lasts = run.lasts;
        for (symbol, end) in symbols.iter_mut().zip(ends).take(lasts.count_ones() as usize) {
            let at = lasts.trailing_zeros() as usize;
            let (first, last) = (u32::from(bytes[at.saturating_sub(1)]), u32::from(bytes[at]));
            let code = core::hint::select_unpredictable(last < 0x80, last, (first & 31) << 6 | last & 63);
            (*symbol, *end) = (decoder.symbol(code), run.base + at as u16 + 1);
            lasts &= lasts - 1;
        }
    }
}

/// A run of characters of one or two bytes, within 64 bytes.
pub(crate) struct ShortChars<'a> {
    /// The last byte of each character.
    pub(crate) lasts: u64,
    /// What to add to an offset in the run to get an end.
    pub(crate) base: u16,
    /// Two first bytes that came lately. Text in one script has few, and each selects 64 symbols.
    #[cfg_attr(not(vectors), expect(dead_code, reason = "only a shuffle gains from them"))]
    pub(crate) recent: &'a mut [u8; 2],
}

impl ShortChars<'_> {
    /// Replaces each second byte of `input`, which is `bytes`, with its character's symbol.
    #[cfg(vectors)]
    #[inline(always)]
    pub(super) fn translate<S: Leaves>(
        &mut self,
        simd: S,
        decoder: &Decoder<'_>,
        bytes: &[u8],
        input: S::Bytes,
    ) -> S::Bytes {
        let (mut decoded, mut leads) = (input, !self.lasts & self.lasts >> 1);
        // These two need not wait for the input, and usually leave nothing for the loop.
        for lead in *self.recent {
            decoded = simd.look_up_after(lead, decoder.leaf(u32::from(lead & 31) << 6), input, decoded);
            leads &= !simd.equal(input, lead);
        }
        while leads != 0 {
            let lead = bytes[leads.trailing_zeros() as usize];
            decoded = simd.look_up_after(lead, decoder.leaf(u32::from(lead & 31) << 6), input, decoded);
            leads &= !simd.equal(input, lead);
            *self.recent = [lead, self.recent[0]];
        }
        decoded
    }

    /// [`Simd::decode_short`], which closes the gaps of the first bytes in groups of eight.
    #[cfg(vectors)]
    #[inline(always)]
    pub(super) fn decode_by_groups<S: Groups>(
        mut self,
        simd: S,
        decoder: &Decoder<'_>,
        bytes: &[u8],
        symbols: &mut [u8; 64],
        ends: &mut [u16; 64],
    ) {
        /// For each mask of eight bits, the indices of its set bits.
        const KEPT: &[[u8; 8]; 256] = &{
            let (mut table, mut mask) = ([[0; 8]; 256], 0);
            while mask < 256 {
                let (mut bits, mut len) = (mask as u8, 0);
                while bits != 0 {
                    table[mask][len] = bits.trailing_zeros() as u8;
                    (bits, len) = (bits & (bits - 1), len + 1);
                }
                mask += 1;
            }
            table
        };

        let (decoded, mut len) = (self.translate(simd, decoder, bytes, simd.load_padded(bytes)), 0);
        for group in 0..8 {
            let lasts = (self.lasts >> (8 * group)) as u8;
            let kept = KEPT[usize::from(lasts)];
            symbols[len..][..8]
                .copy_from_slice(&simd.pick(decoded, group, u64::from_le_bytes(kept)).to_le_bytes());
            let base = self.base + 8 * group as u16 + 1;
            for (end, index) in ends[len..][..8].iter_mut().zip(kept) {
                *end = base + u16::from(index);
            }
            len += lasts.count_ones() as usize;
        }
    }
}

#[cfg(vectors)]
pub(super) trait Groups: Leaves {
    /// The bytes at `indices` of one `group` of eight `bytes`. Both words hold eight bytes.
    fn pick(self, bytes: Self::Bytes, group: usize, indices: u64) -> u64;
}

#[cfg(vectors)]
pub(super) trait Leaves: Simd {
    /// `others`, except that each byte of `input` after `lead` is mapped through `leaf` by its
    /// low six bits.
    fn look_up_after(self, lead: u8, leaf: &[u8; 64], input: Self::Bytes, others: Self::Bytes)
    -> Self::Bytes;
}

/// Work that is compiled once for each instruction set.
pub(crate) trait Job {
    type Output;
    /// Must be `#[inline(always)]`, as must all that it calls with `simd`.
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

/// A word with the lowest `count` bits set, or all of them.
#[inline(always)]
pub(crate) fn low_bits(count: usize) -> u64 {
    if count >= 64 { !0 } else { (1 << count) - 1 }
}

/// `bytes`, which are at most 64, and then zeros.
#[inline(always)]
pub(super) fn padded(bytes: &[u8]) -> [u8; 64] {
    let mut padded = [0; 64];
    padded[..bytes.len()].copy_from_slice(bytes);
    padded
}

/// For the 16 bytes from `at` on, with zeros for those that `bytes` lacks: what to load, and how to shuffle that.
/// There must be at least 16 `bytes`.
#[cfg(vectors)]
#[inline(always)]
pub(super) fn slide_down(bytes: &[u8], at: usize) -> (&[u8; 16], &'static [u8; 16]) {
    /// From index `n` on, it is the shuffle that moves 16 bytes down by `n`.
    const SLIDE: &[u8; 32] = &{
        let (mut slide, mut index) = ([0x80; 32], 0);
        while index < 16 {
            slide[index] = index as u8;
            index += 1;
        }
        slide
    };
    let start = at.min(bytes.len() - 16);
    (&bytes[start..].as_chunks().0[0], &SLIDE[(at - start).min(16)..].as_chunks().0[0])
}
