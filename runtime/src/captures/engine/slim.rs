//! The slim parse of Berglund and van der Merwe, for patterns whose tagged machine is too large.
//!
//! It steps a list of threads in the order of their priority. Each is a node of the flattened
//! transducer with its slots, and only the first thread to reach a node is kept. So a symbol
//! costs at most one visit to each edge, and the lists have a fixed size.

use super::symbols::Symbols;
use super::{Outcome, UNSET};
use crate::engine::image::{Reader, U16s, U32s, U64s};

/// The node before any input. The next ones accept, one for each pattern.
const START: usize = 0;

pub(super) struct Slim<'a> {
    patterns: usize,
    slots: usize,
    /// Whether only the end of input accepts.
    whole: bool,
    /// Whether a match may start after the first offset.
    restarts: bool,
    /// Where the edges of each node start, and then where those of the last end.
    nodes: U32s<'a>,
    /// For each edge: its target, its guard, its target's label, and where its tags start. After
    /// them stands where those of the last end.
    edges: U32s<'a>,
    guards: U64s<'a>,
    /// Sets of symbols, as bits.
    labels: &'a [[u8; 32]],
    /// Slots to set.
    tags: U16s<'a>,
}

impl<'a> Slim<'a> {
    pub(super) const fn load(image: &mut Reader<'a>) -> Self {
        Self {
            patterns: image.number(),
            slots: image.number(),
            whole: image.number() != 0,
            restarts: image.number() != 0,
            nodes: image.u32s(),
            edges: image.u32s(),
            guards: image.u64s(),
            labels: image.bytes().as_chunks().0,
            tags: image.u16s(),
        }
    }

    pub(super) fn run(
        &self,
        symbols: &Symbols<'_>,
        bytes: &[u8],
        from: usize,
        busy_until: usize,
        scratch: &mut [usize],
    ) -> Outcome {
        // A thread is its node and its slots. `places` says where a node may be in the next list,
        // which is checked there, so it never needs clearing.
        let (nodes, width) = (self.nodes.0.len() - 1, 1 + self.slots);
        let (best, scratch) = scratch.split_at_mut(self.slots);
        let (places, lists) = scratch.split_at_mut(nodes);
        let (mut current, mut next) = lists.split_at_mut(nodes * width);
        let (mut at, mut filled, mut outcome) = (from, 0, Outcome::Failed);
        loop {
            if at == from || self.restarts && matches!(outcome, Outcome::Failed) {
                if filled == 0 && at > from && at >= busy_until {
                    return Outcome::Idle(at);
                }
                current[filled] = START;
                current[filled + 1..filled + width].fill(UNSET);
                filled += width;
            }
            if filled == 0 {
                return outcome;
            }
            let (unit, threads) = (symbols.unit(bytes, at), current[..filled].chunks_exact(width));
            filled = 0;
            'threads: for thread in threads {
                for edge in self.nodes.get(thread[0])..self.nodes.get(thread[0] + 1) {
                    let field = |index: usize| self.edges.get(4 * edge + index);
                    let target = field(0);
                    let is_open = || self.guards.get(field(1)) >> unit.contexts & 1 != 0;
                    let follow = |slots: &mut [usize]| {
                        slots.copy_from_slice(&thread[1..]);
                        (field(3)..field(7)).for_each(|tag| slots[self.tags.get(tag)] = at);
                    };
                    if target <= self.patterns {
                        if is_open() && (!self.whole || unit.symbol.is_none()) {
                            follow(best);
                            outcome = Outcome::Matched(target - 1);
                            break 'threads;
                        }
                    } else if let Some(symbol) = unit.symbol
                        && self.labels[field(2)][usize::from(symbol / 8)] >> (symbol % 8) & 1 != 0
                        && !(places[target] < filled && next[places[target]] == target)
                        && is_open()
                    {
                        (places[target], next[filled]) = (filled, target);
                        follow(&mut next[filled + 1..filled + width]);
                        filled += width;
                    }
                }
            }
            if unit.symbol.is_none() {
                return outcome;
            }
            at += unit.len;
            core::mem::swap(&mut current, &mut next);
        }
    }
}
