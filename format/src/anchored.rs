//! A Mealy machine that matches from a given place, forwards or backwards.

use crate::context;
use crate::mealy::Mealy;
#[cfg(feature = "write")]
use crate::mealy::MealyDraft;
use crate::reach::NONE;

table! {
    /// An anchored machine. Its first symbol is not input but the context on the far side of the place, for
    /// the assertions there.
    Anchored, AnchoredDraft {
        /// The transitions.
        mealy: (Mealy, MealyDraft),
        /// The row after each context.
        starts: (&[u16; context::COUNT]),
        /// Whether those differ, or any output waits for the next symbol.
        has_assertions: flag,
        /// For each row, its [`first_ended`](Anchored::first_ended) and then its
        /// [`first_ends`](Anchored::first_ends).
        firsts: u32s,
    }
}

impl Anchored<'_> {
    /// The first row, where an assertion sees `context` on the far side of the place.
    #[inline(always)]
    #[must_use]
    pub const fn start(&self, context: u8) -> usize {
        // The remainder spares a bounds check.
        self.starts.get(context as usize % context::COUNT)
    }

    /// The lowest output of `row` that ended before the symbol, or [`NONE`]. For a row that is a state,
    /// the symbol is the end of input.
    #[inline(always)]
    #[must_use]
    pub const fn first_ended(&self, row: usize) -> usize {
        self.firsts.get(2 * row)
    }

    /// The lowest output of `row` that ends with the symbol, or [`NONE`].
    #[inline(always)]
    #[must_use]
    pub const fn first_ends(&self, row: usize) -> usize {
        self.firsts.get(2 * row + 1)
    }

    /// Whether its rows are in range, and each copied row has an output.
    #[must_use]
    pub fn check(&self) -> bool {
        let rows = self.mealy.rows();
        self.mealy.check()
            && self.starts.iter().all(|row| row < self.mealy.states)
            && self.firsts.len() == 2 * rows
            && (self.mealy.states..rows)
                .all(|row| self.first_ended(row) != NONE || self.first_ends(row) != NONE)
    }
}
