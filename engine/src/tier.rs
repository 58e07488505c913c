//! Which instruction set the kernels use.

#[cfg(kernels)]
use remealy_format::width::Width;

/// An instruction set that this processor is known to have, which makes it safe to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tier(Level);

/// The instruction sets that this target's processors can have. Only a [`Tier`] says that one may be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    /// No kernel: one symbol at a time.
    Scalar,
    /// Plain loops over 64 bytes, which the compiler may turn into vector code.
    Portable,
    /// Vectors of 128 bits: SSSE3, NEON or wasm's `simd128`.
    #[cfg(vectors)]
    Narrow,
    #[cfg(x86_vectors)]
    Avx2,
    /// With the byte permutations of Ice Lake and Zen 4.
    #[cfg(x86_vectors)]
    Avx512,
}

/// Whether the processor has all these features: asked under `std`, else as compiled.
#[cfg(x86_vectors)]
macro_rules! x86_has {
    ($($feature:tt),*) => {{
        #[cfg(feature = "std")]
        let found = $(std::is_x86_feature_detected!($feature))&&*;
        #[cfg(not(feature = "std"))]
        let found = cfg!(all($(target_feature = $feature),*));
        found
    }};
}

impl Level {
    /// All of them, from the slowest, and each at the index of its own number. One that is left out is never used.
    const ALL: &[Self] = &[
        Self::Scalar,
        Self::Portable,
        #[cfg(vectors)]
        Self::Narrow,
        #[cfg(x86_vectors)]
        Self::Avx2,
        #[cfg(x86_vectors)]
        Self::Avx512,
    ];

    /// Whether this build has its kernels, and this processor can run them.
    #[inline]
    fn is_available(self) -> bool {
        match self {
            Self::Scalar => true,
            _ if !cfg!(kernels) => false,
            Self::Portable => true,
            #[cfg(all(vectors, not(x86_vectors)))]
            Self::Narrow => true,
            #[cfg(x86_vectors)]
            Self::Narrow => x86_has!("ssse3"),
            #[cfg(x86_vectors)]
            Self::Avx2 => x86_has!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt"),
            #[cfg(x86_vectors)]
            Self::Avx512 => {
                let has_avx512 = x86_has!(
                    "avx512f",
                    "avx512bw",
                    "avx512dq",
                    "avx512vl",
                    "avx512vbmi",
                    "avx512vbmi2",
                    "gfni"
                );
                has_avx512 && Self::Avx2.is_available()
            }
        }
    }

    /// The fastest that is available.
    #[inline]
    fn detect() -> Self {
        Self::ALL.iter().copied().rfind(|level| level.is_available()).unwrap_or(Self::Scalar)
    }
}

impl Tier {
    /// The fastest instruction set that this processor has.
    #[inline]
    #[must_use]
    pub fn best() -> Self {
        #[cfg(all(x86_vectors, feature = "std"))]
        {
            // Asking for each feature again would cost as much as scanning a short chunk.
            // Threads that race here store the same answer, so none has to wait.
            use core::sync::atomic::{AtomicU8, Ordering::Relaxed};
            static BEST: AtomicU8 = AtomicU8::new(u8::MAX);
            #[cold]
            fn remember() -> Level {
                let level = Level::detect();
                BEST.store(level as u8, Relaxed);
                level
            }
            Self(Level::ALL.get(usize::from(BEST.load(Relaxed))).copied().unwrap_or_else(remember))
        }
        #[cfg(not(all(x86_vectors, feature = "std")))]
        Self(Level::detect())
    }

    /// Every instruction set that this processor has, from the slowest, for tests and benchmarks.
    pub fn all() -> impl Iterator<Item = Self> {
        Level::ALL.iter().copied().filter(|level| level.is_available()).map(Self)
    }

    /// Its usual name.
    #[must_use]
    pub const fn name(self) -> &'static str {
        match self.level() {
            Level::Scalar => "scalar",
            Level::Portable => "portable",
            #[cfg(vectors)]
            Level::Narrow if cfg!(x86_vectors) => "SSSE3",
            #[cfg(vectors)]
            Level::Narrow if cfg!(target_family = "wasm") => "simd128",
            #[cfg(vectors)]
            Level::Narrow => "NEON",
            #[cfg(x86_vectors)]
            Level::Avx2 => "AVX2",
            #[cfg(x86_vectors)]
            Level::Avx512 => "AVX-512",
        }
    }

    /// The width whose choices and costs it takes.
    #[cfg(kernels)]
    #[inline(always)]
    pub(crate) const fn width(self) -> Width {
        match self.level() {
            Level::Scalar | Level::Portable => Width::Word,
            #[cfg(vectors)]
            Level::Narrow => Width::Bits128,
            #[cfg(x86_vectors)]
            Level::Avx2 => Width::Bits256,
            #[cfg(x86_vectors)]
            Level::Avx512 => Width::Bits512,
        }
    }

    #[inline(always)]
    pub(crate) const fn level(self) -> Level {
        self.0
    }
}
