//! The table of a `replace` that is evaluated by longest matches.

use remealy_format::transducer::{self as table, LongestMatchDraft, REJECT, Replacement, StateHeader};

use super::layout::CodeLayout;
use super::sequential;
use super::text::ConstantText;
use crate::alphabet::chars::word_characters;
use crate::dfa::longest_match::{LongestMatch, LongestMatchState};
use crate::dfa::sequential::machine::{self, HOT_ENTRIES};
use crate::source::Dialect;
use crate::source::transducer::terms::Right;
use crate::symbols::{Partition, SymbolSet};

#[derive(PartialEq)]
enum StateKind {
    Full,
    Sparse,
    Assertion,
}

/// `None` if the automaton, or the transducer of one of its rules, is too large to address.
pub(super) fn draft(automaton: &LongestMatch, text: &mut ConstantText) -> Option<LongestMatchDraft> {
    let CodeLayout { offsets, ends: [sparse, assertions, len] } = layout(automaton);
    if len >= REJECT {
        return None;
    }
    let mut code = vec![REJECT; len];
    for (state, &offset) in automaton.nodes.iter().zip(&offsets) {
        let targets = &mut code[offset + table::LongestMatch::PREFIX..];
        code[offset] = match state {
            LongestMatchState::Reads { matched, arms } => {
                let arms = by_class(&automaton.partition, arms);
                for (index, &(class, to)) in arms.iter().enumerate() {
                    if offset < sparse {
                        targets[class] = offsets[to];
                    } else {
                        targets[index] = table::arm(class, offsets[to]);
                    }
                }
                StateHeader::word(*matched, arms.len())
            }
            LongestMatchState::Asserts { map, cases } => {
                for (target, to) in targets.iter_mut().zip(cases) {
                    *target = to.map_or(REJECT, |to| offsets[to]);
                }
                *map
            }
        };
    }

    let mut replacements = Vec::new();
    let mut transducers = Vec::new();
    for right in &automaton.rights {
        let replacement = match right {
            Right::Text(output) => {
                Replacement::Text { start: text.start_of(output.clone()), len: output.len() }
            }
            Right::Transducer(machine) => {
                transducers.push(sequential::draft(machine, &[], text)?.draft);
                Replacement::Transducer(transducers.len() - 1)
            }
        };
        replacements.extend(replacement.words());
    }
    Some(LongestMatchDraft {
        classes: automaton.partition.class_of,
        code,
        start: offsets[0],
        sparse,
        assertions,
        case_maps: automaton.case_maps.clone(),
        word_bounds: if automaton.unicode_words { word_bounds() } else { Vec::new() },
        replacements,
        transducers,
    })
}

/// States are numbered outwards from the start, and most attempts fail within a few bytes. So only the
/// first states are full.
fn layout(automaton: &LongestMatch) -> CodeLayout<3> {
    let width = automaton.partition.classes.len();
    let shape = |(index, state): (usize, &LongestMatchState)| {
        let (kind, targets) = match state {
            LongestMatchState::Reads { .. } if index * width < HOT_ENTRIES => (StateKind::Full, width),
            LongestMatchState::Reads { arms, .. } => {
                (StateKind::Sparse, by_class(&automaton.partition, arms).len())
            }
            LongestMatchState::Asserts { cases, .. } => (StateKind::Assertion, cases.len()),
        };
        (kind, table::LongestMatch::PREFIX + targets)
    };
    let shapes: Vec<_> = automaton.nodes.iter().enumerate().map(shape).collect();
    CodeLayout::new([StateKind::Full, StateKind::Sparse, StateKind::Assertion], &shapes)
}

/// Each class that `arms` read, with its target.
fn by_class(partition: &Partition, arms: &[(SymbolSet, usize)]) -> Vec<(usize, usize)> {
    let classes = |&(label, to)| machine::classes(partition, label).into_iter().map(move |class| (class, to));
    arms.iter().flat_map(classes).collect()
}

/// The first and one past the last code point of each range of word characters.
fn word_bounds() -> Vec<usize> {
    word_characters(Dialect::Regex)
        .into_iter()
        .flat_map(|(first, last)| [first as usize, last as usize + 1])
        .collect()
}
