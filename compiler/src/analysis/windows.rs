//! Finds a *cut*: positions that every match passes, chosen so that the symbols leading up to
//! them, their *windows*, are rare. The runtime's `kernel/skip.rs` says what they are for.

use crate::automata::positions::Positions;
use crate::ids::PositionId;
use crate::lean::{Iterate, List};
use crate::symbols::SymbolSet;

/// The symbols allowed at each distance before the end, from 0. Any symbol may lie before them.
pub(crate) type Window = Vec<SymbolSet>;

/// A position may have this many windows before they are merged into wider ones.
const WINDOWS_PER_POSITION: usize = 16;
/// A cut of more positions than this for one position is not worth following up.
const MAX_CUT: usize = 64;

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
    positions: &'a Positions,
    before: Vec<Vec<PositionId>>,
    frequencies: Vec<f64>,
}

impl<'a> Analysis<'a> {
    /// `frequencies` are those of the positions' labels.
    pub(crate) fn new(positions: &'a Positions, frequencies: Vec<f64>) -> Self {
        Self { positions, before: positions.predecessors(), frequencies }
    }

    fn opens_match(&self, id: PositionId) -> bool {
        self.positions[id].anywhere
            || self.before[id.index()].iter().any(|&earlier| self.positions[earlier].initial)
    }

    /// For each position, how often the last `len` symbols could have led to it.
    fn rates(&self, len: usize) -> Vec<f64> {
        let opens: Vec<bool> = self.positions.iter().map(|(id, _)| self.opens_match(id)).gather();
        let (opens, before, frequencies) =
            (opens.as_slice(), self.before.as_slice(), self.frequencies.as_slice());
        let mut rates = frequencies.to_vec();
        for _ in 1..len {
            let shorter = rates.clone();
            let (shorter, rates, mut index) = (shorter.as_slice(), rates.as_mut_slice(), 0);
            while index < rates.len() {
                if !opens[index] {
                    let (entries, mut sum, mut entry) = (before[index].as_slice(), 0.0, 0);
                    while entry < entries.len() {
                        sum += shorter[entries[entry].index()];
                        entry += 1;
                    }
                    rates[index] = frequencies[index] * if sum < 1.0 { sum } else { 1.0 };
                }
                index += 1;
            }
        }
        rates
    }

    /// The cut whose windows of `len` symbols look cheapest to find and to check.
    pub(crate) fn rarest_cut(&self, len: usize) -> Cut {
        let (rates, count) = (self.rates(len), self.positions.len());
        let (mut depths, mut costs) = (Vec::<f64>::with_capacity(count), Vec::<f64>::with_capacity(count));
        // For each position, the best cut of the paths to it. The edges of loops are left out.
        let mut cuts: Vec<Vec<PositionId>> = Vec::with_capacity(count);
        for (id, position) in self.positions.iter() {
            let entries = &self.before[id.index()];
            let (earlier, looping) = entries.split_at(entries.partition_point(|&entry| entry < id));
            let depth = earlier.iter().map(|entry| depths[entry.index()]).fold(0.0, f64::max) + 1.0;
            let cost = rates[id.index()] * (100.0 + 6.0 * depth) + (depth - 20.0).max(0.0) * 1e-4 + 1e-12;
            depths.push(if looping.is_empty() { depth } else { depth + 30.0 });
            costs.push(cost);
            let mut inherited: Vec<PositionId> =
                earlier.iter().flat_map(|entry| &cuts[entry.index()]).copied().gather();
            inherited.make_set();
            let inherited_cost: f64 = inherited.iter().map(|cut| costs[cut.index()]).sum();
            let must_cut = position.initial || self.opens_match(id) || inherited.len() > MAX_CUT;
            cuts.push(if must_cut || cost < inherited_cost { vec![id] } else { inherited });
        }
        let mut chosen = vec![false; count];
        for (id, _) in self.positions.iter().filter(|(_, position)| !position.reports.is_empty()) {
            cuts[id.index()].iter().each(|cut| chosen[cut.index()] = true);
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
        (self.complete(&runs.iter().map(|&run| run >= len.max(1)).gather::<Vec<_>>()), len)
    }

    /// The cut at the `chosen` positions, and at any report that can be reached without them.
    fn complete(&self, chosen: &[bool]) -> Cut {
        let positions = self.positions;
        let is_cut = |id: PositionId| {
            !positions[id].initial && (chosen[id.index()] || !positions[id].reports.is_empty())
        };
        let reached = positions.closure(
            |position| position.is_start(),
            |id| if is_cut(id) { &[] } else { &positions[id].follow },
        );
        let shallow: Vec<bool> = positions.iter().map(|(id, _)| reached[id.index()] && !is_cut(id)).gather();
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
                .each(|next| loop_ends[next.index()] = Some(id.index()));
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
    pub(crate) fn windows(&self, cut: &Cut, len: usize) -> Vec<Window> {
        let mut windows = Vec::new();
        for &end in &cut.positions {
            // Each window so far, and the positions that may have read its oldest symbol.
            let mut open = vec![(vec![self.positions[end].label], vec![end])];
            let mut allowed = WINDOWS_PER_POSITION - 1;
            while let Some((mut window, ids)) = open.pop() {
                if window.len() == len || ids.iter().any(|&id| self.opens_match(id)) {
                    windows.push(window);
                    continue;
                }
                let mut entries: Vec<PositionId> =
                    ids.iter().flat_map(|id| &self.before[id.index()]).copied().gather();
                entries.make_set();
                if entries.len() > 1 && entries.len() <= allowed + 1 {
                    allowed -= entries.len() - 1;
                    open.push_all(
                        entries.into_iter().map(|entry| {
                            ([&window[..], &[self.positions[entry].label]].concat(), vec![entry])
                        }),
                    );
                } else {
                    window.push(
                        entries
                            .iter()
                            .fold(SymbolSet::EMPTY, |symbols, &entry| symbols | self.positions[entry].label),
                    );
                    open.push((window, entries));
                }
            }
        }
        windows.make_set();
        windows
    }
}
