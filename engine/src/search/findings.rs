//! Turns an end that the scan has reported into a *finding*: a leftmost-first match of that one rule,
//! with its groups. In the syntax `ere` it is the leftmost-longest.
//!
//! The scan runs all rules at once, but knows only where matches end. For each end, the rule's
//! [`reach`] says how far back a match can have started, and only that rule's automaton runs from
//! there: in the backtracker, or in the Pike VM if the backtracker gives up. So input without ends
//! costs nothing here.

use core::ops::Range;

use remealy_format::findings::{Findings, Rule, Search};
use remealy_format::is_in;
use remealy_format::prioritized::Prioritized;
use remealy_format::reach::NONE;

use crate::automata::around::BehindCursor;
use crate::automata::backtrack::{Backtracker, GaveUp};
use crate::automata::decoder::Decoder;
use crate::automata::outcome::{Outcome, UNSET};
use crate::automata::pike_vm::{self, Lend};
use crate::automata::symbols::Symbols;
use crate::counters::{Counter, count};
use crate::prefilter::reach;

/// The tables that turn ends into findings.
pub struct Finder<'a> {
    /// The table as the compiler wrote it.
    pub table: Findings<'a>,
    pub(crate) symbols: Symbols<'a>,
}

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

#[cfg(feature = "loaded")]
impl<'a> FinderInput<'a> {
    /// An input whose Pike VM works on the heap.
    #[must_use]
    pub fn with_heap(bytes: &'a [u8], is_open: bool) -> Self {
        Self { bytes, is_open, lend: |words, work| work(&mut std::vec![0; words]) }
    }
}

/// What the search near one end has decided.
pub(crate) enum Verdict {
    /// A finding of the rule's pattern with this index. The slots have its groups.
    Found(usize),
    /// No finding starts before this offset.
    Nothing(usize),
    /// No finding starts before this offset, and more input has to say whether one starts there.
    Unsettled(usize),
}

impl<'a> Finder<'a> {
    /// Reads the serialized table.
    #[must_use]
    pub const fn load(bytes: &'a [u8], decoder: Option<&Decoder<'a>>) -> Self {
        let table = Findings::read(bytes);
        let decoder = if table.ignored.is_some() { None } else { decoder.copied() };
        Self { table, symbols: Symbols::new(decoder, table.by_lines) }
    }

    /// The finding that an `end` of `output` gives in a whole input, if there is one: which of the
    /// output's patterns it is, and its groups in `slots`.
    ///
    /// Each rule has one of the `cursors`, which start at 0. It says where the rule's last finding ended,
    /// and the ends must come in the scan's order.
    #[inline(always)]
    pub fn at_end(
        &self,
        input: FinderInput<'_>,
        cursors: &mut [usize],
        (output, end): (usize, usize),
        slots: &mut [usize],
    ) -> Option<usize> {
        let rule = self.table.rule(output);
        let (no_cursor, no_behind) = (&mut [0], &mut [0; 2]);
        let (cursor, rest) = cursors.get_mut(rule.cursor..).unwrap_or(no_cursor).split_first_mut()?;
        if end <= *cursor {
            return None;
        }
        let looks_behind = rule.search.is_some_and(|search| search.automaton.behind.is_some());
        let [at, state] = rest.first_chunk_mut().filter(|_| looks_behind).unwrap_or(no_behind);
        let mut behind = BehindCursor { at: *at, state: *state };
        let verdict = self.look(&rule, input, (*cursor, &mut behind), end, slots);
        (*at, *state) = (behind.at, behind.state);
        match verdict {
            Verdict::Found(alternative) => {
                *cursor = slots[1];
                Some(alternative)
            }
            Verdict::Nothing(from) | Verdict::Unsettled(from) => {
                *cursor = from;
                None
            }
        }
    }

    /// The names of the groups of one of an output's patterns, from group 1. One without a name is empty.
    pub fn names(&self, output: usize, alternative: usize) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        self.table.rule(output).search.into_iter().flat_map(move |search| search.names(alternative))
    }

    /// Looks for the first finding of `rule` that starts in `from..end`, and leaves its groups in
    /// `slots`. The finding may end after `end`. If the rule looks behind, it also starts at `behind` or later.
    ///
    /// `end` is an end that the scan has reported for the rule. The caller must have looked at the
    /// rule's earlier ends, so that no match of it lies within `from..end` and ends sooner.
    #[inline]
    pub(crate) fn look(
        &self,
        rule: &Rule<'_>,
        input: FinderInput<'_>,
        (from, behind): (usize, &mut BehindCursor),
        end: usize,
        slots: &mut [usize],
    ) -> Verdict {
        match &rule.search {
            Some(search) => self.search(search, input, (from, behind), end, slots),
            None if rule.len != NONE && rule.len <= end - from => {
                slots.fill(UNSET);
                (slots[0], slots[1]) = (end - rule.len, end);
                Verdict::Found(0)
            }
            // A mark has no findings. A match of fixed length that starts before `from` overlaps the
            // last finding, but one with a later end may still start at `from`.
            None => Verdict::Nothing(from),
        }
    }

    /// [`look`](Self::look), for a rule that needs its automaton.
    fn search(
        &self,
        search: &Search<'_>,
        input: FinderInput<'_>,
        (from, behind): (usize, &mut BehindCursor),
        end: usize,
        slots: &mut [usize],
    ) -> Verdict {
        let FinderInput { bytes, is_open, .. } = input;
        let Search { automaton, reach, .. } = search;
        let (slots, unused) = slots.split_at_mut(automaton.slots);
        unused.fill(UNSET);
        let mut backtracker = Backtracker::new(automaton, &self.symbols, bytes, is_open);
        let mut at = reach::floor(&reach.whole, bytes, from, end);
        while at < end {
            let starts = reach::next_starts(reach, bytes, at, end);
            let start = behind.move_to_start(
                automaton,
                &self.symbols,
                bytes,
                self.symbols.next_start(bytes, starts.start),
            );
            let outcome = backtracker.search(start, starts.end, slots).unwrap_or_else(|GaveUp(start)| {
                self.run_pike_vm(automaton, input, (start, starts.end), slots)
            });
            at = match outcome {
                // Only a variable with an empty value lets a match be empty.
                Outcome::Matched(_) if slots[0] == slots[1] => slots[0] + 1,
                Outcome::Matched(pattern) if slots[0] < end => {
                    self.table.ignored.inspect(|ignored| trim(ignored, bytes, slots));
                    return Verdict::Found(pattern);
                }
                // This match starts after `end`. It is found again from its own end, so that findings
                // come in the order of the ends that led to them.
                Outcome::Matched(_) => slots[0],
                Outcome::Unsettled(start) if start < end => return Verdict::Unsettled(start),
                Outcome::Unsettled(at) | Outcome::Idle(at) => at,
                // No match starts in the rest of the input.
                Outcome::Failed(_) => bytes.len(),
            };
        }
        Verdict::Nothing(at)
    }

    /// Takes over from a backtracker that gave up, and tries at least the offsets from `start` up to `busy_until`.
    #[inline(always)]
    fn run_pike_vm(
        &self,
        automaton: &Prioritized<'_>,
        input: FinderInput<'_>,
        (start, busy_until): (BehindCursor, usize),
        slots: &mut [usize],
    ) -> Outcome {
        count(Counter::PikeVmFinding);
        let FinderInput { bytes, is_open, lend } = input;
        let mut outcome = Outcome::Failed(start.at);
        lend(pike_vm::scratch_words(automaton), &mut |scratch| {
            outcome = pike_vm::run(automaton, &self.symbols, bytes, is_open, start, busy_until, scratch);
            slots.copy_from_slice(&scratch[..automaton.slots]);
        });
        outcome
    }
}

/// Takes the `ignored` bytes off the end of each group. A thread passes them before it closes any.
fn trim(ignored: &[u8; 32], bytes: &[u8], slots: &mut [usize]) {
    let mut limit = usize::MAX;
    for [start, end] in slots.as_chunks_mut().0.iter_mut().filter(|group| !group.contains(&UNSET)) {
        // An empty group at the end of the match stays inside it.
        (*start, *end) = (limit.min(*start), limit.min(*end));
        *end -= bytes[*start..*end].iter().rev().take_while(|&&byte| is_in(ignored, byte)).count();
        if limit == usize::MAX {
            limit = *end;
        }
    }
}

/// The offsets of the group `index` of a match with these slots, or `None` if it took no part.
#[must_use]
pub fn group_range(slots: &[usize], index: usize) -> Option<Range<usize>> {
    let &[start, end] = slots.as_chunks().0.get(index)?;
    (start != UNSET && end != UNSET).then_some(start..end)
}
