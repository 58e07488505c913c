//! The part of a set that has variables or back-references.

use crate::starts::Track;
#[cfg(feature = "write")]
use crate::starts::TrackDraft;

table! {
    /// The outputs with variables or back-references. The scan runs relaxed patterns in their place.
    Registers, RegistersDraft {
        /// The register VM that gives their true matches.
        track: (Track, TrackDraft),
        /// For each output, whether it is one of them.
        outputs: bytes,
    }
}

impl Registers<'_> {
    /// Whether its track is sound, and its state fits in `state_len` bytes.
    #[must_use]
    pub fn check(&self, state_len: usize) -> bool {
        self.track.check(state_len)
    }
}
