//! Finds where a skip's windows may end. A filter may stop too often, but never too late.

use crate::engine::image::{Reader, U32s};
use crate::simd::{Job, LookupImage, Simd, low_bits};
use crate::tier::Tier;

pub(super) enum Filter<'a> {
    /// For one literal: two or three rare symbols. Each is its distance before the end, the bits
    /// to ignore, and its value with those bits set.
    Probes(&'a [[u8; 3]]),
    /// For up to hundreds of literals, sorted into banks of eight buckets. At each of a few
    /// distances, a table gives the buckets that allow the symbol there. This is Teddy.
    Buckets { distances: &'a [u8], tables: &'a [LookupImage] },
    /// For thousands of long literals.
    Grams(Grams<'a>),
}

impl<'a> Filter<'a> {
    pub(super) const fn load(image: &mut Reader<'a>) -> Self {
        match image.number() {
            0 => Self::Probes(image.bytes().as_chunks().0),
            1 => Self::Buckets { distances: image.bytes(), tables: image.bytes().as_chunks().0 },
            _ => Self::Grams(Grams { len: image.number(), stride: image.number(), bloom: image.u32s() }),
        }
    }

    /// The first index from `from` on at which a window may end, or the length. `from` must be
    /// at least the skip's lead-in.
    #[inline(always)]
    pub(super) fn find(&self, tier: Tier, symbols: &[u8], from: usize) -> usize {
        if from >= symbols.len() {
            return symbols.len();
        }
        match *self {
            Self::Probes(probes) => match probes.first_chunk::<3>() {
                Some(three) => tier.run(FindProbes { probes: three, symbols, from }),
                None => tier.run(FindProbes { probes: &[probes[0], probes[1]], symbols, from }),
            },
            Self::Buckets { distances, tables } => {
                let search = Search { distances, tables, symbols, from };
                match (distances.len(), tables.len() / distances.len()) {
                    (3, _) => tier.run(FindBuckets::<3, 1>(search)),
                    (4, _) => tier.run(FindBuckets::<4, 1>(search)),
                    (_, 1) => tier.run(FindBuckets::<6, 1>(search)),
                    (_, 2) => tier.run(FindBuckets::<6, 2>(search)),
                    _ => tier.run(FindBuckets::<6, 4>(search)),
                }
            }
            Self::Grams(ref grams) => grams.find(symbols, from),
        }
    }
}

/// A test of 64 ends at once, on the symbols at `COLUMNS` distances before them.
trait Test<S: Simd, const COLUMNS: usize> {
    fn passes(&self, simd: S, columns: [S::Bytes; COLUMNS]) -> u64;
}

#[inline(always)]
fn scan<S: Simd, const COLUMNS: usize>(
    simd: S,
    test: &impl Test<S, COLUMNS>,
    distances: [usize; COLUMNS],
    symbols: &[u8],
    from: usize,
) -> usize {
    let count = symbols.len() - from;
    let mut columns = [simd.splat(0); COLUMNS];
    // Equal lengths let the compiler drop every bounds check in the loop.
    let mut shifted = [symbols; COLUMNS];
    let mut blocks: [&[[u8; 64]]; COLUMNS] = [&[]; COLUMNS];
    for column in 0..COLUMNS {
        shifted[column] = &symbols[from - distances[column]..][..count];
        blocks[column] = &shifted[column].as_chunks().0[..count / 64];
    }
    for block in 0..count / 64 {
        for (column, blocks) in columns.iter_mut().zip(&blocks) {
            *column = simd.load(&blocks[block]);
        }
        let passed = test.passes(simd, columns);
        if passed != 0 {
            return from + block * 64 + passed.trailing_zeros() as usize;
        }
    }
    let done = count / 64 * 64;
    if done == count {
        return symbols.len();
    }
    for (column, shifted) in columns.iter_mut().zip(shifted) {
        *column = simd.load_padded(&shifted[done..]);
    }
    from + done + (test.passes(simd, columns) | !low_bits(count - done)).trailing_zeros() as usize
}

struct FindProbes<'a, const COLUMNS: usize> {
    probes: &'a [[u8; 3]; COLUMNS],
    symbols: &'a [u8],
    from: usize,
}

struct Probes<const COLUMNS: usize>([[u8; 3]; COLUMNS]);

impl<S: Simd, const COLUMNS: usize> Test<S, COLUMNS> for Probes<COLUMNS> {
    #[inline(always)]
    fn passes(&self, simd: S, columns: [S::Bytes; COLUMNS]) -> u64 {
        let mut differences = simd.splat(0);
        for (&column, &[_, ignored, value]) in columns.iter().zip(&self.0) {
            let folded = simd.or(column, simd.splat(ignored));
            differences = simd.or(differences, simd.xor(folded, simd.splat(value)));
        }
        simd.equal(differences, 0)
    }
}

impl<const COLUMNS: usize> Job for FindProbes<'_, COLUMNS> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        let distances = self.probes.map(|[distance, ..]| distance.into());
        scan(simd, &Probes(*self.probes), distances, self.symbols, self.from)
    }
}

struct Search<'a> {
    distances: &'a [u8],
    tables: &'a [LookupImage],
    symbols: &'a [u8],
    from: usize,
}

struct FindBuckets<'a, const COLUMNS: usize, const BANKS: usize>(Search<'a>);

struct Buckets<S: Simd, const COLUMNS: usize, const BANKS: usize>([[S::Lookup; COLUMNS]; BANKS]);

impl<S: Simd, const COLUMNS: usize, const BANKS: usize> Test<S, COLUMNS> for Buckets<S, COLUMNS, BANKS> {
    #[inline(always)]
    fn passes(&self, simd: S, columns: [S::Bytes; COLUMNS]) -> u64 {
        let mut any = simd.splat(0);
        for bank in &self.0 {
            let mut buckets = simd.splat(!0);
            for (&table, &column) in bank.iter().zip(&columns) {
                buckets = simd.and(buckets, simd.lookup(table, column));
            }
            any = simd.or(any, buckets);
        }
        !simd.equal(any, 0)
    }
}

impl<const COLUMNS: usize, const BANKS: usize> Job for FindBuckets<'_, COLUMNS, BANKS> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        let Search { distances, tables, symbols, from } = self.0;
        let (distances, tables) = (&distances[..COLUMNS], &tables[..COLUMNS * BANKS]);
        let mut banks = [[simd.lookup_table(&tables[0]); COLUMNS]; BANKS];
        for (table, image) in banks.as_flattened_mut().iter_mut().zip(tables) {
            *table = simd.lookup_table(image);
        }
        let distances = core::array::from_fn(|column| distances[column].into());
        scan(simd, &Buckets::<S, COLUMNS, BANKS>(banks), distances, symbols, from)
    }
}

/// A Bloom filter of pieces of the windows, ignoring ASCII case.
///
/// Every window has `stride` pieces of `len` symbols in it, each one symbol further on, so
/// looking at every `stride`th place meets one. The whole windows are in the filter too.
pub(super) struct Grams<'a> {
    len: usize,
    stride: usize,
    /// A power of two of words. A key sets two bits in one of them.
    bloom: U32s<'a>,
}

impl Grams<'_> {
    #[inline(always)]
    fn contains(&self, key: u64) -> bool {
        let hash = (key ^ key >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let word = self.bloom.get((hash >> 44) as usize & (self.bloom.0.len() - 1)) as u32;
        word >> (hash >> 39 & 31) & word >> (hash >> 34 & 31) & 1 != 0
    }

    #[inline(never)]
    fn find(&self, symbols: &[u8], from: usize) -> usize {
        // The `len` symbols that end at `last`, in the top bytes.
        let piece = |last: usize, len: usize| {
            let bytes = symbols[last - 7..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes));
            (bytes | 0x2020_2020_2020_2020) & !low_bits(64 - 8 * len)
        };
        let whole = self.len + self.stride - 1;
        let mut last = from;
        while last < symbols.len() {
            if self.contains(piece(last, self.len)) {
                for end in last..symbols.len().min(last + self.stride) {
                    let older = if whole > 8 { piece(end - 8, whole - 8) } else { 0 };
                    if self.contains(piece(end, whole.min(8)).wrapping_add(older.rotate_left(4))) {
                        return end;
                    }
                }
            }
            last += self.stride;
        }
        symbols.len()
    }
}
