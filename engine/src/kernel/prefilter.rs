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

use remealy_format::kernels::{MAX_SHORT_BLOCK, PrefilterKernel};

use super::runner::Runner;
use crate::automata::events::Events;
use crate::counters::{Counter, count};
use crate::prefilter::back_off::BackOff;
use crate::prefilter::candidates::{Candidates, FEW};
use crate::prefilter::restart::restart_for;
use crate::prefilter::tuning::{SCAN_EXAMINE_COST, SCAN_STEP_COST};
use crate::tier::Tier;

/// For each candidate of a batch, the row that the runner has worked out in advance, if it has.
type ForeseenRows = [Option<u16>; FEW];

/// Whether `kernel` is worth starting on a block of `len` symbols.
#[inline(always)]
pub(super) fn suits(kernel: &PrefilterKernel<'_>, tier: Tier, len: usize) -> bool {
    len >= kernel.min_lens.get(tier.width() as usize)
}

/// Reads from `at` to the end, or until `back_off` starts a pause. Returns where it stopped.
#[inline(always)]
pub(super) fn run(
    kernel: &PrefilterKernel<'_>,
    tier: Tier,
    runner: &mut impl Runner,
    symbols: &[u8],
    mut at: usize,
    back_off: &mut BackOff,
    events: &mut Events,
) -> usize {
    let (PrefilterKernel { prefilter, depths, .. }, len) = (kernel, symbols.len());
    let gains = if len > MAX_SHORT_BLOCK { kernel.long_gains } else { kernel.short_gains };
    let gain = gains.get(tier.width() as usize);
    // The filter cannot see a factor that began in the block before, so the automaton reads the
    // lead-in. It may stop at `sure_from` if no thread is alive, as no factor has then begun.
    while at < prefilter.lead_in.min(len) && !(at >= prefilter.sure_from && runner.is_idle(depths)) {
        runner.run(&symbols[..=at], at, events);
        at += 1;
    }
    let mut candidates = Candidates::<FEW>::new(&prefilter.filter, tier, symbols);
    let mut rows = ForeseenRows::default();
    while at < len && !events.overflowed() {
        // Deep threads are followed symbol by symbol, for as long as the credit lasts.
        let affordable_steps = back_off.credit() / SCAN_STEP_COST;
        let limit = len.min(at + affordable_steps);
        let shallow = runner.run_while_deep(depths, &symbols[..limit], at, events);
        if shallow == limit {
            back_off.spend(SCAN_STEP_COST * (limit - at));
            if limit < len {
                back_off.start_pause();
            }
            return limit;
        }

        // All threads are shallow, so nothing can match before the next candidate.
        count(Counter::PrefilterKernel);
        let foresee = |batch: &[usize]| {
            rows = ForeseenRows::default();
            if prefilter.bounded && batch.len() > 1 {
                runner.foresee(symbols, batch, prefilter.reach, &mut rows);
            }
        };
        let candidate = candidates.next_from_with(shallow.max(prefilter.lead_in), foresee).unwrap_or(len);
        let end = len.min(candidate + 1);
        // Bring the automaton to its true state just after the candidate.
        let steps = match rows.get(candidates.index_in_batch()) {
            Some(&Some(row)) if candidate < len && candidate > shallow + prefilter.reach => {
                runner.resume(row, candidate, events);
                // The runner has stepped four candidates side by side.
                prefilter.reach / 4
            }
            _ => {
                let restart = restart_for(prefilter, symbols, shallow, candidate);
                // Otherwise the candidate is so near that the automaton goes on from where it is.
                if restart > shallow {
                    runner.restart();
                }
                if end - restart > affordable_steps + prefilter.reach {
                    back_off.start_pause();
                    return restart;
                }
                runner.run(&symbols[..end], restart, events);
                end - restart
            }
        };

        let cost = SCAN_EXAMINE_COST * candidates.take_examined() + SCAN_STEP_COST * (shallow - at + steps);
        back_off.book_candidate(gain * (end - at), cost);
        if back_off.pause() > 0 {
            return end;
        }
        at = end;
    }
    at
}
