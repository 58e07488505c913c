//! Finds the gaps of an automaton: repeats such as `.{0,200}`, in which only the youngest thread
//! matters. One position with a loop and a counter then does the work of the whole chain.

use crate::ids::PositionId;
use crate::ir::Gap;
use crate::nfa::positions::Positions;

/// A shorter chain costs less than a counter.
const MIN_LEN: usize = 16;

/// Shortens the `most` longest gaps to their last positions. Gives the new automaton, those gaps, and the
/// new number of each position that is left. No gap has one of the positions that are `fixed`.
pub(crate) fn shortened(
    positions: &Positions,
    fixed: &[PositionId],
    most: usize,
) -> (Positions, Vec<Gap>, Vec<PositionId>) {
    let (before, mut chains, mut first) = (positions.predecessors(), Vec::new(), 0);
    while first < positions.len() {
        let len = chain_len(positions, &before, first);
        let (members, last) = (first..first + len, PositionId::new(first + len - 1));
        let is_apart = fixed.iter().chain(&before[first]).all(|id| !members.contains(&id.index()));
        // `packing` would take such a successor to be active only while the loop is.
        let looks_chained = |&next: &PositionId| {
            before[next.index()] == [last] && positions[next].label == positions[last].label
        };
        if len >= MIN_LEN && is_apart && !positions[last].follow.iter().any(looks_chained) {
            chains.push(members);
        }
        first += len;
    }
    chains.sort_by_key(|chain| std::cmp::Reverse(chain.len()));
    chains.truncate(most);

    let (mut keep, mut looped) = (vec![true; positions.len()], positions.clone());
    for chain in &chains {
        keep[chain.start..chain.end - 1].fill(false);
        let follow = &mut looped.0[chain.end - 1].follow;
        follow.push(PositionId::new(chain.end - 1));
        follow.sort_unstable();
        follow.dedup();
    }
    let numbers = crate::nfa::positions::renumbering(&keep);
    let gap = |chain: &std::ops::Range<usize>| Gap {
        position: numbers[chain.end - 1],
        len: chain.len(),
        feeders: before[chain.start].iter().map(|feeder| numbers[feeder.index()]).collect(),
    };
    (looped.restricted(&keep), chains.iter().map(gap).collect(), numbers)
}

/// The length of the gap that begins at `first`, or 1. Each position of a gap has the same label, is
/// entered from all that enter the first, and but for the last leads only to the next.
fn chain_len(positions: &Positions, before: &[Vec<PositionId>], first: usize) -> usize {
    let (head, feeders) = (&positions.0[first], &before[first]);
    let continues = |&index: &usize| {
        let (previous, id) = (PositionId::new(index - 1), PositionId::new(index));
        let others = before[index].iter().filter(|&&entry| entry != previous);
        positions[previous].follow == [id]
            && positions[previous].reports.is_empty()
            && positions[id].label == head.label
            && others.eq(feeders)
    };
    if feeders.is_empty() { 1 } else { 1 + (first + 1..positions.len()).take_while(continues).count() }
}
