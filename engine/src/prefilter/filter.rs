//! Finds where literal factors may end. Its one caller is [`Candidates`](super::candidates::Candidates).

#![expect(
    clippy::needless_range_loop,
    reason = "these loops are compiled for each shape and instruction set, and so would their adapters be"
)]

use remealy_format::filter::{self, BucketTable, Filter};

use super::grams::FindGrams;
use super::pairs::FindPairs;
use super::stops::{FilterQuery, Stops};
use crate::counters::{Counter, count};
use crate::simd::{Job, Simd, low_bits};
use crate::tier::Tier;

/// Replaces `stops` with the next few from `from` on, which must be at least the filter's lead-in.
#[inline(always)]
pub(super) fn find(filter: &Filter<'_>, tier: Tier, symbols: &[u8], from: usize, stops: &mut Stops) {
    (stops.len, stops.searched, stops.examined) = (0, symbols.len(), 0);
    if from >= symbols.len() {
        return;
    }
    let query = FilterQuery { symbols, from, stops };
    match *filter {
        Filter::Probes(filter::Probes { probes }) => {
            count(Counter::Probes);
            match (probes.first_chunk::<3>(), probes.first_chunk::<2>()) {
                (Some(three), _) => tier.run(FindProbes(Probes(three), query)),
                (_, two) => tier.run(FindProbes(Probes(two.expect("there are two or three")), query)),
            }
        }
        Filter::Buckets(filter::Buckets { distances, tables }) => {
            count(Counter::Buckets);
            match (distances.len(), tables.len()) {
                (3, _) => tier.run(FindBuckets::<3, 1> { distances, tables, query }),
                (4, _) => tier.run(FindBuckets::<4, 1> { distances, tables, query }),
                (_, 6) => tier.run(FindBuckets::<6, 1> { distances, tables, query }),
                _ => tier.run(FindBuckets::<6, 2> { distances, tables, query }),
            }
        }
        Filter::Pairs(pairs) => {
            count(Counter::Pairs);
            tier.run(FindPairs(pairs, query));
        }
        Filter::Grams(grams) => {
            count(Counter::Grams);
            tier.run(FindGrams(grams, query));
        }
    }
}

/// A test of 64 ends for each of `N` blocks, on the symbols at `COLUMNS` distances before them.
trait Test<S: Simd, const COLUMNS: usize> {
    fn passes<const N: usize>(&self, simd: S, columns: [[S::Bytes; N]; COLUMNS]) -> [u64; N];
}

/// For each column, the symbols that it sees for the ends from `from` on.
#[inline(always)]
fn shifted<const COLUMNS: usize>(
    symbols: &[u8],
    from: usize,
    distances: [usize; COLUMNS],
) -> [&[u8]; COLUMNS] {
    let mut shifted = [symbols; COLUMNS];
    for column in 0..COLUMNS {
        shifted[column] = &symbols[from - distances[column]..][..symbols.len() - from];
    }
    shifted
}

/// Tests 128 ends at a time, and leaves `query` at the rest. False once the stops are full.
#[inline(always)]
fn scan_pairs<S: Simd, const COLUMNS: usize>(
    simd: S,
    test: &impl Test<S, COLUMNS>,
    distances: [usize; COLUMNS],
    query: &mut FilterQuery<'_>,
) -> bool {
    let (from, count) = (query.from, (query.symbols.len() - query.from) / 128);
    let shifted = shifted(query.symbols, from, distances);
    // Equal lengths let the compiler drop every bounds check in the loop.
    let mut pairs: [&[[[u8; 64]; 2]]; COLUMNS] = [&[]; COLUMNS];
    for column in 0..COLUMNS {
        pairs[column] = &shifted[column].as_chunks().0.as_chunks().0[..count];
    }
    for pair in 0..count {
        let mut columns = [[simd.splat(0); 2]; COLUMNS];
        for column in 0..COLUMNS {
            columns[column] = [simd.load(&pairs[column][pair][0]), simd.load(&pairs[column][pair][1])];
        }
        let passed = test.passes(simd, columns);
        if passed[0] | passed[1] != 0 && !query.stops.add_pair(from + pair * 128, passed) {
            return false;
        }
    }
    query.from += 128 * count;
    true
}

#[inline(always)]
fn scan_rest<S: Simd, const COLUMNS: usize>(
    simd: S,
    test: &impl Test<S, COLUMNS>,
    distances: [usize; COLUMNS],
    FilterQuery { symbols, mut from, stops }: FilterQuery<'_>,
) {
    while from < symbols.len() {
        let (shifted, mut columns) = (shifted(symbols, from, distances), [[simd.splat(0)]; COLUMNS]);
        for column in 0..COLUMNS {
            columns[column] = [simd.load_padded(shifted[column])];
        }
        if !stops.add(from, test.passes(simd, columns)[0] & low_bits(symbols.len() - from)) {
            return;
        }
        from += 64;
    }
}

struct FindProbes<'a, const COLUMNS: usize>(Probes<'a, COLUMNS>, FilterQuery<'a>);

struct Probes<'a, const COLUMNS: usize>(&'a [[u8; 3]; COLUMNS]);

impl<const COLUMNS: usize> Probes<'_, COLUMNS> {
    #[inline(always)]
    fn distances(&self) -> [usize; COLUMNS] {
        core::array::from_fn(|column| self.0[column][0].into())
    }
}

impl<S: Simd, const COLUMNS: usize> Test<S, COLUMNS> for Probes<'_, COLUMNS> {
    #[inline(always)]
    fn passes<const N: usize>(&self, simd: S, columns: [[S::Bytes; N]; COLUMNS]) -> [u64; N] {
        let mut differences = [simd.splat(0); N];
        for block in 0..N {
            for column in 0..COLUMNS {
                let [_, ignored, value] = self.0[column];
                let folded = simd.or(columns[column][block], simd.splat(ignored));
                differences[block] = simd.or(differences[block], simd.xor(folded, simd.splat(value)));
            }
        }
        simd.rare_zeros(differences)
    }
}

impl<const COLUMNS: usize> Job for FindProbes<'_, COLUMNS> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self(probes, mut query) = self;
        if scan_pairs(simd, &probes, probes.distances(), &mut query) {
            scan_rest(simd, &probes, probes.distances(), query);
        }
    }
}

struct FindBuckets<'a, const COLUMNS: usize, const BANKS: usize> {
    distances: &'a [u8],
    tables: &'a [BucketTable],
    query: FilterQuery<'a>,
}

/// The tables of each bank and column.
struct Buckets<'a, T, const COLUMNS: usize, const BANKS: usize>(&'a [[T; COLUMNS]; BANKS]);

/// A table that is loaded for a long search, or left as its bytes for a short one.
trait Table<S: Simd> {
    fn lookup(&self, simd: S, symbols: S::Bytes) -> S::Bytes;
}

#[derive(Clone, Copy)]
struct InRegisters<S: Simd>(S::Lookup);

impl<S: Simd> Table<S> for InRegisters<S> {
    #[inline(always)]
    fn lookup(&self, simd: S, symbols: S::Bytes) -> S::Bytes {
        simd.lookup(self.0, symbols)
    }
}

impl<S: Simd> Table<S> for BucketTable {
    #[inline(always)]
    fn lookup(&self, simd: S, symbols: S::Bytes) -> S::Bytes {
        simd.lookup(simd.lookup_table(self), symbols)
    }
}

impl<S: Simd, T: Table<S>, const COLUMNS: usize, const BANKS: usize> Test<S, COLUMNS>
    for Buckets<'_, T, COLUMNS, BANKS>
{
    #[inline(always)]
    fn passes<const N: usize>(&self, simd: S, columns: [[S::Bytes; N]; COLUMNS]) -> [u64; N] {
        let (mut any, mut passed) = ([simd.splat(0); N], [0; N]);
        for bank in 0..BANKS {
            let mut buckets = [simd.splat(!0); N];
            // The blocks are innermost, so that a table that was spilled is loaded once for all.
            for column in 0..COLUMNS {
                for block in 0..N {
                    let allowing = self.0[bank][column].lookup(simd, columns[column][block]);
                    buckets[block] = simd.and(buckets[block], allowing);
                }
            }
            for block in 0..N {
                any[block] = simd.or(any[block], buckets[block]);
            }
        }
        for block in 0..N {
            passed[block] = simd.rare_nonzeros(any[block]);
        }
        passed
    }
}

impl<const COLUMNS: usize, const BANKS: usize> Job for FindBuckets<'_, COLUMNS, BANKS> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (distances, mut query) = (widened(self.distances), self.query);
        let stored =
            self.tables.as_chunks::<COLUMNS>().0.first_chunk::<BANKS>().expect("the shape has these tables");
        if query.symbols.len() - query.from >= 128 {
            let mut banks = [[InRegisters::<S>(simd.lookup_table(&stored[0][0])); COLUMNS]; BANKS];
            for bank in 0..BANKS {
                for column in 0..COLUMNS {
                    banks[bank][column] = InRegisters(simd.lookup_table(&stored[bank][column]));
                }
            }
            if !scan_pairs(simd, &Buckets(&banks), distances, &mut query) {
                return;
            }
        }
        scan_rest(simd, &Buckets(stored), distances, query);
    }
}

#[inline(always)]
fn widened<const COLUMNS: usize>(distances: &[u8]) -> [usize; COLUMNS] {
    core::array::from_fn(|column| distances[column].into())
}
