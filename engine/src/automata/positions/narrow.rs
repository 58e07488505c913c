//! An automaton of a few words, all of which are stepped at every symbol.

use remealy_format::positions::{Mask, Positions};
use remealy_format::table::U64s;

use super::gaps::Deadlines;
use super::jumps::other_jumps;
use super::mode::{Mode, Until};
use super::reports::{self, Moment};
use crate::automata::events::Events;

/// A copy of a set, or the empty set unless it is `wanted`.
#[inline(always)]
const fn load<const WORDS: usize>(set: U64s<'_>, wanted: bool) -> [u64; WORDS] {
    let (mut words, mut word) = ([0; WORDS], 0);
    while wanted && word < WORDS {
        words[word] = set.slice(0, WORDS).get(word);
        word += 1;
    }
    words
}

/// Whether two sets have a position in common. Like [`same`], it has no branch for each word.
#[inline(always)]
const fn meet<const WORDS: usize>(left: [u64; WORDS], right: [u64; WORDS]) -> bool {
    let (mut common, mut word) = (0, 0);
    while word < WORDS {
        common |= left[word] & right[word];
        word += 1;
    }
    common != 0
}

#[inline(always)]
const fn same<const WORDS: usize>(left: [u64; WORDS], right: [u64; WORDS]) -> bool {
    let (mut differences, mut word) = (0, 0);
    while word < WORDS {
        differences |= left[word] ^ right[word];
        word += 1;
    }
    differences == 0
}

/// Those of the `enabled` positions that accept the symbols of a class.
#[inline(always)]
const fn accepting<const WORDS: usize>(
    table: &Positions<'_>,
    class: u8,
    mut enabled: [u64; WORDS],
) -> [u64; WORDS] {
    let (label, mut word) = (&table.labels.0.as_chunks::<WORDS>().0[class as usize], 0);
    while word < WORDS {
        enabled[word] &= u64::from_le_bytes(label[word]);
        word += 1;
    }
    enabled
}

/// [`run`](super::run) for an automaton of `WORDS` words. The mode is turned into masks first, so the loop
/// does not branch on it.
#[inline(never)]
pub(super) const fn run<const WORDS: usize>(
    table: &Positions<'_>,
    scratch: &mut [u64],
    symbols: &[u8],
    mut at: usize,
    mode: Mode<'_>,
    events: &mut Events,
) -> usize {
    let (stored, left) = scratch.split_first_chunk_mut::<WORDS>().expect("the compiler sizes the scratch");
    let classes: &[u8; 256] = table.classes.first_chunk().expect("every symbol has a class");
    // A constant length lets the compiler drop most bounds checks.
    let fixed = Positions { words: WORDS, masks: table.masks.slice(0, Mask::ALL.len() * WORDS), ..*table };
    let (shifts, mut loops) =
        (load::<WORDS>(fixed.mask(Mask::Shifts), true), load::<WORDS>(fixed.mask(Mask::Loops), true));
    let (jumps, anywhere) =
        (load(fixed.mask(Mask::Jumps), true), load::<WORDS>(fixed.mask(Mask::Anywhere), mode.starts));
    let (reporting, floor) = match mode.reports_from {
        Some(floor) => (true, floor),
        None => (false, 0),
    };
    let (at_once, waits) =
        (load(fixed.mask(Mask::Reports), reporting), load(fixed.mask(Mask::Waits), reporting));
    let (goes_on, watched) = match mode.until {
        Until::End => (true, [0; WORDS]),
        Until::Dead => (false, [!0; WORDS]),
        Until::NoneOf(watched) => (false, load(watched, true)),
    };

    let (feeds, mut deadlines) = (load(fixed.mask(Mask::Feeds), true), Deadlines::load(table, left, at));

    let mut active = *stored;
    while at < symbols.len() && goes_on | meet(watched, active) {
        let symbol = symbols[at];
        // Matches that ended before this symbol, and waited to see it.
        if meet(waits, active) {
            reports::report(table, &{ active }, Moment::Before(symbol), at, floor, events);
        }
        if meet(feeds, active) | (at == deadlines.next) {
            loops = deadlines.update(table, active, loops, at);
        }
        // Follow the edges, and keep the positions that accept the symbol.
        let (mut enabled, mut word, mut carry) = (anywhere, 0, 0);
        while word < WORDS {
            let moving = active[word] & shifts[word];
            enabled[word] |= moving << 1 | carry | active[word] & loops[word];
            (word, carry) = (word + 1, moving >> 63);
        }
        if meet(jumps, active) {
            add_jumps(&fixed, active, jumps, &mut enabled);
        }
        let before = active;
        active = accepting(&fixed, classes[symbol as usize], enabled);
        at += 1;
        if meet(at_once, active) {
            reports::report(table, &{ active }, Moment::After, at - 1, floor, events);
        } else if same(active, before) && !meet(waits, active) && !meet(feeds, active) {
            // An accelerated state: while the active set repeats, so does `enabled`. The test of one
            // symbol then does not have to wait for that of the one before.
            let end = if deadlines.next < symbols.len() { deadlines.next } else { symbols.len() };
            while at < end && same(accepting(&fixed, classes[symbols[at] as usize], enabled), active) {
                at += 1;
            }
        }
    }
    *stored = active;
    deadlines.store(table, left, at);
    at
}

/// Enables the targets of the `active` positions that have `jumps`.
#[inline(always)]
const fn add_jumps<const WORDS: usize>(
    table: &Positions<'_>,
    active: [u64; WORDS],
    jumps: [u64; WORDS],
    enabled: &mut [u64; WORDS],
) {
    let mut word = 0;
    while word < WORDS {
        let mut jumping = active[word] & jumps[word];
        while jumping != 0 {
            let start = table.jump_starts.get(word * 64 + jumping.trailing_zeros() as usize);
            let (targets, mut index) = (table.jumps.slice(start, WORDS), 0);
            while index < WORDS {
                enabled[index] |= targets.get(index);
                index += 1;
            }
            jumping = other_jumps(jumping, table.mask(Mask::Echoes).get(word));
        }
        word += 1;
    }
}
