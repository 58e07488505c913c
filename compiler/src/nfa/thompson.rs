//! The prioritized transducer of some patterns, with its empty moves still in it.
//!
//! Where a loop can go round without reading, the groups depend on the very shape of this graph,
//! since a walk gives up at a state that it has already met. The shapes here are those of the
//! `regex` crate's NFA, up to states that only pass control on.

use std::collections::HashMap;

use super::prioritized::Slot;
use crate::alphabet::{Alphabet, Utf8Trie};
use crate::ids::PositionId;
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

/// The most states.
pub(crate) const MAX_STATES: usize = 1_000_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct StateId(pub(crate) usize);

pub(crate) enum ThompsonState {
    /// Reads a symbol, or accepts.
    Reach(PositionId),
    /// Tries each in turn.
    Split(Vec<StateId>),
    Assert(LookSet, StateId),
    Tag(Slot, StateId),
    /// Begins an iteration that must read something.
    Enter(StateId),
    /// Ends one.
    Leave(StateId),
}

pub(crate) struct Thompson<'a> {
    alphabet: &'a Alphabet,
    loops: EmptyLoops,
    pub(crate) states: Vec<ThompsonState>,
    /// Each position's label and the state after it: first the start, then the end of each pattern.
    pub(crate) positions: Vec<(SymbolSet, Option<StateId>)>,
}

impl<'a> Thompson<'a> {
    /// `None` if it has more than [`MAX_STATES`].
    pub(crate) fn new(patterns: &[&Pattern], alphabet: &'a Alphabet, loops: EmptyLoops) -> Option<Self> {
        let positions = vec![(SymbolSet::EMPTY, None); 1 + patterns.len()];
        let (mut graph, mut entries) = (Self { alphabet, loops, states: Vec::new(), positions }, Vec::new());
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
                self.spell(&self.alphabet.sequences[class.index()], next, &mut HashMap::new())
            }
            Expr::Assert(looks) => self.add(ThompsonState::Assert(*looks, next)),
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

    fn group(&mut self, index: usize, body: &Expr, next: StateId) -> Option<StateId> {
        let close = self.add(ThompsonState::Tag(Slot::end(index), next))?;
        let inside = self.expr(body, close)?;
        self.add(ThompsonState::Tag(Slot::start(index), inside))
    }

    /// `known` lets the characters of a class share the positions of their last bytes.
    fn spell(
        &mut self,
        spelling: &Utf8Trie,
        next: StateId,
        known: &mut HashMap<(SymbolSet, StateId), StateId>,
    ) -> Option<StateId> {
        let mut entries = Vec::new();
        for (label, rest) in &spelling.0 {
            let after = self.spell(rest, next, known)?;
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
        let skips = self.loops == EmptyLoops::Skip && max.is_none() && !reads;
        // What never reads is tried at most once.
        let (mut min, max) = match never_reads(body) && !skips {
            true => (min.min(1), Some(max.map_or(1, |max| max.min(1)))),
            false => (min, max),
        };
        let mut entry = next;
        if let Some(max) = max {
            for _ in min..max {
                let again = self.expr(body, entry)?;
                entry = self.add(choice(again))?;
            }
        } else {
            let turn = self.add(ThompsonState::Split(Vec::new()))?;
            let end = if skips { self.add(ThompsonState::Leave(turn))? } else { turn };
            let inside = self.expr(body, end)?;
            let again = if skips { self.add(ThompsonState::Enter(inside))? } else { inside };
            self.states[turn.0] = choice(again);
            (entry, min) = match min {
                _ if skips => (turn, min),
                0 if reads => (turn, 0),
                // With `x*` as `(?:x+)?`, an empty first iteration can leave the loop.
                0 => (self.add(choice(again))?, 0),
                _ => (again, min - 1),
            };
        }
        (0..min).try_fold(entry, |next, _| self.expr(body, next))
    }
}

/// Whether its shortest match is not empty.
pub(crate) fn always_reads(expr: &Expr) -> bool {
    match expr {
        Expr::Class(_) => true,
        Expr::Concat(items) => items.iter().any(always_reads),
        Expr::Alt(items) => items.iter().all(always_reads),
        Expr::Group { body, .. } | Expr::Repeat { body, min: 1.., .. } => always_reads(body),
        _ => false,
    }
}

fn never_reads(expr: &Expr) -> bool {
    match expr {
        Expr::Class(_) => false,
        Expr::Concat(items) | Expr::Alt(items) => items.iter().all(never_reads),
        Expr::Repeat { max: Some(0), .. } => true,
        Expr::Group { body, .. } | Expr::Repeat { body, .. } => never_reads(body),
        _ => true,
    }
}

/// The contexts in which it matches the empty string, as the bits of a [`LookSet`].
fn matches_empty(expr: &Expr) -> u64 {
    match expr {
        Expr::Class(_) => 0,
        Expr::Assert(looks) => looks.0,
        Expr::Concat(items) => items.iter().fold(!0, |open, item| open & matches_empty(item)),
        Expr::Alt(items) => items.iter().fold(0, |open, item| open | matches_empty(item)),
        Expr::Group { body, .. } | Expr::Repeat { body, min: 1.., .. } => matches_empty(body),
        _ => !0,
    }
}

/// Whether a search can pass the start of a character and then find an empty match inside it, as
/// for `(?-u:\B)`. It must then read byte by byte.
pub(crate) fn may_stop_inside_a_character(patterns: &[Pattern]) -> bool {
    let open = LookSet(patterns.iter().fold(0, |open, pattern| open | matches_empty(&pattern.expr)));
    open != LookSet::OPEN && open.after(Context::Invalid) >> Context::Invalid as u8 & 1 != 0
}
