//! How far back a thread can have started, as far as the bytes alone tell.
//!
//! The scan finds only ends. These tables say where a slower engine has to begin, if it is to meet
//! every thread of a rule that is alive at such an end.

use crate::prefilter::Prefilter;
#[cfg(feature = "write")]
use crate::prefilter::PrefilterDraft;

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
    /// What is known of the threads of one rule.
    Reach, ReachDraft {
        /// What holds for all of them.
        whole: (Bound, BoundDraft),
        /// For a rule whose loops take most text, as `.*` does, so that `whole` has little to say.
        head: {Head, HeadDraft},
    }
}

table! {
    /// A beginning of a rule's pattern that has something rare in it.
    Head, HeadDraft {
        /// Its filter stops in the text of every thread that gets past the head. It has no `costs`,
        /// since `bound` says where to start.
        prefilter: (Prefilter, PrefilterDraft),
        /// What holds for a thread that has not got past the head.
        bound: (Bound, BoundDraft),
    }
}

impl Reach<'_> {
    /// Whether its filter is sound.
    #[must_use]
    pub fn check(&self) -> bool {
        self.head.is_none_or(|head| head.prefilter.check())
    }
}
