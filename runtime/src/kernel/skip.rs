//! Jumps over input in which no match can be under way.
//!
//! The compiler finds a *cut*: positions that every match must pass. The symbols that lead up to
//! one form a *window*, and a [`Filter`] finds where windows may end. A thread that has not
//! reached the cut is *shallow*, and can only have begun a bounded way back. So while all threads
//! are shallow, the state at the next window follows from the few symbols before it, and the
//! automaton restarts there. The end of the block counts as a window, which gives the true state
//! for the next block.
//!
//! Restarting also starts threads that only the start of input allows. They die before the
//! window: one that reached the cut would have been an earlier window.

use super::filter::Filter;
use super::runner::Runner;
use crate::engine::events::Events;
use crate::engine::image::Reader;
use crate::tier::{Level, Tier};

pub(super) struct Skip<'a> {
    /// Where the state counts down the turns for which this skip rests.
    pub(super) rest_at: usize,
    /// Shorter blocks are read faster by the next kernel.
    min_len: usize,
    /// Whether it is worth running without a byte shuffle.
    portable: bool,
    /// What skipping a symbol saves, in 64ths of a cycle.
    gain: usize,
    /// How many symbols the filter looks at before the end of a window.
    lead_in: usize,
    /// Whether every window is longer than `lead_in`.
    windows_are_full: bool,
    /// The most symbols that a shallow thread reads outside loops, with the cut.
    reach: usize,
    /// For each symbol, how much of `reach` it uses: none if a shallow loop accepts it, one if
    /// another shallow position does, and otherwise [`KILLS`]. Empty if all use one.
    costs: &'a [u8],
    depths: &'a [u8],
    filter: Filter<'a>,
}

const KILLS: u8 = 2;

// The account that decides when to rest, in 64ths of a cycle.
const OPENING_CREDIT: usize = 600 * 64;
const MAX_CREDIT: usize = 8000 * 64;
const WINDOW_COST: usize = 50 * 64;
const STEP_COST: usize = 6 * 64;
const RESTING_TURNS: u8 = 12;

impl<'a> Skip<'a> {
    pub(super) const fn load(image: &mut Reader<'a>) -> Self {
        Self {
            rest_at: image.number(),
            min_len: image.number(),
            portable: image.number() != 0,
            gain: image.number(),
            lead_in: image.number(),
            windows_are_full: image.number() != 0,
            reach: image.number(),
            costs: image.bytes(),
            depths: image.bytes(),
            filter: Filter::load(image),
        }
    }

    #[inline(always)]
    pub(super) fn suits(&self, tier: Tier, len: usize) -> bool {
        len >= self.min_len && (self.portable || tier.level() != Level::Portable)
    }

    /// Reads from `at` for as long as skipping pays. Returns where it stopped, and for how many
    /// turns it should then rest.
    #[inline(always)]
    pub(super) fn run(
        &self,
        tier: Tier,
        runner: &mut impl Runner,
        symbols: &[u8],
        mut at: usize,
        events: &mut Events,
    ) -> (usize, u8) {
        let len = symbols.len();
        // The filter cannot see a window that began in the block before.
        while at < self.lead_in.min(len) && !(self.windows_are_full && runner.is_idle(self.depths)) {
            runner.run(&symbols[..=at], at, events);
            at += 1;
        }
        let mut credit = OPENING_CREDIT;
        while at < len && !events.overflowed() {
            let limit = len.min(at + credit / STEP_COST);
            let shallow = runner.run_while_deep(self.depths, &symbols[..limit], at, events);
            if shallow == limit {
                return (limit, if limit < len { RESTING_TURNS } else { 0 });
            }
            let window = self.filter.find(tier, symbols, shallow.max(self.lead_in));
            let restart = self.restart_before(symbols, shallow, window);
            if restart > shallow {
                runner.restart();
            }
            let end = len.min(window + 1);
            if end - restart > credit / STEP_COST + self.reach {
                return (restart, RESTING_TURNS);
            }
            runner.run(&symbols[..end], restart, events);
            let cost = WINDOW_COST + STEP_COST * (shallow - at + end - restart);
            match (credit + self.gain * (end - at)).checked_sub(cost) {
                Some(left) => credit = left.min(MAX_CREDIT),
                None if end < len => return (end, RESTING_TURNS),
                None => {}
            }
            at = end;
        }
        (at, 0)
    }

    /// The last place from `floor` on that no thread alive at `window` began before.
    #[inline(always)]
    fn restart_before(&self, symbols: &[u8], floor: usize, window: usize) -> usize {
        let Some(costs) = self.costs.first_chunk::<256>() else {
            return window.saturating_sub(self.reach).max(floor);
        };
        let mut left = self.reach;
        for (index, &symbol) in symbols[floor..window].iter().enumerate().rev() {
            let cost = costs[usize::from(symbol)];
            left -= usize::from(cost & 1);
            if cost == KILLS || left == 0 {
                return floor + index;
            }
        }
        floor
    }
}
