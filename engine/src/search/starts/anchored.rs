//! Runs a machine that matches from a given place in a slice, forwards or backwards.

use remealy_format::anchored::Anchored;
use remealy_format::context::EDGE;
use remealy_format::reach::NONE;

use super::alphabet::Alphabet;
use super::types::{Prefer, Walked};

/// The output and the end of the match that starts at `start`, and how far it had to read.
#[inline(always)]
pub(super) fn forward(
    machine: &Anchored<'_>,
    alphabet: &Alphabet<'_>,
    input: &[u8],
    start: usize,
    prefer: Prefer,
) -> (Option<(u32, usize)>, usize) {
    if machine.has_assertions || prefer == Prefer::Shortest {
        return forward_with_care(machine, alphabet, input, start, prefer);
    }
    let (table, mut row, mut at) = (machine.mealy, machine.start(EDGE), start);
    let (mut last_row, mut last_end) = (0, start);
    while at < input.len() {
        let (symbol, len) = alphabet.symbols.symbol_at(input, at);
        let next = table.next(row, symbol);
        if next == table.dead {
            break;
        }
        at += len;
        // While the row loops, no look-up has to wait for the one before it.
        if next == row {
            let loops = |&&byte: &&u8| alphabet.symbols.is_plain(byte) && table.next(next, byte) == next;
            at += input[at..].iter().take_while(loops).count();
        }
        row = next;
        (last_row, last_end) =
            core::hint::select_unpredictable(row >= table.states, (row, at), (last_row, last_end));
    }
    ((last_end > start).then(|| (machine.first_ends(last_row) as u32, last_end)), at)
}

/// [`forward`], for a machine with assertions or for the shortest match.
fn forward_with_care(
    machine: &Anchored<'_>,
    alphabet: &Alphabet<'_>,
    input: &[u8],
    start: usize,
    prefer: Prefer,
) -> (Option<(u32, usize)>, usize) {
    let behind =
        if start == 0 { EDGE } else { alphabet.contexts(alphabet.symbols.symbol_before(input, start).0).1 };
    let (table, mut row, mut at) = (machine.mealy, machine.start(behind), start);
    let mut best: Option<(u32, usize)> = None;
    let note = |best: &mut Option<(u32, usize)>, output: usize, end: usize| {
        let is_better = |(known, known_end)| {
            if end == known_end { (output as u32) < known } else { prefer == Prefer::Longest }
        };
        if output != NONE && best.is_none_or(is_better) {
            *best = Some((output as u32, end));
        }
    };
    // The shortest match is known one symbol after its end, as that may settle another.
    while row != table.dead && (prefer == Prefer::Longest || best.is_none_or(|(_, end)| end == at)) {
        if at == input.len() {
            note(&mut best, machine.first_ended(table.state_of(row)), at);
            break;
        }
        let (symbol, len) = alphabet.symbols.symbol_at(input, at);
        row = table.next(row, symbol);
        if row >= table.states {
            note(&mut best, machine.first_ended(row), at);
            note(&mut best, machine.first_ends(row), at + len);
        }
        at += len;
    }
    (best, at)
}

/// Runs a reversed machine from the index `end` back to `stop`, or until it dies. `ahead` is the context
/// that an assertion at `end` sees ahead.
#[inline(always)]
pub(super) fn backward(
    machine: &Anchored<'_>,
    alphabet: &Alphabet<'_>,
    input: &[u8],
    (stop, end): (usize, usize),
    ahead: u8,
) -> Walked {
    let (table, mut row, mut at) = (machine.mealy, machine.start(ahead), end);
    let (mut last_row, mut last_span) = (0, (end, end));
    while at > stop && row != table.dead {
        let (symbol, len) = alphabet.symbols.symbol_before(input, at);
        row = table.next(row, symbol);
        (last_row, last_span) = core::hint::select_unpredictable(
            row >= table.states,
            (row, (at - len, at)),
            (last_row, last_span),
        );
        at -= len;
    }
    let is_alive = row != table.dead;
    // An assertion at the start of the match waits for the symbol before it.
    let settling = || match at {
        0 => Some(table.state_of(row)),
        _ => Some(table.next(row, alphabet.symbols.symbol_before(input, at).0))
            .filter(|&row| row >= table.states),
    };
    let start = if is_alive && settling().is_some_and(|row| machine.first_ended(row) != NONE) {
        Some(at)
    } else {
        let has_waited = machine.first_ends(last_row) == NONE;
        (last_row >= table.states).then_some(if has_waited { last_span.1 } else { last_span.0 })
    };
    Walked { start, reached: at, is_alive }
}
