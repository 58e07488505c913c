//! Every end in a slice, with its leftmost start.

use core::fmt;
use core::iter::FusedIterator;

use super::anchored::Anchored;
use super::{Budget, Span, UNKNOWN, WithSpans};
use crate::matches::Matches;
use crate::patterns::{Match, Patterns};
use crate::threads::walk::Walk;

/// The matches in a slice with their starts. See [`Patterns::spans`].
#[derive(Clone)]
#[must_use = "iterators do nothing unless consumed"]
pub struct Spans<'a, P: Patterns + WithSpans> {
    input: &'a [u8],
    ends: Matches<'a, P>,
    budget: Budget,
    /// How many spans were found from their ends, and so are not wanted from the threads.
    found: usize,
    /// Once the budget is passed, the threads read the input from its start.
    walk: Option<Walk>,
    registers: Option<P::Registers>,
}

impl<'a, P: Patterns + WithSpans> Spans<'a, P> {
    #[inline]
    pub(crate) fn new(input: &'a [u8]) -> Self {
        let walk = P::PROGRAM.threads.map(|_| Walk::resume(0));
        Self { input, ends: Matches::new(input), budget: Budget::default(), found: 0, walk, registers: None }
    }

    /// The start of a match that is known to end at `end`, unless finding it costs too much.
    #[inline(always)]
    fn start_of(&mut self, output: u32, end: usize) -> Option<usize> {
        let starts = const { &P::STARTS };
        let [shortest, longest, machine] =
            [0, 1, 2].map(|field| starts.outputs.get(3 * output as usize + field));
        if shortest == longest {
            return Some(end - longest);
        }
        if self.budget.is_passed(end) {
            return None;
        }
        if machine == UNKNOWN {
            return self.start_by_threads(
                output,
                end,
                if longest == UNKNOWN { 0 } else { end.saturating_sub(longest) },
            );
        }
        // With one output the table is a constant.
        let machine = if const { P::STARTS.outputs.0.len() == 3 } { 0 } else { machine };
        let (start, reached) =
            Anchored::load(&starts.backward[machine..]).backward(starts.threads, self.input, end);
        self.budget.spent += end - reached;
        Some(start)
    }

    #[inline(never)]
    fn start_by_threads(&mut self, output: u32, end: usize, floor: usize) -> Option<usize> {
        let (threads, state) = (P::STARTS.threads, self.registers.get_or_insert(P::REGISTERS).as_mut());
        self.budget.spent += Budget::THREAD_STEP * (end - floor);
        let mut walk = Walk::restart(threads, state, floor as u64);
        let mut input = &self.input[walk.offset as usize..];
        let mut found = core::iter::from_fn(|| walk.next(threads, state, &mut input, true));
        found
            .find(|found| (found.end, found.output) == (end as u64, output))
            .map(|found| found.start as usize)
    }

    #[inline(never)]
    fn next_by_threads(&mut self) -> Option<Span<P>> {
        let (threads, state) = (P::STARTS.threads, self.registers.get_or_insert(P::REGISTERS).as_mut());
        let walk = self.walk.get_or_insert_with(|| Walk::restart(threads, state, 0));
        let mut input = &self.input[walk.offset as usize..];
        let mut found = core::iter::from_fn(|| walk.next(threads, state, &mut input, true));
        let found = found.nth(core::mem::take(&mut self.found))?;
        Some(Span {
            pattern: P::from_output(found.output),
            start: found.start as usize,
            end: found.end as usize,
        })
    }
}

impl<P: Patterns + WithSpans> Iterator for Spans<'_, P> {
    type Item = Span<P>;

    #[inline]
    fn next(&mut self) -> Option<Span<P>> {
        if self.walk.is_none() {
            let Match { pattern, end } = self.ends.next()?;
            if let Some(start) = self.start_of(pattern.output() as u32, end) {
                self.found += 1;
                return Some(Span { pattern, start, end });
            }
        }
        self.next_by_threads()
    }
}

impl<P: Patterns + WithSpans> FusedIterator for Spans<'_, P> {}

impl<P: Patterns + WithSpans> fmt::Debug for Spans<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spans").finish_non_exhaustive()
    }
}
