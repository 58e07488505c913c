//! Thompson's construction for patterns with capture groups: an NFA with ordered epsilon moves.
//!
//! It is built from the end of a pattern to its start, so each method takes the state that comes
//! next and returns the state to enter by. Repeats are written out.
//!
//! Where a loop can go round without reading, the groups depend on the very shape of this graph,
//! since a walk gives up at a state that it has already met. The shapes here are those of the
//! `regex` crate's NFA, up to states that only pass control on.

use std::collections::HashMap;
use std::fmt;

use crate::alphabet::{Alphabet, Utf8Trie};
use crate::ids::{AroundId, PositionId};
use crate::symbols::SymbolSet;
use crate::syntax::Pattern;
use crate::syntax::expr::Expr;
use crate::syntax::look::{Context, LookSet};

/// What a loop does with an iteration that reads nothing. Engines differ in this: on `b`,
/// `(|b)*(b*)` captures the `b` in one group or the other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EmptyLoops {
    /// It may take one, and then ends. The `b` goes to group 2. This is what the `regex` crate
    /// does, and the Java-like construction of Berglund and van der Merwe.
    #[default]
    Allow,
    /// Beyond its minimum, a loop without an upper bound takes only iterations that read
    /// something. The `b` goes to group 1. This is their RE2-like construction.
    Skip,
}

/// The start or the end of a group. Group 0 is the whole match.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Slot(pub(crate) u16);

impl Slot {
    /// The slot for the start of `group`.
    pub(crate) fn start(group: usize) -> Self {
        Self(2 * group as u16)
    }

    /// The slot for the end of `group`.
    pub(crate) fn end(group: usize) -> Self {
        Self(2 * group as u16 + 1)
    }

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The start of group 1 is written `(1`, and its end `1)`.
impl fmt::Display for Slot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let group = self.0 / 2;
        if self.0.is_multiple_of(2) { write!(f, "({group}") } else { write!(f, "{group})") }
    }
}

/// The most states of one automaton.
pub(crate) const MAX_STATES: usize = 1_000_000;

/// An index into [`Thompson::states`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct StateId(pub(crate) usize);

/// A state. All but [`Reach`](Self::Reach) are epsilon moves, to the states that they name.
pub(crate) enum ThompsonState {
    /// Ends an epsilon path at a position, which reads a symbol or accepts.
    Reach(PositionId),
    /// A choice, with the highest priority first.
    Split(Vec<StateId>),
    /// Goes on only in these contexts.
    Assert(LookSet, StateId),
    /// Puts the current offset in a slot.
    Tag(Slot, StateId),
    /// Begins an iteration that must read something.
    Enter(StateId),
    /// Ends such an iteration. A path that has read nothing since its [`Enter`](Self::Enter) stops
    /// here.
    Leave(StateId),
}

/// The automaton of some patterns.
pub(crate) struct Thompson<'a> {
    alphabet: &'a Alphabet,
    loops: EmptyLoops,
    pub(crate) states: Vec<ThompsonState>,
    /// Each position's label and the state after it: first the start, then the end of each pattern,
    /// then the positions that read.
    pub(crate) positions: Vec<(SymbolSet, Option<StateId>)>,
    /// The positions that only stand in for a look-around.
    pub(crate) stand_ins: HashMap<PositionId, AroundId>,
}

impl<'a> Thompson<'a> {
    /// The automaton that tries `patterns` in order. `None`, here and below, if it has more than
    /// [`MAX_STATES`].
    pub(crate) fn new(patterns: &[&Pattern], alphabet: &'a Alphabet, loops: EmptyLoops) -> Option<Self> {
        let positions = vec![(SymbolSet::EMPTY, None); 1 + patterns.len()];
        let mut graph = Self { alphabet, loops, states: Vec::new(), positions, stand_ins: HashMap::new() };
        let mut entries = Vec::new();
        for (index, pattern) in patterns.iter().enumerate() {
            let end = graph.add(ThompsonState::Reach(PositionId::new(1 + index)))?;
            entries.push(graph.group(0, &pattern.expr, end)?);
        }
        graph.positions[0].1 = Some(graph.add(ThompsonState::Split(entries))?);
        Some(graph)
    }

    fn add(&mut self, state: ThompsonState) -> Option<StateId> {
        self.states.push(state);
        (self.states.len() <= MAX_STATES).then(|| StateId(self.states.len() - 1))
    }

    /// The state that matches `expr` and goes on to `next`.
    fn expr(&mut self, expr: &Expr, next: StateId) -> Option<StateId> {
        match expr {
            Expr::Class(class) => {
                self.sequences(&self.alphabet.sequences[class.index()], next, &mut HashMap::new())
            }
            Expr::Assert(looks) => self.add(ThompsonState::Assert(*looks, next)),
            Expr::Around(around) => {
                let position = PositionId::new(self.positions.len());
                self.positions.push((SymbolSet::EMPTY, Some(next)));
                self.stand_ins.insert(position, *around);
                self.add(ThompsonState::Reach(position))
            }
            Expr::Group { index, body } => self.group(*index, body, next),
            Expr::Concat(items) => items.iter().rev().try_fold(next, |next, item| self.expr(item, next)),
            Expr::Alt(items) => {
                let entries = items.iter().map(|item| self.expr(item, next)).collect::<Option<_>>()?;
                self.add(ThompsonState::Split(entries))
            }
            Expr::Repeat { body, min, max, greedy } => self.repeat(body, *min, *max, *greedy, next),
            _ => Some(next),
        }
    }

    /// The state that matches `body` between the two tags of the group `index`, and goes on to `next`.
    fn group(&mut self, index: usize, body: &Expr, next: StateId) -> Option<StateId> {
        let close = self.add(ThompsonState::Tag(Slot::end(index), next))?;
        let inside = self.expr(body, close)?;
        self.add(ThompsonState::Tag(Slot::start(index), inside))
    }

    /// The state that reads one of the UTF-8 sequences of `trie`, and goes on to `next`. `known` has
    /// the states made so far by label and successor, so that characters share their last bytes.
    fn sequences(
        &mut self,
        trie: &Utf8Trie,
        next: StateId,
        known: &mut HashMap<(SymbolSet, StateId), StateId>,
    ) -> Option<StateId> {
        let mut entries = Vec::new();
        for (label, rest) in &trie.0 {
            let after = self.sequences(rest, next, known)?;
            entries.push(match known.get(&(*label, after)) {
                Some(&entry) => entry,
                None => {
                    self.positions.push((*label, Some(after)));
                    let entry = self.add(ThompsonState::Reach(PositionId::new(self.positions.len() - 1)))?;
                    *known.entry((*label, after)).or_insert(entry)
                }
            });
        }
        match entries[..] {
            [] => Some(next),
            [only] => Some(only),
            _ => self.add(ThompsonState::Split(entries)),
        }
    }

    /// The state that matches `body{min,max}` and goes on to `next`.
    fn repeat(
        &mut self,
        body: &Expr,
        min: u32,
        max: Option<u32>,
        greedy: bool,
        next: StateId,
    ) -> Option<StateId> {
        let choice = |again| ThompsonState::Split(if greedy { vec![again, next] } else { vec![next, again] });
        let reads = always_reads(body);
        let must_read = self.loops == EmptyLoops::Skip && max.is_none() && !reads;
        // What never reads is tried at most once.
        let (mut min, max) = match never_reads(body) && !must_read {
            true => (min.min(1), Some(max.map_or(1, |max| max.min(1)))),
            false => (min, max),
        };
        // First the optional copies or the loop, and at the end the `min` copies before those.
        let mut entry = next;
        if let Some(max) = max {
            for _ in min..max {
                let again = self.expr(body, entry)?;
                entry = self.add(choice(again))?;
            }
        } else {
            // The choice between another iteration and leaving, filled in once the body exists.
            let turn = self.add(ThompsonState::Split(Vec::new()))?;
            let end = if must_read { self.add(ThompsonState::Leave(turn))? } else { turn };
            let inside = self.expr(body, end)?;
            let again = if must_read { self.add(ThompsonState::Enter(inside))? } else { inside };
            self.states[turn.0] = choice(again);
            (entry, min) = match min {
                _ if must_read => (turn, min),
                0 if reads => (turn, 0),
                // With `x*` as `(?:x+)?`, an empty first iteration can leave the loop.
                0 => (self.add(choice(again))?, 0),
                // The loop is the last of the required copies.
                _ => (again, min - 1),
            };
        }
        (0..min).try_fold(entry, |next, _| self.expr(body, next))
    }
}

/// Whether every match of `expr` reads something.
pub(crate) fn always_reads(expr: &Expr) -> bool {
    match expr {
        Expr::Class(_) => true,
        Expr::Concat(items) => items.iter().any(always_reads),
        Expr::Alt(items) => items.iter().all(always_reads),
        Expr::Group { body, .. } | Expr::Repeat { body, min: 1.., .. } => always_reads(body),
        _ => false,
    }
}

/// Whether `expr` matches only the empty string.
fn never_reads(expr: &Expr) -> bool {
    match expr {
        Expr::Class(_) => false,
        Expr::Concat(items) | Expr::Alt(items) => items.iter().all(never_reads),
        Expr::Repeat { max: Some(0), .. } => true,
        Expr::Group { body, .. } | Expr::Repeat { body, .. } => never_reads(body),
        _ => true,
    }
}

/// Whether a search can pass the start of a character and then find an empty match inside it, as
/// for `(?-u:\B)`. It must then read byte by byte.
pub(crate) fn may_stop_inside_a_character(patterns: &[Pattern]) -> bool {
    let open = LookSet(patterns.iter().fold(0, |open, pattern| open | pattern.expr.matches_empty().0));
    open != LookSet::OPEN && open.holds(Context::Invalid, Context::Invalid)
}
