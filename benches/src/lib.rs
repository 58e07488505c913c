//! What the benchmarks share: workloads, peers, timing and tables.

pub mod generate;
pub mod peers;
pub mod report;
pub mod rule_sets;
mod tally;
pub mod timing;
pub mod user;
#[cfg(feature = "vectorscan")]
pub mod vectorscan;
pub mod workloads;

use remealy::{Patterns, Scanner, Span, SpanScanner, WithSpans};
pub use tally::Tally;

/// The matches of `input`, fed in chunks of `len` bytes.
#[inline(never)]
pub fn streamed<P: Patterns>(input: &[u8], len: usize) -> Tally {
    let (mut scanner, mut tally) = (Scanner::<P>::new(), Tally::default());
    input.chunks(len).for_each(|chunk| scanner.feed(chunk, |m| tally.add(m.pattern.index(), m.end)));
    scanner.finish(|m| tally.add(m.pattern.index(), m.end));
    tally
}

/// The spans of `input`, fed in chunks of `len` bytes.
pub fn streamed_spans<P: Patterns + WithSpans>(input: &[u8], len: usize) -> Tally {
    let (mut scanner, mut tally) = (SpanScanner::<P>::new(), Tally::default());
    let mut add = |span: Span<P, u64>| tally.add(span.pattern.index(), span.end + (span.start << 20));
    input.chunks(len).for_each(|chunk| scanner.feed(chunk, &mut add));
    scanner.finish(add);
    tally
}
