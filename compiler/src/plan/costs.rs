//! The cost model: the costs and rates by which the plan weighs one way of running against another.
//!
//! Costs are in processor cycles, and rates in occurrences for each symbol of input. Only their ratios
//! matter, and a wrong one can only make a machine slower. Each group says where its figures come from.
//! Limits on sizes stand beside the code that they limit. When a prefilter backs off is decided as it
//! runs, by the engine's `prefilter/tuning.rs`, which prices a stop without the steps after it.

use remealy_format::width::{PerWidth, Width};

/// The costs that depend on the width of a processor's vectors.
pub(super) struct VectorCosts {
    /// For each symbol: the loop of a filter, before it tests anything.
    pub(super) filter_loop: f64,
    /// One comparison of the filter of probes.
    pub(super) probe: f64,
    /// Loading one column of the filter of buckets.
    pub(super) bucket_column: f64,
    /// Looking one column up in one bank of buckets.
    pub(super) bucket_look_up: f64,
    /// The whole filter on pairs of symbols.
    pub(super) pairs: f64,
    /// Bit streams, before any class or gate.
    pub(super) streams_loop: f64,
    /// For 64 symbols: the stream of one class, and what a class that is no range adds to that.
    pub(super) class_stream: f64,
    pub(super) set_stream: f64,
    /// How many symbols a gate takes for the cost of a [`GATE`].
    pub(super) gate_symbols: f64,
}

/// Source: for 512 bits, rough timings of the `throughput` benchmark on Zen 4. For the others, each kernel forced on
/// the same sets on Skylake-X, and scaled by its time for [`LANES_STEP`]. NEON and wasm take the costs of SSSE3.
#[rustfmt::skip]
pub(super) const VECTORS: PerWidth<VectorCosts> = [
    VectorCosts {
        filter_loop: 0.1, probe: 0.05, bucket_column: 0.0, bucket_look_up: 1.0, pairs: 2.0,
        streams_loop: 0.0, class_stream: 30.0, set_stream: 150.0, gate_symbols: 64.0,
    },
    VectorCosts {
        filter_loop: 0.04, probe: 0.05, bucket_column: 0.03, bucket_look_up: 0.095, pairs: 1.1,
        streams_loop: 0.15, class_stream: 4.5, set_stream: 9.0, gate_symbols: 110.0,
    },
    VectorCosts {
        filter_loop: 0.03, probe: 0.03, bucket_column: 0.015, bucket_look_up: 0.04, pairs: 0.7,
        streams_loop: 0.1, class_stream: 2.6, set_stream: 5.0, gate_symbols: 256.0,
    },
    VectorCosts {
        filter_loop: 0.02, probe: 0.018, bucket_column: 0.012, bucket_look_up: 0.016, pairs: 0.6,
        streams_loop: 0.05, class_stream: 1.0, set_stream: 0.0, gate_symbols: 512.0,
    },
];

/// Those by which a filter is picked. A table holds only one, whatever the processor.
pub(super) const WIDEST: &VectorCosts = &VECTORS[Width::Bits512 as usize];

// Filters that take the same time on every width, for each symbol at which they do not stop.
// Source: rough timings of the `throughput` benchmark, on Zen 4.

/// The loop of the filter that hashes, and one hash, of which it needs one for each stride.
pub(super) const GRAM_LOOP: f64 = 0.1;
pub(super) const GRAM_HASH: f64 = 2.0;
/// A search for the next byte of one set, which is a transducer's simplest prefilter.
pub(super) const BYTE_SEARCH: f64 = 0.04;

// Stops of a prefilter. They differ in what runs after the stop.
// Source: estimates, tuned on the benchmark that each one names.

/// Leaving a filter's loop for an automaton and coming back (`throughput`, `captures`).
pub(super) const FILTER_STOP: f64 = 60.0;
/// The same, with the steps that a transducer takes until it is idle again (`transducers`).
pub(super) const REWRITE_FILTER_STOP: f64 = 100.0;
/// A stop of [`BYTE_SEARCH`]. It is cheaper, as one vector often holds the next stop too (`transducers`).
pub(super) const BYTE_SEARCH_STOP: f64 = 30.0;
/// A stop of the filter for a rule's head, with the threads that it starts (`findings`).
pub(super) const HEAD_STOP: f64 = 800.0;
/// The rate of the ends of blocks, each of which costs as much as a stop (`throughput`).
pub(super) const BLOCK_END_RATE: f64 = 1e-5;
/// What the prefilter of a search on a slice may cost: half of a tagged machine (`captures`).
pub(super) const MAX_SLICE_PREFILTER: f64 = 3.0;
/// What it may cost where a scan could run in its place: about what bit streams do (`regex`).
pub(super) const MAX_PREFILTER_FOR_SCAN: f64 = 0.5;

// The choice of a cut for a prefilter.
// Source: estimates, tuned on the small sets of `throughput`.

/// A stop, before the walk back from it.
pub(super) const CUT_STOP: f64 = 100.0;
/// A loop before the cut counts as so many more symbols to walk back over.
pub(super) const LOOP_DEPTH: f64 = 30.0;
/// A cut of up to this depth is free, and each further symbol costs so much at the ends of blocks.
pub(super) const FREE_DEPTH: f64 = 20.0;
pub(super) const DEPTH_PRICE: f64 = 1e-4;
/// A price for each literal factor that only breaks ties, in favour of fewer.
pub(super) const NO_PRICE: f64 = 1e-12;
/// A price that gives fewer and shorter factors, which a smaller filter can hold.
pub(super) const CROWDED_PRICE: f64 = 1e-3;

// The choice between a prefilter and the kernel behind it.
// Source: estimates, tuned on the small sets of `throughput`, whole and in chunks, unless one says otherwise.

/// A prefilter must cost less than this share of the kernel behind it.
pub(super) const PREFILTER_GAIN: f64 = 0.9;
/// A transducer's filter must cost less than this share of a search for first bytes, whose cost is
/// better known (`transducers`).
pub(super) const REWRITE_FILTER_GAIN: f64 = 0.7;
/// The share of its expected stops by which a prefilter is judged. One that stops more soon backs off.
pub(super) const HOPED_STOPS: f64 = 0.25;
/// A symbol that a prefilter passes over earns at least this share of what the next kernel costs.
pub(super) const MIN_EARNING: f64 = 0.125;
/// Bit streams on a short block run on single words. A symbol then costs so much, so many times what it does on the
/// widest vectors, and what its class streams cost more than there.
pub(super) const SHORT_STREAMS_LOOP: f64 = 1.0;
pub(super) const SHORT_STREAMS_FACTOR: f64 = 3.0;
/// They take a short block only if they look this many times cheaper than the automaton, since an older processor
/// is slower at them and no slower at a table. It is from chunks of 24 to 128 bytes on Skylake-X.
pub(super) const SHORT_STREAMS_GAIN: f64 = 1.5;

// Automata that read every symbol.
// Source: rough timings of the small sets of `throughput`, on Zen 4 with AVX-512.

/// One look-up in a table, when the next must wait for it.
pub(super) const TABLE_STEP: f64 = 6.0;
/// One symbol of a Mealy machine on lanes.
pub(super) const LANES_STEP: f64 = 1.5;
/// One symbol of a position automaton, and what each word of its positions adds.
pub(super) const BITS_STEP: f64 = 5.0;
pub(super) const BITS_WORD: f64 = 2.0;
/// A plain gate, a gate that follows itself, and each input of either.
pub(super) const GATE: f64 = 1.2;
pub(super) const REPEAT_GATE: f64 = 6.0;
pub(super) const GATE_INPUT: f64 = 0.4;
/// Looking for set bits in one output stream.
pub(super) const OUTPUT_STREAM: f64 = 2.0;
/// How often the gates of a loop are computed until nothing changes.
pub(super) const LOOP_ROUNDS: f64 = 4.0;

// The steps of a large set.
// Source: rounded from profiles of the real sets of `throughput`, on Zen 5.

/// A stop of the literal scan's filter, with its look at the index.
pub(super) const CANDIDATE: f64 = 50.0;
/// One literal factor of a bit matrix, at each look.
pub(super) const MATRIX_FACTOR: f64 = 0.03;
/// Starting a suffix engine, and putting it away again.
pub(super) const ENGINE_START: f64 = 100.0;
/// One symbol in a suffix engine.
pub(super) const ENGINE_STEP: f64 = 8.0;
/// One symbol of a part that reads every symbol, and what each of its positions adds as a bit stream.
pub(super) const PART: f64 = 0.3;
pub(super) const STREAM_POSITION: f64 = 0.015;

// What the input is expected to be like, and what memory is worth.
// Source: estimates, tuned on the real sets of `throughput`, unless one says otherwise.

/// Letters in a word are far from independent, so each is this much likelier than it seems.
pub(super) const CORRELATION: f64 = 1.7;
/// A literal of a rule is a real word more often than random letters are, and in a filter's bucket it
/// also passes in pieces. Both make it as frequent as its chance to this power.
pub(super) const SKEW: f64 = 0.75;
/// The rate, beyond chance, of a place that a rule was written to find.
pub(super) const INTENDED_RATE: f64 = 3e-5;
/// Each letter of a literal makes that less likely by this factor, up to so many letters.
pub(super) const PER_LETTER: f64 = 0.7;
pub(super) const TELLING_LETTERS: usize = 12;
/// What is added to the rate of a literal, for the square of the number of other rules that have it.
pub(super) const POPULAR_RATE: f64 = 1e-5;
/// The highest rate that is ever expected for those reasons.
pub(super) const MAX_INTENDED_RATE: f64 = 1e-3;
/// What is added to the rate of a position, for each other rule that has the same beginning up to it.
pub(super) const SHARED_RATE: f64 = 1e-3;
/// The rate at which inputs start. Rules that begin with `^` are mostly for lines or packets. It is
/// tuned on `browsers` line by line, in the `findings` benchmark.
pub(super) const START_RATE: f64 = 5e-3;
/// A higher rate of stops than this costs as much as a machine that reads every symbol.
pub(super) const FREQUENT: f64 = 5e-3;
/// A filter that stops at a higher rate than this saves nothing.
pub(super) const SATURATED: f64 = 0.7;
/// The most symbols that a thread is expected to live for: about a line.
pub(super) const MAX_LIFE: f64 = 60.0;
/// Most literal factors end in letters. One that ends in a class spoils their buckets so much more.
pub(super) const MISFIT: f64 = 3.0;
/// A history of up to this length is free, and each further symbol is worth so many cycles.
pub(super) const FREE_HISTORY: usize = 32;
pub(super) const HISTORY_PRICE: f64 = 2e-5;
/// What the room of one literal factor in the filter and the index is worth.
pub(super) const FACTOR_PRICE: f64 = 3e-4;
/// What a state of the Mealy machine of shared beginnings is worth.
pub(super) const STATE_PRICE: f64 = 1e-4;
/// That machine takes a rule from the literal scan only if it looks this many times cheaper.
pub(super) const PREFIX_GAIN: f64 = 8.0;
/// Reading every symbol must look this many times cheaper, as each such rule also costs build time.
pub(super) const PART_GAIN: f64 = 3.0;
/// The same for a rule with errors. It fills a circuit alone, and most circuits of a large set are interpreted (`near`).
pub(super) const NEAR_PART_GAIN: f64 = 10.0;
