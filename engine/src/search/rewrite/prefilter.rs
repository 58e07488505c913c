//! Passes over input that a streaming evaluator would only copy.
//!
//! In an *idle* state nothing is under way, so all is copied up to the next place where something
//! may begin. A vector search finds that place, by its first byte or by a filter on its first few, and
//! the evaluator starts again just before it.

use remealy_format::transducer::RewritePrefilter;

use crate::prefilter::back_off::BackOff;
use crate::prefilter::byte_set::ByteStops;
use crate::prefilter::candidates::{Candidates, FEW, is_worth_running};
use crate::prefilter::tuning::{REWRITE_BY_BYTES, REWRITE_BY_FACTORS, REWRITE_MIN_LEN};
use crate::tier::{Level, Tier};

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

impl<'a> ChunkPrefilter<'a> {
    /// Starts on a chunk, if the transducer has a prefilter and that is worth running on it.
    #[inline(always)]
    pub(super) fn new(table: Option<&'a RewritePrefilter<'a>>, tier: Tier, input: &'a [u8]) -> Option<Self> {
        let table = table.filter(|_| tier.level() != Level::Scalar && input.len() >= REWRITE_MIN_LEN)?;
        let (search, due, tuning) =
            match table.factors.as_ref().filter(|factors| is_worth_running(factors, tier)) {
                Some(factors) => {
                    let candidates = Candidates::new(&factors.filter, tier, input);
                    // A factor that starts sooner ends within the lead-in, where the filter cannot see it.
                    let due = (factors.lead_in + 1).saturating_sub(factors.reach);
                    (StartSearch::Factors { len: factors.reach, candidates }, due, &REWRITE_BY_FACTORS)
                }
                None => {
                    let stops = ByteStops::new(table.stops, table.checks_utf8, tier, input);
                    (StartSearch::Bytes(stops), 0, &REWRITE_BY_BYTES)
                }
            };
        Some(Self { table, input, search, due, back_off: BackOff::new(tuning) })
    }

    /// Whether an evaluator that is idle at `at` should ask the prefilter.
    #[inline(always)]
    pub(super) fn is_due(&self, at: usize) -> bool {
        at >= self.due
    }

    /// Whether a state of the sequential machine is idle.
    #[inline(always)]
    pub(super) fn is_idle(&self, state: usize) -> bool {
        state < self.table.idle
    }

    /// A place and a floor. The sequential machine should run from `at` up to that place, or until its
    /// state is below the floor. While the prefilter is not due, the floor is 0, so idle states do not
    /// stop the machine.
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
        let restart = found.saturating_sub(self.table.back);
        if restart > at { (self.table.restart, restart) } else { (state, at) }
    }

    /// The first place from `at` on where a match may begin, or the end of input.
    #[inline(always)]
    pub(super) fn find(&mut self, at: usize) -> usize {
        match &mut self.search {
            StartSearch::Bytes(stops) => stops.next_from(at),
            StartSearch::Factors { len, candidates } => {
                // A candidate is the last byte of a factor.
                let earliest = at + *len - 1;
                // A match that begins in the last bytes has no whole factor, so the end counts as one.
                let candidate = candidates.next_from(earliest).unwrap_or(self.input.len());
                at + candidate.saturating_sub(earliest)
            }
        }
    }
}
