//! Capture groups with the answers of the `regex` crate, after "On the Semantics of Regular
//! Expression Parsing in the Wild" by Berglund and van der Merwe.
//!
//! Patterns become a prioritized transducer ([`thompson`]), which is flattened and
//! then made deterministic if that fits ([`tagged`]). The [`plan`] has it written as an
//! [`image`] for the runtime, or if it is small as [`direct`] code.
//! [`witness`] searches for inputs, on behalf of [`equiv`] and of the [`derive`]'s errors.

#[cfg(feature = "builder")]
pub(crate) mod capturer;
pub(crate) mod derive;
mod direct;
#[cfg(feature = "builder")]
pub(crate) mod equiv;
mod image;
mod plan;
mod tagged;
mod witness;

use crate::alphabet::{Alphabet, Kind};
pub use crate::automata::prioritized::{Bracket, Mode};
use crate::automata::thompson;
pub use crate::automata::thompson::EmptyLoops;
use crate::backend::image::decoder;
use crate::error::Error;
use crate::source::Source;
use crate::symbols::SymbolSet;
use crate::syntax::expr::Class;
use crate::syntax::{self, Empty, Syntax};
use plan::{MatcherHome, MatcherImage};

/// Patterns without mistakes, and the symbols that they read.
struct CapturePatterns {
    syntax: Syntax,
    alphabet: Alphabet,
    /// The image of the decoder, or nothing.
    decoder: Vec<u8>,
    /// Whether each symbol tells assertions all they ask. Otherwise there are Unicode word
    /// boundaries among bytes, and only the slim parse, which looks at the input itself, can run.
    symbols_tell_contexts: bool,
}

impl CapturePatterns {
    fn new(source: &Source) -> Result<Self, Error> {
        let mut syntax = syntax::parse(&Source { implicit_marks: true, ..source.clone() }, Empty::Allowed)?;
        let message = "a mark `(?@...)` means nothing among captures: use an empty group, `(?<name>)`";
        let marked = syntax.patterns.iter().filter(|pattern| pattern.has_marks);
        Error::check(marked.map(|pattern| pattern.text.diagnostic(message)).collect())?;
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
