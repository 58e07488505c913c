//! Finds the pieces of the input in which a `replace` in two passes can have a match.

use core::ops::Range;

use remealy_format::is_in;
use remealy_format::transducer::Pieces;

use crate::prefilter::byte_set::first_of;
use crate::prefilter::tuning::{PIECE_MAX_GROWTH, PIECE_NEAR};
use crate::tier::Tier;

/// The pieces of `input` that have a needed byte, from left to right. Each includes the cut on either
/// side, for assertions to see, so two may share one.
///
/// Where pieces come close together, searching for each costs more than it saves. So each of those
/// reaches about twice as far past its needed byte as the one before.
#[inline]
pub(super) fn of(table: Pieces<'_>, input: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let tier = Tier::best();
    let mut last_end = 0usize;
    let mut growth = 0;
    core::iter::from_fn(move || {
        let is_cut = |&byte: &u8| is_in(table.cuts, byte);
        let found =
            Some(first_of(tier, table.needed, input, last_end)).filter(|&found| found < input.len())?;
        let start = input[..found].iter().rposition(is_cut).unwrap_or(0);
        let is_near = start < last_end + PIECE_NEAR;
        growth = if is_near { PIECE_MAX_GROWTH.min(2 * growth + PIECE_NEAR) } else { 0 };
        let from = input.len().min(found + growth);
        last_end = input[from..].iter().position(is_cut).map_or(input.len(), |cut| from + cut + 1);
        Some(start..last_end)
    })
}
