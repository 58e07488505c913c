//! The prefilter of a `regex!` that also has a scan.
//!
//! Where it seldom stops, a filter on raw bytes is several times as fast as a scan, above all one that has to decode
//! characters. So it *leads*, and the scan takes over only while it stops too often.

use remealy_format::prefilter::Prefilter;

use super::matcher::Matcher;
use super::prefilter::next_stretch;
use super::scan::Scan;
use crate::automata::around::BehindCursor;
use crate::automata::outcome::Outcome;
use crate::counters::{Counter, count};
use crate::prefilter::back_off::BackOff;
use crate::prefilter::candidates::{Candidates, is_worth_running};
use crate::prefilter::tuning::{REGEX_LEAD, REGEX_LEAD_STEP_COST};
use crate::tier::Tier;

/// The most bytes that are booked for one candidate. More would change nothing, and could overflow.
const MOST: usize = REGEX_LEAD.max_credit;

/// A prefilter, and what checks its candidates.
pub(super) struct Lead<'a> {
    prefilter: &'a Prefilter<'a>,
    matcher: &'a Matcher<'a>,
    /// The pattern if it is a plain string, and else nothing.
    string: &'a [u8],
}

impl<'a> Lead<'a> {
    /// The prefilter of `matcher`, if it is to lead `scan`.
    #[inline(always)]
    pub(super) fn of(matcher: &'a Matcher<'a>, scan: &Scan<'a>) -> Option<Self> {
        let prefilter = matcher.prefilter().filter(|_| scan.guide.prefilter_leads)?;
        is_worth_running(prefilter, Tier::best()).then_some(Self {
            prefilter,
            matcher,
            string: scan.guide.string,
        })
    }

    /// Searches from `at` on. It is idle once `back_off` has started a pause.
    #[inline(never)]
    pub(super) fn search(
        &self,
        back_off: &mut BackOff,
        bytes: &[u8],
        mut at: usize,
        behind: &mut BehindCursor,
        scratch: &mut [usize],
    ) -> Outcome {
        while back_off.pause() == 0 {
            let tried = match self.string {
                [] => self.run_matcher(bytes, at, behind, scratch),
                _ => self.compare_string(bytes, at, scratch),
            };
            let Some((start, outcome)) = tried else { return Outcome::Failed(bytes.len()) };
            let earned = (start - at).min(MOST);
            let Outcome::Idle(idle) = outcome else {
                // The scan would not have spared the steps of a match.
                back_off.book_candidate(earned, 0);
                return outcome;
            };
            back_off.book_candidate(
                earned,
                REGEX_LEAD_STEP_COST * self.matcher.step_weight() * (idle - start).min(MOST),
            );
            at = idle;
        }
        Outcome::Idle(at)
    }

    /// Where the matcher had to start for the next candidate, and what it found there.
    #[inline(always)]
    fn run_matcher(
        &self,
        bytes: &[u8],
        at: usize,
        behind: &mut BehindCursor,
        scratch: &mut [usize],
    ) -> Option<(usize, Outcome)> {
        let stretch = next_stretch(self.prefilter, bytes, at)?;
        Some((stretch.start, self.matcher.run(bytes, stretch.start, stretch.end, behind, scratch)))
    }

    /// The same for a string, whose factor ends exactly `reach` bytes into it.
    #[inline(always)]
    fn compare_string(&self, bytes: &[u8], at: usize, scratch: &mut [usize]) -> Option<(usize, Outcome)> {
        count(Counter::ComparedString);
        let before = self.prefilter.reach - 1;
        let start = Candidates::<1>::new(&self.prefilter.filter, Tier::best(), bytes)
            .next_from(at + before)?
            - before;
        (scratch[0], scratch[1]) = (start, start + self.string.len());
        Some((
            start,
            if bytes[start..].starts_with(self.string) {
                Outcome::Matched(0)
            } else {
                Outcome::Idle(start + 1)
            },
        ))
    }
}
