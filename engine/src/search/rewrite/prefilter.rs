//! Passes over input that the machine would only copy.
//!
//! In an *idle* state nothing is under way, so all is copied up to the next place where something
//! may begin. A vector search finds that place, by its first byte or by one of the scanner's
//! filters, and the machine starts again just before it.

use crate::prefilter::filter;
use crate::prefilter::stops::{FEW, Stops};
use crate::simd::{Job, Simd, low_bits};
use crate::tier::{Level, Tier};
use remealy_format::filter::Filter;
use remealy_format::image::Reader;

pub(super) struct RewritePrefilter<'a> {
    /// The states below this one are idle.
    idle: usize,
    restart: usize,
    /// How many bytes early to start again, so that assertions see what is behind them.
    back: usize,
    /// The bytes with which something may begin, as [`Simd::member`] takes them.
    stops: &'a [u8; 32],
    /// Whether a byte that is not part of a whole character is a stop too.
    checks_utf8: bool,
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

impl<'a> RewritePrefilter<'a> {
    pub(super) const fn load(image: &mut Reader<'a>) -> Self {
        let (idle, mut image) = (image.number(), Reader(image.bytes()));
        if image.is_empty() {
            return Self { idle, restart: 0, back: 0, stops: &[0; 32], checks_utf8: false, windows: None };
        }
        let (restart, back, stops) = (image.number(), image.number(), Reader(image.bytes()).array());
        let checks_utf8 = image.number() != 0;
        let windows = if image.is_empty() {
            None
        } else {
            let (len, lead_in, needs_shuffle) = (image.number(), image.number(), image.number() != 0);
            Some(Windows { len, lead_in, needs_shuffle, filter: Filter::read(image.bytes()) })
        };
        Self { idle, restart, back, stops, checks_utf8, windows }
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
        Skipper {
            skip: self,
            windows,
            tier,
            input,
            due,
            credit: OPENING_CREDIT,
            block: StopBlock::default(),
            ends: Stops::<[usize; FEW]>::new(),
            passed: 0,
        }
    }
}

/// A [`RewritePrefilter`] on one chunk.
pub(super) struct Skipper<'a> {
    skip: &'a RewritePrefilter<'a>,
    windows: Option<&'a Windows<'a>>,
    tier: Tier,
    input: &'a [u8],
    /// It does nothing before here.
    due: usize,
    credit: usize,
    /// The last one searched, as one search often finds several stops.
    block: StopBlock,
    /// Where the next few windows end, and how many of those are behind.
    ends: Stops<[usize; FEW]>,
    passed: usize,
}

impl Skipper<'_> {
    #[inline(always)]
    pub(super) fn is_due(&self, state: usize, at: usize) -> bool {
        at >= self.due && state < self.skip.idle
    }

    /// From `at`, the machine should run up to this place, or until it is in a state below this one.
    #[inline(always)]
    pub(super) fn leash(&self, at: usize) -> (usize, usize) {
        if at + 1 < self.due {
            (self.due.min(self.input.len()), 0)
        } else {
            (self.input.len(), self.skip.idle)
        }
    }

    /// The state and the place to go on from.
    #[inline(always)]
    pub(super) fn skip(&mut self, state: usize, at: usize) -> (usize, usize) {
        let (found, cost) = (self.find(at), if self.windows.is_some() { WINDOW_COST } else { STOP_COST });
        (self.credit, self.due) = match (self.credit + found - at).checked_sub(cost) {
            Some(left) => (left.min(MAX_CREDIT), found + 1),
            None => (OPENING_CREDIT, found + REST),
        };
        if found > at + self.skip.back { (self.skip.restart, found - self.skip.back) } else { (state, at) }
    }

    /// The first place from `at` on where something may begin, or the end of input.
    #[inline(always)]
    pub(super) fn find(&mut self, at: usize) -> usize {
        match self.windows {
            Some(windows) => self.next_window(windows, at),
            None => self.next_stop(at),
        }
    }

    /// A match that begins in the last bytes has no whole window, so the end counts as one.
    #[inline(always)]
    fn next_window(&mut self, windows: &Windows<'_>, at: usize) -> usize {
        let first_end = at + windows.len - 1;
        let end = loop {
            match self.ends.places[..self.ends.len].get(self.passed) {
                Some(&end) if end >= first_end => break end,
                Some(_) => self.passed += 1,
                None if self.ends.searched == self.input.len() => break self.input.len(),
                None => {
                    filter::find(
                        &windows.filter,
                        self.tier,
                        self.input,
                        first_end.max(self.ends.searched),
                        &mut self.ends,
                    );
                    self.passed = 0;
                }
            }
        };
        at + end.saturating_sub(first_end)
    }

    #[inline(always)]
    fn next_stop(&mut self, at: usize) -> usize {
        let RewritePrefilter { stops: set, checks_utf8, .. } = *self.skip;
        if at < self.block.end {
            let stops = self.block.stops >> (at - self.block.start);
            // The machine may have read half of what the search took for a character.
            if checks_utf8 && self.input[at] & 0xC0 == 0x80 {
                return at;
            } else if stops != 0 {
                return at + stops.trailing_zeros() as usize;
            }
        }
        let (input, from) = (self.input, at.max(self.block.end));
        self.block = match checks_utf8 {
            true => self.tier.run(FindStops::<true> { set, input, from }),
            false => self.tier.run(FindStops::<false> { set, input, from }),
        };
        self.block.start + self.block.stops.trailing_zeros() as usize
    }
}

/// The first place from `from` on that has a byte of `set`, or the end of input.
#[inline]
pub(super) fn first_of(tier: Tier, set: &[u8; 32], input: &[u8], from: usize) -> usize {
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
