//! The subset construction with outputs. A state is its threads, each with the output that only it
//! has made so far. What they all agree on is emitted.

use std::fmt;

use super::machine;
use super::machine::{Arm, Emitted, LAST_READ, Sequential, SequentialRow, aged, constant, reach};
use crate::budget::Budget;
use crate::ids::Interner;
use crate::limits::HELD_BYTES;
use crate::nfa::weighted::graph::{WeightedEdge, WeightedNfa, split};
use crate::symbols::SymbolSet;
use crate::witness::{Trail, examples, quoted_start};

/// Why a transducer cannot stream.
pub(crate) enum Obstacle {
    /// After the first input, each copy of the second adds to what is undecided.
    Unbounded(Vec<u8>, Vec<u8>),
    HoldsTooMuch,
    TooManyStates(usize),
    OverBudget,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unbounded(start, word) => {
                if !start.is_empty() {
                    write!(f, "after {}, ", quoted_start(start))?;
                }
                write!(f, "the output for any number of {} depends on what comes later", quoted_start(word))
            }
            Self::HoldsTooMuch => write!(f, "it would hold back more than the limit of {HELD_BYTES} bytes"),
            Self::TooManyStates(limit) => write!(f, "it would need more than `max_states = {limit}`"),
            Self::OverBudget => f.write_str("its deterministic machine is over the work limit"),
        }
    }
}

/// `graph` is trimmed, has one output for each input, and has no guards or weights.
pub(crate) fn machine(graph: &WeightedNfa, limit: usize) -> Result<Sequential, Obstacle> {
    let pushed = pushed_outputs(graph).ok_or(Obstacle::OverBudget)?;
    let attempt =
        |by_value| Determinizer { graph, pushed: &pushed, by_value, budget: Budget::new() }.machine(limit);
    // Only by value is `copy("a")` seen to agree with `"a" => "a"`. But values multiply states.
    attempt(false).or_else(|obstacle| match obstacle {
        Obstacle::Unbounded(..) => attempt(true),
        _ => Err(obstacle),
    })
}

fn common_len<T: PartialEq>(left: &[T], right: &[T]) -> usize {
    left.iter().zip(right).take_while(|(left, right)| left == right).count()
}

/// For each state but the start, what every path from it emits first. Emitting that on the way in
/// gives the least delay, and makes states that behave alike look alike.
fn pushed_outputs(graph: &WeightedNfa) -> Option<Vec<Vec<u8>>> {
    let longest = graph.epsilons().map(|epsilon| epsilon.output.len()).fold(256, usize::max);
    let (mut pushed, mut budget) = (vec![None::<Vec<u8>>; graph.0.len()], Budget::new());
    let mut before = vec![Vec::new(); graph.0.len()];
    let mut offers = Vec::new();
    for (from, state) in graph.0.iter().enumerate().skip(1) {
        offers.extend(state.exits.iter().map(|exit| (from, exit.output.clone())));
        for edge in &state.edges {
            if edge.copies {
                offers.push((from, edge.epsilon.output.clone()))
            } else {
                before[edge.to].push((from, edge))
            }
        }
    }
    while let Some((state, mut offer)) = offers.pop() {
        budget.spend(1 + offer.len() / 16)?;
        offer.truncate(pushed[state].as_ref().map_or(longest, |known| common_len(known, &offer)));
        if pushed[state].as_ref() != Some(&offer) {
            offers.extend(
                before[state].iter().map(|&(from, edge)| (from, [&edge.epsilon.output[..], &offer].concat())),
            );
            pushed[state] = Some(offer);
        }
    }
    Some(pushed.into_iter().map(Option::unwrap_or_default).collect())
}

/// States of the graph in order, each with its undecided output.
type DelayedThreads = Vec<(usize, Vec<Emitted>)>;

/// Grows with all that a machine would have to remember.
fn burden(threads: &DelayedThreads) -> usize {
    threads.iter().map(|(_, output)| output.len() + reach(output)).sum()
}

struct Determinizer<'a> {
    graph: &'a WeightedNfa,
    pushed: &'a [Vec<u8>],
    /// Whether a copied byte is written as a constant where its value is known.
    by_value: bool,
    budget: Budget,
}

impl<'a> Determinizer<'a> {
    fn machine(&mut self, limit: usize) -> Result<Sequential, Obstacle> {
        let mut machine = Sequential { partition: machine::partition(self.graph, &[]), rows: Vec::new() };
        let (mut states, mut trail) = (Interner::starting_with(vec![(0, Vec::new())]), Trail::new());
        while let Some(threads) = states.values.get(machine.rows.len()).cloned() {
            let (state, mut row) = (machine.rows.len(), SequentialRow::default());
            for (label, edges) in self.choices(&threads) {
                let (output, next) = self.read(&threads, label, edges)?;
                let to = states.intern(&next);
                if trail.reach(to, state, examples(label).next().unwrap_or_default()) {
                    self.check_growth(&states.values, &trail, to)?;
                }
                let classes = machine::classes(&machine.partition, label);
                self.budget.spend(classes.len() * (1 + output.len() / 16)).ok_or(Obstacle::OverBudget)?;
                row.arms.extend(classes.into_iter().map(|class| (class, Arm { output: output.clone(), to })));
            }
            let last = threads.iter().find_map(|(state, output)| {
                let rest = &self.graph.0[*state].exits.first()?.output[self.pushed[*state].len()..];
                Some([output.clone(), constant(rest)].concat())
            });
            row.arms.extend(last.map(|output| (machine.end(), Arm { output, to: 0 })));
            machine.rows.push(row);
            self.budget.spend(machine.end() / 2).ok_or(Obstacle::OverBudget)?;
            if states.values.len() > limit {
                return Err(Obstacle::TooManyStates(limit));
            }
        }
        Ok(machine.finished())
    }

    /// For each set of bytes, the edges that read it, each with the index of its thread.
    fn choices(&self, threads: &DelayedThreads) -> Vec<(SymbolSet, Vec<(usize, &'a WeightedEdge)>)> {
        let graph = self.graph;
        split(threads.iter().enumerate().flat_map(|(index, (state, _))| {
            graph.0[*state].edges.iter().map(move |edge| (edge.label, (index, edge)))
        }))
    }

    /// What is emitted on `label`, and the threads after it.
    fn read(
        &mut self,
        threads: &DelayedThreads,
        label: SymbolSet,
        mut edges: Vec<(usize, &WeightedEdge)>,
    ) -> Result<(Vec<Emitted>, DelayedThreads), Obstacle> {
        // Paths that meet have emitted the same.
        edges.sort_by_key(|(_, edge)| edge.to);
        edges.dedup_by_key(|(_, edge)| edge.to);
        let value = label.iter().next().filter(|_| self.by_value && label.len() == 1);
        let mut next: DelayedThreads = Vec::with_capacity(edges.len());
        for (index, edge) in edges {
            let (from, undecided) = &threads[index];
            let mut own = constant(&edge.epsilon.output);
            own.extend(edge.copies.then_some(value.map_or(LAST_READ, Emitted::from)));
            own.extend(constant(&self.pushed[edge.to]));
            let mut output = aged(undecided);
            output.extend_from_slice(&own[self.pushed[*from].len()..]);
            self.budget.spend(4 + output.len() / 8).ok_or(Obstacle::OverBudget)?;
            next.push((edge.to, output));
        }
        let mut agreed = next[0].1.clone();
        next[1..].iter().for_each(|(_, output)| agreed.truncate(common_len(&agreed, output)));
        next.iter_mut().for_each(|(_, output)| drop(output.drain(..agreed.len())));
        Ok((agreed, next))
    }

    /// If `state` has the threads of one on the way to it and more to remember, repeats the input
    /// between them to see whether that goes on. Waiting for a limit would take far longer.
    fn check_growth(
        &mut self,
        states: &[DelayedThreads],
        trail: &Trail<u8>,
        state: usize,
    ) -> Result<(), Obstacle> {
        const LONGEST_LOOP: usize = 64;
        let threads = &states[state];
        if threads.iter().any(|(_, output)| reach(output) > HELD_BYTES) {
            return Err(Obstacle::HoldsTooMuch);
        }
        let is_lighter_twin = |other: &DelayedThreads| {
            other.len() == threads.len()
                && other.iter().zip(threads).all(|(one, other)| one.0 == other.0)
                && burden(other) < burden(threads)
        };
        let mut earlier = trail.back_from(state).take(LONGEST_LOOP);
        let Some(back) = earlier.position(|(earlier, _)| is_lighter_twin(&states[earlier])) else {
            return Ok(());
        };
        let mut start = trail.steps_to(state);
        let word = start.split_off(start.len() - back - 1);
        // After as many turns as there are threads, each descends from one that is in a cycle.
        let (turns, mut seen) = (2 * threads.len() + 32, vec![threads.clone()]);
        while seen.len() <= turns {
            let mut threads = seen[seen.len() - 1].clone();
            for &byte in &word {
                let choice = self.choices(&threads).into_iter().find(|(label, _)| label.contains(byte));
                let (label, edges) = choice.expect("the same threads read this word before");
                threads = self.read(&threads, label, edges)?.1;
            }
            if seen.contains(&threads) {
                return Ok(());
            }
            seen.push(threads);
        }
        let (early, late) = seen.split_at(turns / 2);
        if late.iter().map(burden).max() <= early.iter().map(burden).max() {
            return Ok(());
        }
        Err(Obstacle::Unbounded(start, word))
    }
}
