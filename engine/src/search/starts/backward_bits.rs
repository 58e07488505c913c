//! Reads backwards with a position automaton, for a rule whose reversed Mealy machine is too large.
//!
//! The engine for position automata reads only forwards. So the symbols before the end are copied into
//! a small buffer in reverse order, a piece at a time, and each end that the reversed automaton reports
//! there is a start of the rule.

use remealy_format::positions::{Mask, Positions};
use remealy_format::starts::MAX_BACKWARD_POSITIONS;

use super::alphabet::Alphabet;
use super::types::Walked;
use crate::automata::events::{Batch, Events};
use crate::automata::positions::reports::{self, Moment};
use crate::automata::positions::{self, Mode, Until};
use crate::counters::{Counter, count};

/// The type of [`walk_bits`]. It is called through a pointer, so that a set with no use for it does not
/// link it.
pub(super) type WalkBits = fn(&Alphabet<'_>, &Positions<'_>, &[u8], (usize, usize), u8) -> Walked;

/// Runs the reversed automaton `table` from the index `end` back to `stop`, or until it dies. `ahead`
/// is the context that an assertion at `end` sees ahead.
#[inline(never)]
pub(super) fn walk_bits(
    alphabet: &Alphabet<'_>,
    table: &Positions<'_>,
    bytes: &[u8],
    (stop, end): (usize, usize),
    ahead: u8,
) -> Walked {
    /// How many symbols are reversed at a time.
    const PIECE: usize = 32;
    const MODE: Mode<'_> = Mode { starts: false, reports_from: Some(0), until: Until::Dead };
    count(Counter::BackwardBits);
    let scratch = &mut [0; Positions::scratch_words(MAX_BACKWARD_POSITIONS / 64)];
    let events: &mut Events = &mut Batch::<{ 2 * PIECE }>::new();
    scratch.iter_mut().zip(table.mask(Mask::Initial).iter()).for_each(|(word, initial)| *word = initial);
    // The automaton takes the context as its first symbol, so the first piece begins with that.
    let mut symbols = [ahead; PIECE];
    let mut len = 1;
    // `places[n]` is the index in `bytes` that the first `n` symbols of the piece lead back to.
    let mut places = [end; PIECE + 1];
    let mut walked = Walked { start: None, reached: end, is_alive: true };
    while walked.is_alive && (len > 0 || walked.reached > stop) {
        places[0] = walked.reached;
        while len < PIECE && places[len] > stop {
            let (symbol, width) = alphabet.symbols.symbol_before(bytes, places[len]);
            (symbols[len], places[len + 1]) = (symbol, places[len] - width);
            len += 1;
        }
        events.clear();
        let read = positions::run(table, scratch, &symbols[..len], 0, MODE, events);
        let start = events.as_slice().last().map(|event| places[event.end() as usize]).or(walked.start);
        walked = Walked {
            start,
            reached: places[read],
            is_alive: scratch[..table.words].iter().any(|&word| word != 0),
        };
        len = 0;
    }
    if walked.is_alive {
        // An assertion at the start of the match waits for the symbol before it.
        let before = (walked.reached > 0).then(|| alphabet.symbols.symbol_before(bytes, walked.reached).0);
        events.clear();
        reports::report(table, scratch, before.map_or(Moment::End, Moment::Before), 0, 0, events);
        walked.start = (events.len() > 0).then_some(walked.reached).or(walked.start);
    }
    walked
}
