//! The table of the UTF-8 decoder.

use remealy_format::decoder::{Decoder, DecoderDraft};
use remealy_format::table::narrow;

use crate::alphabet::Kind;
use crate::alphabet::chars::{CODE_POINTS, CharClasses};
use crate::ids::Interner;

const FAN_OUT: usize = Decoder::FAN_OUT;

/// The decoder of an alphabet, unless its symbols are bytes.
pub(crate) fn draft(kind: &Kind) -> Option<DecoderDraft> {
    let (Kind::Chars(classes) | Kind::Pairs(classes)) = kind else { return None };
    let (mut leaves, mut middles, mut tops) = (Interner::default(), Interner::default(), Vec::new());
    for top in (0..CODE_POINTS as usize).step_by(Decoder::TOP_SPAN) {
        let mut leaf_at = |start: usize| narrow::<u16>(leaves.intern(&leaf(classes, start)));
        // Most of Unicode is long runs of one class, which need no look at each leaf.
        let middle: [u16; FAN_OUT] = match uniform(classes, top, Decoder::TOP_SPAN) {
            Some(_) => [leaf_at(top); FAN_OUT],
            None => std::array::from_fn(|index| leaf_at(top + FAN_OUT * index)),
        };
        tops.push(narrow(middles.intern(&middle)));
    }
    Some(DecoderDraft {
        paired: matches!(kind, Kind::Pairs(_)),
        replaces_strays: classes.replaces_strays,
        first_word: classes.first_word.into(),
        tops,
        middles: middles.values.concat(),
        leaves: leaves.values,
    })
}

/// The symbols of the code points from `start` on. An ASCII character is its own symbol.
fn leaf(classes: &CharClasses, start: usize) -> [u8; FAN_OUT] {
    let symbol = |code: usize| uniform(classes, code, 1).unwrap_or_else(|| narrow(code));
    match uniform(classes, start, FAN_OUT) {
        Some(symbol) => [symbol; FAN_OUT],
        None => std::array::from_fn(|offset| symbol(start + offset)),
    }
}

/// The symbol of `len` code points from `start`, if they are one class. ASCII is in none.
fn uniform(classes: &CharClasses, start: usize, len: usize) -> Option<u8> {
    let interval = classes.starts.partition_point(|&bound| bound as usize <= start).checked_sub(1)?;
    (start + len <= classes.starts[interval + 1] as usize).then(|| classes.symbol_of[interval])
}
