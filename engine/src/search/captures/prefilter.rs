//! Starts a machine for captures only where a match can be.
//!
//! Every match has one of the filter's factors in it, and began a bounded way before that. The
//! machine takes over there until it is idle again, so no byte is read more than three times: by
//! the filter, by the walk back to the restart, and by the machine.

use remealy_format::filter::Filter;
use remealy_format::image::Reader;

use crate::automata::outcome::Outcome;
use crate::prefilter::back_off::BackOff;
use crate::prefilter::candidates::{Candidates, suits_tier};
use crate::prefilter::restart::restart_before;
use crate::prefilter::tuning::{CAPTURES, CAPTURES_MIN_JUMP};
use crate::tier::Tier;

/// What a long jump earns: enough to leave the full credit once its candidate is paid for.
const LONG_JUMP_GAIN: usize = CAPTURES.max_credit + CAPTURES.candidate_cost;

pub(super) struct CapturePrefilter<'a> {
    /// Whether it is worth running without a byte shuffle.
    portable: bool,
    /// How many bytes the filter looks at before the last of a factor.
    lead_in: usize,
    /// Whether every factor is so long that it cannot end within the lead-in.
    factors_are_full: bool,
    /// These two say how far before a candidate to start, as [`restart_before`] takes them.
    reach: usize,
    costs: &'a [u8],
    filter: Filter<'a>,
}

impl<'a> CapturePrefilter<'a> {
    pub(super) const fn load(image: &mut Reader<'a>) -> Self {
        Self {
            portable: image.number() != 0,
            lead_in: image.number(),
            factors_are_full: image.number() != 0,
            reach: image.number(),
            costs: image.bytes(),
            filter: Filter::read(image.bytes()),
        }
    }

    /// The pattern of the first match that starts at `at` or later. `run(start, busy_until)` runs the
    /// machine from `start`, and may stop where it is idle from `busy_until` on.
    pub(super) fn search(
        &self,
        bytes: &[u8],
        mut at: usize,
        mut run: impl FnMut(usize, usize) -> Outcome,
    ) -> Option<usize> {
        let tier = Tier::best();
        // The search ends at the first match, so further candidates would often be found in vain.
        let mut candidates = Candidates::<1>::new(&self.filter, tier, bytes);
        let mut back_off = BackOff::new(&CAPTURES);
        loop {
            let (start, busy_until) = if !suits_tier(self.portable, tier) {
                (at, usize::MAX)
            } else if at < self.lead_in && !self.factors_are_full {
                // The filter cannot see a short factor this near the start.
                (at, self.lead_in)
            } else {
                let candidate = candidates.next_from(at.max(self.lead_in))?;
                let earned = if candidate - at < CAPTURES_MIN_JUMP { 0 } else { LONG_JUMP_GAIN };
                back_off.book_candidate(earned, 0);
                (restart_before(self.costs, self.reach, bytes, at, candidate), candidate + back_off.pause())
            };
            match run(start, busy_until) {
                Outcome::Matched(pattern) => return Some(pattern),
                Outcome::Failed(_) | Outcome::Unsettled(_) => return None,
                Outcome::Idle(idle) => at = idle,
            }
        }
    }
}
