//! What the steps of a large set cost, in cycles. They are rounded from profiles of the real
//! workloads of the `throughput` benchmark, on Zen 5. Only their ratios matter.

/// A stop of the literal scan's filter, with its look at the index.
pub(super) const CANDIDATE: f64 = 50.0;
/// One window of a bit matrix, at each look.
pub(super) const MATRIX_FACTOR: f64 = 0.03;
/// Starting a suffix engine, and putting it away again.
pub(super) const ENGINE_START: f64 = 100.0;
/// One symbol in a suffix engine.
pub(super) const ENGINE_STEP: f64 = 8.0;
/// One position of a part that reads every symbol as bit streams, for each symbol.
pub(super) const STREAM_POSITION: f64 = 0.015;
/// A stop of the filter for a rule's head, with the threads that it starts. This one is from the
/// `findings` benchmark.
pub(super) const HEAD_STOP: f64 = 800.0;

/// Letters in a word are far from independent, so each is this much likelier than it seems.
pub(super) const CORRELATION: f64 = 1.7;
