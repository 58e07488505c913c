//! Finds one leftmost-first match with its groups, on tables from the compiler's `captures` folder.
//!
//! A machine is [`tagged`] where that fits the budget, and otherwise [`slim`]. A derive writes a
//! small tagged machine as code, for [`direct`]. All leave the *slots* of a match, the start and
//! the end of each group, at the front of their scratch.

pub(crate) mod backtrack;
mod direct;
#[cfg(feature = "simd")]
mod skip;
pub(crate) mod slim;
mod symbols;
mod tagged;

use super::fields::Groups;
use super::input::Haystack;
use crate::engine::decoder::Decoder;
use direct::Code;
pub use direct::Head;
use remealy_format::image::Reader;
use remealy_format::prioritized::Prioritized;
pub(crate) use symbols::Symbols;
pub use symbols::Unit;
use tagged::Tagged;

/// The slot of a group that took no part.
pub(crate) const UNSET: usize = usize::MAX;

/// A machine that either searches, or matches whole inputs.
pub struct Matcher<'a> {
    symbols: Symbols<'a>,
    main: Engine<'a>,
    /// A faster engine that follows one start at a time.
    attempt: Option<Engine<'a>>,
    #[cfg(feature = "simd")]
    skip: Option<skip::Skip<'a>>,
}

enum Engine<'a> {
    Code(Code),
    Tagged(Tagged<'a>),
    Slim(Prioritized<'a>),
}

/// Why an engine stopped.
pub enum Outcome {
    /// It found a match of this pattern.
    Matched(usize),
    /// It read up to this offset, and found none.
    Failed(usize),
    /// No match is under way at this offset.
    Idle(usize),
    /// More input has to say whether a match starts at this offset. None starts before it.
    Unsettled(usize),
}

impl<'a> Engine<'a> {
    const fn load(image: &'a [u8], code: Option<Code>) -> Self {
        let mut image = Reader(image);
        match image.number() {
            0 => Self::Code(code.expect("the image comes with code")),
            1 => Self::Tagged(Tagged::load(&mut image)),
            _ => Self::Slim(Prioritized::read(image.bytes())),
        }
    }

    /// Reads from `from`. From `busy_until` on, it may stop where it is idle.
    #[inline]
    fn run(
        &self,
        symbols: &Symbols<'_>,
        bytes: &[u8],
        from: usize,
        busy_until: usize,
        scratch: &mut [usize],
    ) -> Outcome {
        match self {
            Self::Code(code) => code(symbols, bytes, from, busy_until, scratch),
            Self::Tagged(tagged) => tagged.run(symbols, bytes, from, busy_until, scratch),
            Self::Slim(table) => slim::run(table, symbols, (bytes, false), from, busy_until, scratch),
        }
    }
}

impl<'a> Matcher<'a> {
    /// Reads a machine from its image. `decoder` is empty if it needs none.
    #[must_use]
    pub const fn load(image: &'a [u8], decoder: &'a [u8], code: Option<Code>) -> Self {
        let mut image = Reader(image);
        let (main, attempt) = (Engine::load(image.bytes(), code), image.bytes());
        Self {
            symbols: Symbols {
                decoder: if decoder.is_empty() { None } else { Some(Decoder::load(decoder)) },
            },
            main,
            attempt: if attempt.is_empty() { None } else { Some(Engine::load(attempt, code)) },
            #[cfg(feature = "simd")]
            skip: if image.is_empty() { None } else { Some(skip::Skip::load(&mut image)) },
        }
    }

    /// The pattern of the first match that starts at `from` or later.
    #[inline]
    pub(super) fn search(&self, bytes: &[u8], from: usize, scratch: &mut [usize]) -> Option<usize> {
        #[cfg(feature = "simd")]
        if let Some(skip) = self.skip.as_ref().filter(|_| bytes.len() - from >= skip::MIN_LEN) {
            return skip.search(self, bytes, from, scratch);
        }
        match self.run(bytes, from, usize::MAX, scratch) {
            Outcome::Matched(pattern) => Some(pattern),
            _ => None,
        }
    }

    /// As [`Engine::run`].
    #[inline]
    fn run(&self, bytes: &[u8], from: usize, busy_until: usize, scratch: &mut [usize]) -> Outcome {
        match &self.attempt {
            None => self.main.run(&self.symbols, bytes, from, busy_until, scratch),
            Some(attempt) => self.run_attempts(attempt, bytes, from, busy_until, scratch),
        }
    }

    /// Tries each start in turn. That reads some input again, and to keep the time linear it pays
    /// for this with credit that progress earns. Without credit the main engine takes over.
    fn run_attempts(
        &self,
        attempt: &Engine<'_>,
        bytes: &[u8],
        mut at: usize,
        busy_until: usize,
        scratch: &mut [usize],
    ) -> Outcome {
        // In bytes read by an attempt.
        const OPENING_CREDIT: usize = 64;
        const START_COST: usize = 8;
        let earned_by_byte = if matches!(self.main, Engine::Slim(_)) { 32 } else { 2 };
        let mut credit = OPENING_CREDIT;
        loop {
            scratch[0] = UNSET;
            let (next, end) = match attempt.run(&self.symbols, bytes, at, busy_until, scratch) {
                Outcome::Failed(end) if scratch[0] != UNSET => (scratch[0] + 1, end),
                outcome => return outcome,
            };
            credit = credit.saturating_add((next - at).saturating_mul(earned_by_byte));
            (at, credit) = match credit.checked_sub(START_COST + end - next) {
                Some(left) => (next, left),
                None => match self.main.run(&self.symbols, bytes, next, end, scratch) {
                    Outcome::Idle(idle) => (idle, OPENING_CREDIT),
                    outcome => return outcome,
                },
            };
            if at >= busy_until {
                return Outcome::Idle(at);
            }
        }
    }

    /// What the machine sees at an offset.
    #[must_use]
    pub fn unit(&self, bytes: &[u8], at: usize) -> Unit {
        self.symbols.unit(bytes, at)
    }
}

/// The place of an iteration over matches.
#[derive(Clone, Copy, Debug, Default)]
pub struct Search {
    at: usize,
    /// Whether a match has ended at `at`.
    after_match: bool,
}

impl Search {
    /// The next match.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next<'a, 's>(
        &mut self,
        matcher: &Matcher<'_>,
        haystack: Haystack<'a>,
        scratch: &'s mut [usize],
    ) -> Option<Groups<'a, 's>> {
        let is_boundary = |at| haystack.text.is_none_or(|text| text.is_char_boundary(at));
        while self.at <= haystack.bytes.len() {
            let Some(pattern) = matcher.search(haystack.bytes, self.at, scratch) else { break };
            let (start, end) = (scratch[0], scratch[1]);
            if start < end || is_boundary(end) && !(self.after_match && end == self.at) {
                *self = Self { at: end, after_match: true };
                return Some(Groups { haystack, pattern, slots: scratch });
            }
            let at = (end + 1..=haystack.bytes.len()).find(|&at| is_boundary(at));
            *self = Self { at: at.unwrap_or(usize::MAX), after_match: false };
        }
        self.at = usize::MAX;
        None
    }
}
