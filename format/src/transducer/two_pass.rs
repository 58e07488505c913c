//! A weighted nondeterministic transducer, for the evaluation in two passes.
//!
//! The *column* of a byte is the set of states that the input reaches there, and those states are its
//! *members*. The first pass notes each byte's column in a *cell* of scratch space. The second walks back
//! by the heaviest edges.

use super::code::REJECT;
use crate::table::U32s;

table! {
    /// A transducer that cannot stream.
    TwoPass, TwoPassDraft {
        /// The three words of each [`EdgeOutput`]. The first is [`EdgeOutput::COPY`].
        outputs: u32s,
        /// The automaton.
        columns: (Columns, ColumnsDraft),
        /// For a `replace`, which parts of the input need the passes at all.
        pieces: {Pieces, PiecesDraft},
    }
}

one_of! {
    /// How the columns are found.
    Columns, ColumnsDraft {
        /// The compiler has worked them all out.
        0 => Tabulated(ColumnTable, ColumnTableDraft),
        /// They are too many for that, so the first pass works them out as sets of bits.
        1 => Sets(ColumnSets, ColumnSetsDraft),
    }
}

table! {
    /// A row for each column, with an entry for each class. A row is known by the index of its first
    /// entry, and row 0 is the start.
    ColumnTable, ColumnTableDraft {
        /// The class of each byte.
        classes: (&[u8; 256]),
        /// The class that stands for the end of input. It comes after all the others.
        end: number,
        /// For each entry, the next row or [`REJECT`].
        next: u32s,
        /// For each entry, where its list starts in `links`.
        links_at: u32s,
        /// Lists with a [link](ColumnTable::link) for each member of the next column. The end of input
        /// counts as a column of one member.
        links: u32s,
    }
}

table! {
    /// The edges of the automaton, in both directions. State 0 is the start.
    ColumnSets, ColumnSetsDraft {
        /// How many states there are.
        states: number,
        /// The distinct sets of bytes that edges read.
        labels: [u8; size_of::<crate::Set>()],
        /// The edges out of each state.
        forward: (EdgeLists, EdgeListsDraft),
        /// The edges into each state, the heaviest first. Those of the state after the last are the exits,
        /// whose labels mean nothing.
        backward: (EdgeLists, EdgeListsDraft),
    }
}

table! {
    /// A list of edges for each state.
    EdgeLists, EdgeListsDraft {
        /// For each state the index of its first edge, and after the last state the number of edges.
        starts: u32s,
        /// The three words of each [`ColumnEdge`].
        edges: u32s,
    }
}

table! {
    /// The input falls into pieces that are rewritten each on its own, and most have no match.
    Pieces, PiecesDraft {
        /// The bytes between pieces. No match has one, and no assertion sees past one.
        cuts: set,
        /// Every match has one of these.
        needed: set,
    }
}

impl TwoPass<'_> {
    /// The least bytes of a cell. The second pass leaves the index of an output there, as a `u32`.
    pub const MIN_CELL_LEN: usize = 4;

    /// The bytes of scratch space for each byte of input.
    #[inline]
    #[must_use]
    pub fn cell_len(&self) -> usize {
        match &self.columns {
            Columns::Tabulated(_) => Self::MIN_CELL_LEN,
            Columns::Sets(sets) => sets.states.div_ceil(8).max(Self::MIN_CELL_LEN),
        }
    }

    /// The output with this index.
    #[inline(always)]
    #[must_use]
    pub const fn output(&self, index: usize) -> EdgeOutput {
        let words = U32s(&self.outputs.0.as_chunks::<3>().0[index]);
        EdgeOutput { start: words.get(0), len: words.get(1), copies: words.get(2) != 0 }
    }

    /// Whether its indices are in range, in a transducer with so many bytes of text.
    #[must_use]
    pub fn check(&self, text_len: usize) -> bool {
        let outputs = self.outputs.len() / 3;
        let columns_are_sound = match &self.columns {
            Columns::Tabulated(table) => table.check(outputs),
            Columns::Sets(sets) => sets.check(outputs),
        };
        columns_are_sound
            && outputs > 0
            && matches!(self.output(EdgeOutput::COPY), EdgeOutput { len: 0, copies: true, .. })
            && (0..outputs)
                .map(|index| self.output(index))
                .all(|output| output.start + output.len <= text_len)
    }
}

impl ColumnTable<'_> {
    /// The words of a link.
    #[cfg(feature = "write")]
    #[must_use]
    pub fn link_words(from: usize, output: usize) -> [usize; 2] {
        [from, output]
    }

    /// The heaviest edge into `member`, from the list that starts at `list`: the member of the column
    /// before that it comes from, and the index of its output.
    #[inline(always)]
    #[must_use]
    pub const fn link(&self, list: usize, member: usize) -> (usize, usize) {
        (self.links.get(list + 2 * member), self.links.get(list + 2 * member + 1))
    }

    fn check(&self, outputs: usize) -> bool {
        let (width, entries) = (self.end + 1, self.next.len());
        let is_sound = |(next, list): (usize, usize)| {
            next == REJECT || next < entries && next.is_multiple_of(width) && list + 2 <= self.links.len()
        };
        self.classes.iter().all(|&class| usize::from(class) < self.end)
            && (width..REJECT).contains(&entries)
            && entries.is_multiple_of(width)
            && self.links_at.len() == entries
            && self.next.iter().zip(self.links_at.iter()).all(is_sound)
            && (0..self.links.len() / 2).all(|link| self.link(0, link).1 < outputs)
    }
}

impl ColumnSets<'_> {
    fn check(&self, outputs: usize) -> bool {
        let is_edge = |edge: ColumnEdge| edge.other < self.states && edge.output < outputs;
        let has_label = |edge: ColumnEdge| is_edge(edge) && edge.label < self.labels.len();
        self.forward.starts.divides(self.states, self.forward.edges.len() / 3)
            && self.backward.starts.divides(self.states + 1, self.backward.edges.len() / 3)
            && (0..self.states)
                .all(|state| self.forward.of(state).chain(self.backward.of(state)).all(has_label))
            && self.backward.of(self.states).all(is_edge)
    }
}

impl EdgeLists<'_> {
    /// The edges of a state.
    #[inline]
    pub fn of(&self, state: usize) -> impl Iterator<Item = ColumnEdge> {
        let edges = &self.edges.0.as_chunks::<3>().0[self.starts.get(state)..self.starts.get(state + 1)];
        edges.iter().map(|words| {
            let words = U32s(words);
            ColumnEdge { other: words.get(0), label: words.get(1), output: words.get(2) }
        })
    }
}

#[cfg(feature = "write")]
impl EdgeListsDraft {
    /// The table of these lists, of which each state has one.
    #[must_use]
    pub fn new(lists: &[alloc::vec::Vec<ColumnEdge>]) -> Self {
        let mut draft = Self { starts: alloc::vec![0], edges: alloc::vec::Vec::new() };
        for list in lists {
            draft.edges.extend(list.iter().flat_map(|edge| [edge.other, edge.label, edge.output]));
            draft.starts.push(draft.edges.len() / 3);
        }
        draft
    }
}

/// An edge of [`ColumnSets`], as one of its ends sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ColumnEdge {
    /// The state at its other end.
    pub other: usize,
    /// The index of the bytes that it reads.
    pub label: usize,
    /// The index of its output. Only the edges of the second pass have one.
    pub output: usize,
}

/// What an edge or an exit emits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EdgeOutput {
    /// Where its constant output starts in the transducer's text.
    pub start: usize,
    /// The length of that.
    pub len: usize,
    /// Whether the byte that the edge reads is copied after it.
    pub copies: bool,
}

impl EdgeOutput {
    /// The index of the output that only copies its byte.
    pub const COPY: usize = 0;

    /// Its words.
    #[cfg(feature = "write")]
    #[must_use]
    pub fn words(self) -> [usize; 3] {
        [self.start, self.len, self.copies.into()]
    }
}
