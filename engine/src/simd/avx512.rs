//! AVX-512 with the byte permutations of Ice Lake and Zen 4.

use core::arch::x86_64::*;
use core::mem::MaybeUninit;

use remealy_format::filter::BucketTable;

use super::ops::{Bits, Job, Leaves, ShortChars, Simd, carries_in, low_bits};
use super::pairs::{self, PairEntries, PairTable};
use crate::automata::decoder::Decoder;
use crate::automata::events::Event;

/// Only [`run`] makes one, and only it makes a [`Bits512`].
#[derive(Clone, Copy)]
struct Avx512(());

#[target_feature(
    enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,gfni,bmi1,bmi2,lzcnt,popcnt"
)]
pub(super) fn run<J: Job>(job: J) -> J::Output {
    job.run(Avx512(()))
}

/// The shuffle whose entry `i` is `i * step + i / 8 * carry + start`, modulo `modulus`.
const fn shuffle(start: usize, step: usize, carry: usize, modulus: usize) -> [u8; 64] {
    let (mut shuffle, mut index) = ([0; 64], 0);
    while index < 64 {
        shuffle[index] = ((index * step + index / 8 * carry + start) % modulus) as u8;
        index += 1;
    }
    shuffle
}

const IOTA: [u8; 64] = shuffle(0, 1, 0, 64);
/// The even and the odd bytes of two vectors.
const EVENS: [u8; 64] = shuffle(0, 2, 0, 128);
const ODDS: [u8; 64] = shuffle(1, 2, 0, 128);
/// Byte `i` of every word, for each `i` in turn.
const COLUMNS: [u8; 64] = shuffle(0, 8, 1, 64);
/// Reverses the bytes of each word.
const REVERSED: [u8; 64] = shuffle(7, 63, 16, 64);
/// Byte `i` has bit `i`.
const POWERS: i64 = 0x8040_2010_0804_0201_u64 as i64;

impl Avx512 {
    #[inline(always)]
    fn repeat(self, bytes: &[u8; 16]) -> __m512i {
        // SAFETY: `self` proves the instruction set, and the reference covers 16 bytes.
        unsafe { _mm512_broadcast_i32x4(_mm_loadu_si128(bytes.as_ptr().cast())) }
    }
}

impl Simd for Avx512 {
    type Bytes = __m512i;
    type Bits = Bits512;
    type Lookup = [__m512i; 2];

    #[inline(always)]
    fn load(self, bytes: &[u8; 64]) -> __m512i {
        // SAFETY: `self` proves the instruction set, and the reference covers 64 bytes.
        unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) }
    }

    #[inline(always)]
    fn load_padded(self, bytes: &[u8]) -> __m512i {
        match bytes.first_chunk() {
            Some(whole) => self.load(whole),
            // An empty slice may point at no page, which makes a masked load very slow.
            None if bytes.is_empty() => self.splat(0),
            // SAFETY: `self` proves the instruction set, and only bytes of the slice are selected.
            None => unsafe { _mm512_maskz_loadu_epi8(low_bits(bytes.len()), bytes.as_ptr().cast()) },
        }
    }

    #[inline(always)]
    fn shift_or(self, table: &PairTable, entries: &PairEntries, carry: &mut u64) -> __m512i {
        // SAFETY: this instruction set includes AVX2.
        let [low, high] = unsafe { pairs::avx2::shift_or(entries, table, carry) };
        registers!(_mm512_inserti64x4(_mm512_castsi256_si512(low), high, 1))
    }

    #[inline(always)]
    fn pair_entries(self, symbols: &[u8; 65]) -> PairEntries {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe { pairs::avx2::entries(symbols) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m512i {
        registers!(_mm512_set1_epi8(byte as i8))
    }

    #[inline(always)]
    fn and(self, left: __m512i, right: __m512i) -> __m512i {
        registers!(_mm512_and_si512(left, right))
    }

    #[inline(always)]
    fn or(self, left: __m512i, right: __m512i) -> __m512i {
        registers!(_mm512_or_si512(left, right))
    }

    #[inline(always)]
    fn xor(self, left: __m512i, right: __m512i) -> __m512i {
        registers!(_mm512_xor_si512(left, right))
    }

    #[inline(always)]
    fn equal(self, bytes: __m512i, value: u8) -> u64 {
        registers!(_mm512_cmpeq_epi8_mask(bytes, self.splat(value)))
    }

    #[inline(always)]
    fn within(self, bytes: __m512i, low: u8, span: u8) -> u64 {
        registers!(_mm512_cmple_epu8_mask(_mm512_sub_epi8(bytes, self.splat(low)), self.splat(span)))
    }

    #[inline(always)]
    fn high(self, bytes: __m512i) -> u64 {
        registers!(_mm512_movepi8_mask(bytes))
    }

    #[inline(always)]
    fn member(self, bytes: __m512i, set: &[u8; 32]) -> u64 {
        let halves = set.as_chunks().0;
        let (ascii, others) = (self.repeat(&halves[0]), self.repeat(&halves[1]));
        registers! {
            // A shuffle gives zero where the top bit of the index is set.
            let flipped = self.xor(bytes, self.splat(0x80));
            let rows = self.or(_mm512_shuffle_epi8(ascii, bytes), _mm512_shuffle_epi8(others, flipped));
            let powers = _mm512_set1_epi64(POWERS);
            _mm512_test_epi8_mask(rows, _mm512_permutexvar_epi8(_mm512_srli_epi16(bytes, 4), powers))
        }
    }

    #[inline(always)]
    fn at_least(self, values: &[u16; 64], threshold: u16) -> u64 {
        // SAFETY: `self` proves the instruction set, and the reference covers both halves.
        unsafe {
            let (limit, start) = (_mm512_set1_epi16(threshold as i16), values.as_ptr());
            let low = _mm512_cmpge_epu16_mask(_mm512_loadu_si512(start.cast()), limit);
            let high = _mm512_cmpge_epu16_mask(_mm512_loadu_si512(start.add(32).cast()), limit);
            u64::from(low) | u64::from(high) << 32
        }
    }

    #[inline(always)]
    fn lookup_table(self, table: &BucketTable) -> [__m512i; 2] {
        let halves = table.as_chunks().0;
        [self.load(&halves[0]), self.load(&halves[1])]
    }

    #[inline(always)]
    fn lookup(self, table: [__m512i; 2], bytes: __m512i) -> __m512i {
        registers!(_mm512_permutex2var_epi8(table[0], bytes, table[1]))
    }

    #[inline(always)]
    fn no_bits(self) -> Bits512 {
        Bits512(self.splat(0))
    }

    #[inline(always)]
    fn turn(self, word: usize) -> Bits512 {
        // The sign marks the first lane for `after`. Were that a constant, the compiler would swap
        // one masked load there for two shuffles.
        Bits512(registers!(_mm512_setr_epi64(
            word as i64 | core::hint::black_box(i64::MIN),
            core::hint::black_box(0),
            1,
            2,
            3,
            4,
            5,
            6
        )))
    }

    #[inline(always)]
    fn load_bits(self, words: &[u64]) -> Bits512 {
        // SAFETY: `self` proves the instruction set, and the slice covers 64 bytes.
        Bits512(unsafe { _mm512_loadu_si512(words[..8].as_ptr().cast()) })
    }

    #[inline(always)]
    fn transpose<const WORDS: usize>(
        self,
        table: &[u8; 256],
        symbols: &[__m512i; WORDS],
        streams: &mut [[MaybeUninit<u64>; WORDS]; 8],
    ) -> bool {
        let quarters = table.as_chunks().0;
        let (mut rows, mut all) = (*symbols, self.splat(0));
        for row in &mut rows {
            all = self.or(all, *row);
            *row = self.lookup([self.load(&quarters[0]), self.load(&quarters[1])], *row);
        }
        if WORDS == 1 || self.high(all) != 0 {
            for (row, &symbols) in rows.iter_mut().zip(symbols) {
                let others = self.lookup([self.load(&quarters[2]), self.load(&quarters[3])], symbols);
                *row = registers!(_mm512_mask_mov_epi8(*row, self.high(symbols), others));
            }
        }
        // Each word is a matrix of eight symbols by eight classes, which this transposes.
        for row in &mut rows {
            let matrices = registers!(_mm512_shuffle_epi8(*row, self.load(&REVERSED)));
            *row = registers!(_mm512_gf2p8affine_epi64_epi8(_mm512_set1_epi64(POWERS), matrices, 0));
        }
        // Then every eighth byte belongs to one class.
        match WORDS {
            1 => rows[0] = registers!(_mm512_permutexvar_epi8(self.load(&COLUMNS), rows[0])),
            8 => {
                for _ in 0..3 {
                    let mixed = rows;
                    for (pair, &[first, second]) in mixed.as_chunks().0.iter().enumerate() {
                        rows[pair] = self.lookup([first, second], self.load(&EVENS));
                        rows[pair + WORDS / 2] = self.lookup([first, second], self.load(&ODDS));
                    }
                }
            }
            _ => return false,
        }
        // SAFETY: both are `64 * WORDS` bytes, and the write is unaligned.
        unsafe { streams.as_mut_ptr().cast::<[__m512i; WORDS]>().write_unaligned(rows) };
        true
    }

    #[inline(always)]
    fn expand(self, bits: u64, event: Event, out: &mut [MaybeUninit<Event>; 64]) {
        let mut left = bits.count_ones() as i32;
        // SAFETY: `self` proves the instruction set, and each group covers 128 bytes.
        unsafe {
            let mut offsets = _mm512_maskz_compress_epi8(bits, self.load(&IOTA));
            let base = _mm512_set1_epi64(event.0 as i64);
            for group in out.as_chunks_mut::<16>().0 {
                for half in 0..2 {
                    let ends = _mm512_slli_epi64(_mm512_cvtepu8_epi64(_mm512_castsi512_si128(offsets)), 32);
                    _mm512_storeu_si512(
                        group.as_mut_ptr().add(8 * half).cast(),
                        _mm512_add_epi64(ends, base),
                    );
                    offsets = _mm512_alignr_epi64(offsets, offsets, 1);
                }
                left -= 16;
                if left <= 0 {
                    break;
                }
            }
        }
    }

    #[inline(always)]
    fn decode_short(
        self,
        decoder: &Decoder<'_>,
        bytes: &[u8],
        mut run: ShortChars<'_>,
        symbols: &mut [u8; 64],
        ends: &mut [u16; 64],
    ) {
        let decoded = run.translate(self, decoder, bytes, self.load_padded(bytes));
        // SAFETY: `self` proves the instruction set, and the references cover what is stored.
        unsafe {
            _mm512_storeu_si512(symbols.as_mut_ptr().cast(), _mm512_maskz_compress_epi8(run.lasts, decoded));
            let offsets = _mm512_maskz_compress_epi8(run.lasts, self.load(&IOTA));
            let base = _mm512_set1_epi16((run.base + 1) as i16);
            let low = _mm512_cvtepu8_epi16(_mm512_castsi512_si256(offsets));
            let high = _mm512_cvtepu8_epi16(_mm512_extracti64x4_epi64(offsets, 1));
            _mm512_storeu_si512(ends.as_mut_ptr().cast(), _mm512_add_epi16(low, base));
            _mm512_storeu_si512(ends.as_mut_ptr().add(32).cast(), _mm512_add_epi16(high, base));
        }
    }
}

impl Leaves for Avx512 {
    #[inline(always)]
    fn look_up_after(self, lead: u8, leaf: &[u8; 64], input: __m512i, others: __m512i) -> __m512i {
        registers!(_mm512_mask_permutexvar_epi8(others, self.equal(input, lead) << 1, input, self.load(leaf)))
    }
}

#[derive(Clone, Copy)]
struct Bits512(__m512i);

// Generated code calls these hundreds of times, so debug builds leave them out of line.
impl Bits for Bits512 {
    const WORDS: usize = 8;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn and(self, other: Self) -> Self {
        Self(registers!(_mm512_and_si512(self.0, other.0)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn or(self, other: Self) -> Self {
        Self(registers!(_mm512_or_si512(self.0, other.0)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn without(self, other: Self) -> Self {
        Self(registers!(_mm512_andnot_si512(other.0, self.0)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn any(self) -> bool {
        registers!(_mm512_test_epi64_mask(self.0, self.0) != 0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn after(self, previous: u64, turn: Self) -> (Self, u64) {
        registers! {
            let turned = _mm512_permutexvar_epi64(turn.0, self.0);
            let below = _mm512_mask_set1_epi64(turned, _mm512_movepi64_mask(turn.0), previous as i64);
            (Self(_mm512_shldi_epi64(self.0, below, 1)), _mm_cvtsi128_si64(_mm512_castsi512_si128(turned)) as u64)
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fill(self, runs: Self) -> Self {
        let sum = registers! {
            let (sum, ones) = (_mm512_add_epi64(self.0, runs.0), _mm512_set1_epi64(-1));
            let generate = _mm512_cmplt_epu64_mask(sum, runs.0);
            let propagate = _mm512_cmpeq_epi64_mask(sum, ones);
            _mm512_mask_sub_epi64(sum, carries_in(generate.into(), propagate.into()) as u8, sum, ones)
        };
        self.or(runs.without(Self(sum)))
    }

    #[inline(always)]
    fn words(&self) -> &[u64] {
        // SAFETY: the vector is eight initialised words, and is aligned for them.
        unsafe { &*core::ptr::from_ref(&self.0).cast::<[u64; 8]>() }
    }
}
