//! Patterns whose look-around only guards their two ends, as in `(?<![0-9])[0-9]+(?![.,][0-9])`.
//!
//! Such a pattern can be read backwards from an end like a plain one. What stands at its end is known to hold
//! there, and a look-behind of one symbol at its start is a report that waits for that symbol.

use super::positions::{Positions, When};
use crate::alphabet::Alphabet;
use crate::symbols::SymbolSet;
use crate::syntax::expr::Expr;
use crate::syntax::{Pattern, Syntax};

/// A pattern without its guards, and what they ask of its start.
pub(crate) struct Guarded {
    pub(super) core: Expr,
    /// The symbols that may come before a match.
    before: SymbolSet,
    /// Whether a match may start the input.
    may_be_first: bool,
}

impl Guarded {
    /// `None` if `pattern` has marks, or any other look-around.
    pub(crate) fn new(pattern: &Pattern, syntax: &Syntax, alphabet: &Alphabet) -> Option<Self> {
        let items = pattern.written().sequence();
        let (mut core, mut before, mut may_be_first) = (&items[..], SymbolSet::ALL, true);
        while let [rest @ .., Expr::Around(_)] = core {
            core = rest;
        }
        while let [Expr::Around(id), rest @ ..] = core {
            let around = Some(&syntax.arounds[id.index()]).filter(|around| around.is_behind)?;
            let class = alphabet.sequences[around.body.as_class()?.index()].as_symbol()?;
            before = before & if around.is_negated { !class } else { class };
            may_be_first &= around.is_negated;
            core = rest;
        }
        let core = Expr::Concat(core.iter().copied().cloned().chain([Expr::Mark(pattern.output)]).collect());
        (!pattern.has_marks && !core.has_around()).then_some(Self { core, before, may_be_first })
    }

    /// Makes the `backward` automaton of the core report a start only where the guards allow one.
    pub(super) fn guard(&self, backward: &mut Positions) {
        for report in backward.0.iter_mut().flat_map(|position| &mut position.reports) {
            let (symbols, end) = match report.when {
                When::Now => (SymbolSet::ALL, true),
                When::Before { symbols, end } => (symbols, end),
            };
            let (symbols, end) = (symbols & self.before, end && self.may_be_first);
            if symbols != SymbolSet::ALL || !end {
                report.when = When::Before { symbols, end };
            }
        }
    }
}
