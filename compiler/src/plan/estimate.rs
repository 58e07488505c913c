//! Guesses what it costs to cut a rule at each of its positions, in cycles for each symbol.
//!
//! Two things say how often a position is reached. The frequencies of its symbols tell how often
//! that happens by chance. But rules are written for text that has their words, so even a long
//! literal is expected now and then, and one that many rules mention is expected often.

use std::collections::HashMap;

use remealy_format::literals::BitMatrix;
use remealy_format::suffixes::MAX_HISTORY;

use super::costs::{
    CANDIDATE, CORRELATION, ENGINE_START, ENGINE_STEP, FACTOR_PRICE, FREE_HISTORY, FREQUENT, HISTORY_PRICE,
    INTENDED_RATE, MATRIX_FACTOR, MAX_INTENDED_RATE, MAX_LIFE, MISFIT, PER_LETTER, POPULAR_RATE, SHARED_RATE,
    SKEW, START_RATE, STATE_PRICE, TELLING_LETTERS,
};
use crate::analysis::cuts::{Cut, CutFinder};
use crate::analysis::factors::MAX_PATHS;
use crate::analysis::frequency::Frequencies;
use crate::ids::PositionId;
use crate::nfa::positions::Positions;
use crate::symbols::SymbolSet;

/// What the estimate for one rule needs to know of all of them.
pub(super) struct Census {
    /// For each string of four letters, how many rules have it, and the last of them.
    popularity: HashMap<u32, (usize, usize)>,
    /// Whether so many rules have no such string that no filter will be of use.
    is_unfiltered: bool,
}

impl Census {
    pub(super) fn new(rules: &[Positions]) -> Self {
        /// So many factors of classes fill the buckets of any filter.
        const TOO_MANY: usize = 200;
        let (mut popularity, mut without) = (HashMap::new(), 0);
        for (rule, positions) in rules.iter().enumerate() {
            let literals: Vec<_> = literals(positions).into_iter().filter(|&(len, _)| len >= 4).collect();
            without += usize::from(literals.is_empty());
            for (_, letters) in literals {
                let (count, last_rule) = popularity.entry(letters).or_insert((0, usize::MAX));
                *count += usize::from(std::mem::replace(last_rule, rule) != rule);
            }
        }
        Self { popularity, is_unfiltered: without > TOO_MANY && 2 * without > rules.len() }
    }
}

/// For each position: the length of the literal that ends there, which is the fewest letters that lead
/// up to it on any path, and the last four of those letters in lower case, packed into a number.
fn literals(positions: &Positions) -> Vec<(usize, u32)> {
    let mut literals: Vec<Option<(usize, u32)>> = vec![None; positions.len()];
    for (id, position) in positions.iter() {
        let (len, letters) = literals[id.index()].unwrap_or_default();
        let own = match position.label.iter().next().filter(|_| position.label.is_narrow()) {
            Some(letter) => (len + 1, letters << 8 | u32::from(letter | 0x20)),
            None => (0, 0),
        };
        literals[id.index()] = Some(own);
        for next in position.follow.iter().filter(|&&next| next > id) {
            literals[next.index()] = Some(literals[next.index()].map_or(own, |known| known.min(own)));
        }
    }
    literals.into_iter().flatten().collect()
}

/// The most loops and classes that a prefix may have to join the shared Mealy machine. Those are what
/// multiplies its states.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub(super) loops: usize,
    pub(super) classes: usize,
}

/// What is known of the paths from a start to one position, leaving out the edges of loops.
#[derive(Clone, Copy, Default)]
struct Paths {
    count: usize,
    /// The most symbols, loops and classes on one. A class of nearly all symbols counts fourfold.
    depth: usize,
    loops: usize,
    classes: usize,
    /// How often one is read by chance, and how often on purpose.
    chance: f64,
    intended: f64,
    /// The fewest letters in which one ends.
    letters: usize,
    /// How many rules have the last literal on it.
    popularity: usize,
    /// Whether a loop leads back to the position.
    heads_loop: bool,
}

impl Paths {
    /// Adds the paths that come through the position before, of which `earlier` is known.
    fn add(&mut self, earlier: &Self) {
        self.count = self.count.saturating_add(earlier.count);
        self.depth = self.depth.max(earlier.depth);
        self.loops = self.loops.max(earlier.loops + usize::from(earlier.heads_loop));
        self.classes = self.classes.max(earlier.classes);
        self.popularity = self.popularity.max(earlier.popularity);
        self.chance += earlier.chance;
    }
}

/// The estimates for one rule.
pub(super) struct Estimate {
    paths: Vec<Paths>,
    /// For each position, how often its literal factors pass by chance, and how many it has.
    factors: Vec<(f64, usize)>,
    /// For each position, the cost of running an engine from there until its threads die.
    runs: Vec<f64>,
    is_unfiltered: bool,
}

impl Estimate {
    pub(super) fn new(positions: &Positions, frequencies: &Frequencies, census: &Census) -> Self {
        let mut chances = frequencies.of_labels(positions);
        for (chance, position) in chances.iter_mut().zip(&positions.0) {
            if position.initial {
                *chance = START_RATE;
            } else if position.label.is_narrow() {
                *chance = (*chance * CORRELATION).min(1.0);
            }
        }
        let finder = CutFinder::with_history(positions);
        let runs = runs(positions, &chances);
        let paths = paths(&finder, &chances, census);
        // The filters ignore case, so they stop for a capital wherever its small letter stands.
        for (chance, position) in chances.iter_mut().zip(&positions.0).filter(|_| !census.is_unfiltered) {
            if let Some(capital @ b'A'..=b'Z') = position.label.as_single() {
                *chance += CORRELATION * frequencies.of(&SymbolSet::single(capital | 0x20));
            }
        }
        Self {
            paths,
            factors: finder.rates(&chances, BitMatrix::COLUMNS),
            runs,
            is_unfiltered: census.is_unfiltered,
        }
    }

    /// Whether the prefilter would stop for `cut` so often that it is of little use.
    pub(super) fn is_frequent(&self, cut: &Cut) -> bool {
        cut.positions.iter().map(|position| self.factors[position.index()].0).sum::<f64>() > FREQUENT
    }

    /// What `cut` costs by chance alone, which is the least that can be expected.
    pub(super) fn least_cost(&self, cut: &Cut) -> f64 {
        let cost = |index: usize| self.factors[index].0 * (CANDIDATE + self.runs[index]);
        cut.positions.iter().map(|position| cost(position.index())).sum()
    }

    /// The best cut for the literal scan to find, and its cost. There is none if a loop must come before
    /// it, since the scan keeps only a bounded history. The cost is infinite unless its factors end in so many `letters`.
    pub(super) fn literal_cut(&self, positions: &Positions, letters: usize) -> Option<(Cut, f64)> {
        let (skew, misfit, price) =
            if self.is_unfiltered { (1.0, 1.0, MATRIX_FACTOR) } else { (SKEW, MISFIT, FACTOR_PRICE) };
        let cost = |index: usize| {
            let (paths, run) = (&self.paths[index], self.runs[index]);
            if paths.loops > 0 || paths.depth >= MAX_HISTORY {
                return f64::INFINITY;
            } else if positions.0[index].initial {
                return START_RATE * run;
            } else if paths.letters < letters {
                return f64::INFINITY;
            }
            let (rate, factors) = (self.factors[index].0.powf(skew), self.factors[index].1);
            // With few paths the factors are exact, and the engine starts only where a thread is at the
            // cut. With more, it starts at every stop and must look back.
            let engine = match paths.count {
                ..=MAX_PATHS => (paths.chance.powf(skew).min(rate) + paths.intended) * run,
                _ => {
                    let look_back = ENGINE_START + ENGINE_STEP * (paths.depth as f64).min(MAX_LIFE);
                    (rate + paths.intended) * (run + look_back)
                }
            };
            let misfit = if positions.0[index].label.is_narrow() { 1.0 } else { misfit };
            let filter = (misfit * rate + paths.intended) * CANDIDATE + factors as f64 * price;
            filter + engine + paths.depth.saturating_sub(FREE_HISTORY) as f64 * HISTORY_PRICE
        };
        let (cut, cost) = cheapest(positions, &(0..positions.len()).map(cost).collect::<Vec<_>>());
        (cut.looping.is_empty() && cut.reach < MAX_HISTORY).then_some((cut, cost))
    }

    /// The best cut for the shared Mealy machine to find, and its cost. `sharing` says how many
    /// other rules have the same beginning up to a position.
    pub(super) fn prefix_cut(
        &self,
        positions: &Positions,
        allowance: Allowance,
        sharing: &dyn Fn(PositionId) -> usize,
    ) -> (Cut, f64) {
        let cost = |(id, paths): (PositionId, &Paths)| {
            if paths.loops > allowance.loops || paths.classes > allowance.classes {
                return f64::INFINITY;
            }
            let rate = paths.chance.powf(SKEW) + paths.intended + SHARED_RATE * sharing(id) as f64;
            rate * self.runs[id.index()].max(ENGINE_START) + STATE_PRICE * paths.depth as f64
        };
        cheapest(positions, &(0..).map(PositionId).zip(&self.paths).map(cost).collect::<Vec<_>>())
    }
}

/// What is known of the paths to each position. `chances` say how often each label is read.
fn paths(finder: &CutFinder<'_>, chances: &[f64], census: &Census) -> Vec<Paths> {
    let positions = finder.positions;
    let literals = literals(positions);
    let mut paths: Vec<Paths> = Vec::with_capacity(positions.len());
    for ((id, position), &(len, last_letters)) in positions.iter().zip(&literals) {
        let mut own = Paths { letters: len, popularity: 1, ..Paths::default() };
        if position.is_start() {
            (own.count, own.chance) = (1, 1.0);
        }
        for entry in &finder.before[id.index()] {
            // Only the edge of a loop comes from a position that has not been done yet.
            match paths.get(entry.index()) {
                Some(earlier) => own.add(earlier),
                None => own.heads_loop = true,
            }
        }
        own.depth += 1;
        own.classes += if position.label.is_nearly_all() { 4 } else { usize::from(len == 0) };
        let rounds = if own.heads_loop { 1.0 / (1.1 - chances[id.index()]) } else { 1.0 };
        own.chance = own.chance.min(1.0) * chances[id.index()] * rounds;
        // A longer literal is only as popular as its rarest four letters.
        if let Some(&(count, _)) = census.popularity.get(&last_letters).filter(|_| len >= 4) {
            own.popularity = if len == 4 { count } else { own.popularity.min(count) };
        }
        let rarity = PER_LETTER.powi(len.min(TELLING_LETTERS) as i32);
        let popular = POPULAR_RATE * (own.popularity as f64 - 1.0).powi(2) * rarity.powf(0.1);
        own.intended = (INTENDED_RATE * rarity + popular).min(MAX_INTENDED_RATE);
        paths.push(own);
    }
    // The beginning of a literal occurs wherever the rest of it does.
    for (index, position) in positions.0.iter().enumerate().rev().filter(|&(index, _)| literals[index].0 > 0)
    {
        let next_letters = position.follow.iter().filter(|next| literals[next.index()].0 > literals[index].0);
        paths[index].intended =
            next_letters.map(|next| paths[next.index()].intended).fold(paths[index].intended, f64::max);
    }
    paths
}

/// The cut with the lowest sum of `costs`, which has one for each position, and that sum.
fn cheapest(positions: &Positions, costs: &[f64]) -> (Cut, f64) {
    /// A rule may be one alternation of thousands of words.
    const MAX_CUT: usize = 4096;
    let cut = CutFinder::with_history(positions).cheapest_cut(costs, MAX_CUT);
    let cost = cut.positions.iter().map(|position| costs[position.index()]).sum();
    (cut, cost)
}

/// For each position, the cost of a suffix engine that starts there. It is nothing where the pattern ends.
///
/// A thread is expected to live for its own symbol and the likeliest life after it, stretched by the
/// chance of going round a loop.
fn runs(positions: &Positions, chances: &[f64]) -> Vec<f64> {
    let mut lives = vec![0.0; positions.len()];
    for (index, position) in positions.0.iter().enumerate().rev() {
        let (mut onward, mut loops_back) = (0.0_f64, 0.0_f64);
        for next in &position.follow {
            match next.index() > index {
                true => onward = onward.max(chances[next.index()] * lives[next.index()]),
                false => loops_back = loops_back.max(chances[next.index()]),
            }
        }
        lives[index] = ((1.0 + onward) / (1.0 - loops_back)).min(MAX_LIFE);
    }
    let run = |(life, position): (f64, &crate::nfa::positions::Position)| {
        if position.follow.is_empty() { 0.0 } else { ENGINE_START + ENGINE_STEP * life }
    };
    lives.into_iter().zip(&positions.0).map(run).collect()
}
