//! The machines that find starts on a slice, where they fit. Threads do the rest.

use super::Planner;
use crate::alphabet::{Alphabet, Kind};
use crate::analysis::growth;
use crate::automata::mealy::Mealy;
use crate::automata::positions::Positions;
use crate::automata::{self, Start};
use crate::error::Error;
use crate::ir::{OutputStarts, Starts};
use crate::lean::Iterate;
use crate::symbols::SymbolSet;
use crate::syntax::Syntax;
use crate::syntax::extent::Extent;

/// So many backward machines are built at most, which bounds the time of a large set.
const MAX_BACKWARD: usize = 32;

impl Planner<'_> {
    pub(super) fn starts(&self, syntax: &Syntax, alphabet: &Alphabet) -> Result<Starts, Error> {
        let mut extents: Vec<Option<Extent>> = vec![None; syntax.outputs.len()];
        for pattern in &syntax.patterns {
            // A mark may stand anywhere in its pattern.
            let whole = syntax.extent(pattern);
            let own = if pattern.has_marks { Extent { shortest: 0, ..whole } } else { whole };
            pattern.outputs.iter().each(|output| {
                extents[output.index()] = Some(extents[output.index()].map_or(own, |known| known.or(own)))
            });
        }
        let mut outputs: Vec<OutputStarts> = extents
            .into_iter()
            .map(|extent| OutputStarts { extent: extent.unwrap_or_default(), backward: None })
            .gather();
        if syntax.has_registers()
            || self.options.anchored
            || self.options.small
            || matches!(alphabet.kind, Kind::Pairs(_))
        {
            return Ok(Starts { forward: None, accepted: SymbolSet::ALL, outputs });
        }
        let backward = automata::per_output(syntax, alphabet, Start::Backward)?;
        let varying = outputs
            .iter_mut()
            .zip(backward)
            .filter(|(output, _)| Some(output.extent.shortest) != output.extent.longest);
        for (output, positions) in varying.take(MAX_BACKWARD) {
            output.backward = self.anchored_machine(&[positions]);
        }
        let forward = automata::per_output(syntax, alphabet, Start::Forward)?;
        let accepted = alphabet
            .spellings
            .iter()
            .fold(SymbolSet::EMPTY, |symbols, spelling| symbols | spelling.symbols());
        Ok(Starts { forward: self.anchored_machine(&forward), accepted, outputs })
    }

    fn anchored_machine(&self, automata: &[Positions]) -> Option<Mealy> {
        let is_hopeless = |positions: &Positions| growth::will_explode(positions, self.limits(positions).1);
        if automata.iter().any(is_hopeless) {
            return None;
        }
        Some(self.determinize(&Positions::union(automata))?.mealy)
    }
}
