//! The prefilter kernel: jumps over input in which no match can be under way.
//!
//! The compiler finds a *cut*: positions that every match must pass. The symbols that lead up to
//! one are a literal factor, and a filter finds the candidates, where a factor may end. A thread
//! that has not reached the cut is *shallow*, and can only have begun a bounded way back. So while
//! all threads are shallow, the state at the next candidate follows from the few symbols before it,
//! and the automaton restarts there. While a thread is past the cut, or *deep*, the automaton reads
//! every symbol. The end of the block counts as a candidate, which gives the true state for the
//! next block.
//!
//! Restarting also starts threads that only the start of input allows. They die before the
//! candidate: one that reached the cut would have been an earlier candidate.

use remealy_format::image::Reader;
use remealy_format::prefilter::Prefilter;

use super::runner::Runner;
use crate::automata::events::Events;
use crate::counters::{Counter, count};
use crate::prefilter::back_off::BackOff;
use crate::prefilter::candidates::{Candidates, FEW, is_worth_running};
use crate::prefilter::restart::restart_for;
use crate::prefilter::tuning::{SCAN_EXAMINE_COST, SCAN_STEP_COST};
use crate::tier::Tier;

pub(super) struct PrefilterKernel<'a> {
    /// Where the scanner's state has the two bytes of its [`BackOff`].
    pub(super) back_off_at: usize,
    /// Shorter blocks are read faster by the next kernel.
    min_len: usize,
    /// The credit that a symbol earns, in a block of up to [`MAX_SHORT_BLOCK`] and in a longer one.
    gains: [usize; 2],
    /// Which states have a deep thread, as a [`Runner`] takes it.
    depths: &'a [u8],
    prefilter: Prefilter<'a>,
}

/// The next kernel takes longer for each symbol in a block of up to this many.
const MAX_SHORT_BLOCK: usize = 192;

/// For each candidate of a batch, the row that the runner has worked out in advance, if it has.
type ForeseenRows = [Option<u16>; FEW];

impl<'a> PrefilterKernel<'a> {
    pub(super) const fn load(image: &mut Reader<'a>) -> Self {
        Self {
            back_off_at: image.number(),
            min_len: image.number(),
            gains: [image.number(), image.number()],
            depths: image.bytes(),
            prefilter: Prefilter::read(image.bytes()),
        }
    }

    #[inline(always)]
    pub(super) fn suits(&self, tier: Tier, len: usize) -> bool {
        len >= self.min_len && is_worth_running(&self.prefilter, tier)
    }

    /// Reads from `at` to the end, or until `back_off` starts a pause. Returns where it stopped.
    #[inline(always)]
    pub(super) fn run(
        &self,
        tier: Tier,
        runner: &mut impl Runner,
        symbols: &[u8],
        mut at: usize,
        back_off: &mut BackOff,
        events: &mut Events,
    ) -> usize {
        let len = symbols.len();
        let gain = self.gains[usize::from(len > MAX_SHORT_BLOCK)];
        // The filter cannot see a factor that began in the block before.
        while at < self.prefilter.lead_in.min(len)
            && !(at >= self.prefilter.sure_from && runner.is_idle(self.depths))
        {
            runner.run(&symbols[..=at], at, events);
            at += 1;
        }
        let mut candidates = Candidates::<FEW>::new(&self.prefilter.filter, tier, symbols);
        let mut rows = ForeseenRows::default();
        while at < len && !events.overflowed() {
            let affordable_steps = back_off.credit() / SCAN_STEP_COST;
            let limit = len.min(at + affordable_steps);
            let shallow = runner.run_while_deep(self.depths, &symbols[..limit], at, events);
            if shallow == limit {
                back_off.spend(SCAN_STEP_COST * (limit - at));
                if limit < len {
                    back_off.start_pause();
                }
                return limit;
            }

            count(Counter::PrefilterKernel);
            let foresee = |batch: &[usize]| {
                rows = ForeseenRows::default();
                if self.prefilter.bounded && batch.len() > 1 {
                    runner.foresee(symbols, batch, self.prefilter.reach, &mut rows);
                }
            };
            let candidate =
                candidates.next_from_with(shallow.max(self.prefilter.lead_in), foresee).unwrap_or(len);
            let end = len.min(candidate + 1);
            let steps = match rows.get(candidates.index_in_batch()) {
                Some(&Some(row)) if candidate < len && candidate > shallow + self.prefilter.reach => {
                    runner.resume(row, candidate, events);
                    // The runner has stepped four candidates side by side.
                    self.prefilter.reach / 4
                }
                _ => {
                    let restart = restart_for(&self.prefilter, symbols, shallow, candidate);
                    if restart > shallow {
                        runner.restart();
                    }
                    if end - restart > affordable_steps + self.prefilter.reach {
                        back_off.start_pause();
                        return restart;
                    }
                    runner.run(&symbols[..end], restart, events);
                    end - restart
                }
            };

            let cost =
                SCAN_EXAMINE_COST * candidates.take_examined() + SCAN_STEP_COST * (shallow - at + steps);
            back_off.book_candidate(gain * (end - at), cost);
            if back_off.pause() > 0 {
                return end;
            }
            at = end;
        }
        at
    }
}
