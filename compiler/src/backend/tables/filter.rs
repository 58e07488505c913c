//! The table of a filter.

use remealy_format::filter::{BucketsDraft, FilterDraft, GramsDraft, PairsDraft, ProbesDraft};
use remealy_format::table::narrow;

use crate::ir::Filter;

pub(crate) fn draft(filter: &Filter) -> FilterDraft {
    match filter {
        Filter::Probes(probes) => FilterDraft::Probes(ProbesDraft {
            probes: probes.iter().map(|probe| [narrow(probe.distance), probe.ignored, probe.value]).collect(),
        }),
        Filter::Buckets { distances, buckets } => {
            let mut draft = BucketsDraft::new(
                distances.iter().map(|&distance| narrow(distance)).collect(),
                buckets.len(),
            );
            for (bucket, columns) in buckets.iter().enumerate() {
                for (column, symbols) in columns.iter().enumerate() {
                    for symbol in symbols.iter() {
                        draft.allow(bucket, column, symbol);
                    }
                }
            }
            FilterDraft::Buckets(draft)
        }
        Filter::Pairs(buckets) => FilterDraft::Pairs(PairsDraft::new(buckets)),
        Filter::Grams { factors, len } => FilterDraft::Grams(GramsDraft::new(factors, *len)),
    }
}
