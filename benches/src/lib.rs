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
    /// Adds a match.
    #[inline(always)]
    pub fn add(&mut self, pattern: usize, end: u64) {
        self.count += 1;
        self.checksum = self.checksum.wrapping_add(end ^ (pattern as u64) << 40);
    }
}
