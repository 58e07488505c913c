//! Sorts literal factors into the eight buckets of the filter on pairs of symbols.
//!
//! At each distance a bucket passes what any of its factors does, so factors suit each other if they
//! have letters, and not classes, at the same distances. That pattern is their *shape*. They start in
//! clusters of one shape, and then the two clusters whose union adds the fewest stops are joined, until
//! eight are left.
//!
//! The filter knows a symbol only by six bits, its *folded* form, so a set of them is one word.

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

/// One factor, or the union of several, as the filter sees it.
#[derive(Clone, Copy, Default)]
struct Folded {
    /// Their share of all the factors.
    share: f64,
    /// The folded symbols at each distance.
    columns: [u64; WIDTH + 1],
    /// How often the pair at each distance passes, summed over the factors.
    weights: [f64; WIDTH],
}

impl Folded {
    fn add(&mut self, other: &Self) {
        self.share += other.share;
        for (own, other) in self.columns.iter_mut().zip(other.columns) {
            *own |= other;
        }
        for (own, other) in self.weights.iter_mut().zip(other.weights) {
            *own += other;
        }
    }

    /// How often a bucket of these factors stops: the chance of the oldest symbol, times that of each
    /// later one given the one before it. `frequency` gives the chance of a set of folded symbols.
    fn rate(&self, frequency: &mut dyn FnMut(u64) -> f64) -> f64 {
        let mut rate = frequency(self.columns[WIDTH]);
        for distance in 0..WIDTH {
            let (older, newer) = (frequency(self.columns[distance + 1]), frequency(self.columns[distance]));
            // In real text a symbol is never quite predictable from the one before, hence the cap.
            rate *= (self.weights[distance] / older).min(newer.sqrt());
        }
        // Long factors are too rare to tell apart, so a small term spreads them evenly.
        rate + 1e-4 * self.share * self.share
    }

    /// A bit for each distance at which it has a letter.
    fn shape(&self) -> u32 {
        self.columns.iter().fold(0, |shape, column| shape << 1 | u32::from(column.count_ones() <= 3))
    }
}

/// The buckets for `factors`, and how often they stop.
pub(crate) fn buckets(factors: &[Factor], frequencies: &Frequencies) -> (Vec<PairBucket>, f64) {
    let frequency = &mut folded_frequencies(factors, frequencies);
    let mut folded = fold(factors, frequency);
    folded.sort_by_key(|factor| (factor.shape(), factor.columns));
    folded.dedup_by_key(|factor| factor.columns);

    let clusters = cluster(&folded, frequency);
    debug_assert!(clusters.len() <= WIDTH, "a cluster without a bucket would lose its matches");
    let rate = clusters.iter().map(|cluster| cluster.rate).sum::<f64>().min(1.0);
    let mut buckets = vec![[[0; 64]; WIDTH]; WIDTH];
    for (bucket, cluster) in buckets.iter_mut().zip(clusters) {
        for factor in cluster.runs.into_iter().flatten() {
            allow(bucket, factor);
        }
    }
    (buckets, rate)
}

/// Gives the share of the input that a set of folded symbols has, and remembers its answers.
fn folded_frequencies(factors: &[Factor], frequencies: &Frequencies) -> impl FnMut(u64) -> f64 + use<> {
    // Symbols beyond ASCII count only as far as the factors have letters among them.
    let letters = SymbolSet::letters_in(factors.iter().flatten());
    let mut of_folded = [0.0; 64];
    for symbol in (SymbolSet::ASCII | letters).iter() {
        of_folded[usize::from(Pairs::fold(symbol))] += frequencies.of(&SymbolSet::single(symbol));
    }
    let total: f64 = of_folded.iter().sum();
    let mut known = HashMap::new();
    move |folded: u64| {
        *known.entry(folded).or_insert_with(|| {
            let sum: f64 =
                SymbolSet([folded, 0, 0, 0]).iter().map(|symbol| of_folded[usize::from(symbol)]).sum();
            (sum / total).max(1e-4)
        })
    }
}

/// Each factor as the filter sees it.
fn fold(factors: &[Factor], frequency: &mut dyn FnMut(u64) -> f64) -> Vec<Folded> {
    let fold_set =
        |symbols: &SymbolSet| symbols.iter().fold(0, |folded, symbol| folded | 1u64 << Pairs::fold(symbol));
    // Large classes are slow to fold, and few are distinct.
    let mut classes = HashMap::new();
    let mut folded = Vec::new();
    for factor in factors {
        let column = |distance: usize| factor.get(distance).unwrap_or(&SymbolSet::ALL);
        let columns = std::array::from_fn(|distance| match column(distance) {
            letter if letter.is_narrow() => fold_set(letter),
            class => *classes.entry(class).or_insert_with(|| fold_set(class)),
        });
        let weights = std::array::from_fn(|distance| {
            // Inside a factor, a symbol is likelier than its frequency says: in a word, and in a run.
            let is_inside = distance + 1 < factor.len();
            let correlation = if is_inside && column(distance).is_narrow() { CORRELATION } else { 1.0 };
            let is_run = is_inside && continues_run(column(distance + 1), column(distance));
            let newer = (frequency(columns[distance]) * correlation)
                .clamp(if is_run { RUN_GOES_ON } else { 0.0 }, 1.0);
            frequency(columns[distance + 1]) * newer
        });
        folded.push(Folded { share: 1.0 / factors.len() as f64, columns, weights });
    }
    folded
}

/// Lets `bucket` pass each pair of neighbouring symbols of `factor`.
fn allow(bucket: &mut PairBucket, factor: &Folded) {
    for (distance, rows) in bucket.iter_mut().enumerate() {
        let mut older = factor.columns[distance + 1];
        while older != 0 {
            rows[older.trailing_zeros() as usize] |= factor.columns[distance];
            older &= older - 1;
        }
    }
}

/// The factors of one bucket to be.
struct Cluster<'a> {
    /// Stretches of the sorted factors.
    runs: Vec<&'a [Folded]>,
    union: Folded,
    rate: f64,
}

/// At most eight clusters of `factors`, which are ordered by shape.
fn cluster<'a>(factors: &'a [Folded], frequency: &mut dyn FnMut(u64) -> f64) -> Vec<Cluster<'a>> {
    // To start with, each shape is cut into runs so that there are about three for each bucket.
    let shapes = factors.chunk_by(|left, right| left.shape() == right.shape());
    let mut runs: Vec<&[Folded]> =
        shapes.flat_map(|shape| shape.chunks(factors.len().div_ceil(3 * WIDTH))).collect();
    if runs.len() > MAX_CLUSTERS {
        runs = factors.chunks(factors.len().div_ceil(MAX_CLUSTERS)).collect();
    }
    let mut clusters = Vec::new();
    for run in runs {
        let mut union = Folded::default();
        for factor in run {
            union.add(factor);
        }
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
