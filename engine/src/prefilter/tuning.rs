//! The numbers that decide when a prefilter is not worth running. They change speed, never a match.
//!
//! Each set says what it counts, and names the benchmark in which a change to it shows. Only the
//! scan's set is known to have been tuned. The others are estimates.

/// The parameters of a [`BackOff`](super::back_off::BackOff). Each set has its own unit of credit.
pub(crate) struct Tuning {
    /// The credit at the start.
    pub(crate) opening_credit: usize,
    /// The most credit that can be saved up, so that a long quiet stretch does not pay for a long
    /// dense one.
    pub(crate) max_credit: usize,
    /// The credit with which the prefilter is tried again after a pause.
    pub(crate) credit_after_pause: usize,
    /// The fixed cost of stopping at one candidate.
    pub(crate) candidate_cost: usize,
    /// For how many symbols the prefilter stays off once the credit is spent.
    pub(crate) pause: usize,
}

/// The scan counts credit in 64ths of a processor cycle, as the next kernel may take well under a
/// cycle for a symbol.
pub(crate) const CYCLE: usize = remealy_format::kernels::CYCLE;

/// The prefilter kernel of the scan. A symbol that it passes over earns what the next kernel would
/// have spent on it, which the compiler estimates. It was tuned with the other kernels on the twelve
/// main workloads of the benchmark `throughput`. Check a change against `cliffs` too.
pub(crate) const SCAN: Tuning = Tuning {
    opening_credit: 1000 * CYCLE,
    max_credit: 16_000 * CYCLE,
    credit_after_pause: 1000 * CYCLE,
    candidate_cost: 40 * CYCLE,
    pause: 48 * 1024,
};

/// What the scan pays for one step of its automaton near a candidate.
pub(crate) const SCAN_STEP_COST: usize = 6 * CYCLE;

/// What the scan pays for a place at which the Bloom filter takes a closer look.
pub(crate) const SCAN_EXAMINE_COST: usize = 6 * CYCLE;

/// Captures. Credit counts the jumps in a row that may be shorter than [`CAPTURES_MIN_JUMP`], and one
/// longer jump restores all of it. Benchmark: `captures`.
pub(crate) const CAPTURES: Tuning =
    Tuning { opening_credit: 6, max_credit: 6, credit_after_pause: 0, candidate_cost: 1, pause: 512 };

/// A machine for captures reads fewer bytes than this sooner than a filter starts.
pub(crate) const CAPTURES_MIN_JUMP: usize = 24;

/// The scan or the prefilter of a `regex!`. Credit counts steps of a tagged machine, so each byte between two matches
/// earns 1. Benchmark: `regex`.
pub(crate) const REGEX: Tuning =
    Tuning { opening_credit: 128, max_credit: 1024, credit_after_pause: 64, candidate_cost: 16, pause: 8192 };

/// How many steps of a tagged machine one step is worth where there is none.
pub(crate) const THREADS_STEP_WEIGHT: usize = 8;

/// The prefilter of a `regex!` that also has a scan. Credit counts bytes of that scan, so each byte that the prefilter
/// passes over earns 1. Benchmark: `regex`.
pub(crate) const REGEX_LEAD: Tuning = Tuning {
    opening_credit: 1024,
    max_credit: 16 * 1024,
    credit_after_pause: 512,
    candidate_cost: 96,
    pause: 32 * 1024,
};

/// What that prefilter pays for one step of the matcher on a near miss.
pub(crate) const REGEX_LEAD_STEP_COST: usize = 8;

/// A search for one match reads so many bytes before it sets up a scan, since the match is often that near.
pub(crate) const REGEX_FIRST_TRY: usize = 16;

/// A tagged machine reads an input of fewer bytes than this sooner on its own.
pub(crate) const REGEX_MIN_LEN: usize = 96;

/// A prefilter is done with fewer bytes than this sooner than a scan.
pub(crate) const REGEX_MIN_LEN_WITH_PREFILTER: usize = 1024;

/// A lexer that has to stop within so many bytes was not worth starting.
pub(crate) const REGEX_MIN_RUN: usize = 32;

/// The `feed` of a parser. Credit counts steps of its machine. Benchmark: `values`.
pub(crate) const PARSER: Tuning =
    Tuning { opening_credit: 64, max_credit: 512, credit_after_pause: 32, candidate_cost: 10, pause: 1024 };

/// A transducer that looks for the first bytes of its matches. Credit counts steps of its machine,
/// so each byte that is passed over earns 1. Benchmark: `transducers`.
pub(crate) const REWRITE_BY_BYTES: Tuning =
    Tuning { opening_credit: 32, max_credit: 512, credit_after_pause: 32, candidate_cost: 4, pause: 512 };

/// A transducer that looks for factors, with a filter that is dearer to start. Its unit and its
/// benchmark are those of [`REWRITE_BY_BYTES`].
pub(crate) const REWRITE_BY_FACTORS: Tuning = Tuning { candidate_cost: 10, ..REWRITE_BY_BYTES };

/// A transducer reads a chunk of fewer bytes than this sooner without a prefilter.
pub(crate) const REWRITE_MIN_LEN: usize = 12;

/// A transducer in two passes has no credit, and backs off by making its pieces longer. A piece
/// that begins within so many bytes of the last was not worth a search of its own. Benchmark:
/// `transducers`.
pub(crate) const PIECE_NEAR: usize = 16;

/// The most bytes by which a piece is made longer.
pub(crate) const PIECE_MAX_GROWTH: usize = 4096;
