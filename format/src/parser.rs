//! What reads the groups of a match from a stream, without keeping the input.
//!
//! Each field has a [`Cell`], which takes in its group's bytes as they pass. The cells of one pattern lie side by
//! side in a *frame*. Several matches may be under way at once, so each thread that has begun a field has a frame
//! of its own. Frames are in the order of their threads' priority.
//!
//! The tags of the automaton speak of cells: `2 * n` opens cell `n`, and `2 * n + 1` appends the symbol to it.

use crate::prefilter::Prefilter;
use crate::prioritized::Prioritized;
#[cfg(feature = "write")]
use crate::{prefilter::PrefilterDraft, prioritized::PrioritizedDraft};

table! {
    /// A parser. Its memory has the decoder's state, if there is a decoder, then what its engine needs, and then
    /// the frames.
    Parser, ParserDraft {
        /// What moves the threads on.
        engine: (ParserEngine, ParserEngineDraft),
        /// Each [`Cell`], of one pattern after another.
        cells: [u8; Cell::BYTES],
        /// Where the frames start in the memory.
        frames_at: number,
        /// The bytes of a frame.
        frame_len: number,
        /// The bytes of the memory.
        memory_len: number,
        /// Finds where in a chunk a match can be.
        prefilter: {Prefilter, PrefilterDraft},
    }
}

one_of! {
    /// The automaton of a parser, in the form in which it runs.
    ParserEngine, ParserEngineDraft {
        /// A deterministic machine.
        0 => Rows(ParserRows, ParserRowsDraft),
        /// A list of threads, where that would be too large.
        1 => Threads(ParserThreads, ParserThreadsDraft),
    }
}

table! {
    /// A deterministic machine whose states are lists of threads. Each has a row. Row 0 is the start, and the rows are
    /// sorted into the five kinds that the numbers below part.
    ParserRows, ParserRowsDraft {
        /// There are none if the derive has them as code.
        transitions: {ParserTransitions, ParserTransitionsDraft},
        /// In the rows before this one, no match is under way.
        first_active: number,
        /// The rows from this one on have a head.
        first_headed: number,
        /// The rows from this one on have something to do when they are entered.
        first_busy: number,
        /// In the rows from this one on, a match has ended. They have no transitions.
        first_ready: number,
        /// Whether a match can be settled by the symbol after it.
        looks_ahead: flag,
        /// The heads: [`ON_ENTRY`](ParserRows::ON_ENTRY), [`AT_END`](ParserRows::AT_END) and
        /// [`ENDING`](ParserRows::ENDING). A row without one has 0 for each.
        heads: u16s,
        /// Lists of [`FrameStep`]s, each of which ends with [`FrameStep::END`]. The first is empty.
        steps: [u8; FrameStep::BYTES],
    }
}

table! {
    /// The transitions of [`ParserRows`], by column.
    ParserTransitions, ParserTransitionsDraft {
        /// For each symbol, where its column starts in `cells`.
        columns: (&[u16; 256]),
        /// For each column and row, the next row.
        cells: u16s,
    }
}

impl ParserRows<'_> {
    /// The entry of a head with the steps for the symbol that has led to the row.
    pub const ON_ENTRY: usize = 0;
    /// The entry with the steps that leave the cells of the match so far in the first frame.
    pub const AT_END: usize = 1;
    /// The entry with that match: 0 for none, or else [`ending`](Self::ending).
    pub const ENDING: usize = 2;
    /// The entries of a head.
    pub const HEAD: usize = 3;

    /// One `entry` of the head of `row`.
    #[inline(always)]
    #[must_use]
    pub const fn head(&self, row: usize, entry: usize) -> usize {
        match row.checked_sub(self.first_headed) {
            Some(head) => self.heads.get_or_zero(Self::HEAD * head + entry),
            None => 0,
        }
    }

    /// The entry for a match of `pattern`. One that `was_settled` has ended before the last symbol.
    #[must_use]
    pub const fn ending(pattern: usize, was_settled: bool) -> usize {
        2 * (pattern + 1) + was_settled as usize
    }

    /// The reverse of [`ending`](Self::ending).
    #[inline(always)]
    #[must_use]
    pub const fn read_ending(entry: usize) -> Option<(usize, bool)> {
        if entry == 0 { None } else { Some((entry / 2 - 1, entry % 2 == 1)) }
    }
}

table! {
    /// An automaton that is run a thread at a time.
    ParserThreads, ParserThreadsDraft {
        /// Its nodes and edges.
        automaton: (Prioritized, PrioritizedDraft),
        /// For each symbol, its two contexts, as [`pack`](crate::context::pack) gives them.
        contexts: (&[u8; 256]),
        /// For each node, the look set in which a match has ended once a thread is there.
        endings: u64s,
        /// For each node, 1 if a thread there has a frame.
        has_frame: bytes,
        /// The most threads, without the one that waits for a match to start.
        threads: number,
    }
}

impl ParserThreads<'_> {
    /// The bytes of the note that a step keeps on each frame: where it comes from, and by which edge.
    pub const NOTE_LEN: usize = 6;

    /// The memory that it needs: the context behind, whether a match has ended, the node of each thread before and
    /// after a step, and the notes.
    #[must_use]
    pub const fn memory_len(threads: usize, frames: usize) -> usize {
        2 + 2 * 2 * threads + Self::NOTE_LEN * frames
    }
}

/// What a cell makes of its group's bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellKind {
    /// It keeps them all. With a capacity of 0 it keeps only their place.
    Text,
    /// It keeps the magnitude of the decimal number that they are, from its lowest byte.
    Integer,
}

/// The place of a field in its frame. It has a byte of flags, the group's offset and its length as 32 bits each,
/// and then the content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    /// Where it starts in the frame.
    pub at: usize,
    /// The bytes of its content.
    pub capacity: usize,
    /// What the content is.
    pub kind: CellKind,
}

impl Cell {
    /// The length of one in a table.
    pub const BYTES: usize = 5;
    /// The bytes that it has in a frame before its content.
    pub const HEAD: usize = 9;

    /// Reads it from its record.
    #[inline(always)]
    #[must_use]
    pub const fn read(&[at_low, at_high, low, high, kind]: &[u8; Self::BYTES]) -> Self {
        Self {
            at: u16::from_le_bytes([at_low, at_high]) as usize,
            capacity: u16::from_le_bytes([low, high]) as usize,
            kind: if kind == 0 { CellKind::Text } else { CellKind::Integer },
        }
    }

    /// Its record.
    #[cfg(feature = "write")]
    #[must_use]
    pub fn write(&self) -> [u8; Self::BYTES] {
        let [at, capacity] =
            [self.at, self.capacity].map(|value| crate::table::narrow::<u16>(value).to_le_bytes());
        [at[0], at[1], capacity[0], capacity[1], u8::from(self.kind == CellKind::Integer)]
    }

    /// Where it ends in the frame.
    #[inline(always)]
    #[must_use]
    pub const fn end(&self) -> usize {
        self.at + Self::HEAD + self.capacity
    }
}

/// One change to the frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FrameStep {
    /// A thread takes over the cells of the one that it comes from.
    Copy {
        /// Its frame.
        to: usize,
        /// The other's.
        from: usize,
    },
    /// A thread gets this frame, with no cell open.
    Clear(usize),
    /// A thread passes a tag.
    Tag {
        /// Its frame.
        frame: usize,
        /// The tag.
        tag: usize,
    },
}

impl FrameStep {
    /// The length of one in a table.
    pub const BYTES: usize = 4;
    /// The record that ends a list.
    pub const END: [u8; Self::BYTES] = [0; Self::BYTES];
    /// The most frames that a record can number.
    pub const MAX_FRAMES: usize = 256;

    /// Reads it from its record, unless that is [`END`](Self::END).
    #[inline(always)]
    #[must_use]
    pub const fn read(&[kind, frame, low, high]: &[u8; Self::BYTES]) -> Option<Self> {
        let (frame, argument) = (frame as usize, u16::from_le_bytes([low, high]) as usize);
        match kind {
            0 => None,
            1 => Some(Self::Copy { to: frame, from: argument }),
            2 => Some(Self::Clear(frame)),
            _ => Some(Self::Tag { frame, tag: argument }),
        }
    }

    /// Its record.
    #[cfg(feature = "write")]
    #[must_use]
    pub fn write(self) -> [u8; Self::BYTES] {
        use crate::table::narrow;
        let (kind, frame, argument) = match self {
            Self::Copy { to, from } => (1, to, from),
            Self::Clear(frame) => (2, frame, 0),
            Self::Tag { frame, tag } => (3, frame, tag),
        };
        let [low, high] = narrow::<u16>(argument).to_le_bytes();
        [kind, narrow(frame), low, high]
    }

    /// The steps that give each of `frames` threads the frame that it comes from, or a clear one. Threads keep
    /// their order, so those that move down go first, from the lowest, and then those that move up, from the
    /// highest. No frame is then overwritten before it is read.
    #[inline]
    pub fn rearranging(
        frames: usize,
        source: impl Fn(usize) -> Option<usize> + Copy,
    ) -> impl Iterator<Item = Self> {
        let copy = move |to: usize, is_down: bool| {
            source(to)
                .filter(|&from| from != to && (from > to) == is_down)
                .map(|from| Self::Copy { to, from })
        };
        let down = (0..frames).filter_map(move |to| copy(to, true));
        let up = (0..frames).rev().filter_map(move |to| copy(to, false));
        down.chain(up).chain((0..frames).filter(move |&to| source(to).is_none()).map(Self::Clear))
    }
}

impl Parser<'_> {
    /// Whether its cells, frames and rows are in range.
    #[must_use]
    pub fn check(&self) -> bool {
        let is_frame = |frame: usize| self.frames_at + (frame + 1) * self.frame_len <= self.memory_len;
        let is_sound = |step: FrameStep| match step {
            FrameStep::Copy { to, from } => is_frame(to) && is_frame(from),
            FrameStep::Clear(frame) => is_frame(frame),
            FrameStep::Tag { frame, tag } => is_frame(frame) && tag / 2 < self.cells.len(),
        };
        let engine_is_sound = match self.engine {
            ParserEngine::Rows(rows) => {
                let count = rows.first_headed + rows.heads.len() / ParserRows::HEAD;
                rows.steps.iter().filter_map(FrameStep::read).all(is_sound)
                    && rows.steps.last() == Some(&FrameStep::END)
                    && [rows.first_active, rows.first_headed, rows.first_busy, rows.first_ready, count]
                        .is_sorted()
                    && rows.transitions.is_none_or(|ParserTransitions { columns, cells }| {
                        columns.iter().all(|column| column + rows.first_ready <= cells.len())
                            && cells.iter().all(|row| row < count)
                    })
            }
            ParserEngine::Threads(threads) => {
                let nodes = threads.automaton.node_count();
                threads.automaton.check()
                    && threads.automaton.slots <= 2 * self.cells.len()
                    && (threads.endings.0.len(), threads.has_frame.len()) == (nodes, nodes)
            }
        };
        engine_is_sound
            && is_frame(0)
            && self.cells.iter().all(|cell| Cell::read(cell).end() <= self.frame_len)
            && self.prefilter.is_none_or(|prefilter| prefilter.check())
    }
}

#[cfg(test)]
mod tests {
    use super::FrameStep;

    #[test]
    fn frames_move_both_ways_without_overwriting_one_that_is_still_needed() {
        let sources = [Some(0), Some(0), None, Some(1), Some(5), Some(6), Some(6)];
        let mut frames = *b"abcdefg";
        for step in FrameStep::rearranging(sources.len(), |to| sources[to]) {
            match step {
                FrameStep::Copy { to, from } => frames[to] = frames[from],
                FrameStep::Clear(frame) | FrameStep::Tag { frame, .. } => frames[frame] = b'-',
            }
        }
        assert_eq!(&frames, b"aa-bfgg");
    }
}
