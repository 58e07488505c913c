//! A position automaton whose edges are in the order of their priority, and set the slots of groups.
//!
//! Node 0 comes before any input. The next ones accept, one for each pattern, and the rest read.

table! {
    /// A prioritized automaton.
    Prioritized, PrioritizedDraft {
        /// How many patterns it has.
        patterns: number,
        /// Twice the most groups of any of them, with group 0.
        slots: number,
        /// Whether only the end of input accepts.
        whole: flag,
        /// Whether a match may start after the first offset.
        restarts: flag,
        /// The symbols that a match can begin with.
        first: set,
        /// Where the edges of each node start, and after the last where they end.
        nodes: u32s,
        /// Each [`Edge`].
        edges: [u8; Edge::BYTES],
        /// For each pair of contexts, whether a guard is open between them. Guard 0 always is.
        guards: u64s,
        /// Sets of symbols.
        labels: [u8; 32],
        /// The slots that edges set.
        tags: u32s,
    }
}

impl Prioritized<'_> {
    /// The node before any input.
    pub const START: usize = 0;

    /// The numbers of a node's edges.
    #[inline(always)]
    #[must_use]
    pub const fn edges_of(&self, node: usize) -> core::ops::Range<usize> {
        self.nodes.get(node)..self.nodes.get(node + 1)
    }

    /// The words that a Pike VM needs for so many nodes and slots: the slots of the match, an index
    /// of the nodes, and two lists of threads.
    #[must_use]
    pub const fn scratch_words(nodes: usize, slots: usize) -> usize {
        slots + nodes * (1 + 2 * (1 + slots))
    }

    /// Whether its indices are in range.
    #[must_use]
    pub fn check(&self) -> bool {
        let count = self.nodes.0.len() - 1;
        let is_sound = |edge: Edge| {
            edge.target < count
                && edge.guard < self.guards.0.len()
                && edge.label < self.labels.len()
                && edge.tags.end <= self.tags.0.len()
        };
        self.nodes.divides(count, self.edges.len())
            && self.edges.iter().map(Edge::read).all(is_sound)
            && self.guards.get(0) == !0
            && self.tags.iter().all(|slot| slot < self.slots)
    }
}

/// An edge of a [`Prioritized`] automaton.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The node that it leads to.
    pub target: usize,
    /// The number of its guard.
    pub guard: usize,
    /// The number of its target's label.
    pub label: usize,
    /// Its place in the table's tags.
    pub tags: core::ops::Range<usize>,
}

impl Edge {
    /// The length of one in a table.
    pub const BYTES: usize = 20;

    /// Reads it from its record.
    #[inline(always)]
    #[must_use]
    pub const fn read(record: &[u8; Self::BYTES]) -> Self {
        let fields = crate::image::U32s(record.as_chunks().0);
        Self {
            target: fields.get(0),
            guard: fields.get(1),
            label: fields.get(2),
            tags: fields.get(3)..fields.get(4),
        }
    }

    /// Its record.
    #[cfg(feature = "write")]
    #[must_use]
    pub fn write(&self) -> [u8; Self::BYTES] {
        let mut record = [0; Self::BYTES];
        let fields = [self.target, self.guard, self.label, self.tags.start, self.tags.end];
        record.copy_from_slice(fields.map(crate::image::le_u32).as_flattened());
        record
    }
}
