//! Starts an engine for captures only near the ends that a scan has found.
//!
//! This serves patterns without a rare literal, such as `[a-z]{8,13}`, which the scan's bit streams read
//! many times as fast as a tagged machine. If the first end after an offset is `end`, then a match from that
//! offset on either starts after `end`, or has a thread alive there. The pattern's bound says how far back
//! such a thread can have started.

use remealy_format::captures::ScanGuide;
use remealy_format::reach::NONE;

use super::matcher::Matcher;
use crate::automata::events::{Batch, Events};
use crate::automata::outcome::Outcome;
use crate::counters::{Counter, count};
use crate::prefilter::back_off::BackOff;
use crate::prefilter::reach;
use crate::prefilter::tuning::{SCANNED, SCANNED_MIN_LEN, SCANNED_THREADS_GAIN};
use crate::program::Program;
use crate::program::stream::Machine;
use crate::search::starts::cursor::EndCursor;
use crate::text::Text;
use crate::tier::Tier;

/// How many ends are kept when the scan runs ahead.
const ENDS_AHEAD: usize = ScanGuide::BURST + 256;

/// The machine that finds the ends of one pattern.
pub struct Scan<'a> {
    program: Program<'a>,
    guide: ScanGuide<'a>,
}

impl<'a> Scan<'a> {
    /// Joins a program with its serialized guide.
    #[must_use]
    pub const fn load(program: Program<'a>, guide: &'a [u8]) -> Self {
        Self { program, guide: ScanGuide::read(guide) }
    }

    /// Whether so many bytes are enough for a scan to beat `matcher` on its own.
    #[inline]
    #[must_use]
    pub fn pays(&self, matcher: &Matcher<'_>, len: usize) -> bool {
        len >= SCANNED_MIN_LEN || !matcher.is_deterministic()
    }

    /// Whether the pattern matches anywhere.
    #[must_use]
    pub fn is_match(&self, bytes: &[u8]) -> bool {
        ScannedSearch::new(self).end_after(bytes, 0).is_some()
    }
}

impl Machine for &Scan<'_> {
    type State = [u8; ScanGuide::STATE_LEN];

    fn step(&self, state: &mut Self::State, byte: u8, events: &mut Events) {
        self.program.step(state, &mut [0; ScanGuide::SCRATCH_WORDS], Some(byte), events);
    }

    fn finish(&self, state: &mut Self::State, events: &mut Events) {
        self.program.step(state, &mut [0; ScanGuide::SCRATCH_WORDS], None, events);
    }

    fn program(&self) -> &Program<'_> {
        &self.program
    }

    fn is_bulk(&self) -> bool {
        true
    }

    fn max_block(&self) -> usize {
        self.program.max_block()
    }

    fn run(&self, tier: Tier, state: &mut Self::State, bytes: &[u8], events: &mut Events) {
        self.program.run_bytes(tier, state, &mut [0; ScanGuide::SCRATCH_WORDS], bytes, events);
    }
}

/// The searches in one input, each from the end of the last match or later.
#[derive(Clone)]
pub struct ScannedSearch<'a> {
    ends: EndCursor<&'a Scan<'a>, Batch<ENDS_AHEAD>>,
    back_off: BackOff,
    /// Before this offset the matcher runs on its own, because matches have come too densely.
    paused_until: usize,
}

impl<'a> ScannedSearch<'a> {
    /// At the start of input.
    #[inline]
    #[must_use]
    pub fn new(scan: &'a Scan<'a>) -> Self {
        let ends = EndCursor::new(scan, [0; ScanGuide::STATE_LEN], Batch::new());
        Self { ends, back_off: BackOff::new(&SCANNED), paused_until: 0 }
    }

    /// Whether a search runs the matcher. Otherwise it gives only the first two slots.
    #[inline]
    #[must_use]
    pub fn runs_matcher(&self) -> bool {
        self.ends.machine.guide.len == NONE
    }

    /// As [`Matcher::search`].
    #[inline]
    pub fn search(
        &mut self,
        matcher: &Matcher<'_>,
        bytes: &[u8],
        mut at: usize,
        scratch: &mut [usize],
    ) -> Option<usize> {
        if !self.runs_matcher() {
            [scratch[0], scratch[1]] = self.next_of_fixed_len(bytes, at)?;
            return Some(0);
        }
        loop {
            let (start, busy_until) =
                if at < self.paused_until { (at, self.paused_until) } else { self.jump(matcher, bytes, at)? };
            match matcher.run(bytes, start, busy_until, scratch) {
                Outcome::Matched(pattern) => return Some(pattern),
                Outcome::Failed(_) | Outcome::Unsettled(_) => return None,
                Outcome::Idle(idle) => at = idle,
            }
        }
    }

    /// The start and the end of the next match, where all have one length and so an end says it all.
    fn next_of_fixed_len(&mut self, bytes: &[u8], at: usize) -> Option<[usize; 2]> {
        let len = self.ends.machine.guide.len;
        self.end_after(bytes, at.saturating_add(len - 1)).map(|end| [end - len, end])
    }

    /// The earliest start of a match from `at` on, and the end that tells of it.
    fn jump(&mut self, matcher: &Matcher<'_>, bytes: &[u8], at: usize) -> Option<(usize, usize)> {
        if self.back_off.pause() != 0 {
            self.ends.restart(at as u64);
        }
        let end = self.end_after(bytes, at)?;
        let start = reach::floor(&self.ends.machine.guide.bound, bytes, at, end);
        let gain = if matcher.is_deterministic() { 1 } else { SCANNED_THREADS_GAIN };
        self.back_off.book_candidate((start - at).min(SCANNED.max_credit) * gain, 0);
        if self.back_off.pause() != 0 {
            count(Counter::ScanPause);
            self.paused_until = end.saturating_add(self.back_off.pause());
        }
        Some((start, end))
    }

    /// The first end after `at` that has not been given yet.
    #[inline(always)]
    fn end_after(&mut self, bytes: &[u8], at: usize) -> Option<usize> {
        loop {
            let (_, end) = self.ends.next(Text::whole(bytes), u64::MAX)?;
            if end > at as u64 {
                count(Counter::ScannedEnd);
                return Some(end as usize);
            }
        }
    }
}
