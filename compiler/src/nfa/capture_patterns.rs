//! Prepares patterns for a prioritized automaton, which needs an alphabet of its own.
//!
//! Capture groups get the answers of the `regex` crate, after "On the Semantics of Regular Expression
//! Parsing in the Wild" by Berglund and van der Merwe.

use super::around::prioritized::{self, Span};
use super::prioritized::PrioritizedNfa;
use super::thompson::{self, EmptyLoops};
use crate::alphabet::{Alphabet, Kind};
use crate::error::Error;
use crate::source::Options;
use crate::symbols::SymbolSet;
use crate::syntax::Syntax;
use crate::syntax::expr::Class;

/// Patterns with groups, and the symbols that they read.
pub(crate) struct CapturePatterns {
    pub(crate) syntax: Syntax,
    pub(crate) alphabet: Alphabet,
    /// What the UTF-8 decoder must tell apart.
    pub(crate) decoded: Kind,
    /// Whether each symbol tells assertions all that they ask. Otherwise there are Unicode word
    /// boundaries among raw bytes, or PCRE's `$`, and only the Pike VM, which looks at the input itself, can run.
    pub(crate) symbols_tell_contexts: bool,
}

impl CapturePatterns {
    /// Chooses the alphabet. It refuses marks.
    pub(crate) fn new(mut syntax: Syntax) -> Result<Self, Error> {
        let message = "a mark `(?@...)` means nothing among captures: use an empty group, `(?<name>)`";
        let marked = syntax.patterns.iter().filter(|pattern| pattern.has_marks);
        Error::check(marked.map(|pattern| pattern.text.diagnostic(message)).collect())?;
        let may_be_empty = !syntax.patterns.iter().all(|pattern| thompson::always_reads(&pattern.expr));
        let chosen = if syntax.replaces_strays && may_be_empty {
            // Go finds no empty match inside a character, and only the decoder knows where that is.
            Alphabet::replacing_strays(&syntax)?
        } else {
            // A raw byte among the classes makes the alphabet one of bytes.
            if thompson::may_stop_inside_a_character(&syntax.patterns) {
                syntax.classes.push(Class::Bytes(SymbolSet::ALL));
            }
            Alphabet::choose(&syntax)?
        };
        chosen.check_look_around(&syntax)?;
        let decoded = chosen.kind.clone();
        let has_dollar = !syntax.dollars.is_empty();
        let paired = matches!(decoded, Kind::Pairs(_));
        let alphabet = if paired { Alphabet::new(&syntax, Kind::Bytes) } else { chosen };
        Ok(Self { syntax, alphabet, decoded, symbols_tell_contexts: !paired && !has_dollar })
    }

    /// Whether any of them has look-around.
    pub(crate) fn look_around(&self) -> bool {
        self.syntax.patterns.iter().any(|pattern| pattern.looks_around())
    }

    /// The automaton of them all. `span` matters only if they [`look_around`](Self::look_around).
    pub(crate) fn automaton(
        &self,
        loops: EmptyLoops,
        span: Span,
        options: &Options,
    ) -> Result<PrioritizedNfa, Error> {
        let patterns: Vec<_> = self.syntax.patterns.iter().collect();
        prioritized::automaton(&patterns, (&self.syntax, &self.alphabet), (loops, span), options)
    }
}
