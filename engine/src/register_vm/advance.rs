//! Moves every thread over one symbol.

use super::automaton::{
    BEHIND, COUNT, Edge, FLAGS, Node, Reads, RegisterVm, SECOND_LIST, SEEN, count, position,
};
use super::bindings::Values;

/// Where a thread has the place of the next byte in its variable or group, if it has registers.
/// Zero is also what it has once it has read all of it.
const CURSOR: usize = 4;
const NO_REGISTERS: usize = 4;

/// One step's input, and the list that it fills.
struct Step<'a> {
    symbol: u8,
    /// The input that the symbol stands for. The first of a pair has none.
    bytes: &'a [u8],
    behind: u8,
    ahead: u8,
    values: &'a [u8],
    seen: &'a mut [u8],
    next: &'a mut [u8],
    /// The bytes of `next` that are filled. The thread being made comes after them.
    filled: usize,
    flags: u8,
}

impl RegisterVm<'_> {
    /// Whether `thread` is not in the middle of a variable or a back-reference.
    #[inline(always)]
    pub(super) fn has_read_all(&self, thread: &[u8]) -> bool {
        self.key_len == NO_REGISTERS || cursor(thread) == 0
    }

    /// Whether all that `edge` passes as empty is. A new thread has no groups yet.
    #[inline(always)]
    pub(super) fn are_empty(&self, edge: Edge<'_>, thread: Option<&[u8]>, values: &[u8]) -> bool {
        members(edge.empties()).all(|index| match index.checked_sub(8) {
            None => thread.is_some_and(|thread| self.text(thread, index) == Some(&[])),
            Some(variable) => self.values(values, variable).has_empty(),
        })
    }

    /// The text of a group. The stored length is one too high, and zero if it is not set.
    fn text<'t>(&self, thread: &'t [u8], group: usize) -> Option<&'t [u8]> {
        let at = self.groups.get(group);
        Some(&thread[at + 1..][..usize::from(thread[at].checked_sub(1)?)])
    }

    fn values<'v>(&self, values: &'v [u8], variable: usize) -> Values<'v> {
        Values::new(&values[self.variables.get(2 * variable)..])
    }

    /// Whether `symbol` can change nothing but the context, if no thread is alive.
    #[inline(always)]
    pub(super) fn starts_nothing(&self, symbol: u8, behind: u8) -> bool {
        let ahead = self.contexts(symbol).0;
        self.starting(symbol).iter().all(|edge| Edge(edge).open_after(behind) >> ahead & 1 == 0)
    }

    #[inline(always)]
    fn starting(&self, symbol: u8) -> &[[u8; 16]] {
        let class = usize::from(self.classes[usize::from(symbol)]);
        &self.edges[self.first_edges.get(class)..self.first_edges.get(class + 1)]
    }

    /// Reads one symbol. With `start`, new threads begin at that offset too.
    pub(super) fn advance(&self, state: &mut [u8], symbol: u8, bytes: &[u8], start: Option<u64>) {
        let (behind, (ahead, after), len) =
            (state[BEHIND], self.contexts(symbol), count(state) * self.record_len);
        let (header, rest) = state.split_at_mut(SEEN);
        let (seen, rest) = rest.split_at_mut(self.lists_at - SEEN);
        let (first, rest) = rest.split_at_mut(self.list_len);
        let (second, values) = rest.split_at_mut(self.list_len);
        let (current, next) =
            if header[FLAGS] & SECOND_LIST == 0 { (first, second) } else { (second, first) };
        let flags = !header[FLAGS] & SECOND_LIST;
        let step = &mut Step { symbol, bytes, behind, ahead, values, seen, next, filled: 0, flags };

        for thread in current[..len].chunks_exact(self.record_len) {
            if self.has_read_all(thread) {
                let edges = &self.edges[Node(&self.nodes[position(thread)]).follow()];
                edges.iter().for_each(|edge| self.follow(step, Edge(edge), Some(thread), 0));
            } else {
                step.next[step.filled..][..self.record_len].copy_from_slice(thread);
                self.go_on(step, Node(&self.nodes[position(thread)]), cursor(thread) - 1);
            }
        }
        if let Some(start) = start {
            self.starting(symbol).iter().for_each(|edge| self.follow(step, Edge(edge), None, start));
        }
        step.next[..step.filled]
            .chunks_exact(self.record_len)
            .for_each(|thread| step.seen[position(thread) / 8] = 0);
        (header[BEHIND], header[FLAGS]) = (after, step.flags);
        header[COUNT..].copy_from_slice(&((step.filled / self.record_len) as u32).to_le_bytes());
    }

    /// Takes `edge` from `thread`, or from `start` as a new thread.
    #[inline(always)]
    fn follow(&self, step: &mut Step<'_>, edge: Edge<'_>, thread: Option<&[u8]>, start: u64) {
        let (target, node) = (edge.target(), Node(&self.nodes[edge.target() as usize]));
        let refuses =
            |label: usize| self.labels[label][usize::from(step.symbol / 8)] >> (step.symbol % 8) & 1 == 0;
        if matches!(node.reads(), Reads::Label(label) if refuses(label))
            || edge.open_after(step.behind) >> step.ahead & 1 == 0
            || !self.are_empty(edge, thread, step.values)
        {
            return;
        }
        let make = |made: &mut [u8]| {
            let (key, made_start) = made[..self.record_len].split_at_mut(self.key_len);
            if let Some(made_start) = made_start.first_chunk_mut() {
                *made_start = thread.map_or(start, |thread| self.start_of(thread)).to_le_bytes();
            }
            if self.key_len > NO_REGISTERS {
                match thread {
                    Some(thread) => key.copy_from_slice(&thread[..self.key_len]),
                    None => key.fill(0),
                }
                members(edge.opens().into()).for_each(|group| self.clear(key, group, 1));
            }
            key[..4].copy_from_slice(&target.to_le_bytes());
        };
        if let Reads::Variable(variable) = node.reads() {
            for first in self.values(step.values, variable).starts() {
                make(&mut step.next[step.filled..]);
                self.go_on(step, node, first);
            }
        } else {
            make(&mut step.next[step.filled..]);
            if self.key_len == NO_REGISTERS { self.keep(step, node) } else { self.go_on(step, node, 0) }
        }
    }

    fn clear(&self, thread: &mut [u8], group: usize, stored_len: u8) {
        thread[self.groups.get(group)..self.groups.get(group + 1)].fill(0);
        thread[self.groups.get(group)] = stored_len;
    }

    /// Lets the thread being made read the symbol's bytes at `place` of its variable or group.
    fn go_on(&self, step: &mut Step<'_>, node: Node<'_>, place: usize) {
        let (thread, bytes) = (&mut step.next[step.filled..][..self.record_len], step.bytes);
        let complete = match node.reads() {
            Reads::Label(_) => Some(true),
            Reads::Variable(variable) => self.values(step.values, variable).read(place, bytes),
            Reads::Group(group, any_case) => {
                self.text(thread, group).filter(|text| !text.is_empty()).and_then(|text| {
                    let (expected, rest) = text[place..].split_at_checked(bytes.len())?;
                    (expected == bytes || any_case && expected.eq_ignore_ascii_case(bytes))
                        .then_some(rest.is_empty())
                })
            }
        };
        let Some(complete) = complete else { return };
        let cursor = if complete { 0 } else { place + bytes.len() + 1 };
        thread[CURSOR..][..2].copy_from_slice(&(cursor as u16).to_le_bytes());
        for group in 0..self.groups.0.len() - 1 {
            let is_being_read = !complete && matches!(node.reads(), Reads::Group(read, _) if read == group);
            if node.live() >> group & 1 == 0 && !is_being_read {
                // What is no longer needed must not keep threads apart.
                self.clear(thread, group, 0);
            } else if node.records() >> group & 1 != 0 {
                let at = self.groups.get(group);
                let stored_len = usize::from(thread[at]);
                thread[at + stored_len..][..bytes.len()].copy_from_slice(bytes);
                thread[at] += bytes.len() as u8;
            }
        }
        self.keep(step, node);
    }

    /// Keeps the thread being made, unless one like it is there already.
    #[inline(always)]
    fn keep(&self, step: &mut Step<'_>, node: Node<'_>) {
        let (kept, thread) = step.next.split_at(step.filled);
        let (byte, bit) = (&mut step.seen[position(thread) / 8], 1 << (position(thread) % 8));
        let is_alike = |other: &[u8]| other[..self.key_len] == thread[..self.key_len];
        if *byte & bit == 0
            || self.key_len > NO_REGISTERS && !kept.chunks_exact(self.record_len).any(is_alike)
        {
            *byte |= bit;
            step.flags |= if self.has_read_all(thread) { node.flags() } else { 0 };
            step.filled += self.record_len;
        }
    }
}

#[inline(always)]
fn cursor(thread: &[u8]) -> usize {
    u16::from_le_bytes([thread[CURSOR], thread[CURSOR + 1]]).into()
}

#[inline(always)]
fn members(mut set: u32) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        member
    })
}
