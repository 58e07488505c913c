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
        /// The class of each symbol. Class 0 is for the end of input.
        classes: u16s,
        /// Where the edges of each node start, and after the last where they end.
        nodes: u32s,
        /// Each [`Edge`].
        edges: [u8; Edge::BYTES],
        /// For each pair of contexts, whether a guard is open between them. Guard 0 always is.
        guards: u64s,
        /// Rows with an entry for each class. That of an edge says how many edges, from itself on,
        /// cannot read the class, up to 255. An edge that accepts can read any.
        skips: bytes,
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

    /// The class of a symbol, or of the end of input.
    #[inline(always)]
    #[must_use]
    pub const fn class_of(&self, symbol: Option<u8>) -> usize {
        if let Some(symbol) = symbol { self.classes.get(symbol as usize) } else { 0 }
    }

    /// The edges of a node that can read `class`.
    #[inline(always)]
    pub fn edges_that_read(&self, node: usize, class: usize) -> impl Iterator<Item = Edge> {
        self.edges[self.edges_of(node)]
            .iter()
            .map(Edge::read)
            .filter(move |edge| self.skips[edge.row + class] == 0)
    }

    /// Takes the first of `edges` that can read `class`, and all before it.
    #[inline(always)]
    pub const fn take_edge(&self, edges: &mut core::ops::Range<usize>, class: usize) -> Option<Edge> {
        while edges.start < edges.end {
            let skip = self.skips[Edge::read(&self.edges[edges.start]).row + class];
            edges.start += skip as usize;
            if skip < u8::MAX && edges.start < edges.end {
                edges.start += 1;
                return Some(Edge::read(&self.edges[edges.start - 1]));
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

    /// Whether its indices are in range.
    #[must_use]
    pub fn check(&self) -> bool {
        let (count, last_class) = (self.nodes.0.len() - 1, self.classes.iter().max().unwrap_or(0));
        let is_sound = |edge: Edge| {
            edge.target < count
                && edge.guard < self.guards.0.len()
                && edge.row + last_class < self.skips.len()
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
    /// Where its row starts in the table's skips.
    pub row: usize,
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
            row: fields.get(2),
            tags: fields.get(3)..fields.get(4),
        }
    }

    /// Its record.
    #[cfg(feature = "write")]
    #[must_use]
    pub fn write(&self) -> [u8; Self::BYTES] {
        let mut record = [0; Self::BYTES];
        let fields = [self.target, self.guard, self.row, self.tags.start, self.tags.end];
        record.copy_from_slice(fields.map(crate::image::le_u32).as_flattened());
        record
    }
}
