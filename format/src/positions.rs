//! A position automaton with one bit for each position.
//!
//! Most edges lead to the next position or to the same one, so a shift and two masks follow them
//! all at once. The others are *jumps*, and are listed.

use crate::table::U64s;

table! {
    /// A position automaton.
    Positions, PositionsDraft {
        /// The length of a set of positions.
        words: number,
        /// Each [`Mask`], in order.
        masks: u64s,
        /// The class of each symbol.
        classes: bytes,
        /// For each class, the positions that accept its symbols.
        labels: u64s,
        /// Where the jumps of each position start, and after the last where they end.
        jump_starts: u32s,
        /// Where a position's jumps lead. In a [narrow](Positions::NARROW) automaton that is one
        /// whole set. Otherwise it is the number and the bits of each word that has a target.
        jumps: u64s,
        /// Where the entries of each class start in `anywhere`, unless the automaton is narrow.
        anywhere_starts: u32s,
        /// The positions of [`Mask::Anywhere`] that accept a class, as in `jumps`.
        anywhere: u64s,
        /// Where the reports of each position start, and after the last where they end.
        report_starts: u32s,
        /// Each [`Report`].
        reports: [u8; Report::BYTES],
        /// The sets of symbols that reports wait for.
        sets: [u8; 32],
        /// For each gap, its position and its length. The position's loop takes only so many symbols
        /// after a feeder was last active. Only a narrow automaton has gaps.
        gaps: u32s,
        /// For each gap, the positions that lead into it.
        feeders: u64s,
    }
}

/// The sets of positions that describe an automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mask {
    /// Active before the first symbol.
    Initial,
    /// Enabled at every symbol.
    Anywhere,
    /// With an edge to the next position.
    Shifts,
    /// With an edge to itself.
    Loops,
    /// With any other edge.
    Jumps,
    /// With the same jumps as the position before, as those of a counted repeat have.
    Echoes,
    /// Reports at once.
    Reports,
    /// Reports if the next symbol suits.
    Waits,
    /// Leads into a gap.
    Feeds,
}

impl Mask {
    /// All of them, in the order of a table.
    pub const ALL: [Self; 9] = [
        Self::Initial,
        Self::Anywhere,
        Self::Shifts,
        Self::Loops,
        Self::Jumps,
        Self::Echoes,
        Self::Reports,
        Self::Waits,
        Self::Feeds,
    ];
}

impl<'a> Positions<'a> {
    /// An automaton of up to this many words is kept in registers.
    pub const NARROW: usize = 4;

    /// The most gaps of an automaton.
    pub const MAX_GAPS: usize = 4;

    /// How many positions it has.
    #[must_use]
    pub const fn count(&self) -> usize {
        self.jump_starts.len() - 1
    }

    /// How many gaps it has.
    #[inline(always)]
    #[must_use]
    pub const fn gap_count(&self) -> usize {
        self.gaps.0.len() / 2
    }

    /// The position and the length of a gap.
    #[inline(always)]
    #[must_use]
    pub const fn gap(&self, index: usize) -> (usize, usize) {
        (self.gaps.get(2 * index), self.gaps.get(2 * index + 1))
    }

    /// One of its sets of positions.
    #[inline(always)]
    #[must_use]
    pub const fn mask(&self, mask: Mask) -> U64s<'a> {
        self.masks.slice(mask as usize * self.words, self.words)
    }

    /// The words that an automaton of `words` needs to work in, with its active set.
    #[must_use]
    pub const fn scratch_words(words: usize) -> usize {
        // After the set, a narrow one has how many more symbols each gap takes. A wide one has the
        // next set, and for each set a list of the words that are not zero.
        if words <= Self::NARROW { words + Self::MAX_GAPS } else { 4 * words + 2 }
    }

    /// Whether its sections agree in length, and its indices are in range.
    #[must_use]
    pub fn check(&self) -> bool {
        let (count, class_count) = (self.count(), self.labels.0.len() / self.words);
        let names_words = |list: U64s<'_>| list.iter().step_by(2).all(|word| word < self.words as u64);
        let is_wide_and_sound = || {
            names_words(self.jumps)
                && names_words(self.anywhere)
                && self.anywhere_starts.divides(class_count, self.anywhere.0.len())
        };
        count <= 64 * self.words
            && self.masks.0.len() == Mask::ALL.len() * self.words
            && self.classes.len() == 256
            && self.classes.iter().all(|&class| usize::from(class) < class_count)
            && self.jump_starts.divides(count, self.jumps.0.len())
            && self.report_starts.divides(count, self.reports.len())
            && self
                .reports
                .iter()
                .filter_map(|report| Report::read(report).waits)
                .all(|set| set < self.sets.len())
            && self.feeders.0.len() == self.gap_count() * self.words
            && if self.words <= Self::NARROW {
                self.gap_count() <= Self::MAX_GAPS
            } else {
                self.gap_count() == 0 && is_wide_and_sound()
            }
    }
}

/// An output that an active position gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Report {
    /// The output.
    pub output: u32,
    /// The set that the next symbol must be in, unless it is given at once.
    pub waits: Option<usize>,
    /// Whether it waits, and the end of input settles it too.
    pub at_end: bool,
}

impl Report {
    /// The length of one in a table.
    pub const BYTES: usize = 8;

    /// Reads it from its record.
    #[inline(always)]
    #[must_use]
    pub const fn read(&[a, b, c, d, e, f, g, h]: &[u8; Self::BYTES]) -> Self {
        let condition = u32::from_le_bytes([e, f, g, h]) as usize;
        let (output, at_end) = (u32::from_le_bytes([a, b, c, d]), condition % 2 == 1);
        Self { output, waits: (condition / 2).checked_sub(1), at_end }
    }

    /// Its record.
    #[cfg(feature = "write")]
    #[must_use]
    pub fn write(&self) -> [u8; Self::BYTES] {
        let condition = 2 * self.waits.map_or(0, |set| set + 1) + usize::from(self.at_end);
        let ([a, b, c, d], [e, f, g, h]) = (self.output.to_le_bytes(), crate::table::le_u32(condition));
        [a, b, c, d, e, f, g, h]
    }
}
