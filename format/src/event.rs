//! The word in which tables store an output, and in which the engine lists a match.

/// An output and where its match ends, packed so that the order of signed integers is the order of
/// reporting:
///
/// | Bits | Field |
/// |---|---|
/// | 32 to 63 | The end, which is signed. |
/// | 31 | Whether the match waited for a look-ahead. |
/// | 0 to 30 | The output. |
///
/// A table has the event that the symbol at offset 0 would give, and [`at`](Self::at) moves that to the
/// symbol in hand with one addition.
#[derive(Clone, Copy, Debug)]
#[repr(transparent)]
pub struct Event(pub u64);

/// How many events a scanner with kernels holds for one block, beyond those that one byte can give.
pub const EVENTS_OF_BLOCK: usize = 1024;

const WAITED: u64 = 1 << 31;

impl Event {
    /// The output of an event that is to be dropped.
    pub const VOID: u32 = u32::MAX >> 1;

    /// Output `output` ends with the symbol being read.
    #[inline(always)]
    #[must_use]
    pub const fn ends(output: u32) -> Self {
        debug_assert!(output <= Self::VOID);
        Self(1 << 32 | output as u64)
    }

    /// Output `output` ended just before the symbol being read, which settled its look-ahead.
    #[inline(always)]
    #[must_use]
    pub const fn ended(output: u32) -> Self {
        debug_assert!(output <= Self::VOID);
        Self(WAITED | output as u64)
    }

    /// The same event for the symbol `offset` places further on.
    #[inline(always)]
    #[must_use]
    pub const fn at(self, offset: usize) -> Self {
        Self(self.0.wrapping_add((offset as u64) << 32))
    }

    /// The same output with another end.
    #[inline(always)]
    #[must_use]
    pub const fn with_end(self, end: isize) -> Self {
        Self((end as u64) << 32 | self.0 & u32::MAX as u64)
    }

    /// Marks it to be dropped. Its end stays, so a sorted list keeps the order of the others.
    #[inline(always)]
    pub const fn void(&mut self) {
        self.0 |= Self::VOID as u64;
    }

    /// The end, from the start of the block. It is negative when the character that settled a
    /// look-ahead began in an earlier block.
    #[inline(always)]
    #[must_use]
    pub const fn end(self) -> isize {
        (self.0 as i64 >> 32) as isize
    }

    /// The index of the pattern or mark.
    #[inline(always)]
    #[must_use]
    pub const fn output(self) -> u32 {
        (self.0 & (WAITED - 1)) as u32
    }

    /// Whether it has waited for a look-ahead.
    #[inline(always)]
    #[must_use]
    pub const fn has_waited(self) -> bool {
        self.0 & WAITED != 0
    }

    /// Whether it is reported after `other`. Either end may be negative.
    #[inline(always)]
    #[must_use]
    pub const fn follows(self, other: Self) -> bool {
        self.0 as i64 > other.0 as i64
    }
}
