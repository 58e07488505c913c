//! What the benchmarks share: workloads, peers, timing and tables.

pub mod generate;
pub mod peers;
pub mod report;
pub mod rule_sets;
pub mod timing;
pub mod user;
#[cfg(feature = "vectorscan")]
pub mod vectorscan;
pub mod workloads;

use remealy::{Patterns, Span, SpanScanner, WithSpans};

/// The callback of every engine: it counts matches and folds both their fields into a checksum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Tally {
    /// How many matches there were.
    pub count: u64,
    /// A sum over them, which does not depend on their order.
    pub checksum: u64,
}

/// The spans of `input`, fed in chunks of `len` bytes.
pub fn streamed_spans<P: Patterns + WithSpans>(input: &[u8], len: usize) -> Tally {
    let (mut scanner, mut tally) = (SpanScanner::<P>::new(), Tally::default());
    let mut add = |span: Span<P, u64>| tally.add(span.pattern.index(), span.end + (span.start << 20));
    input.chunks(len).for_each(|chunk| scanner.feed(chunk, &mut add));
    scanner.finish(add);
    tally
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
