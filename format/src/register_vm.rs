//! The register VM: a position automaton whose threads carry registers, and the layout of its state.
//!
//! The state starts as zeros. It is, in order:
//!
//! | Bytes | What |
//! |---|---|
//! | [`HEADER_LEN`] | The decoder's history, a context, flags, and the number of threads. |
//! | A bit for each position | Which have a thread in the list that is being filled. |
//! | Twice `list_len` | Two lists of threads, which take turns as the current one. |
//! | [`variable_len`] for each variable | Its values. |
//!
//! A thread is a record of `record_len` bytes, of which all but the start are its *key*:
//!
//! | Bytes | What |
//! |---|---|
//! | [`POSITION_LEN`] | Its position. |
//! | [`CURSOR_LEN`], if there is any group or variable | How far it is through the text of one. |
//! | [`group_len`] for each group | The text that the group has captured. |
//! | [`START_LEN`], if starts are kept | Where its match started. |

use core::ops::Range;

use crate::context;
#[cfg(feature = "write")]
use crate::table::{le_u32, narrow};

/// The bytes of the state before its bit for each position.
pub const HEADER_LEN: usize = 9;
/// The bytes of a thread's position.
pub const POSITION_LEN: usize = size_of::<u32>();
/// The bytes of a thread's cursor.
pub const CURSOR_LEN: usize = size_of::<u16>();
/// The bytes of a thread's start.
pub const START_LEN: usize = size_of::<u64>();
/// The bytes of a variable before its values: whether one is empty, and the length of the others.
pub const VARIABLE_HEADER_LEN: usize = 1 + size_of::<u16>();
/// The most groups that back-references name. A set of them is a byte.
pub const MAX_GROUPS: usize = 8;

/// The bytes in a thread for a group of up to `capacity` bytes: its length, and then its text.
#[must_use]
pub const fn group_len(capacity: usize) -> usize {
    1 + capacity
}

/// The bytes in the state for a variable whose values have up to `capacity` bytes together. Each of
/// those has a second that says whether it ends its value.
#[must_use]
pub const fn variable_len(capacity: usize) -> usize {
    VARIABLE_HEADER_LEN + 2 * capacity
}

table! {
    /// A position automaton whose edges have look sets and work on registers.
    RegisterVm, RegisterVmDraft {
        /// For each symbol, its two contexts, as [`context::pack`] gives them.
        contexts: (&[u8; 256]),
        /// The class of each symbol. The symbols of a class start the same threads.
        classes: (&[u8; 256]),
        /// Where the edges that start a thread on each class begin in `edges`, and then where they end.
        first_edges: u32s,
        /// Each [`Set`](crate::Set) that a position reads.
        labels: [u8; 32],
        /// Each [`VmPosition`]. One more marks where the edges of the last end.
        positions: [u8; VmPosition::BYTES],
        /// Each [`VmEdge`]: first those that start threads, and then for each position those to
        /// positions and those to outputs.
        edges: [u8; VmEdge::BYTES],
        /// Where each group starts in a thread, and then where the last ends.
        groups: u32s,
        /// Where each variable starts, from [`values_at`](RegisterVm::values_at), and then where the last ends.
        variables: u32s,
        /// The capacity of each variable.
        capacities: u32s,
        /// The bytes of a thread.
        record_len: number,
        /// How many of those tell threads apart.
        key_len: number,
        /// Where the first list starts in the state.
        lists_at: number,
        /// The bytes of one list.
        list_len: number,
        /// Whether a thread can start after the start of input.
        restarts: flag,
    }
}

impl<'a> RegisterVm<'a> {
    /// Where the values of the variables start in the state.
    #[inline(always)]
    #[must_use]
    pub const fn values_at(&self) -> usize {
        self.lists_at + 2 * self.list_len
    }

    /// The bytes of the state.
    #[must_use]
    pub const fn state_len(&self) -> usize {
        self.values_at() + self.variables.get(self.capacities.len())
    }

    /// One of its positions.
    #[inline(always)]
    #[must_use]
    pub const fn position(&self, index: usize) -> VmPosition<'a> {
        VmPosition(&self.positions[index])
    }

    /// The edges that start a thread on `symbol`.
    #[inline(always)]
    pub fn first_edges(&self, symbol: u8) -> impl Iterator<Item = VmEdge<'a>> + use<'a> {
        let class = usize::from(self.classes[usize::from(symbol)]);
        self.edges[self.first_edges.get(class)..self.first_edges.get(class + 1)].iter().map(VmEdge)
    }

    /// The edges from the position `index` to positions.
    #[inline(always)]
    pub fn follow_edges(&self, index: usize) -> impl Iterator<Item = VmEdge<'a>> + use<'a> {
        self.edges[self.position(index).follow()].iter().map(VmEdge)
    }

    /// The edges from the position `index` to outputs.
    #[inline(always)]
    pub fn report_edges(&self, index: usize) -> impl Iterator<Item = VmEdge<'a>> + use<'a> {
        let (start, end) = (self.position(index).follow().end, self.position(index + 1).follow().start);
        self.edges[start..end].iter().map(VmEdge)
    }

    /// Whether its indices are in range, and the parts of its state do not overlap.
    #[must_use]
    pub fn check(&self) -> bool {
        let Some(count) = self.positions.len().checked_sub(1) else { return false };
        self.has_sound_layout(count) && self.has_sorted_edges() && self.has_sound_indices(count)
    }

    fn has_sound_layout(&self, count: usize) -> bool {
        let Some(groups) = self.groups.len().checked_sub(1) else { return false };
        let variables = self.capacities.len();
        let holds = |(index, capacity)| {
            self.variables.get(index) + variable_len(capacity) == self.variables.get(index + 1)
        };
        groups <= MAX_GROUPS
            && self.groups.divides(groups, self.key_len)
            && self.groups.get(0) == POSITION_LEN + if groups + variables > 0 { CURSOR_LEN } else { 0 }
            && [self.key_len, self.key_len + START_LEN].contains(&self.record_len)
            && self.list_len.is_multiple_of(self.record_len)
            && self.lists_at == HEADER_LEN + count.div_ceil(8)
            && self.variables.len() == variables + 1
            && self.capacities.iter().enumerate().all(holds)
    }

    fn has_sorted_edges(&self) -> bool {
        let follows = self.positions.iter().map(|record| VmPosition(record).follow());
        let bounds = self.first_edges.iter().chain(follows.flat_map(|follow| [follow.start, follow.end]));
        bounds.chain([self.edges.len()]).is_sorted()
            && self.classes.iter().all(|&class| usize::from(class) + 1 < self.first_edges.len())
    }

    fn has_sound_indices(&self, count: usize) -> bool {
        let reads_in_range = |index: usize| match self.position(index).reads() {
            Reads::Label(label) => label < self.labels.len(),
            Reads::Variable(variable) => variable < self.capacities.len(),
            Reads::Group { group, .. } => group + 1 < self.groups.len(),
        };
        let first_edges = self.edges[..self.position(0).follow().start].iter().map(VmEdge);
        let mut to_positions = first_edges.chain((0..count).flat_map(|index| self.follow_edges(index)));
        (0..count).all(reads_in_range) && to_positions.all(|edge| (edge.target() as usize) < count)
    }
}

/// What a position reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reads {
    /// A symbol of the label with this number.
    Label(usize),
    /// A value of the variable with this number.
    Variable(usize),
    /// The text of a group again.
    Group {
        /// The number of the group.
        group: usize,
        /// Whether the ASCII case may differ.
        any_case: bool,
    },
}

impl Reads {
    #[inline(always)]
    const fn read(number: usize) -> Self {
        let index = number / 4;
        match number % 4 {
            0 => Self::Label(index),
            1 => Self::Variable(index),
            kind => Self::Group { group: index, any_case: kind == 3 },
        }
    }

    #[cfg(feature = "write")]
    fn write(self) -> usize {
        match self {
            Self::Label(label) => 4 * label,
            Self::Variable(variable) => 4 * variable + 1,
            Self::Group { group, any_case } => 4 * group + 2 + usize::from(any_case),
        }
    }
}

/// The 32-bit number at `index` of a record.
#[inline(always)]
const fn number(record: &[u8; 16], index: usize) -> u32 {
    u32::from_le_bytes(record.as_chunks().0[index])
}

/// The record of a position. Its fields are read one by one, as most steps need only some.
#[derive(Clone, Copy, Debug)]
pub struct VmPosition<'a>(pub &'a [u8; VmPosition::BYTES]);

impl VmPosition<'_> {
    /// The length of one in a table.
    pub const BYTES: usize = 16;
    /// The flag of a position that may report whatever comes next.
    pub const REPORTS: u8 = 1;
    /// The flag of a position that may report, depending on what comes next.
    pub const WAITS: u8 = 2;

    /// What it reads.
    #[inline(always)]
    #[must_use]
    pub const fn reads(self) -> Reads {
        Reads::read(number(self.0, 0) as usize)
    }

    #[inline(always)]
    const fn follow(self) -> Range<usize> {
        number(self.0, 1) as usize..number(self.0, 2) as usize
    }

    /// Which of [`REPORTS`](Self::REPORTS) and [`WAITS`](Self::WAITS) it has.
    #[inline(always)]
    #[must_use]
    pub const fn flags(self) -> u8 {
        self.0[12]
    }

    /// The groups that it is inside of, and so adds its text to.
    #[inline(always)]
    #[must_use]
    pub const fn records(self) -> u8 {
        self.0[13]
    }

    /// The groups that a back-reference may need after it.
    #[inline(always)]
    #[must_use]
    pub const fn live(self) -> u8 {
        self.0[14]
    }
}

/// The fields of a [`VmPosition`], to write.
#[cfg(feature = "write")]
#[derive(Clone, Debug)]
pub struct VmPositionDraft {
    /// See [`VmPosition::reads`].
    pub reads: Reads,
    /// Its edges to positions. Those to outputs run from there to the edges of the next position.
    pub follow: Range<usize>,
    /// See [`VmPosition::flags`].
    pub flags: u8,
    /// See [`VmPosition::records`].
    pub records: u8,
    /// See [`VmPosition::live`].
    pub live: u8,
}

#[cfg(feature = "write")]
impl VmPositionDraft {
    /// What follows the last position, in a table with so many `edges`.
    #[must_use]
    pub const fn after_last(edges: usize) -> Self {
        Self { reads: Reads::Label(0), follow: edges..edges, flags: 0, records: 0, live: 0 }
    }

    /// Its record.
    #[must_use]
    pub fn write(&self) -> [u8; VmPosition::BYTES] {
        let [[a, b, c, d], [e, f, g, h], [i, j, k, l]] =
            [self.reads.write(), self.follow.start, self.follow.end].map(le_u32);
        [a, b, c, d, e, f, g, h, i, j, k, l, self.flags, self.records, self.live, 0]
    }
}

/// The record of an edge to a position or to an output: one epsilon path.
#[derive(Clone, Copy, Debug)]
pub struct VmEdge<'a>(pub &'a [u8; VmEdge::BYTES]);

impl VmEdge<'_> {
    /// The length of one in a table.
    pub const BYTES: usize = 16;
    /// What [`open_after`](Self::open_after) gives if it does not matter what comes next.
    pub const ALWAYS: u8 = !0;

    /// The row of its look set for the context `behind`: a bit for each context ahead in which it holds.
    #[inline(always)]
    #[must_use]
    pub const fn open_after(self, behind: u8) -> u8 {
        self.0[behind as usize % context::COUNT]
    }

    /// Whether its look set holds between these two contexts.
    #[inline(always)]
    #[must_use]
    pub const fn is_open(self, behind: u8, ahead: u8) -> bool {
        self.open_after(behind) >> ahead & 1 != 0
    }

    /// The position or the output.
    #[inline(always)]
    #[must_use]
    pub const fn target(self) -> u32 {
        number(self.0, 2)
    }

    /// The groups that it enters, whose text begins anew.
    #[inline(always)]
    #[must_use]
    pub const fn opens(self) -> u8 {
        self.0[12]
    }

    /// The groups, and from bit [`MAX_GROUPS`] on the variables, that it passes without reading. It can
    /// be taken only if all of them are empty.
    #[inline(always)]
    #[must_use]
    pub const fn empties(self) -> u32 {
        number(self.0, 3) >> 8
    }
}

/// The fields of a [`VmEdge`], to write.
#[cfg(feature = "write")]
#[derive(Clone, Debug)]
pub struct VmEdgeDraft {
    /// For each context behind, [`VmEdge::open_after`].
    pub look_set: [u8; context::COUNT],
    /// See [`VmEdge::target`].
    pub target: u32,
    /// See [`VmEdge::opens`].
    pub opens: u8,
    /// See [`VmEdge::empties`]. It must fit 24 bits.
    pub empties: u32,
}

#[cfg(feature = "write")]
impl VmEdgeDraft {
    /// Its record.
    #[must_use]
    pub fn write(&self) -> [u8; VmEdge::BYTES] {
        let ([a, b, c, d, e, f, g, h], [i, j, k, l]) = (self.look_set, self.target.to_le_bytes());
        let [m, n, _, _] = self.empties.to_le_bytes();
        [a, b, c, d, e, f, g, h, i, j, k, l, self.opens, m, n, narrow((self.empties >> 16) as usize)]
    }
}
