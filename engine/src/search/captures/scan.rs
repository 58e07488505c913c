//! Starts an engine for captures only near the ends that a scan has found.
//!
//! This serves patterns without a rare literal, such as `[a-z]{8,13}`, which the scan's bit streams read
//! many times as fast as a tagged machine. If the first end after an offset is `end`, then a match from that
//! offset on either starts after `end`, or has a thread alive there. The pattern's bound says how far back
//! such a thread can have started.

use core::ops::Range;

use remealy_format::captures::ScanGuide;
use remealy_format::reach::NONE;

use crate::automata::events::{Batch, Events};
use crate::counters::{Counter, count};
use crate::prefilter::reach;
use crate::program::Program;
use crate::program::stream::Machine;
use crate::search::starts::cursor::EndCursor;
use crate::text::Text;
use crate::tier::Tier;
use crate::utf8::{FirstChar, is_continuation, read_char};

/// How many ends are kept when the scan runs ahead.
const ENDS_AHEAD: usize = ScanGuide::BURST + 256;

/// The machine that finds the ends of one pattern.
pub struct Scan<'a> {
    program: Program<'a>,
    pub(super) guide: ScanGuide<'a>,
}

impl<'a> Scan<'a> {
    /// Joins a program with its serialized guide.
    #[must_use]
    pub const fn load(program: Program<'a>, guide: &'a [u8]) -> Self {
        Self { program, guide: ScanGuide::read(guide) }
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

/// The ends of a [`Scan`] in one input.
#[derive(Clone)]
pub(super) struct ScannedEnds<'a>(EndCursor<&'a Scan<'a>, Batch<ENDS_AHEAD>>);

impl<'a> ScannedEnds<'a> {
    /// For matches that start at `from` or later.
    #[inline(always)]
    pub(super) fn new(scan: &'a Scan<'a>, from: usize) -> Self {
        let mut ends = Self(EndCursor::new(scan, [0; ScanGuide::STATE_LEN], Batch::new()));
        if from > 0 {
            ends.restart(from);
        }
        ends
    }

    /// Leaves out the input before `at`.
    pub(super) fn restart(&mut self, at: usize) {
        self.0.restart(at as u64, self.0.machine.guide.run_up);
    }

    /// Whether the ends and the pattern's lengths alone give its matches.
    #[inline(always)]
    pub(super) fn give_matches(&self) -> bool {
        self.0.machine.guide.least != 0
    }

    /// The next match from `at` on, where they do.
    #[inline(always)]
    pub(super) fn next_match(&mut self, bytes: &[u8], at: usize) -> Option<Range<usize>> {
        let ScanGuide { least, most, counts_chars, .. } = self.0.machine.guide;
        let (start, mut end) = loop {
            let end = self.after(bytes, at.saturating_add(least - 1))?;
            let start = if counts_chars {
                chars_back(&bytes[at..end], least).map(|start| at + start)
            } else {
                Some(end - least)
            };
            if let Some(start) = start {
                break (start, end);
            }
        };
        for _ in least..if most == NONE { usize::MAX } else { most } {
            let len = match bytes.get(end) {
                Some(0x80..) if counts_chars => {
                    if let FirstChar::Char(_, len) = read_char(&bytes[end..]) {
                        len
                    } else {
                        break;
                    }
                }
                _ => 1,
            };
            if self.0.next(Text::whole(bytes), (end + len + 1) as u64).is_none() {
                break;
            }
            end += len;
        }
        Some(start..end)
    }

    /// The earliest start of a match from `at` on, and the end that tells of it.
    #[inline(always)]
    pub(super) fn near_match(&mut self, bytes: &[u8], at: usize) -> Option<(usize, usize)> {
        let end = self.after(bytes, at)?;
        Some((reach::floor(&self.0.machine.guide.bound, bytes, at, end), end))
    }

    /// The first end after `at` that has not been given yet.
    #[inline(always)]
    pub(super) fn after(&mut self, bytes: &[u8], at: usize) -> Option<usize> {
        loop {
            let (_, end) = self.0.next(Text::whole(bytes), u64::MAX)?;
            if end > at as u64 {
                count(Counter::ScannedEnd);
                return Some(end as usize);
            }
        }
    }
}

/// Where the last `count` characters of `bytes` start, if it has so many.
#[inline(always)]
fn chars_back(bytes: &[u8], mut count: usize) -> Option<usize> {
    bytes.iter().rposition(|&byte| {
        count -= usize::from(!is_continuation(byte));
        count == 0
    })
}
