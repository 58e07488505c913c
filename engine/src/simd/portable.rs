//! Plain loops over 64 bytes, for a processor without a byte shuffle. The compiler may turn them into vector code.

use remealy_format::filter::BucketTable;
use remealy_format::is_in;

use super::ops::{Bits, Job, Simd};

#[derive(Clone, Copy)]
pub(crate) struct Portable;

#[inline(never)]
pub(super) fn run<J: Job>(job: J) -> J::Output {
    job.run(Portable)
}

#[inline(always)]
fn mask<T: Copy>(values: &[T; 64], test: impl Fn(T) -> bool) -> u64 {
    let mut flags = [0; 64];
    for (flag, &value) in flags.iter_mut().zip(values) {
        *flag = u8::from(test(value));
    }
    let mut bits = 0;
    for (index, group) in flags.as_chunks().0.iter().enumerate() {
        // The product gathers the low bit of each byte in the top byte.
        bits |= u64::from_le_bytes(*group).wrapping_mul(0x0102_0408_1020_4080) >> 56 << (8 * index);
    }
    bits
}

#[inline(always)]
fn combine(mut left: [u8; 64], right: [u8; 64], operation: impl Fn(u8, u8) -> u8) -> [u8; 64] {
    for (left, right) in left.iter_mut().zip(right) {
        *left = operation(*left, right);
    }
    left
}

impl Simd for Portable {
    type Bytes = [u8; 64];
    type Bits = u64;
    type Lookup = BucketTable;

    #[inline(always)]
    fn load(self, bytes: &[u8; 64]) -> [u8; 64] {
        *bytes
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> [u8; 64] {
        [byte; 64]
    }

    #[inline(always)]
    fn and(self, left: [u8; 64], right: [u8; 64]) -> [u8; 64] {
        combine(left, right, |left, right| left & right)
    }

    #[inline(always)]
    fn or(self, left: [u8; 64], right: [u8; 64]) -> [u8; 64] {
        combine(left, right, |left, right| left | right)
    }

    #[inline(always)]
    fn xor(self, left: [u8; 64], right: [u8; 64]) -> [u8; 64] {
        combine(left, right, |left, right| left ^ right)
    }

    #[inline(always)]
    fn equal(self, bytes: [u8; 64], value: u8) -> u64 {
        // Finding that there is none is much cheaper than saying where each is.
        let found = bytes.iter().fold(false, |found, &byte| found | (byte == value));
        if found { mask(&bytes, |byte| byte == value) } else { 0 }
    }

    #[inline(always)]
    fn within(self, bytes: [u8; 64], low: u8, span: u8) -> u64 {
        mask(&bytes, |byte| byte.wrapping_sub(low) <= span)
    }

    #[inline(always)]
    fn high(self, bytes: [u8; 64]) -> u64 {
        if bytes.is_ascii() { 0 } else { mask(&bytes, |byte| byte > 127) }
    }

    #[inline(always)]
    fn member(self, bytes: [u8; 64], set: &[u8; 32]) -> u64 {
        mask(&bytes, |byte| is_in(set, byte))
    }

    #[inline(always)]
    fn at_least(self, values: &[u16; 64], threshold: u16) -> u64 {
        mask(values, |value| value >= threshold)
    }

    #[inline(always)]
    fn lookup_table(self, table: &BucketTable) -> BucketTable {
        *table
    }

    #[inline(always)]
    fn lookup(self, table: BucketTable, bytes: [u8; 64]) -> [u8; 64] {
        bytes.map(|byte| table[usize::from(byte & 127)])
    }

    #[inline(always)]
    fn no_bits(self) -> u64 {
        0
    }

    #[inline(always)]
    fn turn(self, _: usize) -> u64 {
        0
    }

    #[inline(always)]
    fn load_bits(self, words: &[u64]) -> u64 {
        words[0]
    }
}

impl Bits for u64 {
    const WORDS: usize = 1;

    #[inline]
    fn and(self, other: Self) -> Self {
        self & other
    }

    #[inline]
    fn or(self, other: Self) -> Self {
        self | other
    }

    #[inline]
    fn without(self, other: Self) -> Self {
        self & !other
    }

    #[inline]
    fn any(self) -> bool {
        self != 0
    }

    #[inline]
    fn after(self, previous: u64, _: Self) -> (Self, u64) {
        (self << 1 | previous >> 63, self)
    }

    #[inline]
    fn fill(self, runs: Self) -> Self {
        // The carry of the addition clears each run from its first bit in `self` on.
        self | runs & !runs.wrapping_add(self)
    }

    #[inline]
    fn words(&self) -> &[u64] {
        core::slice::from_ref(self)
    }
}
