//! The machines of one pattern set with groups, and the order in which they are tried.

use remealy_format::image::Reader;
use remealy_format::prioritized::Prioritized;

#[cfg(feature = "simd")]
use super::prefilter::CapturePrefilter;
use crate::automata::decoder::Decoder;
use crate::automata::direct::Code;
use crate::automata::outcome::{Outcome, UNSET};
use crate::automata::pike_vm;
use crate::automata::symbols::{Symbols, Unit};
use crate::automata::tagged::Tagged;
#[cfg(feature = "simd")]
use crate::prefilter::tuning::CAPTURES_MIN_JUMP;

/// A machine that either searches, or matches whole inputs.
pub struct Matcher<'a> {
    symbols: Symbols<'a>,
    main: CaptureEngine<'a>,
    /// A faster engine that follows one start at a time.
    attempt: Option<CaptureEngine<'a>>,
    #[cfg(feature = "simd")]
    prefilter: Option<CapturePrefilter<'a>>,
}

enum CaptureEngine<'a> {
    Code(Code),
    Tagged(Tagged<'a>),
    PikeVm(Prioritized<'a>),
}

impl<'a> CaptureEngine<'a> {
    const fn load(image: &'a [u8], code: Option<Code>) -> Self {
        let mut image = Reader(image);
        match image.number() {
            0 => Self::Code(code.expect("the image comes with code")),
            1 => Self::Tagged(Tagged::load(&mut image)),
            _ => Self::PikeVm(Prioritized::read(image.bytes())),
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
            Self::PikeVm(table) => pike_vm::run(table, symbols, bytes, false, from, busy_until, scratch),
        }
    }
}

impl<'a> Matcher<'a> {
    /// Reads a machine from its image. `decoder` is empty if it needs none.
    #[must_use]
    pub const fn load(image: &'a [u8], decoder: &'a [u8], code: Option<Code>) -> Self {
        let mut image = Reader(image);
        let (main, attempt) = (CaptureEngine::load(image.bytes(), code), image.bytes());
        Self {
            symbols: Symbols {
                decoder: if decoder.is_empty() { None } else { Some(Decoder::load(decoder)) },
            },
            main,
            attempt: if attempt.is_empty() { None } else { Some(CaptureEngine::load(attempt, code)) },
            #[cfg(feature = "simd")]
            prefilter: if image.is_empty() { None } else { Some(CapturePrefilter::load(&mut image)) },
        }
    }

    /// The pattern of the first match that starts at `from` or later.
    #[inline]
    pub fn search(&self, bytes: &[u8], from: usize, scratch: &mut [usize]) -> Option<usize> {
        #[cfg(feature = "simd")]
        if let Some(prefilter) = self.prefilter.as_ref().filter(|_| bytes.len() - from >= CAPTURES_MIN_JUMP) {
            return self.search_with(prefilter, bytes, from, scratch);
        }
        match self.run(bytes, from, usize::MAX, scratch) {
            Outcome::Matched(pattern) => Some(pattern),
            _ => None,
        }
    }

    /// Runs the machines only where `prefilter` finds that a match can be.
    #[cfg(feature = "simd")]
    fn search_with(
        &self,
        prefilter: &CapturePrefilter<'_>,
        bytes: &[u8],
        from: usize,
        scratch: &mut [usize],
    ) -> Option<usize> {
        prefilter.search(bytes, from, |start, busy_until| self.run(bytes, start, busy_until, scratch))
    }

    /// As [`CaptureEngine::run`].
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
        attempt: &CaptureEngine<'_>,
        bytes: &[u8],
        mut at: usize,
        busy_until: usize,
        scratch: &mut [usize],
    ) -> Outcome {
        // In bytes read by an attempt.
        const OPENING_CREDIT: usize = 64;
        const START_COST: usize = 8;
        let earned_by_byte = if matches!(self.main, CaptureEngine::PikeVm(_)) { 32 } else { 2 };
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
