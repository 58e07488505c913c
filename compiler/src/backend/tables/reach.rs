//! The tables that say how far back a thread can have started.

use remealy_format::prefilter::PrefilterDraft;
use remealy_format::reach::{BoundDraft, HeadDraft, NONE, ReachDraft};

use super::prefilter;
use crate::ir::{Bound, Reach};

pub(crate) fn bound(bound: &Bound) -> BoundDraft {
    BoundDraft {
        bytes: bound.bytes.unwrap_or(NONE),
        count: bound.count,
        counted: bound.counted.table(),
        refused: bound.refused.table(),
    }
}

pub(crate) fn reach(reach: &Reach) -> ReachDraft {
    ReachDraft {
        whole: bound(&reach.whole),
        head: reach.head.as_ref().map(|head| HeadDraft {
            prefilter: PrefilterDraft { costs: None, ..prefilter::draft(&head.prefilter) },
            bound: bound(&head.bound),
        }),
    }
}
