//! Chooses, match by match, how a `regex!` gets to the next one.
//!
//! | Where matches are | It uses |
//! |---|---|
//! | In a short input | The matcher, with its own prefilter. |
//! | Few | That prefilter while it seldom stops, and otherwise the scan. The matcher runs only near what they find. |
//! | So many that those back off | A lexer, which has no branch at the ends of a match. Where there is none, or it cannot go on, the matcher alone. |

use core::ops::Range;

use remealy_format::captures::MatchLexer;

use super::lead::Lead;
use super::matcher::Matcher;
use super::prefilter::next_stretch;
use super::scan::{Scan, ScannedEnds};
use super::wanted::Wanted;
use crate::automata::around::BehindCursor;
use crate::automata::outcome::Outcome;
use crate::counters::{Counter, count};
use crate::prefilter::back_off::BackOff;
use crate::prefilter::tuning::{
    REGEX, REGEX_FIRST_TRY, REGEX_LEAD, REGEX_MIN_LEN, REGEX_MIN_LEN_WITH_PREFILTER, REGEX_MIN_RUN,
};
use crate::search::starts::lexer::{self, Kept, TokenBlock};

/// What a pattern has besides its matcher. One that can match the empty string has neither.
pub(super) struct RegexKernels<'a> {
    pub(super) scan: Option<&'a Scan<'a>>,
    pub(super) lexer: Option<MatchLexer<'a>>,
}

impl<'a> RegexKernels<'a> {
    /// The scan, if `len` bytes are enough for it to beat `matcher`.
    #[inline(always)]
    fn scan_for(&self, matcher: &Matcher<'_>, len: usize) -> Option<&'a Scan<'a>> {
        self.scan.filter(|_| is_long(matcher, len) || !matcher.is_deterministic())
    }

    /// What the matcher should read from `from` on, before a scan is set up. `None` if there is no match.
    #[inline(always)]
    pub(super) fn first_stretch(
        &self,
        matcher: &Matcher<'_>,
        bytes: &[u8],
        from: usize,
    ) -> Option<Range<usize>> {
        match matcher.prefilter() {
            _ if self.scan.is_some() && is_long(matcher, bytes.len() - from) => {
                Some(from..from + REGEX_FIRST_TRY)
            }
            Some(prefilter) => next_stretch(prefilter, bytes, from),
            None => Some(from..usize::MAX),
        }
    }

    /// The first match from the start of that `stretch` on. A [`PacedSearch`] takes as long to set up as a short line
    /// does to search, so it is made only for the scan.
    #[inline(always)]
    pub(super) fn search_once(
        &self,
        matcher: &Matcher<'_>,
        bytes: &[u8],
        Range { start: mut at, end }: Range<usize>,
        wanted: Wanted,
        scratch: &mut [usize],
    ) -> Option<usize> {
        let behind = &mut { BehindCursor::START };
        if matcher.is_deterministic() || self.scan.is_none() {
            match matcher.run(bytes, at, end, behind, scratch) {
                Outcome::Matched(pattern) => return Some(pattern),
                Outcome::Failed(_) | Outcome::Unsettled(_) => return None,
                Outcome::Idle(idle) => at = idle,
            }
        }
        match self.scan_for(matcher, bytes.len() - at) {
            Some(scan) => scan_once(matcher, scan, bytes, at, wanted, scratch),
            None => matcher.search_on(bytes, at, behind, scratch),
        }
    }
}

/// Whether a scan is done with `len` bytes sooner than a tagged machine and the matcher's prefilter.
#[inline(always)]
pub(super) fn is_long(matcher: &Matcher<'_>, len: usize) -> bool {
    len >= if matcher.prefilter().is_some() { REGEX_MIN_LEN_WITH_PREFILTER } else { REGEX_MIN_LEN }
}

#[inline(never)]
fn scan_once(
    matcher: &Matcher<'_>,
    scan: &Scan<'_>,
    bytes: &[u8],
    at: usize,
    wanted: Wanted,
    scratch: &mut [usize],
) -> Option<usize> {
    PacedSearch::new(wanted).search_sparse(matcher, scan, bytes, at, &mut { BehindCursor::START }, scratch)
}

/// The searches in one input.
#[derive(Clone)]
pub(super) struct PacedSearch<'a> {
    wanted: Wanted,
    /// Whether the prefilter is still faster than the scan.
    lead: BackOff,
    /// Before this offset it is taken to be slower.
    scan_until: usize,
    /// It is made when it is first needed.
    ends: Option<ScannedEnds<'a>>,
    /// Whether either is still faster than reading every byte.
    back_off: BackOff,
    /// Before this offset matches are taken to be dense.
    dense_until: usize,
    /// The lexer's place. While it does not run, this has no matches left.
    block: TokenBlock,
    /// Where the lexer has started, while it runs.
    lexer_from: Option<usize>,
    /// Whether the lexer has stopped too soon to be started again in this dense stretch.
    is_lexer_off: bool,
}

impl<'a> PacedSearch<'a> {
    #[inline(always)]
    pub(super) fn new(wanted: Wanted) -> Self {
        Self {
            wanted,
            lead: BackOff::new(&REGEX_LEAD),
            scan_until: 0,
            ends: None,
            back_off: BackOff::new(&REGEX),
            dense_until: 0,
            block: TokenBlock::NEW,
            lexer_from: None,
            is_lexer_off: false,
        }
    }

    /// The next match, if the lexer has it in hand.
    #[inline(always)]
    pub(super) fn take_lexed(&mut self) -> Option<Range<usize>> {
        self.block.take_kept()
    }

    /// As [`Matcher::search`].
    #[inline(always)]
    pub(super) fn search(
        &mut self,
        matcher: &Matcher<'_>,
        kernels: &RegexKernels<'a>,
        bytes: &[u8],
        mut at: usize,
        behind: &mut BehindCursor,
        scratch: &mut [usize],
    ) -> Option<usize> {
        if let (Some(from), Some(table)) = (self.lexer_from, &kernels.lexer) {
            if let Some(span) = self.lex(table, bytes) {
                (scratch[0], scratch[1]) = (span.start, span.end);
                return Some(0);
            }
            at = self.block.open_token();
            (self.lexer_from, self.is_lexer_off) = (None, at - from < REGEX_MIN_RUN);
        }
        if at < self.dense_until {
            match matcher.run(bytes, at, self.dense_until, behind, scratch) {
                Outcome::Matched(pattern) => {
                    self.start_lexer(matcher, kernels, bytes, scratch[1]);
                    return Some(pattern);
                }
                Outcome::Failed(_) | Outcome::Unsettled(_) => return None,
                Outcome::Idle(idle) => at = idle,
            }
        }
        let pattern = match kernels.scan_for(matcher, bytes.len() - at) {
            Some(scan) => self.search_sparse(matcher, scan, bytes, at, behind, scratch),
            None => matcher.search_on(bytes, at, behind, scratch),
        }?;
        self.back_off.book_candidate((scratch[0] - at).min(REGEX.max_credit) * matcher.step_weight(), 0);
        if self.back_off.pause() != 0 {
            count(Counter::DenseMatches);
            self.dense_until = bytes.len().min(scratch[1].saturating_add(self.back_off.pause()));
            self.is_lexer_off = false;
        }
        Some(pattern)
    }

    #[inline(never)]
    fn lex(&mut self, table: &MatchLexer<'_>, bytes: &[u8]) -> Option<Range<usize>> {
        count(Counter::LexedMatch);
        let kept = Kept { outputs: 1, first_row: table.first_match };
        Some(lexer::next_kept(&table.lexer, &mut self.block, &bytes[..self.dense_until], kept)?.1)
    }

    /// Lets the lexer take over at `at`, if it can.
    #[inline(always)]
    fn start_lexer(&mut self, matcher: &Matcher<'_>, kernels: &RegexKernels<'_>, bytes: &[u8], at: usize) {
        if let Some(table) =
            kernels.lexer.as_ref().filter(|_| !self.is_lexer_off && self.wanted != Wanted::Groups)
        {
            self.lexer_from = Some(at);
            self.block.restart_in(table.starts.get(matcher.behind(bytes, at).into()), at);
        }
    }

    /// Searches by the prefilter while that leads, and else by the scan.
    #[inline(always)]
    fn search_sparse(
        &mut self,
        matcher: &Matcher<'_>,
        scan: &'a Scan<'a>,
        bytes: &[u8],
        mut at: usize,
        behind: &mut BehindCursor,
        scratch: &mut [usize],
    ) -> Option<usize> {
        if let Some(lead) = Lead::of(matcher, scan).filter(|_| at >= self.scan_until) {
            match lead.search(&mut self.lead, bytes, at, behind, scratch) {
                Outcome::Matched(pattern) => return Some(pattern),
                Outcome::Failed(_) | Outcome::Unsettled(_) => return None,
                Outcome::Idle(idle) => at = idle,
            }
            count(Counter::PrefilterYields);
            (self.ends, self.scan_until) = (None, at.saturating_add(self.lead.pause()));
            self.lead.wait(self.lead.pause());
        }
        self.search_near_ends(matcher, scan, bytes, at, behind, scratch)
    }

    #[inline(always)]
    fn search_near_ends(
        &mut self,
        matcher: &Matcher<'_>,
        scan: &'a Scan<'a>,
        bytes: &[u8],
        mut at: usize,
        behind: &mut BehindCursor,
        scratch: &mut [usize],
    ) -> Option<usize> {
        let ends = self.ends.get_or_insert_with(|| ScannedEnds::new(scan, at));
        if self.back_off.pause() != 0 {
            ends.restart(at);
        }
        if ends.give_matches() && self.wanted != Wanted::Groups {
            Range { start: scratch[0], end: scratch[1] } = ends.next_match(bytes, at)?;
            return Some(0);
        }
        loop {
            let (start, end) = ends.near_match(bytes, at)?;
            // A scan that has started inside the input can give a false end, but only of a match from before `at`.
            if self.wanted == Wanted::Presence && (start > at || at == 0) {
                (scratch[0], scratch[1]) = (start, end);
                return Some(0);
            } else if !matcher.is_deterministic() && matcher.prefilter().is_some() {
                // Each start is dear, and the factor of the match rules out more of them than its end does.
                return matcher.search_on(bytes, start, behind, scratch);
            }
            match matcher.run(bytes, start, end, behind, scratch) {
                Outcome::Matched(pattern) => return Some(pattern),
                Outcome::Failed(_) | Outcome::Unsettled(_) => return None,
                Outcome::Idle(idle) => at = idle,
            }
        }
    }
}
