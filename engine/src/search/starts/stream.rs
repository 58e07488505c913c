//! Gives each end in a stream its start, in the order of the ends.
//!
//! A start may depend on the symbol after the end, as for `ab\b|b`. If a chunk stops right there, the
//! match is *held back* until the next chunk. The scan reports no later end until that start is known, so one
//! offset and one bit for each output record them all.

use super::backward::Credit;
use super::tracks::Tracker;
use super::types::{Spanned, Start};

/// What a stream of spans remembers, besides its scan, its tracks and its history.
#[derive(Clone, Copy)]
pub struct Progress {
    credit: Credit,
    /// The end at which matches are held back, or 0 if none is. Once one match is held, the later
    /// outputs with that end are held too, to keep their order.
    held_at: u64,
}

impl Progress {
    /// At the start of input.
    pub const NEW: Self = Self { credit: Credit::NEW, held_at: 0 };
}

/// Turns the ends in one window of a stream into spans.
pub struct Spanner<'a, F> {
    /// The tracks, on the window.
    pub tracker: Tracker<'a>,
    /// What carries over to the next window.
    pub progress: &'a mut Progress,
    /// A bit for each output that is held back.
    pub held: &'a mut [u8],
    /// Is called for each match, once its start is known.
    pub on_span: F,
}

impl<F: FnMut(Spanned)> Spanner<'_, F> {
    /// Reports the matches that were held back, if the window now has the symbol after them.
    #[inline(always)]
    pub fn release(&mut self) {
        let end = self.progress.held_at;
        let Tracker { starts, text, .. } = &self.tracker;
        if end != 0 && !starts.is_open_at(*text, text.index(end)) {
            self.progress.held_at = 0;
            for output in 0..8 * self.held.len() {
                let bit = self.held[output / 8] & 1 << (output % 8);
                if bit != 0 {
                    // A long look-ahead may hold it back again.
                    self.held[output / 8] ^= bit;
                    self.take(output as u32, end);
                }
            }
        }
    }

    /// Takes an end that the scan has found in the window.
    #[cfg_attr(kernels, inline(always))]
    pub fn take(&mut self, output: u32, end: u64) {
        let start = if end == self.progress.held_at {
            Start::Unknown
        } else {
            self.tracker.start(&mut self.progress.credit, output, end)
        };
        match start {
            Start::At(start) => (self.on_span)(Spanned { output, start, end }),
            Start::Unknown => {
                self.held[output as usize / 8] |= 1 << (output % 8);
                self.progress.held_at = end;
            }
            Start::Never => unreachable!("the scan reports only the ends of matches"),
        }
    }
}
