//! The outputs of a set of active positions.

use remealy_format::is_in;
use remealy_format::positions::{Mask, Positions, Report};

use crate::automata::events::{Event, Events};

/// When an active set is asked for its outputs.
#[derive(Clone, Copy)]
pub(crate) enum Moment {
    /// Just before this symbol is read.
    Before(u8),
    /// Just after a symbol was read.
    After,
    /// At the end of input.
    End,
}

/// Adds the outputs that `active` gives at `moment`, for the symbol at `at`, to the sorted events
/// from `floor` on.
#[inline(never)]
pub(crate) const fn report(
    table: &Positions<'_>,
    active: &[u64],
    moment: Moment,
    at: usize,
    floor: usize,
    events: &mut Events,
) {
    let mut word = 0;
    while word < table.words {
        report_word(table, (active, word), moment, at, floor, events);
        word += 1;
    }
}

/// The same for the positions in one word of `active`.
#[inline]
pub(super) const fn report_word(
    table: &Positions<'_>,
    (active, word): (&[u64], usize),
    moment: Moment,
    at: usize,
    floor: usize,
    events: &mut Events,
) {
    let mask = if matches!(moment, Moment::After) { Mask::Reports } else { Mask::Waits };
    let mut reports = Reports::of(word, active[word] & table.mask(mask).get(word));
    while let Some(Report { output, waits, at_end }) = reports.next(table) {
        let is_settled = match (moment, waits) {
            (Moment::After, None) => {
                events.insert(floor, Event::ends(output).at(at));
                false
            }
            (Moment::Before(symbol), Some(set)) => is_in(&table.sets[set], symbol),
            (Moment::End, _) => at_end,
            _ => false,
        };
        if is_settled && !gave_at_once(table, active, output) {
            events.insert(floor, Event::ended(output).at(at));
        }
    }
}

/// Whether `output` was reported when `active` became the active set, so that a report of it that
/// waited would be a second one.
const fn gave_at_once(table: &Positions<'_>, active: &[u64], output: u32) -> bool {
    let mut word = 0;
    while word < table.words {
        let mut reports = Reports::of(word, active[word] & table.mask(Mask::Reports).get(word));
        while let Some(report) = reports.next(table) {
            if report.output == output && report.waits.is_none() {
                return true;
            }
        }
        word += 1;
    }
    false
}

/// Goes through the reports of some positions in one word. An `Iterator` cannot run in a constant.
struct Reports {
    word: usize,
    positions: u64,
    /// What is left of the reports of the position in hand.
    next: usize,
    end: usize,
}

impl Reports {
    #[inline(always)]
    const fn of(word: usize, positions: u64) -> Self {
        Self { word, positions, next: 0, end: 0 }
    }

    #[inline(always)]
    const fn next(&mut self, table: &Positions<'_>) -> Option<Report> {
        if self.next == self.end {
            if self.positions == 0 {
                return None;
            }
            let position = 64 * self.word + self.positions.trailing_zeros() as usize;
            self.positions &= self.positions - 1;
            (self.next, self.end) =
                (table.report_starts.get(position), table.report_starts.get(position + 1));
        }
        self.next += 1;
        Some(Report::read(&table.reports[self.next - 1]))
    }
}
