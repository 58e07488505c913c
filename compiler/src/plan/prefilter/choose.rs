//! Picks the cheapest filter for some literal factors.

use remealy_format::filter::Buckets;
use remealy_format::width::Width;

use super::filter::{self, Candidate};
use crate::analysis::cuts::Factor;
use crate::analysis::frequency::Frequencies;
use crate::ir::Prefilter;
use crate::plan::costs;
use crate::source::FilterKind;
use crate::symbols::SymbolSet;

/// With more factors than this, no few symbols are common to all, so probes are of no use.
pub(crate) const MAX_PROBED: usize = 32;
/// With fewer factors than this, buckets always beat pairs.
const MIN_PAIRED: usize = 24;

/// The filters that are worth trying on some factors.
#[derive(Clone, Copy)]
pub(crate) enum Family {
    /// Only probes. They can look further back than the others.
    Probes,
    /// Probes, buckets and pairs, as far as each suits the number of factors. A test may force one.
    Any(Option<FilterKind>),
    /// Only hashing, of the last so many symbols of each factor.
    Grams(usize),
}

/// Literal factors of which every match has one, and what it costs to find one.
pub(crate) struct Offer {
    pub(crate) factors: Vec<Factor>,
    pub(crate) family: Family,
    /// The cycles of each stop of the filter.
    pub(crate) stop_cost: f64,
    /// The cycles for each symbol that do not depend on the filter.
    pub(crate) fixed_cost: f64,
}

/// The cheapest filter for one offer.
pub(crate) struct Choice {
    pub(crate) candidate: Candidate,
    /// The estimated cycles for each symbol, stops included.
    pub(crate) cost: f64,
    /// How many factors it looks for, and the length of the shortest.
    factors: usize,
    pub(crate) shortest: usize,
}

/// The cheapest filter for any of `offers`, with the value that came with its offer.
pub(crate) fn cheapest<T>(offers: Vec<(Offer, T)>, frequencies: &Frequencies) -> Option<(Choice, T)> {
    let choices = offers.into_iter().filter_map(|(offer, value)| Some((offer.best(frequencies)?, value)));
    choices.min_by(|(left, _), (right, _)| left.cost.total_cmp(&right.cost))
}

impl Offer {
    /// The cheapest filter of its family, unless none can hold its factors.
    pub(crate) fn best(&self, frequencies: &Frequencies) -> Option<Choice> {
        let cost = |candidate: &Candidate| {
            candidate.cost(costs::WIDEST) + candidate.rate * self.stop_cost + self.fixed_cost
        };
        let candidate = self
            .candidates(frequencies)
            .into_iter()
            .min_by(|left, right| cost(left).total_cmp(&cost(right)))?;
        let shortest = self.factors.iter().map(Vec::len).min()?;
        Some(Choice { cost: cost(&candidate), candidate, factors: self.factors.len(), shortest })
    }

    fn candidates(&self, frequencies: &Frequencies) -> Vec<Candidate> {
        let factors = &self.factors;
        let forced = match self.family {
            Family::Grams(len) => return filter::grams(factors, len, frequencies).into_iter().collect(),
            Family::Probes => Some(FilterKind::Probes),
            Family::Any(forced) => forced,
        };
        let wants = |kind, by_default| forced.map_or(by_default, |forced| forced == kind);
        let mut found = Vec::new();
        if wants(FilterKind::Probes, factors.len() <= MAX_PROBED) {
            found.extend((2..=3).filter_map(|count| filter::probes(factors, count, frequencies)));
        }
        for (columns, banks) in Buckets::SHAPES {
            // A further bank is of no use while the banks before it have a bucket for each factor.
            if wants(FilterKind::Buckets(columns, banks), factors.len() > filter::BANK * (banks - 1)) {
                found.extend(filter::buckets(factors, columns, banks, frequencies));
            }
        }
        if wants(FilterKind::Pairs, factors.len() >= MIN_PAIRED) {
            found.push(filter::pairs(factors, frequencies));
        }
        found
    }
}

impl Choice {
    /// The prefilter, for matches that begin where their factors do.
    pub(crate) fn into_prefilter(self) -> Prefilter {
        let portable =
            self.candidate.cost(&costs::VECTORS[Width::Word as usize]) < costs::MAX_SLICE_PREFILTER;
        let Candidate { filter, lead_in, .. } = self.candidate;
        Prefilter {
            portable,
            filter,
            factors: self.factors,
            lead_in,
            sure_from: (lead_in + 1).saturating_sub(self.shortest),
            reach: self.shortest,
            looping: SymbolSet::EMPTY,
            accepted: SymbolSet::ALL,
        }
    }
}
