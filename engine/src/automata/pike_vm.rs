//! A Pike VM, for patterns whose tagged machine would be too large. Berglund and van der Merwe call
//! its result the "slim parse".
//!
//! A *thread* is a node of the [`Prioritized`] automaton with the slots that its path has set. The VM
//! keeps its threads in the order of their priority, which is the order in which a backtracker would
//! try them, and moves them all over one symbol at a time.
//!
//! Two threads at one node have the same future, so only the first to reach a node is kept. A list
//! therefore has at most one thread for each node, and a symbol costs at most one visit to each edge
//! and one copy of the slots for each node. Nothing is allocated: all lives in the caller's scratch.

use core::ops::Range;

use remealy_format::prioritized::{Prioritized, PrioritizedEdge};

use super::around::BehindCursor;
use super::outcome::{Outcome, UNSET};
use super::symbols::{Symbols, Unit};

/// Calls its second argument with a scratch of at least as many words as its first says. The Pike VM is
/// often not needed and its scratch may be large, so the memory is set aside only for that call.
pub type Lend = fn(usize, &mut dyn FnMut(&mut [usize]));

/// The length of the scratch that [`run`] needs.
pub(crate) fn scratch_words(table: &Prioritized<'_>) -> usize {
    Prioritized::scratch_words(table.node_count(), table.slots)
}

/// Finds the leftmost match that starts at `from` or later, and leaves its slots at the front of
/// `scratch`. It is the first by priority, or the longest if the table says so.
///
/// From the offset `busy_until` on, it gives [`Outcome::Idle`] as soon as no thread is alive. `is_open`
/// says whether more input may follow `bytes`.
pub(crate) fn run(
    table: &Prioritized<'_>,
    symbols: &Symbols<'_>,
    bytes: &[u8],
    is_open: bool,
    from: BehindCursor,
    busy_until: usize,
    scratch: &mut [usize],
) -> Outcome {
    debug_assert!(from.at <= bytes.len() && scratch.len() >= scratch_words(table));
    search(PikeVm::new(table, 0..table.slots, scratch), symbols, bytes, is_open, from, busy_until)
}

/// [`run`] on a whole input and on lent memory, for a table in which priority decides. It leaves the slots
/// of the match in `slots`.
///
/// Which thread wins does not depend on the slots, so it follows only a few of them in each pass.
pub(crate) fn run_in_passes(
    table: &Prioritized<'_>,
    symbols: &Symbols<'_>,
    bytes: &[u8],
    (mut from, busy_until): (BehindCursor, usize),
    slots: &mut [usize],
    lend: Lend,
) -> Outcome {
    debug_assert!(!table.longest);
    let width = Prioritized::slots_in_a_pass(table.node_count(), table.slots);
    let mut outcome = Outcome::Failed(from.at);
    lend(Prioritized::scratch_words(table.node_count(), width), &mut |scratch| {
        for first in (0..table.slots).step_by(width) {
            let followed = first..table.slots.min(first + width);
            let vm = PikeVm::new(table, followed.clone(), scratch);
            outcome = search(vm, symbols, bytes, false, from, busy_until);
            if !matches!(outcome, Outcome::Matched(_)) {
                return;
            }
            slots[followed.clone()].copy_from_slice(&scratch[..followed.len()]);
            from.move_to_start(table, symbols, bytes, slots[0]);
        }
    });
    outcome
}

/// The pattern that takes exactly `span`, for a table in which only the end accepts. Its assertions see the
/// input on both sides. The slots are left as by [`run`].
pub(crate) fn run_on_span(
    table: &Prioritized<'_>,
    symbols: &Symbols<'_>,
    bytes: &[u8],
    span: Range<usize>,
    scratch: &mut [usize],
) -> Option<usize> {
    debug_assert!(table.whole);
    let mut vm = PikeVm::new(table, 0..table.slots, scratch);
    vm.current
        .push(table.entry({ BehindCursor::START }.move_to_start(table, symbols, bytes, span.start).state))
        .fill(UNSET);
    let unit_at = |at| symbols.unit(bytes, at).for_dollar(table.has_dollar && at + 1 == bytes.len());
    let mut at = span.start;
    while at < span.end {
        let unit = unit_at(at);
        vm.step(unit, at);
        vm.current.retain(|node| node < table.first_pending);
        at += unit.len;
    }
    // From here on, only the threads that have ended the match go on, to settle its look-aheads.
    vm.accepts_anywhere = true;
    let mut winner = None;
    while vm.current.len > 0 {
        let unit = unit_at(at);
        winner = vm.step(unit, at).or(winner);
        vm.current.retain(|node| node >= table.first_pending);
        at += unit.len;
    }
    winner
}

/// The loop of [`run`]. Only in the function that makes it can the VM stay in registers.
#[inline(always)]
fn search(
    mut vm: PikeVm<'_>,
    symbols: &Symbols<'_>,
    bytes: &[u8],
    is_open: bool,
    from: BehindCursor,
    busy_until: usize,
) -> Outcome {
    let (table, BehindCursor { at: from, state: mut behind }) = (vm.table, from);
    let mut at = from;
    let last_for_dollar = if table.has_dollar && !is_open { bytes.len().wrapping_sub(1) } else { usize::MAX };
    // The pattern of the best match so far. Only threads that outrank it are still alive.
    let mut winner = None;
    loop {
        if is_open && at == bytes.len() {
            return Outcome::Unsettled(vm.current.earliest_start().unwrap_or(at));
        }
        // A match that starts here ranks below all that started earlier, so it cannot beat a winner.
        if at == from || table.restarts && winner.is_none() {
            if vm.current.len == 0 && at > from && at >= busy_until {
                return Outcome::Idle(at);
            }
            vm.current.push(table.entry(behind)).fill(UNSET);
        }
        let unit = symbols.unit(bytes, at).for_dollar(at == last_for_dollar);
        winner = vm.step(unit, at).or(winner);
        let is_decided = vm.current.len == 0 && (winner.is_some() || !table.restarts);
        let Some(symbol) = unit.symbol.filter(|_| !is_decided) else {
            return winner.map_or(Outcome::Failed(at), Outcome::Matched);
        };
        (behind, at) = (table.behind_after(behind, symbol), at + unit.len);
    }
}

/// The scratch of one search, cut into its parts.
struct PikeVm<'a> {
    table: &'a Prioritized<'a>,
    /// Whether a thread may accept before the end of input.
    accepts_anywhere: bool,
    /// The first of the slots that threads have. They have as many as `best`.
    first_slot: usize,
    /// The slots of the best match so far.
    best: &'a mut [usize],
    /// The threads before the next symbol.
    current: ThreadList<'a>,
    /// The threads after that symbol, while a step collects them.
    next: ThreadList<'a>,
    /// For each node, the index of its thread in `next`, if it has one. With `next` this is a sparse
    /// set: an entry counts only if `next` has the node at that index, so it is never cleared.
    index_of: &'a mut [usize],
}

impl<'a> PikeVm<'a> {
    #[inline(always)]
    fn new(table: &'a Prioritized<'a>, slots: Range<usize>, scratch: &'a mut [usize]) -> Self {
        let width = 1 + slots.len();
        let (best, rest) = scratch.split_at_mut(slots.len());
        let (index_of, lists) = rest.split_at_mut(table.node_count());
        let (current, next) = lists.split_at_mut(table.node_count() * width);
        let empty = |words| ThreadList { words, width, len: 0 };
        Self {
            table,
            accepts_anywhere: !table.whole,
            first_slot: slots.start,
            best,
            current: empty(current),
            next: empty(next),
            index_of,
        }
    }

    /// Moves all threads over `unit`, which lies at the offset `at`.
    ///
    /// If a thread accepts before `unit`, this saves its slots in `best` and returns its pattern. The
    /// threads and edges of lower priority are then dropped, as their matches could not win. Where the
    /// longest match wins, only the threads that started later are.
    #[inline(always)]
    fn step(&mut self, unit: Unit, at: usize) -> Option<usize> {
        let (table, first_slot) = (self.table, self.first_slot);
        // Copies a thread's slots, and sets those that the edge tags.
        let follow = |edge: &PrioritizedEdge, before: &[usize], after: &mut [usize]| {
            after.copy_from_slice(before);
            for tag in edge.tags.clone() {
                if let Some(slot) = after.get_mut(table.tags.get(tag).wrapping_sub(first_slot)) {
                    *slot = at;
                }
            }
        };
        let class = table.class_of(unit.symbol);
        let may_accept = self.accepts_anywhere || unit.symbol.is_none();
        let mut accepted = None;
        self.next.len = 0;
        'threads: for (node, slots) in self.current.iter() {
            if accepted.is_some() && slots[0] > self.best[0] {
                break;
            }
            for edge in table.edges_that_read(node, class) {
                let looks_hold = || table.looks_hold(edge.look_set, unit.contexts);
                if let Some(pattern) = table.pattern_accepted_at(edge.target) {
                    if looks_hold() && may_accept && accepted.is_none() {
                        follow(&edge, slots, self.best);
                        accepted = Some(pattern);
                        if !table.longest {
                            break 'threads;
                        }
                    }
                } else if !self.next.has_at(self.index_of[edge.target], edge.target) && looks_hold() {
                    self.index_of[edge.target] = self.next.len;
                    follow(&edge, slots, self.next.push(edge.target));
                }
            }
        }
        core::mem::swap(&mut self.current, &mut self.next);
        accepted
    }
}

/// Threads from the highest priority to the lowest. Each is `width` words: its node, then its slots.
struct ThreadList<'a> {
    words: &'a mut [usize],
    width: usize,
    len: usize,
}

impl ThreadList<'_> {
    /// The node and the slots of each thread.
    #[inline(always)]
    fn iter(&self) -> impl Iterator<Item = (usize, &[usize])> {
        self.words.chunks_exact(self.width).take(self.len).map(|thread| (thread[0], &thread[1..]))
    }

    /// Adds a thread at `node` with the lowest priority. The caller fills in the slots that this returns.
    #[inline(always)]
    fn push(&mut self, node: usize) -> &mut [usize] {
        let thread = &mut self.words[self.len * self.width..][..self.width];
        thread[0] = node;
        self.len += 1;
        &mut thread[1..]
    }

    /// Drops the threads whose nodes are not `wanted`.
    fn retain(&mut self, wanted: impl Fn(usize) -> bool) {
        for start in (0..core::mem::take(&mut self.len)).map(|index| index * self.width) {
            if wanted(self.words[start]) {
                self.words.copy_within(start..start + self.width, self.len * self.width);
                self.len += 1;
            }
        }
    }

    /// Whether there is a thread at `index`, and it stands at `node`.
    #[inline(always)]
    fn has_at(&self, index: usize, node: usize) -> bool {
        index < self.len && self.words[index * self.width] == node
    }

    /// Where the oldest thread started. An earlier start has the higher priority, so that thread is the
    /// first, and slot 0 is the start of its match.
    #[inline(always)]
    fn earliest_start(&self) -> Option<usize> {
        self.iter().next().map(|(_, slots)| slots[0])
    }
}
