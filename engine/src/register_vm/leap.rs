//! Moves threads on to some place, and reads as little as it can on the way.
//!
//! Only the threads that are alive at that place matter. There are three kinds of leap:
//!
//! 1. The bytes before the place show that all those threads start later. The others are dropped.
//! 2. No thread is alive, and a filter shows that none gets past the head of its pattern for some way.
//! 3. The oldest thread stands in the rule's only wide loop, which takes all bytes for some way.
//!    Any other thread that gets there is younger, and so is dropped.
//!
//! After the last two, the threads that were passed over are young, and a short run finds them again.

use core::ops::ControlFlow;

use remealy_format::reach::Reach;
use remealy_format::starts::{RUN_UP, Track, TrackAround, WideLoop};

use super::automaton::{RegisterVm, count, position};
use super::walk::{Found, Walk};
use crate::automata::decoder::Decoder;
use crate::counters::{self, Counter};
use crate::lines::{self, LineEnds};
use crate::prefilter::reach;
use crate::text::Text;

/// How many bytes are read before a leap is tried again. As it is odd, and no multiple of three,
/// the tries cannot all fall inside characters.
const STEP: usize = 17;

/// The threads of a track, with what they need to leap.
pub(crate) struct Leaper<'a> {
    pub(crate) threads: RegisterVm<'a>,
    // The other fields of the `Track`.
    pub(crate) state_at: usize,
    state_len: usize,
    pub(crate) reach: Reach<'a>,
    wide_loop: Option<WideLoop<'a>>,
    pub(crate) around: Option<TrackAround<'a>>,
}

impl<'a> Leaper<'a> {
    #[inline]
    pub(crate) const fn new(track: Track<'a>, decoder: Option<&Decoder<'a>>, line_ends: LineEnds) -> Self {
        let Track { threads, state_at, state_len, reach, wide_loop, around } = track;
        Self {
            threads: RegisterVm { table: threads, decoder: decoder.copied(), line_ends },
            state_at,
            state_len,
            reach,
            wide_loop,
            around,
        }
    }

    /// Its own part of a state.
    #[inline]
    pub(crate) fn state<'s>(&self, state: &'s mut [u8]) -> &'s mut [u8] {
        &mut state[self.state_at..][..self.state_len]
    }

    /// Goes on until `walk` has passed `stop` or the text has ended, or `on_found` breaks. It may
    /// miss the matches that end before `target`, and may leap as far as that.
    pub(crate) fn advance(
        &self,
        walk: &mut Walk,
        state: &mut [u8],
        text: Text<'_>,
        (target, stop): (u64, u64),
        mut on_found: impl FnMut(Found) -> ControlFlow<()>,
    ) {
        let (target, stop) =
            (text.index(target), text.index(stop).min(text.decoded_len(false, self.threads.line_ends)));
        let floor = reach::floor(&self.reach.whole, text.bytes, text.index(walk.offset), target);
        loop {
            let until = match text.index(walk.offset) {
                at if at + RUN_UP > target => stop,
                at if !walk.can_leap(&self.threads, state) => stop.min(at + STEP),
                _ => stop.min(self.leap(walk, state, text, floor, target)),
            };
            loop {
                let at = text.index(walk.offset).min(until);
                let mut input = self.piece(text, at, until);
                let end = at + input.len();
                let is_last = text.is_last && end == text.bytes.len();
                while let Some(found) = walk.next(&self.threads, state, &mut input, is_last) {
                    if on_found(found).is_break() {
                        return;
                    }
                }
                if end == until {
                    break;
                }
            }
            if text.index(walk.offset) >= stop {
                return;
            }
        }
    }

    /// What the threads read from the index `at` on. That is all up to `until`, unless a byte is replaced.
    #[inline(always)]
    fn piece<'t>(&self, text: Text<'t>, at: usize, until: usize) -> &'t [u8] {
        let by_lines = self.threads.line_ends == LineEnds::ByLines;
        let replaced = by_lines.then(|| (at..until).find(|&at| lines::is_replaced(text.bytes, at))).flatten();
        if replaced == Some(at) { b"\n" } else { &text.bytes[at..replaced.unwrap_or(until)] }
    }

    /// Leaps if it can. No thread that is alive at `target` starts before `floor`. Returns the index up to
    /// which to read before the next try.
    fn leap(&self, walk: &mut Walk, state: &mut [u8], text: Text<'_>, floor: usize, target: usize) -> usize {
        let (threads, at) = (&self.threads, text.index(walk.offset));
        // A leap may have to read a run-up again, so a shorter one gains nothing.
        let is_far = |index: usize| index >= at + RUN_UP;
        // No thread is alive, and none can start.
        if !threads.can_match(state) || count(state) == 0 && walk.offset > walk.ceiling {
            walk.jump(threads, state, text, target, 0);
            return target;
        }
        // The first two kinds of leap.
        if count(state) == 0 || is_far(floor) {
            let from = floor.max(at).max(text.index(walk.floor)).min(target);
            let starts = reach::next_starts(&self.reach, text.bytes, from, target);
            if is_far(starts.start) {
                counters::count(Counter::Leap);
                walk.jump(threads, state, text, starts.start, 0);
            }
            let has_filter = cfg!(kernels) && self.reach.head.is_some();
            return if has_filter || self.wide_loop.is_none() { starts.end } else { from + STEP };
        }
        // The third kind.
        if let Some(wide) = &self.wide_loop
            && threads.list(state).next().is_some_and(|oldest| position(oldest) == wide.position)
        {
            let end = at + reach::run_outside(wide.leaving, &text.bytes[at..target]);
            // The last byte is read, as the thread may report after it.
            let next = reach::floor(&wide.outside, text.bytes, at, end).min(end.saturating_sub(1));
            if is_far(next) {
                counters::count(Counter::LoopLeap);
                walk.jump(threads, state, text, next, 1);
            }
            return end + 1;
        }
        at + STEP
    }
}
