//! An automaton of many words, of which only those with an active position are stepped.

use remealy_format::positions::{Mask, Positions};
use remealy_format::table::U64s;

use super::jumps::other_jumps;
use super::mode::{Mode, Until};
use super::reports::{self, Moment};
use crate::automata::events::Events;

/// A set of positions, with a list of its words that are not zero.
struct Sparse<'a> {
    words: &'a mut [u64],
    /// One longer than `words`, so that [`add`](Self::add) can write before it decides.
    live: &'a mut [u64],
    len: usize,
}

impl Sparse<'_> {
    /// Adds `bits` to a word, with no branch on whether that makes it live.
    #[inline(always)]
    const fn add(&mut self, word: usize, bits: u64) {
        let before = self.words[word];
        self.words[word] = before | bits;
        self.live[self.len] = word as u64;
        self.len += ((before == 0) & (bits != 0)) as usize;
    }

    /// Adds the positions of `list[start..end]` that are in `label`. The list has pairs of a word's
    /// number and its bits.
    #[inline(always)]
    const fn add_list(&mut self, list: U64s<'_>, mut start: usize, end: usize, label: U64s<'_>) {
        while start < end {
            let word = list.get(start) as usize;
            self.add(word, list.get(start + 1) & label.get(word));
            start += 2;
        }
    }

    #[inline(always)]
    const fn meets(&self, set: U64s<'_>) -> bool {
        let (mut common, mut index) = (0, 0);
        while index < self.len {
            let word = self.live[index] as usize;
            common |= self.words[word] & set.get(word);
            index += 1;
        }
        common != 0
    }

    /// Lists the outputs of those of its positions that are in `among`.
    #[inline(always)]
    const fn report(
        &self,
        (table, among): (&Positions<'_>, U64s<'_>),
        moment: Moment,
        at: usize,
        floor: usize,
        events: &mut Events,
    ) {
        let mut index = 0;
        while index < self.len {
            let word = self.live[index] as usize;
            if self.words[word] & among.get(word) != 0 {
                reports::report_word(table, (self.words, word), moment, at, floor, events);
            }
            index += 1;
        }
    }
}

/// [`run`](super::run) for an automaton of any number of words.
#[inline(never)]
pub(super) const fn run(
    table: &Positions<'_>,
    scratch: &mut [u64],
    symbols: &[u8],
    mut at: usize,
    mode: Mode<'_>,
    events: &mut Events,
) -> usize {
    let (words, first) = (table.words, at);
    let (stored, rest) = scratch.split_at_mut(words);
    let (spare, rest) = rest.split_at_mut(words);
    let (live, spare_live) = rest.split_at_mut(words + 1);
    let (mut active, mut next) =
        (Sparse { words: stored, live, len: 0 }, Sparse { words: spare, live: spare_live, len: 0 });
    let mut word = 0;
    while word < words {
        (active.live[active.len], next.words[word]) = (word as u64, 0);
        active.len += (active.words[word] != 0) as usize;
        word += 1;
    }

    let (shifts, loops, jumps) = (table.mask(Mask::Shifts), table.mask(Mask::Loops), table.mask(Mask::Jumps));
    let (at_once, waits) = (table.mask(Mask::Reports), table.mask(Mask::Waits));
    while at < symbols.len() {
        match mode.until {
            Until::Dead if active.len == 0 => break,
            Until::NoneOf(watched) if !active.meets(watched) => break,
            _ => {}
        }
        let (symbol, class) = (symbols[at], table.classes[symbols[at] as usize] as usize);
        // Only an automaton with `sets` has reports that wait for a symbol.
        if let (Some(floor), [_, ..]) = (mode.reports_from, table.sets) {
            active.report((table, waits), Moment::Before(symbol), at, floor, events);
        }
        let label = table.labels.slice(class * words, words);
        // This empties `active`, which is then ready to be the next set of the next symbol.
        while active.len > 0 {
            active.len -= 1;
            let word = active.live[active.len] as usize;
            let bits = core::mem::replace(&mut active.words[word], 0);
            let (moving, mut jumping) = (bits & shifts.get(word), bits & jumps.get(word));
            next.add(word, (moving << 1 | bits & loops.get(word)) & label.get(word));
            if moving >> 63 != 0 {
                next.add(word + 1, label.get(word + 1) & 1);
            }
            while jumping != 0 {
                let position = word * 64 + jumping.trailing_zeros() as usize;
                next.add_list(
                    table.jumps,
                    table.jump_starts.get(position),
                    table.jump_starts.get(position + 1),
                    label,
                );
                jumping = other_jumps(jumping, table.mask(Mask::Echoes).get(word));
            }
        }
        if mode.starts {
            next.add_list(
                table.anywhere,
                table.anywhere_starts.get(class),
                table.anywhere_starts.get(class + 1),
                label,
            );
        }
        core::mem::swap(&mut active, &mut next);
        if let Some(floor) = mode.reports_from {
            active.report((table, at_once), Moment::After, at, floor, events);
        }
        at += 1;
    }
    // The two sets trade places at each symbol, and the caller looks in the first.
    if (at - first) % 2 == 1 {
        next.words.copy_from_slice(active.words);
    }
    at
}
