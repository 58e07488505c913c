//! The options of a set of patterns, wherever they were given.
//!
//! `docs/architecture.md` says where a new one goes.

use super::dialect::Dialect;
use super::verilog;
use crate::error::Text;

/// How to compile a set. `false` and `None` are the defaults.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    /// The option `syntax`.
    pub(crate) dialect: Dialect,
    /// Each line is an input of its own.
    pub(crate) lines: bool,
    pub(crate) no_warnings: bool,
    /// Patterns start with Unicode off, as after `(?-u)`.
    pub(crate) ascii: bool,
    /// Patterns start as after `(?i)`.
    pub(crate) case_insensitive: bool,
    /// Matches must start at offset 0.
    pub(crate) anchored: bool,
    /// Anything but one Mealy machine is an error.
    pub(crate) single: bool,
    /// Leave out the kernels, which read whole chunks faster but need more code and tables.
    pub(crate) small: bool,
    /// Find where each match starts, as well as where it ends.
    pub(crate) spans: bool,
    /// Also find each rule's matches as the `regex` crate would, with their groups.
    pub(crate) findings: bool,
    /// A type with captures can also be read from a stream.
    pub(crate) stream: bool,
    /// A type with captures is also a lexer.
    pub(crate) tokens: bool,
    /// Each output is reported only once.
    pub(crate) once: bool,
    /// How many letters may differ, in each pattern that has no [`Tolerance`] of its own.
    pub(crate) mismatches: Option<usize>,
    /// How many may differ, be missing or be added.
    pub(crate) edits: Option<usize>,
    /// The class of the bytes that are passed over.
    pub(crate) ignore: Option<Text>,
    pub(crate) product: Product,
    /// How many levels deep a fragment may be nested in itself. Without this, recursion is an error.
    pub(crate) max_depth: Option<usize>,
    /// Plan no suffix engines. They save nothing in hardware, and cannot run in a `const`.
    pub(crate) no_suffix_engines: bool,
    /// The searches get their working space from the heap, and so may have more than a stack would hold.
    pub(crate) on_heap: bool,
    pub(crate) verilog: verilog::Settings,
    /// The budget of states for one deterministic machine.
    pub(crate) max_states: Option<usize>,
    /// It is an error if more threads of the nondeterministic automaton can be alive at once.
    pub(crate) max_threads: Option<usize>,
    /// For tests: the kernel to use wherever it can be, whatever it costs.
    pub(crate) force: Option<Kernel>,
}

/// What the ends of a set are for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Product {
    #[default]
    Scanner,
    Hardware,
    /// Only whether there is any.
    Presence,
}

/// By how much a text may differ from a match of a pattern.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tolerance {
    pub(crate) errors: usize,
    /// Whether an insertion or a deletion is an error too. Otherwise only substitutions are allowed.
    pub(crate) indels: bool,
}

impl Tolerance {
    /// What the two options say, or why they cannot be.
    pub(crate) fn of(mismatches: Option<usize>, edits: Option<usize>) -> Result<Option<Self>, &'static str> {
        if mismatches.is_some() && edits.is_some() {
            return Err("give either `mismatches` or `edits`: a mismatch is one kind of edit");
        }
        Ok(mismatches.or(edits).map(|errors| Self { errors, indels: edits.is_some() }))
    }
}

impl Options {
    /// Whether matches start only at offset 0. With `lines`, `anchored` becomes an assertion instead.
    pub(crate) fn starts_at_origin(&self) -> bool {
        self.anchored && !self.lines
    }

    /// Whether, of the matches with one start, findings and captures give the longest, as POSIX has it.
    /// Otherwise they give the first by priority.
    pub(crate) fn prefers_longest(&self) -> bool {
        self.dialect == Dialect::Ere
    }
}

/// A kernel that a test can ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    /// Neither a prefilter nor bit streams.
    Lanes,
    /// Bit streams.
    Streams,
    /// A prefilter of this kind in front of the machine.
    Prefilter(FilterKind),
    /// The literal scan with this filter, even for a set that fits one machine.
    Scan(FilterKind),
}

/// A filter that a test can ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FilterKind {
    /// Compares two or three rare symbols.
    Probes,
    /// Looks symbols up by shuffles, as Teddy does, with this many columns and banks.
    Buckets(usize, usize),
    /// Shift-or on pairs of symbols.
    Pairs,
    /// A Bloom filter of pieces of the literals.
    Grams,
}
