//! Finds the runs of positions that can be stored as a counter instead of a bit each.

use crate::automata::positions::Positions;
use crate::ids::PositionId;
use crate::ir::{Field, Shape};

/// The longest field that is stored as it is.
const MAX_PLAIN: usize = 32;
/// The longest field with branches in it. Each pair of its positions has to be looked at.
const MAX_BRANCHING: usize = 63;
/// How many pairs of positions one question may look at.
const PAIR_BUDGET: usize = 64;

/// Fields for `unknown` plain positions and then for `stored`. The whole
/// automaton is needed, as a prefix often proves that two threads cannot both be in a repeat.
pub(crate) fn fields(positions: &Positions, unknown: usize, stored: &[PositionId]) -> Vec<Field> {
    let (before, mut chain_starts) = (positions.predecessors(), Vec::new());
    for (id, _) in positions.iter() {
        let chained = matches!(before[id.index()][..], [only] if only.0 + 1 == id.0);
        chain_starts.push(if chained { chain_starts[id.index() - 1] } else { id });
    }
    let facts = Facts { positions, before, chain_starts };
    let mut fields: Vec<Field> = Vec::new();
    let mut add = |field: Field| match fields.last_mut() {
        Some(last) if field.shape == Shape::Any && last.shape == Shape::Any && last.len < MAX_PLAIN => {
            last.len += 1
        }
        _ => fields.push(field),
    };
    let plain = Field { len: 1, shape: Shape::Any };
    (0..unknown).for_each(|_| add(plain));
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

struct Facts<'a> {
    positions: &'a Positions,
    before: Vec<Vec<PositionId>>,
    /// For each position, the first of the chain in which only the one before enables each.
    chain_starts: Vec<PositionId>,
}

impl Facts<'_> {
    /// Whether `field` keeps its shape when `next` is added.
    fn extends(&self, shape: Shape, field: &[PositionId], next: PositionId) -> bool {
        let (first, last) = (field[0], field[field.len() - 1]);
        let entries = &self.before[next.index()];
        let (chained, alike) = (*entries == [last], self.positions[next].label == self.positions[last].label);
        match shape {
            // Two threads in a chain were once as far apart with one of them at its head.
            Shape::One
                if self.chain_starts[next.index()] <= first
                    && field.len() == next.index().wrapping_sub(first.index()) =>
            {
                !self.can_meet(first, next)
            }
            Shape::One => {
                field.len() < MAX_BRANCHING && field.iter().all(|&other| !self.can_meet(other, next))
            }
            // The loop keeps the head active for as long as any thread after it lives.
            Shape::First => chained && alike && self.positions[first].follow.contains(&first),
            // Whatever enables `last` enables `next`, by way of `last` if it is in the field.
            Shape::Last => {
                let mut others =
                    self.before[last.index()].iter().filter(|entry| last == first || entry.0 + 1 != last.0);
                alike
                    && next.0 == last.0 + 1
                    && entries.contains(&last)
                    && others.all(|entry| entries.binary_search(entry).is_ok())
            }
            Shape::Any => false,
        }
    }

    /// Whether both may be active at once. In doubt, they may.
    fn can_meet(&self, left: PositionId, right: PositionId) -> bool {
        let (one, other) = (&self.positions[left], &self.positions[right]);
        if !one.label.meets(&other.label) {
            return false;
        }
        let (mut stack, mut seen) = (vec![(left, right)], Vec::new());
        while let Some((left, right)) = stack.pop() {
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
                || seen.len() + lefts.len() * rights.len() > PAIR_BUDGET
            {
                return true;
            }
            let pairs = lefts.iter().flat_map(|&left| rights.iter().map(move |&right| (left, right)));
            for pair in pairs {
                if !seen.contains(&pair) {
                    seen.push(pair);
                    stack.push(pair);
                }
            }
        }
        false
    }
}
