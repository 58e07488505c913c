//! The flattened transducer: each position lists, by priority, the positions that may come next
//! and the tags on the way there. [`Stepper`] says what that means, for all that is built on it.

use super::thompson::{EmptyLoops, MAX_STATES, StateId, Thompson, ThompsonState};
use crate::alphabet::Alphabet;
use crate::error::{Diagnostic, Error};
use crate::ids::{Interner, PositionId};
use crate::symbols::{Partition, SymbolSet};
use crate::syntax::Pattern;
use crate::syntax::look::{Context, LookSet};

/// The steps of flattening: states visited, and tags on edges.
const MAX_WORK: usize = 4_000_000;

/// Groups in one pattern. Their slots are numbered in 16 bits.
const MAX_GROUPS: usize = 10_000;

/// The position before any input.
pub(crate) const START: PositionId = PositionId(0);

/// The start or the end of a group. Group 0 is the whole match.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Slot(pub(crate) u16);

impl Slot {
    pub(crate) fn start(group: usize) -> Self {
        Self(2 * group as u16)
    }

    pub(crate) fn end(group: usize) -> Self {
        Self(2 * group as u16 + 1)
    }

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What counts as a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Only the whole input.
    Whole,
    /// The leftmost, and of those that start there the one with the highest priority.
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

pub(crate) struct PrioritizedNfa {
    /// [`START`], then one that accepts for each pattern, then those that read.
    pub(crate) positions: Vec<PrioritizedPosition>,
    /// The number of slots of each pattern. Patterns number theirs from 0.
    pub(crate) slots: Vec<usize>,
}

pub(crate) struct PrioritizedPosition {
    pub(crate) label: SymbolSet,
    pub(crate) edges: Vec<PrioritizedEdge>,
}

pub(crate) struct PrioritizedEdge {
    pub(crate) looks: LookSet,
    pub(crate) to: PositionId,
    pub(crate) tags: Vec<Slot>,
}

impl PrioritizedNfa {
    pub(crate) fn new<'p>(
        patterns: impl IntoIterator<Item = &'p Pattern>,
        alphabet: &Alphabet,
        loops: EmptyLoops,
        anchored: bool,
    ) -> Result<Self, Error> {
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
        let mut walk = EpsilonClosure { met: vec![(START, [0; 2]); graph.states.len()], work: 0 };
        let mut positions = Vec::new();
        for (index, &(label, after)) in graph.positions.iter().enumerate() {
            let open =
                if anchored && index == START.index() { 0xFF << (8 * Context::Edge as u8) } else { !0 };
            let edges = after
                .map_or(Some(Vec::new()), |after| {
                    walk.edges(&graph.states, PositionId::new(index), after, open)
                })
                .ok_or_else(|| refuse(format!("listing its edges is over the limit of {MAX_WORK} steps")))?;
            positions.push(PrioritizedPosition { label, edges });
        }
        Ok(Self { positions, slots: patterns.iter().map(|pattern| 2 * (1 + pattern.groups.len())).collect() })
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
        mode != Mode::Whole && self.positions[START.index()].edges.iter().any(is_open)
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

/// The classes of symbols that some transducers, and the sets in `also`, tell apart.
pub(crate) fn partition(transducers: &[&PrioritizedNfa], alphabet: &Alphabet, also: SymbolSet) -> Partition {
    let (mut sets, mut look_sets) = (Interner::starting_with(also), Interner::default());
    for position in transducers.iter().flat_map(|transducer| &transducer.positions) {
        sets.intern(&position.label);
        position
            .edges
            .iter()
            .filter(|edge| edge.looks != LookSet::OPEN)
            .for_each(|edge| _ = look_sets.intern(&edge.looks.0));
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

/// The depth-first walk along empty moves. It walks in all 64 pairs of contexts at once: a state
/// is visited again only for those in which it has not been met.
struct EpsilonClosure {
    /// For each state, the last position whose walk met it, and in which contexts: outside an
    /// iteration that has yet to read, and inside one.
    met: Vec<(PositionId, [u64; 2])>,
    work: usize,
}

impl EpsilonClosure {
    fn edges(
        &mut self,
        states: &[ThompsonState],
        from: PositionId,
        first: StateId,
        open: u64,
    ) -> Option<Vec<PrioritizedEdge>> {
        let (mut edges, mut tags, mut stack) = (Vec::new(), Vec::new(), vec![(first, open, false, 0)]);
        while let Some((state, open, must_read, depth)) = stack.pop() {
            let met = &mut self.met[state.0];
            if met.0 != from {
                *met = (from, [0; 2]);
            }
            let open = open & !met.1[usize::from(must_read)];
            met.1[usize::from(must_read)] |= open;
            tags.truncate(depth);
            self.work += 1;
            match &states[state.0] {
                _ if self.work > MAX_WORK => return None,
                _ if open == 0 => {}
                ThompsonState::Reach(to) => {
                    self.work += depth;
                    edges.push(PrioritizedEdge { looks: LookSet(open), to: *to, tags: tags.clone() });
                }
                ThompsonState::Split(ways) => {
                    stack.extend(ways.iter().rev().map(|&way| (way, open, must_read, depth)))
                }
                ThompsonState::Assert(looks, next) => stack.push((*next, open & looks.0, must_read, depth)),
                ThompsonState::Tag(slot, next) => {
                    tags.push(*slot);
                    stack.push((*next, open, must_read, depth + 1));
                }
                ThompsonState::Enter(next) => stack.push((*next, open, true, depth)),
                ThompsonState::Leave(_) if must_read => {}
                ThompsonState::Leave(next) => stack.push((*next, open, false, depth)),
            }
        }
        Some(edges)
    }
}

/// The bit of a [`LookSet`] for two contexts.
pub(crate) fn contexts(behind: Context, ahead: Context) -> u8 {
    8 * behind as u8 + ahead as u8
}

/// How a thread goes on.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Move<'a> {
    /// Its place in the list before.
    pub(crate) from: usize,
    pub(crate) to: PositionId,
    /// The slots that get the offset before the symbol.
    pub(crate) tags: &'a [Slot],
}

/// Steps lists of threads, which are in the order of their priority.
///
/// A thread that has accepted stays in the list, as its last: all below it have lost. It wins
/// unless a thread above it accepts later. Until then a search keeps [`START`] in that place.
pub(crate) struct Stepper<'a> {
    pub(crate) transducer: &'a PrioritizedNfa,
    mode: Mode,
    restarts: bool,
    /// For each position, the `work` at the start of the last step that reached it.
    reached: Vec<usize>,
    /// How many threads and edges it has looked at.
    pub(crate) work: usize,
}

impl<'a> Stepper<'a> {
    pub(crate) fn new(transducer: &'a PrioritizedNfa, mode: Mode) -> Self {
        let reached = vec![0; transducer.positions.len()];
        Self { transducer, mode, restarts: transducer.restarts(mode), reached, work: 0 }
    }

    /// The threads after `symbol`. At the end of input there is none, and at most one move.
    pub(crate) fn step(&mut self, threads: &[PositionId], contexts: u8, symbol: Option<u8>) -> Vec<Move<'a>> {
        self.work += 1;
        let (transducer, stamp, mut moves) = (self.transducer, self.work, Vec::new());
        for (from, &position) in threads.iter().enumerate() {
            let edges = &transducer.positions[position.index()].edges;
            self.work += 1 + edges.len();
            for edge in edges {
                if edge.looks.0 >> contexts & 1 == 0 {
                    continue;
                }
                let (to, tags) = (edge.to, edge.tags.as_slice());
                if transducer.accepts(to).is_some() {
                    if symbol.is_none() || self.mode != Mode::Whole {
                        moves.push(Move { from, to, tags });
                        return moves;
                    }
                } else if let Some(symbol) = symbol
                    && transducer.positions[to.index()].label.contains(symbol)
                    && std::mem::replace(&mut self.reached[to.index()], stamp) != stamp
                {
                    moves.push(Move { from, to, tags });
                }
            }
            let waits = self.restarts && symbol.is_some() && (self.mode == Mode::Search || moves.is_empty());
            if transducer.accepts(position).is_some() || position == START && waits {
                moves.push(Move { from, to: position, tags: &[] });
            }
        }
        moves
    }

    /// Every bracket of the match, given the offset, the symbol and the contexts of each step.
    pub(crate) fn parse(
        &mut self,
        units: impl Iterator<Item = (usize, Option<u8>, u8)>,
    ) -> Option<Vec<Bracket>> {
        // Threads share their past: each bracket links to the one before it.
        let mut brackets: Vec<(Option<usize>, Bracket)> = Vec::new();
        let (mut threads, mut lasts) = (vec![START], vec![None]);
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
