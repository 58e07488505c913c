//! What finds the starts of matches from their ends, and what runs threads only near those ends.

use crate::reach::{Bound, NONE, Reach};
#[cfg(feature = "write")]
use crate::reach::{BoundDraft, ReachDraft};

/// How many bytes before a place tell the decoder and the assertions all that they need there.
pub const RUN_UP: usize = 8;

/// The bytes of a stream's history that are not there for threads: a run-up before the oldest
/// thread, and room for an end that is reported late.
pub const MARGIN: usize = 2 * RUN_UP;

/// The most positions of an automaton that reads backwards as bits. Its scratch has a fixed size.
pub const MAX_BACKWARD_POSITIONS: usize = 1024;

table! {
    /// The starts of a set.
    Starts, StartsDraft {
        /// For each symbol, what an assertion before it sees, and 16 times what one after it sees.
        contexts: bytes,
        /// Each [`Output`].
        outputs: [u8; Output::BYTES],
        /// The Mealy machines that read backwards.
        machines: tables,
        /// The position automata that do.
        automata: tables,
        /// Each [`Track`], in the order of their groups.
        tracks: tables,
        /// For each track, its output and then its suffix engine, or [`NONE`]. While that engine does
        /// not run, no thread of the track that can still match is older than `untriggered` bytes.
        engines: u32s,
        /// The most bytes that such a thread reads before it triggers its engine.
        untriggered: number,
        /// Each [`Group`].
        groups: tables,
        /// What holds for the threads of all outputs without a track.
        short: (Bound, BoundDraft),
        /// How many bytes of a stream must stay in memory.
        history: number,
        /// For how many a scanner has room: at least twice as many, so that it seldom drops any.
        room: number,
        /// The bytes of the states of all tracks.
        state_len: number,
    }
}

table! {
    /// What only the searches for leftmost matches need. It is an image of its own, so that the
    /// linker can drop it.
    Forward, ForwardDraft {
        /// For each symbol, whether a match can have it.
        accepted: bytes,
        /// The bytes of the longest match, or [`NONE`].
        longest: number,
        /// The Mealy machine of all patterns from a given start. It is empty if it would be large.
        machine: bytes,
        /// The same from one token to the next, or nothing.
        lexer: bytes,
    }
}

table! {
    /// Threads that are moved on only when they are asked for something, and then in leaps.
    Track, TrackDraft {
        /// Their automaton.
        threads: bytes,
        /// Where their state starts.
        state_at: number,
        /// Its length.
        state_len: number,
        /// Where they can leap to.
        reach: (Reach, ReachDraft),
        /// The rule's only wide loop, if a thread can leap while it stands there.
        wide_loop: {WideLoop, WideLoopDraft},
    }
}

table! {
    /// A loop that takes most text, such as `.*`.
    WideLoop, WideLoopDraft {
        /// Its position.
        position: number,
        /// The bytes that end a leap in it.
        leaving: set,
        /// What holds for a thread that has not reached it, and for the text of one since it left.
        outside: (Bound, BoundDraft),
    }
}

table! {
    /// Tracks with one bound, so that one look at the input can show that none has an old thread.
    Group, GroupDraft {
        /// The number of the first.
        first: number,
        /// How many there are.
        len: number,
        /// Whether they have heads, and so can pass over most text quickly.
        have_heads: flag,
        /// What holds for all their threads.
        bound: (Bound, BoundDraft),
    }
}

table! {
    /// The outputs with variables or back-references. The scan runs rougher patterns in their place.
    Registers, RegistersDraft {
        /// The threads that give their true matches.
        track: (Track, TrackDraft),
        /// For each output, whether it is one of them.
        outputs: bytes,
    }
}

impl Group<'_> {
    /// The numbers of its tracks.
    #[inline(always)]
    #[must_use]
    pub const fn tracks(&self) -> core::ops::Range<usize> {
        self.first..self.first + self.len
    }
}

/// How the start of one output's match is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Output {
    /// The fastest way.
    pub backward: Backward,
    /// The number of the track that takes over when that gives up.
    pub track: Option<usize>,
    /// Whether the symbol after a match can change its start.
    pub looks_ahead: bool,
}

/// A way from an end to its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backward {
    /// Every match has this many bytes.
    Fixed(usize),
    /// Every match has this many symbols.
    Symbols(usize),
    /// Every match starts at offset 0.
    Origin,
    /// The Mealy machine with this number.
    Machine(usize),
    /// The position automaton with this number.
    Automaton(usize),
    /// There is only the track.
    None,
}

impl Output {
    /// The length of one in a table.
    pub const BYTES: usize = 10;

    /// Reads it from its record.
    #[inline(always)]
    #[must_use]
    pub const fn read(&[kind, looks_ahead, a, b, c, d, e, f, g, h]: &[u8; Self::BYTES]) -> Self {
        let (number, track) =
            (u32::from_le_bytes([a, b, c, d]) as usize, u32::from_le_bytes([e, f, g, h]) as usize);
        let backward = match kind {
            0 => Backward::Fixed(number),
            1 => Backward::Machine(number),
            2 => Backward::Automaton(number),
            3 => Backward::Symbols(number),
            4 => Backward::Origin,
            _ => Backward::None,
        };
        Self {
            backward,
            track: if track == NONE { None } else { Some(track) },
            looks_ahead: looks_ahead != 0,
        }
    }

    /// Its record.
    #[cfg(feature = "write")]
    #[must_use]
    pub fn write(&self) -> [u8; Self::BYTES] {
        let (kind, number) = match self.backward {
            Backward::Fixed(len) => (0, len),
            Backward::Machine(number) => (1, number),
            Backward::Automaton(number) => (2, number),
            Backward::Symbols(len) => (3, len),
            Backward::Origin => (4, 0),
            Backward::None => (5, 0),
        };
        let [[a, b, c, d], [e, f, g, h]] = [number, self.track.unwrap_or(NONE)].map(crate::image::le_u32);
        [kind, self.looks_ahead.into(), a, b, c, d, e, f, g, h]
    }
}

impl Starts<'_> {
    /// The bytes for a bit for each output, unless no start is ever sought in the input.
    #[must_use]
    pub const fn held_len(&self) -> usize {
        if self.history == 0 { 0 } else { self.outputs.len().div_ceil(8) }
    }

    /// Whether its indices are in range, and each track is in one group.
    #[must_use]
    pub fn check(&self) -> bool {
        let is_sound = |output: Output| {
            output.track.is_none_or(|track| track < self.tracks.len())
                && match output.backward {
                    Backward::Fixed(_) | Backward::Symbols(_) | Backward::Origin => true,
                    Backward::Machine(number) => number < self.machines.len(),
                    Backward::Automaton(number) => {
                        let automaton = crate::positions::Positions::read(self.automata.get(number));
                        automaton.check() && 64 * automaton.words <= MAX_BACKWARD_POSITIONS
                    }
                    Backward::None => output.track.is_some(),
                }
        };
        let grouped = self.groups.iter().map(Group::read).flat_map(|group| group.tracks());
        self.room >= 2 * self.history
            && self.contexts.len() == 256
            && self.outputs.iter().map(Output::read).all(is_sound)
            && self.tracks.iter().all(|track| Track::read(track).reach.check())
            && self.engines.0.len() == 2 * self.tracks.len()
            && (self.untriggered == 0 || self.untriggered + MARGIN <= self.history)
            && grouped.eq(0..self.tracks.len())
    }
}
