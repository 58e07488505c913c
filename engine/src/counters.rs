//! Counts which paths have run, so that a test can tell that it reached the one it is about.
//! Without the feature `__counters`, which only the tests turn on, nothing is counted.

/// A path that is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(not(feature = "__counters"), allow(dead_code, unreachable_pub))]
pub enum Counter {
    /// The bit streams read some symbols.
    BitStreams,
    /// They did so on whole vectors, and not a word at a time.
    VectorStreams,
    /// Some work was done on vectors of 128 bits.
    NarrowVectors,
    /// A run of short characters was decoded in bulk.
    ShortChars,
    /// A search for the next byte of a set.
    ByteStops,
    /// The lanes read eight stretches side by side.
    Lanes,
    /// The prefilter kernel of a part went on to its next candidate, or to the end of its block.
    PrefilterKernel,
    /// The filter that compares a few symbols.
    Probes,
    /// The filter that sorts factors into buckets.
    Buckets,
    /// The filter on pairs of symbols.
    Pairs,
    /// The Bloom filter.
    Grams,
    /// A look at a bit matrix of factors.
    BitMatrix,
    /// A look at a trie of factors.
    Trie,
    /// A factor was found, and reported at once.
    Factor,
    /// A factor was found, and the next symbol settled it.
    WaitingFactor,
    /// A suffix engine ran in registers.
    NarrowSuffix,
    /// A suffix engine ran on its live words.
    WideSuffix,
    /// A suffix engine ran with a counter for a gap.
    Gap,
    /// A suffix engine went on from the block before.
    Resumed,
    /// A search for a finding went from the backtracker to the Pike VM.
    PikeVmFinding,
    /// The Pike VM of a `regex!` ran.
    PikeVmPasses,
    /// A `regex!` took an end from its scan.
    ScannedEnd,
    /// A `regex!` that is a plain string looked for it with no automaton.
    ComparedString,
    /// The prefilter of a `regex!` has stopped so often that its scan took over.
    PrefilterYields,
    /// A `regex!` that ends with `$` has left out the start of its input.
    RegexTail,
    /// A `regex!` took its matches to be dense for a while.
    DenseMatches,
    /// A `regex!` had a match from its lexer.
    LexedMatch,
    /// A `Parser` passed over input that its prefilter ruled out.
    ParserJump,
    /// A `Parser` without a deterministic machine stepped its threads.
    ParserThreads,
    /// A filter looked for the head of a pattern with a wide loop.
    HeadFilter,
    /// A position automaton read backwards to a start.
    BackwardBits,
    /// Threads leapt to where a later one can start.
    Leap,
    /// A thread leapt while it stood in a wide loop.
    LoopLeap,
    /// A track was left alone, as its suffix engine did not run.
    QuietTrack,
    /// A suffix engine looked back.
    LookBack,
}

#[cfg(feature = "__counters")]
std::thread_local! {
    static COUNTS: [core::cell::Cell<u64>; Counter::LookBack as usize + 1] = const {
        [const { core::cell::Cell::new(0) }; Counter::LookBack as usize + 1]
    };
}

#[inline(always)]
pub(crate) fn count(counter: Counter) {
    #[cfg(feature = "__counters")]
    COUNTS.with(|counts| counts[counter as usize].update(|count| count + 1));
    #[cfg(not(feature = "__counters"))]
    let _ = counter;
}

#[cfg(feature = "__counters")]
impl Counter {
    /// How often this thread has taken the path.
    #[must_use]
    pub fn read(self) -> u64 {
        COUNTS.with(|counts| counts[self as usize].get())
    }
}
