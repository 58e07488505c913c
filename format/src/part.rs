//! A part of a set of patterns: one automaton that reads every symbol.

use crate::mealy::Mealy;
#[cfg(feature = "write")]
use crate::mealy::MealyDraft;
use crate::positions::Positions;
#[cfg(feature = "write")]
use crate::positions::PositionsDraft;

table! {
    /// An automaton, and its place in a scanner's state. Its [`Kernels`](crate::kernels::Kernels) are a
    /// table of their own, so that a program without them does not link it.
    Part, PartDraft {
        /// Where its state starts.
        state_at: number,
        /// The bytes of its state: the number of a Mealy state, or a bit for each position.
        state_len: number,
        /// The automaton.
        automaton: (Automaton, AutomatonDraft),
    }
}

one_of! {
    /// The automaton of a part.
    Automaton, AutomatonDraft {
        /// A deterministic one.
        0 => Mealy(Mealy, MealyDraft),
        /// One with a bit for each position, where the deterministic one would be too large.
        1 => Positions(Positions, PositionsDraft),
    }
}

impl Part<'_> {
    /// Whether its automaton is sound, and its state fits in a scanner's `state_len` bytes.
    #[must_use]
    pub fn check(&self, state_len: usize) -> bool {
        self.state_at + self.state_len <= state_len
            && match self.automaton {
                Automaton::Mealy(mealy) => mealy.check() && self.state_len == Mealy::STATE_LEN,
                Automaton::Positions(positions) => {
                    positions.check() && self.state_len == positions.count().div_ceil(8)
                }
            }
    }
}
