//! Turns a prefilter off for a while when it costs more than it saves.
//!
//! Input that the prefilter passes over earns credit, and each candidate costs some. When the
//! credit is spent, the automaton reads a stretch on its own: a *pause*. The credit is capped, so
//! input that is dense with candidates wastes a bounded amount of work for each pause.

use remealy_format::kernels::PrefilterKernel;

use super::tuning::{CYCLE, SCAN, Tuning};

/// Whether a prefilter has been paying lately.
#[derive(Clone, Copy)]
pub(crate) struct BackOff {
    tuning: &'static Tuning,
    credit: usize,
    pause: usize,
}

impl BackOff {
    #[inline(always)]
    pub(crate) fn new(tuning: &'static Tuning) -> Self {
        Self { tuning, credit: tuning.opening_credit, pause: 0 }
    }

    #[inline(always)]
    pub(crate) fn credit(self) -> usize {
        self.credit
    }

    /// For how many symbols the prefilter should stay off. It is 0 while the prefilter pays.
    #[inline(always)]
    pub(crate) fn pause(self) -> usize {
        self.pause
    }

    /// Books one candidate: what the jump to it `earned`, less the fixed cost of a candidate and
    /// any other `cost`. It starts a pause if the credit does not cover that, and else ends one.
    #[inline(always)]
    pub(crate) fn book_candidate(&mut self, earned: usize, cost: usize) {
        match (self.credit + earned).checked_sub(self.tuning.candidate_cost + cost) {
            Some(left) => (self.credit, self.pause) = (left.min(self.tuning.max_credit), 0),
            None => self.start_pause(),
        }
    }

    /// Pays for work that the caller has kept within the credit.
    #[inline(always)]
    pub(crate) fn spend(&mut self, cost: usize) {
        self.credit -= cost;
    }

    #[inline(always)]
    pub(crate) fn start_pause(&mut self) {
        self.credit = self.tuning.credit_after_pause;
        self.pause = self.tuning.pause;
    }

    /// Notes that so many symbols of the pause have been read.
    #[inline(always)]
    pub(crate) fn wait(&mut self, symbols: usize) {
        self.pause = self.pause.saturating_sub(symbols);
    }
}

// The scan keeps its back-off in the scanner's state, so that it carries over from one short chunk
// to the next. That is an `i16`: the credit in cycles or else minus the pause in `PAUSE_UNIT`s,
// less `OPENING_CYCLES`, so that the zeros of a new scanner are the opening credit.
const PAUSE_UNIT: usize = 16;
const OPENING_CYCLES: isize = (SCAN.opening_credit / CYCLE) as isize;
const _: () = assert!(SCAN.max_credit / CYCLE <= i16::MAX as usize);
const _: () = assert!((SCAN.pause / PAUSE_UNIT) as isize + OPENING_CYCLES <= i16::MAX as isize);

impl BackOff {
    /// The scan's back-off, from its two bytes of state.
    #[inline(always)]
    pub(crate) fn from_scan_state(bytes: [u8; PrefilterKernel::STATE_LEN]) -> Self {
        match i16::from_le_bytes(bytes) as isize + OPENING_CYCLES {
            cycles @ 0.. => Self { tuning: &SCAN, credit: cycles as usize * CYCLE, pause: 0 },
            units => Self {
                tuning: &SCAN,
                credit: SCAN.credit_after_pause,
                pause: units.unsigned_abs() * PAUSE_UNIT,
            },
        }
    }

    /// The inverse of [`from_scan_state`](Self::from_scan_state). It rounds down.
    #[inline(always)]
    pub(crate) fn to_scan_state(self) -> [u8; PrefilterKernel::STATE_LEN] {
        let number = match self.pause / PAUSE_UNIT {
            0 => (self.credit / CYCLE) as isize,
            units => -(units as isize),
        };
        ((number - OPENING_CYCLES) as i16).to_le_bytes()
    }
}
