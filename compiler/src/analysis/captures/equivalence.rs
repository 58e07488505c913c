//! Whether two patterns accept the same whole inputs and give the same groups.

use std::ops::Range;

use super::witness::{self, Letter, Verdict, Witness};
use crate::alphabet::Alphabet;
use crate::budget::Budget;
use crate::nfa::prioritized::{Mode, PrioritizedNfa, Slot, Stepper, contexts};
use crate::symbols::SymbolSet;
use crate::syntax::look::Context;

/// The groups of a match from 0, or `None` if there is no match.
pub(crate) type GroupSpans = Option<Vec<Option<Range<usize>>>>;

/// Looks for a shortest input on which the automata differ, for at most `budget` steps.
pub(crate) fn difference(automata: &[PrioritizedNfa; 2], alphabet: &Alphabet, budget: usize) -> Witness {
    let mut steppers = automata.each_ref().map(|automaton| Stepper::new(automaton, Mode::Whole));
    // Group 0 is always the whole input, so one of its slots stands for being accepted.
    let slots = (1..automata[0].width().max(automata[1].width())).map(|slot| Slot(slot as u16));
    let differ = |verdicts: &[Verdict]| verdicts[0] != verdicts[1];
    witness::shortest(&mut steppers, alphabet, SymbolSet::ALL, slots, &mut Budget::of(budget), differ)
}

/// What `automaton` gives for the whole of `input`.
pub(crate) fn groups(automaton: &PrioritizedNfa, alphabet: &Alphabet, input: &[Letter]) -> GroupSpans {
    let mut stepper = Stepper::new(automaton, Mode::Whole);
    let mut units = Vec::new();
    let mut at = 0;
    let mut behind = Context::Edge;
    for letter in input {
        let (ahead, after) = alphabet.kind.contexts(letter.symbol);
        units.push((at, Some(letter.symbol), contexts(behind, ahead)));
        at += letter.bytes.len();
        behind = after;
    }
    units.push((at, None, contexts(behind, Context::Edge)));
    let mut groups: Vec<Option<Range<usize>>> = vec![None; automaton.width() / 2];
    for bracket in stepper.parse(units.into_iter())? {
        // A bracket that opens starts the group afresh, so the last iteration is the one that is kept.
        let opened = groups[bracket.group].take().filter(|_| !bracket.opens);
        groups[bracket.group] = Some(opened.map_or(bracket.at, |span| span.start)..bracket.at);
    }
    Some(groups)
}
