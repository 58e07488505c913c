//! How far back a thread can have started, as far as the bytes alone tell.
//!
//! The scan finds only ends. These tables say where a slower engine has to begin, if it is to meet
//! every thread of a rule that is alive at such an end.

use crate::filter::Filter;
#[cfg(feature = "write")]
use crate::filter::FilterDraft;

/// A number that is absent, such as the greatest length of `a+`.
pub const NONE: usize = u32::MAX as usize;

table! {
    /// What holds for all the text that one thread has read.
    Bound, BoundDraft {
        /// It has at most this many bytes, unless this is [`NONE`].
        bytes: number,
        /// It has at most this many bytes of `counted`.
        count: number,
        /// The bytes that no loop takes.
        counted: set,
        /// It has none of these.
        refused: set,
    }
}

table! {
    /// The bounds of one rule. A *wide loop* is a repeat such as `.*`, which takes most text and so
    /// leaves [`whole`](Self::whole) with little to say.
    Reach, ReachDraft {
        /// For any thread.
        whole: (Bound, BoundDraft),
        /// If the rule has a wide loop: for a thread's text outside such loops.
        outside: {Bound, BoundDraft},
        /// A filter that stops in every thread's text before its first wide loop.
        head: {Filter, FilterDraft},
        /// How many bytes that filter looks at before the last of a window.
        lead_in: number,
    }
}

impl Reach<'_> {
    /// Whether its filter is sound, and comes with the bound that it needs.
    #[must_use]
    pub fn check(&self) -> bool {
        self.head.is_none_or(|filter| filter.check() && self.outside.is_some())
    }
}
