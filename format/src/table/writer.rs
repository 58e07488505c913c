//! Conversions to the stored types, none of which can truncate.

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
