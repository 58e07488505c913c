//! What look-around and `ignore` add to the tables.
//!
//! The scan needs no machine of its own for look-around, only [`Late`] to put in order what it reports late. A search
//! that begins in the middle of the input asks [`Behind`] how, and one that finds starts asks [`Ahead`] which of its
//! threads have matched.

use crate::reach::NONE;

table! {
    /// A complete deterministic machine with no outputs.
    SymbolDfa, SymbolDfaDraft {
        /// The class of each symbol.
        classes: (&[u8; 256]),
        /// How many classes there are.
        width: number,
        /// For each state and class, the next state.
        cells: u16s,
    }
}

impl SymbolDfa<'_> {
    /// How many states there are.
    #[must_use]
    pub const fn states(&self) -> usize {
        self.cells.len() / self.width
    }

    /// The state that `symbol` leads to from `state`.
    #[inline(always)]
    #[must_use]
    pub const fn next(&self, state: usize, symbol: u8) -> usize {
        self.cells.get(state * self.width + self.classes[symbol as usize] as usize)
    }

    /// Whether its classes and states are in range.
    #[must_use]
    pub fn check(&self) -> bool {
        self.classes.iter().all(|&class| usize::from(class) < self.width)
            && self.cells.iter().all(|state| state < self.states())
    }
}

table! {
    /// Follows what assertions see behind a place. It is in state 0 at the start of input.
    Behind, BehindDraft {
        /// Its transitions.
        machine: (SymbolDfa, SymbolDfaDraft),
        /// How many bytes before a place decide its state there, or [`NONE`].
        sight: number,
        /// The bytes after which its state does not depend on what came before.
        resets: set,
    }
}

table! {
    /// Reads on from the end of a match, until it is in [`Ahead::FAILS`] or [`Ahead::HOLDS`]. It has no other loop.
    Ahead, AheadDraft {
        /// Its transitions.
        machine: (SymbolDfa, SymbolDfaDraft),
        /// For each state, 1 if the match holds when the input ends there, and otherwise 0.
        holds_at_end: bytes,
    }
}

impl Ahead<'_> {
    /// The state in which a look-ahead has failed.
    pub const FAILS: usize = 0;
    /// The state in which all have held.
    pub const HOLDS: usize = 1;

    /// Whether its states are in range.
    #[must_use]
    pub fn check(&self) -> bool {
        self.machine.check() && self.holds_at_end.len() == self.machine.states()
    }
}

table! {
    /// The reports about ends that an automaton has read past. They are numbered after the outputs.
    ///
    /// Its state is a [header](Late::HEADER_LEN), then the last `history` bytes, and then two bits for each output
    /// and each of the last `ages` ends.
    Late, LateDraft {
        /// How many outputs there are.
        outputs: number,
        /// Two words for each report: an output or [`NONE`], and a lag. See [`Late::report`].
        reports: u32s,
        /// An end that is still in doubt is fewer bytes back than this.
        ages: number,
        /// How many bytes are kept to count characters back. It is 0 if a lag counts bytes.
        history: number,
        /// Where its state starts.
        state_at: number,
    }
}

impl Late<'_> {
    /// The bytes of the state before its history.
    pub const HEADER_LEN: usize = 4;

    /// The output that the report `id` is about, and how far back its end is. Without an output, it says only that
    /// this end is still in doubt. `None` if `id` is an output itself.
    #[inline(always)]
    #[must_use]
    pub const fn report(&self, id: usize) -> Option<(Option<usize>, usize)> {
        let Some(index) = id.checked_sub(self.outputs) else { return None };
        let output = self.reports.get(2 * index);
        Some((if output == NONE { None } else { Some(output) }, self.reports.get(2 * index + 1)))
    }

    /// The bytes of its state.
    #[must_use]
    pub const fn state_len(&self) -> usize {
        Self::HEADER_LEN + self.history + (2 * self.outputs * self.ages).div_ceil(8)
    }

    /// Whether its outputs and lags are in range, and its state fits in `state_len` bytes.
    #[must_use]
    pub fn check(&self, state_len: usize) -> bool {
        let mut reports = (0..self.reports.len() / 2).filter_map(|index| self.report(self.outputs + index));
        reports.all(|(output, lag)| output.is_none_or(|output| output < self.outputs) && lag < self.ages)
            && self.ages <= usize::from(u16::MAX)
            && self.state_at + self.state_len() <= state_len
    }
}

table! {
    /// The bytes that are dropped before any automaton reads.
    Ignored, IgnoredDraft {
        /// Those bytes.
        bytes: set,
        /// For how many of the last bytes that were kept the state says how far back they are, in 32 bits each. A
        /// match that is still to be reported can end with any of them.
        remembered: number,
        /// Where that is in the state.
        state_at: number,
    }
}

impl Ignored<'_> {
    /// The bytes of its state.
    #[must_use]
    pub const fn state_len(&self) -> usize {
        size_of::<u32>() * self.remembered
    }
}
