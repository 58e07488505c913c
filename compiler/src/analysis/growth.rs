//! Predicts that a pattern has too many subsets, without building them.
//!
//! Blow-up comes from a long chain of one class that new threads can enter, or not, while old
//! ones go on. If they can enter every `gap` symbols, the chain holds any of the bit strings
//! whose ones are at least `gap` apart.

use std::collections::{HashSet, VecDeque};

use crate::ids::PositionId;
use crate::nfa::positions::Positions;

/// Whether `positions` will very likely have more than `limit` subsets.
pub(crate) fn will_explode(positions: &Positions, limit: usize) -> bool {
    let before = positions.predecessors();
    let mut head = 0;
    while head < positions.len() {
        let continues = |&index: &usize| {
            before[index] == [PositionId::new(index - 1)]
                && positions.0[index].label == positions.0[head].label
        };
        let len = 1 + (head + 1..positions.len()).take_while(continues).count();
        let head_id = PositionId::new(head);
        // A chain with a loop at its head fills from the front, in only `len` ways.
        if len > 4
            && !positions[head_id].follow.contains(&head_id)
            && gap(positions, &before, head_id, len).is_some_and(|gap| arrangements(len, gap) > limit)
        {
            return true;
        }
        head += len;
    }
    false
}

/// The least distance at which two threads can enter the chain of `len` positions at `head`. `None` if
/// the input has no choice in that, so that the chain fills in only one way.
///
/// It searches back from `head` for the shortest input that starts a thread and brings it there, and
/// that the threads in the chain survive. That input must be *optional*: at some symbol of it, another
/// would also keep the chain alive.
fn gap(positions: &Positions, before: &[Vec<PositionId>], head: PositionId, len: usize) -> Option<usize> {
    let class = positions[head].label;
    let (mut queue, mut seen) = (VecDeque::from([(head, 0, false)]), HashSet::new());
    while let Some((id, gap, optional)) = queue.pop_front() {
        let position = &positions[id];
        let stays = position.follow.contains(&id) && position.label.includes(&class);
        if optional && (position.anywhere || stays) {
            return Some(if position.anywhere { gap } else { gap - 1 }.max(1));
        }
        for &earlier in &before[id.index()] {
            let label = positions[earlier].label;
            let optional = optional || !label.includes(&class);
            if gap < len && label.meets(&class) && seen.insert((earlier, optional)) {
                queue.push_back((earlier, gap + 1, optional));
            }
        }
    }
    None
}

/// How many strings of `len` bits have their ones at least `gap` apart.
fn arrangements(len: usize, gap: usize) -> usize {
    let mut counts = vec![1usize];
    for length in 1..=len {
        counts.push(counts[length - 1].saturating_add(counts[length.saturating_sub(gap)]));
    }
    counts[len]
}
