//! What every engine reports its matches to.

use remealy::{Patterns, Span};

/// The callback of every engine: it counts matches and folds both their fields into a checksum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Tally {
    /// How many matches there were.
    pub count: u64,
    /// A sum over them, which does not depend on their order.
    pub checksum: u64,
}

impl Tally {
    /// That of some spans, as Vectorscan's callback makes it.
    pub fn of_spans<P: Patterns>(spans: impl Iterator<Item = Span<P>>) -> Self {
        let mut tally = Self::default();
        spans.for_each(|span| tally.add(span.pattern.index(), (span.end + (span.start << 20)) as u64));
        tally
    }

    /// Adds a match.
    #[inline(always)]
    pub fn add(&mut self, pattern: usize, end: u64) {
        self.count += 1;
        self.checksum = self.checksum.wrapping_add(end ^ (pattern as u64) << 40);
    }
}
