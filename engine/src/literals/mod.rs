//! The rules of a large set that do not read every symbol.
//!
//! One literal [`scan`] finds the [`factors`] of all of them. A factor is a whole match, or it is a
//! trigger, which starts a [`suffix`] engine. The parts that read every symbol may report triggers
//! too. Factors and engines may look a bounded way back, so the state keeps a [`history`].

#[cfg(kernels)]
mod bulk;
mod factors;
mod history;
mod packing;
mod scan;
mod suffix;

use history::{BlockRoom, MARGINS, PaddedBlock};
use remealy_format::suffixes::{self, MAX_HISTORY};

use crate::automata::events::{Event, Events};
use crate::tier::Tier;

/// The longest block. It is copied behind the history, so that nothing has to mind the seam.
#[cfg(kernels)]
pub(crate) const MAX_BLOCK: usize = 8192;
/// The most symbols that one byte gives.
const MAX_SYMBOLS: usize = 8;

/// The literal scan and the suffix engines of a set.
pub struct Suffixes<'a>(suffixes::Suffixes<'a>);

/// The suffix engines that have a thread, as a bit for each.
#[derive(Clone, Copy, Default)]
pub struct Running<'a>(&'a [u8]);

impl Running<'_> {
    #[inline]
    pub(crate) fn has(self, engine: usize) -> bool {
        self.0[engine / 8] >> (engine % 8) & 1 != 0
    }
}

impl<'a> Suffixes<'a> {
    /// Reads them from their serialized table.
    #[must_use]
    pub const fn load(bytes: &'a [u8]) -> Self {
        Self(suffixes::Suffixes::read(bytes))
    }

    /// Reads the `symbols` of one byte. The events from `first` on are the sorted ones that the parts have
    /// given for it. This merges its own matches in among those, and takes the triggers out.
    #[inline(never)]
    pub(crate) fn read(
        &self,
        state: &mut [u8],
        scratch: &mut [u64],
        symbols: &[u8],
        first: usize,
        events: &mut Events,
    ) {
        let room = &mut BlockRoom::<{ MARGINS + MAX_HISTORY + MAX_SYMBOLS }>::new();
        self.scan_block(None, &room.fill(&self.0, state, symbols), state, scratch, first, events);
    }

    /// Like [`read`](Self::read) for a whole block, with the filters. If the events overflow, the state is
    /// of no use, and the caller tries again with a shorter block.
    #[cfg(kernels)]
    #[inline(never)]
    pub(crate) fn run_symbols(
        &self,
        tier: Tier,
        (state, scratch): (&mut [u8], &mut [u64]),
        symbols: &[u8],
        first: usize,
        events: &mut Events,
    ) {
        if symbols.len() == MAX_BLOCK {
            // The scan reads a copy, so nothing else would fetch the next block in the meantime.
            crate::simd::prefetch_after(symbols);
        }
        let room = &mut BlockRoom::<{ MARGINS + MAX_HISTORY + MAX_BLOCK }>::new();
        self.scan_block(Some(tier), &room.fill(&self.0, state, symbols), state, scratch, first, events);
    }

    /// Lists the triggers and words of a block, runs the engines on them, and keeps the new history.
    /// Without a `tier` no filter is used.
    fn scan_block(
        &self,
        tier: Option<Tier>,
        text: &PaddedBlock<'_>,
        state: &mut [u8],
        scratch: &mut [u64],
        first: usize,
        events: &mut Events,
    ) {
        let table = &self.0;
        if text.block().is_empty() {
            return;
        }
        if text.before == 0 {
            // Rules that begin with `^` are triggered before the first symbol.
            let middle = events.len();
            table.at_start.iter().for_each(|trigger| events.push(Event::ends(trigger as u32).with_end(0)));
            events.merge(first, middle, events.len());
        }
        if let Some(literals) = table.scan.as_ref().filter(|_| self.has_factors_after(text.before)) {
            scan::find(literals, tier, text, first, events);
        }
        if !events.overflowed() {
            suffix::run_all(table, text, state, scratch, first, events);
        }
        text.remember(table, state);
    }

    /// Whether the literal scan can still find anything after `read` symbols. If all its rules are
    /// anchored, that ends once the start of input has left the history.
    fn has_factors_after(&self, read: usize) -> bool {
        self.0.scan.is_some() && !(self.0.anchored && read > self.0.history)
    }

    /// Adds the outputs that the end of input settles to the sorted events from `first` on.
    pub(crate) fn finish(&self, state: &[u8], scratch: &mut [u64], first: usize, events: &mut Events) {
        if let Some(literals) = &self.0.scan {
            let room = &mut BlockRoom::<{ MARGINS + MAX_HISTORY }>::new();
            scan::finish(literals, &room.fill(&self.0, state, &[]), first, events);
        }
        suffix::finish_all(&self.0, state, scratch, first, events);
    }

    #[inline]
    pub(crate) fn running<'s>(&self, state: &'s [u8]) -> Running<'s> {
        Running(&state[self.0.running_at..])
    }

    /// False if neither the literal scan nor an engine can report again, unless a part gives a trigger.
    pub(crate) fn can_match(&self, state: &[u8]) -> bool {
        let read = history::count(&self.0, state);
        self.has_factors_after(read)
            || read == 0 && !self.0.at_start.0.is_empty()
            || suffix::next_running(&self.0, state, 0).is_some()
    }
}
