//! Sorts the literal factors of a large set into the groups of its literal scan, and gives each a filter.
//!
//! Each group is one pass over the input, and there are at most three: factors that are not hashed,
//! short literals, and long literals. A group hashes as many symbols as its shortest literal has, so
//! a few short ones would make the filter stop far more often for all the others.

use remealy_format::filter::Pairs;

use super::costs;
use super::prefilter::choose::{Family, Offer};
use super::prefilter::filter::{self, Candidate, GRAM_LEN};
use crate::analysis::cuts::{Factor, distinct_letters, literal_len};
use crate::analysis::frequency::Frequencies;
use crate::ir::{Group, ScanFactor, Suffixes};
use crate::source::{FilterKind, Kernel};

/// With more literals than this, the buckets of the other filters are too full, and hashing wins.
const MIN_HASHED: usize = 1000;
/// Literals of few letters fill the buckets sooner: once there are so many of them for each pair of those letters.
/// Source: 16 to 300 DNA words with mismatches, as in the benchmark `near`.
const MIN_HASHED_PER_PAIR: usize = 13;
/// A shorter literal is too frequent to be worth hashing.
const MIN_HASHED_LEN: usize = 3;
/// So many of the shortest literals may stay unhashed, so that the rest are hashed by more symbols.
const SHORTEST: usize = 200;
/// Literals of this length are rare enough to be hashed with any longer ones.
const LONG_ENOUGH: usize = 6;
/// Where the literals are divided if many are shorter than that.
const LONG: usize = 8;

/// The group whose factors are not hashed.
const UNHASHED: usize = 0;

/// Orders the factors of `suffixes` by group, and adds the groups.
pub(super) fn group(suffixes: &mut Suffixes, frequencies: &Frequencies, force: Option<Kernel>) {
    let forced = if let Some(Kernel::Scan(filter)) = force { Some(filter) } else { None };
    let factors = std::mem::take(&mut suffixes.factors);
    let lens: Vec<usize> = factors.iter().map(|factor| literal_len(&factor.symbols)).collect();
    let [short, long] = match forced {
        Some(FilterKind::Grams) => [MIN_HASHED_LEN, LONG],
        Some(_) => [usize::MAX; 2],
        None => thresholds(&lens, distinct_letters(factors.iter().map(|factor| &factor.symbols))),
    };
    let mut members: [Vec<ScanFactor>; 3] = Default::default();
    let mut hashed_lens = [GRAM_LEN; 3];
    for (factor, len) in factors.into_iter().zip(lens) {
        let group = usize::from(len >= short) + usize::from(len >= long);
        members[group].push(factor);
        hashed_lens[group] = hashed_lens[group].min(len);
    }
    // Factors that end alike share a bit of the bit matrix, so they must be neighbours.
    members[UNHASHED].sort_by_cached_key(ScanFactor::columns);

    for (group, members) in members.into_iter().enumerate().filter(|(_, members)| !members.is_empty()) {
        let candidate = match group {
            UNHASHED => unhashed_filter(&members, frequencies, forced),
            _ => {
                let len = hashed_lens[group];
                filter::grams(&endings(&members, len), len, frequencies)
                    .expect("the factors end in so many letters")
            }
        };
        let factors = suffixes.factors.len()..suffixes.factors.len() + members.len();
        suffixes.groups[group] = Some(if group == UNHASHED && candidate.rate > costs::SATURATED {
            Group { cost: costs::MATRIX_FACTOR * factors.len() as f64, filter: None, factors }
        } else {
            Group { cost: candidate.cost(costs::WIDEST), filter: Some(candidate.filter), factors }
        });
        suffixes.factors.extend(members);
    }
}

/// At most the last `len` symbols of each factor.
fn endings(factors: &[ScanFactor], len: usize) -> Vec<Factor> {
    factors.iter().map(|factor| factor.symbols[..factor.symbols.len().min(len)].to_vec()).collect()
}

/// The least length of a literal in the short group, and in the long one. `lens` has the length of the
/// literal at the end of each factor, and the factors have so many different `letters`. If the two results are
/// equal there is no short group.
fn thresholds(lens: &[usize], letters: usize) -> [usize; 2] {
    let mut counts = [0; GRAM_LEN + 1];
    for &len in lens {
        counts[len.min(GRAM_LEN)] += 1;
    }
    let below = |len: usize| counts[..len].iter().sum::<usize>();
    // How many literals may stay unhashed. If all are long enough, none is worth a second pass.
    let spared = if below(LONG_ENOUGH) == 0 { 0 } else { below(MIN_HASHED_LEN) + SHORTEST };
    let least = (MIN_HASHED_LEN..counts.len()).rfind(|&len| below(len) <= spared).unwrap_or(MIN_HASHED_LEN);
    let fills_pairs = lens.len() - below(LONG_ENOUGH) >= MIN_HASHED_PER_PAIR * letters * letters;
    match (lens.len() - below(least), lens.len() - below(LONG)) {
        (..MIN_HASHED, _) if fills_pairs => [LONG_ENOUGH; 2],
        (..MIN_HASHED, _) => [usize::MAX; 2],
        (_, MIN_HASHED..) if least < LONG_ENOUGH => [least, LONG],
        _ => [least; 2],
    }
}

/// The cheapest filter that does not hash.
fn unhashed_filter(
    members: &[ScanFactor],
    frequencies: &Frequencies,
    forced: Option<FilterKind>,
) -> Candidate {
    let mut factors = endings(members, Pairs::WIDTH + 1);
    factors.sort_unstable();
    factors.dedup();
    let offer = Offer { factors, family: Family::Any(forced), stop_cost: costs::CANDIDATE, fixed_cost: 0.0 };
    // A filter that a test forces may have no room for these factors, but pairs always have.
    offer
        .best(frequencies)
        .map_or_else(|| filter::pairs(&offer.factors, frequencies), |choice| choice.candidate)
}
