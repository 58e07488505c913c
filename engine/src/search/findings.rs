//! Runs one rule again, near one of its ends.

use core::ops::Range;

use remealy_format::findings::{Findings, Rule, Search};
use remealy_format::reach::NONE;

use crate::automata::backtrack::{Backtracker, GaveUp};
use crate::automata::decoder::Decoder;
use crate::automata::outcome::{Outcome, UNSET};
use crate::automata::pike_vm;
use crate::automata::symbols::Symbols;
use crate::counters::{Counter, count};
use crate::prefilter::reach;

/// The tables that turn ends into findings.
pub struct Finder<'a> {
    /// The table as the compiler wrote it.
    pub table: Findings<'a>,
    symbols: Symbols<'a>,
}

/// Calls its second argument with so many words of memory. They are seldom needed, and may be many.
pub(crate) type Lend = fn(usize, &mut dyn FnMut(&mut [usize]));

/// What is searched.
#[derive(Clone, Copy)]
pub struct FinderInput<'a> {
    /// The input, or a window on it.
    pub bytes: &'a [u8],
    /// Whether more input may come after `bytes`.
    pub is_open: bool,
    /// Where the Pike VM gets its memory.
    pub lend: Lend,
}

/// What a look at one end gives.
pub enum Look {
    /// A finding of the pattern with this number among its rule's. The slots have its groups.
    Found(usize),
    /// No finding starts before this offset.
    Nothing(usize),
    /// None starts before this offset, and more input has to say whether one starts there.
    Unsettled(usize),
}

impl<'a> Finder<'a> {
    /// Reads the tables from their image.
    #[must_use]
    pub const fn load(image: &'a [u8], decoder: Option<&Decoder<'a>>) -> Self {
        Self { table: Findings::read(image), symbols: Symbols { decoder: decoder.copied() } }
    }

    /// The first finding of `rule` that starts in `from..end` and does not end before `end`. It is
    /// the rule's next one, if no match of the rule lies within `from..end` and ends earlier.
    #[inline]
    pub fn look(
        &self,
        rule: &Rule<'_>,
        input: FinderInput<'_>,
        from: usize,
        end: usize,
        slots: &mut [usize],
    ) -> Look {
        match &rule.search {
            Some(search) => self.search(search, input, from, end, slots),
            None if rule.len != NONE && rule.len <= end - from => {
                slots.fill(UNSET);
                (slots[0], slots[1]) = (end - rule.len, end);
                Look::Found(0)
            }
            // A later match may still start before this end.
            None => Look::Nothing(from),
        }
    }

    fn search(
        &self,
        search: &Search<'_>,
        input: FinderInput<'_>,
        from: usize,
        end: usize,
        slots: &mut [usize],
    ) -> Look {
        let (FinderInput { bytes, is_open, lend }, Search { automaton, reach, .. }) = (input, search);
        let (slots, unused) = slots.split_at_mut(automaton.slots);
        unused.fill(UNSET);
        let mut backtracker = Backtracker::new(automaton, &self.symbols, bytes, is_open);
        let mut at = reach::floor(&reach.whole, bytes, from, end);
        while at < end {
            let starts = reach::next_starts(reach, bytes, at, end);
            let outcome =
                backtracker.search(starts.start, starts.end, slots).unwrap_or_else(|GaveUp(start)| {
                    count(Counter::SlimFinding);
                    let mut outcome = Outcome::Failed(start);
                    lend(pike_vm::scratch_words(automaton), &mut |scratch| {
                        outcome = pike_vm::run(
                            automaton,
                            &self.symbols,
                            (bytes, is_open),
                            start,
                            starts.end,
                            scratch,
                        );
                        slots.copy_from_slice(&scratch[..automaton.slots]);
                    });
                    outcome
                });
            at = match outcome {
                // Only a variable with an empty value lets a match be empty.
                Outcome::Matched(_) if slots[0] == slots[1] => slots[0] + 1,
                Outcome::Matched(pattern) if slots[0] < end => return Look::Found(pattern),
                // It is found again at its own end, which keeps the order of findings simple.
                Outcome::Matched(_) => slots[0],
                Outcome::Unsettled(start) if start < end => return Look::Unsettled(start),
                Outcome::Unsettled(at) | Outcome::Idle(at) => at,
                // No match starts in the rest of the input.
                Outcome::Failed(_) => bytes.len(),
            };
        }
        Look::Nothing(at)
    }
}

/// The place of a group, from the start and the end of each.
#[must_use]
pub fn group_range(slots: &[usize], index: usize) -> Option<Range<usize>> {
    let &[start, end] = slots.as_chunks().0.get(index)?;
    (start != UNSET && end != UNSET).then_some(start..end)
}
