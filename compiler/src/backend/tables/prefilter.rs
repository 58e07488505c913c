//! The table of a prefilter.

use remealy_format::prefilter::{self as table, PrefilterDraft};

use super::filter;
use crate::ir::Prefilter;
use crate::symbols::SymbolSet;

/// If matches can have more ASCII symbols than this before their factor, a walk back would seldom
/// meet a symbol that kills every thread, and going back by the whole reach is cheaper.
const MAX_ACCEPTED_ASCII: usize = 100;

pub(crate) fn draft(prefilter: &Prefilter) -> PrefilterDraft {
    PrefilterDraft {
        filter: filter::draft(&prefilter.filter),
        lead_in: prefilter.lead_in,
        sure_from: prefilter.sure_from,
        portable: prefilter.portable,
        reach: prefilter.reach,
        bounded: prefilter.looping.is_empty(),
        costs: costs(prefilter.looping, prefilter.accepted),
    }
}

/// How much of the reach each symbol uses, unless it is as good to let every symbol count.
fn costs(looping: SymbolSet, accepted: SymbolSet) -> Option<[u8; 256]> {
    if looping.is_empty() && (accepted & SymbolSet::ASCII).len() > MAX_ACCEPTED_ASCII {
        return None;
    }
    let mut costs = [table::Prefilter::KILLS; 256];
    for symbol in accepted.iter() {
        costs[usize::from(symbol)] =
            if looping.contains(symbol) { table::Prefilter::LOOPS } else { table::Prefilter::COUNTS };
    }
    Some(costs)
}
