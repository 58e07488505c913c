//! Decides how each rule of a set that is not one machine is run. From the cheapest on:
//!
//! 1. A *word* is a few fixed strings. The literal scan reports it, with no automaton.
//! 2. A rule with a rare factor a bounded way in is a suffix engine, which that scan triggers.
//! 3. If a loop comes first, or many rules begin alike, the beginnings make one Mealy machine,
//!    which triggers the engines for the rest.
//! 4. A rule with nothing rare in it reads every symbol.
//!
//! Rules that begin alike are a *family*. An [`Allowance`] says how much of each beginning the machine takes.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::costs::{NEAR_PART_GAIN, PART, PART_GAIN, PREFIX_GAIN, STREAM_POSITION};
use super::estimate::{Allowance, Census, Estimate};
use super::planner::{Item, Planner, Rule};
use super::{engines, literals, parts};
use crate::analysis::cuts::{Cut, CutFinder};
use crate::analysis::factors::Arrival;
use crate::analysis::{factors, growth};
use crate::ids::{Interner, OutputId, PositionId};
use crate::ir::{Cause, Cost, Reason, ScanFactor};
use crate::nfa::positions::{Positions, When};
use crate::source::Kernel;

/// A set of fewer rules has no literal scan. Its prefixes fit one Mealy machine, whose prefilter
/// kernel has the same filters and needs no history.
pub(super) const MIN_SCANNED: usize = 16;
/// More rules than this with the same factors are a crowd. The text is expected to be full of
/// those, so it is better to follow what the rules share only once.
const CROWD: usize = 8;
/// Whole rules with more positions than this between them would overfill the prefix machine.
const SMALL_RULES: usize = 32;
/// How many letters of an exact piece the literal scan needs, and how many it can use.
const PIECE_LETTERS: RangeInclusive<usize> = 3..=8;
/// How much of each rule the prefix machine is tried with, from the most to the least.
const ALLOWANCES: [Allowance; 3] = [
    Allowance { loops: 4, classes: 48 },
    Allowance { loops: 2, classes: 40 },
    Allowance { loops: 1, classes: 20 },
];

/// A rule that the literal scan finds.
struct Scanned {
    rule: Rule,
    cut: Cut,
    arrivals: Vec<Arrival>,
    cost: f64,
}

/// What finds the places at which a rule may match.
enum Placement {
    /// The literal scan, with the factors before this cut, at this cost.
    Scan(Cut, f64),
    /// The prefix machine.
    Prefix,
    /// Its prefix pays only if many rules share it. Otherwise it reads every symbol.
    Family,
    /// Nothing: the whole rule reads every symbol.
    EverySymbol,
}

impl Planner<'_> {
    /// Plans `items`, beside the `words` that have no automaton. The rules in `near` may have errors.
    pub(super) fn split(&mut self, items: Vec<Item>, words: Vec<ScanFactor>, near: &BTreeSet<OutputId>) {
        let is_scanned = matches!(self.options.force, Some(Kernel::Scan(_))) || self.outputs >= MIN_SCANNED;
        let labels = items.iter().flat_map(|item| &item.positions.0).map(|position| position.label);
        let frequencies = self.frequencies.leaning_to(labels);
        // Alternatives that begin alike become a trie, which has fewer starts and fewer threads.
        let automata: Vec<Positions> = items.iter().map(|item| item.positions.factored()).collect();
        let census = Census::new(&automata);

        let mut scanned = Vec::new();
        let mut prefixed = Vec::new();
        let mut whole = Vec::new();
        // The rules of `prefixed` that read every symbol after all, if few others begin as they do.
        let mut unless_shared = Vec::new();
        for (item, positions) in items.into_iter().zip(automata) {
            let estimate = Estimate::new(&positions, &frequencies, &census);
            let rule = Rule { output: item.outputs[0], positions, explosive: item.explosive, estimate };
            let place = if near.contains(&rule.output) { Self::place_near } else { Self::place };
            match place(self, &rule, is_scanned) {
                Placement::Scan(cut, cost) => {
                    let arrivals = factors::arrivals(&CutFinder::with_history(&rule.positions), &cut);
                    scanned.push(Scanned { rule, cut, arrivals, cost });
                }
                Placement::Prefix => prefixed.push(rule),
                Placement::Family => {
                    prefixed.push(rule);
                    unless_shared.push(item);
                }
                Placement::EverySymbol => whole.push(item),
            }
        }

        self.suffixes.anchored =
            scanned.iter().all(|found| found.rule.positions.0.iter().all(|position| !position.anywhere))
                && (words.is_empty() || self.options.starts_at_origin());
        self.suffixes.words = words.iter().map(|word| word.output).collect();
        self.suffixes.factors = words;
        // Crowds come back from the literal scan, and go to the prefix machine instead.
        prefixed.append(&mut self.add_scanned(scanned));
        prefixed.sort_by_key(|rule| rule.output);
        literals::group(&mut self.suffixes, &frequencies, self.options.force);

        let (family, mut others) = split_off_family(prefixed);
        for item in unless_shared {
            if let Ok(index) = others.binary_search_by_key(&item.outputs[0], |rule| rule.output) {
                others.remove(index);
                whole.push(item);
            }
        }
        self.add_family(&family);
        let prefixes = self.add_behind_prefixes(&others, ALLOWANCES[0]);
        self.add_reading(whole, prefixes, is_scanned);
    }

    /// Adds what reads every symbol: the `whole` rules, and the `prefixes` that trigger suffix engines.
    fn add_reading(&mut self, whole: Vec<Item>, prefixes: Vec<Item>, is_scanned: bool) {
        let may_share = !whole.is_empty() && !prefixes.is_empty() && parts::size(&whole) <= SMALL_RULES;
        let whole_count = whole.len();
        let mut items = whole;
        items.extend(prefixes);
        // In a large set the prefixes get machines of their own, unless all fits one.
        if is_scanned {
            if may_share && self.try_mealy(&items, Reason::Prefixes) {
                return;
            }
            self.add_halving(&items.split_off(whole_count), Reason::Prefixes);
        }
        items.sort_by_key(|item| item.outputs.iter().chain(&item.prefixes).next().copied());
        self.add_parts(items);
    }

    /// The cheapest way to run `rule`, with a bias towards the literal scan.
    /// `is_scanned` says whether the set has a literal scan.
    fn place(&self, rule: &Rule, is_scanned: bool) -> Placement {
        let Rule { positions, estimate, .. } = rule;
        let scan =
            estimate.literal_cut(positions, 0).filter(|(cut, _)| is_scanned && !cut.positions.is_empty());
        let scan_cost = scan.as_ref().map_or(f64::INFINITY, |&(_, cost)| cost);
        let is_forced = matches!(self.options.force, Some(Kernel::Scan(_))) && scan.is_some();
        let is_frequent = !is_forced && scan.as_ref().is_none_or(|(cut, _)| estimate.is_frequent(cut));
        let best_prefix = || estimate.prefix_cut(positions, ALLOWANCES[0], &|_| 0);
        // The prefix machine is only worth a look if the literal scan would stop too often, and only for
        // a prefix with a loop: without one, the literal scan could find the same cut.
        let prefix = is_frequent.then(best_prefix).filter(|(cut, _)| !is_scanned || !cut.looping.is_empty());
        let is_small = |cut: &Cut| {
            !cut.positions.is_empty()
                && !growth::will_explode(&engines::prefix(positions, cut), SMALL_MACHINE)
        };
        match (&prefix, scan) {
            (Some((cut, cost)), _)
                if cost * PREFIX_GAIN < scan_cost && *cost < part_cost(positions) && is_small(cut) =>
            {
                // A prefix that is the whole rule needs no suffix engine.
                let ends_matches =
                    cut.positions.iter().all(|&position| positions[position].follow.is_empty());
                if ends_matches && !is_scanned { Placement::EverySymbol } else { Placement::Prefix }
            }
            (_, Some((cut, cost)))
                if is_forced || estimate.least_cost(&cut) < PART_GAIN * part_cost(positions) =>
            {
                Placement::Scan(cut, cost)
            }
            _ if is_scanned && is_small(&best_prefix().0) => Placement::Family,
            _ => Placement::EverySymbol,
        }
    }

    /// The same for a rule with errors. Even the beginnings of a few such have too many states for one machine.
    fn place_near(&self, rule: &Rule, is_scanned: bool) -> Placement {
        let Rule { positions, estimate, .. } = rule;
        if matches!(self.options.force, Some(Kernel::Scan(_))) {
            return self.place(rule, is_scanned);
        }
        // A factor with an error near its end looks as rare as an exact piece, but spoils every filter.
        let at_pieces = |letters| {
            estimate
                .literal_cut(positions, letters)
                .filter(|(cut, cost)| cost.is_finite() && !cut.positions.is_empty())
        };
        match PIECE_LETTERS.filter(|_| is_scanned).rev().find_map(at_pieces) {
            Some((cut, cost)) if estimate.least_cost(&cut) < NEAR_PART_GAIN * part_cost(positions) => {
                Placement::Scan(cut, cost)
            }
            _ => Placement::EverySymbol,
        }
    }

    /// Adds the words and the suffix engines of `scanned`. Rules with the same factors share engines.
    /// Returns the rules that are in a [`CROWD`] instead.
    fn add_scanned(&mut self, scanned: Vec<Scanned>) -> Vec<Rule> {
        let (mut keys, mut groups) = (Interner::default(), Vec::<Vec<Scanned>>::new());
        for found in scanned {
            if let Some(factors) = found.as_word() {
                self.add_cost(&found);
                self.suffixes.words.push(found.rule.output);
                self.suffixes.factors.extend(factors);
                continue;
            }
            let factors = found.arrivals.iter().flat_map(|arrival| &arrival.factors);
            let key = keys.intern(&factors.map(|factor| factor.symbols.clone()).collect::<Vec<_>>());
            groups.resize_with(keys.values.len(), Vec::new);
            groups[key].push(found);
        }
        let mut crowded = Vec::new();
        for group in groups {
            let arrivals = &group[0].arrivals;
            if group.len() > CROWD && !arrivals.is_empty() && arrivals.iter().all(|arrival| arrival.is_exact)
            {
                crowded.extend(group.into_iter().map(|found| found.rule));
                continue;
            }
            for found in &group {
                self.add_cost(found);
            }
            for shared in engines::share(group.iter().map(|found| (&found.rule, &found.cut))) {
                shared.add_behind_factors(&mut self.suffixes, self.late.end());
            }
        }
        crowded
    }

    /// Notes what a scanned rule is expected to cost, and its shortest factor as the cause.
    fn add_cost(&mut self, found: &Scanned) {
        let factors = found.arrivals.iter().flat_map(|arrival| &arrival.factors);
        let shortest = factors.map(|factor| &factor.symbols).min_by_key(|symbols| symbols.len());
        let cause = shortest.map_or(Cause::Start, |symbols| Cause::Factor(symbols.clone()));
        self.costs.push(Cost { output: found.rule.output, cycles: found.cost, cause });
    }

    /// Adds rules that begin alike, with as much of their beginnings in Mealy machines as fits.
    /// A few more machines cost less than engines that are triggered all the time.
    fn add_family(&mut self, rules: &[Rule]) {
        let [most, less, least] = ALLOWANCES;
        // Each try is an allowance, and the number of machines among which the rules are divided.
        let tries = [(most, 1), (less, 1), (most, 4), (most, 12)];
        for (allowance, machines) in
            tries.into_iter().filter(|&(_, machines)| rules.len() > CROWD * (machines - 1))
        {
            let (suffixes, costs, parts) = (self.suffixes.checkpoint(), self.costs.len(), self.parts.len());
            let fits = rules.chunks(rules.len().div_ceil(machines)).all(|rules| {
                let prefixes = self.add_behind_prefixes(rules, allowance);
                self.try_mealy(&prefixes, Reason::Prefixes)
            });
            if fits {
                return;
            }
            self.suffixes.go_back(suffixes);
            self.costs.truncate(costs);
            self.parts.truncate(parts);
        }
        let prefixes = self.add_behind_prefixes(rules, least);
        self.add_halving(&prefixes, Reason::Prefixes);
    }

    /// Adds the suffix engines of `rules`, and returns the prefixes that trigger them. Rules whose cuts
    /// are the same positions of their common trie share engines.
    fn add_behind_prefixes(&mut self, rules: &[Rule], allowance: Allowance) -> Vec<Item> {
        let (numberings, sharers) = beginnings(rules);
        let (mut keys, mut groups) = (Interner::default(), Vec::<Vec<(&Rule, Cut)>>::new());
        for (rule, numbers) in rules.iter().zip(&numberings) {
            let sharing = |position: PositionId| sharers[numbers[position.index()].index()] - 1;
            let (cut, cycles) = rule.estimate.prefix_cut(&rule.positions, allowance, &sharing);
            self.costs.push(Cost { output: rule.output, cycles, cause: Cause::Prefix });
            let key = keys
                .intern(&cut.positions.iter().map(|position| numbers[position.index()]).collect::<Vec<_>>());
            groups.resize_with(keys.values.len(), Vec::new);
            groups[key].push((rule, cut));
        }
        let shared =
            groups.iter().flat_map(|group| engines::share(group.iter().map(|(rule, cut)| (*rule, cut))));
        shared.map(|shared| shared.add_behind_prefix(&mut self.suffixes, self.late.end())).collect()
    }
}

/// What it costs to let `positions` read every symbol.
fn part_cost(positions: &Positions) -> f64 {
    STREAM_POSITION * positions.len() as f64 + PART
}

/// Joins the rules into a trie. Gives for each rule the trie's number of each of its positions, and for
/// each position of the trie how many rules have it.
fn beginnings(rules: &[Rule]) -> (Vec<Vec<PositionId>>, Vec<usize>) {
    let (trie, numberings) =
        Positions::numbered_union(&rules.iter().map(|rule| &rule.positions).collect::<Vec<_>>());
    let mut sharers = vec![0; trie.len()];
    for position in numberings.iter().flatten() {
        sharers[position.index()] += 1;
    }
    (numberings, sharers)
}

/// Divides `rules` into the *family*, whose members each share their beginning with a crowd, and the
/// others. The family is sorted so that rules that begin most alike are neighbours.
fn split_off_family(rules: Vec<Rule>) -> (Vec<Rule>, Vec<Rule>) {
    /// The start of input and the symbol before `\b` are two positions that most rules share.
    const COMMON: usize = 2;
    let ((numberings, sharers), mut family, mut others) = (beginnings(&rules), Vec::new(), Vec::new());
    for (rule, numbers) in rules.into_iter().zip(numberings) {
        match numbers.iter().filter(|position| sharers[position.index()] > CROWD).count() > COMMON {
            true => family.push((numbers, rule)),
            false => others.push(rule),
        }
    }
    family.sort_by(|left, right| left.0.cmp(&right.0));
    (family.into_iter().map(|(_, rule)| rule).collect(), others)
}

/// A prefix that is predicted to have more states than this does not join the prefix machine.
const SMALL_MACHINE: usize = 256;

impl Scanned {
    /// The rule's factors, if each is a whole match, so that it needs no automaton.
    ///
    /// Factors that wait for the next symbol cannot be mixed with factors that report at once: only an
    /// automaton knows when both have found the same end.
    fn as_word(&self) -> Option<Vec<ScanFactor>> {
        let mut factors = Vec::new();
        for arrival in &self.arrivals {
            let position = &self.rule.positions[arrival.position];
            if !arrival.is_exact || !position.follow.is_empty() {
                return None;
            }
            for report in &position.reports {
                let word = |factor: &ScanFactor| ScanFactor {
                    output: report.output,
                    when: report.when,
                    ..factor.clone()
                };
                factors.extend(arrival.factors.iter().map(word));
            }
        }
        let waiting = factors.iter().filter(|factor| factor.when != When::Now).count();
        (self.arrivals.len() == self.cut.positions.len() && (waiting == 0 || waiting == factors.len()))
            .then_some(factors)
    }
}
