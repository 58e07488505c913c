//! The NFA of patterns with capture groups, without epsilon moves.
//!
//! Each position lists, by priority, the positions that may come next and the tags on the epsilon
//! path to each. In `(a*)b`, the position of `a` lists `a` with no tags, and then `b` with the tag
//! that ends group 1. The lists come from a depth-first walk over the [`Thompson`] automaton, and
//! together can be quadratic in its size.
//!
//! [`Stepper`] defines how threads move through the lists. The tagged automaton and the analyses of
//! captures are all built on it.

use std::collections::HashMap;

use super::symbol_dfa::Behind;
pub(crate) use super::thompson::Slot;
use super::thompson::{EmptyLoops, MAX_STATES, StateId, Thompson, ThompsonState};
use crate::alphabet::Alphabet;
use crate::error::{Diagnostic, Error};
use crate::ids::{AroundId, Interner, PositionId};
use crate::source::Options;
use crate::symbols::{Partition, SymbolSet};
use crate::syntax::Pattern;
use crate::syntax::look::{Context, LookSet};

/// The most steps of removing the epsilon moves: states visited, and tags put on edges.
const MAX_WORK: usize = 4_000_000;

/// Groups in one pattern. Their slots are numbered in 16 bits.
const MAX_GROUPS: usize = 10_000;

/// Open where the start of input is behind, whatever is ahead.
pub(super) const AT_START_OF_INPUT: LookSet = LookSet(0xFF << (8 * Context::Edge as u8));

/// The position before any input.
pub(crate) const START: PositionId = PositionId(0);

/// What counts as a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Only the whole input.
    Whole,
    /// The leftmost, and of those that start there the one with the highest priority, or the longest.
    Search,
    /// As a search, but it follows only the first start that it finds, and fails if that does.
    Attempt,
}

/// One bracket of a full parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bracket {
    /// Its offset in the input.
    pub at: usize,
    /// Its group.
    pub group: usize,
    /// Whether it opens an iteration of the group, or closes one.
    pub opens: bool,
}

/// The automaton of some patterns, of which the earlier have priority.
pub(crate) struct PrioritizedNfa {
    /// [`START`], then one that accepts for each pattern, then those that read.
    pub(crate) positions: Vec<PrioritizedPosition>,
    /// The number of slots of each pattern. Patterns number theirs from 0.
    pub(crate) slots: Vec<usize>,
    /// Whether the longest match from a start wins. Priority then decides only among equally long ones.
    pub(crate) longest: bool,
    /// Whether a pattern has PCRE's `$`.
    pub(crate) has_dollar: bool,
    /// If look-behind says how a match can start. [`START`] is then only for the start of input.
    pub(crate) entries: Option<Entries>,
    /// How many of the last positions read past the end of a match, for its look-ahead.
    pub(crate) pending: usize,
}

/// The positions that take the place of [`START`].
#[derive(Clone)]
pub(crate) struct Entries {
    pub(crate) behind: Behind,
    /// One for each state of `behind`.
    pub(crate) positions: Vec<PositionId>,
}

/// A position. A thread enters it by reading a symbol of `label`, or without reading if it accepts.
pub(crate) struct PrioritizedPosition {
    pub(crate) label: SymbolSet,
    /// The edges that leave it, from the highest priority down.
    pub(crate) edges: Vec<PrioritizedEdge>,
}

/// An epsilon path to a position.
pub(crate) struct PrioritizedEdge {
    /// The contexts in which it can be taken.
    pub(crate) looks: LookSet,
    pub(crate) to: PositionId,
    /// The slots that get the current offset, in the order in which the path passes them.
    pub(crate) tags: Vec<Slot>,
}

impl PrioritizedNfa {
    /// The automaton of `patterns`, or of their outlines. The `options` say where a match may start, and which wins.
    pub(crate) fn new<'p>(
        patterns: impl IntoIterator<Item = &'p Pattern>,
        alphabet: &Alphabet,
        loops: EmptyLoops,
        options: &Options,
    ) -> Result<Self, Error> {
        Ok(Self::with_stand_ins(patterns, alphabet, loops, options)?.0)
    }

    /// The same for expressions that may have look-around, with the positions that stand in for that.
    pub(super) fn with_stand_ins<'p>(
        patterns: impl IntoIterator<Item = &'p Pattern>,
        alphabet: &Alphabet,
        loops: EmptyLoops,
        options: &Options,
    ) -> Result<(Self, HashMap<PositionId, AroundId>), Error> {
        let patterns = &patterns.into_iter().collect::<Vec<_>>()[..];
        if let Some(pattern) = patterns.iter().find(|pattern| pattern.groups.len() > MAX_GROUPS) {
            return Err(pattern
                .text
                .diagnostic(format!("this pattern is over the limit of {MAX_GROUPS} groups"))
                .into());
        }
        let refuse = |cause: String| {
            let message = format!("this is too large to capture: {cause}. Use shorter repeats");
            Error::from(if let [only] = patterns {
                only.text.diagnostic(message)
            } else {
                Diagnostic::general(message)
            })
        };
        let graph = Thompson::new(patterns, alphabet, loops)
            .ok_or_else(|| refuse(format!("written out, it is over the limit of {MAX_STATES} states")))?;
        let mut walk = EpsilonClosure { visits: vec![Visits::none(START); graph.states.len()], work: 0 };
        let mut positions = Vec::new();
        for (index, &(label, after)) in graph.positions.iter().enumerate() {
            let open = if options.starts_at_origin() && index == START.index() {
                AT_START_OF_INPUT
            } else {
                LookSet::OPEN
            };
            let edges = after
                .map_or(Some(Vec::new()), |after| {
                    walk.edges(&graph.states, PositionId::new(index), after, open)
                })
                .ok_or_else(|| refuse(format!("listing its edges is over the limit of {MAX_WORK} steps")))?;
            positions.push(PrioritizedPosition { label, edges });
        }
        let slots = patterns.iter().map(|pattern| 2 * (1 + pattern.groups.len())).collect();
        let has_dollar = patterns.iter().any(|pattern| pattern.has_dollar());
        let longest = options.prefers_longest();
        Ok((Self { positions, slots, longest, has_dollar, entries: None, pending: 0 }, graph.stand_ins))
    }

    /// The same automaton with only group 0.
    pub(crate) fn without_groups(&self) -> Self {
        self.with_tags(vec![2; self.slots.len()], |edge| {
            edge.tags.iter().copied().filter(|slot| slot.index() < 2).collect()
        })
    }

    /// The same automaton with other slots. `tags` gives those of each edge.
    pub(crate) fn with_tags(&self, slots: Vec<usize>, tags: impl Fn(&PrioritizedEdge) -> Vec<Slot>) -> Self {
        let position = |position: &PrioritizedPosition| {
            let edge = |edge| PrioritizedEdge { tags: tags(edge), ..*edge };
            PrioritizedPosition { label: position.label, edges: position.edges.iter().map(edge).collect() }
        };
        Self {
            positions: self.positions.iter().map(position).collect(),
            slots,
            entries: self.entries.clone(),
            ..*self
        }
    }

    /// The pattern that a position accepts.
    #[inline(always)]
    pub(crate) fn accepts(&self, position: PositionId) -> Option<usize> {
        if position.0 > 0 && position.index() <= self.slots.len() { Some(position.index() - 1) } else { None }
    }

    /// The most slots of any pattern.
    pub(crate) fn width(&self) -> usize {
        self.slots.iter().copied().max().unwrap_or(0)
    }

    /// Whether a match may start after the first symbol.
    pub(crate) fn restarts(&self, mode: Mode) -> bool {
        let is_open =
            |edge: &PrioritizedEdge| Context::ALL[1..].iter().any(|&behind| edge.looks.after(behind) != 0);
        mode != Mode::Whole
            && (self.entries.is_some() || self.positions[START.index()].edges.iter().any(is_open))
    }

    /// Whether the end of some match depends on what is next to it.
    pub(crate) fn has_assertion_at_end(&self) -> bool {
        let mut edges = self.positions.iter().flat_map(|position| &position.edges);
        self.pending > 0 || edges.any(|edge| self.accepts(edge.to).is_some() && edge.looks != LookSet::OPEN)
    }

    /// Whether every match ends with the input.
    pub(crate) fn ends_with_input(&self) -> bool {
        let inside = LookSet::when(|_, ahead| ahead != Context::Edge);
        let mut edges = self.positions.iter().flat_map(|position| &position.edges);
        self.pending == 0 && edges.all(|edge| self.accepts(edge.to).is_none() || edge.looks.0 & inside.0 == 0)
    }

    /// The contexts in which a match ends once a thread is at `position`, or has ended.
    pub(crate) fn endings(&self, position: PositionId) -> LookSet {
        if self.accepts(position).is_some() {
            return LookSet::OPEN;
        }
        let accepting =
            self.positions[position.index()].edges.iter().filter(|edge| self.accepts(edge.to).is_some());
        LookSet(accepting.fold(0, |open, edge| open | edge.looks.0))
    }

    /// The positions that can be reached from `open` along the edges that `follows` allows.
    pub(crate) fn reachable(
        &self,
        mut open: Vec<PositionId>,
        follows: impl Fn(&PrioritizedEdge) -> bool,
    ) -> Vec<bool> {
        let mut reached = vec![false; self.positions.len()];
        while let Some(id) = open.pop() {
            if !std::mem::replace(&mut reached[id.index()], true) {
                open.extend(
                    self.positions[id.index()].edges.iter().filter(|edge| follows(edge)).map(|edge| edge.to),
                );
            }
        }
        reached
    }
}

impl PrioritizedPosition {
    /// For each context behind, the contexts that none of its edges tells from it, one bit each.
    pub(crate) fn alike_contexts(&self) -> [u8; 8] {
        let mut alike = [!0; 8];
        for edge in self.edges.iter().filter(|edge| edge.looks != LookSet::OPEN) {
            let open_ahead = Context::ALL.map(|behind| edge.looks.after(behind));
            for (alike, own) in alike.iter_mut().zip(open_ahead) {
                *alike &= (0..8).fold(0, |same, other| same | u8::from(open_ahead[other] == own) << other);
            }
        }
        alike
    }
}

/// The classes of symbols that the labels and assertions of `automata`, and the set `also`, tell apart.
pub(crate) fn partition(automata: &[&PrioritizedNfa], alphabet: &Alphabet, also: SymbolSet) -> Partition {
    let mut sets = Interner::starting_with(also);
    let mut look_sets = Interner::default();
    for position in automata.iter().flat_map(|nfa| &nfa.positions) {
        sets.intern(&position.label);
        for edge in position.edges.iter().filter(|edge| edge.looks != LookSet::OPEN) {
            look_sets.intern(&edge.looks.0);
        }
    }
    let symbols = |contexts: u8, sets: &[SymbolSet; 8]| {
        (0..8).filter(|bit| contexts >> bit & 1 != 0).fold(SymbolSet::EMPTY, |union, bit| union | sets[bit])
    };
    for looks in look_sets.values.into_iter().map(LookSet) {
        for context in Context::ALL {
            sets.intern(&symbols(looks.after(context), &alphabet.ahead));
            sets.intern(&symbols(looks.before(context), &alphabet.behind));
        }
    }
    Partition::respecting(&sets.values)
}

/// The depth-first walk along epsilon moves. It walks in all 64 pairs of contexts at once: a state
/// is visited again only for those in which it has not been met.
struct EpsilonClosure {
    /// For each state of the Thompson automaton, how the last walk that came to it met it.
    visits: Vec<Visits>,
    work: usize,
}

/// The pairs of contexts in which one walk has met a state, as the bits of a [`LookSet`].
#[derive(Clone, Copy)]
struct Visits {
    /// The position that the walk started from.
    walk: PositionId,
    /// Indexed by [`PendingPath::must_read`].
    contexts: [u64; 2],
}

impl Visits {
    fn none(walk: PositionId) -> Self {
        Self { walk, contexts: [0; 2] }
    }
}

/// An epsilon path that the walk has yet to follow further.
#[derive(Clone, Copy)]
struct PendingPath {
    state: StateId,
    /// The pairs of contexts in which its assertions hold, as the bits of a [`LookSet`].
    open: u64,
    /// Whether it has begun an iteration of a loop that may not end before it has read something.
    must_read: bool,
    /// How many tags it has passed.
    tags: usize,
}

impl EpsilonClosure {
    /// The edges of the position `from` by priority: the paths from the state `first` to the next
    /// positions, within the contexts `open`. `None` once all the walks have passed [`MAX_WORK`].
    fn edges(
        &mut self,
        states: &[ThompsonState],
        from: PositionId,
        first: StateId,
        open: LookSet,
    ) -> Option<Vec<PrioritizedEdge>> {
        let mut edges = Vec::new();
        // The tags of the current path. Those of every path on the stack are a prefix of these.
        let mut tags = Vec::new();
        let mut stack = vec![PendingPath { state: first, open: open.0, must_read: false, tags: 0 }];
        while let Some(mut path) = stack.pop() {
            let visits = &mut self.visits[path.state.0];
            if visits.walk != from {
                *visits = Visits::none(from);
            }
            let met = &mut visits.contexts[usize::from(path.must_read)];
            path.open &= !*met;
            *met |= path.open;
            tags.truncate(path.tags);
            self.work += 1;
            match states[path.state.0] {
                _ if self.work > MAX_WORK => return None,
                _ if path.open == 0 => {}
                ThompsonState::Reach(to) => {
                    self.work += path.tags;
                    edges.push(PrioritizedEdge { looks: LookSet(path.open), to, tags: tags.clone() });
                }
                ThompsonState::Split(ref choices) => {
                    stack.extend(choices.iter().rev().map(|&state| PendingPath { state, ..path }));
                }
                ThompsonState::Assert(looks, state) => {
                    stack.push(PendingPath { state, open: path.open & looks.0, ..path });
                }
                ThompsonState::Tag(slot, state) => {
                    tags.push(slot);
                    stack.push(PendingPath { state, tags: tags.len(), ..path });
                }
                ThompsonState::Enter(state) => stack.push(PendingPath { state, must_read: true, ..path }),
                ThompsonState::Leave(_) if path.must_read => {}
                ThompsonState::Leave(state) => stack.push(PendingPath { state, ..path }),
            }
        }
        Some(edges)
    }
}

/// The bit of a [`LookSet`] for two contexts.
pub(crate) fn contexts(behind: Context, ahead: Context) -> u8 {
    8 * behind as u8 + ahead as u8
}

/// How a thread goes on in one step.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Move<'a> {
    /// Its index in the list of threads before the step.
    pub(crate) from: usize,
    pub(crate) to: PositionId,
    /// The slots that get the offset before the symbol.
    pub(crate) tags: &'a [Slot],
}

/// Steps lists of threads, which are in the order of their priority.
///
/// A thread that has accepted stays in the list, as its last: all below it have lost. It wins
/// unless a thread above it accepts later. Until then a search keeps [`START`] in that place.
///
/// Where the longest match wins, a match drops only the threads that started later. A list does not say
/// which those are, so a search is then stepped as an attempt, whose threads all have one start.
pub(crate) struct Stepper<'a> {
    pub(crate) nfa: &'a PrioritizedNfa,
    mode: Mode,
    /// Whether a match may start after the first symbol.
    restarts: bool,
    /// How many steps it has made.
    steps: usize,
    /// For each position, the number of the last step that reached it. Only the first thread to reach a
    /// position goes on.
    reached: Vec<usize>,
    /// How many threads and edges it has looked at since a caller last took this to pay for them.
    pub(crate) work: usize,
}

impl<'a> Stepper<'a> {
    /// A stepper for the kind of match that `mode` asks for.
    pub(crate) fn new(nfa: &'a PrioritizedNfa, mode: Mode) -> Self {
        let reached = vec![0; nfa.positions.len()];
        let mode = if nfa.longest && mode == Mode::Search { Mode::Attempt } else { mode };
        Self { nfa, mode, restarts: nfa.restarts(mode), steps: 0, reached, work: 0 }
    }

    /// How `threads` go on over `symbol`, in the order of priority. `contexts` is the bit that
    /// [`contexts`] gives for the place before the symbol. At the end of input there is no symbol, and
    /// at most one move.
    pub(crate) fn step(&mut self, threads: &[PositionId], contexts: u8, symbol: Option<u8>) -> Vec<Move<'a>> {
        self.work += 1;
        self.steps += 1;
        let stamp = self.steps;
        let nfa = self.nfa;
        let mut moves = Vec::new();
        // Where the longest match wins: the first to end here, which replaces any that ended earlier.
        let mut accepted = None;
        for (from, &position) in threads.iter().enumerate() {
            let edges = &nfa.positions[position.index()].edges;
            self.work += 1 + edges.len();
            for edge in edges {
                if edge.looks.0 >> contexts & 1 == 0 {
                    continue;
                }
                let (to, tags) = (edge.to, edge.tags.as_slice());
                if nfa.accepts(to).is_some() {
                    if nfa.longest && symbol.is_some() && self.mode != Mode::Whole {
                        accepted = accepted.or(Some(Move { from, to, tags }));
                    } else if symbol.is_none() || self.mode != Mode::Whole {
                        // A match beats every thread and edge of lower priority.
                        moves.push(Move { from, to, tags });
                        return moves;
                    }
                } else if let Some(symbol) = symbol
                    && nfa.positions[to.index()].label.contains(symbol)
                    && std::mem::replace(&mut self.reached[to.index()], stamp) != stamp
                {
                    moves.push(Move { from, to, tags });
                }
            }
            // The start stays in the list for later matches. An attempt gives that up once one begins.
            let waits = self.restarts && symbol.is_some() && (self.mode == Mode::Search || moves.is_empty());
            if accepted.is_none() && (nfa.accepts(position).is_some() || (position == START && waits)) {
                moves.push(Move { from, to: position, tags: &[] });
            }
        }
        moves.extend(accepted);
        moves
    }

    /// Every bracket of the match, given the offset, the symbol and the contexts of each step.
    pub(crate) fn parse(
        &mut self,
        units: impl Iterator<Item = (usize, Option<u8>, u8)>,
    ) -> Option<Vec<Bracket>> {
        // Threads share their past: each bracket links to the one before it.
        let mut brackets: Vec<(Option<usize>, Bracket)> = Vec::new();
        let mut threads = vec![START];
        // The last bracket of each thread.
        let mut lasts = vec![None];
        for (at, symbol, contexts) in units {
            let moves = self.step(&threads, contexts, symbol);
            let mut append = |last, slot: &Slot| {
                brackets
                    .push((last, Bracket { at, group: slot.index() / 2, opens: slot.0.is_multiple_of(2) }));
                Some(brackets.len() - 1)
            };
            lasts = moves.iter().map(|step| step.tags.iter().fold(lasts[step.from], &mut append)).collect();
            threads = moves.iter().map(|step| step.to).collect();
        }
        let backwards = std::iter::successors(*lasts.first()?, |&index| brackets[index].0);
        let mut parse: Vec<Bracket> = backwards.map(|index| brackets[index].1).collect();
        parse.reverse();
        Some(parse)
    }
}
