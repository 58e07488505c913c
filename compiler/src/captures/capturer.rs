//! Captures for patterns that are only known at run time.

use super::plan::{self, MatcherHome, MatcherImage};
use super::{CapturePatterns, EmptyLoops};
use crate::automata::prioritized::{Bracket, Mode, PrioritizedNfa, Stepper};
use crate::automata::thompson::always_reads;
use crate::builder::Builder;
use crate::error::{Diagnostic, Error};

/// A machine that is built at run time, for the command line and the tests.
pub struct Capturer {
    /// The machine.
    pub image: MatcherImage,
    /// The image of its decoder, or nothing.
    pub decoder: Vec<u8>,
    /// For each pattern: its index and name, and the names of its groups from 1.
    pub patterns: Vec<(usize, String, Vec<Option<String>>)>,
    /// Whether it is the slim parse of several patterns, and their findings would give the same
    /// matches. Those are then far faster.
    pub suits_findings: bool,
    transducer: PrioritizedNfa,
}

impl Capturer {
    /// Compiles the builder's patterns as alternatives, of which the first that matches wins.
    ///
    /// # Errors
    /// Every mistake in the patterns, the files and the options.
    pub fn new(builder: &Builder, mode: Mode, loops: EmptyLoops) -> Result<Self, Error> {
        let (source, options) = (&builder.source, &builder.source.options);
        if options.single || options.max_threads.is_some() {
            return Err(Diagnostic::general(
                "the options `single` and `max_threads` do not apply to captures",
            )
            .into());
        }
        let parsed = CapturePatterns::new(source)?;
        let transducer =
            PrioritizedNfa::new(&parsed.syntax.patterns, &parsed.alphabet, loops, options.anchored)?;
        let image = plan::matcher(&parsed, &transducer, mode, options, MatcherHome::Loaded)?;
        let patterns = parsed.syntax.patterns.iter().zip(&source.patterns).map(|(pattern, (output, _))| {
            let names = pattern.groups.iter().map(|group| group.name.clone()).collect();
            (output.index(), source.outputs[output.index()].name.clone(), names)
        });
        let all = &parsed.syntax.patterns;
        let suits_findings = !image.is_tagged
            && (mode, loops) == (Mode::Search, EmptyLoops::Allow)
            && all.len() > 1
            && all.is_sorted_by_key(|pattern| pattern.output)
            && all.iter().all(|pattern| always_reads(&pattern.expr));
        Ok(Self { image, suits_findings, patterns: patterns.collect(), decoder: parsed.decoder, transducer })
    }

    /// The full parse of a match: every bracket in order. `units` has the offset, the symbol and
    /// the contexts of each step, and last the end of the match without a symbol.
    pub fn tree(&self, units: impl Iterator<Item = (usize, Option<u8>, u8)>) -> Option<Vec<Bracket>> {
        Stepper::new(&self.transducer, Mode::Whole).parse(units)
    }
}
