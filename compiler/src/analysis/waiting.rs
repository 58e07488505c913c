//! A breadth-first search over what is *waiting*: the positions that may read the next symbol.
//!
//! Runs that reach one position are counted up to a cap. With a cap of one they are merged, as in
//! a scanner. With none they are the copies of Stepan Alexandrov's "Designing and computing bounds
//! for non-deterministic state machines".

use std::collections::HashSet;

use crate::alphabet::Alphabet;
use crate::ids::PositionId;
use crate::nfa::glushkov::{Glushkov, GlushkovEdge};
use crate::symbols::{Partition, SymbolSet};
use crate::syntax::look::Context;
use crate::witness::{Trail, plainness};

/// The runs that wait, sorted. Each entry is a position with a bit for each context ahead in which the
/// assertions before it hold, and then the number of runs.
type Waiting = Vec<((PositionId, u8), u64)>;

/// How many runs a position can hold apart.
type Cap<'a> = &'a dyn Fn(PositionId) -> u64;

pub(super) const MERGED: Cap<'static> = &|_| 1;
pub(super) const UNMERGED: Cap<'static> = &|_| u64::MAX;

pub(super) struct WaitingSearch<'a> {
    graph: Glushkov,
    alphabet: &'a Alphabet,
    anchored: bool,
    /// A symbol of each class that makes a difference, the readable ones first.
    pub(super) symbols: Vec<u8>,
    /// For each position, the contexts ahead that its label can give.
    contexts: Vec<u8>,
    /// For each position, how many threads a run there stands for. Empty for one each.
    weights: Vec<u64>,
}

/// The best that a search found, and the symbols that lead there.
pub(super) struct Found {
    pub(super) count: u64,
    /// Whether nothing more can be reached.
    pub(super) complete: bool,
    pub(super) witness: Vec<u8>,
    pub(super) pump: Option<Vec<u8>>,
}

impl<'a> WaitingSearch<'a> {
    pub(super) fn new(graph: Glushkov, alphabet: &'a Alphabet, anchored: bool) -> Self {
        let mut sets: Vec<SymbolSet> =
            graph.nodes.iter().map(|node| node.label).chain(alphabet.behind).chain(alphabet.ahead).collect();
        sets.sort_unstable();
        sets.dedup();
        let readability =
            |&symbol: &u8| (symbol == 128 || alphabet.example(symbol).is_none(), plainness(symbol));
        let classes = Partition::respecting(&sets).classes;
        let mut symbols: Vec<u8> =
            classes.iter().filter_map(|class| class.iter().min_by_key(readability)).collect();
        symbols.sort_by_key(readability);
        let contexts_of = |label: &SymbolSet| {
            (0..8).fold(0, |bits, index| bits | u8::from(label.meets(&alphabet.ahead[index])) << index)
        };
        let contexts = graph.nodes.iter().map(|node| contexts_of(&node.label)).collect();
        Self { graph, alphabet, anchored, symbols, contexts, weights: Vec::new() }
    }

    pub(super) fn weighted(self, weights: Vec<u64>) -> Self {
        Self { weights, ..self }
    }

    /// The most threads that can wait at once. It stops on finding `enough`, or after `budget`.
    pub(super) fn most(&self, cap: Cap<'_>, budget: usize, enough: u64) -> Found {
        self.explore(cap, budget, enough, &[])
    }

    /// What waits once `runs` have read a symbol that leaves `behind`.
    fn enable<'e>(
        &self,
        runs: impl Iterator<Item = (&'e [GlushkovEdge], u64)>,
        behind: Context,
        cap: Cap<'_>,
        work: &mut usize,
    ) -> Waiting {
        let mut waiting = Waiting::new();
        for (edges, count) in runs {
            *work += 1 + edges.len();
            for edge in edges {
                let Some(to) = edge.to else { continue };
                let open = edge.epsilon.looks.after(behind) & self.contexts[to.index()];
                if open != 0 {
                    waiting.push(((to, open), count.saturating_mul(edge.epsilon.routes).min(cap(to))));
                }
            }
        }
        waiting.sort_unstable();
        waiting.dedup_by(|(key, count), (kept_key, kept)| {
            if key == kept_key {
                *kept = kept.saturating_add(*count).min(cap(key.0));
            }
            key == kept_key
        });
        waiting
    }

    /// What waits after `symbol`. With `start`, a new run begins after it too.
    fn step(&self, waiting: &Waiting, symbol: u8, start: bool, cap: Cap<'_>, work: &mut usize) -> Waiting {
        let (ahead, behind) = self.alphabet.kind.contexts(symbol);
        *work += waiting.len() / 4;
        let runs = waiting.iter().filter_map(|&((position, open), count)| {
            let node = &self.graph.nodes[position.index()];
            (node.label.contains(symbol) && open >> ahead as u8 & 1 != 0).then_some((&node.follow[..], count))
        });
        self.enable(runs.chain(start.then_some((&self.graph.first[..], 1))), behind, cap, work)
    }

    /// How many threads `waiting` stands for. The positions that are the UTF-8 sequences of one written
    /// class count once.
    fn total(&self, waiting: &Waiting, cap: Cap<'_>) -> u64 {
        let written = |position: PositionId| self.graph.nodes[position.index()].written;
        let at_position = |entries: &[((PositionId, u8), u64)]| {
            let (position, runs) =
                (entries[0].0.0, entries.iter().fold(0u64, |sum, entry| sum.saturating_add(entry.1)));
            runs.min(cap(position)).saturating_mul(self.weights.get(position.index()).copied().unwrap_or(1))
        };
        let classes = waiting.chunk_by(|left, right| written(left.0.0) == written(right.0.0));
        classes
            .filter_map(|entries| {
                entries.chunk_by(|left, right| left.0.0 == right.0.0).map(at_position).max()
            })
            .fold(0, u64::saturating_add)
    }

    /// Searches all inputs, the shortest first, for the most threads. It stops on finding `enough`, or
    /// after `budget`.
    ///
    /// If any position is marked as `lasting`, it also looks for a *pump*: a word that adds runs each time
    /// it is repeated, which proves that they have no bound.
    pub(super) fn explore(&self, cap: Cap<'_>, budget: usize, enough: u64, lasting: &[bool]) -> Found {
        let mut work = 0;
        let start = self.enable([(&self.graph.first[..], 1)].into_iter(), Context::Edge, cap, &mut work);
        // `best` is the most threads so far, and the visit that has them.
        let (mut best, mut seen) = ((self.total(&start, cap), 0), HashSet::from([start.clone()]));
        let (mut visits, mut current) = (vec![start], 0);
        let mut trail = Trail::new();
        let lasting = if lasting.contains(&true) { lasting } else { &[] };
        while current < visits.len() && work < budget && best.0 < enough {
            let step =
                |&symbol: &u8| (self.step(&visits[current], symbol, !self.anchored, cap, &mut work), symbol);
            // More runs can only lead to more, so a successor that another includes is dropped.
            let mut kept: Vec<(Waiting, u8)> = Vec::new();
            for (waiting, symbol) in self.symbols.iter().map(step).collect::<Vec<_>>() {
                work += kept.len();
                if !kept.iter().any(|(other, _)| excess(other, &waiting).is_some()) {
                    kept.retain(|(other, _)| excess(&waiting, other).is_none());
                    kept.push((waiting, symbol));
                }
            }
            for (waiting, symbol) in kept.into_iter().filter(|(waiting, _)| seen.insert(waiting.clone())) {
                let total = self.total(&waiting, cap);
                if total > best.0 {
                    best = (total, visits.len());
                }
                trail.reach(visits.len(), current, symbol);
                visits.push(waiting);
                if let Some((ancestor, word)) = self.pump(&visits, &trail, lasting, budget, &mut work) {
                    let (witness, pump) =
                        (self.example(&trail.steps_to(ancestor)), Some(self.example(&word)));
                    return Found { count: total, complete: false, witness, pump };
                }
            }
            current += 1;
        }
        let complete = current == visits.len() && best.0 < u64::MAX;
        Found { count: best.0, complete, witness: self.example(&trail.steps_to(best.1)), pump: None }
    }

    /// Looks for a pump that ends at the last visit. Gives the visit that it starts from, and its word.
    ///
    /// If the last visit has all that an earlier one on its path had and more, and the runs that it gained
    /// never die while the word between the two is repeated, then each repeat gains more.
    fn pump(
        &self,
        visits: &[Waiting],
        trail: &Trail<u8>,
        lasting: &[bool],
        budget: usize,
        work: &mut usize,
    ) -> Option<(usize, Vec<u8>)> {
        let last = visits.last().filter(|_| !lasting.is_empty())?;
        let mut word = Vec::new();
        for (ancestor, symbol) in trail.back_from(visits.len() - 1) {
            if *work >= budget {
                break;
            }
            word.insert(0, symbol);
            *work += 1 + last.len() / 4;
            let Some(mut gained) = excess(last, &visits[ancestor]) else { continue };
            let mut rounds = HashSet::new();
            while gained.iter().any(|((position, _), _)| lasting[position.index()]) && *work < budget {
                gained = word
                    .iter()
                    .fold(gained, |gained, &symbol| self.step(&gained, symbol, false, MERGED, work));
                if !gained.is_empty() && !rounds.insert(gained.clone()) {
                    return Some((ancestor, word));
                }
            }
        }
        None
    }

    /// Marks the positions from which a run can go on for ever.
    pub(super) fn lasting(&self) -> Vec<bool> {
        let mut lasting = vec![true; self.graph.nodes.len()];
        for position in self.finite_order() {
            lasting[position] = false;
        }
        lasting
    }

    /// The positions that reach no loop, each after all that follow it.
    fn finite_order(&self) -> Vec<usize> {
        let nodes = &self.graph.nodes;
        let (mut before, mut left) = (vec![Vec::new(); nodes.len()], vec![0; nodes.len()]);
        for (index, node) in nodes.iter().enumerate() {
            for to in node.follow.iter().filter_map(|edge| edge.to) {
                before[to.index()].push(index);
                left[index] += 1;
            }
        }
        let mut order: Vec<usize> = (0..nodes.len()).filter(|&index| left[index] == 0).collect();
        let mut done = 0;
        while let Some(&position) = order.get(done) {
            for &earlier in &before[position] {
                left[earlier] -= 1;
                order.extend((left[earlier] == 0).then_some(earlier));
            }
            done += 1;
        }
        order
    }

    /// How many paths there are from the start, if that is finite. No two runs share one.
    pub(super) fn paths(&self) -> Option<u64> {
        let mut paths = vec![None; self.graph.nodes.len()];
        let through = |edges: &[GlushkovEdge], paths: &[Option<u64>]| {
            let mut edges = edges.iter().filter_map(|edge| Some((edge.to?, edge.epsilon.routes)));
            edges.try_fold(0u64, |sum, (to, routes)| sum.checked_add(paths[to.index()]?.checked_mul(routes)?))
        };
        for position in self.finite_order() {
            paths[position] = Some(through(&self.graph.nodes[position].follow, &paths)?.checked_add(1)?);
        }
        through(&self.graph.first, &paths)
    }

    /// An input that gives `symbols`.
    fn example(&self, symbols: &[u8]) -> Vec<u8> {
        symbols.iter().map_while(|&symbol| self.alphabet.example(symbol)).flatten().collect()
    }
}

/// The runs that `more` has beyond those of `fewer`, if it has all of those.
fn excess(more: &Waiting, fewer: &Waiting) -> Option<Waiting> {
    if fewer.len() > more.len() {
        return None;
    }
    let (mut excess, mut matched) = (Waiting::new(), 0);
    for &(key, count) in more {
        let mut left = count;
        if let Some(&(other_key, other)) = fewer.get(matched).filter(|entry| entry.0 <= key) {
            left = count.checked_sub(other).filter(|_| other_key == key)?;
            matched += 1;
        }
        excess.extend((left > 0).then_some((key, left)));
    }
    (matched == fewer.len()).then_some(excess)
}
