//! The cursor over the places where a filter stops.

use remealy_format::filter::Filter;
use remealy_format::prefilter::Prefilter;
use remealy_format::width::Width;

use super::filter;
use super::stops::Stops;
use crate::tier::Tier;

/// The batch of a user that runs an automaton at each candidate. One call of a filter then serves
/// several, and little is wasted if the automaton reads past them or the user backs off.
pub(crate) const FEW: usize = 8;

/// Whether `prefilter` is worth running on `tier`. Some filters are fast only with a byte shuffle, which
/// the portable tier lacks.
#[inline(always)]
pub(crate) fn is_worth_running(prefilter: &Prefilter<'_>, tier: Tier) -> bool {
    prefilter.portable || tier.width() != Width::Word
}

/// The candidates of a filter in some symbols, from left to right. Each is the index of the last
/// symbol of a factor that may be there.
///
/// The filter runs until it has `BATCH` of them, and they are kept for the next calls. So it looks
/// at no place twice, and with a `BATCH` of 1 it never reads on past what was asked for.
pub(crate) struct Candidates<'a, const BATCH: usize> {
    filter: &'a Filter<'a>,
    tier: Tier,
    symbols: &'a [u8],
    stops: Stops<[usize; BATCH]>,
    /// How many of `stops` lie before the last place that was asked for.
    passed: usize,
}

impl<'a, const BATCH: usize> Candidates<'a, BATCH> {
    #[inline(always)]
    pub(crate) fn new(filter: &'a Filter<'a>, tier: Tier, symbols: &'a [u8]) -> Self {
        Self { filter, tier, symbols, stops: Stops::new(), passed: 0 }
    }

    /// The first candidate at `from` or later. `from` must be at least the filter's lead-in, and
    /// must not decrease from one call to the next.
    #[inline(always)]
    pub(crate) fn next_from(&mut self, from: usize) -> Option<usize> {
        self.next_from_with(from, |_| {})
    }

    /// Like [`next_from`](Self::next_from), and shows each new batch to `on_batch` first.
    #[inline(always)]
    pub(crate) fn next_from_with(&mut self, from: usize, on_batch: impl FnOnce(&[usize])) -> Option<usize> {
        while self.passed < self.stops.len && self.stops.places[self.passed] < from {
            self.passed += 1;
        }
        if self.passed == self.stops.len && self.stops.searched < self.symbols.len() {
            on_batch(self.next_batch(from));
        }
        (self.passed < self.stops.len).then(|| self.stops.places[self.passed])
    }

    /// Drops the batch in hand, and gives the next one from `from` on. It is empty only if the
    /// filter has reached the end.
    #[inline(always)]
    pub(crate) fn next_batch(&mut self, from: usize) -> &[usize] {
        let from = from.max(self.stops.searched);
        filter::find(self.filter, self.tier, self.symbols, from, &mut self.stops);
        self.passed = 0;
        let batch = &self.stops.places[..self.stops.len];
        debug_assert!(batch.first().is_none_or(|&first| first >= from));
        batch
    }

    /// Where in its batch the candidate that was given last stands.
    #[inline(always)]
    pub(crate) fn index_in_batch(&self) -> usize {
        self.passed
    }

    /// The filter has looked at every place before this one.
    #[inline(always)]
    pub(crate) fn searched(&self) -> usize {
        self.stops.searched
    }

    /// How many places took a closer look in the last batch. It is 0 when asked again.
    #[inline(always)]
    pub(crate) fn take_examined(&mut self) -> usize {
        core::mem::take(&mut self.stops.examined)
    }
}
