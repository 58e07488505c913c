//! Filters: the first, inexact stage of every search for literals.
//!
//! A *window* is the sets of symbols that a literal factor allows at each distance before its end.
//! A filter finds where one of its windows may end. It may stop too often, but never too seldom.

#[cfg(feature = "write")]
use alloc::{vec, vec::Vec};

use crate::MIX;

one_of! {
    /// One of the four filters.
    Filter, FilterDraft {
        /// For one literal.
        0 => Probes(Probes, ProbesDraft),
        /// For tens of windows.
        1 => Buckets(Buckets, BucketsDraft),
        /// For hundreds of windows.
        2 => Pairs(Pairs, PairsDraft),
        /// For thousands of literals.
        3 => Grams(Grams, GramsDraft),
    }
}

/// The most symbols that a filter looks at before the end of a window.
pub const MAX_LEAD_IN: usize = 15;

impl Filter<'_> {
    /// Whether it has a shape that the runtime has a loop for.
    #[must_use]
    pub fn check(&self) -> bool {
        let is_near = |distance: &u8| usize::from(*distance) <= MAX_LEAD_IN;
        match self {
            Self::Probes(Probes { probes }) => {
                (2..=3).contains(&probes.len()) && probes.iter().all(|[distance, ..]| is_near(distance))
            }
            Self::Buckets(Buckets { distances, tables }) => {
                distances.iter().all(is_near)
                    && Buckets::SHAPES.iter().any(|&(columns, banks)| {
                        (columns, columns * banks) == (distances.len(), tables.len())
                    })
            }
            Self::Pairs(Pairs { entries }) => entries.len() == Pairs::ENTRIES,
            Self::Grams(Grams { len, stride, bloom }) => {
                (1..=8).contains(len) && (1..=8).contains(stride) && bloom.0.len().is_power_of_two()
            }
        }
    }
}

table! {
    /// Compares two or three rare symbols.
    Probes, ProbesDraft {
        /// Each is a distance, the bits to ignore, and the symbol's value with those bits set.
        probes: [u8; 3],
    }
}

/// The buckets that allow a symbol: 128 entries by its low seven bits, then 16 by each of its
/// halves. Each instruction set takes the form that it can shuffle.
pub type BucketTable = [u8; 160];

table! {
    /// Sorts the windows into banks of eight buckets, and stops where one bucket allows the symbols
    /// at each of a few distances. This is Teddy.
    Buckets, BucketsDraft {
        /// The distance of each column.
        distances: bytes,
        /// For each bank and column, a [`BucketTable`].
        tables: [u8; 160],
    }
}

impl Buckets<'_> {
    /// The numbers of columns and banks that the runtime has a loop for.
    pub const SHAPES: [(usize, usize); 4] = [(3, 1), (4, 1), (6, 1), (6, 2)];
}

#[cfg(feature = "write")]
impl BucketsDraft {
    /// Buckets that allow nothing.
    #[must_use]
    pub fn new(distances: Vec<u8>, buckets: usize) -> Self {
        Self { tables: vec![[0; 160]; distances.len() * buckets.div_ceil(8)], distances }
    }

    /// Lets a bucket allow `symbol` in a column.
    pub fn allow(&mut self, bucket: usize, column: usize, symbol: u8) {
        let table = &mut self.tables[bucket / 8 * self.distances.len() + column];
        for entry in [symbol & 127, 128 + (symbol & 15), 144 + (symbol >> 4)] {
            table[usize::from(entry)] |= 1 << (bucket % 8);
        }
    }
}

table! {
    /// Sorts the windows into eight buckets, and stops where one bucket allows each of the last
    /// eight pairs of neighbouring symbols. This is shift-or, as in the FDR of Hyperscan.
    Pairs, PairsDraft {
        /// For each pair, a byte for each distance, with a bit for each bucket that rules the pair
        /// out there.
        entries: [u8; 8],
    }
}

impl Pairs<'_> {
    /// How many buckets it has, and how many pairs it looks at.
    pub const WIDTH: usize = 8;
    /// The number of entries.
    pub const ENTRIES: usize = 64 * 64;

    /// The six bits by which a symbol is known. They ignore ASCII case, and keep letters apart from
    /// all else, so that the class before `\b` rules them out.
    #[inline(always)]
    #[must_use]
    pub const fn fold(symbol: u8) -> u8 {
        symbol & 0x1F | if symbol as i8 > 0x3F { 0x20 } else { 0 }
    }

    /// The entry of two folded symbols.
    #[inline(always)]
    #[must_use]
    pub const fn entry(older: u8, newer: u8) -> usize {
        64 * older as usize + newer as usize
    }
}

#[cfg(feature = "write")]
impl PairsDraft {
    /// `allowed[bucket][distance][older]` has a bit for each folded symbol that may follow the
    /// folded symbol `older` and stand at `distance`.
    #[must_use]
    pub fn new(allowed: &[[[u64; 64]; Pairs::WIDTH]]) -> Self {
        let mut entries = vec![[!0; 8]; Pairs::ENTRIES];
        for (bucket, columns) in allowed.iter().enumerate() {
            for (distance, rows) in columns.iter().enumerate() {
                for (older, &(mut newer)) in (0..).zip(rows) {
                    while newer != 0 {
                        let entry = Pairs::entry(older, newer.trailing_zeros() as u8);
                        entries[entry][distance] &= !(1 << bucket);
                        newer &= newer - 1;
                    }
                }
            }
        }
        Self { entries }
    }
}

table! {
    /// A Bloom filter of literals of one length, and of their pieces.
    ///
    /// Every literal has `stride` pieces of `len` symbols, each one symbol further on, so looking
    /// at every `stride`th place meets one. The whole literal then says where it ends.
    Grams, GramsDraft {
        /// The length of a piece.
        len: number,
        /// The distance between the places that are looked at.
        stride: number,
        /// A power of two of words. A key sets two bits in one of them.
        bloom: u32s,
    }
}

/// The bits that are set in every symbol before it is hashed, so that ASCII case is ignored.
pub const CASE_BITS: u64 = 0x2020_2020_2020_2020;

/// The `len` symbols before `end`, from one to eight, with their [`CASE_BITS`] set. There must be
/// eight symbols before `end`.
#[inline(always)]
#[must_use]
pub fn piece(symbols: &[u8], end: usize, len: usize) -> u64 {
    let bytes = symbols[..end].last_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes));
    (bytes | CASE_BITS) >> (64 - 8 * len)
}

impl Grams<'_> {
    /// The word of `key` among `words` of them, and its bits there.
    #[inline(always)]
    const fn place(key: u64, words: usize) -> (usize, u32) {
        let hash = key.wrapping_mul(MIX);
        let bits = 1u32.wrapping_shl((hash >> 36) as u32) | 1u32.wrapping_shl((hash >> 41) as u32);
        ((hash >> 46) as usize & (words - 1), bits)
    }

    /// The key of the literal of `len` symbols before `end`.
    #[inline(always)]
    #[must_use]
    pub fn whole_key(symbols: &[u8], end: usize, len: usize) -> u64 {
        let older = if len > 8 { piece(symbols, end - 8, len - 8) } else { 0 };
        piece(symbols, end, len.min(8)).wrapping_add(older.rotate_left(4))
    }

    /// Whether `key` may be in the filter.
    #[inline(always)]
    #[must_use]
    pub const fn may_have(&self, key: u64) -> bool {
        let (word, bits) = Self::place(key, self.bloom.0.len());
        self.bloom.get(word) as u32 & bits == bits
    }
}

#[cfg(feature = "write")]
impl GramsDraft {
    /// The filter of `literals`, which are equally long, by pieces of `len` symbols.
    #[must_use]
    pub fn new(literals: &[Vec<u8>], len: usize) -> Self {
        let whole = literals.first().map_or(len, Vec::len);
        let stride = whole - len + 1;
        let mut bloom = vec![0; (literals.len() * (stride + 1) / 2).next_power_of_two().clamp(256, 1 << 18)];
        let mut insert = |key: u64| {
            let (word, bits) = Grams::place(key, bloom.len());
            bloom[word] |= bits as usize;
        };
        let mut padded = [0; MAX_LEAD_IN + 8];
        for literal in literals {
            let end = padded.len();
            padded[end - whole..].copy_from_slice(literal);
            insert(Grams::whole_key(&padded, end, whole));
            (0..stride).for_each(|distance| insert(piece(&padded, end - distance, len)));
        }
        Self { len, stride, bloom }
    }
}
