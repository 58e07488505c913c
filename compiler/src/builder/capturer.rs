//! Captures for patterns that are only known at run time.

use super::Builder;
use crate::backend::dot::{self, Edges};
use crate::backend::tables;
use crate::error::Error;
use crate::ir::{CaptureEngine, CapturesIr};
use crate::nfa::prioritized::{Bracket, Mode, Stepper};
use crate::nfa::thompson::EmptyLoops;
use crate::pipeline;

/// A machine that is built at run time, for the command line and the tests.
pub struct Capturer {
    /// The machine.
    pub table: MatcherTable,
    /// The table of its decoder, or nothing.
    pub decoder: Vec<u8>,
    /// For each pattern: its index and name, and the names of its groups from 1.
    pub patterns: Vec<(usize, String, Vec<Option<String>>)>,
    /// Whether it is the Pike VM on several patterns, and their findings would give the same
    /// matches. Findings are then far faster.
    pub suits_findings: bool,
    /// Whether [`tree`](Self::tree) can be used. A search with look-around needs more than the text of the match.
    pub has_trees: bool,
    ir: CapturesIr,
    engine: CaptureEngine,
}

/// What the engine's `Matcher` is loaded from.
pub struct MatcherTable {
    /// The serialized table.
    pub bytes: Vec<u8>,
    /// The words of memory that a search needs.
    pub scratch_words: usize,
    /// Whether its main engine is a deterministic tagged machine, and not the Pike VM.
    pub is_tagged: bool,
    /// Whether it first tries one start at a time.
    pub attempts: bool,
    /// Whether it has a prefilter.
    pub has_prefilter: bool,
}

impl Capturer {
    /// Compiles the builder's patterns as alternatives, of which the first that matches wins.
    ///
    /// # Errors
    /// Every error in the patterns, the files and the options.
    pub fn new(builder: &Builder, mode: Mode, loops: EmptyLoops) -> Result<Self, Error> {
        let source = &builder.source;
        let (ir, matcher) = pipeline::captures(source, mode, loops)?;
        let table = MatcherTable {
            bytes: tables::captures::matcher(&ir, &matcher),
            scratch_words: matcher.scratch_words,
            is_tagged: !matches!(matcher.main, CaptureEngine::PikeVm),
            attempts: matcher.attempt.is_some(),
            has_prefilter: matcher.prefilter.is_some(),
        };
        let patterns = (ir.outputs.iter().zip(&ir.groups))
            .map(|((output, name), groups)| (*output, name.clone(), groups.clone()))
            .collect();
        let suits_findings = !table.is_tagged
            && (mode, loops) == (Mode::Search, EmptyLoops::Allow)
            && ir.outputs.len() > 1
            && ir.outputs.is_sorted_by_key(|&(output, _)| output)
            && ir.always_reads;
        let decoder = tables::captures::decoder(&ir);
        let has_trees = mode == Mode::Whole || !ir.looks_around;
        Ok(Self { table, suits_findings, has_trees, patterns, decoder, ir, engine: matcher.main })
    }

    /// A Graphviz drawing of its tagged machine, or if it has none, of its prioritized automaton.
    #[must_use]
    pub fn dot(&self, all_edges: bool) -> String {
        let edges = if all_edges { Edges::All } else { Edges::WithoutRestarts };
        dot::captures::draw_engine(&self.ir, &self.engine, &self.names(), edges)
    }

    /// A Graphviz drawing of its prioritized automaton.
    #[must_use]
    pub fn dot_positions(&self) -> String {
        dot::captures::draw_prioritized(&self.ir, &self.names())
    }

    fn names(&self) -> Vec<&str> {
        self.patterns.iter().map(|(_, name, _)| name.as_str()).collect()
    }

    /// The full parse of a match: every bracket in order. `units` has the offset, the symbol and
    /// the contexts of each step, and last the end of the match without a symbol.
    pub fn tree(&self, units: impl Iterator<Item = (usize, Option<u8>, u8)>) -> Option<Vec<Bracket>> {
        Stepper::new(&self.ir.automaton, Mode::Whole).parse(units)
    }
}
