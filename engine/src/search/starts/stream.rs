//! Gives each end in a stream its start, in the order of the ends.

use super::backward::Credit;
use super::tracks::Tracker;
use super::types::{Spanned, Start};

/// What a stream of spans remembers, besides its scan, its tracks and its history.
#[derive(Clone, Copy)]
pub struct Progress {
    credit: Credit,
    /// The end at which matches are held back, or 0. One of them has a start that depends on the
    /// next symbol, and those after it have to keep their places.
    held_at: u64,
}

impl Progress {
    /// At the start of input.
    pub const NEW: Self = Self { credit: Credit::NEW, held_at: 0 };
}

/// The work on one window.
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
        let (end, Tracker { starts, text, .. }) = (self.progress.held_at, &self.tracker);
        if end != 0 && !starts.is_open_at(*text, text.index(end)) {
            self.progress.held_at = 0;
            for output in 0..8 * self.held.len() {
                if self.held[output / 8] >> (output % 8) & 1 != 0 {
                    self.take(output as u32, end);
                }
            }
            self.held.fill(0);
        }
    }

    /// Takes an end that the scan has found in the window.
    #[cfg_attr(feature = "simd", inline(always))]
    pub fn take(&mut self, output: u32, end: u64) {
        let is_behind_held = end == self.progress.held_at;
        match if is_behind_held {
            Start::Unknown
        } else {
            self.tracker.start(&mut self.progress.credit, output, end)
        } {
            Start::At(start) => (self.on_span)(Spanned { output, start, end }),
            Start::Unknown => {
                self.held[output as usize / 8] |= 1 << (output % 8);
                self.progress.held_at = end;
            }
            Start::Never => unreachable!("the scan reports only the ends of matches"),
        }
    }
}
