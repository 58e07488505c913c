//! A Pike VM, for patterns whose tagged machine is too large. Berglund and van der Merwe call it
//! the slim parse.
//!
//! It steps a list of threads in the order of their priority. Each is a node of the flattened
//! transducer with its slots, and only the first thread to reach a node is kept. So a symbol
//! costs at most one visit to each edge, and the lists have a fixed size.

use super::outcome::{Outcome, UNSET};
use super::symbols::Symbols;
use remealy_format::prioritized::Prioritized;

/// The length of the scratch that [`run`] needs.
pub(crate) fn scratch_words(table: &Prioritized<'_>) -> usize {
    Prioritized::scratch_words(table.nodes.0.len() - 1, table.slots)
}

/// Reads from `from`. From `busy_until` on, it stops where it is idle. `is_open` says whether more
/// input may come after `bytes`.
pub(crate) fn run(
    table: &Prioritized<'_>,
    symbols: &Symbols<'_>,
    (bytes, is_open): (&[u8], bool),
    from: usize,
    busy_until: usize,
    scratch: &mut [usize],
) -> Outcome {
    // A thread is its node and its slots. `places` says where a node may be in the next list,
    // which is checked there, so it never needs clearing.
    let (nodes, width) = (table.nodes.0.len() - 1, 1 + table.slots);
    let (best, scratch) = scratch.split_at_mut(table.slots);
    let (places, lists) = scratch.split_at_mut(nodes);
    let (mut current, mut next) = lists.split_at_mut(nodes * width);
    let (mut at, mut count, mut winner) = (from, 0, None);
    loop {
        if is_open && at == bytes.len() {
            // The first thread is the oldest, and its first slot is its start.
            return Outcome::Unsettled(if count == 0 { at } else { current[1] });
        }
        if at == from || table.restarts && winner.is_none() {
            if count == 0 && at > from && at >= busy_until {
                return Outcome::Idle(at);
            }
            let thread = &mut current[count * width..][..width];
            thread.fill(UNSET);
            (thread[0], count) = (Prioritized::START, count + 1);
        }
        let (unit, threads) = (symbols.unit(bytes, at), current.chunks_exact(width).take(count));
        let class = table.class_of(unit.symbol);
        count = 0;
        'threads: for thread in threads {
            for edge in table.edges_that_read(thread[0], class) {
                let target = edge.target;
                let holds = || table.guards.get(edge.guard) >> unit.contexts & 1 != 0;
                let follow = |slots: &mut [usize]| {
                    slots.copy_from_slice(&thread[1..]);
                    edge.tags.clone().for_each(|tag| slots[table.tags.get(tag)] = at);
                };
                if target <= table.patterns {
                    if holds() && (!table.whole || unit.symbol.is_none()) {
                        follow(best);
                        winner = Some(target - 1);
                        break 'threads;
                    }
                } else if !(places[target] < count && next[places[target] * width] == target) && holds() {
                    let added = &mut next[count * width..][..width];
                    (added[0], places[target], count) = (target, count, count + 1);
                    follow(&mut added[1..]);
                }
            }
        }
        if unit.symbol.is_none() || count == 0 && (winner.is_some() || !table.restarts) {
            return winner.map_or(Outcome::Failed(at), Outcome::Matched);
        }
        at += unit.len;
        core::mem::swap(&mut current, &mut next);
    }
}
