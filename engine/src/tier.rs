//! Which instruction set the kernels use.

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tier(Level);

/// The instruction sets, from the slowest. A processor that has one has all before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    /// No kernel: one symbol at a time.
    Scalar,
    /// Plain loops over 64 bytes, which the compiler may turn into vector code.
    Portable,
    Avx2,
    /// With the byte permutations of Ice Lake and Zen 4.
    Avx512,
}

/// Whether the processor has all these features: asked under `std`, else as compiled.
macro_rules! has {
    ($($feature:tt),*) => {{
        #[cfg(all(target_arch = "x86_64", feature = "std"))]
        let found = $(std::is_x86_feature_detected!($feature))&&*;
        #[cfg(not(all(target_arch = "x86_64", feature = "std")))]
        let found = cfg!(all(target_arch = "x86_64", $(target_feature = $feature),*));
        found
    }};
}

fn detect() -> Level {
    if !cfg!(feature = "simd") {
        return Level::Scalar;
    }
    let avx2 = has!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt");
    let avx512 = has!("avx512f", "avx512bw", "avx512dq", "avx512vl", "avx512vbmi", "avx512vbmi2", "gfni");
    match (avx2, avx512) {
        (false, _) => Level::Portable,
        (true, false) => Level::Avx2,
        (true, true) => Level::Avx512,
    }
}

impl Tier {
    /// The fastest instruction set that this processor has.
    #[inline]
    #[must_use]
    pub fn best() -> Self {
        #[cfg(feature = "std")]
        {
            // Asking for each feature again would cost as much as scanning a short chunk.
            static BEST: std::sync::OnceLock<Level> = std::sync::OnceLock::new();
            Self(*BEST.get_or_init(detect))
        }
        #[cfg(not(feature = "std"))]
        Self(detect())
    }

    /// Every instruction set that this processor has, from the slowest, for tests and benchmarks.
    pub fn all() -> impl Iterator<Item = Self> {
        let levels = [Level::Scalar, Level::Portable, Level::Avx2, Level::Avx512];
        levels.into_iter().take(detect() as usize + 1).map(Self)
    }

    /// Its usual name.
    #[must_use]
    pub const fn name(self) -> &'static str {
        match self.level() {
            Level::Scalar => "scalar",
            Level::Portable => "portable",
            Level::Avx2 => "AVX2",
            Level::Avx512 => "AVX-512",
        }
    }

    #[inline(always)]
    pub(crate) const fn level(self) -> Level {
        self.0
    }
}
