//! Sorts windows into the eight buckets of the filter on pairs of symbols.
//!
//! A bucket passes at each distance what any of its windows does, so windows suit each other if
//! their letters are at the same distances. They start in clusters of one such shape, and the two
//! that stop least more often together are joined until eight are left.

use std::collections::HashMap;

use remealy_format::filter::Pairs;

use crate::analysis::cuts::Factor;
use crate::analysis::frequency::{Frequencies, RUN_GOES_ON, continues_run};
use crate::ir::PairBucket;
use crate::plan::costs::CORRELATION;
use crate::symbols::SymbolSet;

const WIDTH: usize = Pairs::WIDTH;
/// The most clusters to start from. Each two of them are compared.
const MAX_CLUSTERS: usize = 64;

/// Some windows as the filter sees them.
#[derive(Clone, Copy, Default)]
struct Folded {
    /// Their share of all the windows.
    share: f64,
    /// The folded symbols at each distance.
    columns: [u64; WIDTH + 1],
    /// How often the pair at each distance passes, summed over the windows.
    weights: [f64; WIDTH],
}

impl Folded {
    fn add(&mut self, other: &Self) {
        self.share += other.share;
        self.columns.iter_mut().zip(other.columns).for_each(|(own, other)| *own |= other);
        self.weights.iter_mut().zip(other.weights).for_each(|(own, other)| *own += other);
    }

    /// How often a bucket of them stops, as the product of the chance of each symbol after the one
    /// before. `frequency` gives that of some folded symbols.
    fn rate(&self, frequency: &mut dyn FnMut(u64) -> f64) -> f64 {
        let mut rate = frequency(self.columns[WIDTH]);
        for distance in 0..WIDTH {
            let (older, newer) = (frequency(self.columns[distance + 1]), frequency(self.columns[distance]));
            rate *= (self.weights[distance] / older).min(newer.sqrt());
        }
        // Long windows are too rare to tell apart, so a small term spreads them evenly.
        rate + 1e-4 * self.share * self.share
    }

    /// A bit for each distance at which it has a letter.
    fn shape(&self) -> u32 {
        self.columns.iter().fold(0, |shape, column| shape << 1 | u32::from(column.count_ones() <= 3))
    }
}

/// The buckets, and how often they stop.
pub(crate) fn buckets(factors: &[Factor], frequencies: &Frequencies) -> (Vec<PairBucket>, f64) {
    // Symbols beyond ASCII count only as far as the windows have letters among them.
    let letters = factors
        .iter()
        .flatten()
        .filter(|symbols| symbols.is_narrow())
        .fold(SymbolSet::ASCII, |all, &symbols| all | symbols);
    let mut of_folded = [0.0; 64];
    letters.iter().for_each(|symbol| {
        of_folded[usize::from(Pairs::fold(symbol))] += frequencies.of(&SymbolSet::single(symbol))
    });
    let (total, mut known) = (of_folded.iter().sum::<f64>(), HashMap::new());
    let frequency = &mut |folded: u64| {
        let sum =
            || SymbolSet([folded, 0, 0, 0]).iter().map(|symbol| of_folded[usize::from(symbol)]).sum::<f64>();
        *known.entry(folded).or_insert_with(|| (sum() / total).max(1e-4))
    };
    let (mut folds, mut folded) = (HashMap::new(), Vec::<Folded>::new());
    for factor in factors {
        let column = |distance: usize| factor.get(distance).unwrap_or(&SymbolSet::ALL);
        let columns = std::array::from_fn(|distance| {
            let fold =
                || column(distance).iter().fold(0, |folded, symbol| folded | 1u64 << Pairs::fold(symbol));
            if column(distance).is_narrow() {
                fold()
            } else {
                *folds.entry(column(distance)).or_insert_with(fold)
            }
        });
        let weights = std::array::from_fn(|distance| {
            let is_run = distance + 1 < factor.len() && continues_run(column(distance + 1), column(distance));
            let correlation =
                if distance + 1 < factor.len() && column(distance).is_narrow() { CORRELATION } else { 1.0 };
            let newer = (frequency(columns[distance]) * correlation)
                .clamp(if is_run { RUN_GOES_ON } else { 0.0 }, 1.0);
            frequency(columns[distance + 1]) * newer
        });
        folded.push(Folded { share: 1.0 / factors.len() as f64, columns, weights });
    }
    folded.sort_by_key(|factor| (factor.shape(), factor.columns));
    folded.dedup_by_key(|factor| factor.columns);

    let (clusters, mut buckets) = (cluster(&folded, frequency), vec![[[0; 64]; WIDTH]; WIDTH]);
    let rate = clusters.iter().map(|cluster| cluster.rate).sum::<f64>().min(1.0);
    for (bucket, cluster) in buckets.iter_mut().zip(clusters) {
        for factor in cluster.runs.into_iter().flatten() {
            for (distance, rows) in bucket.iter_mut().enumerate() {
                let mut older = factor.columns[distance + 1];
                while older != 0 {
                    rows[older.trailing_zeros() as usize] |= factor.columns[distance];
                    older &= older - 1;
                }
            }
        }
    }
    (buckets, rate)
}

struct Cluster<'a> {
    runs: Vec<&'a [Folded]>,
    union: Folded,
    rate: f64,
}

/// At most eight clusters of `factors`, which are ordered by shape.
fn cluster<'a>(factors: &'a [Folded], frequency: &mut dyn FnMut(u64) -> f64) -> Vec<Cluster<'a>> {
    let shapes = factors.chunk_by(|left, right| left.shape() == right.shape());
    let mut runs: Vec<&[Folded]> =
        shapes.flat_map(|shape| shape.chunks(factors.len().div_ceil(3 * WIDTH))).collect();
    if runs.len() > MAX_CLUSTERS {
        runs = factors.chunks(factors.len().div_ceil(MAX_CLUSTERS)).collect();
    }
    let mut clusters = Vec::new();
    for run in runs {
        let mut union = Folded::default();
        run.iter().for_each(|factor| union.add(factor));
        clusters.push(Cluster { runs: vec![run], union, rate: union.rate(frequency) });
    }
    // What joining each cluster to each earlier one would add, where that is known.
    let mut raises = vec![vec![None; clusters.len()]; clusters.len()];
    while clusters.len() > WIDTH {
        let mut best = (f64::INFINITY, 0, 1);
        for (later, cluster) in clusters.iter().enumerate() {
            for (earlier, other) in clusters[..later].iter().enumerate() {
                let raise = *raises[later][earlier].get_or_insert_with(|| {
                    let mut union = cluster.union;
                    union.add(&other.union);
                    union.rate(frequency) - cluster.rate - other.rate
                });
                if raise < best.0 {
                    best = (raise, earlier, later);
                }
            }
        }
        let (raise, earlier, later) = best;
        let (mut joined, kept) = (clusters.remove(later), &mut clusters[earlier]);
        kept.runs.append(&mut joined.runs);
        kept.union.add(&joined.union);
        kept.rate += joined.rate + raise;
        raises.remove(later);
        for row in &mut raises {
            row.remove(later);
            row[earlier] = None;
        }
        raises[earlier].fill(None);
    }
    clusters
}
