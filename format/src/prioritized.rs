//! A position automaton whose edges are in the order of their priority, and set the slots of groups.
//! The Pike VM and the backtracker both run on it.
//!
//! Node 0 comes before any input. Then comes one accepting node for each pattern, and then the nodes
//! that read a symbol. An edge stands for a whole epsilon path: it has the assertions on that path as a
//! look set, and the slots that the path sets as its tags. It *reads* the symbols of its target.
//!
//! A node before a large alternation has many edges, of which few read any given symbol. So each edge
//! has a row of *jumps*, which lead straight to the next edge that can read a class.

use crate::around::Behind;
#[cfg(feature = "write")]
use crate::around::BehindDraft;

table! {
    /// A prioritized automaton.
    Prioritized, PrioritizedDraft {
        /// How many patterns it has.
        patterns: number,
        /// The slots of a thread: a start and an end for each group of the pattern that has the most.
        /// Group 0 is the whole match.
        slots: number,
        /// Whether only the end of input accepts.
        whole: flag,
        /// Whether a match may start after the first offset.
        restarts: flag,
        /// Whether the longest match from a start wins. Priority then decides only among equally long ones.
        longest: flag,
        /// Whether assertions see a last line feed as [`OTHER`](crate::context::OTHER), for PCRE's `$`.
        has_dollar: flag,
        /// If look-behind says how a match can start, the machine that follows it.
        behind: {Behind, BehindDraft},
        /// For each state of that machine, the node that takes the place of [`Prioritized::START`].
        entries: u32s,
        /// The nodes from this one on read past the end of a match, for its look-ahead.
        first_pending: number,
        /// The class of each symbol. Class 0 stands for the end of input.
        classes: u16s,
        /// For each node, the index of its first edge, and after the last node the number of edges.
        nodes: u32s,
        /// Each [`PrioritizedEdge`], by node and then from the highest priority to the lowest.
        edges: [u8; PrioritizedEdge::BYTES],
        /// Look sets: a bit for each pair of contexts between which the assertions of an edge hold. The
        /// first is [`Prioritized::NO_LOOKS`].
        look_sets: u64s,
        /// Rows with an entry for each class. In an edge's row, the entry says how many edges in
        /// succession, from that edge on, cannot read the class, up to 255. An edge that accepts passes
        /// for one that reads any class.
        jumps: bytes,
        /// The slots that edges set to the current offset.
        tags: u32s,
    }
}

impl Prioritized<'_> {
    /// The node before any input.
    pub const START: usize = 0;
    /// The index of the look set that always holds, for an edge without assertions.
    pub const NO_LOOKS: usize = 0;

    /// The node at which a match starts, where the machine of what is behind is in this state.
    #[inline(always)]
    #[must_use]
    pub const fn entry(&self, behind: usize) -> usize {
        if self.behind.is_some() { self.entries.get(behind) } else { Self::START }
    }

    /// The state of that machine after `symbol`.
    #[inline(always)]
    #[must_use]
    pub const fn behind_after(&self, behind: usize, symbol: u8) -> usize {
        if let Some(table) = &self.behind { table.machine.next(behind, symbol) } else { behind }
    }

    /// How many nodes there are.
    #[inline(always)]
    #[must_use]
    pub const fn node_count(&self) -> usize {
        self.nodes.0.len() - 1
    }

    /// The pattern that has matched when an edge leads to `target`, if that node accepts.
    #[inline(always)]
    #[must_use]
    pub const fn pattern_accepted_at(&self, target: usize) -> Option<usize> {
        if target <= self.patterns { Some(target - 1) } else { None }
    }

    /// Whether the assertions of a look set hold between a pair of contexts.
    #[inline(always)]
    #[must_use]
    pub const fn looks_hold(&self, look_set: usize, contexts: u8) -> bool {
        self.look_sets.get(look_set) >> contexts & 1 != 0
    }

    /// The indices of a node's edges.
    #[inline(always)]
    #[must_use]
    pub const fn edges_of(&self, node: usize) -> core::ops::Range<usize> {
        self.nodes.get(node)..self.nodes.get(node + 1)
    }

    /// The class of a symbol, or of the end of input.
    #[inline(always)]
    #[must_use]
    pub const fn class_of(&self, symbol: Option<u8>) -> usize {
        if let Some(symbol) = symbol { self.classes.get(symbol as usize) } else { 0 }
    }

    /// The edges of a node that can read `class`.
    #[inline(always)]
    pub fn edges_that_read(&self, node: usize, class: usize) -> impl Iterator<Item = PrioritizedEdge> {
        self.edges[self.edges_of(node)]
            .iter()
            .map(PrioritizedEdge::read)
            .filter(move |edge| self.jumps[edge.jump_row + class] == 0)
    }

    /// Returns the first of `edges` that can read `class`, and removes from the range that edge and all
    /// before it.
    #[inline(always)]
    pub const fn take_edge(
        &self,
        edges: &mut core::ops::Range<usize>,
        class: usize,
    ) -> Option<PrioritizedEdge> {
        while edges.start < edges.end {
            let jump = self.jumps[PrioritizedEdge::read(&self.edges[edges.start]).jump_row + class];
            edges.start += jump as usize;
            // The greatest jump may fall short, so the edge that it lands on is asked again.
            if jump < u8::MAX && edges.start < edges.end {
                edges.start += 1;
                return Some(PrioritizedEdge::read(&self.edges[edges.start - 1]));
            }
        }
        None
    }

    /// The words that a Pike VM needs for so many nodes and slots: the slots of the match, an index
    /// of the nodes, and two lists of threads.
    #[must_use]
    pub const fn scratch_words(nodes: usize, slots: usize) -> usize {
        slots + nodes * (1 + 2 * (1 + slots))
    }

    /// How many of its `slots` a Pike VM on lent memory follows in one pass. With many nodes that is not all,
    /// so that the memory does not grow with the groups too.
    #[must_use]
    pub const fn slots_in_a_pass(nodes: usize, slots: usize) -> usize {
        const WORDS: usize = 1 << 13;
        let fitting = if nodes > WORDS / 4 { 2 } else { WORDS / 2 / nodes };
        if fitting < slots { fitting } else { slots }
    }

    /// Whether its indices are in range.
    #[must_use]
    pub fn check(&self) -> bool {
        let count = self.node_count();
        let last_class = self.classes.iter().max().unwrap_or(0);
        let is_sound = |edge: PrioritizedEdge| {
            (Self::START + 1..count).contains(&edge.target)
                && edge.look_set < self.look_sets.0.len()
                && edge.jump_row + last_class < self.jumps.len()
                && edge.tags.end <= self.tags.0.len()
        };
        self.nodes.divides(count, self.edges.len())
            && self.edges.iter().map(PrioritizedEdge::read).all(is_sound)
            && self.look_sets.get(Self::NO_LOOKS) == !0
            && self.classes.0.len() == 256
            && self
                .behind
                .is_none_or(|behind| behind.machine.check() && behind.machine.states() == self.entries.len())
            && self.entries.iter().all(|node| node < count)
            && self.tags.iter().all(|slot| slot < self.slots)
    }
}

/// An edge of a [`Prioritized`] automaton.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PrioritizedEdge {
    /// The node that it leads to.
    pub target: usize,
    /// The index of its assertions in the table's `look_sets`.
    pub look_set: usize,
    /// Where its row starts in the table's `jumps`.
    pub jump_row: usize,
    /// Where the slots that it sets are in the table's `tags`.
    pub tags: core::ops::Range<usize>,
}

impl PrioritizedEdge {
    /// The length of one in a table.
    pub const BYTES: usize = 20;

    /// Reads it from its record.
    #[inline(always)]
    #[must_use]
    pub const fn read(record: &[u8; Self::BYTES]) -> Self {
        let fields = crate::table::U32s(record.as_chunks().0);
        Self {
            target: fields.get(0),
            look_set: fields.get(1),
            jump_row: fields.get(2),
            tags: fields.get(3)..fields.get(4),
        }
    }

    /// Its record.
    #[cfg(feature = "write")]
    #[must_use]
    pub fn write(&self) -> [u8; Self::BYTES] {
        let mut record = [0; Self::BYTES];
        let fields = [self.target, self.look_set, self.jump_row, self.tags.start, self.tags.end];
        record.copy_from_slice(fields.map(crate::table::le_u32).as_flattened());
        record
    }
}

#[cfg(all(test, feature = "write"))]
mod tests {
    use super::PrioritizedEdge;

    #[test]
    fn an_edge_keeps_its_largest_fields() {
        let most = u32::MAX as usize;
        let edge = PrioritizedEdge {
            target: most,
            look_set: most - 1,
            jump_row: most - 2,
            tags: most - 4..most - 3,
        };
        assert_eq!(PrioritizedEdge::read(&edge.write()), edge);
    }
}
