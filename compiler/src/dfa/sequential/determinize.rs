//! The subset construction for transducers, as in Mohri's determinisation.
//!
//! A state is a set of threads, each with its *delay*: the output that it has made but that could not
//! be emitted yet. On each byte, the prefix that all the delays share is emitted. For
//! `"ab" => "xy" | "ac" => "xz"`, reading `a` emits `x`, and leaves the delays `y` and `z`.
//!
//! For some functions the delays grow without bound, and no sequential machine exists. The
//! construction looks for such growth as it goes, so that it can name an input that causes it.

use std::fmt;

use super::machine;
use super::machine::{Arm, Emitted, LAST_READ, Sequential, SequentialRow, aged, constant, reach};
use crate::budget::{Budget, Exceeded, ITEM_WORK, bulk_work};
use crate::limits::HELD_BYTES;
use crate::nfa::weighted::graph::{ByteGroups, WeightedEdge, WeightedNfa, split};
use crate::symbols::SymbolSet;
use crate::witness::{Trail, examples, quoted_start};
use crate::worklist::Worklist;

/// Why a transducer cannot stream.
pub(crate) enum Obstacle {
    /// After the first input, each copy of the second adds to the delay.
    Unbounded(Vec<u8>, Vec<u8>),
    /// It would hold back more than [`HELD_BYTES`] of input.
    HoldsTooMuch,
    /// It would have more states than this.
    TooManyStates(usize),
    /// Building it would take too much work.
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

impl From<Exceeded> for Obstacle {
    fn from(exceeded: Exceeded) -> Self {
        match exceeded {
            Exceeded::States(limit) => Self::TooManyStates(limit),
            Exceeded::Work => Self::OverBudget,
        }
    }
}

/// The minimal sequential machine of `graph`, if it can be built with at most `limit` states.
///
/// `graph` must be trimmed, have one output for each input, and have no assertions or weights.
pub(crate) fn machine(graph: &WeightedNfa, limit: usize) -> Result<Sequential, Obstacle> {
    debug_assert!(!graph.has_weights());
    let pushed = pushed_outputs(graph)?;
    let attempt = |by_value| {
        let start = vec![DelayedThread { state: 0, delay: Vec::new() }];
        let worklist = Worklist::starting_with(start, Budget::new()).at_most(limit);
        Determinizer { graph, pushed: &pushed, by_value, worklist, trail: Trail::new() }.machine()
    };
    // `copy("a")` is seen to agree with `"a" => "a"` only if the copy is written as its value. That
    // can multiply the states, so it is the second attempt.
    attempt(false).or_else(|obstacle| match obstacle {
        Obstacle::Unbounded(..) => attempt(true),
        _ => Err(obstacle),
    })
}

/// The length of the longest common prefix.
fn common_len<T: PartialEq>(left: &[T], right: &[T]) -> usize {
    left.iter().zip(right).take_while(|(left, right)| left == right).count()
}

/// Output pushing: for each state but the start, the constant bytes that every path from it emits
/// first. Emitting those on the way in gives the least delay, and makes equivalent states look alike.
fn pushed_outputs(graph: &WeightedNfa) -> Result<Vec<Vec<u8>>, Exceeded> {
    /// A state keeps at most this many bytes, or as many as one edge emits. Otherwise a long chain
    /// of states would take quadratic space.
    const MAX_PUSHED: usize = 256;

    let longest = graph.epsilons().map(|epsilon| epsilon.output.len()).fold(MAX_PUSHED, usize::max);
    // An offer is a state and what one path from it emits first. That much is known for an exit, and
    // for an edge that copies, since nothing is pushed past a copied byte. Other edges pass offers back.
    let mut offers = Vec::new();
    let mut entering = vec![Vec::new(); graph.0.len()];
    for (from, state) in graph.0.iter().enumerate().skip(1) {
        offers.extend(state.exits.iter().map(|exit| (from, exit.output.clone())));
        for edge in &state.edges {
            if edge.copies {
                offers.push((from, edge.epsilon.output.clone()));
            } else {
                entering[edge.to].push((from, edge));
            }
        }
    }
    // Each state keeps the common prefix of its offers. That only gets shorter, so this ends.
    let mut pushed = vec![None::<Vec<u8>>; graph.0.len()];
    let mut budget = Budget::new();
    while let Some((state, mut offer)) = offers.pop() {
        budget.spend(1 + bulk_work(offer.len()))?;
        offer.truncate(pushed[state].as_ref().map_or(longest, |known| common_len(known, &offer)));
        if pushed[state].as_ref() != Some(&offer) {
            for &(from, edge) in &entering[state] {
                offers.push((from, [&edge.epsilon.output[..], &offer].concat()));
            }
            pushed[state] = Some(offer);
        }
    }
    Ok(pushed.into_iter().map(Option::unwrap_or_default).collect())
}

/// A state of the graph, with the output that the path to it has made and the machine has not.
#[derive(Clone, PartialEq, Eq, Hash)]
struct DelayedThread {
    state: usize,
    delay: Vec<Emitted>,
}

/// A state of the machine: threads in the order of their states, whose delays share no prefix.
type DelayedThreads = Vec<DelayedThread>;

/// An edge, with the index of the thread that takes it.
type Choice<'a> = (usize, &'a WeightedEdge);

/// A measure of what a state must remember: the length of each delay, and the age of its oldest byte.
fn burden(threads: &DelayedThreads) -> usize {
    threads.iter().map(|thread| thread.delay.len() + reach(&thread.delay)).sum()
}

struct Determinizer<'a> {
    graph: &'a WeightedNfa,
    /// The [`pushed_outputs`] of the graph. A thread has made those of its state already.
    pushed: &'a [Vec<u8>],
    /// Whether a copied byte is written as a constant where its value is known.
    by_value: bool,
    worklist: Worklist<DelayedThreads>,
    /// A shortest input to each state.
    trail: Trail<u8>,
}

impl<'a> Determinizer<'a> {
    fn machine(mut self) -> Result<Sequential, Obstacle> {
        let mut machine = Sequential { partition: machine::partition(self.graph, &[]), rows: Vec::new() };
        while let Some((state, threads)) = self.worklist.pop()? {
            let mut row = SequentialRow::default();
            for (label, choices) in self.choices(&threads) {
                let (output, next) = self.read(&threads, label, choices)?;
                let to = self.worklist.intern(&next);
                if self.trail.reach(to, state, examples(label).next().unwrap_or_default()) {
                    self.check_growth(to, next)?;
                }
                let classes = machine::classes(&machine.partition, label);
                self.worklist.spend(classes.len() * (1 + bulk_work(output.len())))?;
                row.arms.extend(classes.into_iter().map(|class| (class, Arm { output: output.clone(), to })));
            }
            row.arms
                .extend(self.output_at_end(&threads).map(|output| (machine.end(), Arm { output, to: 0 })));
            machine.rows.push(row);
            // A row of the finished table has an entry for every class.
            self.worklist.spend(machine.end() / 2)?;
        }
        Ok(machine.finished())
    }

    /// What is left to emit if the input ends here, or `None` if no thread accepts. The graph is a
    /// function, so all the threads that accept agree.
    fn output_at_end(&self, threads: &DelayedThreads) -> Option<Vec<Emitted>> {
        threads.iter().find_map(|thread| {
            let exit = self.graph.0[thread.state].exits.first()?;
            let rest = &exit.output[self.pushed[thread.state].len()..];
            Some([thread.delay.clone(), constant(rest)].concat())
        })
    }

    /// For each set of bytes, the edges of `threads` that read it.
    fn choices(&self, threads: &DelayedThreads) -> ByteGroups<Choice<'a>> {
        let graph = self.graph;
        split(threads.iter().enumerate().flat_map(|(index, thread)| {
            graph.0[thread.state].edges.iter().map(move |edge| (edge.label, (index, edge)))
        }))
    }

    /// What is emitted when `threads` read a byte of `label` along `choices`, and the threads after it.
    fn read(
        &mut self,
        threads: &DelayedThreads,
        label: SymbolSet,
        mut choices: Vec<Choice<'_>>,
    ) -> Result<(Vec<Emitted>, DelayedThreads), Exceeded> {
        // The graph is a trimmed function, so paths that meet have made the same output. One is enough.
        choices.sort_by_key(|(_, edge)| edge.to);
        choices.dedup_by_key(|(_, edge)| edge.to);
        let copy = label.as_single().filter(|_| self.by_value).map_or(LAST_READ, Emitted::from);
        let mut next: DelayedThreads = Vec::with_capacity(choices.len());
        for (index, edge) in choices {
            let thread = &threads[index];
            // The edge makes what was pushed into its target, but not what was pushed into its source.
            let mut made = constant(&edge.epsilon.output);
            made.extend(edge.copies.then_some(copy));
            made.extend(constant(&self.pushed[edge.to]));
            let mut delay = aged(&thread.delay);
            delay.extend_from_slice(&made[self.pushed[thread.state].len()..]);
            self.worklist.spend(ITEM_WORK + delay.len() / 8)?;
            next.push(DelayedThread { state: edge.to, delay });
        }
        let mut agreed = next[0].delay.clone();
        for thread in &next[1..] {
            agreed.truncate(common_len(&agreed, &thread.delay));
        }
        for thread in &mut next {
            drop(thread.delay.drain(..agreed.len()));
        }
        Ok((agreed, next))
    }

    /// Fails if `state`, which is new and has these `threads`, shows that the delay has no bound.
    ///
    /// The sign is an earlier state on the way to it with the same threads and less to remember. The
    /// input between the two is then repeated, to see whether the growth goes on. Waiting for a limit
    /// would take far longer, and give no input to show.
    fn check_growth(&mut self, state: usize, threads: DelayedThreads) -> Result<(), Obstacle> {
        /// How many bytes back the earlier state is looked for.
        const LONGEST_LOOP: usize = 64;

        if threads.iter().any(|thread| reach(&thread.delay) > HELD_BYTES) {
            return Err(Obstacle::HoldsTooMuch);
        }
        let is_lighter_twin = |other: &DelayedThreads| {
            other.len() == threads.len()
                && other.iter().zip(&threads).all(|(one, other)| one.state == other.state)
                && burden(other) < burden(&threads)
        };
        let found = self.worklist.found();
        let twin = self
            .trail
            .back_from(state)
            .take(LONGEST_LOOP)
            .position(|(earlier, _)| is_lighter_twin(&found[earlier]));
        let Some(back) = twin else { return Ok(()) };
        let mut start = self.trail.steps_to(state);
        let word = start.split_off(start.len() - back - 1);
        if self.keeps_growing(threads, &word)? { Err(Obstacle::Unbounded(start, word)) } else { Ok(()) }
    }

    /// Whether `threads`, which `word` leads back to, never repeat their delays over many turns of
    /// `word`, and have more to remember in the later half of the turns than in the earlier.
    fn keeps_growing(&mut self, threads: DelayedThreads, word: &[u8]) -> Result<bool, Exceeded> {
        // After as many turns as there are threads, each descends from one that is in a cycle.
        let turns = 2 * threads.len() + 32;
        let mut seen = vec![threads];
        while seen.len() <= turns {
            let mut threads = seen[seen.len() - 1].clone();
            for &byte in word {
                let choice = self.choices(&threads).into_iter().find(|(label, _)| label.contains(byte));
                let (label, choices) = choice.expect("the same threads read this word before");
                threads = self.read(&threads, label, choices)?.1;
            }
            if seen.contains(&threads) {
                return Ok(false);
            }
            seen.push(threads);
        }
        let (early, late) = seen.split_at(turns / 2);
        Ok(late.iter().map(burden).max() > early.iter().map(burden).max())
    }
}
