//! The vector operations that the kernels are written in, for each instruction set.
//!
//! A value of a [`Simd`] type is proof that the processor has that instruction set, so the
//! operations are safe. All loads go through references, so none can leave its slice.
//!
//! A kernel is a [`Job`], generic over [`Simd`], and [`Tier::run`] calls it with the set in use. `ops` has
//! the traits. `portable`, `avx2` and `avx512` implement them, and `narrow` does for every set with vectors of 128
//! bits. `pairs` has the entries of the filter on pairs, whose loop is written for each width.
//!
//! To add an instruction set:
//!
//! 1. Implement [`Simd`] and [`Bits`] in a file here, with a `run` that enables its target features. One with 128
//!    bits needs only a file in `narrow`.
//! 2. Add a [`Level`] in `tier.rs`, and list it in `Level::ALL`. The compiler then asks for its detection, its name,
//!    its width and its arm in `Tier::run`. The tests run it, as they go through [`Tier::all`].
//! 3. If its width is new, time the kernels, and give the plan their costs in the compiler's `plan/costs.rs`.

/// Runs intrinsics that touch no memory.
#[cfg(all(vectors, not(target_family = "wasm")))]
macro_rules! registers {
    ($($code:tt)*) => {
        // SAFETY: `self` exists, so the processor has these instructions.
        unsafe { $($code)* }
    };
}

#[cfg(x86_vectors)]
mod avx2;
#[cfg(x86_vectors)]
mod avx512;
#[cfg(vectors)]
mod narrow;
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
            #[cfg(x86_vectors)]
            Level::Avx512 => unsafe { avx512::run(job) },
            // SAFETY: as above.
            #[cfg(x86_vectors)]
            Level::Avx2 => unsafe { avx2::run(job) },
            // SAFETY: as above.
            #[cfg(x86_vectors)]
            Level::Narrow => unsafe { narrow::run(job) },
            #[cfg(all(vectors, not(x86_vectors)))]
            Level::Narrow => narrow::run(job),
            Level::Scalar | Level::Portable => portable::run(job),
        }
    }
}

/// Asks the cache for as many bytes after `bytes` as it has. They need not exist.
#[inline(always)]
pub(crate) fn prefetch_after(bytes: &[u8]) {
    #[cfg(x86_vectors)]
    for offset in (0..bytes.len()).step_by(64) {
        use core::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: the target has SSE, and a prefetch never faults.
        unsafe { _mm_prefetch(bytes.as_ptr_range().end.wrapping_add(offset).cast(), _MM_HINT_T1) };
    }
    #[cfg(not(x86_vectors))]
    let _ = bytes;
}
