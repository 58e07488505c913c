//! Lets a parser in which no match is under way pass over the part of a chunk in which none can start.

use remealy_format::prefilter::Prefilter;

use crate::counters::{Counter, count};
use crate::prefilter::back_off::BackOff;
use crate::prefilter::candidates::{Candidates, FEW, is_worth_running};
use crate::prefilter::restart::restart_for;
use crate::prefilter::tuning::{CAPTURES_MIN_JUMP, PARSER};
use crate::tier::Tier;
use crate::utf8::MAX_CHAR_LEN;

/// A prefilter at work on one chunk.
pub(super) struct Jumps<'a> {
    prefilter: &'a Prefilter<'a>,
    chunk: &'a [u8],
    candidates: Candidates<'a, FEW>,
    back_off: BackOff,
    /// It is not asked before this offset.
    pub(super) due: usize,
}

impl<'a> Jumps<'a> {
    /// Starts on a chunk, if there is a prefilter and that is worth running on it.
    #[inline(always)]
    pub(super) fn new(prefilter: Option<&'a Prefilter<'a>>, chunk: &'a [u8]) -> Option<Self> {
        let prefilter =
            prefilter.filter(|prefilter| chunk.len() >= prefilter.lead_in + 2 * CAPTURES_MIN_JUMP)?;
        let tier = Some(Tier::best()).filter(|&tier| is_worth_running(prefilter, tier))?;
        let candidates = Candidates::new(&prefilter.filter, tier, chunk);
        // The filter cannot see a factor that ends sooner.
        Some(Self { prefilter, chunk, candidates, back_off: BackOff::new(&PARSER), due: prefilter.lead_in })
    }

    /// How many bytes from `at` on the parser can pass over.
    ///
    /// It lands a character before the first place where a match can start, so that assertions there see what is
    /// behind them. A match may also begin at the end of the chunk and have its factor in the next.
    #[inline]
    pub(super) fn jump(&mut self, at: usize) -> usize {
        count(Counter::ParserJump);
        let candidate = self.candidates.next_from(at).unwrap_or(self.chunk.len());
        let passed =
            (restart_for(self.prefilter, self.chunk, at, candidate) - at).saturating_sub(MAX_CHAR_LEN);
        self.back_off.book_candidate(passed.min(PARSER.max_credit), 0);
        self.due = candidate.saturating_add(1 + self.back_off.pause());
        passed
    }
}
