//! The prefilter of a position automaton: the literal factors that lead up to its rarest cut.

use super::choose::{self, Choice, Family, MAX_PROBED, Offer};
use super::filter::{BUCKET_LEN, GRAM_LEN, PROBE_LEN};
use crate::analysis::cuts::{Cut, CutFinder, Factor, joined};
use crate::analysis::frequency::Frequencies;
use crate::ir::Prefilter;
use crate::nfa::positions::Positions;
use crate::plan::costs;
use crate::source::{FilterKind, Kernel};

/// With a cut of more positions than this, only hashing has room for its factors.
const MAX_UNHASHED: usize = 2048;
/// With fewer positions than this, buckets always beat hashing.
const MIN_HASHED: usize = 64;
/// The most positions of a cut that may stand in for one later position.
const MAX_CUT: usize = 64;

/// A filter, and the cut at which its factors end.
pub(crate) struct CutFilter {
    pub(crate) choice: Choice,
    pub(crate) cut: Cut,
}

impl CutFilter {
    /// The prefilter. One that a test has `forced` runs on every processor.
    pub(crate) fn into_prefilter(self, forced: bool) -> Prefilter {
        let Cut { reach, looping, accepted, .. } = self.cut;
        let prefilter = self.choice.into_prefilter();
        Prefilter { portable: prefilter.portable || forced, reach, looping, accepted, ..prefilter }
    }
}

/// The cheapest filter for `positions`, if a stop costs `stop_cost` cycles and the walk back from it.
///
/// Each family of filters looks at a different number of symbols, so each gets a cut of its own.
pub(crate) fn best(
    positions: &Positions,
    frequencies: &Frequencies,
    stop_cost: f64,
    force: Option<Kernel>,
) -> Option<CutFilter> {
    let forced = match force {
        Some(Kernel::Prefilter(filter)) => Some(filter),
        Some(_) => return None,
        None => None,
    };
    let wants = |kind, by_default| forced.map_or(by_default, |forced| forced == kind);
    let finder = CutFinder::new(positions);
    let chances = frequencies.of_labels(positions);
    let is_crowded = positions.0.iter().filter(|position| !position.reports.is_empty()).count() > MAX_PROBED;

    let mut offers = Vec::new();
    let mut offer = |factors: Vec<Factor>, family, cut: Cut| {
        let restart = stop_cost + costs::TABLE_STEP * expected_walk(&cut, frequencies);
        // The rates of the filters are on the high side, so only half of their stops are counted.
        offers.push((
            Offer { factors, family, stop_cost: restart / 2.0, fixed_cost: costs::BLOCK_END_RATE * restart },
            cut,
        ));
    };
    if wants(FilterKind::Probes, !is_crowded) {
        let cut = rarest_cut(&finder, &chances, PROBE_LEN, costs::NO_PRICE);
        offer(finder.factors(&cut, PROBE_LEN), Family::Probes, cut);
    }
    if !matches!(forced, Some(FilterKind::Probes | FilterKind::Grams)) {
        for price in [costs::NO_PRICE].into_iter().chain(is_crowded.then_some(costs::CROWDED_PRICE)) {
            let cut = rarest_cut(&finder, &chances, BUCKET_LEN, price);
            if cut.positions.len() <= MAX_UNHASHED {
                offer(joined(finder.factors(&cut, BUCKET_LEN)), Family::Any(forced), cut);
            }
        }
    }
    if wants(FilterKind::Grams, positions.len() >= MIN_HASHED) {
        let (cut, len) = finder.longest_cut(GRAM_LEN);
        offer(finder.factors(&cut, len.max(1)), Family::Grams(len), cut);
    }
    choose::cheapest(offers, frequencies).map(|(choice, cut)| CutFilter { choice, cut })
}

/// How many symbols a walk back reads before it meets one that ends every thread before `cut`.
pub(crate) fn mean_walk_back(cut: &Cut, frequencies: &Frequencies) -> f64 {
    // The mean of a geometric distribution. The margin keeps it finite when every symbol is accepted.
    1.0 / (1.02 - frequencies.of(&cut.accepted))
}

/// How many symbols before a factor the automaton is expected to restart: the reach of the cut,
/// stretched by the symbols that its loops take, unless a symbol kills every thread sooner.
fn expected_walk(cut: &Cut, frequencies: &Frequencies) -> f64 {
    let stretch = if cut.looping.is_empty() { 1.0 } else { 1.0 / (1.05 - frequencies.of(&cut.looping)) };
    (stretch * cut.reach as f64).min(cut.reach as f64 + mean_walk_back(cut, frequencies))
}

/// The cut whose factors of `len` symbols look cheapest to find and to check. `chances` are the
/// frequencies of the positions' labels. Each factor also has a `price`, for its room in a filter.
fn rarest_cut(finder: &CutFinder<'_>, chances: &[f64], len: usize, price: f64) -> Cut {
    // The depth of a position is the most symbols that a restart would have to walk back from it.
    let mut depths: Vec<f64> = Vec::new();
    let mut cut_costs = Vec::new();
    for (index, (rate, factors)) in finder.rates(chances, len).into_iter().enumerate() {
        let entries = &finder.before[index];
        // Only earlier positions have a depth yet, which leaves out the edges of loops.
        let depth =
            1.0 + entries.iter().filter_map(|entry| depths.get(entry.index())).copied().fold(0.0, f64::max);
        let stops = rate * (costs::CUT_STOP + costs::TABLE_STEP * depth);
        cut_costs
            .push(stops + (depth - costs::FREE_DEPTH).max(0.0) * costs::DEPTH_PRICE + price * factors as f64);
        let heads_loop = entries.last().is_some_and(|last| last.index() >= index);
        depths.push(if heads_loop { depth + costs::LOOP_DEPTH } else { depth });
    }
    if price > costs::NO_PRICE {
        share_among_branches(finder, &mut cut_costs);
    }
    finder.cheapest_cut(&cut_costs, MAX_CUT)
}

/// Divides the cost of each position of a trie by the number of leaves below it.
///
/// The search for a cut lets each branch weigh on its own whether to cut in its stem. A cut there
/// serves all the branches, so each must see only its share of the cost.
fn share_among_branches(finder: &CutFinder<'_>, cut_costs: &mut [f64]) {
    let mut leaves = vec![1.0_f64; cut_costs.len()];
    for (index, position) in finder.positions.0.iter().enumerate().rev() {
        let children = position
            .follow
            .iter()
            .filter(|next| next.index() > index && finder.before[next.index()].len() == 1);
        leaves[index] = children.map(|next| leaves[next.index()]).sum::<f64>().max(1.0);
        cut_costs[index] /= leaves[index];
    }
}
