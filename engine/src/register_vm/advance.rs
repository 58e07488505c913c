//! Moves every thread over one symbol.
//!
//! A successor is *made* in the place after the last thread of the next list. It then reads the symbol,
//! and is *kept*, by counting that place in, only if it could read it and no thread there has its key.

use remealy_format::is_in;
use remealy_format::register_vm::{
    CURSOR_LEN, HEADER_LEN, MAX_GROUPS, POSITION_LEN, Reads, VmEdge, VmPosition,
};

use super::automaton::{BEHIND, COUNT, FLAGS, RegisterVm, SECOND_LIST, count, position};
use super::bindings::Values;

/// Where a thread has its cursor: one more than the place of the next byte to read in a variable or a
/// group, or zero if it is not in the middle of one.
const CURSOR: usize = POSITION_LEN;

// The first byte of a group is one more than the length of its text, or zero if it has none.
const UNSET: u8 = 0;
const EMPTY: u8 = 1;

/// One step's input, and the list that it fills.
struct Step<'a> {
    symbol: u8,
    /// The input that the symbol stands for. The first of a pair has none.
    bytes: &'a [u8],
    /// What an assertion just before the symbol sees on each side.
    behind: u8,
    ahead: u8,
    /// The values of all variables.
    values: &'a [u8],
    /// A bit for each position that has a thread in `next`. They are all zero between steps.
    seen: &'a mut [u8],
    next: &'a mut [u8],
    /// The bytes of `next` that are filled. The thread being made comes after them.
    filled: usize,
    /// The flags of the state after this step.
    flags: u8,
}

impl RegisterVm<'_> {
    /// Whether threads have a cursor and groups. Otherwise the key of one is just its position.
    #[inline(always)]
    fn has_registers(&self) -> bool {
        self.table.key_len > POSITION_LEN
    }

    /// Whether `thread` is not in the middle of a variable or a back-reference.
    #[inline(always)]
    pub(super) fn has_read_all(&self, thread: &[u8]) -> bool {
        !self.has_registers() || cursor(thread) == 0
    }

    /// Whether every group and variable that `edge` passes without reading can be empty. A new thread,
    /// which is `None`, has no group yet.
    #[inline(always)]
    pub(super) fn are_empty(&self, edge: VmEdge<'_>, thread: Option<&[u8]>, values: &[u8]) -> bool {
        members(edge.empties()).all(|index| match index.checked_sub(MAX_GROUPS) {
            None => thread.is_some_and(|thread| self.text(thread, index) == Some(&[])),
            Some(variable) => self.values(values, variable).has_empty(),
        })
    }

    /// The text of a group, if it is set.
    fn text<'t>(&self, thread: &'t [u8], group: usize) -> Option<&'t [u8]> {
        let at = self.table.groups.get(group);
        Some(&thread[at + 1..][..usize::from(thread[at].checked_sub(EMPTY)?)])
    }

    fn values<'v>(&self, values: &'v [u8], variable: usize) -> Values<'v> {
        Values::new(&values[self.table.variables.get(variable)..])
    }

    /// Whether no thread starts on `symbol` after the context `behind`.
    #[inline(always)]
    pub(super) fn starts_nothing(&self, symbol: u8, behind: u8) -> bool {
        let ahead = self.contexts(symbol).0;
        self.table.first_edges(symbol).all(|edge| !edge.is_open(behind, ahead))
    }

    /// Reads one symbol, which stands for `bytes`. With `start`, new threads begin at that offset too.
    pub(super) fn advance(&self, state: &mut [u8], symbol: u8, bytes: &[u8], start: Option<u64>) {
        let (table, record_len) = (&self.table, self.table.record_len);
        let (behind, (ahead, after), len) = (state[BEHIND], self.contexts(symbol), count(state) * record_len);
        let (header, rest) = state.split_at_mut(HEADER_LEN);
        let (seen, rest) = rest.split_at_mut(table.lists_at - HEADER_LEN);
        let (first, rest) = rest.split_at_mut(table.list_len);
        let (second, values) = rest.split_at_mut(table.list_len);
        let (current, next) =
            if header[FLAGS] & SECOND_LIST == 0 { (first, second) } else { (second, first) };
        let flags = !header[FLAGS] & SECOND_LIST;
        let step = &mut Step { symbol, bytes, behind, ahead, values, seen, next, filled: 0, flags };

        // Old threads go first, in their order, so the next list is oldest first too.
        for thread in current[..len].chunks_exact(record_len) {
            if self.has_read_all(thread) {
                table
                    .follow_edges(position(thread))
                    .for_each(|edge| self.follow(step, edge, Some(thread), 0));
            } else {
                step.next[step.filled..][..record_len].copy_from_slice(thread);
                self.read_and_keep(step, table.position(position(thread)), cursor(thread) - 1);
            }
        }
        if let Some(start) = start {
            table.first_edges(symbol).for_each(|edge| self.follow(step, edge, None, start));
        }

        // Clearing only the bytes that were set costs what is alive, and not what is there.
        for thread in step.next[..step.filled].chunks_exact(record_len) {
            step.seen[position(thread) / 8] = 0;
        }
        (header[BEHIND], header[FLAGS]) = (after, step.flags);
        header[COUNT..].copy_from_slice(&((step.filled / record_len) as u32).to_le_bytes());
    }

    /// Reads one symbol with threads that have no registers, of which the youngest begins now, at `entry` and `start`.
    pub(crate) fn advance_from(&self, state: &mut [u8], symbol: u8, entry: usize, start: u64) {
        let (table, threads) = (&self.table, count(state));
        let list_at = table.lists_at + if state[FLAGS] & SECOND_LIST == 0 { 0 } else { table.list_len };
        let thread = &mut state[list_at + threads * table.record_len..][..table.record_len];
        thread[..POSITION_LEN].copy_from_slice(&(entry as u32).to_le_bytes());
        thread[table.key_len..].copy_from_slice(&start.to_le_bytes());
        state[COUNT..HEADER_LEN].copy_from_slice(&(threads as u32 + 1).to_le_bytes());
        self.advance(state, symbol, &[], None);
    }

    /// Takes `edge` from `thread`, or from `start` as a new thread.
    #[inline(always)]
    fn follow(&self, step: &mut Step<'_>, edge: VmEdge<'_>, thread: Option<&[u8]>, start: u64) {
        let target = self.table.position(edge.target() as usize);
        if matches!(target.reads(), Reads::Label(label) if !is_in(&self.table.labels[label], step.symbol))
            || !edge.is_open(step.behind, step.ahead)
            || !self.are_empty(edge, thread, step.values)
        {
            return;
        }
        let make = |made: &mut [u8]| self.make(made, edge, thread, start);
        if let Reads::Variable(variable) = target.reads() {
            // Each value gets a thread of its own.
            for first in self.values(step.values, variable).starts() {
                make(&mut step.next[step.filled..]);
                self.read_and_keep(step, target, first);
            }
        } else {
            make(&mut step.next[step.filled..]);
            if self.has_registers() { self.read_and_keep(step, target, 0) } else { self.keep(step, target) }
        }
    }

    /// Writes to the start of `made` what `thread`, or a new thread from `start`, is after `edge`.
    #[inline(always)]
    fn make(&self, made: &mut [u8], edge: VmEdge<'_>, thread: Option<&[u8]>, start: u64) {
        let (key, made_start) = made[..self.table.record_len].split_at_mut(self.table.key_len);
        if let Some(made_start) = made_start.first_chunk_mut() {
            *made_start = thread.map_or(start, |thread| self.start_of(thread)).to_le_bytes();
        }
        if self.has_registers() {
            match thread {
                Some(thread) => key.copy_from_slice(&thread[..self.table.key_len]),
                None => key.fill(0),
            }
            members(edge.opens().into()).for_each(|group| self.clear(key, group, EMPTY));
        }
        key[..POSITION_LEN].copy_from_slice(&edge.target().to_le_bytes());
    }

    /// Makes a group [`UNSET`] or [`EMPTY`]. Its text is zeroed, as keys are compared byte for byte.
    fn clear(&self, thread: &mut [u8], group: usize, stored_len: u8) {
        let groups = self.table.groups;
        thread[groups.get(group)..groups.get(group + 1)].fill(0);
        thread[groups.get(group)] = stored_len;
    }

    /// Lets the thread being made, which stands `at` a position, read the symbol's bytes. If that position
    /// is a variable or a back-reference, they must be those at `place` of its text.
    fn read_and_keep(&self, step: &mut Step<'_>, at: VmPosition<'_>, place: usize) {
        let (thread, bytes) = (&mut step.next[step.filled..][..self.table.record_len], step.bytes);
        let complete = match at.reads() {
            // `follow` has tested the label.
            Reads::Label(_) => Some(true),
            Reads::Variable(variable) => self.values(step.values, variable).read(place, bytes),
            // An empty group is passed by an epsilon path, and never read.
            Reads::Group { group, any_case } => {
                self.text(thread, group).filter(|text| !text.is_empty()).and_then(|text| {
                    let (expected, rest) = text[place..].split_at_checked(bytes.len())?;
                    (expected == bytes || any_case && expected.eq_ignore_ascii_case(bytes))
                        .then_some(rest.is_empty())
                })
            }
        };
        let Some(complete) = complete else { return };
        let cursor = if complete { 0 } else { place + bytes.len() + 1 };
        debug_assert!(cursor <= usize::from(u16::MAX), "the compiler bounds variables and groups");
        thread[CURSOR..][..CURSOR_LEN].copy_from_slice(&(cursor as u16).to_le_bytes());
        self.update_groups(thread, at, bytes, complete);
        self.keep(step, at);
    }

    /// Adds `bytes` to the groups that are open `at` a position, and forgets those that are needed no more.
    #[inline(always)]
    fn update_groups(&self, thread: &mut [u8], at: VmPosition<'_>, bytes: &[u8], complete: bool) {
        for group in 0..self.table.groups.len() - 1 {
            let is_being_read =
                !complete && matches!(at.reads(), Reads::Group { group: read, .. } if read == group);
            if at.live() >> group & 1 == 0 && !is_being_read {
                // What is no longer needed must not keep threads apart.
                self.clear(thread, group, UNSET);
            } else if at.records() >> group & 1 != 0 {
                let start = self.table.groups.get(group);
                let stored_len = usize::from(thread[start]);
                thread[start + stored_len..][..bytes.len()].copy_from_slice(bytes);
                thread[start] += bytes.len() as u8;
            }
        }
    }

    /// Keeps the thread being made, which stands `at` a position, unless one with its key is there already.
    #[inline(always)]
    fn keep(&self, step: &mut Step<'_>, at: VmPosition<'_>) {
        let (key_len, record_len) = (self.table.key_len, self.table.record_len);
        let (kept, thread) = step.next.split_at(step.filled);
        let (byte, bit) = (&mut step.seen[position(thread) / 8], 1 << (position(thread) % 8));
        let is_alike = |other: &[u8]| other[..key_len] == thread[..key_len];
        // The list is searched only if the position has a thread, whose registers may differ.
        if *byte & bit == 0 || self.has_registers() && !kept.chunks_exact(record_len).any(is_alike) {
            *byte |= bit;
            step.flags |= if self.has_read_all(thread) { at.flags() } else { 0 };
            step.filled += record_len;
        }
    }
}

#[inline(always)]
fn cursor(thread: &[u8]) -> usize {
    u16::from_le_bytes([thread[CURSOR], thread[CURSOR + 1]]).into()
}

/// The numbers of the set bits.
#[inline(always)]
fn members(mut set: u32) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        member
    })
}
