//! Follows one thread of a prioritized automaton at a time, and goes back when it dies.
//!
//! Near a match that the scan has found, this is several times as fast as the
//! [Pike VM](super::pike_vm), on the same table. It can take exponential time and any depth, so it has credit that
//! progress earns and a stack of a fixed size. When either runs out, the Pike VM takes over.

use core::ops::Range;

use remealy_format::prioritized::{Edge, Prioritized};

use super::outcome::{Outcome, UNSET};
use super::symbols::Symbols;

/// Only choices that the next symbol leaves open are stored, so real rules need few.
const DEPTH: usize = 96;
/// Credit counts steps. The Pike VM has about as many threads in a word of a rule like
/// `[\w.-]{0,50}?(?:key|token|secret)`, and each costs it more.
const EARNED_BY_BYTE: usize = 32;
const OPENING_CREDIT: usize = 1024;

#[derive(Clone, Copy)]
enum Frame {
    /// The edges of a node that are still to be tried, and the offset before its next symbol.
    Choice { next: u32, end: u32, at: usize },
    /// What a slot held before a tag set it.
    Restore { slot: u32, offset: usize },
}

/// One search.
pub(crate) struct Backtracker<'a> {
    table: &'a Prioritized<'a>,
    symbols: &'a Symbols<'a>,
    bytes: &'a [u8],
    /// Whether more input may come after `bytes`.
    is_open: bool,
    /// The offset of the furthest symbol that it has looked at.
    furthest: usize,
    credit: usize,
    stack: [Frame; DEPTH],
    depth: usize,
}

/// It has run out of credit or of stack, in the attempt at this offset.
pub(crate) struct GaveUp(pub(crate) usize);

impl<'a> Backtracker<'a> {
    #[inline]
    pub(crate) fn new(
        table: &'a Prioritized<'a>,
        symbols: &'a Symbols<'a>,
        bytes: &'a [u8],
        is_open: bool,
    ) -> Self {
        let stack = [Frame::Choice { next: 0, end: 0, at: 0 }; DEPTH];
        Self { table, symbols, bytes, is_open, furthest: 0, credit: OPENING_CREDIT, stack, depth: 0 }
    }

    /// Tries each start from `from` on. From `busy_until` on, it stops where no attempt has read
    /// before, so that a later search reads nothing again. It passes over empty matches.
    pub(crate) fn search(
        &mut self,
        from: usize,
        busy_until: usize,
        slots: &mut [usize],
    ) -> Result<Outcome, GaveUp> {
        let mut start = from;
        self.furthest = self.furthest.max(from);
        while start < busy_until.max(self.furthest).min(self.bytes.len()) {
            let (symbol, len) = self.symbols.read(self.bytes, start);
            let mut edges = self.table.edges_of(Prioritized::START);
            if self.table.take_edge(&mut edges, self.table.class_of(Some(symbol))).is_some()
                && let Some(outcome) = self.attempt(start, slots)?
            {
                return Ok(outcome);
            }
            start += len;
        }
        Ok(Outcome::Idle(start))
    }

    /// `None` if no match starts at `start`.
    fn attempt(&mut self, start: usize, slots: &mut [usize]) -> Result<Option<Outcome>, GaveUp> {
        let (mut edges, mut at) = (self.table.edges_of(Prioritized::START), start);
        slots.fill(UNSET);
        self.depth = 0;
        loop {
            if at >= self.furthest {
                if self.is_open && at == self.bytes.len() {
                    return Ok(Some(Outcome::Unsettled(start)));
                }
                self.credit = self.credit.saturating_add((at - self.furthest).saturating_mul(EARNED_BY_BYTE));
                self.furthest = at;
            }
            self.credit = self.credit.checked_sub(1).ok_or(GaveUp(start))?;
            let next = (at < self.bytes.len()).then(|| self.symbols.read(self.bytes, at));
            let class = self.table.class_of(next.map(|(symbol, _)| symbol));
            let Some(edge) = self.take_open(&mut edges, class, at) else {
                let Some(choice) = self.go_back(slots) else { return Ok(None) };
                (edges, at) = choice;
                continue;
            };
            let accepts = edge.target <= self.table.patterns;
            if !accepts && let Some(other) = self.take_open(&mut edges, class, at) {
                // An edge that accepts cannot fail, so nothing that was left before it is needed.
                if other.target <= self.table.patterns {
                    self.depth = 0;
                }
                let choice = Frame::Choice { next: edges.start as u32 - 1, end: edges.end as u32, at };
                self.push(choice).ok_or(GaveUp(start))?;
            }
            for slot in edge.tags.map(|tag| self.table.tags.get(tag)) {
                if self.depth > 0 {
                    self.push(Frame::Restore { slot: slot as u32, offset: slots[slot] })
                        .ok_or(GaveUp(start))?;
                }
                slots[slot] = at;
            }
            match next {
                Some((_, len)) if !accepts => (edges, at) = (self.table.edges_of(edge.target), at + len),
                _ => return Ok((at > start).then(|| Outcome::Matched(edge.target - 1))),
            }
        }
    }

    /// Takes the first of `edges` that is open at `at`, where a symbol of `class` stands.
    #[inline(always)]
    fn take_open(&self, edges: &mut Range<usize>, class: usize, at: usize) -> Option<Edge> {
        loop {
            let edge = self.table.take_edge(edges, class)?;
            if edge.guard == 0 || self.holds(edge.guard, at) {
                return Some(edge);
            }
        }
    }

    #[inline(never)]
    fn holds(&self, guard: usize, at: usize) -> bool {
        self.table.guards.get(guard) >> self.symbols.unit(self.bytes, at).contexts & 1 != 0
    }

    #[inline(always)]
    fn push(&mut self, frame: Frame) -> Option<()> {
        *self.stack.get_mut(self.depth)? = frame;
        self.depth += 1;
        Some(())
    }

    /// Undoes all since the last choice, and gives its edges and its offset.
    #[inline(always)]
    fn go_back(&mut self, slots: &mut [usize]) -> Option<(Range<usize>, usize)> {
        loop {
            self.depth = self.depth.checked_sub(1)?;
            match self.stack[self.depth] {
                Frame::Choice { next, end, at } => return Some((next as usize..end as usize, at)),
                Frame::Restore { slot, offset } => slots[slot as usize] = offset,
            }
        }
    }
}
