//! Passes over input that the machine would only copy.
//!
//! In an *idle* state nothing is under way, so all is copied up to the next place where something
//! may begin. A vector search finds that place, by its first byte or by one of the scanner's
//! filters, and the machine starts again just before it.

use remealy_format::filter::Filter;
use remealy_format::image::Reader;

use crate::prefilter::back_off::BackOff;
use crate::prefilter::byte_set::ByteStops;
use crate::prefilter::candidates::{Candidates, FEW, suits_tier};
use crate::prefilter::restart::restart_before;
use crate::prefilter::tuning::{REWRITE_BY_BYTES, REWRITE_BY_FACTORS, REWRITE_MIN_LEN};
use crate::tier::{Level, Tier};

pub(super) struct RewritePrefilter<'a> {
    /// The states below this one are idle.
    idle: usize,
    /// The state in which the machine starts again.
    restart: usize,
    /// How many bytes early to start again, so that assertions see what is behind them.
    back: usize,
    /// The bytes with which something may begin.
    stops: &'a [u8; 32],
    /// Whether a byte that is not part of a whole character is a stop too.
    checks_utf8: bool,
    factors: Option<Factors<'a>>,
}

/// The first bytes of every match.
struct Factors<'a> {
    len: usize,
    /// How many bytes the filter looks at before the last of a factor.
    lead_in: usize,
    needs_shuffle: bool,
    filter: Filter<'a>,
}

impl<'a> RewritePrefilter<'a> {
    pub(super) const fn load(image: &mut Reader<'a>) -> Self {
        let (idle, mut image) = (image.number(), Reader(image.bytes()));
        if image.is_empty() {
            return Self { idle, restart: 0, back: 0, stops: &[0; 32], checks_utf8: false, factors: None };
        }
        let (restart, back, stops) = (image.number(), image.number(), Reader(image.bytes()).array());
        let checks_utf8 = image.number() != 0;
        let factors = if image.is_empty() {
            None
        } else {
            let (len, lead_in, needs_shuffle) = (image.number(), image.number(), image.number() != 0);
            Some(Factors { len, lead_in, needs_shuffle, filter: Filter::read(image.bytes()) })
        };
        Self { idle, restart, back, stops, checks_utf8, factors }
    }

    /// Starts on a chunk.
    #[inline(always)]
    pub(super) fn over(&'a self, tier: Tier, input: &'a [u8]) -> ChunkPrefilter<'a> {
        let factors = self.factors.as_ref().filter(|factors| suits_tier(!factors.needs_shuffle, tier));
        let due = match factors {
            _ if tier.level() == Level::Scalar || input.len() < REWRITE_MIN_LEN => usize::MAX,
            Some(factors) => (factors.lead_in + 1).saturating_sub(factors.len),
            None => 0,
        };
        let (search, tuning) = match factors {
            Some(Factors { len, filter, .. }) => (
                StartSearch::Factors { len: *len, candidates: Candidates::new(filter, tier, input) },
                &REWRITE_BY_FACTORS,
            ),
            None => (
                StartSearch::Bytes(ByteStops::new(self.stops, self.checks_utf8, tier, input)),
                &REWRITE_BY_BYTES,
            ),
        };
        ChunkPrefilter { table: self, input, search, due, back_off: BackOff::new(tuning) }
    }
}

/// How the places are found at which a match may begin.
enum StartSearch<'a> {
    /// By its first byte.
    Bytes(ByteStops<'a>),
    /// By its first `len` bytes.
    Factors { len: usize, candidates: Candidates<'a, FEW> },
}

/// A [`RewritePrefilter`] at work on one chunk.
pub(super) struct ChunkPrefilter<'a> {
    table: &'a RewritePrefilter<'a>,
    input: &'a [u8],
    search: StartSearch<'a>,
    /// The prefilter is not asked before this place.
    due: usize,
    back_off: BackOff,
}

impl ChunkPrefilter<'_> {
    /// Whether a machine that is in `state` at `at` should ask the prefilter.
    #[inline(always)]
    pub(super) fn is_due(&self, state: usize, at: usize) -> bool {
        at >= self.due && state < self.table.idle
    }

    /// How far the machine should run from `at` before it comes back: up to the place that this
    /// gives, or until its state is below the number that this gives.
    #[inline(always)]
    pub(super) fn run_until(&self, at: usize) -> (usize, usize) {
        if at + 1 < self.due {
            (self.due.min(self.input.len()), 0)
        } else {
            (self.input.len(), self.table.idle)
        }
    }

    /// The state and the place from which a machine that is idle in `state` at `at` should go on.
    #[inline(always)]
    pub(super) fn jump(&mut self, state: usize, at: usize) -> (usize, usize) {
        let found = self.find(at);
        self.back_off.book_candidate(found - at, 0);
        self.due = found + self.back_off.pause().max(1);
        let restart = restart_before(&[], self.table.back, self.input, at, found);
        if restart > at { (self.table.restart, restart) } else { (state, at) }
    }

    /// The first place from `at` on where a match may begin, or the end of input.
    #[inline(always)]
    pub(super) fn find(&mut self, at: usize) -> usize {
        match &mut self.search {
            StartSearch::Bytes(stops) => stops.next_from(at),
            StartSearch::Factors { len, candidates } => {
                let first_last = at + *len - 1;
                // A match that begins in the last bytes has no whole factor, so the end counts as one.
                let last = candidates.next_from(first_last).unwrap_or(self.input.len());
                at + last.saturating_sub(first_last)
            }
        }
    }
}
