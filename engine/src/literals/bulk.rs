//! The literal scan on a block: the index is asked only where the filter stops.

use remealy_format::filter::Filter;
use remealy_format::literals::{BitMatrix, Index};

use super::factors::FactorSearch;
use crate::prefilter::candidates::Candidates;
use crate::simd::{Job, Simd};
use crate::tier::Tier;

/// How many places are looked up before any factor that they leave is compared.
const BATCH: usize = 16;

/// How many candidates the filter hands to the index at once.
const CANDIDATES: usize = 128;

/// Reports the factors that end in the block. Without a filter, every place is a candidate.
#[inline(always)]
pub(super) fn find(search: &mut FactorSearch<'_>, filter: Option<&Filter<'_>>, tier: Tier) {
    let (start, end) = (search.text.start, search.text.end);
    let mut from = start;
    let Some(filter) = filter else {
        while from < end && !search.events.overflowed() {
            look_up(search, tier, &core::array::from_fn::<_, CANDIDATES, _>(|index| from + index));
            from += CANDIDATES;
        }
        return;
    };
    // The filter reads whole vectors, which the margin after the block allows.
    let symbols = &search.text.symbols[..start + (end - start).next_multiple_of(64)];
    let mut candidates = Candidates::<CANDIDATES>::new(filter, tier, symbols);
    while from < end && !search.events.overflowed() {
        look_up(search, tier, candidates.next_batch(from));
        from = candidates.searched();
    }
}

/// Asks the index about the candidates in `lasts`, except those past the end of the block.
#[inline(always)]
fn look_up(search: &mut FactorSearch<'_>, tier: Tier, lasts: &[usize]) {
    let in_block = lasts.partition_point(|&last| last < search.text.end);
    if in_block > 0 {
        tier.run(LookUp { search, lasts: &lasts[..in_block] });
    }
}

/// Asks the index about the places whose last symbols are at `lasts`.
struct LookUp<'a, 'search> {
    search: &'a mut FactorSearch<'search>,
    lasts: &'a [usize],
}

impl Job for LookUp<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { search, lasts } = self;
        match search.index {
            Index::BitMatrix(matrix) if matrix.words >= BitMatrix::BLOCK => {
                intersect(simd, search, matrix, lasts)
            }
            _ => lasts.iter().for_each(|&last| search.at(last + 1)),
        }
    }
}

/// Intersects the rows of the symbols up to each of `lasts`, 512 endings at a time.
#[inline(always)]
fn intersect<S: Simd>(simd: S, search: &mut FactorSearch<'_>, matrix: &BitMatrix<'_>, lasts: &[usize]) {
    let bytes = matrix.rows.0.as_flattened();
    let (vectors, len) = (bytes.as_chunks().0, matrix.words / BitMatrix::BLOCK);
    for lasts in lasts.chunks(BATCH) {
        // First with no branch on what is left, so that the loads for many places overlap.
        let (mut rows, mut hits) = ([[0; BitMatrix::COLUMNS]; BATCH], 0u32);
        for (place, (&last, rows)) in lasts.iter().zip(&mut rows).enumerate() {
            *rows = search.rows(matrix, last + 1, len);
            let mut any = simd.splat(0);
            for block in 0..len {
                any = simd.or(any, allowed(simd, vectors, rows, block));
            }
            hits |= u32::from(simd.any(any)) << place;
        }
        while hits != 0 {
            let (place, rows) = (hits.trailing_zeros() as usize, &rows[hits.trailing_zeros() as usize]);
            for block in 0..len {
                let mut left = !simd.equal(allowed(simd, vectors, rows, block), 0);
                while left != 0 {
                    let byte = 64 * block + left.trailing_zeros() as usize;
                    let endings = rows.iter().fold(!0, |endings, row| endings & bytes[64 * row + byte]);
                    search.compare_each(matrix, endings.into(), 8 * byte, lasts[place] + 1);
                    left &= left - 1;
                }
            }
            hits &= hits - 1;
        }
    }
}

/// One block of the intersection of `rows`.
#[inline(always)]
fn allowed<S: Simd>(
    simd: S,
    vectors: &[[u8; 64]],
    rows: &[usize; BitMatrix::COLUMNS],
    block: usize,
) -> S::Bytes {
    let mut allowed = simd.splat(!0);
    for row in rows {
        allowed = simd.and(allowed, simd.load(&vectors[row + block]));
    }
    allowed
}
