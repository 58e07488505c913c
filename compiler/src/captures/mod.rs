//! Capture groups with the answers of the `regex` crate, after "On the Semantics of Regular
//! Expression Parsing in the Wild" by Berglund and van der Merwe.
//!
//! Patterns become a prioritized transducer ([`thompson`]), which is flattened ([`transducer`]) and
//! then made deterministic if that fits ([`tagged`]). The [`plan`] has it written as an
//! [`image`] for the runtime, or if it is small as [`direct`] code.
//! [`witness`] searches for inputs, on behalf of [`equiv`] and of the [`derive`]'s errors.

pub(crate) mod derive;
mod direct;
pub(crate) mod equiv;
mod image;
mod plan;
mod skip;
mod tagged;
mod thompson;
mod transducer;
mod witness;

use crate::alphabet::{Alphabet, Kind};
use crate::backend::image::decoder;
use crate::builder::Builder;
use crate::error::{Error, Mistake};
use crate::source::Source;
use crate::symbols::SymbolSet;
use crate::syntax::expr::Class;
use crate::syntax::{self, Empty, Syntax};
use plan::{MatcherImage, Target};
pub use thompson::EmptyLoops;
pub use transducer::{Bracket, Mode};
use transducer::{Stepper, Transducer};

/// Groups in one pattern. Their slots are numbered in 16 bits.
const MAX_GROUPS: usize = 10_000;

/// Patterns without mistakes, and the symbols that they read.
struct Parsed {
    syntax: Syntax,
    alphabet: Alphabet,
    /// The image of the decoder, or nothing.
    decoder: Vec<u8>,
    /// Whether each symbol tells assertions all they ask. Otherwise there are Unicode word
    /// boundaries among bytes, and only the slim parse, which looks at the input itself, can run.
    symbols_tell_contexts: bool,
}

impl Parsed {
    fn new(source: &Source) -> Result<Self, Error> {
        let mut syntax = syntax::parse(&Source { implicit_marks: true, ..source.clone() }, Empty::Allowed)?;
        let mistakes = syntax.patterns.iter().filter_map(|pattern| {
            if pattern.groups.len() > MAX_GROUPS {
                Some(pattern.text.mistake(format!("this pattern is over the limit of {MAX_GROUPS} groups")))
            } else {
                let message =
                    "a mark `(?@...)` means nothing among captures: use an empty group, `(?<name>)`";
                pattern.has_marks.then(|| pattern.text.mistake(message))
            }
        });
        Error::check(mistakes.collect())?;
        // A raw byte among the classes makes the alphabet one of bytes.
        if thompson::may_stop_inside_a_character(&syntax.patterns) {
            syntax.classes.push(Class::Bytes(SymbolSet::ALL));
        }
        let chosen = Alphabet::choose(&syntax);
        let (decoder, paired) =
            (decoder::image(&chosen.kind).unwrap_or_default(), matches!(chosen.kind, Kind::Pairs(_)));
        let alphabet = if paired { Alphabet::new(&syntax, Kind::Bytes) } else { chosen };
        Ok(Self { syntax, alphabet, decoder, symbols_tell_contexts: !paired })
    }
}

/// A machine that is built at run time, for the command line and the tests.
pub struct Capturer {
    /// The machine.
    pub image: MatcherImage,
    /// The image of its decoder, or nothing.
    pub decoder: Vec<u8>,
    /// For each pattern: its index and name, and the names of its groups from 1.
    pub patterns: Vec<(usize, String, Vec<Option<String>>)>,
    transducer: Transducer,
}

impl Capturer {
    /// Compiles the builder's patterns as alternatives, of which the first that matches wins.
    ///
    /// # Errors
    /// Every mistake in the patterns, the files and the options.
    pub fn new(builder: &Builder, mode: Mode, loops: EmptyLoops) -> Result<Self, Error> {
        let (source, options) = (&builder.source, &builder.source.options);
        if options.single || options.max_threads.is_some() {
            return Err(
                Mistake::general("the options `single` and `max_threads` do not apply to captures").into()
            );
        }
        let parsed = Parsed::new(source)?;
        let transducer = Transducer::new(&parsed.syntax.patterns, &parsed.alphabet, loops, options.anchored)?;
        let image = plan::matcher(&parsed, &transducer, mode, options, Target::Loaded)?;
        let patterns = parsed.syntax.patterns.iter().zip(&source.patterns).map(|(pattern, (output, _))| {
            let names = pattern.groups.iter().map(|group| group.name.clone()).collect();
            (output.index(), source.outputs[output.index()].name.clone(), names)
        });
        Ok(Self { image, patterns: patterns.collect(), decoder: parsed.decoder, transducer })
    }

    /// The full parse of a match: every bracket in order. `units` has the offset, the symbol and
    /// the contexts of each step, and last the end of the match without a symbol.
    pub fn tree(&self, units: impl Iterator<Item = (usize, Option<u8>, u8)>) -> Option<Vec<Bracket>> {
        Stepper::new(&self.transducer, Mode::Whole).parse(units)
    }
}
