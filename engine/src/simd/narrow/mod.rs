//! Vectors of 128 bits, with four registers for 64 bytes.
//!
//! SSSE3, NEON and wasm's `simd128` all have a byte shuffle and little else that matters here. So each only
//! implements [`Registers`], in a few instructions for each method, and `bytes` and `bits` build the kernels'
//! operations on that. A build has at most one of the three.

/// Evaluates an expression for each quarter of some arrays of four. A closure would lose the instruction set.
macro_rules! quarters {
    ($($quad:ident),* => $code:expr) => {
        [
            { $(let $quad = $quad[0];)* $code },
            { $(let $quad = $quad[1];)* $code },
            { $(let $quad = $quad[2];)* $code },
            { $(let $quad = $quad[3];)* $code },
        ]
    };
}

mod bits;
mod bytes;
#[cfg_attr(target_arch = "x86_64", path = "ssse3.rs")]
#[cfg_attr(target_arch = "aarch64", path = "neon.rs")]
#[cfg_attr(target_family = "wasm", path = "wasm.rs")]
mod native;

pub(super) use native::run;

/// The operations on one register of 16 bytes, or of two words. A value is proof that the processor has them.
///
/// A comparison gives *flags*: bytes that are all ones where it holds, and otherwise zero.
trait Registers: Copy {
    /// 16 bytes with no invalid values, aligned for words. Unsafe code relies on that.
    type Vector: Copy;

    fn load_words(self, words: [u64; 2]) -> Self::Vector;
    fn splat(self, byte: u8) -> Self::Vector;

    fn and(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    fn or(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    fn xor(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    /// The bits of `left` that are not in `right`.
    fn without(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    /// Whether any bit is set.
    fn any(self, vector: Self::Vector) -> bool;

    /// Adds each pair of bytes, and wraps.
    fn add_bytes(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    /// The flags of the bytes that are the same in both.
    fn equal(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    /// The flags of the bytes that are greater in `left`, as signed numbers.
    fn greater(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    /// The flags of the 16-bit values that are `threshold` or more.
    fn at_least(self, values: [Self::Vector; 2], threshold: u16) -> Self::Vector;
    /// A bit for each of 64 flags.
    fn pack(self, flags: [Self::Vector; 4]) -> u64;

    /// Maps each byte through `table`. A byte is either below 16, or has its top bit set and gives zero.
    fn shuffle(self, table: Self::Vector, indices: Self::Vector) -> Self::Vector;
    /// The last byte of `previous`, and then all but the last of `vector`.
    fn bytes_before(self, previous: Self::Vector, vector: Self::Vector) -> Self::Vector;
    /// The second word of `previous`, and then the first of `vector`.
    fn words_before(self, previous: Self::Vector, vector: Self::Vector) -> Self::Vector;

    /// Adds each pair of words, and wraps.
    fn add_words(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    /// Shifts each word left.
    fn shift_up<const BITS: i32>(self, words: Self::Vector) -> Self::Vector;
    /// Shifts each word right.
    fn shift_down<const BITS: i32>(self, words: Self::Vector) -> Self::Vector;

    #[inline(always)]
    fn load(self, bytes: &[u8; 16]) -> Self::Vector {
        // SAFETY: any 16 bytes are a vector, and the read is unaligned.
        unsafe { bytes.as_ptr().cast::<Self::Vector>().read_unaligned() }
    }

    #[inline(always)]
    fn words_of(vector: &Self::Vector) -> &[u64; 2] {
        // SAFETY: a vector is two initialised words, and is aligned for them.
        unsafe { &*core::ptr::from_ref(vector).cast() }
    }

    /// The bytes 1, 2, 4 and so on to 128, twice.
    #[inline(always)]
    fn powers_of_two(self) -> Self::Vector {
        self.load_words([0x8040_2010_0804_0201; 2])
    }

    /// Like [`shuffle`](Self::shuffle) for any byte, of which bits 4 to 6 are ignored.
    #[inline(always)]
    fn shuffle_by_low_bits(self, table: Self::Vector, bytes: Self::Vector) -> Self::Vector {
        self.shuffle(table, self.and(bytes, self.splat(0x8F)))
    }

    /// Maps each byte, which is below 64, through `table`.
    #[inline(always)]
    fn lookup_64(self, table: &[u8; 64], indices: Self::Vector) -> Self::Vector {
        let mut found = self.splat(0);
        for (first, row) in [0, 16, 32, 48].into_iter().zip(table.as_chunks().0) {
            // This sets the top bit of every index that belongs to another row.
            let in_row = self.add_bytes(self.xor(indices, self.splat(first)), self.splat(0x70));
            found = self.or(found, self.shuffle_by_low_bits(self.load(row), in_row));
        }
        found
    }

    /// The high four bits of each byte.
    #[inline(always)]
    fn high_nibbles(self, bytes: Self::Vector) -> Self::Vector {
        self.and(self.shift_down::<4>(bytes), self.splat(15))
    }

    /// The top bit of each of 64 bytes.
    #[inline(always)]
    fn top_bits(self, bytes: [Self::Vector; 4]) -> u64 {
        self.pack(bytes)
    }
}
