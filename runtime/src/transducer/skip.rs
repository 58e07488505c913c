//! Passes over input that the machine would only copy.
//!
//! In an *idle* state nothing is under way, so all is copied up to the next place where something
//! may begin. A vector search finds that place, by its first byte or by one of the scanner's
//! filters, and the machine starts again just before it.

use crate::engine::image::Reader;
use crate::kernel::filter::Filter;
use crate::simd::{Job, Simd, low_bits};
use crate::tier::{Level, Tier};

pub(super) struct Skip<'a> {
    /// The states below this one are idle.
    idle: usize,
    restart: usize,
    /// How many bytes early to start again, so that assertions see what is behind them.
    back: usize,
    /// The bytes with which something may begin, as [`Simd::member`] takes them.
    stops: &'a [u8; 32],
    windows: Option<Windows<'a>>,
}

/// The first bytes of every match.
struct Windows<'a> {
    len: usize,
    /// How many bytes the filter looks at before the last of a window.
    lead_in: usize,
    needs_shuffle: bool,
    filter: Filter<'a>,
}

// The account that decides when to rest, in steps of the machine.
const STOP_COST: usize = 4;
const WINDOW_COST: usize = 10;
const OPENING_CREDIT: usize = 32;
const MAX_CREDIT: usize = 512;
const REST: usize = 512;
/// Shorter chunks are read faster one byte at a time.
const MIN_LEN: usize = 12;

impl<'a> Skip<'a> {
    pub(super) const fn load(image: &mut Reader<'a>) -> Self {
        let (idle, mut image) = (image.number(), Reader(image.bytes()));
        if image.is_empty() {
            return Self { idle, restart: 0, back: 0, stops: &[0; 32], windows: None };
        }
        let (restart, back, stops) = (image.number(), image.number(), Reader(image.bytes()).array());
        if image.is_empty() {
            return Self { idle, restart, back, stops, windows: None };
        }
        let (len, lead_in, needs_shuffle) = (image.number(), image.number(), image.number() != 0);
        let windows = Some(Windows { len, lead_in, needs_shuffle, filter: Filter::load(&mut image) });
        Self { idle, restart, back, stops, windows }
    }

    #[inline(always)]
    pub(super) fn over(&'a self, tier: Tier, input: &'a [u8]) -> Skipper<'a> {
        let suits = |windows: &&Windows<'_>| !windows.needs_shuffle || tier.level() != Level::Portable;
        let windows = self.windows.as_ref().filter(suits);
        let due = match windows {
            _ if tier.level() == Level::Scalar || input.len() < MIN_LEN => usize::MAX,
            Some(windows) => (windows.lead_in + 1).saturating_sub(windows.len),
            None => 0,
        };
        Skipper { skip: self, windows, tier, input, due, credit: OPENING_CREDIT, block_end: 0, stops: 0 }
    }
}

/// A [`Skip`] on one chunk.
pub(super) struct Skipper<'a> {
    skip: &'a Skip<'a>,
    windows: Option<&'a Windows<'a>>,
    tier: Tier,
    input: &'a [u8],
    /// It does nothing before here.
    due: usize,
    credit: usize,
    /// The stops among the 64 bytes before `block_end`. One search often finds several.
    block_end: usize,
    stops: u64,
}

impl Skipper<'_> {
    #[inline(always)]
    pub(super) fn is_due(&self, state: usize, at: usize) -> bool {
        at >= self.due && state < self.skip.idle
    }

    /// The state and the place to go on from.
    #[inline(always)]
    pub(super) fn skip(&mut self, state: usize, at: usize) -> (usize, usize) {
        let (found, cost) = match self.windows {
            // A match that begins in the last bytes has no whole window, so the end counts as one.
            Some(Windows { len, filter, .. }) => (
                (filter.find(self.tier, self.input, at + len - 1) + 1).saturating_sub(*len).max(at),
                WINDOW_COST,
            ),
            None => (self.next_stop(at), STOP_COST),
        };
        (self.credit, self.due) = match (self.credit + found - at).checked_sub(cost) {
            Some(left) => (left.min(MAX_CREDIT), found + 1),
            None => (OPENING_CREDIT, found + REST),
        };
        if found > at + self.skip.back { (self.skip.restart, found - self.skip.back) } else { (state, at) }
    }

    #[inline(always)]
    fn next_stop(&mut self, at: usize) -> usize {
        if at < self.block_end && self.stops >> (at + 64 - self.block_end) != 0 {
            return at + (self.stops >> (at + 64 - self.block_end)).trailing_zeros() as usize;
        }
        let search = FindStops { set: self.skip.stops, input: self.input, from: at.max(self.block_end) };
        let (start, stops) = self.tier.run(search);
        (self.block_end, self.stops) = (start + 64, stops);
        start + stops.trailing_zeros() as usize
    }
}

/// Finds the start of the next 64 bytes with a stop, and their stops. The end of input is a stop.
struct FindStops<'a> {
    set: &'a [u8; 32],
    input: &'a [u8],
    from: usize,
}

impl Job for FindStops<'_> {
    type Output = (usize, u64);

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> (usize, u64) {
        let (blocks, rest) = self.input[self.from..].as_chunks();
        for (index, block) in blocks.iter().enumerate() {
            let stops = simd.member(simd.load(block), self.set);
            if stops != 0 {
                return (self.from + 64 * index, stops);
            }
        }
        (self.input.len() - rest.len(), simd.member(simd.load_padded(rest), self.set) | !low_bits(rest.len()))
    }
}
