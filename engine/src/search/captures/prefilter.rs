//! Starts an engine for captures only where a match can be.
//!
//! Every match has one of the prefilter's literal factors in it, and starts a bounded way before that.
//! The engine takes over there until it is idle again, so no byte is read more than three times: by the
//! filter, by the walk back to the restart, and by the engine.

use core::ops::Range;

use remealy_format::prefilter::Prefilter;

use crate::automata::outcome::Outcome;
use crate::prefilter::back_off::BackOff;
use crate::prefilter::candidates::{Candidates, is_worth_running};
use crate::prefilter::restart::restart_for;
use crate::prefilter::tuning::{CAPTURES, CAPTURES_MIN_JUMP};
use crate::tier::Tier;

/// What a long jump earns: enough to leave the full credit once its candidate is paid for.
const LONG_JUMP_GAIN: usize = CAPTURES.max_credit + CAPTURES.candidate_cost;

/// The next stretch from `at` on that an engine has to read. No match starts between `at` and that stretch, or at
/// all if there is none.
#[inline(always)]
pub(super) fn next_stretch(prefilter: &Prefilter<'_>, bytes: &[u8], at: usize) -> Option<Range<usize>> {
    let tier = Tier::best();
    if !is_worth_running(prefilter, tier) {
        return Some(at..usize::MAX);
    } else if at < prefilter.lead_in && prefilter.sure_from != 0 {
        // The filter cannot see a short factor this near the start.
        return Some(at..prefilter.lead_in);
    }
    // The search ends at the first match, so further candidates would often be found in vain.
    let candidate =
        Candidates::<1>::new(&prefilter.filter, tier, bytes).next_from(at.max(prefilter.lead_in))?;
    Some(restart_for(prefilter, bytes, at, candidate)..candidate)
}

/// The pattern of the first match that starts at `at` or later. `run(start, busy_until)` runs the engine
/// from `start`, and may stop where it is idle from `busy_until` on.
pub(super) fn search(
    prefilter: &Prefilter<'_>,
    bytes: &[u8],
    mut at: usize,
    mut run: impl FnMut(usize, usize) -> Outcome,
) -> Option<usize> {
    let mut back_off = BackOff::new(&CAPTURES);
    loop {
        let Range { start, end } = next_stretch(prefilter, bytes, at)?;
        back_off.book_candidate(if end - at < CAPTURES_MIN_JUMP { 0 } else { LONG_JUMP_GAIN }, 0);
        match run(start, end.saturating_add(back_off.pause())) {
            Outcome::Matched(pattern) => return Some(pattern),
            Outcome::Failed(_) | Outcome::Unsettled(_) => return None,
            Outcome::Idle(idle) => at = idle,
        }
    }
}
