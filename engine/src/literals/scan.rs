//! The literal scan: one pass for each group of factors.

use remealy_format::literals::LiteralScan;

use super::factors::FactorSearch;
use super::history::PaddedBlock;
use crate::automata::events::Events;
use crate::tier::Tier;

/// Adds the events of the factors in a block to the sorted events from `first` on. Without a
/// `tier` there is no filter, and the index is asked at every symbol.
#[inline(always)]
pub(super) fn find(
    scan: &LiteralScan<'_>,
    tier: Option<Tier>,
    text: &PaddedBlock<'_>,
    first: usize,
    events: &mut Events,
) {
    for group in scan.groups() {
        let floor = events.len();
        let search = &mut FactorSearch { scan, index: &group.index, text, is_last: false, floor, events };
        // A factor that ended with the block before is waiting for the first symbol of this one.
        if scan.waits {
            search.at_each(text.start..=text.start);
        }
        match tier {
            #[cfg(kernels)]
            Some(tier) if tier.level() != crate::tier::Level::Scalar => {
                super::bulk::find(search, group.filter.as_ref(), tier)
            }
            _ => search.at_each(text.start + 1..=text.end),
        }
        events.merge(first, floor, events.len());
    }
}

/// Adds the events that the end of input settles to the sorted events from `floor` on.
pub(super) fn finish(scan: &LiteralScan<'_>, text: &PaddedBlock<'_>, floor: usize, events: &mut Events) {
    for group in scan.groups().filter(|_| scan.waits) {
        FactorSearch { scan, index: &group.index, text, is_last: true, floor, events }
            .at_each(text.end..=text.end);
    }
}
