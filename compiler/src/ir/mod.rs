//! The intermediate representation: all that a backend reads.
//!
//! Each product has one root: [`PatternsIr`] for a set of patterns and [`HardwareIr`] for its core,
//! [`CapturesIr`] with a [`Matcher`] for captures, and [`TransducerIr`] for a transducer. They hold
//! finished automata and the choices of the plan, and nothing about the layout of any table.

mod captures;
mod findings;
mod kernels;
mod literals;
mod patterns;
mod prefilter;
mod reach;
#[cfg(feature = "macros")]
mod record;
mod starts;
#[cfg(feature = "macros")]
mod transducer;

pub(crate) use captures::{CaptureEngine, CapturesIr, Lengths, Matcher, RegexIr, RegexScan};
pub(crate) use findings::{Finder, Findings, RuleEngine, Search};
pub(crate) use kernels::{
    Circuit, Depth, Gate, GateKind, Kernels, PrefilterKernel, PrefilterTuning, Stage, Stream, Streams,
    StreamsTuning,
};
pub(crate) use literals::{Cause, Cost, Gap, Group, LookBack, Origin, ScanFactor, Suffix, Suffixes, Trigger};
pub(crate) use patterns::{HardwareIr, Output, Part, PatternsIr, Reason};
pub(crate) use prefilter::{Filter, PairBucket, Prefilter, Probe};
pub(crate) use reach::{Bound, Head, Reach};
#[cfg(feature = "macros")]
pub(crate) use record::{LexerIr, ParserEngine, ParserIr, Place, RecordIr, TokenGroups};
pub(crate) use starts::{Backward, OutputStarts, Starts, ThreadNode, Threads, Track, WideLoop};
#[cfg(feature = "macros")]
pub(crate) use transducer::{Culprits, Evaluator, Pieces, Remedy, RewritePrefilter, TransducerIr, TwoPass};
