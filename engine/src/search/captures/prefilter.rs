//! Starts an engine only where a match can be, with the filters of the kernels.
//!
//! Every match has one of the filter's windows in it, and began a bounded way before that.
//! `kernel/skip.rs` explains the terms. The engine takes over there until it is idle again, so no
//! byte is read more than three times.

use crate::automata::outcome::Outcome;
use crate::kernel::prefilter::restart_before;
use crate::prefilter::filter;
use crate::tier::{Level, Tier};
use remealy_format::filter::Filter;
use remealy_format::image::Reader;

/// An engine reads fewer bytes than this sooner than a filter starts.
pub(super) const MIN_LEN: usize = 24;

/// How many jumps in a row may be shorter than [`MIN_LEN`] before the filter rests.
const PATIENCE: usize = 6;
/// For how many bytes it rests.
const REST: usize = 512;

pub(super) struct CapturePrefilter<'a> {
    /// Whether it is worth running without a byte shuffle.
    portable: bool,
    lead_in: usize,
    windows_are_full: bool,
    reach: usize,
    costs: &'a [u8],
    filter: Filter<'a>,
}

impl<'a> CapturePrefilter<'a> {
    pub(super) const fn load(image: &mut Reader<'a>) -> Self {
        Self {
            portable: image.number() != 0,
            lead_in: image.number(),
            windows_are_full: image.number() != 0,
            reach: image.number(),
            costs: image.bytes(),
            filter: Filter::read(image.bytes()),
        }
    }

    pub(super) fn search(
        &self,
        bytes: &[u8],
        mut at: usize,
        mut run: impl FnMut(usize, usize) -> Outcome,
    ) -> Option<usize> {
        let (tier, mut short_jumps) = (Tier::best(), 0);
        loop {
            let (start, busy_until) = if !self.portable && tier.level() == Level::Portable {
                (at, usize::MAX)
            } else if at < self.lead_in && !self.windows_are_full {
                // The filter cannot see a short window this near the start.
                (at, self.lead_in)
            } else {
                let window = filter::first(&self.filter, tier, bytes, at.max(self.lead_in))?;
                short_jumps = if window - at < MIN_LEN { short_jumps + 1 } else { 0 };
                let rest = if short_jumps > PATIENCE { REST } else { 0 };
                (restart_before(self.costs, self.reach, bytes, at, window), window + rest)
            };
            match run(start, busy_until) {
                Outcome::Matched(pattern) => return Some(pattern),
                Outcome::Failed(_) | Outcome::Unsettled(_) => return None,
                Outcome::Idle(idle) => at = idle,
            }
        }
    }
}
