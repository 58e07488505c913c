//! The cursor with which every view is read.

use super::sections::{U16s, U32s, U64s};

/// A cursor over a serialized table. Malformed bytes panic, which in generated code fails the build.
pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    /// Whether all has been read.
    #[inline]
    #[must_use]
    pub const fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The next `N` bytes.
    #[inline]
    pub const fn array<const N: usize>(&mut self) -> &'a [u8; N] {
        let (array, rest) = self.0.split_first_chunk().expect("truncated table");
        self.0 = rest;
        array
    }

    /// The next `len` bytes.
    #[inline]
    pub const fn take(&mut self, len: usize) -> &'a [u8] {
        let (section, rest) = self.0.split_at(len);
        self.0 = rest;
        section
    }

    /// A number of 32 bits.
    #[inline]
    pub const fn number(&mut self) -> usize {
        u32::from_le_bytes(*self.array()) as usize
    }

    /// A section, which has its length in front.
    #[inline]
    pub const fn bytes(&mut self) -> &'a [u8] {
        let len = self.number();
        self.take(len)
    }

    /// A section of `u16` values.
    #[inline]
    pub const fn u16s(&mut self) -> U16s<'a> {
        U16s(self.bytes().as_chunks().0)
    }

    /// A section of `u32` values.
    #[inline]
    pub const fn u32s(&mut self) -> U32s<'a> {
        U32s(self.bytes().as_chunks().0)
    }

    /// A section of `u64` values.
    #[inline]
    pub const fn u64s(&mut self) -> U64s<'a> {
        U64s(self.bytes().as_chunks().0)
    }
}
