//! Finds a *cut*: a set of positions of which every match passes one.
//!
//! The symbols that lead up to a position of the cut are a *literal factor*, so every match has one of
//! those. In `\w+@(com|org)`, the `@` is a cut with the factor `\w@`, and the `m` and the `g` are one with
//! `@com` and `@org`. The prefilter kernel restarts an automaton just before a factor, and the literal
//! scan starts a suffix engine at its end.
//!
//! Positions are in the order of the pattern, so an edge that does not lead to a later one closes a loop.

use std::ops::RangeInclusive;
use std::rc::Rc;

use crate::ids::PositionId;
use crate::nfa::positions::Positions;
use crate::symbols::SymbolSet;

/// A literal factor: the symbols allowed at each distance before its end, so the last symbol comes first.
pub(crate) type Factor = Vec<SymbolSet>;

/// A position may have this many factors. Beyond that, they are merged into fewer and wider ones.
const FACTORS_PER_POSITION: usize = 16;

/// A literal may stand for this many strings, once ASCII case is ignored.
pub(crate) const MAX_STRINGS: usize = 16;

/// How many of the last symbols of `factor` are letters that can be listed and hashed.
pub(crate) fn literal_len(factor: &[SymbolSet]) -> usize {
    let mut count = 1;
    let is_listed = |symbols: &&SymbolSet| {
        symbols.as_single().is_some() || {
            count *= without_case(symbols).len();
            symbols.is_narrow() && count <= MAX_STRINGS
        }
    };
    factor.iter().take_while(is_listed).count()
}

/// How many different letters `factors` have, [without case](without_case).
pub(crate) fn distinct_letters<'a>(factors: impl IntoIterator<Item = &'a Factor>) -> usize {
    without_case(&SymbolSet::letters_in(factors.into_iter().flatten())).len()
}

/// `factors`, with those joined that differ only in their last symbols.
pub(crate) fn joined(mut factors: Vec<Factor>) -> Vec<Factor> {
    factors.sort_by(|left, right| left[1..].cmp(&right[1..]));
    factors.dedup_by(|factor, kept| {
        let is_alike = factor[1..] == kept[1..];
        if is_alike {
            kept[0] |= factor[0];
        }
        is_alike
    });
    factors
}

/// `symbols`, each with bit 5 set. That is the bit in which ASCII cases differ, and hashing sets it too.
pub(crate) fn without_case(symbols: &SymbolSet) -> SymbolSet {
    // Bit 5 of a symbol says in which half of its word it is.
    SymbolSet(symbols.0.map(|word| (word | word << 32) & 0xFFFF_FFFF_0000_0000))
}

/// The strings that `factor` stands for, in reading order, and [without case](without_case).
pub(crate) fn strings(factor: &[SymbolSet]) -> Vec<Vec<u8>> {
    let mut strings = vec![Vec::with_capacity(factor.len())];
    for symbols in factor.iter().rev() {
        if let (Some(symbol), [only]) = (symbols.as_single(), &mut strings[..]) {
            only.push(symbol | 0x20);
            continue;
        }
        let longer = |symbol| strings.iter().map(move |string| [&string[..], &[symbol]].concat());
        strings = without_case(symbols).iter().flat_map(longer).collect();
    }
    strings
}

/// A cut, with what a restart needs to know of the threads that have not reached it.
#[derive(Clone)]
pub(crate) struct Cut {
    /// In order.
    pub(crate) positions: Vec<PositionId>,
    /// For each position, whether it is *shallow*: a thread can be there without having passed the cut.
    pub(crate) shallow: Vec<bool>,
    /// The most symbols that a thread reads outside loops, up to and with the cut.
    pub(crate) reach: usize,
    /// The symbols that shallow loops accept.
    pub(crate) looping: SymbolSet,
    /// The symbols with which a thread can go on to a shallow position or to the cut. Any other
    /// may start a thread, as the symbol before `\b` does, but ends all that are older.
    pub(crate) accepted: SymbolSet,
}

/// Finds the cuts of one automaton, and their factors.
pub(crate) struct CutFinder<'a> {
    pub(crate) positions: &'a Positions,
    /// For each position, those that it follows, in order.
    pub(crate) before: Vec<Vec<PositionId>>,
    /// For each position, whether a match can begin with it, so that a factor goes no further back.
    opens: Vec<bool>,
}

impl<'a> CutFinder<'a> {
    /// For a search that sees only the input, in which nothing comes before the first symbol.
    pub(crate) fn new(positions: &'a Positions) -> Self {
        let mut finder = Self::with_history(positions);
        for position in positions.0.iter().filter(|position| position.initial) {
            for next in &position.follow {
                finder.opens[next.index()] = true;
            }
        }
        finder
    }

    /// For a search that can tell the start of input, so that the initial position is like any other.
    pub(crate) fn with_history(positions: &'a Positions) -> Self {
        let opens = positions.0.iter().map(|position| position.is_start()).collect();
        Self { positions, before: positions.predecessors(), opens }
    }

    /// For each position, how often its factors of `len` symbols pass, and how many it has.
    /// `frequencies` are those of the positions' labels.
    ///
    /// Each round makes the factors one symbol longer, from those of the positions before. A position
    /// that would get too many factors keeps the shorter ones that it has.
    pub(crate) fn rates(&self, frequencies: &[f64], len: usize) -> Vec<(f64, usize)> {
        let (opens, before) = (self.opens.as_slice(), self.before.as_slice());
        let mut rates: Vec<(f64, usize)> = frequencies.iter().map(|&frequency| (frequency, 1)).collect();
        for _ in 1..len {
            let shorter = rates.clone();
            let (shorter, rates, mut index) = (shorter.as_slice(), rates.as_mut_slice(), 0);
            while index < rates.len() {
                let (entries, mut sum, mut count, mut entry) = (before[index].as_slice(), 0.0, 0, 0);
                while entry < entries.len() {
                    let (rate, factors) = shorter[entries[entry].index()];
                    (sum, count, entry) = (sum + rate, count + factors, entry + 1);
                }
                if !opens[index] && count <= FACTORS_PER_POSITION {
                    rates[index] = (frequencies[index] * if sum < 1.0 { sum } else { 1.0 }, count);
                }
                index += 1;
            }
        }
        rates
    }

    /// A cut with a low sum of `costs`, which say what it costs to have each position in it.
    ///
    /// One pass gives each position the best cut of the paths that lead to it: either the position
    /// itself, or the union of the cuts of its predecessors if that is cheaper and has at most `max_cut`
    /// positions. The result is the union of these cuts over all positions that report. That is a
    /// heuristic, not a minimum cut.
    pub(crate) fn cheapest_cut(&self, costs: &[f64], max_cut: usize) -> Cut {
        // A cut is shared along a chain of positions, not copied. Each comes with its cost.
        let mut cuts: Vec<(Rc<Vec<PositionId>>, f64)> = Vec::with_capacity(costs.len());
        for (index, entries) in self.before.iter().enumerate() {
            // The edges of loops are left out: a path through one has passed the position before.
            let earlier = &entries[..entries.partition_point(|entry| entry.index() < index)];
            let inherited = match earlier {
                [first, rest @ ..]
                    if rest
                        .iter()
                        .all(|other| Rc::ptr_eq(&cuts[other.index()].0, &cuts[first.index()].0)) =>
                {
                    cuts[first.index()].clone()
                }
                _ => {
                    let mut union: Vec<PositionId> =
                        earlier.iter().flat_map(|entry| &*cuts[entry.index()].0).copied().collect();
                    union.sort_unstable();
                    union.dedup();
                    let cost = union.iter().map(|position| costs[position.index()]).sum();
                    (Rc::new(union), cost)
                }
            };
            let is_better = self.opens[index] || inherited.0.len() > max_cut || costs[index] < inherited.1;
            cuts.push(if is_better {
                (Rc::new(vec![PositionId::new(index)]), costs[index])
            } else {
                inherited
            });
        }
        let mut chosen = vec![false; costs.len()];
        for (id, _) in self.positions.iter().filter(|(_, position)| !position.reports.is_empty()) {
            for cut in cuts[id.index()].0.iter() {
                chosen[cut.index()] = true;
            }
        }
        self.complete(&chosen)
    }

    /// The cut for hashing, and the length of its factors: the longest run of plain letters, up to
    /// `limit`, that every match has.
    pub(crate) fn longest_cut(&self, limit: usize) -> (Cut, usize) {
        // For each position, the length of the run of letters that ends there, and of the longest run
        // that every path to it has had.
        let (mut runs, mut best): (Vec<usize>, Vec<usize>) = (Vec::new(), Vec::new());
        let mut len = limit;
        for (id, position) in self.positions.iter() {
            let entries = &self.before[id.index()];
            let least = |values: &[usize]| {
                entries.iter().map(|entry| values.get(entry.index()).copied().unwrap_or(0)).min().unwrap_or(0)
            };
            let run = if position.label.is_narrow() && !position.initial { least(&runs) + 1 } else { 0 };
            let earlier =
                entries.iter().filter_map(|entry| best.get(entry.index())).min().copied().unwrap_or(0);
            runs.push(run);
            best.push(run.max(earlier));
            if !position.reports.is_empty() {
                len = len.min(best[id.index()]);
            }
        }
        (self.complete(&runs.iter().map(|&run| run >= len.max(1)).collect::<Vec<_>>()), len)
    }

    /// The cut at the first `chosen` position of each path, or at its report if it has none before that.
    pub(crate) fn complete(&self, chosen: &[bool]) -> Cut {
        let positions = self.positions;
        let is_cut = |id: PositionId| chosen[id.index()] || !positions[id].reports.is_empty();
        let reached = positions.closure(
            |position| position.is_start(),
            |id| if is_cut(id) { &[] } else { &positions[id].follow },
        );
        let shallow: Vec<bool> = positions.iter().map(|(id, _)| reached[id.index()] && !is_cut(id)).collect();
        let stretches = stretches(positions, &shallow);
        let mut cut = Cut {
            positions: Vec::new(),
            shallow,
            reach: 1,
            looping: SymbolSet::EMPTY,
            accepted: SymbolSet::EMPTY,
        };

        // For each position, the most symbols outside loops that a thread has read when it is there.
        // Between stretches every edge leads on, so one pass in order finds them.
        let mut lengths = vec![0; positions.len()];
        for (stretch, is_loop) in stretches {
            let members = stretch.filter(|&index| reached[index]);
            let entries = members
                .clone()
                .flat_map(|index| &self.before[index])
                .filter(|entry| cut.shallow[entry.index()]);
            let longest = entries.map(|entry| lengths[entry.index()]).max().unwrap_or(0);
            for index in members {
                let position = &positions.0[index];
                if !position.anywhere {
                    cut.accepted |= position.label;
                }
                lengths[index] = longest;
                if !cut.shallow[index] {
                    cut.positions.push(PositionId::new(index));
                    cut.reach = cut.reach.max(longest + 1);
                } else if is_loop {
                    cut.looping |= position.label;
                } else if !position.initial {
                    lengths[index] += 1;
                }
            }
        }
        debug_assert!(cut.positions.is_sorted());
        cut
    }

    /// The factors of up to `len` symbols that end at `cut`, sorted.
    pub(crate) fn factors(&self, cut: &Cut, len: usize) -> Vec<Factor> {
        let mut factors: Vec<Factor> =
            cut.positions.iter().flat_map(|&end| self.factors_at(end, len)).collect();
        factors.sort_unstable();
        factors.dedup();
        factors
    }

    /// The factors of up to `len` symbols that end at the position `end`, sorted.
    ///
    /// It walks back from there. Where the paths fork, each gets a factor of its own while there may be
    /// more factors, and after that one factor allows the symbols of all.
    pub(crate) fn factors_at(&self, end: PositionId, len: usize) -> Vec<Factor> {
        // `open` has each unfinished factor, and the positions that may have read its oldest symbol.
        let (mut factors, mut open) = (Vec::new(), vec![(vec![self.positions[end].label], vec![end])]);
        let mut spare_factors = FACTORS_PER_POSITION - 1;
        while let Some((mut factor, ids)) = open.pop() {
            let mut entries: Vec<PositionId> =
                ids.iter().flat_map(|id| &self.before[id.index()]).copied().collect();
            let is_first = ids.iter().any(|id| self.opens[id.index()])
                || entries.iter().any(|&entry| self.positions[entry].initial);
            if factor.len() == len || is_first {
                factors.push(factor);
                continue;
            }
            entries.sort_unstable();
            entries.dedup();
            let label = |entry: &PositionId| self.positions[*entry].label;
            // Paths that read the same symbols here need no fork yet.
            let differ = entries.iter().any(|entry| label(entry) != label(&entries[0]));
            if differ && entries.len() <= spare_factors + 1 {
                spare_factors -= entries.len() - 1;
                open.extend(
                    entries.iter().map(|entry| ([&factor[..], &[label(entry)]].concat(), vec![*entry])),
                );
            } else {
                factor.push(entries.iter().fold(SymbolSet::EMPTY, |symbols, entry| symbols | label(entry)));
                open.push((factor, entries));
            }
        }
        factors.sort_unstable();
        factors.dedup();
        factors
    }
}

/// Divides the positions into loops and single positions, in order, and says which each stretch is.
///
/// An edge that leads back from a `shallow` position makes a loop of all the positions between its
/// ends, and loops that overlap are one.
fn stretches(positions: &Positions, shallow: &[bool]) -> Vec<(RangeInclusive<usize>, bool)> {
    // For the head of each loop, the last position that leads back to it.
    let mut loop_ends = vec![None; positions.len()];
    for (id, position) in positions.iter().filter(|(id, _)| shallow[id.index()]) {
        for head in position.follow.iter().filter(|&&next| next <= id) {
            loop_ends[head.index()] = Some(id.index());
        }
    }
    let mut stretches = Vec::new();
    let mut first = 0;
    while first < positions.len() {
        let (mut last, mut index) = (first, first);
        while index <= last {
            last = last.max(loop_ends[index].unwrap_or(0));
            index += 1;
        }
        stretches.push((first..=last, loop_ends[first].is_some()));
        first = last + 1;
    }
    stretches
}
