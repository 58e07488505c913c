//! Bounds the work of a construction or a search, so that no pattern can make a build hang.
//!
//! Work is counted and not timed, so an input is accepted or refused alike on every computer. A unit
//! is about one allocation. The charges are rough, but changing one moves the line between the two.

use crate::limits;

/// The work of making one edge or state: building it, hashing it and storing it.
pub(crate) const ITEM_WORK: usize = 4;

/// The work of `steps` that allocate nothing, such as copying a byte or testing a label.
pub(crate) const fn bulk_work(steps: usize) -> usize {
    steps / 16
}

/// What is left of the work that one stage may do.
pub(crate) struct Budget(usize);

impl Budget {
    /// The budget of one stage of a transducer.
    pub(crate) fn new() -> Self {
        Self::of(limits::TRANSDUCER_WORK)
    }

    /// A budget of `work` units.
    pub(crate) fn of(work: usize) -> Self {
        Self(work)
    }

    /// Takes `work` from the budget. If less than that is left, it fails and takes nothing.
    pub(crate) fn spend(&mut self, work: usize) -> Result<(), Exceeded> {
        if work > self.0 {
            return Err(Exceeded::Work);
        }
        self.0 -= work;
        Ok(())
    }
}

/// The limit that stopped a construction.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Exceeded {
    /// It found more states than this.
    States(usize),
    /// It ran out of its [`Budget`].
    Work,
}

/// Why the definition of a transducer was given up.
pub(crate) enum Refusal {
    /// It has diagnostics already, or a definition that it uses has.
    Reported,
    /// A stage passed one of its limits.
    TooLarge,
}

impl From<Exceeded> for Refusal {
    fn from(_: Exceeded) -> Self {
        Self::TooLarge
    }
}
