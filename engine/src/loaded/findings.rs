//! Findings for tables that were built at run time: on a stream, and as alternatives.

use std::cmp::Reverse;
use std::collections::binary_heap::PeekMut;
use std::collections::{BTreeSet, BinaryHeap};
use std::ops::Range;
use std::vec;
use std::vec::Vec;

use remealy_format::findings::LongRule;
use remealy_format::starts::MARGIN;

use super::machine::LoadedMachine;
use super::scanner::LoadedScanner;
use crate::automata::around::BehindCursor;
use crate::lines::LineEnds;
use crate::prefilter::reach;
use crate::search::findings::{Finder, FinderInput, Verdict, group_range};
use crate::text::Text;
use crate::tier::Tier;

/// A `remealy::Finding` on the heap. They sort by start, and then by output.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LoadedFinding {
    /// The offset of its first byte.
    pub start: u64,
    /// Its output.
    pub output: usize,
    /// Which of that output's patterns it is.
    pub alternative: usize,
    /// The offset just after its last byte.
    pub end: u64,
    /// The slots of its groups from 1, which count from `base`. Without any, nothing is allocated.
    slots: Vec<usize>,
    base: u64,
}

impl LoadedFinding {
    /// The place of a group, as `remealy::Finding::group` gives it.
    #[must_use]
    pub fn group(&self, index: usize) -> Option<Range<u64>> {
        let Some(inner) = index.checked_sub(1) else { return Some(self.range()) };
        let Range { start, end } = group_range(&self.slots, inner)?;
        Some(self.base + start as u64..self.base + end as u64)
    }

    /// The place of the whole match.
    #[must_use]
    pub fn range(&self) -> Range<u64> {
        self.start..self.end
    }
}

/// Finds the findings in one input, of which the caller keeps a window.
pub struct LoadedFindings<'a> {
    /// The tables.
    pub finder: &'a Finder<'a>,
    scanner: LoadedScanner<'a>,
    /// For each output, where its next finding may start.
    cursors: Vec<u64>,
    /// The outputs whose cursor is not 0. A small input must not pay for clearing those of a large set.
    moved: Vec<usize>,
    /// Each output whose rule looks behind, in order, with an offset and the state of its machine there.
    behinds: Vec<(usize, u64, usize)>,
    /// The outputs and ends that have not been looked at, or need more input.
    ends: Vec<(usize, u64)>,
    /// The findings that one with an earlier start may still come before.
    waiting: BinaryHeap<Reverse<LoadedFinding>>,
    /// How much was in the window after the last look, and where it ended.
    kept: Range<u64>,
    slots: Vec<usize>,
}

impl<'a> LoadedFindings<'a> {
    /// At the start of input.
    #[must_use]
    pub fn new(machine: LoadedMachine<'a>, finder: &'a Finder<'a>) -> Self {
        Self {
            finder,
            scanner: LoadedScanner::new(machine, Tier::best()),
            cursors: vec![0; finder.table.rules.len()],
            moved: Vec::new(),
            behinds: finder.table.looking_behind.iter().map(|output| (output, 0, 0)).collect(),
            ends: Vec::new(),
            waiting: BinaryHeap::new(),
            kept: 0..0,
            slots: vec![0; finder.table.slots],
        }
    }

    /// Goes back to the start of input, without reporting anything.
    pub fn reset(&mut self) {
        self.scanner.reset();
        self.moved.drain(..).for_each(|output| self.cursors[output] = 0);
        self.rewind_behinds();
        self.ends.clear();
        self.waiting.clear();
        self.kept = 0..0;
    }

    fn rewind_behinds(&mut self) {
        self.behinds.iter_mut().for_each(|(_, offset, state)| (*offset, *state) = (0, 0));
    }

    /// Reads on in `text`, and reports the findings that are settled, in order. Returns the offset
    /// from which the next window must hold the input.
    pub fn feed(&mut self, text: Text<'_>, mut on_finding: impl FnMut(LoadedFinding)) -> u64 {
        /// A window that holds more than this is looked at again only when it has doubled, which
        /// keeps the time linear while one thread stays alive.
        const MUCH: u64 = 1 << 16;
        self.scan(text);
        let held = self.kept.end - self.kept.start;
        if held > MUCH && text.end() - self.kept.end < held && !text.is_last {
            return self.kept.start;
        }
        let program = &self.scanner.machine.program;
        let line_ends = LineEnds::new(program.lines_at.is_some(), program.dollars.is_some());
        let len = text.decoded_len(program.decoder.is_some(), line_ends);
        let text = Text { bytes: &text.bytes[..len], ..text };
        let (mut ends, mut unsettled) = (std::mem::take(&mut self.ends), BTreeSet::new());
        ends.retain(|&(output, end)| {
            let is_unsettled = unsettled.contains(&output) || !self.settle(output, text, end);
            unsettled.extend(is_unsettled.then_some(output));
            is_unsettled
        });
        self.ends = ends;
        let horizon = if text.is_last { u64::MAX } else { self.horizon(text, &unsettled) };
        while let Some(first) = self.waiting.peek_mut().filter(|first| first.0.start < horizon) {
            on_finding(PeekMut::pop(first).0);
        }
        self.kept = horizon.min(text.end()).saturating_sub(MARGIN as u64).max(text.base)..text.end();
        // No finding starts before the horizon, so look-behind can go on from there in the next window.
        for (output, offset, state) in &mut self.behinds {
            let Some(search) = self.finder.table.rule(*output).search.filter(|_| !text.is_last) else {
                continue;
            };
            let mut behind = BehindCursor { at: text.index(*offset), state: *state };
            behind.move_to_start(&search.automaton, &self.finder.symbols, text.bytes, text.index(horizon));
            (*offset, *state) = (text.offset(behind.at), behind.state);
        }
        self.kept.start
    }

    /// The matches of all patterns as alternatives in the whole of `bytes`: the leftmost, of those
    /// the longest if the table says so, then the first declared, and the same again from its end.
    /// Each call is a new input.
    pub fn alternatives(&mut self, bytes: &[u8], mut on_match: impl FnMut(&Self, LoadedFinding)) {
        let text = Text::whole(bytes);
        self.scan(text);
        self.rewind_behinds();
        let mut ends = std::mem::take(&mut self.ends);
        ends.sort_unstable();
        // For each rule, its first finding from some earlier place on, and the ends after that place.
        let (mut firsts, longest) = (BinaryHeap::new(), self.finder.table.longest);
        let ranked = |(finding, ends): (LoadedFinding, _)| {
            let end = Reverse(longest.then(|| finding.range().end));
            Reverse((finding.start, end, finding, ends))
        };
        for ends in ends.chunk_by(|one, other| one.0 == other.0) {
            firsts.extend(self.first(ends, text, 0).map(ranked));
        }
        let mut at = 0;
        while let Some(Reverse((_, _, finding, ends))) = firsts.pop() {
            if finding.start >= at {
                at = finding.range().end;
                on_match(self, finding);
            }
            firsts.extend(self.first(ends, text, at).map(ranked));
        }
    }

    /// The first finding from `from` on of the rule that has these ends, and the ends that are left.
    fn first<'e>(
        &mut self,
        ends: &'e [(usize, u64)],
        text: Text<'_>,
        mut from: u64,
    ) -> Option<(LoadedFinding, &'e [(usize, u64)])> {
        (0..ends.len()).find_map(|index| {
            let (output, end) = ends[index];
            Some((self.look(output, text, &mut from, end).ok()??, &ends[index..]))
        })
    }

    fn scan(&mut self, text: Text<'_>) {
        self.scanner.read(text, |output, end| self.ends.push((output, end)));
    }

    /// Keeps the finding that `end` gives, if there is one. False if more input has to say.
    fn settle(&mut self, output: usize, text: Text<'_>, end: u64) -> bool {
        let mut cursor = self.cursors[output];
        let look = self.look(output, text, &mut cursor, end);
        self.move_cursor(output, cursor);
        look.map(|found| self.waiting.extend(found.map(Reverse))).is_ok()
    }

    /// Moves the cursor of `output` on to `offset`, unless it is further on.
    fn move_cursor(&mut self, output: usize, offset: u64) {
        let cursor = &mut self.cursors[output];
        self.moved.extend((*cursor == 0 && offset > 0).then_some(output));
        *cursor = offset.max(*cursor);
    }

    /// The finding that `end` gives. It moves the `cursor` on.
    fn look(
        &mut self,
        output: usize,
        text: Text<'_>,
        cursor: &mut u64,
        end: u64,
    ) -> Result<Option<LoadedFinding>, Unsettled> {
        let from = text.first_usable().max(*cursor);
        if end <= from {
            return Ok(None);
        }
        let input = FinderInput::with_heap(text.bytes, !text.is_last);
        let rule = self.finder.table.rule(output);
        let own = self
            .behinds
            .binary_search_by_key(&output, |&(output, ..)| output)
            .map(|index| &mut self.behinds[index])
            .ok();
        let mut behind = own.as_ref().map_or(BehindCursor::START, |&&mut (_, offset, state)| BehindCursor {
            at: text.index(offset),
            state,
        });
        let verdict =
            self.finder.look(&rule, input, (text.index(from), &mut behind), text.index(end), &mut self.slots);
        own.into_iter().for_each(|own| *own = (output, text.offset(behind.at), behind.state));
        let (next, result) = match verdict {
            Verdict::Found(alternative) => {
                let (start, end) = (text.offset(self.slots[0]), text.offset(self.slots[1]));
                let slots = self.slots[2..rule.search.map_or(2, |search| search.automaton.slots)].to_vec();
                (
                    self.slots[1],
                    Ok(Some(LoadedFinding { start, output, alternative, end, slots, base: text.base })),
                )
            }
            Verdict::Nothing(from) => (from, Ok(None)),
            Verdict::Unsettled(from) => (from, Err(Unsettled)),
        };
        *cursor = text.offset(next);
        result
    }

    /// An offset before which no finding starts that is still to be found.
    fn horizon(&mut self, text: Text<'_>, unsettled: &BTreeSet<usize>) -> u64 {
        let (table, usable) = (self.finder.table, text.index(text.first_usable()));
        // The scan may yet report the ends from here on.
        let settled =
            text.end().saturating_sub(self.scanner.machine.program.lag_in(&self.scanner.state) as u64);
        let short = text.offset(reach::floor(&table.short, text.bytes, usable, text.index(settled)));
        let mut horizon = unsettled.iter().map(|&output| self.cursors[output]).fold(short, u64::min);
        let long = table.long_rules().filter(|rule| !unsettled.contains(&rule.output));
        for LongRule { output, engine, untriggered } in long {
            if engine
                .is_some_and(|engine| !self.scanner.machine.program.running(&self.scanner.state).has(engine))
            {
                self.move_cursor(output, text.end().saturating_sub(untriggered as u64));
            }
            // A search up to the end of the window moves the cursor to the rule's oldest thread.
            if !self.settle(output, text, settled) {
                horizon = horizon.min(self.cursors[output]);
            }
        }
        horizon
    }
}

/// More input has to say whether there is a finding.
struct Unsettled;
