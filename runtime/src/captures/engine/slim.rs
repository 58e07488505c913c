//! The slim parse of Berglund and van der Merwe, for patterns whose tagged machine is too large.
//!
//! It steps a list of threads in the order of their priority. Each is a node of the flattened
//! transducer with its slots, and only the first thread to reach a node is kept. So a symbol
//! costs at most one visit to each edge, and the lists have a fixed size.

use super::symbols::Symbols;
use super::{Outcome, UNSET};
use remealy_format::image::{Reader, U16s, U32s, U64s};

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
    /// For each edge: its target, its guard, its target's label, and where its tags start and end.
    edges: &'a [[u8; 20]],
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
            edges: image.bytes().as_chunks().0,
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
        let (mut at, mut count, mut winner) = (from, 0, None);
        loop {
            if at == from || self.restarts && winner.is_none() {
                if count == 0 && at > from && at >= busy_until {
                    return Outcome::Idle(at);
                }
                let thread = &mut current[count * width..][..width];
                thread.fill(UNSET);
                (thread[0], count) = (START, count + 1);
            }
            let (unit, threads) = (symbols.unit(bytes, at), current.chunks_exact(width).take(count));
            count = 0;
            'threads: for thread in threads {
                for edge in &self.edges[self.nodes.get(thread[0])..self.nodes.get(thread[0] + 1)] {
                    let edge = U32s(edge.as_chunks().0);
                    let target = edge.get(0);
                    let is_open = || self.guards.get(edge.get(1)) >> unit.contexts & 1 != 0;
                    let follow = |slots: &mut [usize]| {
                        slots.copy_from_slice(&thread[1..]);
                        (edge.get(3)..edge.get(4)).for_each(|tag| slots[self.tags.get(tag)] = at);
                    };
                    if target <= self.patterns {
                        if is_open() && (!self.whole || unit.symbol.is_none()) {
                            follow(best);
                            winner = Some(target - 1);
                            break 'threads;
                        }
                    } else if let Some(symbol) = unit.symbol
                        && self.labels[edge.get(2)][usize::from(symbol / 8)] >> (symbol % 8) & 1 != 0
                        && !(places[target] < count && next[places[target] * width] == target)
                        && is_open()
                    {
                        let added = &mut next[count * width..][..width];
                        (added[0], places[target], count) = (target, count, count + 1);
                        follow(&mut added[1..]);
                    }
                }
            }
            if unit.symbol.is_none() || count == 0 && (winner.is_some() || !self.restarts) {
                return winner.map_or(Outcome::Failed(at), Outcome::Matched);
            }
            at += unit.len;
            core::mem::swap(&mut current, &mut next);
        }
    }
}
