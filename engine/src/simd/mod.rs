//! The vector operations that the kernels are written in, for each instruction set.
//!
//! A value of a [`Simd`] type is proof that the processor has that instruction set, so the
//! operations are safe. All loads go through references, so none can leave its slice.
//!
//! A kernel is a [`Job`], generic over [`Simd`], and [`Tier::run`] calls it with the set in use. `ops` has
//! the traits, and `portable`, `avx2` and `avx512` implement them. `pairs` has the one filter loop that is
//! written for each instruction set.
//!
//! To add an instruction set:
//!
//! 1. Implement [`Simd`] and [`Bits`] in a file here, with a `run` that enables its target features.
//! 2. Add a [`Level`] in `tier.rs`, and list it in `Level::ALL`. The compiler then asks for its
//!    detection, its name and its arm in `Tier::run`. The tests run it, as they go through [`Tier::all`].
//! 3. Time it. Every level above `Portable` takes the kernels that the plan chose for vectors.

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
    /// Does `job` with this instruction set.
    // Out of line it copies the job just after that was written, which stalls every short search.
    #[inline(always)]
    pub(crate) fn run<J: Job>(self, job: J) -> J::Output {
        match self.level() {
            // SAFETY: a `Tier` only ever holds a level that the processor has.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { avx512::run(job) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { avx2::run(job) },
            #[cfg(not(target_arch = "x86_64"))]
            Level::Avx2 | Level::Avx512 => portable::run(job),
            Level::Scalar | Level::Portable => portable::run(job),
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
