//! Runs a tagged automaton from its table: one look-up for each symbol, and a few registers.
//!
//! Each look-up waits for the one before, which leaves time to store the offset in three registers
//! without a branch. All else is rare, and hides behind one test of the entry's flags.

use remealy_format::tagged::{ACCELERATOR, AT_END, FROM_OFFSET, FROM_UNSET, Tagged, TaggedEntry};

use super::outcome::{Outcome, UNSET};
use super::symbols::Symbols;

/// Reads `bytes` from `at` until the search is over. From `busy_until` on, it also stops in a state in
/// which no match is under way. After a match, the first `registers` are its slots.
pub(crate) fn run(
    table: &Tagged<'_>,
    symbols: &Symbols<'_>,
    bytes: &[u8],
    mut at: usize,
    busy_until: usize,
    registers: &mut [usize],
) -> Outcome {
    let entry_at = |row: usize, column: u8| TaggedEntry(&table.entries[row + usize::from(column)]);
    let mut row = table.starts.get(symbols.behind(bytes, at).into());
    // The plain steps see only the input before `busy_until` at first, so they need no test for it.
    let mut visible = &bytes[..busy_until.min(bytes.len())];
    let mut heeded_flags = !TaggedEntry::IDLES;
    loop {
        (row, at) =
            plain_steps(table.entries, table.byte_columns, visible, (row, at), heeded_flags, registers);
        if at >= bytes.len() {
            let entry = entry_at(row, AT_END);
            update(table, entry, at, registers);
            return outcome(entry, at);
        } else if at >= visible.len() {
            (visible, heeded_flags) = (bytes, !0);
        }

        let mut entry = entry_at(row, table.byte_columns[usize::from(bytes[at])]);
        let mut len = 1;
        if entry.has(TaggedEntry::DECODES) {
            let symbol;
            (symbol, len) = symbols.decode(bytes, at);
            entry = entry_at(row, table.symbol_columns[usize::from(symbol)]);
        }
        update(table, entry, at, registers);
        (row, at) = (entry.next_row(), at + len);

        let flags = entry.flags() & heeded_flags;
        if flags & TaggedEntry::STOPS != 0 {
            return outcome(entry, at);
        } else if flags & TaggedEntry::IDLES != 0 {
            return Outcome::Idle(at);
        } else if flags & TaggedEntry::ACCELERATES != 0 {
            let (accelerator, from) = (entry_at(row, ACCELERATOR), at);
            at = accelerate(accelerator.exits(), bytes, from);
            // The loop only stores offsets, so its last step overwrites all those before.
            if at > from {
                store(accelerator, at - 1, registers);
            }
        }
    }
}

/// Takes entries without `heeded_flags` from a row and an offset, and returns the row and the offset at which it
/// stopped. As a function of its own, this loop keeps all that it needs in the processor's registers.
#[inline(never)]
fn plain_steps(
    entries: &[[u8; TaggedEntry::BYTES]],
    columns: &[u8; 256],
    bytes: &[u8],
    (mut row, mut at): (usize, usize),
    heeded_flags: u8,
    registers: &mut [usize],
) -> (usize, usize) {
    while let Some(&byte) = bytes.get(at) {
        let entry = TaggedEntry(&entries[row + usize::from(columns[usize::from(byte)])]);
        if entry.flags() & heeded_flags != 0 {
            break;
        }
        store(entry, at, registers);
        (row, at) = (entry.next_row(), at + 1);
    }
    (row, at)
}

/// Does all that `entry` does to the registers, for the symbol at `at`.
#[inline(always)]
fn update(table: &Tagged<'_>, entry: TaggedEntry<'_>, at: usize, registers: &mut [usize]) {
    if entry.has(TaggedEntry::MOVES) {
        for [target, source] in table.moves_of(entry) {
            registers[usize::from(target)] = match source {
                FROM_OFFSET => at,
                FROM_UNSET => UNSET,
                _ => registers[usize::from(source)],
            };
        }
    }
    store(entry, at, registers);
}

#[inline(always)]
fn store(entry: TaggedEntry<'_>, at: usize, registers: &mut [usize]) {
    let [first, second, third] = entry.stores();
    registers[usize::from(first)] = at;
    registers[usize::from(second)] = at;
    registers[usize::from(third)] = at;
}

/// The result of an entry that stops, with the input read up to `at`.
#[inline(always)]
fn outcome(entry: TaggedEntry<'_>, at: usize) -> Outcome {
    debug_assert!(entry.has(TaggedEntry::STOPS));
    entry.matched().map_or(Outcome::Failed(at), Outcome::Matched)
}

/// Passes the bytes on which an accelerated state loops, eight at a time, and returns where it stopped.
/// That may be short of an exit in the last seven bytes of the input.
///
/// `exits` are three bytes that leave the state, and then `0x80` if a byte beyond ASCII may leave it too,
/// or else 0.
#[inline(always)]
pub(super) fn accelerate(exits: [u8; 4], bytes: &[u8], mut at: usize) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let [first, second, third, beyond] = exits.map(|exit| ONES * u64::from(exit));
    // Sets the top bit of each zero byte. A borrow may mark later bytes too, but none before the first.
    let zeros = |word: u64| word.wrapping_sub(ONES) & !word;
    while let Some(word) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        let word = u64::from_le_bytes(*word);
        let exits =
            (zeros(word ^ first) | zeros(word ^ second) | zeros(word ^ third) | word & beyond) & ONES << 7;
        if exits != 0 {
            at += exits.trailing_zeros() as usize / 8;
            break;
        }
        at += 8;
    }
    at
}
