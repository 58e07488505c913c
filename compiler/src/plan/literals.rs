//! Sorts the factors of a set into the groups of its literal scan, and gives each a filter.

use remealy_format::filter::Pairs;

use super::costs::{CANDIDATE, MATRIX_FACTOR};
use super::prefilter::filter;
use crate::analysis::cuts::{Factor, literal_len};
use crate::analysis::frequency::Frequencies;
use crate::ir::{Group, ScanFactor, Triggered};
use crate::source::{FilterKind, Kernel};

/// With more literals than this, the buckets of the other filters are too full, and hashing wins.
const MIN_HASHED: usize = 1000;
/// A shorter literal is too frequent to be worth hashing.
const MIN_HASHED_LEN: usize = 3;
/// So many of the shortest literals may stay with the classes, to let the rest be hashed by more symbols.
const SHORTEST: usize = 200;
/// Literals of this length are rare enough to be hashed with any longer ones.
const LONG_ENOUGH: usize = 6;
/// Where the literals are divided if many are shorter than that.
const LONG: usize = 8;
/// A filter that stops more often than this saves nothing.
const SATURATED: f64 = 0.7;

/// Orders the factors by group, and adds the groups.
pub(super) fn group(triggered: &mut Triggered, frequencies: &Frequencies, force: Option<Kernel>) {
    let forced = if let Some(Kernel::Scan(filter)) = force { Some(filter) } else { None };
    let factors = std::mem::take(&mut triggered.factors);
    let lens: Vec<usize> = factors.iter().map(|factor| literal_len(&factor.symbols)).collect();
    let [short, long] = match forced {
        Some(FilterKind::Grams) => [MIN_HASHED_LEN, LONG],
        Some(_) => [usize::MAX; 2],
        None => thresholds(&lens),
    };
    let mut members = [Vec::new(), Vec::new(), Vec::new()];
    for (factor, len) in factors.into_iter().zip(lens) {
        members[usize::from(len >= short) + usize::from(len >= long)].push((factor, len));
    }
    // Factors that end alike share a bit of the matrix.
    members[0].sort_by_cached_key(|(factor, _): &(ScanFactor, usize)| factor.columns());
    triggered.groups = std::array::from_fn(|group| {
        let members = std::mem::take(&mut members[group]);
        let (first, shortest) = (triggered.factors.len(), members.iter().map(|&(_, len)| len).min()?);
        triggered.factors.extend(members.into_iter().map(|(factor, _)| factor));
        let factors = first..triggered.factors.len();
        let symbols = triggered.factors[factors.clone()].iter().map(|factor| &factor.symbols);
        let candidate = match group {
            0 => for_classes(symbols, frequencies, forced),
            _ => filter::grams(symbols, shortest.min(filter::GRAM_FACTOR), frequencies)
                .expect("they are literals"),
        };
        if group == 0 && candidate.rate > SATURATED {
            return Some(Group { cost: MATRIX_FACTOR * factors.len() as f64, filter: None, factors });
        }
        Some(Group { cost: candidate.cost, filter: Some(candidate.filter), factors })
    });
}

/// The lengths from which literals are in the short group and in the long one.
fn thresholds(lens: &[usize]) -> [usize; 2] {
    let mut counts = [0; filter::GRAM_FACTOR + 1];
    lens.iter().for_each(|&len| counts[len.min(filter::GRAM_FACTOR)] += 1);
    let below = |len: usize| counts[..len].iter().sum::<usize>();
    // If nothing else needs a pass over the classes, it takes more to be worth one.
    let spared = if below(LONG_ENOUGH) == 0 { 0 } else { below(MIN_HASHED_LEN) + SHORTEST };
    let least = (MIN_HASHED_LEN..counts.len()).rfind(|&len| below(len) <= spared).unwrap_or(MIN_HASHED_LEN);
    match (lens.len() - below(least), lens.len() - below(LONG)) {
        (..MIN_HASHED, _) => [usize::MAX; 2],
        (_, MIN_HASHED..) if least < LONG_ENOUGH => [least, LONG],
        _ => [least; 2],
    }
}

fn for_classes<'a>(
    factors: impl Iterator<Item = &'a Factor>,
    frequencies: &Frequencies,
    forced: Option<FilterKind>,
) -> filter::Candidate {
    let mut factors: Vec<Factor> =
        factors.map(|factor| factor[..factor.len().min(Pairs::WIDTH + 1)].to_vec()).collect();
    factors.sort_unstable();
    factors.dedup();
    let cost = |candidate: &filter::Candidate| candidate.cost + candidate.rate * CANDIDATE;
    let candidates = filter::for_factors(&factors, frequencies, forced).into_iter();
    candidates
        .min_by(|left, right| cost(left).total_cmp(&cost(right)))
        .unwrap_or_else(|| filter::pairs(&factors, frequencies))
}
