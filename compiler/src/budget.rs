//! Bounds the work of a construction or a search, so that no pattern can make a build hang.

use crate::limits;

/// What is left of the work that one stage may do. A unit is about one allocation.
pub(crate) struct Budget(usize);

impl Budget {
    /// The budget of one stage of a transducer.
    pub(crate) fn new() -> Self {
        Self(limits::TRANSDUCER_WORK)
    }

    /// Takes `work` from the budget. Gives `None` once that has run out.
    pub(crate) fn spend(&mut self, work: usize) -> Option<()> {
        let left = self.0.checked_sub(work);
        self.0 = left.unwrap_or(0);
        left.map(drop)
    }
}

/// Why the definition of a transducer was given up.
pub(crate) enum Refusal {
    /// It has diagnostics already, or a definition that it uses has.
    Reported,
    /// A stage ran out of its [`Budget`].
    TooLarge,
}
