//! Builds each kind of filter for a set of windows, and estimates what it costs.
//!
//! Costs are cycles for each symbol, measured roughly on Zen 4 with AVX-512.

use remealy_format::filter::{Buckets, Pairs};

use crate::analysis::cuts::{Factor, MAX_SPELLINGS, spellings, without_case};
use crate::analysis::frequency::Frequencies;
use crate::ir::{Filter, Probe};
use crate::plan::costs::CORRELATION;
use crate::source::FilterKind;
use crate::symbols::SymbolSet;

/// How far back buckets look.
pub(crate) const BUCKET_FACTOR: usize = 6;
/// The longest window that is hashed: eight pieces of eight symbols.
pub(crate) const GRAM_FACTOR: usize = 15;

/// With more windows than this, no few symbols are common to all.
const MAX_PROBED: usize = 32;
/// With fewer windows than this, buckets always beat pairs.
const MIN_PAIRED: usize = 24;

pub(crate) struct Candidate {
    pub(crate) filter: Filter,
    pub(crate) lead_in: usize,
    /// The cost of looking.
    pub(crate) cost: f64,
    /// How often it stops, for each symbol.
    pub(crate) rate: f64,
}

fn column(factor: &Factor, distance: usize) -> SymbolSet {
    factor.get(distance).copied().unwrap_or(SymbolSet::ALL)
}

fn union(factors: &[Factor], distance: usize) -> SymbolSet {
    factors.iter().fold(SymbolSet::EMPTY, |symbols, factor| symbols | column(factor, distance))
}

fn joint(frequencies: impl Iterator<Item = f64>) -> f64 {
    frequencies.map(|frequency| (frequency * CORRELATION).min(1.0)).product::<f64>()
}

/// The filters that suit `factors` of any kind, or the one that is `forced`.
pub(crate) fn for_factors(
    factors: &[Factor],
    frequencies: &Frequencies,
    forced: Option<FilterKind>,
) -> Vec<Candidate> {
    let (wants, mut found) =
        (|kind, by_default| forced.map_or(by_default, |forced| forced == kind), Vec::new());
    if wants(FilterKind::Probes, factors.len() <= MAX_PROBED) {
        found.extend((2..=3).filter_map(|count| probes(factors, count, frequencies)));
    }
    for (columns, banks) in Buckets::SHAPES {
        // A further bank is of no use while the banks before it have a bucket for each window.
        if wants(FilterKind::Buckets(columns, banks), factors.len() > 8 * (banks - 1)) {
            found.extend(buckets(factors, (columns, banks), frequencies));
        }
    }
    found.extend(wants(FilterKind::Pairs, factors.len() >= MIN_PAIRED).then(|| pairs(factors, frequencies)));
    found
}

pub(crate) fn pairs(factors: &[Factor], frequencies: &Frequencies) -> Candidate {
    let (buckets, rate) = super::pairs::buckets(factors, frequencies);
    Candidate { filter: Filter::Pairs(buckets), lead_in: Pairs::WIDTH, cost: 0.6, rate }
}

/// The `count` rarest places that all the windows have in common.
pub(crate) fn probes(factors: &[Factor], count: usize, frequencies: &Frequencies) -> Option<Candidate> {
    let probe = |distance: usize| {
        let symbols = union(factors, distance);
        let (any, all) = symbols.iter().fold((0, !0), |(any, all), symbol| (any | symbol, all & symbol));
        let (ignored, value) = (any ^ all, any);
        let passing = (0..=255).filter(|symbol| symbol | ignored == value).collect();
        (frequencies.of(&passing), Probe { distance, ignored, value })
    };
    let mut open: Vec<(f64, Probe)> = (0..factors.iter().map(Vec::len).min()?).map(probe).collect();
    let mut chosen: Vec<(f64, Probe)> = Vec::new();
    while chosen.len() < count && !open.is_empty() {
        // Neighbours tend to come together, so a probe further off is worth more.
        let is_neighbour =
            |probe: &Probe| chosen.iter().any(|(_, other)| other.distance.abs_diff(probe.distance) == 1);
        let score =
            |(frequency, probe): &(f64, Probe)| frequency * if is_neighbour(probe) { 3.0 } else { 1.0 };
        let best =
            (0..open.len()).min_by(|&left, &right| score(&open[left]).total_cmp(&score(&open[right])))?;
        chosen.push(open.remove(best));
    }
    let rate = joint(chosen.iter().map(|(frequency, _)| *frequency));
    let mut probes: Vec<Probe> = chosen.into_iter().map(|(_, probe)| probe).collect();
    probes.resize(probes.len().max(2), *probes.first()?);
    let lead_in = probes.iter().map(|probe| probe.distance).max()?;
    Some(Candidate {
        cost: 0.02 + 0.018 * probes.len() as f64,
        filter: Filter::Probes(probes),
        lead_in,
        rate,
    })
}

/// Puts each window, the most frequent first, into the bucket whose rate it raises least.
fn buckets(
    factors: &[Factor],
    (columns, banks): (usize, usize),
    frequencies: &Frequencies,
) -> Option<Candidate> {
    // Fuller buckets pass too much where a symbol is looked up by its halves, as with AVX2.
    if factors.len() > 4 * 8 * banks {
        return None;
    }
    let mut distances: Vec<usize> = (0..BUCKET_FACTOR).collect();
    let weights: Vec<Vec<f64>> = factors
        .iter()
        .map(|factor| distances.iter().map(|&distance| frequencies.of(&column(factor, distance))).collect())
        .collect();
    let rate_on =
        |distances: &[usize], weights: &[f64]| joint(distances.iter().map(|&distance| weights[distance]));
    while distances.len() > columns {
        let without = |index: usize| [&distances[..index], &distances[index + 1..]].concat();
        let rate =
            |index: usize| weights.iter().map(|weights| rate_on(&without(index), weights)).sum::<f64>();
        distances =
            without((0..distances.len()).rev().min_by(|&left, &right| rate(left).total_cmp(&rate(right)))?);
    }
    let mut order: Vec<usize> = (0..factors.len()).collect();
    order.sort_by(|&left, &right| {
        rate_on(&distances, &weights[right]).total_cmp(&rate_on(&distances, &weights[left]))
    });

    // Each bucket's symbols and their frequency in each column, and its rate.
    let mut buckets = vec![(vec![(SymbolSet::EMPTY, 0.0); columns], 0.0); 8 * banks];
    for index in order {
        let widened = |bucket: &[(SymbolSet, f64)]| -> Vec<(SymbolSet, f64)> {
            let widen = |(&(known, weight), &distance): (&(SymbolSet, f64), &usize)| match column(
                &factors[index],
                distance,
            ) {
                symbols if symbols.is_narrow() => {
                    (known | symbols, weight + frequencies.of(&(symbols & !known)))
                }
                symbols if symbols.includes(&known) => (symbols, weights[index][distance]),
                symbols if known.includes(&symbols) => (known, weight),
                symbols => (known | symbols, weight + weights[index][distance]),
            };
            bucket.iter().zip(&distances).map(widen).collect()
        };
        let options = buckets.iter().enumerate().map(|(place, (bucket, rate))| {
            let bucket = widened(bucket);
            let raised = joint(bucket.iter().map(|(_, weight)| *weight));
            (raised - rate, place, (bucket, raised))
        });
        let (_, place, bucket) = options.min_by(|left, right| left.0.total_cmp(&right.0))?;
        buckets[place] = bucket;
    }
    let rate = buckets.iter().map(|(_, rate)| rate).sum();
    let buckets = buckets
        .into_iter()
        .map(|(bucket, _)| bucket.into_iter().map(|(symbols, _)| symbols).collect())
        .collect();
    let (lead_in, cost) =
        (*distances.last()?, 0.02 + 0.012 * columns as f64 + 0.016 * (columns * banks) as f64);
    Some(Candidate { filter: Filter::Buckets { distances, buckets }, lead_in, cost, rate })
}

/// Hashes windows of `whole` letters each.
pub(crate) fn grams<'a>(
    factors: impl Iterator<Item = &'a Factor>,
    whole: usize,
    frequencies: &Frequencies,
) -> Option<Candidate> {
    /// With more literals than this, most short pieces of text are a piece of one.
    const MANY: usize = 5000;
    let (mut literals, mut rate) = (Vec::new(), 0.0);
    for factor in factors {
        let (factor, mut count, mut own_rate) = (factor.get(..whole).filter(|_| whole > 0)?, 1_usize, 1.0);
        for symbols in factor {
            count = count.saturating_mul(if symbols.as_single().is_some() {
                1
            } else {
                without_case(symbols).len()
            });
            own_rate *= (frequencies.of(symbols) * CORRELATION).min(1.0);
        }
        if count > 8 * MAX_SPELLINGS {
            return None;
        }
        literals.append(&mut spellings(factor));
        rate += own_rate;
    }
    let len = (whole / 2 + if literals.len() > MANY { 3 } else { 1 }).clamp(4, 8).min(whole);
    let (lead_in, stride) = (if whole > 8 { 15 } else { 7 }, whole + 1 - len);
    let cost = 0.1 + 2.0 / stride as f64;
    (!literals.is_empty()).then_some(Candidate {
        filter: Filter::Grams { factors: literals, len },
        lead_in,
        cost,
        rate,
    })
}
