//! A bounded backtracker: it follows one thread of a prioritized automaton at a time, and when that
//! dies, goes back to the last edge that it has not tried.
//!
//! Near a match that the scan has found, this is several times as fast as the [Pike VM](super::pike_vm)
//! on the same table, because it copies no slots. But backtracking can take exponential time and any
//! depth. So each step costs one unit of *credit*, which only reading new input earns, and the stack
//! has a fixed size. When either runs out it [gives up](GaveUp) and the caller runs the Pike VM, so the
//! time stays linear.

use core::ops::Range;

use remealy_format::prioritized::{Prioritized, PrioritizedEdge};

use super::around::BehindCursor;
use super::outcome::{Outcome, UNSET};
use super::symbols::Symbols;

/// The frames of the stack. A choice is stored only if two edges can read the next symbol, so real
/// rules need few.
const DEPTH: usize = 96;
/// The steps that each new byte of input pays for. The Pike VM has about as many threads in a word of a
/// rule like `[\w.-]{0,50}?(?:key|token|secret)`, and each of its threads costs more than a step here.
const EARNED_BY_BYTE: usize = 32;
/// The steps that a search may take before it has earned any.
const OPENING_CREDIT: usize = 1024;

/// What going back has to undo or to try.
#[derive(Clone, Copy)]
enum Frame {
    /// The edges `next..end` of a node are still to be tried, on the symbol at the offset `at`.
    Choice { next: u32, end: u32, at: usize },
    /// What a slot held before a tag set it.
    Restore { slot: u32, offset: usize },
}

/// One search in one input. Its credit carries over from each start to the next.
pub(crate) struct Backtracker<'a> {
    table: &'a Prioritized<'a>,
    symbols: &'a Symbols<'a>,
    bytes: &'a [u8],
    /// Whether more input may come after `bytes`.
    is_open: bool,
    /// The offset of the furthest symbol that it has looked at.
    furthest: usize,
    credit: usize,
    /// A match that ends before this offset does not count.
    least_end: usize,
    stack: [Frame; DEPTH],
    /// How many frames of `stack` are in use.
    depth: usize,
}

/// The backtracker ran out of credit or of stack, in the attempt that started at this place. No match
/// starts before that.
pub(crate) struct GaveUp(pub(crate) BehindCursor);

impl<'a> Backtracker<'a> {
    #[inline]
    pub(crate) fn new(
        table: &'a Prioritized<'a>,
        symbols: &'a Symbols<'a>,
        bytes: &'a [u8],
        is_open: bool,
    ) -> Self {
        let stack = [Frame::Choice { next: 0, end: 0, at: 0 }; DEPTH];
        Self {
            table,
            symbols,
            bytes,
            is_open,
            furthest: 0,
            credit: OPENING_CREDIT,
            least_end: 0,
            stack,
            depth: 0,
        }
    }

    /// Finds the first match that is not empty and starts at `from` or later, and leaves its groups in
    /// `slots`.
    ///
    /// It tries every start before `busy_until`, and then goes on only while the start lies in input
    /// that an attempt has read. So when it gives [`Outcome::Idle`], a later search from there reads
    /// nothing again.
    pub(crate) fn search(
        &mut self,
        from: BehindCursor,
        busy_until: usize,
        slots: &mut [usize],
    ) -> Result<Outcome, GaveUp> {
        debug_assert_eq!(slots.len(), self.table.slots);
        let mut start = from;
        self.furthest = self.furthest.max(from.at);
        while start.at < busy_until.max(self.furthest).min(self.bytes.len()) {
            let (symbol, len) = self.symbols.read(self.bytes, start.at);
            // Most starts fail on their first symbol, which is cheaper to see without an attempt.
            let mut edges = self.table.edges_of(self.table.entry(start.state));
            if self.table.take_edge(&mut edges, self.table.class_of(Some(symbol))).is_some()
                && let Some(outcome) = match self.table.longest {
                    true => self.longest(start, slots),
                    false => self.attempt(start, slots),
                }?
            {
                return Ok(outcome);
            }
            start = BehindCursor { at: start.at + len, state: self.table.behind_after(start.state, symbol) };
        }
        Ok(Outcome::Idle(start.at))
    }

    /// Like [`attempt`](Self::attempt), for the longest match. It asks for a longer one until there is
    /// none, and then finds the last again for its groups. Greedy repeats mostly give the longest at once.
    #[inline(never)]
    fn longest(&mut self, start: BehindCursor, slots: &mut [usize]) -> Result<Option<Outcome>, GaveUp> {
        let mut end = start.at;
        loop {
            self.least_end = end + 1;
            match self.attempt(start, slots)? {
                Some(Outcome::Matched(_)) => end = slots[1],
                None if end > start.at => break,
                outcome => return Ok(outcome),
            }
        }
        self.least_end = end;
        self.attempt(start, slots)
    }

    /// Tries the paths from `start` in the order of their priority, up to the first that accepts.
    /// `None` if there is no such path, or if its match is empty.
    fn attempt(&mut self, start: BehindCursor, slots: &mut [usize]) -> Result<Option<Outcome>, GaveUp> {
        // The edges of the current node that have not been tried.
        let mut edges = self.table.edges_of(self.table.entry(start.state));
        let mut at = start.at;
        slots.fill(UNSET);
        self.depth = 0;
        loop {
            if at >= self.furthest {
                if self.is_open && at == self.bytes.len() {
                    return Ok(Some(Outcome::Unsettled(start.at)));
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
            let accepts = self.table.pattern_accepted_at(edge.target).is_some();
            // Remember a choice only if a second edge could be taken here too.
            if !accepts && let Some(other) = self.take_open(&mut edges, class, at) {
                // Going back to an edge that accepts ends the attempt, so no older frame can be
                // reached.
                if self.table.pattern_accepted_at(other.target).is_some() {
                    self.depth = 0;
                }
                // `take_open` has removed `other` from `edges`, so the range starts one earlier.
                let choice = Frame::Choice { next: edges.start as u32 - 1, end: edges.end as u32, at };
                self.push(choice).ok_or(GaveUp(start))?;
            }
            for slot in edge.tags.map(|tag| self.table.tags.get(tag)) {
                // With no choice to go back to, the old value is never needed.
                if self.depth > 0 {
                    self.push(Frame::Restore { slot: slot as u32, offset: slots[slot] })
                        .ok_or(GaveUp(start))?;
                }
                slots[slot] = at;
            }
            match next {
                Some((_, len)) if !accepts => (edges, at) = (self.table.edges_of(edge.target), at + len),
                _ => return Ok((at > start.at).then(|| Outcome::Matched(edge.target - 1))),
            }
        }
    }

    /// Returns the first of `edges` that reads `class` and whose assertions hold at the offset `at`. It
    /// removes from the range that edge and all before it.
    #[inline(always)]
    fn take_open(&self, edges: &mut Range<usize>, class: usize, at: usize) -> Option<PrioritizedEdge> {
        loop {
            let edge = self.table.take_edge(edges, class)?;
            let ends_too_soon = at < self.least_end && self.table.pattern_accepted_at(edge.target).is_some();
            if !ends_too_soon
                && (edge.look_set == Prioritized::NO_LOOKS || self.looks_hold(edge.look_set, at))
            {
                return Some(edge);
            }
        }
    }

    /// Few edges have assertions, so finding the contexts stays out of the main loop.
    #[inline(never)]
    fn looks_hold(&self, look_set: usize, at: usize) -> bool {
        let is_last = self.table.has_dollar && !self.is_open && at + 1 == self.bytes.len();
        self.table.looks_hold(look_set, self.symbols.unit(self.bytes, at).for_dollar(is_last).contexts)
    }

    /// `None` if the stack is full.
    #[inline(always)]
    fn push(&mut self, frame: Frame) -> Option<()> {
        *self.stack.get_mut(self.depth)? = frame;
        self.depth += 1;
        Some(())
    }

    /// Pops frames up to the last choice, restoring `slots` on the way. Returns the edges and the
    /// offset of that choice, or `None` if there is none left.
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
