//! Takes the plain words of a very large set straight from their syntax. Automata for all of
//! them would take far longer to build than anything else.

use crate::alphabet::Alphabet;
use crate::analysis::cuts::Factor;
use crate::ir::{Origin, ScanFactor};
use crate::nfa::positions::When;
use crate::syntax::{Pattern, Syntax};

/// Shorter words may be frequent enough to deserve another plan, and longer ones would need a
/// long history.
const LENGTHS: std::ops::RangeInclusive<usize> = 3..=96;

/// For each output, its factor if it is one plain word.
pub(super) fn plain_words(syntax: &Syntax, alphabet: &Alphabet, anchored: bool) -> Vec<Option<ScanFactor>> {
    let letters: Vec<Option<Factor>> =
        alphabet.sequences.iter().map(|sequences| sequences.as_letters()).collect();
    let (mut words, mut patterns) = (vec![None; syntax.outputs.len()], vec![0; syntax.outputs.len()]);
    for output in syntax.patterns.iter().flat_map(|pattern| &pattern.outputs) {
        patterns[output.index()] += 1;
    }
    // Only an output with a single pattern can do without an automaton, which merges equal ends.
    let word = |pattern: &Pattern| {
        let mut symbols = Factor::new();
        for class in pattern.expr.as_string()? {
            symbols.extend_from_slice(letters[class.index()].as_ref()?);
        }
        symbols.reverse();
        let origin = if anchored { Origin::Start } else { Origin::Anywhere };
        let word =
            ScanFactor { output: pattern.outputs[0], symbols, origin, ahead: Vec::new(), when: When::Now };
        LENGTHS.contains(&word.symbols.len()).then_some(word)
    };
    for pattern in syntax.patterns.iter().filter(|pattern| patterns[pattern.outputs[0].index()] == 1) {
        words[pattern.outputs[0].index()] = word(pattern);
    }
    words
}
