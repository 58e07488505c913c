//! Going through the active positions that have edges to other places than the next position.

/// `jumping` without its lowest position, and without the run of `echoes` that follows that.
#[inline(always)]
pub(super) const fn other_jumps(jumping: u64, echoes: u64) -> u64 {
    let done = (jumping ^ (jumping - 1)) | echoes;
    // The carry runs through the trailing ones, and leaves zeros.
    jumping & (!done | done.wrapping_add(1))
}
