//! The filter for hundreds of factors: shift-or on pairs of symbols.
//!
//! A pair's entry has a byte for each of the eight places from its own on, which says what buckets
//! have no factor that ends there. A place is a stop unless its eight pairs rule out every bucket.

use remealy_format::filter::Pairs;

use super::stops::FilterQuery;
use crate::simd::{Job, PairEntries, Simd, low_bits};

/// How many vectors of places are prepared before any is tested. A load waits long for stores of
/// another width that are still under way.
const BATCH: usize = 16;

pub(super) struct FindPairs<'a>(pub(super) Pairs<'a>, pub(super) FilterQuery<'a>);

impl Job for FindPairs<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self(pairs, query) = self;
        // Clearing the room for a whole batch would cost a short chunk too much.
        let (mut few, mut many);
        let entries: &mut [PairEntries] = if query.symbols.len() - query.from <= 128 {
            few = [PairEntries::NONE; 2];
            &mut few
        } else {
            many = [PairEntries::NONE; BATCH];
            &mut many
        };
        find(simd, pairs, entries, query);
    }
}

#[inline(always)]
fn find<S: Simd>(simd: S, pairs: Pairs<'_>, entries: &mut [PairEntries], query: FilterQuery<'_>) {
    let FilterQuery { symbols, mut from, stops } = query;
    let table = pairs.entries.first_chunk().expect("the table has every pair");
    let lead_in: &[u8; 8] = symbols[..from].last_chunk().expect("the search starts after the lead-in");
    // What the pairs before the first place say of it and of those after it.
    let mut carry = 0;
    for older in 0..7 {
        let entry = Pairs::entry(Pairs::fold(lead_in[older]), Pairs::fold(lead_in[older + 1]));
        carry = (carry | u64::from_le_bytes(pairs.entries[entry])) >> 8;
    }
    while from < symbols.len() {
        let vectors = (symbols.len() - from).div_ceil(64).min(entries.len());
        for (vector, entries) in entries[..vectors].iter_mut().enumerate() {
            let rest = &symbols[from + 64 * vector - 1..];
            *entries = match rest.first_chunk() {
                Some(whole) => simd.pair_entries(whole),
                None => {
                    let mut padded = [0; 65];
                    padded[..rest.len()].copy_from_slice(rest);
                    simd.pair_entries(&padded)
                }
            };
        }
        let (mut passed, mut any) = ([0; BATCH], 0u32);
        for (vector, (entries, passed)) in entries[..vectors].iter().zip(&mut passed).enumerate() {
            *passed = simd.rare_nonzeros(simd.xor(simd.shift_or(table, entries, &mut carry), simd.splat(!0)));
            any |= u32::from(*passed != 0) << vector;
        }
        while any != 0 {
            let vector = any.trailing_zeros() as usize % BATCH;
            let start = from + 64 * vector;
            if !stops.add(start, passed[vector] & low_bits(symbols.len() - start)) {
                return;
            }
            any &= any - 1;
        }
        from += 64 * vectors;
    }
}
