//! The image of the decoder: a trie of three levels, in which equal nodes are shared.

use super::Writer;
use crate::alphabet::Kind;
use crate::alphabet::chars::{CODE_POINTS, CharClasses};
use crate::ids::Interner;

pub(crate) fn image(kind: &Kind) -> Option<Vec<u8>> {
    let (Kind::Chars(classes) | Kind::Pairs(classes)) = kind else { return None };
    let (mut leaves, mut middles, mut tops) = (Interner::default(), Interner::default(), Vec::new());
    for top in (0..CODE_POINTS).step_by(4096) {
        let mut leaf = |start: u32| {
            let symbols = match uniform(classes, start, 64) {
                Some(symbol) => [symbol; 64],
                None => std::array::from_fn(|offset| {
                    uniform(classes, start + offset as u32, 1).unwrap_or((start as usize + offset) as u8)
                }),
            };
            leaves.intern(&symbols)
        };
        let middle: [usize; 64] = match uniform(classes, top, 4096) {
            Some(_) => [leaf(top); 64],
            None => std::array::from_fn(|index| leaf(top + 64 * index as u32)),
        };
        tops.push(middles.intern(&middle));
    }
    let mut image = Writer::default();
    image.number(matches!(kind, Kind::Pairs(_)).into()).number(classes.first_word.into());
    image.u16s(tops).u16s(middles.values.concat()).bytes(&leaves.values.concat());
    Some(image.0)
}

/// The symbol of `len` code points from `start`, if they are one class. ASCII is in none.
fn uniform(classes: &CharClasses, start: u32, len: u32) -> Option<u8> {
    let interval = classes.starts.partition_point(|&bound| bound <= start).checked_sub(1)?;
    (start + len <= classes.starts[interval + 1]).then(|| classes.symbol_of[interval])
}
