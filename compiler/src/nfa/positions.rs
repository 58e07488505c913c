//! The position automaton that everything after the front end reads.
//!
//! A position is *active* after a symbol if its label has the symbol and it was enabled: by an
//! active position before it, or always if it is `anywhere`. There are no other kinds of edge.

use std::collections::{BTreeMap, HashMap};

use crate::ids::{Interner, OutputId, PositionId};
use crate::symbols::{Partition, SymbolSet};

/// Positions in about the order of the pattern: only the edges of loops lead back.
#[derive(Clone, Default)]
pub(crate) struct Positions(pub(crate) Vec<Position>);

#[derive(Clone, Default)]
pub(crate) struct Position {
    pub(crate) label: SymbolSet,
    /// Enabled at every symbol, which is how a match may begin at any byte.
    pub(crate) anywhere: bool,
    /// Active before the first symbol. Its label is empty.
    pub(crate) initial: bool,
    /// Sorted, and without repeats.
    pub(crate) follow: Vec<PositionId>,
    pub(crate) reports: Vec<Report>,
}

/// An output that an active position gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Report {
    pub(crate) output: OutputId,
    pub(crate) when: When,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum When {
    Now,
    /// If one of `symbols` comes next, or with `end` if nothing does. It is dropped if another
    /// active position has given the same output at once.
    Before {
        symbols: SymbolSet,
        end: bool,
    },
}

/// The positions that give one output.
#[derive(Default)]
pub(crate) struct Reporters {
    pub(crate) output: OutputId,
    pub(crate) now: Vec<PositionId>,
    pub(crate) at_end: Vec<PositionId>,
    /// Those that wait, by the symbols they wait for.
    pub(crate) waits: Vec<(SymbolSet, Vec<PositionId>)>,
}

impl Position {
    pub(crate) fn is_start(&self) -> bool {
        self.anywhere || self.initial
    }
}

impl std::ops::Index<PositionId> for Positions {
    type Output = Position;

    #[inline(always)]
    fn index(&self, id: PositionId) -> &Position {
        &self.0[id.index()]
    }
}

impl Positions {
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (PositionId, &Position)> {
        (0..).map(PositionId).zip(&self.0)
    }

    /// For each position, those that it follows, in order.
    pub(crate) fn predecessors(&self) -> Vec<Vec<PositionId>> {
        let mut before = vec![Vec::new(); self.len()];
        for (id, position) in self.iter() {
            for next in &position.follow {
                before[next.index()].push(id);
            }
        }
        before
    }

    /// The classes of symbols that it tells apart.
    pub(crate) fn partition(&self) -> Partition {
        let mut sets = Interner::default();
        for position in &self.0 {
            sets.intern(&position.label);
            for report in &position.reports {
                if let When::Before { symbols, .. } = &report.when {
                    sets.intern(symbols);
                }
            }
        }
        Partition::respecting(&sets.values)
    }

    /// The positions of each output, in the order of the outputs.
    pub(crate) fn reporters(&self) -> Vec<Reporters> {
        let mut outputs = BTreeMap::<OutputId, Reporters>::new();
        for (id, position) in self.iter() {
            for &Report { output, when } in &position.reports {
                let reporters = outputs.entry(output).or_default();
                reporters.output = output;
                let When::Before { symbols, end } = when else {
                    reporters.now.push(id);
                    continue;
                };
                reporters.at_end.extend(end.then_some(id));
                match reporters.waits.iter_mut().find(|(known, _)| *known == symbols) {
                    Some((_, waiting)) => waiting.push(id),
                    None if symbols.is_empty() => {}
                    None => reporters.waits.push((symbols, vec![id])),
                }
            }
        }
        outputs.into_values().collect()
    }

    /// Only the positions that `keep` marks, and the edges among them.
    pub(crate) fn restricted(self, keep: &[bool]) -> Self {
        let numbers = renumbering(keep);
        let mut kept = Vec::new();
        for (mut position, _) in self.0.into_iter().zip(keep).filter(|(_, keep)| **keep) {
            position.follow.retain(|next| keep[next.index()]);
            for next in &mut position.follow {
                *next = numbers[next.index()];
            }
            kept.push(position);
        }
        Self(kept)
    }

    /// The positions of `order` in that order, which must have all that they lead to. Also gives
    /// the new number of each of those.
    pub(crate) fn reordered(&self, order: &[PositionId]) -> (Self, Vec<PositionId>) {
        let mut numbers = vec![PositionId(0); self.len()];
        for (index, id) in order.iter().enumerate() {
            numbers[id.index()] = PositionId::new(index);
        }
        let moved = |&id: &PositionId| {
            let mut follow: Vec<PositionId> =
                self[id].follow.iter().map(|next| numbers[next.index()]).collect();
            follow.sort_unstable();
            Position { follow, reports: self[id].reports.clone(), ..self[id] }
        };
        (Self(order.iter().map(moved).collect()), numbers)
    }

    /// Without the positions and edges that cannot affect a report. It must have one output.
    pub(crate) fn pruned(mut self) -> Self {
        // Where one symbol is a match on its own, no longer match that ends with it adds anything.
        let is_match = |position: &&Position| {
            position.anywhere && position.reports.iter().any(|report| report.when == When::Now)
        };
        let matches = self
            .0
            .iter()
            .filter(is_match)
            .fold(SymbolSet::EMPTY, |symbols, position| symbols | position.label);
        for position in
            self.0.iter_mut().filter(|position| !position.reports.is_empty() && !position.anywhere)
        {
            if matches.includes(&position.label) {
                position.reports.clear();
            }
        }
        self.without_useless()
    }

    /// Without the positions that no start leads to, or that lead to no report, and the edges that add nothing.
    pub(crate) fn without_useless(mut self) -> Self {
        let anywhere: Vec<bool> = self.0.iter().map(|position| position.anywhere).collect();
        for position in &mut self.0 {
            position.follow.retain(|next| !anywhere[next.index()]);
        }
        let before = self.predecessors();
        let reached = self.closure(Position::is_start, |id| &self[id].follow);
        let useful = self.closure(|position| !position.reports.is_empty(), |id| &before[id.index()]);
        let keep: Vec<bool> =
            reached.iter().zip(useful).map(|(&reached, useful)| reached && useful).collect();
        self.restricted(&keep)
    }

    /// Marks the positions that are `seeds`, or that `edges` lead to from them.
    pub(crate) fn closure<'a>(
        &self,
        seeds: impl Fn(&Position) -> bool,
        edges: impl Fn(PositionId) -> &'a [PositionId],
    ) -> Vec<bool> {
        self.closure_of(
            &self.iter().filter(|(_, position)| seeds(position)).map(|(id, _)| id).collect::<Vec<_>>(),
            edges,
        )
    }

    /// The same from a list.
    pub(crate) fn closure_of<'a>(
        &self,
        seeds: &[PositionId],
        edges: impl Fn(PositionId) -> &'a [PositionId],
    ) -> Vec<bool> {
        let (mut marked, mut stack) = (vec![false; self.len()], seeds.to_vec());
        for seed in seeds {
            marked[seed.index()] = true;
        }
        while let Some(id) = stack.pop() {
            for &next in edges(id) {
                if !std::mem::replace(&mut marked[next.index()], true) {
                    stack.push(next);
                }
            }
        }
        marked
    }

    /// All of `automata` side by side. Positions that are always active together become one, so
    /// a list of words becomes a trie.
    pub(crate) fn union<'a>(automata: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::numbered_union(&Vec::from_iter(automata)).0
    }

    /// The same automaton, with the alternatives that begin alike joined.
    pub(crate) fn factored(&self) -> Self {
        let starts = self.0.iter().filter(|position| position.anywhere).map(|position| position.label);
        let is_distinct = |mut labels: Vec<SymbolSet>| {
            labels.sort_unstable();
            labels.windows(2).all(|pair| pair[0] != pair[1])
        };
        let is_trie = |position: &Position| {
            let labels = position.follow.iter().map(|&next| self[next].label);
            position.follow.len() < 2 || is_distinct(labels.collect())
        };
        if is_distinct(starts.collect()) && self.0.iter().all(is_trie) {
            self.clone()
        } else {
            Self::union([self])
        }
    }

    /// The union, and for each automaton the number there of each of its positions.
    pub(crate) fn numbered_union(automata: &[&Self]) -> (Self, Vec<Vec<PositionId>>) {
        let (mut union, mut numberings) = (Vec::<Position>::new(), Vec::new());
        let mut known: HashMap<Vec<u64>, PositionId> = HashMap::new();
        for automaton in automata {
            let before = automaton.predecessors();
            let mut numbers: Vec<PositionId> = Vec::with_capacity(automaton.len());
            for (id, position) in automaton.iter() {
                let (before, fresh) = (&before[id.index()], PositionId::new(union.len()));
                // What enables the head of a longer loop is not numbered yet, so it stays apart.
                let number = if before.last().is_some_and(|&last| last > id) {
                    fresh
                } else {
                    let mut key: Vec<u64> = before
                        .iter()
                        .map(|&other| if other == id { u64::MAX } else { numbers[other.index()].0.into() })
                        .collect();
                    key.sort_unstable();
                    key.dedup();
                    key.extend(position.label.0);
                    key.push(u64::from(position.anywhere) | u64::from(position.initial) << 1);
                    *known.entry(key).or_insert(fresh)
                };
                if number == fresh {
                    union.push(Position { follow: Vec::new(), reports: Vec::new(), ..*position });
                }
                numbers.push(number);
            }
            for (position, number) in automaton.0.iter().zip(&numbers) {
                let merged = &mut union[number.index()];
                merged.follow.extend(position.follow.iter().map(|next| numbers[next.index()]));
                merged.reports.extend(&position.reports);
            }
            numberings.push(numbers);
        }
        for position in &mut union {
            position.follow.sort_unstable();
            position.follow.dedup();
            position.reports.sort_unstable();
            position.reports.dedup();
        }
        (Self(union), numberings)
    }
}

/// For each position, its number among those that `keep` marks.
pub(crate) fn renumbering(keep: &[bool]) -> Vec<PositionId> {
    let mut count = 0;
    let mut numbers = Vec::with_capacity(keep.len());
    for &keep in keep {
        numbers.push(PositionId(count));
        count += u32::from(keep);
    }
    numbers
}
