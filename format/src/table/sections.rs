//! Borrowed runs of little-endian numbers. They are arrays of bytes, since a byte string has no
//! alignment.
//!
//! A number that is read as a `usize` is an index or a length, or else has all bits set. So it keeps its meaning on a
//! 16-bit target, for which the macros refuse any table or length that is too large.

use core::fmt;

/// `stand_in`, for a look-up that a table's `check` has ruled out. As it is cold, the test costs what a bounds check does.
#[cold]
#[inline(always)]
pub(crate) const fn out_of_range<T>(stand_in: T) -> T {
    if cfg!(debug_assertions) { panic!("an index of a table is out of range") } else { stand_in }
}

macro_rules! sections {
    ($($name:ident: $stored:ty as $value:ty,)*) => {$(
        #[doc = concat!("A section of `", stringify!($stored), "` values.")]
        #[derive(Clone, Copy)]
        pub struct $name<'a>(pub &'a [[u8; size_of::<$stored>()]]);

        impl $name<'_> {
            /// How many values there are.
            #[inline(always)]
            #[must_use]
            pub const fn len(self) -> usize {
                self.0.len()
            }

            /// Whether there is no value.
            #[inline(always)]
            #[must_use]
            pub const fn is_empty(self) -> bool {
                self.0.is_empty()
            }

            /// The value at `index`.
            #[inline(always)]
            #[must_use]
            pub const fn get(self, index: usize) -> $value {
                <$stored>::from_le_bytes(self.0[index]) as $value
            }

            /// The same for an `index` that is known to be in range, in code that must have no way to panic.
            #[inline(always)]
            #[must_use]
            pub const fn get_or_zero(self, index: usize) -> $value {
                if index < self.len() { self.get(index) } else { out_of_range(0) }
            }

            /// The `len` values from `start` on.
            #[inline(always)]
            #[must_use]
            pub const fn slice(self, start: usize, len: usize) -> Self {
                Self(self.0.split_at(start).1.split_at(len).0)
            }

            /// All the values.
            #[inline(always)]
            pub fn iter(self) -> impl Iterator<Item = $value> {
                self.0.iter().map(|&bytes| <$stored>::from_le_bytes(bytes) as $value)
            }
        }

        impl fmt::Debug for $name<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_list().entries(self.iter()).finish()
            }
        }
    )*};
}

sections! {
    U16s: u16 as usize,
    U32s: u32 as usize,
    U64s: u64 as u64,
}

macro_rules! arrays {
    ($($name:ident: $stored:ty,)*) => {$(
        #[doc = concat!("Exactly `N` values of `", stringify!($stored), "`, so that an index of a known range needs no check.")]
        #[derive(Clone, Copy)]
        pub struct $name<'a, const N: usize>(pub &'a [[u8; size_of::<$stored>()]; N]);

        impl<'a, const N: usize> $name<'a, N> {
            #[inline(always)]
            pub(crate) const fn read(bytes: &'a [u8]) -> Self {
                Self(bytes.as_chunks().0.first_chunk().expect("truncated table"))
            }

            /// The value at `index`.
            #[inline(always)]
            #[must_use]
            pub const fn get(self, index: usize) -> usize {
                <$stored>::from_le_bytes(self.0[index]) as usize
            }

            /// All the values.
            #[inline(always)]
            pub fn iter(self) -> impl Iterator<Item = usize> {
                self.0.iter().map(|&bytes| <$stored>::from_le_bytes(bytes) as usize)
            }
        }

        impl<const N: usize> fmt::Debug for $name<'_, N> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_list().entries(self.iter()).finish()
            }
        }
    )*};
}

arrays! {
    U16Array: u16,
    U32Array: u32,
}

impl U32s<'_> {
    /// All 32 bits at `index`, for a word with several fields. A `usize` may have only 16.
    #[inline(always)]
    #[must_use]
    pub const fn word(self, index: usize) -> u32 {
        u32::from_le_bytes(self.0[index])
    }

    /// Whether these are the starts of `count` stretches of `len` items, and then their end.
    pub(crate) fn divides(self, count: usize, len: usize) -> bool {
        self.0.len() == count + 1 && self.iter().is_sorted() && self.get(count) == len
    }
}

impl U64s<'_> {
    /// Whether these words and `bits` have a set bit in common.
    #[inline(always)]
    #[must_use]
    pub const fn meets(self, bits: &[u64]) -> bool {
        let words = self.slice(0, bits.len());
        let (mut common, mut word) = (0, 0);
        while word < bits.len() {
            common |= words.get(word) & bits[word];
            word += 1;
        }
        common != 0
    }
}
