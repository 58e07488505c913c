//! The cursor with which every view is read.

use super::sections::U32s;

/// A cursor over a serialized table. Malformed bytes panic, which in generated code fails the build.
pub(crate) struct Reader<'a>(pub(crate) &'a [u8]);

impl<'a> Reader<'a> {
    /// The next `N` bytes.
    #[inline]
    pub(crate) const fn array<const N: usize>(&mut self) -> &'a [u8; N] {
        let (array, rest) = self.0.split_first_chunk().expect("truncated table");
        self.0 = rest;
        array
    }

    /// The next `len` bytes.
    #[inline]
    pub(crate) const fn take(&mut self, len: usize) -> &'a [u8] {
        let (section, rest) = self.0.split_at(len);
        self.0 = rest;
        section
    }

    /// A number of 32 bits.
    #[inline]
    pub(crate) const fn number(&mut self) -> usize {
        u32::from_le_bytes(*self.array()) as usize
    }

    /// A section, which has its length in front.
    #[inline]
    pub(crate) const fn bytes(&mut self) -> &'a [u8] {
        let len = self.number();
        self.take(len)
    }

    /// A section of `u32` values.
    #[inline]
    pub(crate) const fn u32s(&mut self) -> U32s<'a> {
        U32s(self.bytes().as_chunks().0)
    }
}
