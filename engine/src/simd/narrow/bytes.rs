//! The operations on 64 bytes, in four registers.

use remealy_format::filter::{BucketTable, Pairs};

use super::Registers;
use super::bits::NarrowBits;
use crate::automata::decoder::Decoder;
use crate::counters::{Counter, count};
use crate::simd::ops::{Groups, Leaves, ShortChars, Simd, padded, slide_down};
use crate::simd::pairs::{PairEntries, PairTable};

/// The instruction set whose registers are `R`.
#[derive(Clone, Copy)]
pub(super) struct Narrow<R>(R);

type Quad<R> = [<R as Registers>::Vector; 4];

impl<R: Registers> Narrow<R> {
    #[inline(always)]
    pub(super) fn new(registers: R) -> Self {
        count(Counter::NarrowVectors);
        Self(registers)
    }

    /// The flags of the bytes that are `value`.
    #[inline(always)]
    fn flags_of(self, bytes: Quad<R>, value: u8) -> Quad<R> {
        quarters!(bytes => self.0.equal(bytes, self.0.splat(value)))
    }

    /// What the pairs of one group of eight places rule out there, and in the next group.
    #[inline(always)]
    fn ruled_out(self, table: &PairTable, entries: &PairEntries, group: usize) -> R::Vector {
        let (Self(simd), zero) = (self, self.0.splat(0));
        let mut union = zero;
        for place in (8 * group..8 * group + 8).rev() {
            union = simd.or(simd.bytes_before(zero, union), simd.load_words([entries.get(table, place), 0]));
        }
        union
    }
}

impl<R: Registers> Simd for Narrow<R> {
    type Bytes = Quad<R>;
    type Bits = NarrowBits<R>;
    type Lookup = [R::Vector; 2];

    #[inline(always)]
    fn load(self, bytes: &[u8; 64]) -> Quad<R> {
        let rows = bytes.as_chunks().0;
        quarters!(rows => self.0.load(&rows))
    }

    /// A load from a copy has to wait for the copy's stores, which takes longer than a filter does on a short line.
    #[inline(always)]
    fn load_padded(self, bytes: &[u8]) -> Quad<R> {
        match bytes.first_chunk() {
            Some(whole) => self.load(whole),
            None if bytes.len() < 16 => self.load(&padded(bytes)),
            None => {
                let starts = [0, 16, 32, 48];
                quarters!(starts => {
                    let (lane, shuffle) = slide_down(bytes, starts);
                    self.0.shuffle(self.0.load(lane), self.0.load(shuffle))
                })
            }
        }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Quad<R> {
        [self.0.splat(byte); 4]
    }

    #[inline(always)]
    fn and(self, left: Quad<R>, right: Quad<R>) -> Quad<R> {
        quarters!(left, right => self.0.and(left, right))
    }

    #[inline(always)]
    fn or(self, left: Quad<R>, right: Quad<R>) -> Quad<R> {
        quarters!(left, right => self.0.or(left, right))
    }

    #[inline(always)]
    fn xor(self, left: Quad<R>, right: Quad<R>) -> Quad<R> {
        quarters!(left, right => self.0.xor(left, right))
    }

    #[inline(always)]
    fn equal(self, bytes: Quad<R>, value: u8) -> u64 {
        self.0.pack(self.flags_of(bytes, value))
    }

    #[inline(always)]
    fn rare_zeros<const N: usize>(self, blocks: [Quad<R>; N]) -> [u64; N] {
        let mut zeros = [0; N];
        for block in 0..N {
            let flags = self.flags_of(blocks[block], 0);
            zeros[block] = if self.any(flags) { self.0.pack(flags) } else { 0 };
        }
        zeros
    }

    #[inline(always)]
    fn rare_nonzeros(self, bytes: Quad<R>) -> u64 {
        if self.any(bytes) { !self.equal(bytes, 0) } else { 0 }
    }

    #[inline(always)]
    fn any(self, [a, b, c, d]: Quad<R>) -> bool {
        self.0.any(self.0.or(self.0.or(a, b), self.0.or(c, d)))
    }

    #[inline(always)]
    fn within(self, bytes: Quad<R>, low: u8, span: u8) -> u64 {
        // Moved so that `low` is the least signed byte, one signed comparison tests both bounds.
        let Self(simd) = self;
        let (shift, top) = (simd.splat(0x80_u8.wrapping_sub(low)), simd.splat(span ^ 0x80));
        !simd.pack(quarters!(bytes => simd.greater(simd.add_bytes(bytes, shift), top)))
    }

    #[inline(always)]
    fn high(self, bytes: Quad<R>) -> u64 {
        self.0.top_bits(bytes)
    }

    #[inline(always)]
    fn member(self, bytes: Quad<R>, set: &[u8; 32]) -> u64 {
        let (Self(simd), tables) = (self, set.as_chunks().0);
        let (ascii, others) = (simd.load(&tables[0]), simd.load(&tables[1]));
        let bits = quarters!(bytes => {
            let flipped = simd.xor(bytes, simd.splat(0x80));
            let row = simd.or(simd.shuffle_by_low_bits(ascii, bytes), simd.shuffle_by_low_bits(others, flipped));
            simd.and(row, simd.shuffle(simd.powers_of_two(), simd.high_nibbles(bytes)))
        });
        !self.equal(bits, 0)
    }

    #[inline(always)]
    fn at_least(self, values: &[u16; 64], threshold: u16) -> u64 {
        // SAFETY: the reference covers 128 initialised bytes, any of which make vectors, and the read is unaligned.
        let pairs = unsafe { values.as_ptr().cast::<[[R::Vector; 2]; 4]>().read_unaligned() };
        self.0.pack(quarters!(pairs => self.0.at_least(pairs, threshold)))
    }

    #[inline(always)]
    fn lookup_table(self, table: &BucketTable) -> [R::Vector; 2] {
        let rows = table.as_chunks().0;
        [self.0.load(&rows[8]), self.0.load(&rows[9])]
    }

    #[inline(always)]
    fn lookup(self, [by_low, by_high]: [R::Vector; 2], bytes: Quad<R>) -> Quad<R> {
        let Self(simd) = self;
        quarters!(bytes => {
            let low = simd.shuffle(by_low, simd.and(bytes, simd.splat(15)));
            simd.and(low, simd.shuffle(by_high, simd.high_nibbles(bytes)))
        })
    }

    #[inline(always)]
    fn shift_or(self, table: &PairTable, entries: &PairEntries, carry: &mut u64) -> Quad<R> {
        let (Self(simd), zero, firsts) = (self, self.0.splat(0), [0, 2, 4, 6]);
        let mut before = simd.load_words([0, *carry]);
        let out = quarters!(firsts => {
            let second = self.ruled_out(table, entries, firsts + 1);
            let straddling = simd.words_before(core::mem::replace(&mut before, second), second);
            simd.or(self.ruled_out(table, entries, firsts), straddling)
        });
        *carry = R::words_of(&simd.words_before(before, zero))[0];
        out
    }

    #[inline(always)]
    fn pair_entries(self, symbols: &[u8; 65]) -> PairEntries {
        const { assert!(Pairs::entry(1, 0) == 1 << 6 && Pairs::entry(0, 1) == 1) };
        let (Self(simd), six_bits) = (self, self.0.load_words([0x003F_003F_003F_003F; 2]));
        let mut entries = [[simd.splat(0); 4]; 2];
        for (parity, entries) in entries.iter_mut().enumerate() {
            let rows = symbols[parity..].as_chunks().0;
            *entries = quarters!(rows => {
                let symbols = simd.load(&rows);
                let letters = simd.and(simd.greater(symbols, simd.splat(0x3F)), simd.splat(0x20));
                let folded = simd.or(simd.and(symbols, simd.splat(0x1F)), letters);
                let older = simd.shift_up::<6>(simd.and(folded, six_bits));
                simd.or(older, simd.and(simd.shift_down::<8>(folded), six_bits))
            });
        }
        // SAFETY: both are 128 bytes. Each 16 bits are `Pairs::entry` of two numbers below 64, which keeps the
        // invariant.
        unsafe { core::mem::transmute_copy(&entries) }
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
        run.decode_by_groups(self, decoder, bytes, symbols, ends);
    }

    #[inline(always)]
    fn no_bits(self) -> NarrowBits<R> {
        NarrowBits::none(self.0)
    }

    #[inline(always)]
    fn turn(self, word: usize) -> NarrowBits<R> {
        NarrowBits::turn(self.0, word)
    }

    #[inline(always)]
    fn load_bits(self, words: &[u64]) -> NarrowBits<R> {
        NarrowBits::load(self.0, words)
    }
}

impl<R: Registers> Leaves for Narrow<R> {
    #[inline(always)]
    fn look_up_after(self, lead: u8, leaf: &[u8; 64], input: Quad<R>, others: Quad<R>) -> Quad<R> {
        // The first byte has no predecessor, and needs none.
        let (Self(simd), previous) = (self, [self.0.splat(0), input[0], input[1], input[2]]);
        quarters!(previous, input, others => {
            let is_after = simd.equal(simd.bytes_before(previous, input), simd.splat(lead));
            let found = simd.lookup_64(leaf, simd.and(input, simd.splat(63)));
            simd.or(simd.and(found, is_after), simd.without(others, is_after))
        })
    }
}

impl<R: Registers> Groups for Narrow<R> {
    #[inline(always)]
    fn pick(self, bytes: Quad<R>, group: usize, indices: u64) -> u64 {
        let shuffle = self.0.or(self.0.load_words([indices, 0]), self.0.splat(group as u8 % 2 * 8));
        R::words_of(&self.0.shuffle(bytes[group / 2], shuffle))[0]
    }
}
