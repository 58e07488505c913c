//! Finds the runs of positions that a stream can store as a counter, and not as a bit each.
//!
//! A *field* is a run of positions, and its shape says which of them can be active together: at most one,
//! always the first few, always the last few, or any. In `a[0-9]{200}` at most one digit is active, as no
//! digit is an `a` that could start another thread, so 8 bits do for 200 positions.

use remealy_format::suffixes::{Field, Shape};

use crate::ids::PositionId;
use crate::nfa::positions::Positions;

/// The longest field that is stored as it is.
const MAX_PLAIN: usize = 32;
/// The longest field with branches in it. Each pair of its positions has to be looked at.
const MAX_BRANCHING: usize = 63;
/// How many pairs of positions one question may look at.
const PAIR_BUDGET: usize = 64;

/// Divides the positions `stored` into fields, greedily. The whole automaton is needed, as a prefix often
/// proves that two threads cannot both be in a repeat.
pub(crate) fn fields(positions: &Positions, stored: &[PositionId]) -> Vec<Field> {
    let facts = Facts::new(positions);
    let mut fields: Vec<Field> = Vec::new();
    let mut add = |field: Field| match fields.last_mut() {
        Some(last) if field.shape == Shape::Any && last.shape == Shape::Any && last.len < MAX_PLAIN => {
            last.len += 1
        }
        _ => fields.push(field),
    };
    let plain = Field { len: 1, shape: Shape::Any };
    let mut rest = stored;
    while !rest.is_empty() {
        let longest = |shape| Field {
            len: (1..rest.len())
                .find(|&len| !facts.extends(shape, &rest[..len], rest[len]))
                .unwrap_or(rest.len()),
            shape,
        };
        let best =
            [Shape::One, Shape::First, Shape::Last].map(longest).into_iter().max_by_key(|field| field.len);
        let field = best.filter(|field| field.bits() < field.len).unwrap_or(plain);
        add(field);
        rest = &rest[field.len..];
    }
    fields
}

/// What is known of an automaton's neighbouring positions.
struct Facts<'a> {
    positions: &'a Positions,
    before: Vec<Vec<PositionId>>,
    /// For each position, the first of the chain in which only the one before enables each.
    chain_starts: Vec<PositionId>,
    /// For each position, whether the one before is active whenever it is.
    needs_previous: Vec<bool>,
    /// For each position, whether it is active whenever the one before is.
    joins_previous: Vec<bool>,
}

impl<'a> Facts<'a> {
    fn new(positions: &'a Positions) -> Self {
        let (before, mut chain_starts) = (positions.predecessors(), vec![PositionId(0)]);
        let (mut needs_previous, mut joins_previous) = (vec![false], vec![false]);
        for (id, position) in positions.iter().skip(1) {
            let (previous, entries) = (PositionId(id.0 - 1), &before[id.index()]);
            let (chained, index) = (*entries == [previous] && !position.anywhere, previous.index());
            let alike = position.label == positions[previous].label && !positions[previous].anywhere;
            chain_starts.push(if chained { chain_starts[index] } else { id });
            // A loop keeps the head of a chain active for as long as any thread after it lives.
            needs_previous.push(
                alike && chained && (needs_previous[index] || positions[previous].follow.contains(&previous)),
            );
            // Whatever enables the previous position enables this one too, or else was joined by
            // the previous one, which does.
            let also_enables = |entry: &PositionId| {
                entries.binary_search(entry).is_ok() || (entry.0 + 1 == previous.0 && joins_previous[index])
            };
            joins_previous
                .push(alike && entries.contains(&previous) && before[index].iter().all(also_enables));
        }
        Self { positions, before, chain_starts, needs_previous, joins_previous }
    }

    /// Whether `field` keeps its shape when `next` is added.
    fn extends(&self, shape: Shape, field: &[PositionId], next: PositionId) -> bool {
        let (first, is_adjacent) = (field[0], field[field.len() - 1].0 + 1 == next.0);
        let is_chain =
            self.chain_starts[next.index()] <= first && first.index() + field.len() == next.index();
        match shape {
            // Two threads in a chain were once as far apart with one of them at its head.
            Shape::One if is_chain && is_adjacent => !self.can_meet(first, next),
            Shape::One => {
                field.len() < MAX_BRANCHING && field.iter().all(|&other| !self.can_meet(other, next))
            }
            Shape::First => is_adjacent && self.needs_previous[next.index()],
            Shape::Last => is_adjacent && self.joins_previous[next.index()],
            Shape::Any => false,
        }
    }

    /// Whether both positions may be active at once. In doubt, they may.
    ///
    /// It walks back from the two in step. They cannot meet if every pair of paths comes to two labels that
    /// have no symbol in common.
    fn can_meet(&self, left: PositionId, right: PositionId) -> bool {
        let (one, other) = (&self.positions[left], &self.positions[right]);
        if !one.label.meets(&other.label) {
            return false;
        }
        // The pairs so far, which are also the queue.
        let (mut pairs, mut len, mut next) = ([(left, right); 1 + PAIR_BUDGET], 1, 0);
        while let Some(&(left, right)) = pairs[..len].get(next) {
            next += 1;
            let (one, other) = (&self.positions[left], &self.positions[right]);
            if one.initial && other.initial {
                return true;
            }
            if !one.label.meets(&other.label) {
                continue;
            }
            let (lefts, rights) = (&self.before[left.index()], &self.before[right.index()]);
            if left == right
                || one.anywhere
                || other.anywhere
                || len + lefts.len() * rights.len() > pairs.len()
            {
                return true;
            }
            for pair in lefts.iter().flat_map(|&left| rights.iter().map(move |&right| (left, right))) {
                if !pairs[..len].contains(&pair) {
                    (pairs[len], len) = (pair, len + 1);
                }
            }
        }
        false
    }
}
