//! Going through the active positions that have edges to other places than the next position.

/// `jumping` without its lowest position, whose jumps have just been followed, and without the run of
/// `echoes` straight after that. Those have the same jumps, so a counted repeat costs one look-up.
#[inline(always)]
pub(super) const fn other_jumps(jumping: u64, echoes: u64) -> u64 {
    let done = (jumping ^ (jumping - 1)) | echoes;
    // The carry runs through the trailing ones, and leaves zeros.
    jumping & (!done | done.wrapping_add(1))
}
