//! The vector operations that the kernels are written in, for each instruction set.
//!
//! A value of a [`Simd`] type is proof that the processor has that instruction set, so the
//! operations are safe. All loads go through references, so none can leave its slice.
//!
//! A kernel is a [`Job`], generic over [`Simd`], and [`Tier::run`] calls it with the set in use. So a new
//! instruction set is a file here that implements `Simd` and has a `run`, a [`Level`] with its detection
//! in `tier.rs`, and an arm in `Tier::run`. The tests then run it, as they go through [`Tier::all`].

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod ops;
mod pairs;
mod portable;

pub use ops::Bits;
pub(crate) use ops::{Job, ShortChars, Simd, low_bits};
pub(crate) use pairs::PairEntries;
pub(crate) use portable::Portable;

use crate::tier::{Level, Tier};

impl Tier {
    #[inline]
    pub(crate) fn run<J: Job>(self, job: J) -> J::Output {
        match self.level() {
            // SAFETY: a `Tier` only ever holds a level that the processor has.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { avx512::run(job) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { avx2::run(job) },
            _ => portable::run(job),
        }
    }
}

/// Asks the cache for as many bytes after `bytes` as it has. They need not exist.
#[inline(always)]
pub(crate) fn prefetch_after(bytes: &[u8]) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    for offset in (0..bytes.len()).step_by(64) {
        use core::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: the target has SSE, and a prefetch never faults.
        unsafe { _mm_prefetch(bytes.as_ptr_range().end.wrapping_add(offset).cast(), _MM_HINT_T1) };
    }
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse")))]
    let _ = bytes;
}
