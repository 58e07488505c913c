//! Chooses, match by match, how a `regex!` gets to the next one.
//!
//! | Where matches are | It uses |
//! |---|---|
//! | In a short input | The matcher, with its own prefilter. |
//! | Few | The scan or that prefilter, and the matcher only near what they find. |
//! | So many that those back off | A lexer, which has no branch at the ends of a match. Where there is none, or it cannot go on, the matcher alone. |

use core::ops::Range;

use remealy_format::captures::MatchLexer;

use super::matcher::Matcher;
use super::scan::{Scan, ScannedEnds};
use crate::automata::outcome::Outcome;
use crate::counters::{Counter, count};
use crate::prefilter::back_off::BackOff;
use crate::prefilter::tuning::{
    REGEX, REGEX_MIN_LEN, REGEX_MIN_LEN_WITH_PREFILTER, REGEX_MIN_RUN, REGEX_THREADS_GAIN,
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
    pub(super) fn scan_for(&self, matcher: &Matcher<'_>, len: usize) -> Option<&'a Scan<'a>> {
        let least = if matcher.has_prefilter() { REGEX_MIN_LEN_WITH_PREFILTER } else { REGEX_MIN_LEN };
        self.scan.filter(|_| len >= least || !matcher.is_deterministic())
    }
}

/// The searches in one input.
#[derive(Clone)]
pub(super) struct PacedSearch<'a> {
    /// Whether the matcher must run on every match.
    wants_groups: bool,
    /// It is made when it is first needed.
    ends: Option<ScannedEnds<'a>>,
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
    pub(super) fn new(wants_groups: bool) -> Self {
        let back_off = BackOff::new(&REGEX);
        Self {
            wants_groups,
            ends: None,
            back_off,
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
            match matcher.run(bytes, at, self.dense_until, scratch) {
                Outcome::Matched(pattern) => {
                    self.start_lexer(matcher, kernels, bytes, scratch[1]);
                    return Some(pattern);
                }
                Outcome::Failed(_) | Outcome::Unsettled(_) => return None,
                Outcome::Idle(idle) => at = idle,
            }
        }
        let pattern = match kernels.scan_for(matcher, bytes.len() - at) {
            Some(scan) => self.search_near_ends(matcher, scan, bytes, at, scratch),
            None => matcher.search(bytes, at, scratch),
        }?;
        let gain = if matcher.is_deterministic() { 1 } else { REGEX_THREADS_GAIN };
        self.back_off.book_candidate((scratch[0] - at).min(REGEX.max_credit) * gain, 0);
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
        if let Some(table) = kernels.lexer.as_ref().filter(|_| !self.is_lexer_off && !self.wants_groups) {
            self.lexer_from = Some(at);
            self.block.restart_in(table.starts.get(matcher.behind(bytes, at).into()), at);
        }
    }

    #[inline(always)]
    fn search_near_ends(
        &mut self,
        matcher: &Matcher<'_>,
        scan: &'a Scan<'a>,
        bytes: &[u8],
        mut at: usize,
        scratch: &mut [usize],
    ) -> Option<usize> {
        let ends = self.ends.get_or_insert_with(|| ScannedEnds::new(scan, at));
        if self.back_off.pause() != 0 {
            ends.restart(at);
        }
        if ends.give_matches() && !self.wants_groups {
            Range { start: scratch[0], end: scratch[1] } = ends.next_match(bytes, at)?;
            return Some(0);
        }
        loop {
            let (start, end) = ends.near_match(bytes, at)?;
            if !matcher.is_deterministic() && matcher.has_prefilter() {
                // Each start is dear, and the factor of the match rules out more of them than its end does.
                return matcher.search(bytes, start, scratch);
            }
            match matcher.run(bytes, start, end, scratch) {
                Outcome::Matched(pattern) => return Some(pattern),
                Outcome::Failed(_) | Outcome::Unsettled(_) => return None,
                Outcome::Idle(idle) => at = idle,
            }
        }
    }
}
