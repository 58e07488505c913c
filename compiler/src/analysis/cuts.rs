//! Finds a *cut*: positions that every match passes, chosen so that the symbols leading up to
//! them, their *windows*, are rare. A skip restarts an automaton just before a window, and the
//! literal scan starts a suffix engine at one.

use std::rc::Rc;

use crate::ids::PositionId;
use crate::nfa::positions::Positions;
use crate::symbols::SymbolSet;

/// The symbols allowed at each distance before the end, from 0. Any symbol may lie before them.
pub(crate) type Factor = Vec<SymbolSet>;

/// A position may have this many windows before they are merged into wider ones.
const FACTORS_PER_POSITION: usize = 16;
/// A cut of more positions than this for one position is not worth following up.
const MAX_CUT: usize = 64;

/// The price of a window that only breaks ties, in favour of fewer.
pub(crate) const NO_PRICE: f64 = 1e-12;
/// A literal may have this many spellings, once ASCII case is ignored.
pub(crate) const MAX_SPELLINGS: usize = 16;

/// How many of the last symbols of `factor` are letters that can be listed and hashed.
pub(crate) fn literal_len(factor: &[SymbolSet]) -> usize {
    let mut count = 1;
    let is_listed = |symbols: &&SymbolSet| {
        symbols.as_single().is_some() || {
            count *= without_case(symbols).len();
            symbols.is_narrow() && count <= MAX_SPELLINGS
        }
    };
    factor.iter().take_while(is_listed).count()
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

/// The symbols with bit 5 set, as they are hashed.
pub(crate) fn without_case(symbols: &SymbolSet) -> SymbolSet {
    SymbolSet(symbols.0.map(|word| (word | word << 32) & 0xFFFF_FFFF_0000_0000))
}

/// The strings of `factor`, from their first symbols on, [without case](without_case).
pub(crate) fn spellings(factor: &[SymbolSet]) -> Vec<Vec<u8>> {
    let mut spellings = vec![Vec::with_capacity(factor.len())];
    for symbols in factor.iter().rev() {
        if let (Some(symbol), [only]) = (symbols.as_single(), &mut spellings[..]) {
            only.push(symbol | 0x20);
            continue;
        }
        let longer = |symbol| spellings.iter().map(move |spelling| [&spelling[..], &[symbol]].concat());
        spellings = without_case(symbols).iter().flat_map(longer).collect();
    }
    spellings
}

#[derive(Clone)]
pub(crate) struct Cut {
    pub(crate) positions: Vec<PositionId>,
    /// The positions that a thread can reach before the cut.
    pub(crate) shallow: Vec<bool>,
    /// The most symbols that a thread reads outside loops, up to and with the cut.
    pub(crate) reach: usize,
    /// The symbols that shallow loops accept.
    pub(crate) looping: SymbolSet,
    /// The symbols with which a thread can go on to a shallow position or to the cut. Any other
    /// may start a thread, as the symbol before `\b` does, but ends all that are older.
    pub(crate) accepted: SymbolSet,
}

pub(crate) struct Analysis<'a> {
    pub(crate) positions: &'a Positions,
    pub(crate) before: Vec<Vec<PositionId>>,
    /// For each position, whether a window that reaches it goes no further back.
    opens: Vec<bool>,
}

impl<'a> Analysis<'a> {
    /// For a search that sees only the input, in which nothing comes before the first symbol.
    pub(crate) fn new(positions: &'a Positions) -> Self {
        let mut analysis = Self::with_history(positions);
        for position in positions.0.iter().filter(|position| position.initial) {
            position.follow.iter().for_each(|next| analysis.opens[next.index()] = true);
        }
        analysis
    }

    /// For a search that can tell the start of input, so that the initial position is like any other.
    pub(crate) fn with_history(positions: &'a Positions) -> Self {
        let opens = positions.0.iter().map(|position| position.is_start()).collect();
        Self { positions, before: positions.predecessors(), opens }
    }

    /// For each position, how often its windows of `len` symbols pass, and how many it has.
    /// `frequencies` are those of the positions' labels. Windows that would be too many are merged,
    /// and then nothing further back counts.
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

    /// The cut whose windows of `len` symbols look cheapest for a skip to find and to check. Each
    /// window has a `price` too, for the room that it takes in a filter.
    pub(crate) fn rarest_cut(&self, frequencies: &[f64], len: usize, price: f64) -> Cut {
        let (mut depths, mut costs) = (Vec::<f64>::new(), Vec::new());
        for (index, (rate, factors)) in self.rates(frequencies, len).into_iter().enumerate() {
            let entries = &self.before[index];
            let depth =
                entries.iter().filter_map(|entry| depths.get(entry.index())).copied().fold(0.0, f64::max)
                    + 1.0;
            costs
                .push(rate * (100.0 + 6.0 * depth) + (depth - 20.0).max(0.0) * 1e-4 + price * factors as f64);
            // A restart has to walk back over a loop.
            depths.push(if entries.last().is_some_and(|last| last.index() >= index) {
                depth + 30.0
            } else {
                depth
            });
        }
        // Each branch of a trie weighs its cost on its own, so they must share that of their stem.
        let mut branches = vec![1.0_f64; costs.len()];
        for (index, position) in self.positions.0.iter().enumerate().rev().filter(|_| price > NO_PRICE) {
            let onward = position
                .follow
                .iter()
                .filter(|next| next.index() > index && self.before[next.index()].len() == 1);
            branches[index] = onward.map(|next| branches[next.index()]).sum::<f64>().max(1.0);
            costs[index] /= branches[index];
        }
        self.cheapest_cut(&costs, MAX_CUT)
    }

    /// A cut with a low sum of `costs`, in which no position stands for more than `max_cut` others.
    pub(crate) fn cheapest_cut(&self, costs: &[f64], max_cut: usize) -> Cut {
        // For each position, the best cut of the paths to it, and its cost. Loops are left out.
        let mut cuts: Vec<(Rc<Vec<PositionId>>, f64)> = Vec::with_capacity(costs.len());
        for (index, entries) in self.before.iter().enumerate() {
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
            cuts[id.index()].0.iter().for_each(|cut| chosen[cut.index()] = true);
        }
        self.complete(&chosen)
    }

    /// The cut whose shortest window of plain letters is longest, up to `limit`, and that length.
    pub(crate) fn longest_cut(&self, limit: usize) -> (Cut, usize) {
        // For each position, the letters that lead up to it, and the most on every path to it.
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

    /// The cut at the `chosen` positions, and at any report that can be reached without them.
    pub(crate) fn complete(&self, chosen: &[bool]) -> Cut {
        let positions = self.positions;
        let is_cut = |id: PositionId| chosen[id.index()] || !positions[id].reports.is_empty();
        let reached = positions.closure(
            |position| position.is_start(),
            |id| if is_cut(id) { &[] } else { &positions[id].follow },
        );
        let shallow: Vec<bool> = positions.iter().map(|(id, _)| reached[id.index()] && !is_cut(id)).collect();
        let mut cut = Cut {
            positions: Vec::new(),
            shallow,
            reach: 1,
            looping: SymbolSet::EMPTY,
            accepted: SymbolSet::EMPTY,
        };

        // An edge that leads back makes a loop of all the positions between its ends, and loops
        // that overlap are one. Between loops, every edge leads on.
        let mut loop_ends = vec![None; positions.len()];
        for (id, position) in positions.iter().filter(|(id, _)| cut.shallow[id.index()]) {
            position
                .follow
                .iter()
                .filter(|&&next| next <= id)
                .for_each(|next| loop_ends[next.index()] = Some(id.index()));
        }
        let (mut lengths, mut first) = (vec![0; positions.len()], 0);
        while first < positions.len() {
            let (mut last, mut index) = (first, first);
            while index <= last {
                last = last.max(loop_ends[index].unwrap_or(0));
                index += 1;
            }
            let members = (first..=last).filter(|&index| reached[index]);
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
                } else if loop_ends[first].is_some() {
                    cut.looping |= position.label;
                } else if !position.initial {
                    lengths[index] += 1;
                }
            }
            first = last + 1;
        }
        cut
    }

    /// The windows of `len` symbols that end at a cut.
    pub(crate) fn factors(&self, cut: &Cut, len: usize) -> Vec<Factor> {
        let mut factors: Vec<Factor> =
            cut.positions.iter().flat_map(|&end| self.factors_at(end, len)).collect();
        factors.sort_unstable();
        factors.dedup();
        factors
    }

    /// Those that end at one position.
    pub(crate) fn factors_at(&self, end: PositionId, len: usize) -> Vec<Factor> {
        // Each window so far, and the positions that may have read its oldest symbol.
        let (mut factors, mut open) = (Vec::new(), vec![(vec![self.positions[end].label], vec![end])]);
        let mut allowed = FACTORS_PER_POSITION - 1;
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
            // Paths that differ only further back are told apart when they do.
            let differ = entries.iter().any(|entry| label(entry) != label(&entries[0]));
            if differ && entries.len() <= allowed + 1 {
                allowed -= entries.len() - 1;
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
