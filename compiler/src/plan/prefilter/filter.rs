//! Builds each kind of filter for some literal factors, and estimates how often it stops.
//!
//! A *column* is the symbols that a factor allows at one distance before its end.

use remealy_format::filter::{MAX_LEAD_IN, Pairs};

use crate::analysis::cuts::{Factor, MAX_STRINGS, distinct_letters, strings, without_case};
use crate::analysis::frequency::Frequencies;
use crate::ir::{Filter, Probe};
use crate::plan::costs::{self, VectorCosts};
use crate::symbols::SymbolSet;

/// The most symbols of a factor that probes look at.
pub(crate) const PROBE_LEN: usize = MAX_LEAD_IN + 1;
/// The most symbols of a factor that buckets look at.
pub(crate) const BUCKET_LEN: usize = 6;
/// The most symbols of a factor that are hashed: eight pieces of eight symbols, each one further on.
pub(crate) const GRAM_LEN: usize = 15;
/// The buckets in one bank, which are the bits of a byte.
pub(crate) const BANK: usize = 8;

/// A filter, with what it is expected to cost.
pub(crate) struct Candidate {
    pub(crate) filter: Filter,
    /// How many symbols it looks at before the last of a factor.
    pub(crate) lead_in: usize,
    /// How often it stops, for each symbol.
    pub(crate) rate: f64,
}

impl Candidate {
    /// Its cycles for each symbol at which it does not stop.
    pub(in crate::plan) fn cost(&self, vectors: &VectorCosts) -> f64 {
        match &self.filter {
            Filter::Probes(probes) => vectors.filter_loop + vectors.probe * probes.len() as f64,
            Filter::Buckets { distances, buckets } => {
                let column = vectors.bucket_column + vectors.bucket_look_up * (buckets.len() / BANK) as f64;
                vectors.filter_loop + column * distances.len() as f64
            }
            Filter::Pairs(_) => vectors.pairs,
            Filter::Grams { factors, len } => {
                let stride = factors.first().map_or(1, |whole| whole.len() + 1 - len);
                costs::GRAM_LOOP + costs::GRAM_HASH / stride as f64
            }
        }
    }
}

/// The symbols that `factor` allows at `distance`. Any may come before its beginning.
fn column(factor: &Factor, distance: usize) -> SymbolSet {
    factor.get(distance).copied().unwrap_or(SymbolSet::ALL)
}

/// How often some columns all pass, given how often each does.
fn joint(frequencies: impl Iterator<Item = f64>) -> f64 {
    frequencies.map(|frequency| (frequency * costs::CORRELATION).min(1.0)).product::<f64>()
}

/// Shift-or on pairs of symbols. It can hold any factors.
pub(crate) fn pairs(factors: &[Factor], frequencies: &Frequencies) -> Candidate {
    let (buckets, rate) = super::pairs::buckets(factors, frequencies);
    Candidate { filter: Filter::Pairs(buckets), lead_in: Pairs::WIDTH, rate }
}

/// Compares the symbols at the `count` distances at which all the factors together are rarest.
pub(crate) fn probes(factors: &[Factor], count: usize, frequencies: &Frequencies) -> Option<Candidate> {
    /// Neighbouring letters tend to come together, so a probe beside another counts as so much likelier to pass.
    const NEIGHBOUR: f64 = 3.0;

    let shortest = factors.iter().map(Vec::len).min()?;
    let mut open: Vec<(f64, Probe)> =
        (0..shortest).map(|distance| probe(factors, distance, frequencies)).collect();
    let mut chosen: Vec<(f64, Probe)> = Vec::new();
    while chosen.len() < count && !open.is_empty() {
        let score = |index: usize| {
            let (frequency, probe) = &open[index];
            let has_neighbour = chosen.iter().any(|(_, other)| other.distance.abs_diff(probe.distance) == 1);
            frequency * if has_neighbour { NEIGHBOUR } else { 1.0 }
        };
        let best = (0..open.len()).min_by(|&left, &right| score(left).total_cmp(&score(right)))?;
        chosen.push(open.remove(best));
    }
    let rate = joint(chosen.iter().map(|(frequency, _)| *frequency));
    let mut probes: Vec<Probe> = chosen.into_iter().map(|(_, probe)| probe).collect();
    // The engine has no loop for a single probe, so that one is made twice.
    probes.resize(probes.len().max(2), *probes.first()?);
    let lead_in = probes.iter().map(|probe| probe.distance).max()?;
    Some(Candidate { filter: Filter::Probes(probes), lead_in, rate })
}

/// How often the probe at `distance` passes, and that probe. It ignores each bit in which the symbols
/// of the factors differ there, as `a` and `A` do in bit 5.
fn probe(factors: &[Factor], distance: usize, frequencies: &Frequencies) -> (f64, Probe) {
    let symbols = factors.iter().fold(SymbolSet::EMPTY, |symbols, factor| symbols | column(factor, distance));
    let (set_in_any, set_in_all) =
        symbols.iter().fold((0, !0), |(any, all), symbol| (any | symbol, all & symbol));
    let (ignored, value) = (set_in_any ^ set_in_all, set_in_any);
    let passing = (0..=255).filter(|symbol| symbol | ignored == value).collect();
    (frequencies.of(&passing), Probe { distance, ignored, value })
}

/// The symbols that one bucket allows at one distance, and how often they occur.
#[derive(Clone, Copy, Default)]
struct BucketColumn {
    symbols: SymbolSet,
    frequency: f64,
}

impl BucketColumn {
    /// What allows the symbols of both. Summing over a large class takes long, so where two overlap in
    /// part, the frequency is only an upper bound.
    fn or(self, other: Self, frequencies: &Frequencies) -> Self {
        let frequency = if other.symbols.is_narrow() {
            self.frequency + frequencies.of(&(other.symbols & !self.symbols))
        } else if other.symbols.includes(&self.symbols) {
            other.frequency
        } else if self.symbols.includes(&other.symbols) {
            self.frequency
        } else {
            self.frequency + other.frequency
        };
        Self { symbols: self.symbols | other.symbols, frequency }
    }
}

/// How often a bucket with these columns passes.
fn bucket_rate(columns: &[BucketColumn]) -> f64 {
    joint(columns.iter().map(|column| column.frequency))
}

/// Teddy, with so many columns and banks. Each factor, the most frequent first, goes into the bucket
/// whose rate it raises least.
pub(crate) fn buckets(
    factors: &[Factor],
    columns: usize,
    banks: usize,
    frequencies: &Frequencies,
) -> Option<Candidate> {
    /// Fuller buckets pass too much where a symbol is looked up by its halves, as it is without AVX-512.
    const PER_BUCKET: usize = 4;

    if factors.len() > PER_BUCKET * BANK * banks {
        return None;
    }
    let weighed = |symbols| BucketColumn { symbols, frequency: frequencies.of(&symbols) };
    let mut factors: Vec<Vec<BucketColumn>> = factors
        .iter()
        .map(|factor| (0..BUCKET_LEN).map(|distance| weighed(column(factor, distance))).collect())
        .collect();
    let distances = keep_rarest_columns(&mut factors, columns)?;
    factors.sort_by(|left, right| bucket_rate(right).total_cmp(&bucket_rate(left)));

    let mut buckets = vec![vec![BucketColumn::default(); columns]; BANK * banks];
    for factor in factors {
        let options = buckets.iter().enumerate().map(|(place, bucket)| {
            let widened: Vec<_> =
                bucket.iter().zip(&factor).map(|(own, &new)| own.or(new, frequencies)).collect();
            (bucket_rate(&widened) - bucket_rate(bucket), place, widened)
        });
        let (_, place, widened) = options.min_by(|left, right| left.0.total_cmp(&right.0))?;
        buckets[place] = widened;
    }
    let rate = buckets.iter().map(|bucket| bucket_rate(bucket)).sum();
    let buckets = buckets.iter().map(|bucket| bucket.iter().map(|column| column.symbols).collect()).collect();
    Some(Candidate { lead_in: *distances.last()?, filter: Filter::Buckets { distances, buckets }, rate })
}

/// Drops the column that tells least from every factor, until `count` are left. Returns their distances.
fn keep_rarest_columns(factors: &mut [Vec<BucketColumn>], count: usize) -> Option<Vec<usize>> {
    let mut distances: Vec<usize> = (0..BUCKET_LEN).collect();
    while distances.len() > count {
        let rate_without = |index: usize| -> f64 {
            factors.iter().map(|factor| bucket_rate(&[&factor[..index], &factor[index + 1..]].concat())).sum()
        };
        // Of equals the furthest goes, which shortens the lead-in.
        let dropped = (0..distances.len())
            .rev()
            .min_by(|&left, &right| rate_without(left).total_cmp(&rate_without(right)))?;
        distances.remove(dropped);
        for factor in &mut *factors {
            factor.remove(dropped);
        }
    }
    Some(distances)
}

/// A Bloom filter of the last `whole` symbols of each factor. `None` if a factor is shorter, or stands
/// for too many strings.
pub(crate) fn grams(factors: &[Factor], whole: usize, frequencies: &Frequencies) -> Option<Candidate> {
    /// With more literals than this, most short pieces of text are a piece of one.
    const MANY: usize = 5000;
    /// At most one in so many of the pieces that the literals' letters can spell should be a piece of one.
    const SPARSE: usize = 8;

    let (mut literals, mut rate) = (Vec::new(), 0.0);
    for factor in factors {
        let factor = factor.get(..whole).filter(|_| whole > 0)?;
        let choices = factor
            .iter()
            .filter(|symbols| symbols.as_single().is_none())
            .map(|symbols| without_case(symbols).len());
        if choices.fold(1, usize::saturating_mul) > 8 * MAX_STRINGS {
            return None;
        }
        literals.append(&mut strings(factor));
        rate += joint(factor.iter().map(|symbols| frequencies.of(symbols)));
    }
    // Shorter pieces allow a longer stride, but more text has one by chance.
    let for_text = (whole / 2 + if literals.len() > MANY { 3 } else { 1 }).clamp(4, 8);
    // Few letters, such as the four of DNA, spell so few short pieces that the literals have them all.
    let (letters, longest) = (distinct_letters(factors), whole.min(8));
    let is_sparse =
        |&len: &usize| letters.saturating_pow(len as u32) >= SPARSE * literals.len() * (whole + 1 - len);
    let len = (for_text..longest).find(is_sparse).unwrap_or(longest);
    // The engine loads a literal as one or two words of eight bytes.
    let lead_in = whole.next_multiple_of(8).checked_sub(1)?;
    (!literals.is_empty()).then_some(Candidate {
        filter: Filter::Grams { factors: literals, len },
        lead_in,
        rate,
    })
}
