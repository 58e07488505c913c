//! What the evaluators share. Those that stream keep their states in one array of 32-bit words, the
//! *code*, and know a state by its offset there.
//!
//! A *full* state has a word for each class of bytes. A *sparse* one has only a list of *arms*, each of
//! which is a class and a target in one word.

use crate::table::U32s;

/// The bits of an arm's class. There are up to 256 classes of bytes, and one for the end of input.
const CLASS_BITS: u32 = 9;
/// The bits of an offset in the code: all that an arm has left.
pub(super) const OFFSET_BITS: u32 = u32::BITS - CLASS_BITS;
pub(super) const OFFSET_MASK: u32 = (1 << OFFSET_BITS) - 1;

/// The target of a transition that does not exist. Every offset is below it, so a machine whose code
/// would be longer has no table.
pub const REJECT: usize = OFFSET_MASK as usize;

/// The word of an arm.
#[cfg(feature = "write")]
#[must_use]
pub fn arm(class: usize, target: usize) -> usize {
    debug_assert!(class < 1 << CLASS_BITS);
    target << CLASS_BITS | class
}

/// The class and the target of an arm.
#[inline(always)]
pub(super) const fn split_arm(word: u32) -> (usize, usize) {
    ((word & ((1 << CLASS_BITS) - 1)) as usize, (word >> CLASS_BITS) as usize)
}

/// The target of the arm for `class`, if there is one.
#[inline(always)]
pub(super) fn find_arm(arms: U32s<'_>, class: usize) -> Option<usize> {
    arms.0
        .iter()
        .map(|&word| split_arm(u32::from_le_bytes(word)))
        .find(|&(known, _)| known == class)
        .map(|(_, target)| target)
}

/// Whether `len` words of `code` from `start` on are there, and all pass `is_sound`.
pub(super) fn all_words(
    code: U32s<'_>,
    start: usize,
    len: usize,
    mut is_sound: impl FnMut(u32) -> bool,
) -> bool {
    start + len <= code.len() && (start..start + len).all(|index| is_sound(code.word(index)))
}

/// Whether `range` is filled by sound records. `len_of` gives the length of the record at an offset, or
/// `None` if that is not sound.
pub(super) fn all_records(range: core::ops::Range<usize>, len_of: impl Fn(usize) -> Option<usize>) -> bool {
    let mut offset = range.start;
    while offset < range.end {
        let Some(len) = len_of(offset) else { return false };
        offset += len;
    }
    offset == range.end
}

#[cfg(all(test, feature = "write"))]
mod tests {
    use super::{REJECT, arm, split_arm};

    #[test]
    fn the_largest_arm_fits_a_word() {
        assert_eq!(u32::try_from(arm(256, REJECT)).map(split_arm), Ok((256, REJECT)));
    }
}
