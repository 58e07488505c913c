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

use super::runner::Runner;
use crate::automata::events::Events;
use crate::prefilter::filter;
use crate::prefilter::stops::{FEW, Stops};
use crate::tier::{Level, Tier};
use remealy_format::filter::Filter;
use remealy_format::image::Reader;

pub(super) struct PrefilterKernel<'a> {
    /// Where the state has its [`Account`].
    pub(super) account_at: usize,
    /// Shorter blocks are read faster by the next kernel.
    min_len: usize,
    /// Whether it is worth running without a byte shuffle.
    portable: bool,
    /// What skipping a symbol saves, in 64ths of a cycle, in a short block and in a long one.
    gains: [usize; 2],
    /// How many symbols the filter looks at before the end of a window.
    lead_in: usize,
    /// A window that begins this far into a block ends after the lead-in.
    sure_from: usize,
    /// The most symbols that a shallow thread reads outside loops, with the cut.
    reach: usize,
    /// For each symbol, how much of `reach` it uses: none if a shallow loop accepts it, one if
    /// another shallow position does, and otherwise [`KILLS`]. Empty if all use one.
    costs: &'a [u8],
    /// Whether no shallow thread loops, so that `reach` symbols are always enough.
    bounded: bool,
    depths: &'a [u8],
    filter: Filter<'a>,
}

const KILLS: u8 = 2;

// The account that decides when to rest, in 64ths of a cycle.
const OPENING_CREDIT: usize = 1000 * 64;
const MAX_CREDIT: usize = 16_000 * 64;
const WINDOW_COST: usize = 40 * 64;
const EXAMINE_COST: usize = 6 * 64;
const STEP_COST: usize = 6 * 64;
/// How many symbols a skip rests for.
const REST: usize = 48 * 1024;

/// Whether a skip has been paying lately. It is two bytes of the state, so that it carries over
/// from one short chunk to the next. It never changes what is reported.
#[derive(Clone, Copy)]
pub(super) enum Account {
    Credit(usize),
    /// For this many more symbols.
    Resting(usize),
}

impl Account {
    /// What the stored number is above the credit in cycles, so that zero is the opening credit.
    const BIAS: isize = -(OPENING_CREDIT as isize / 64);

    #[inline(always)]
    pub(super) fn load(bytes: [u8; 2]) -> Self {
        match i16::from_le_bytes(bytes) as isize - Self::BIAS {
            cycles @ 0.. => Self::Credit(cycles as usize * 64),
            rest => Self::Resting(rest.unsigned_abs() * 16),
        }
    }

    #[inline(always)]
    pub(super) fn store(self) -> [u8; 2] {
        let number = match self {
            Self::Credit(credit) => (credit / 64) as isize + Self::BIAS,
            Self::Resting(..16) => 0,
            Self::Resting(rest) => Self::BIAS - (rest / 16) as isize,
        };
        (number as i16).to_le_bytes()
    }
}

/// The rows that a runner may know in advance for each stop.
type Rows = [Option<u16>; FEW];

impl<'a> PrefilterKernel<'a> {
    pub(super) const fn load(image: &mut Reader<'a>) -> Self {
        Self {
            account_at: image.number(),
            min_len: image.number(),
            portable: image.number() != 0,
            gains: [image.number(), image.number()],
            lead_in: image.number(),
            sure_from: image.number(),
            reach: image.number(),
            costs: image.bytes(),
            bounded: image.number() != 0,
            depths: image.bytes(),
            filter: Filter::read(image.bytes()),
        }
    }

    #[inline(always)]
    pub(super) fn suits(&self, tier: Tier, len: usize) -> bool {
        len >= self.min_len && (self.portable || tier.level() != Level::Portable)
    }

    /// Reads from `at` for as long as skipping pays. Returns where it stopped.
    #[inline(always)]
    pub(super) fn run(
        &self,
        tier: Tier,
        runner: &mut impl Runner,
        symbols: &[u8],
        mut at: usize,
        mut credit: usize,
        events: &mut Events,
    ) -> (usize, Account) {
        let len = symbols.len();
        let gain = self.gains[usize::from(len > 192)];
        // The filter cannot see a window that began in the block before.
        while at < self.lead_in.min(len) && !(at >= self.sure_from && runner.is_idle(self.depths)) {
            runner.run(&symbols[..=at], at, events);
            at += 1;
        }
        let (mut stops, mut rows, mut next) = (Stops::<[usize; FEW]>::new(), Rows::default(), 0);
        while at < len && !events.overflowed() {
            let limit = len.min(at + credit / STEP_COST);
            let shallow = runner.run_while_deep(self.depths, &symbols[..limit], at, events);
            if shallow == limit {
                let left = credit - STEP_COST * (limit - at);
                return (limit, if limit < len { Account::Resting(REST) } else { Account::Credit(left) });
            }
            while next < stops.len && stops.places[next] < shallow {
                next += 1;
            }
            if next == stops.len && stops.searched < len {
                filter::find(
                    &self.filter,
                    tier,
                    symbols,
                    shallow.max(self.lead_in).max(stops.searched),
                    &mut stops,
                );
                (next, rows) = (0, Rows::default());
                if self.bounded && stops.len > 1 {
                    runner.foresee(symbols, &stops.places[..stops.len], self.reach, &mut rows);
                }
            }
            let window = if next < stops.len { stops.places[next] } else { len };
            let (end, steps) = match rows.get(next) {
                Some(&Some(row)) if window < len && window > shallow + self.reach => {
                    runner.resume(row, window, events);
                    (window + 1, self.reach / 4)
                }
                _ => {
                    let (restart, end) = (
                        restart_before(self.costs, self.reach, symbols, shallow, window),
                        len.min(window + 1),
                    );
                    if restart > shallow {
                        runner.restart();
                    }
                    if end - restart > credit / STEP_COST + self.reach {
                        return (restart, Account::Resting(REST));
                    }
                    runner.run(&symbols[..end], restart, events);
                    (end, end - restart)
                }
            };
            let examining = EXAMINE_COST * core::mem::take(&mut stops.examined);
            let cost = WINDOW_COST + examining + STEP_COST * (shallow - at + steps);
            match (credit + gain * (end - at)).checked_sub(cost) {
                Some(left) => credit = left.min(MAX_CREDIT),
                None => return (end, Account::Resting(REST)),
            }
            at = end;
        }
        (at, Account::Credit(credit))
    }
}

/// The last place from `floor` on that no thread alive at `window` began before.
#[inline(always)]
pub(crate) fn restart_before(
    costs: &[u8],
    reach: usize,
    symbols: &[u8],
    floor: usize,
    window: usize,
) -> usize {
    let Some(costs) = costs.first_chunk::<256>() else {
        return window.saturating_sub(reach).max(floor);
    };
    let mut left = reach;
    for (index, &symbol) in symbols[floor..window].iter().enumerate().rev() {
        let cost = costs[usize::from(symbol)];
        left -= usize::from(cost & 1);
        if cost == KILLS || left == 0 {
            return floor + index;
        }
    }
    floor
}
