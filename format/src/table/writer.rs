//! Conversions to the stored types, none of which can truncate.

use alloc::vec::Vec;

/// Converts a number to the narrower type in which a table stores it.
///
/// # Panics
/// If it does not fit. The compiler's limits rule that out.
#[track_caller]
#[must_use]
pub fn narrow<T: TryFrom<usize>>(value: usize) -> T {
    match T::try_from(value) {
        Ok(narrowed) => narrowed,
        Err(_) => panic!("{value} does not fit a table's {}", core::any::type_name::<T>()),
    }
}

/// The four bytes in which a table stores a number. It panics as [`narrow`] does.
pub(crate) fn le_u32(value: usize) -> [u8; 4] {
    narrow::<u32>(value).to_le_bytes()
}

/// Writes what a [`Reader`](super::Reader) reads.
#[derive(Default)]
pub struct Writer(pub Vec<u8>);

impl Writer {
    /// A number of 32 bits.
    pub fn number(&mut self, number: usize) -> &mut Self {
        self.0.extend_from_slice(&(number as u32).to_le_bytes());
        self
    }

    /// A section.
    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.number(bytes.len()).0.extend_from_slice(bytes);
        self
    }

    /// A section of the low `width` bytes of each value.
    fn section(&mut self, width: usize, values: impl IntoIterator<Item = u64>) -> &mut Self {
        let mut bytes = Vec::new();
        for value in values {
            bytes.extend_from_slice(&value.to_le_bytes()[..width]);
        }
        self.bytes(&bytes)
    }

    /// A section of `u16` values.
    pub fn u16s(&mut self, values: impl IntoIterator<Item = usize>) -> &mut Self {
        self.section(2, values.into_iter().map(|value| value as u64))
    }

    /// A section of `u32` values.
    pub fn u32s(&mut self, values: impl IntoIterator<Item = usize>) -> &mut Self {
        self.section(4, values.into_iter().map(|value| value as u64))
    }

    /// A section of `u64` values.
    pub fn u64s(&mut self, values: impl IntoIterator<Item = u64>) -> &mut Self {
        self.section(8, values)
    }
}
