//! The part of an input that is in memory.

use remealy_format::starts::RUN_UP;

use crate::lines::LineEnds;
use crate::utf8::{NO_HISTORY, history_at, pending};

/// A slice, or a window on a stream. Offsets count from the start of input, and indices from the
/// start of `bytes`.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    /// The bytes.
    pub bytes: &'a [u8],
    /// The offset of the first.
    pub base: u64,
    /// Whether the input ends with them.
    pub is_last: bool,
}

impl<'a> Text<'a> {
    /// A whole input.
    #[inline(always)]
    #[must_use]
    pub fn whole(bytes: &'a [u8]) -> Self {
        Self { bytes, base: 0, is_last: true }
    }

    #[inline(always)]
    pub(crate) fn end(self) -> u64 {
        self.offset(self.bytes.len())
    }

    #[inline(always)]
    pub(crate) fn offset(self, index: usize) -> u64 {
        self.base + index as u64
    }

    /// The index of an offset, or 0 if that has left the window.
    #[inline(always)]
    pub(crate) fn index(self, offset: u64) -> usize {
        offset.saturating_sub(self.base) as usize
    }

    /// The first offset at which an assertion can see all that it needs behind.
    #[inline(always)]
    pub(crate) fn first_usable(self) -> u64 {
        if self.base == 0 { 0 } else { self.offset(RUN_UP) }
    }

    /// How many bytes are whole symbols. The last few may wait to show what they mean for a line, or behind a
    /// decoder for the rest of their character.
    #[inline(always)]
    pub(crate) fn decoded_len(self, has_decoder: bool, line_ends: LineEnds) -> usize {
        if self.is_last {
            return self.bytes.len();
        }
        let len = self.bytes.len() - line_ends.undecided(self.bytes);
        if has_decoder { len - pending(history_at(NO_HISTORY, self.bytes, len)) } else { len }
    }
}
