//! Finds the pieces of the input in which a `replace` in two passes can have a match.

use core::ops::Range;

use crate::prefilter::byte_set::first_of;
use crate::prefilter::tuning::{PIECE_MAX_GROWTH, PIECE_NEAR};
use crate::tier::Tier;
use remealy_format::image::Reader;
use remealy_format::is_in;

#[derive(Clone, Copy)]
pub(super) struct Pieces<'a> {
    /// The bytes that no match has, and no assertion sees past.
    cuts: &'a [u8; 32],
    /// Every match has one of these.
    needed: &'a [u8; 32],
}

impl<'a> Pieces<'a> {
    /// An empty image is for a transducer that is no `replace`.
    pub(super) const fn load(mut image: Reader<'a>) -> Option<Self> {
        if image.is_empty() { None } else { Some(Self { cuts: image.array(), needed: image.array() }) }
    }

    /// Each piece has the cuts on both its sides, so two may share one. While pieces come
    /// close together, each reaches about twice as far past its needed byte as the one before.
    #[inline]
    pub(super) fn of(self, input: &[u8]) -> impl Iterator<Item = Range<usize>> {
        let (tier, mut done, mut growth) = (Tier::best(), 0usize, 0);
        core::iter::from_fn(move || {
            let is_cut = |&byte: &u8| is_in(self.cuts, byte);
            let found =
                Some(first_of(tier, self.needed, input, done)).filter(|&found| found < input.len())?;
            let start = input[..found].iter().rposition(is_cut).unwrap_or(0);
            growth =
                if start < done + PIECE_NEAR { PIECE_MAX_GROWTH.min(2 * growth + PIECE_NEAR) } else { 0 };
            let from = input.len().min(found + growth);
            done = input[from..].iter().position(is_cut).map_or(input.len(), |cut| from + cut + 1);
            Some(start..done)
        })
    }
}
