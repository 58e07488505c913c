//! Reads the byte strings in which the compiler hands over its tables.
//!
//! An image is a sequence of little-endian `u32` numbers and length-prefixed sections. The writer
//! is `backend/image/` in the compiler. Images are never stored: both sides have one version.
//! Byte strings are used because rustc reads them far faster than array expressions.

/// A cursor over an image. A malformed image panics, which in generated code fails the build.
pub(crate) struct Reader<'a>(pub(crate) &'a [u8]);

impl<'a> Reader<'a> {
    pub(crate) const fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(crate) const fn array<const N: usize>(&mut self) -> &'a [u8; N] {
        let (array, rest) = self.0.split_first_chunk().expect("truncated image");
        self.0 = rest;
        array
    }

    #[inline]
    pub(crate) const fn number(&mut self) -> usize {
        u32::from_le_bytes(*self.array()) as usize
    }

    #[inline]
    pub(crate) const fn bytes(&mut self) -> &'a [u8] {
        let len = self.number();
        let (section, rest) = self.0.split_at(len);
        self.0 = rest;
        section
    }

    #[inline]
    pub(crate) const fn u16s(&mut self) -> U16s<'a> {
        U16s(self.bytes().as_chunks().0)
    }

    #[inline]
    pub(crate) const fn u32s(&mut self) -> U32s<'a> {
        U32s(self.bytes().as_chunks().0)
    }

    #[inline]
    pub(crate) const fn u64s(&mut self) -> U64s<'a> {
        U64s(self.bytes().as_chunks().0)
    }
}

/// A section of `u16` values.
#[derive(Clone, Copy)]
pub(crate) struct U16s<'a>(pub(crate) &'a [[u8; 2]]);

impl U16s<'_> {
    #[inline(always)]
    pub(crate) const fn get(self, index: usize) -> usize {
        u16::from_le_bytes(self.0[index]) as usize
    }
}

/// A section of `u32` values.
#[derive(Clone, Copy)]
pub(crate) struct U32s<'a>(pub(crate) &'a [[u8; 4]]);

impl U32s<'_> {
    #[inline(always)]
    pub(crate) const fn get(self, index: usize) -> usize {
        u32::from_le_bytes(self.0[index]) as usize
    }
}

/// A section of `u64` values.
#[derive(Clone, Copy)]
pub(crate) struct U64s<'a>(pub(crate) &'a [[u8; 8]]);

impl U64s<'_> {
    #[inline(always)]
    pub(crate) const fn get(self, index: usize) -> u64 {
        u64::from_le_bytes(self.0[index])
    }

    #[inline(always)]
    pub(crate) const fn slice(self, start: usize, len: usize) -> Self {
        Self(self.0.split_at(start).1.split_at(len).0)
    }

    /// Whether these words and `bits` have a set bit in common.
    #[inline(always)]
    pub(crate) const fn meets(self, bits: &[u64]) -> bool {
        let words = self.slice(0, bits.len());
        let (mut common, mut word) = (0, 0);
        while word < bits.len() {
            common |= words.get(word) & bits[word];
            word += 1;
        }
        common != 0
    }
}

/// Whether a set has `byte`. Its bits are in the order that a vector shuffle can look up.
#[inline(always)]
pub(crate) fn is_in(set: &[u8; 32], byte: u8) -> bool {
    set[usize::from(byte & 15 | byte >> 7 << 4)] >> (byte >> 4 & 7) & 1 != 0
}
