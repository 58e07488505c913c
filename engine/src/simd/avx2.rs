//! AVX2, with two registers for 64 bytes.

use core::arch::asm;
use core::arch::x86_64::*;

use remealy_format::filter::BucketTable;

use super::ops::{Bits, Groups, Job, Leaves, ShortChars, Simd, carries_in, padded, slide_down};
use super::pairs::{self, PairEntries, PairTable};
use crate::automata::decoder::Decoder;

/// Only [`run`] makes one, and only it makes a [`Bits256`].
#[derive(Clone, Copy)]
struct Avx2(());

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn run<J: Job>(job: J) -> J::Output {
    job.run(Avx2(()))
}

/// Evaluates an expression for each half of some pairs. A closure would lose the instruction set.
macro_rules! halves {
    ($($pair:ident),* => $code:expr) => {
        registers!([{ $(let $pair = $pair[0];)* $code }, { $(let $pair = $pair[1];)* $code }])
    };
}

type Pair = [__m256i; 2];

impl Avx2 {
    #[inline(always)]
    fn repeat(self, bytes: &[u8; 16]) -> __m256i {
        // SAFETY: `self` proves the instruction set, and the reference covers 16 bytes.
        unsafe { _mm256_broadcastsi128_si256(_mm_loadu_si128(bytes.as_ptr().cast())) }
    }

    /// The 16 bytes from `at` on, with zeros for those that `bytes` lacks. It has at least 16.
    #[inline(always)]
    fn lane_at(self, bytes: &[u8], at: usize) -> __m128i {
        let (lane, shuffle) = slide_down(bytes, at);
        // SAFETY: `self` proves the instruction set, and both arrays have 16 bytes.
        unsafe {
            _mm_shuffle_epi8(_mm_loadu_si128(lane.as_ptr().cast()), _mm_loadu_si128(shuffle.as_ptr().cast()))
        }
    }

    /// Maps the low six bits of each byte through `table`.
    #[inline(always)]
    fn lookup_64(self, table: &[u8; 64], bytes: Pair) -> Pair {
        let (rows, low) = (table.as_chunks().0, self.and(bytes, self.splat(15)));
        let rows =
            [self.repeat(&rows[0]), self.repeat(&rows[1]), self.repeat(&rows[2]), self.repeat(&rows[3])];
        halves!(bytes, low => {
            let (bit_4, bit_5) = (_mm256_slli_epi16(bytes, 3), _mm256_slli_epi16(bytes, 2));
            let first = _mm256_blendv_epi8(_mm256_shuffle_epi8(rows[0], low), _mm256_shuffle_epi8(rows[1], low), bit_4);
            let second = _mm256_blendv_epi8(_mm256_shuffle_epi8(rows[2], low), _mm256_shuffle_epi8(rows[3], low), bit_4);
            _mm256_blendv_epi8(first, second, bit_5)
        })
    }

    #[inline(always)]
    fn high_nibbles(self, bytes: Pair) -> Pair {
        self.and(halves!(bytes => _mm256_srli_epi16(bytes, 4)), self.splat(15))
    }
}

impl Simd for Avx2 {
    type Bytes = Pair;
    type Bits = Bits256;
    type Lookup = Pair;

    #[inline(always)]
    fn load(self, bytes: &[u8; 64]) -> Pair {
        let start = bytes.as_ptr();
        // SAFETY: `self` proves the instruction set, and the reference covers both halves.
        unsafe { [_mm256_loadu_si256(start.cast()), _mm256_loadu_si256(start.add(32).cast())] }
    }

    /// A load from a copy has to wait for the copy's stores, which takes longer than a filter does on a short line.
    #[inline(always)]
    fn load_padded(self, bytes: &[u8]) -> Pair {
        match bytes.first_chunk() {
            Some(whole) => self.load(whole),
            None if bytes.len() < 16 => self.load(&padded(bytes)),
            None => {
                let low = [self.lane_at(bytes, 0), self.lane_at(bytes, 32)];
                let high = [self.lane_at(bytes, 16), self.lane_at(bytes, 48)];
                halves!(low, high => _mm256_set_m128i(high, low))
            }
        }
    }

    #[inline(always)]
    fn shift_or(self, table: &PairTable, entries: &PairEntries, carry: &mut u64) -> Pair {
        // SAFETY: `self` proves the instruction set.
        unsafe { pairs::avx2::shift_or(entries, table, carry) }
    }

    #[inline(always)]
    fn pair_entries(self, symbols: &[u8; 65]) -> PairEntries {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe { pairs::avx2::entries(symbols) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Pair {
        [registers!(_mm256_set1_epi8(byte as i8)); 2]
    }

    #[inline(always)]
    fn and(self, left: Pair, right: Pair) -> Pair {
        halves!(left, right => _mm256_and_si256(left, right))
    }

    #[inline(always)]
    fn or(self, left: Pair, right: Pair) -> Pair {
        halves!(left, right => _mm256_or_si256(left, right))
    }

    #[inline(always)]
    fn xor(self, left: Pair, right: Pair) -> Pair {
        halves!(left, right => _mm256_xor_si256(left, right))
    }

    #[inline(always)]
    fn equal(self, bytes: Pair, value: u8) -> u64 {
        let value = self.splat(value);
        self.high(halves!(bytes, value => _mm256_cmpeq_epi8(bytes, value)))
    }

    #[inline(always)]
    fn rare_zeros<const N: usize>(self, blocks: [Pair; N]) -> [u64; N] {
        let mut least = self.splat(!0)[0];
        for [low, high] in blocks {
            least = registers!(_mm256_min_epu8(least, _mm256_min_epu8(low, high)));
        }
        let any = registers!(_mm256_movemask_epi8(_mm256_cmpeq_epi8(least, _mm256_setzero_si256())));
        if any != 0 { self.zeros(blocks) } else { [0; N] }
    }

    #[inline(always)]
    fn rare_nonzeros(self, bytes: Pair) -> u64 {
        if self.any(bytes) { !self.equal(bytes, 0) } else { 0 }
    }

    #[inline(always)]
    fn any(self, [low, high]: Pair) -> bool {
        Bits256(low).or(Bits256(high)).any()
    }

    #[inline(always)]
    fn within(self, bytes: Pair, low: u8, span: u8) -> u64 {
        // Moved so that `low` is the least signed byte, one signed comparison tests both bounds.
        let (shift, top) = (self.splat(low ^ 0x80), self.splat(span ^ 0x80));
        !self.high(halves!(bytes, shift, top => _mm256_cmpgt_epi8(_mm256_sub_epi8(bytes, shift), top)))
    }

    #[inline(always)]
    fn high(self, bytes: Pair) -> u64 {
        let [low, high] = halves!(bytes => _mm256_movemask_epi8(bytes) as u32);
        u64::from(low) | u64::from(high) << 32
    }

    /// LLVM would carry the bits as 64 separate flags, which makes bit streams on a short block five times as slow.
    #[inline(always)]
    fn plain_word(self, mut bits: u64) -> u64 {
        // SAFETY: there is no instruction.
        unsafe { asm!("/* {} */", inout(reg) bits, options(pure, nomem, nostack, preserves_flags)) };
        bits
    }

    #[inline(always)]
    fn member(self, bytes: Pair, set: &[u8; 32]) -> u64 {
        let tables = set.as_chunks().0;
        let (ascii, others) = (self.repeat(&tables[0]), self.repeat(&tables[1]));
        // A shuffle gives zero where the top bit of the index is set.
        let (flipped, nibbles) = (self.xor(bytes, self.splat(0x80)), self.high_nibbles(bytes));
        let rows = self.or(
            halves!(bytes => _mm256_shuffle_epi8(ascii, bytes)),
            halves!(flipped => _mm256_shuffle_epi8(others, flipped)),
        );
        let powers = 0x8040_2010_0804_0201_u64 as i64;
        let bits = halves!(nibbles => _mm256_shuffle_epi8(_mm256_set1_epi64x(powers), nibbles));
        !self.equal(self.and(rows, bits), 0)
    }

    #[inline(always)]
    fn at_least(self, values: &[u16; 64], threshold: u16) -> u64 {
        // SAFETY: the reference covers 128 initialised bytes, and the read is unaligned.
        let [a, b, c, d] = unsafe { values.as_ptr().cast::<[__m256i; 4]>().read_unaligned() };
        let (firsts, seconds) = ([a, c], [b, d]);
        self.high(halves!(firsts, seconds => {
            let limit = _mm256_set1_epi16(threshold as i16);
            let first = _mm256_cmpeq_epi16(_mm256_max_epu16(firsts, limit), firsts);
            let second = _mm256_cmpeq_epi16(_mm256_max_epu16(seconds, limit), seconds);
            _mm256_permute4x64_epi64(_mm256_packs_epi16(first, second), 0b11_01_10_00)
        }))
    }

    #[inline(always)]
    fn lookup_table(self, table: &BucketTable) -> Pair {
        let rows = table.as_chunks().0;
        [self.repeat(&rows[8]), self.repeat(&rows[9])]
    }

    #[inline(always)]
    fn lookup(self, table: Pair, bytes: Pair) -> Pair {
        let (low, high) = (self.and(bytes, self.splat(15)), self.high_nibbles(bytes));
        self.and(
            halves!(low => _mm256_shuffle_epi8(table[0], low)),
            halves!(high => _mm256_shuffle_epi8(table[1], high)),
        )
    }

    #[inline(always)]
    fn decode_short(
        self,
        decoder: &Decoder<'_>,
        bytes: &[u8],
        run: ShortChars<'_>,
        symbols: &mut [u8; 64],
        ends: &mut [u16; 64],
    ) {
        // Not by `pext`, which takes Zen and Zen 2 hundreds of cycles.
        run.decode_by_groups(self, decoder, bytes, symbols, ends);
    }

    #[inline(always)]
    fn no_bits(self) -> Bits256 {
        Bits256(self.splat(0)[0])
    }

    #[inline(always)]
    fn turn(self, word: usize) -> Bits256 {
        Bits256(registers!(_mm256_setr_epi32(2 * word as i32, 2 * word as i32 + 1, 0, 1, 2, 3, 4, 5)))
    }

    #[inline(always)]
    fn load_bits(self, words: &[u64]) -> Bits256 {
        // SAFETY: `self` proves the instruction set, and the slice covers 32 bytes.
        Bits256(unsafe { _mm256_loadu_si256(words[..4].as_ptr().cast()) })
    }
}

impl Groups for Avx2 {
    #[inline(always)]
    fn pick(self, bytes: Pair, group: usize, indices: u64) -> u64 {
        // SAFETY: both are 64 bytes with no invalid values.
        let group = unsafe { core::mem::transmute::<Pair, [i64; 8]>(bytes) }[group];
        registers!(_mm_cvtsi128_si64(_mm_shuffle_epi8(
            _mm_cvtsi64_si128(group),
            _mm_cvtsi64_si128(indices as i64)
        ))) as u64
    }
}

impl Leaves for Avx2 {
    #[inline(always)]
    fn look_up_after(self, lead: u8, leaf: &[u8; 64], input: Pair, others: Pair) -> Pair {
        // Each byte's predecessor. The first has none, and needs none.
        let before = registers!([
            _mm256_alignr_epi8(input[0], _mm256_permute2x128_si256(input[0], input[0], 0x08), 15),
            _mm256_alignr_epi8(input[1], _mm256_permute2x128_si256(input[0], input[1], 0x21), 15),
        ]);
        let (found, lead) = (self.lookup_64(leaf, input), self.splat(lead));
        halves!(others, found, before, lead => _mm256_blendv_epi8(others, found, _mm256_cmpeq_epi8(before, lead)))
    }
}

#[derive(Clone, Copy)]
struct Bits256(__m256i);

// Generated code calls these hundreds of times, so debug builds leave them out of line.
impl Bits for Bits256 {
    const WORDS: usize = 4;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn and(self, other: Self) -> Self {
        Self(registers!(_mm256_and_si256(self.0, other.0)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn or(self, other: Self) -> Self {
        Self(registers!(_mm256_or_si256(self.0, other.0)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn without(self, other: Self) -> Self {
        Self(registers!(_mm256_andnot_si256(other.0, self.0)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn any(self) -> bool {
        registers!(_mm256_testz_si256(self.0, self.0) == 0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn after(self, previous: u64, turn: Self) -> (Self, u64) {
        registers! {
            let turned = _mm256_permutevar8x32_epi32(self.0, turn.0);
            let below = _mm256_blend_epi32(turned, _mm256_set1_epi64x(previous as i64), 0b11);
            let moved = _mm256_or_si256(_mm256_add_epi64(self.0, self.0), _mm256_srli_epi64(below, 63));
            (Self(moved), _mm_cvtsi128_si64(_mm256_castsi256_si128(turned)) as u64)
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fill(self, runs: Self) -> Self {
        let sum = registers! {
            let sum = _mm256_add_epi64(self.0, runs.0);
            // A lane carries out exactly when its own fill reaches its top bit.
            let generate = self.or(runs.without(Self(sum))).0;
            let propagate = _mm256_cmpeq_epi64(sum, _mm256_set1_epi64x(-1));
            let carries = carries_in(
                _mm256_movemask_pd(_mm256_castsi256_pd(generate)) as u32,
                _mm256_movemask_pd(_mm256_castsi256_pd(propagate)) as u32,
            );
            let spread = _mm256_srlv_epi64(_mm256_set1_epi64x(carries.into()), _mm256_setr_epi64x(0, 1, 2, 3));
            _mm256_add_epi64(sum, _mm256_and_si256(spread, _mm256_set1_epi64x(1)))
        };
        self.or(runs.without(Self(sum)))
    }

    #[inline(always)]
    fn words(&self) -> &[u64] {
        // SAFETY: the vector is four initialised words, and is aligned for them.
        unsafe { &*core::ptr::from_ref(&self.0).cast::<[u64; 4]>() }
    }
}
