//! The counters of a narrow automaton's gaps.
//!
//! A *gap* such as `.{0,100}` is one position with a loop, in place of a hundred. Its *feeders* are the
//! positions that lead into it. The loop is open from a symbol that follows a feeder until the gap's
//! length has passed. Only the latest entry counts, as its thread outlives all earlier ones.

use remealy_format::positions::Positions;

/// For each gap, the offset of the first symbol that its loop no longer takes.
pub(super) struct Deadlines {
    of_gaps: [usize; Positions::MAX_GAPS],
    /// No open loop closes before this offset.
    pub(super) next: usize,
}

impl Deadlines {
    /// `left` has how many more symbols each gap takes, from the one at `at` on.
    #[inline(always)]
    pub(super) const fn load(table: &Positions<'_>, left: &[u64], at: usize) -> Self {
        let (mut of_gaps, mut gap) = ([0; Positions::MAX_GAPS], 0);
        while gap < table.gap_count() {
            of_gaps[gap] = at + left[gap] as usize;
            gap += 1;
        }
        // With any gap, the first symbol calls `update`, which finds out which loops are open.
        Self { of_gaps, next: if gap == 0 { usize::MAX } else { at } }
    }

    /// The reverse of [`load`](Self::load).
    #[inline(always)]
    pub(super) const fn store(&self, table: &Positions<'_>, left: &mut [u64], at: usize) {
        let mut gap = 0;
        while gap < table.gap_count() {
            left[gap] = self.of_gaps[gap].saturating_sub(at) as u64;
            gap += 1;
        }
    }

    /// Restarts the counters that `active` feeds. Returns `loops` with those of the gaps as they
    /// are for the symbol at `at`.
    #[inline(always)]
    pub(super) const fn update<const WORDS: usize>(
        &mut self,
        table: &Positions<'_>,
        active: [u64; WORDS],
        mut loops: [u64; WORDS],
        at: usize,
    ) -> [u64; WORDS] {
        let mut gap = 0;
        self.next = usize::MAX;
        while gap < table.gap_count() {
            let (position, len) = table.gap(gap);
            if table.feeders.slice(gap * WORDS, WORDS).meets(&active) {
                self.of_gaps[gap] = at + len;
            }
            let (deadline, mut word) = (self.of_gaps[gap], 0);
            // Going through every word keeps the sets in registers.
            while word < WORDS {
                let bit = ((word == position / 64) as u64) << (position % 64);
                loops[word] = if at < deadline { loops[word] | bit } else { loops[word] & !bit };
                word += 1;
            }
            if at < deadline && deadline < self.next {
                self.next = deadline;
            }
            gap += 1;
        }
        loops
    }
}
