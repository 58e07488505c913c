//! Suffix engines: position automata that run only from a *trigger* until their threads are dead.
//!
//! A trigger is an output after the user's. The literal scan or a part that reads every symbol
//! reports it when a thread may have reached the engine.

use crate::literals::LiteralScan;
#[cfg(feature = "write")]
use crate::literals::LiteralScanDraft;
use crate::positions::Positions;
#[cfg(feature = "write")]
use crate::positions::PositionsDraft;

/// The most symbols of earlier chunks that a scanner keeps.
pub const MAX_HISTORY: usize = 352;

table! {
    /// The suffix engines of a set, and the literal scan that triggers them.
    Suffixes, SuffixesDraft {
        /// The literal scan, unless parts report all the triggers.
        scan: {LiteralScan, LiteralScanDraft},
        /// Where the state has how many symbols were read, in two bytes that saturate, and then
        /// the last of those symbols.
        history_at: number,
        /// How many symbols it keeps. With none it has no count either.
        history: number,
        /// Whether every match begins at the start of input, so that no factor ends after the
        /// first `history` symbols.
        anchored: flag,
        /// The output of the first trigger.
        first_trigger: number,
        /// For each trigger, its engine and the position that it makes active, or [`LOOK_BACK`].
        triggers: u32s,
        /// The outputs of the triggers that the start of input gives.
        at_start: u32s,
        /// Where the state has a bit for each engine, set while it has a thread.
        running_at: number,
        /// The engines.
        engines: [Suffix, SuffixDraft],
    }
}

/// Stands for the position of a trigger whose factor is not all that comes before it. The engine
/// then reads the last symbols again, to find which of its entry positions are active.
pub const LOOK_BACK: usize = u32::MAX as usize;

impl<'a> Suffixes<'a> {
    /// How many engines there are.
    #[inline(always)]
    #[must_use]
    pub const fn count(&self) -> usize {
        self.engines.len()
    }

    /// One of the engines.
    #[inline(always)]
    #[must_use]
    pub const fn engine(&self, index: usize) -> Suffix<'a> {
        self.engines.get(index)
    }

    /// The engine that `output` triggers, and the position that it makes active or [`LOOK_BACK`].
    /// `None` if it is no trigger: a user's output, or that of a voided event.
    #[inline(always)]
    #[must_use]
    pub const fn trigger(&self, output: usize) -> Option<(usize, usize)> {
        let index = output.wrapping_sub(self.first_trigger);
        if index < self.triggers.len() / 2 {
            Some((self.triggers.get(2 * index), self.triggers.get(2 * index + 1)))
        } else {
            None
        }
    }

    /// Whether it and all its tables are sound.
    #[must_use]
    pub fn check(&self) -> bool {
        let is_sound = |index: usize| {
            let engine = self.engine(index);
            let is_own = |output: usize| self.trigger(output).is_some_and(|(engine, _)| engine == index);
            let stored: usize = engine.fields.iter().map(|field| Field::read(field).len).sum();
            engine.positions.check()
                && engine.reach <= self.history
                && engine.first_stored + stored == engine.positions.count()
                && (engine.first_trigger..engine.first_trigger + engine.triggers).all(is_own)
        };
        self.history <= MAX_HISTORY
            && self.scan.is_none_or(|scan| scan.check(self.history))
            && (0..self.count()).all(is_sound)
    }
}

table! {
    /// One suffix engine.
    Suffix, SuffixDraft {
        /// The output of its first trigger.
        first_trigger: number,
        /// How many triggers it has.
        triggers: number,
        /// The most symbols that a thread reads up to and with an entry position, if it looks back.
        reach: number,
        /// The bit of the state at which its fields start.
        state_bit: number,
        /// The positions before this one serve only to look back, and are not stored.
        first_stored: number,
        /// Its automaton.
        positions: (Positions, PositionsDraft),
        /// Its entry positions, if it looks back.
        entries: u64s,
        /// If it looks back, the [`Set`](crate::Set) of symbols with which a thread can go on
        /// towards an entry position.
        accepted: [u8; 32],
        /// Each [`Field`], which together cover the stored positions. In the state, the counter of each
        /// gap among those follows them.
        fields: u32s,
    }
}

/// A run of an engine's positions that is stored as one number between chunks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    /// How many positions it has.
    pub len: usize,
    /// Which of them can be active together.
    pub shape: Shape,
}

/// Which of a field's positions can be active together. The number is zero if none is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Any of up to 32. The number has a bit for each.
    Any = 0,
    /// At most one. The number is its place, from one.
    One = 1,
    /// The first so many.
    First = 2,
    /// The last so many.
    Last = 3,
}

impl Field {
    /// The field that holds the counter of a gap of `len` symbols.
    #[inline(always)]
    #[must_use]
    pub const fn of_gap(len: usize) -> Self {
        Self { len, shape: Shape::Last }
    }

    /// The length of its number.
    #[inline(always)]
    #[must_use]
    pub const fn bits(self) -> usize {
        if matches!(self.shape, Shape::Any) { self.len } else { self.len.ilog2() as usize + 1 }
    }

    /// Reads it from its number in a table.
    #[inline(always)]
    #[must_use]
    pub const fn read(number: usize) -> Self {
        Self { len: number / 4, shape: [Shape::Any, Shape::One, Shape::First, Shape::Last][number % 4] }
    }

    /// Its number in a table.
    #[must_use]
    pub const fn write(self) -> usize {
        self.len * 4 + self.shape as usize
    }
}
