//! The image of a lexer.

use super::{ConstantText, EvaluatorKind, REJECT, TransducerTable, layout, sequential as stream, write_skip};
use crate::alphabet::chars::word_characters;
use crate::backend::tables::Writer;
use crate::dfa::longest_match::{LongestMatch, LongestMatchState};
use crate::dfa::sequential::machine;
use crate::dfa::sequential::machine::HOT_ENTRIES;
use crate::ir::RewritePrefilter;
use crate::source::transducer::terms::Right;

/// `None` if the lexer is too large to address.
pub(crate) fn lexer(lexer: &LongestMatch, skip: Option<&RewritePrefilter>) -> Option<TransducerTable> {
    let width = lexer.partition.classes.len();
    let by_class = |arms: &[_]| -> Vec<(usize, usize)> {
        let classes = |&(label, to)| {
            machine::classes(&lexer.partition, label).into_iter().map(move |class| (class, to))
        };
        arms.iter().flat_map(classes).collect()
    };
    let shape = |(index, node): (usize, &LongestMatchState)| match node {
        LongestMatchState::Reads { .. } if index * width < HOT_ENTRIES => (0, 1 + width),
        LongestMatchState::Reads { arms, .. } => (1, 1 + by_class(arms).len()),
        LongestMatchState::Asserts { cases, .. } => (2, 1 + cases.len()),
    };
    let (offsets, ends) = layout(&Vec::from_iter(lexer.nodes.iter().enumerate().map(shape)));
    let mut code = vec![REJECT; Some(ends[2]).filter(|&len| len < REJECT)?];
    for (node, &offset) in lexer.nodes.iter().zip(&offsets) {
        let (head, words) = code[offset..].split_first_mut()?;
        match node {
            LongestMatchState::Reads { matched, arms } => {
                let arms = by_class(arms);
                *head = matched.map_or(0, |rule| rule + 1) | arms.len() << 23;
                for (index, (class, to)) in arms.into_iter().enumerate() {
                    if offset < ends[0] {
                        words[class] = offsets[to]
                    } else {
                        words[index] = offsets[to] << 9 | class
                    }
                }
            }
            LongestMatchState::Asserts { map, cases } => {
                *head = *map;
                words
                    .iter_mut()
                    .zip(cases)
                    .for_each(|(word, to)| *word = to.map_or(REJECT, |to| offsets[to]));
            }
        }
    }

    let (mut text, mut transducers, mut rights) = (ConstantText::default(), Writer::default(), Vec::new());
    for right in &lexer.rights {
        match right {
            Right::Text(output) => rights.extend([text.start_of(output.clone()), output.len()]),
            Right::Transducer(machine) => {
                rights.extend([transducers.0.len(), u32::MAX as usize]);
                stream::write(&mut transducers, machine, None, &mut text)?;
            }
        }
    }
    let mut image = text.header(EvaluatorKind::LongestMatch);
    image.bytes(&lexer.partition.class_of).u32s(code).number(offsets[0]).number(ends[0]).number(ends[1]);
    image.bytes(lexer.case_maps.as_flattened()).u32s(if lexer.unicode_words {
        word_bounds()
    } else {
        Vec::new()
    });
    // Between attempts it is always idle, in its one state.
    write_skip(image.u32s(rights).bytes(&transducers.0), skip, skip.is_some().into(), 0);
    Some(TransducerTable { bytes: image.0, held: lexer.held, scratch_per_byte: 0 })
}

/// The first and one past the last of each range of word characters.
fn word_bounds() -> Vec<usize> {
    word_characters().into_iter().flat_map(|(first, last)| [first as usize, last as usize + 1]).collect()
}
