//! Builds each kind of filter for a set of windows, and estimates what it costs.
//!
//! Costs are cycles for each symbol, measured roughly on Zen 4 with AVX-512.

use crate::analysis::frequency::Frequencies;
use crate::analysis::windows::Window;
use crate::ir::{Filter, Probe};
use crate::lean::{Iterate, List};
use crate::symbols::SymbolSet;

/// The columns and banks that the runtime has a loop for.
pub(crate) const BUCKET_SHAPES: [(usize, usize); 5] = [(3, 1), (4, 1), (6, 1), (6, 2), (6, 4)];
/// How far back buckets look.
pub(crate) const BUCKET_WINDOW: usize = 6;
/// The longest window that is hashed: eight pieces of eight symbols.
pub(crate) const GRAM_WINDOW: usize = 15;

/// Letters in a word are far from independent, so each further one tells less than it seems to.
const CORRELATION: f64 = 1.7;

pub(crate) struct Candidate {
    pub(crate) filter: Filter,
    pub(crate) lead_in: usize,
    /// The cost of looking.
    pub(crate) cost: f64,
    /// How often it stops, for each symbol.
    pub(crate) rate: f64,
}

fn column(window: &Window, distance: usize) -> SymbolSet {
    window.get(distance).copied().unwrap_or(SymbolSet::ALL)
}

fn union(windows: &[Window], distance: usize) -> SymbolSet {
    windows.iter().fold(SymbolSet::EMPTY, |symbols, window| symbols | column(window, distance))
}

fn joint(frequencies: impl Iterator<Item = f64>) -> f64 {
    frequencies.map(|frequency| (frequency * CORRELATION).min(1.0)).product::<f64>()
}

/// The `count` rarest places that all the windows have in common.
pub(crate) fn probes(windows: &[Window], count: usize, frequencies: &Frequencies) -> Option<Candidate> {
    let probe = |distance: usize| {
        let symbols = union(windows, distance);
        let (any, all) = symbols.iter().fold((0, !0), |(any, all), symbol| (any | symbol, all & symbol));
        let (ignored, value) = (any ^ all, any);
        let passing = (0..=255).filter(|symbol| symbol | ignored == value).gather();
        (frequencies.of(&passing), Probe { distance, ignored, value })
    };
    let mut open: Vec<(f64, Probe)> = (0..windows.iter().map(Vec::len).min()?).map(probe).gather();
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
    let mut probes: Vec<Probe> = chosen.into_iter().map(|(_, probe)| probe).gather();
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
pub(crate) fn buckets(
    windows: &[Window],
    (columns, banks): (usize, usize),
    frequencies: &Frequencies,
) -> Option<Candidate> {
    if windows.len() > 16 * 8 * banks {
        return None;
    }
    let mut distances: Vec<usize> = (0..BUCKET_WINDOW).gather();
    let weights: Vec<Vec<f64>> = windows
        .iter()
        .map(|window| distances.iter().map(|&distance| frequencies.of(&column(window, distance))).gather())
        .gather();
    let rate_on =
        |distances: &[usize], weights: &[f64]| joint(distances.iter().map(|&distance| weights[distance]));
    while distances.len() > columns {
        let without = |index: usize| [&distances[..index], &distances[index + 1..]].concat();
        let rate =
            |index: usize| weights.iter().map(|weights| rate_on(&without(index), weights)).sum::<f64>();
        distances =
            without((0..distances.len()).rev().min_by(|&left, &right| rate(left).total_cmp(&rate(right)))?);
    }
    let mut order: Vec<usize> = (0..windows.len()).gather();
    order.order_by(|&left, &right| {
        rate_on(&distances, &weights[right]).total_cmp(&rate_on(&distances, &weights[left]))
    });

    // Each bucket's symbols and their frequency in each column, and its rate.
    let mut buckets = vec![(vec![(SymbolSet::EMPTY, 0.0); columns], 0.0); 8 * banks];
    for index in order {
        let widened = |bucket: &[(SymbolSet, f64)]| -> Vec<(SymbolSet, f64)> {
            let widen = |(&(known, weight), &distance): (&(SymbolSet, f64), &usize)| match column(
                &windows[index],
                distance,
            ) {
                symbols if symbols.is_narrow() => {
                    (known | symbols, weight + frequencies.of(&(symbols & !known)))
                }
                symbols if symbols.includes(&known) => (symbols, weights[index][distance]),
                symbols if known.includes(&symbols) => (known, weight),
                symbols => (known | symbols, weight + weights[index][distance]),
            };
            bucket.iter().zip(&distances).map(widen).gather()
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
        .map(|(bucket, _)| bucket.into_iter().map(|(symbols, _)| symbols).gather())
        .gather();
    // With four banks the tables no longer fit the registers.
    let lookup = if banks > 2 { 0.018 } else { 0.016 };
    let (lead_in, cost) =
        (*distances.last()?, 0.02 + 0.012 * columns as f64 + lookup * (columns * banks) as f64);
    Some(Candidate { filter: Filter::Buckets { distances, buckets }, lead_in, cost, rate })
}

/// Hashes windows of `whole` letters each.
pub(crate) fn grams(windows: &[Window], whole: usize, frequencies: &Frequencies) -> Option<Candidate> {
    /// Beyond this, a window's classes are too wide to list its spellings.
    const MAX_SPELLINGS: usize = 128;
    let (mut spellings, mut rate) = (Vec::new(), 0.0);
    for window in windows {
        let mut own = vec![Vec::with_capacity(whole)];
        for symbols in window.get(..whole)?.iter().rev() {
            let mut folded = symbols.iter().map(|symbol| symbol | 0x20).gather::<SymbolSet>().iter();
            let (first, count) = (folded.next()?, own.len());
            for other in folded {
                own.extend_from_within(..count);
                own.iter_mut().rev().take(count).each(|spelling| spelling.push(other));
                if own.len() > MAX_SPELLINGS {
                    return None;
                }
            }
            own[..count].iter_mut().each(|spelling| spelling.push(first));
        }
        rate += joint(window[..whole].iter().map(|symbols| frequencies.of(symbols)));
        spellings.append(&mut own);
    }
    let len = (whole / 2 + 1).clamp(4, 8);
    let stride = (whole + 1).checked_sub(len).filter(|&stride| stride > 0)?;
    let lead_in = if whole > 8 { 15 } else { 7 };
    Some(Candidate {
        filter: Filter::Grams { windows: spellings, len },
        lead_in,
        cost: 0.1 + 2.0 / stride as f64,
        rate,
    })
}
