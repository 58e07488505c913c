//! Finds the next byte of a set, a vector at a time. Such a byte is a *stop*, and so is the end of
//! input. Sets have the form that [`Simd::member`] takes.

use crate::counters::{Counter, count};
use crate::simd::{Job, Simd, low_bits};
use crate::tier::Tier;
use crate::utf8::is_continuation;

/// The stops in some input, from left to right.
pub(crate) struct ByteStops<'a> {
    set: &'a [u8; 32],
    /// Whether a byte that is not part of a whole character is a stop too.
    checks_utf8: bool,
    tier: Tier,
    input: &'a [u8],
    /// The last one searched, as one search often finds several stops.
    block: StopBlock,
}

impl<'a> ByteStops<'a> {
    #[inline(always)]
    pub(crate) fn new(set: &'a [u8; 32], checks_utf8: bool, tier: Tier, input: &'a [u8]) -> Self {
        Self { set, checks_utf8, tier, input, block: StopBlock::default() }
    }

    /// The first stop at `at` or later. `at` must not decrease from one call to the next.
    #[inline(always)]
    pub(crate) fn next_from(&mut self, at: usize) -> usize {
        let Self { set, checks_utf8, input, .. } = *self;
        if at < self.block.end {
            let stops = self.block.stops >> (at - self.block.start);
            // The caller may have read half of what the search took for a character.
            if checks_utf8 && is_continuation(input[at]) {
                return at;
            } else if stops != 0 {
                return at + stops.trailing_zeros() as usize;
            }
        }
        let from = at.max(self.block.end);
        self.block = match checks_utf8 {
            true => self.tier.run(FindStops::<true> { set, input, from }),
            false => self.tier.run(FindStops::<false> { set, input, from }),
        };
        self.block.start + self.block.stops.trailing_zeros() as usize
    }
}

/// The first place from `from` on that has a byte of `set`, or the end of input.
#[inline]
pub(crate) fn first_of(tier: Tier, set: &[u8; 32], input: &[u8], from: usize) -> usize {
    let block = tier.run(FindStops::<false> { set, input, from });
    block.start + block.stops.trailing_zeros() as usize
}

/// Up to 64 bytes, with a bit for each stop among them. The end of input is a stop.
#[derive(Default)]
struct StopBlock {
    start: usize,
    end: usize,
    stops: u64,
}

/// Finds the next block with a stop.
struct FindStops<'a, const CHECKS_UTF8: bool> {
    set: &'a [u8; 32],
    input: &'a [u8],
    from: usize,
}

impl<const CHECKS_UTF8: bool> Job for FindStops<'_, CHECKS_UTF8> {
    type Output = StopBlock;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> StopBlock {
        count(Counter::ByteStops);
        // Loads overlap, so that each has all of the characters that begin in its stride.
        let stride = if CHECKS_UTF8 { 61 } else { 64 };
        let (mut start, mut spilled) = (self.from, 0);
        loop {
            let rest = &self.input[start..];
            let bytes = simd.load_padded(rest);
            let mut stops = simd.member(bytes, self.set);
            if rest.len() < 64 {
                stops |= !low_bits(rest.len());
            }
            if CHECKS_UTF8 && simd.high(bytes) != 0 {
                let whole = whole_characters(simd, bytes, low_bits(stride)) | spilled;
                (stops, spilled) = (stops | simd.high(bytes) & !whole, whole >> (stride % 64));
            }
            stops &= low_bits(stride);
            if stops != 0 {
                return StopBlock { start, end: start + stride + spilled.count_ones() as usize, stops };
            }
            start += stride;
        }
    }
}

/// The bytes of the characters beyond ASCII that begin at one of `starts`.
#[inline(always)]
fn whole_characters<S: Simd>(simd: S, bytes: S::Bytes, starts: u64) -> u64 {
    let (tails, longer) = (simd.within(bytes, 0x80, 0x3F), simd.within(bytes, 0xE0, 0x14));
    let mut two = simd.within(bytes, 0xC2, 0x1D) & tails >> 1 & starts;
    if longer == 0 {
        return two | two << 1;
    }
    let (before_90, before_a0) = (simd.within(bytes, 0x80, 0x0F) >> 1, simd.within(bytes, 0x80, 0x1F) >> 1);
    let overlong = simd.equal(bytes, 0xE0) & before_a0 | simd.equal(bytes, 0xF0) & before_90;
    let no_character = simd.equal(bytes, 0xED) & !before_a0 | simd.equal(bytes, 0xF4) & !before_90;
    let longest = simd.within(bytes, 0xF0, 0x04);
    // Each mask has the starts of the characters that are at least so long.
    let three =
        longer & !(overlong | no_character) & tails >> 1 & tails >> 2 & (!longest | tails >> 3) & starts;
    two |= three;
    two | two << 1 | three << 2 | (three & longest) << 3
}
