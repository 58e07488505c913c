//! What finds the starts of matches from their ends, and what runs threads only near those ends.

use crate::anchored::Anchored;
use crate::around::{Ahead, Behind};
use crate::lexer::Lexer;
use crate::positions::Positions;
use crate::reach::{Bound, NONE, Reach};
use crate::register_vm::RegisterVm;
#[cfg(feature = "write")]
use crate::{
    anchored::AnchoredDraft,
    around::{AheadDraft, BehindDraft},
    lexer::LexerDraft,
    positions::PositionsDraft,
    reach::{BoundDraft, ReachDraft},
    register_vm::RegisterVmDraft,
};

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
        machines: [Anchored, AnchoredDraft],
        /// The position automata that do.
        automata: [Positions, PositionsDraft],
        /// The tracks, in the order of their groups.
        tracks: [Track, TrackDraft],
        /// The two words of each track's [`TrackTrigger`].
        triggers: u32s,
        /// The most bytes that a thread which can still match reads before it triggers its suffix engine.
        untriggered: number,
        /// The groups of tracks.
        groups: [TrackGroup, TrackGroupDraft],
        /// What holds for the threads of all outputs without a track.
        short: (Bound, BoundDraft),
        /// How many bytes of a stream must stay in memory.
        history: number,
        /// For how many a scanner has room: at least twice as many, so that it seldom drops any.
        room: number,
        /// The bytes of the states of all tracks.
        state_len: number,
        /// How many bytes before the last symbol of a window an end may still be in doubt.
        lag: number,
        /// How many bytes before a place a scan must begin, to see all that is behind it there, or [`NONE`]. It is
        /// more than [`RUN_UP`] if and only if the set has look-around or `ignore`.
        run_up: number,
        /// The bytes that are passed over, if there are any. The automata then read bytes, whatever the scan does.
        ignored: {&[u8; 32]},
        /// Whether the set has the option `lines`.
        by_lines: flag,
        /// For each output, 1 if it has PCRE's `$`. It is empty if none has.
        dollars: bytes,
    }
}

table! {
    /// What only the searches for leftmost matches need. It is a table of its own, so that the
    /// linker can drop it.
    Forward, ForwardDraft {
        /// For each symbol, 1 if a match can have it, and otherwise 0.
        accepted: (&[u8; 256]),
        /// The bytes of the longest match, or [`NONE`].
        longest: number,
        /// The Mealy machine of all patterns from a given start, unless it would be large.
        machine: {Anchored, AnchoredDraft},
        /// The same from one token to the next, if the machine is small and has no assertions.
        lexer: {Lexer, LexerDraft},
    }
}

table! {
    /// Threads that are moved on only when they are asked for something, and then in leaps.
    Track, TrackDraft {
        /// Their automaton.
        threads: (RegisterVm, RegisterVmDraft),
        /// Where their state starts.
        state_at: number,
        /// Its length.
        state_len: number,
        /// Where they can leap to.
        reach: (Reach, ReachDraft),
        /// The rule's only wide loop, if a thread can leap while it stands there.
        wide_loop: {WideLoop, WideLoopDraft},
        /// What stands for its assertions, if the rule has look-around or the set has `ignore`.
        around: {TrackAround, TrackAroundDraft},
    }
}

table! {
    /// The machines beside threads that have no assertions.
    TrackAround, TrackAroundDraft {
        /// Its state is the position at which a new thread begins.
        behind: (Behind, BehindDraft),
        /// A position's edges to outputs lead to states of this instead.
        ahead: (Ahead, AheadDraft),
    }
}

impl Track<'_> {
    /// Whether its tables are sound, and its state fits in `state_len` bytes.
    #[must_use]
    pub fn check(&self, state_len: usize) -> bool {
        self.threads.check()
            && self.reach.check()
            && self.around.is_none_or(|around| around.behind.machine.check() && around.ahead.check())
            && self.state_len == self.threads.state_len()
            && self.state_at + self.state_len <= state_len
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
    TrackGroup, TrackGroupDraft {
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

impl TrackGroup<'_> {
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
    /// The fastest method.
    pub backward: Backward,
    /// The number of the track that takes over when that gives up.
    pub track: Option<usize>,
    /// Whether the symbol after a match can change its start.
    pub looks_ahead: bool,
}

/// How to get from an end to its start.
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
        let [[a, b, c, d], [e, f, g, h]] = [number, self.track.unwrap_or(NONE)].map(crate::table::le_u32);
        [kind, self.looks_ahead.into(), a, b, c, d, e, f, g, h]
    }
}

/// What the scan can tell about the threads of a track.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TrackTrigger {
    /// The track's output.
    pub output: usize,
    /// The suffix engine that its threads trigger. While that does not run, no thread that can still match
    /// is older than the table's `untriggered` bytes.
    pub engine: Option<usize>,
}

impl TrackTrigger {
    /// Its words.
    #[cfg(feature = "write")]
    #[must_use]
    pub fn words(self) -> [usize; 2] {
        [self.output, self.engine.unwrap_or(NONE)]
    }
}

impl Forward<'_> {
    /// Whether its machines are sound.
    #[must_use]
    pub fn check(&self) -> bool {
        self.machine.is_none_or(|machine| machine.check()) && self.lexer.is_none_or(|lexer| lexer.check())
    }
}

impl Starts<'_> {
    /// The trigger of a track.
    #[inline(always)]
    #[must_use]
    pub const fn trigger(&self, track: usize) -> TrackTrigger {
        let words = crate::table::U32s(&self.triggers.0.as_chunks::<2>().0[track]);
        TrackTrigger {
            output: words.get(0),
            engine: if words.get(1) == NONE { None } else { Some(words.get(1)) },
        }
    }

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
                    Backward::Automaton(number) => number < self.automata.len(),
                    Backward::None => output.track.is_some(),
                }
        };
        let fits_scratch = |automaton: Positions<'_>| 64 * automaton.words <= MAX_BACKWARD_POSITIONS;
        let grouped = self.groups.iter().flat_map(|group| group.tracks());
        self.room >= 2 * self.history
            && self.contexts.len() == 256
            && self.outputs.iter().map(Output::read).all(is_sound)
            && self.machines.iter().all(|machine| machine.check())
            && self.automata.iter().all(|automaton| automaton.check() && fits_scratch(automaton))
            && self.tracks.iter().all(|track| track.check(self.state_len))
            && self.triggers.len() == 2 * self.tracks.len()
            && (0..self.tracks.len()).all(|track| self.trigger(track).output < self.outputs.len())
            && (self.untriggered == 0 || self.untriggered + MARGIN <= self.history)
            && grouped.eq(0..self.tracks.len())
    }
}
