//! The engines of one pattern set with groups, and the order in which they are tried.

use core::ops::Range;

use remealy_format::captures;
#[cfg(kernels)]
use remealy_format::prefilter::Prefilter;
use remealy_format::prioritized::Prioritized;
use remealy_format::tagged::Tagged;

use crate::automata::around::BehindCursor;
use crate::automata::backtrack::{Backtracker, GaveUp};
use crate::automata::decoder::Decoder;
use crate::automata::outcome::{Outcome, UNSET};
use crate::automata::pike_vm::Lend;
use crate::automata::symbols::{Symbols, Unit};
use crate::automata::tagged_code::Code;
use crate::automata::{pike_vm, tagged};
use crate::counters::{Counter, count};
#[cfg(kernels)]
use crate::prefilter::tuning::{CAPTURES_MIN_JUMP, THREADS_STEP_WEIGHT};

/// A machine that either searches, or matches whole inputs.
pub struct Matcher<'a> {
    symbols: Symbols<'a>,
    /// The engine that follows all starts at once, and so takes linear time.
    main: CaptureEngine<'a>,
    /// A faster engine that follows one start at a time.
    attempt: Option<CaptureEngine<'a>>,
    #[cfg(kernels)]
    prefilter: Option<Prefilter<'a>>,
    always_reads: bool,
}

/// An engine of the table, joined with its code if a derive has written it as Rust.
enum CaptureEngine<'a> {
    Code(Code),
    Tagged(Tagged<'a>),
    PikeVm(Prioritized<'a>),
    Threads(Threads<'a>),
}

/// A prioritized automaton, with more than a plain Pike VM to run it.
struct Threads<'a> {
    table: Prioritized<'a>,
    /// Where the Pike VM gets its memory when it runs, so that a search needs no more scratch than its slots.
    lend: Option<Lend>,
    /// Whether the backtracker is tried first. It finds no empty match.
    backtracks: bool,
}

impl Threads<'_> {
    /// Searches from the start of `starts`, and from their end on stops where no match is under way.
    #[inline(never)]
    fn run(
        &self,
        symbols: &Symbols<'_>,
        bytes: &[u8],
        starts: Range<usize>,
        behind: &mut BehindCursor,
        scratch: &mut [usize],
    ) -> Outcome {
        let Self { table, lend, backtracks } = self;
        let (mut from, slots) =
            (behind.move_to_start(table, symbols, bytes, starts.start), &mut scratch[..table.slots]);
        if *backtracks {
            let until = if table.restarts { starts.end.max(from.at + 1) } else { from.at + 1 };
            match Backtracker::new(table, symbols, bytes, false).search(from, until, slots) {
                Ok(Outcome::Idle(at)) if at >= bytes.len() || !table.restarts => return Outcome::Failed(at),
                Ok(outcome) => return outcome,
                Err(GaveUp(start)) => from = start,
            }
        }
        let Some(lend) = *lend else {
            return pike_vm::run(table, symbols, bytes, false, from, starts.end, scratch);
        };
        count(Counter::PikeVmPasses);
        pike_vm::run_in_passes(table, symbols, bytes, (from, starts.end), slots, lend)
    }
}

impl<'a> CaptureEngine<'a> {
    const fn new(table: captures::CaptureEngine<'a>, code: Option<Code>, always_reads: bool) -> Self {
        match table {
            captures::CaptureEngine::Code => Self::Code(code.expect("the table comes with code")),
            captures::CaptureEngine::Tagged(table) => Self::Tagged(table),
            // No tagged machine can follow a look-behind, so this is not the rare case of one that is too large.
            captures::CaptureEngine::PikeVm(table) if table.behind.is_some() && !table.whole => {
                Self::Threads(Threads { table, lend: None, backtracks: always_reads })
            }
            captures::CaptureEngine::PikeVm(table) => Self::PikeVm(table),
        }
    }

    /// Searches from `from`. From `busy_until` on, it may stop where no match is under way.
    // Inline, a derive's constant tables leave only the one arm, and code is called directly.
    #[inline(always)]
    fn run(
        &self,
        symbols: &Symbols<'_>,
        bytes: &[u8],
        from: usize,
        busy_until: usize,
        behind: &mut BehindCursor,
        scratch: &mut [usize],
    ) -> Outcome {
        let from = symbols.next_start(bytes, from);
        match self {
            Self::Code(code) => code(symbols, bytes, from, busy_until, scratch),
            Self::Tagged(table) => tagged::run(table, symbols, bytes, from, busy_until, scratch),
            Self::PikeVm(table) => pike_vm::run(
                table,
                symbols,
                bytes,
                false,
                BehindCursor { at: from, state: 0 },
                busy_until,
                scratch,
            ),
            Self::Threads(threads) => threads.run(symbols, bytes, from..busy_until, behind, scratch),
        }
    }
}

impl<'a> Matcher<'a> {
    /// Reads the serialized tables. `decoder` is empty if the patterns need none, and `code` is the
    /// engine that a derive has written as Rust, if there is one.
    #[must_use]
    pub const fn load(table: &'a [u8], decoder: &'a [u8], code: Option<Code>) -> Self {
        let table = captures::Matcher::read(table);
        Self {
            symbols: Symbols::new(
                if decoder.is_empty() { None } else { Some(Decoder::load(decoder)) },
                false,
            ),
            main: CaptureEngine::new(table.main, code, table.always_reads),
            attempt: match table.attempt {
                Some(attempt) => Some(CaptureEngine::new(attempt, code, table.always_reads)),
                None => None,
            },
            #[cfg(kernels)]
            prefilter: table.prefilter,
            always_reads: table.always_reads,
        }
    }

    /// Lets its Pike VM, if it has one, work on lent memory, and only where the backtracker has given up.
    /// It must be a search in which priority decides.
    #[must_use]
    pub const fn lending(mut self, lend: Lend) -> Self {
        if let CaptureEngine::PikeVm(table) | CaptureEngine::Threads(Threads { table, .. }) = self.main {
            self.main =
                CaptureEngine::Threads(Threads { table, lend: Some(lend), backtracks: self.always_reads });
        }
        self
    }

    /// Whether its searches need their [`BehindCursor`].
    #[inline(always)]
    pub(super) const fn looks_behind(&self) -> bool {
        matches!(&self.main, CaptureEngine::Threads(threads) if threads.table.behind.is_some())
    }

    /// Whether it mostly takes one step for a symbol.
    #[cfg(kernels)]
    pub(super) const fn is_deterministic(&self) -> bool {
        self.attempt.is_some() || matches!(self.main, CaptureEngine::Code(_) | CaptureEngine::Tagged(_))
    }

    /// How many steps of a tagged machine one of its own is worth.
    #[cfg(kernels)]
    pub(super) const fn step_weight(&self) -> usize {
        if self.is_deterministic() { 1 } else { THREADS_STEP_WEIGHT }
    }

    #[cfg(kernels)]
    pub(super) const fn prefilter(&self) -> Option<&Prefilter<'a>> {
        self.prefilter.as_ref()
    }

    /// The context behind `at`.
    #[cfg(kernels)]
    pub(super) fn behind(&self, bytes: &[u8], at: usize) -> u8 {
        self.symbols.behind(bytes, at)
    }

    /// For a matcher of whole inputs: the pattern that takes exactly `span`, with its slots at the front of
    /// `scratch`. Assertions see what is before the span, but only those of the Pike VM see what is after it.
    #[inline]
    pub fn match_span(&self, bytes: &[u8], span: Range<usize>, scratch: &mut [usize]) -> Option<usize> {
        match &self.main {
            CaptureEngine::PikeVm(table) => pike_vm::run_on_span(table, &self.symbols, bytes, span, scratch),
            _ => self.search(&bytes[..span.end], span.start, scratch),
        }
    }

    /// The pattern of the first match that starts at `from` or later. Its slots are left at the front
    /// of `scratch`.
    #[inline]
    pub fn search(&self, bytes: &[u8], from: usize, scratch: &mut [usize]) -> Option<usize> {
        self.search_on(bytes, from, &mut { BehindCursor::START }, scratch)
    }

    /// The same for one of many searches in one input, which share `behind`. `from` must not be before the start of an
    /// earlier one's match.
    #[inline]
    pub fn search_on(
        &self,
        bytes: &[u8],
        from: usize,
        behind: &mut BehindCursor,
        scratch: &mut [usize],
    ) -> Option<usize> {
        #[cfg(kernels)]
        if let Some(prefilter) = self.prefilter.as_ref().filter(|_| bytes.len() - from >= CAPTURES_MIN_JUMP) {
            return self.search_with(prefilter, bytes, from, behind, scratch);
        }
        self.search_here(bytes, from, behind, scratch)
    }

    /// The same without the prefilter, for a match that is known to be near.
    #[inline]
    pub fn search_here(
        &self,
        bytes: &[u8],
        from: usize,
        behind: &mut BehindCursor,
        scratch: &mut [usize],
    ) -> Option<usize> {
        match self.run(bytes, from, usize::MAX, behind, scratch) {
            Outcome::Matched(pattern) => Some(pattern),
            _ => None,
        }
    }

    /// Runs the engines only where `prefilter` finds that a match can be.
    #[cfg(kernels)]
    fn search_with(
        &self,
        prefilter: &Prefilter<'_>,
        bytes: &[u8],
        from: usize,
        behind: &mut BehindCursor,
        scratch: &mut [usize],
    ) -> Option<usize> {
        let run = |start, busy_until| self.run(bytes, start, busy_until, behind, scratch);
        super::prefilter::search(prefilter, bytes, from, run)
    }

    /// Runs the fastest engine, with the arguments of [`CaptureEngine::run`].
    #[inline]
    pub(super) fn run(
        &self,
        bytes: &[u8],
        from: usize,
        busy_until: usize,
        behind: &mut BehindCursor,
        scratch: &mut [usize],
    ) -> Outcome {
        match &self.attempt {
            None => self.main.run(&self.symbols, bytes, from, busy_until, behind, scratch),
            Some(attempt) => self.run_attempts(attempt, bytes, from, busy_until, scratch),
        }
    }

    /// Tries each start in turn. A failed attempt has read input that the next reads again, which could
    /// take quadratic time. So it pays for those bytes with credit, which moving the start on earns.
    /// Without credit, the main engine takes over until it is idle.
    fn run_attempts(
        &self,
        attempt: &CaptureEngine<'_>,
        bytes: &[u8],
        mut at: usize,
        busy_until: usize,
        scratch: &mut [usize],
    ) -> Outcome {
        // Credit counts bytes that an attempt reads.
        const OPENING_CREDIT: usize = 64;
        const START_COST: usize = 8;
        // A byte earns about what the main engine would have spent on it.
        let earned_by_byte = match self.main {
            CaptureEngine::PikeVm(_) | CaptureEngine::Threads(_) => 32,
            CaptureEngine::Code(_) | CaptureEngine::Tagged(_) => 2,
        };
        // A pattern that looks behind has no engine for attempts.
        let (mut credit, unused) = (OPENING_CREDIT, &mut { BehindCursor::START });
        loop {
            // A failed attempt leaves its start in slot 0. If that is unset, none began before the end.
            scratch[0] = UNSET;
            let (next, end) = match attempt.run(&self.symbols, bytes, at, busy_until, unused, scratch) {
                Outcome::Failed(end) if scratch[0] != UNSET => (scratch[0] + 1, end),
                outcome => return outcome,
            };
            credit = credit.saturating_add((next - at).saturating_mul(earned_by_byte));
            (at, credit) = match credit.checked_sub(START_COST + end - next) {
                Some(left) => (next, left),
                None => match self.main.run(&self.symbols, bytes, next, end, unused, scratch) {
                    Outcome::Idle(idle) => (idle, OPENING_CREDIT),
                    outcome => return outcome,
                },
            };
            if at >= busy_until {
                return Outcome::Idle(at);
            }
        }
    }

    /// The symbol at an offset, and the contexts that an assertion there sees.
    #[must_use]
    pub fn unit(&self, bytes: &[u8], at: usize) -> Unit {
        let has_dollar = matches!(&self.main, CaptureEngine::PikeVm(table) if table.has_dollar);
        self.symbols.unit(bytes, at).for_dollar(has_dollar && at + 1 == bytes.len())
    }
}
