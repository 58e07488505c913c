//! Prefilters: fast and inexact searches for the places at which a match can be.

use remealy_format::filter::Pairs;

use crate::symbols::SymbolSet;

pub(crate) enum Filter {
    Probes(Vec<Probe>),
    /// For each bucket, the symbols that it allows at each of the distances.
    Buckets {
        distances: Vec<usize>,
        buckets: Vec<Vec<SymbolSet>>,
    },
    Pairs(Vec<PairBucket>),
    /// The windows, with bit 5 of every byte set, and the length of their pieces.
    Grams {
        factors: Vec<Vec<u8>>,
        len: usize,
    },
}

/// For each distance and each folded symbol before it, the folded symbols that a bucket allows.
pub(crate) type PairBucket = [[u64; 64]; Pairs::WIDTH];

/// Passes if `symbol | ignored == value`, for the symbol `distance` before the end of a window.
#[derive(Clone, Copy)]
pub(crate) struct Probe {
    pub(crate) distance: usize,
    pub(crate) ignored: u8,
    pub(crate) value: u8,
}

/// A filter on the literal factors of some patterns, and how far before a factor a match can start.
/// Scans, captures, transducers and the heads of rules all use this one description.
pub(crate) struct Prefilter {
    pub(crate) filter: Filter,
    /// How many literal factors the filter looks for. Every match has one of them.
    pub(crate) factors: usize,
    /// How many symbols the filter looks at before the last of a factor.
    pub(crate) lead_in: usize,
    /// A factor that begins this far into a block ends after the lead-in, so the filter sees it.
    pub(crate) sure_from: usize,
    /// Whether it pays even without a byte shuffle.
    pub(crate) portable: bool,
    /// The most symbols that a match has outside loops, up to and with the last of its factor.
    pub(crate) reach: usize,
    /// The symbols that a loop before the end of a factor accepts.
    pub(crate) looping: SymbolSet,
    /// The symbols that a match can have before the end of its factor.
    pub(crate) accepted: SymbolSet,
}
