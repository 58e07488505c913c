//! The filter for thousands of literals: a Bloom filter of pieces of them.

use remealy_format::filter::{Grams, piece};

use super::stops::FilterQuery;
use crate::simd::{Job, Simd};

/// How many pieces are tested before any that passes is followed up. With no branch on the
/// results, their cache misses overlap.
const BATCH: usize = 64;

#[inline(always)]
fn find(grams: Grams<'_>, FilterQuery { symbols, mut from, stops }: FilterQuery<'_>) {
    let Grams { len, stride, .. } = grams;
    let whole = len + stride - 1;
    assert!(!grams.bloom.0.is_empty(), "this spares each test a bounds check");
    while from < symbols.len() {
        // From the last piece back, so that each result is shifted in at the bottom.
        let count = (symbols.len() - from).div_ceil(stride).min(BATCH);
        let (mut span, mut passed) = (&symbols[from - 7..=from + (count - 1) * stride], 0);
        while span.len() >= 8 {
            passed = 2 * passed + u64::from(grams.may_have(piece(span, span.len(), len)));
            span = &span[..span.len() - stride.min(8)];
        }
        stops.examined += passed.count_ones() as usize * stride;
        if stride == 1 && !stops.add(from, core::mem::take(&mut passed)) {
            return;
        }
        while passed != 0 {
            // A literal with this piece ends here, or less than a stride further on.
            let (last, mut ends) = (from + passed.trailing_zeros() as usize * stride, 0);
            for end in (last..symbols.len().min(last + stride)).rev() {
                ends = 2 * ends + u64::from(grams.may_have(Grams::whole_key(symbols, end + 1, whole)));
            }
            if !stops.add(last, ends) {
                return;
            }
            passed &= passed - 1;
        }
        from += BATCH * stride;
    }
}

pub(super) struct FindGrams<'a>(pub(super) Grams<'a>, pub(super) FilterQuery<'a>);

impl Job for FindGrams<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        match self {
            // Most filters have whole words for pieces, which need no shift.
            Self(grams @ Grams { len: 8, .. }, query) => find(Grams { len: 8, ..grams }, query),
            Self(grams, query) => find(grams, query),
        }
    }
}
