//! Writes what the threads print in the order of the jobs, so that it is the same for any number of them.
//!
//! The thread whose turn it is writes at once. One that finishes ahead of its turn parks its output and
//! takes another job, and whoever ends the turn before writes it. Memory stays bounded because a thread
//! waits when too much is parked, or when it holds too much itself. The thread whose turn it is never
//! waits, so the others cannot do so for ever.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use anstream::AutoStream;

use crate::messages::{self, Warning};
use crate::output::Look;
use crate::progress;
use crate::status::{Failure, Outcome, Status};

/// The most bytes that may be parked.
const PARKED_BYTES: usize = 8 << 20;
/// The most bytes that a thread may hold of an input that it is still reading.
const HELD_BYTES: usize = 4 << 20;

/// The place of a job among all jobs.
pub(super) type Turn = u64;

/// What has come of a job, and has not been written yet.
#[derive(Default)]
pub(super) struct Printed {
    pub(super) warning: Option<Warning>,
    /// Whole lines, so that a progress bar can follow any write.
    pub(super) text: Vec<u8>,
    pub(super) error: Option<String>,
    pub(super) has_match: bool,
}

impl Printed {
    fn size(&self) -> usize {
        let messages = self.warning.iter().map(|warning| &warning.text).chain(&self.error);
        size_of::<Self>() + self.text.len() + messages.map(String::len).sum::<usize>()
    }

    /// Takes all out of it, but leaves it its buffer.
    fn take(&mut self) -> Self {
        let text = self.text.clone();
        self.text.clear();
        Self { warning: self.warning.take(), text, error: self.error.take(), has_match: self.has_match }
    }
}

pub(super) struct Order {
    state: Mutex<Writer>,
    turn_ended: Condvar,
    /// Whether nothing more is wanted. It changes only under the lock.
    is_over: AtomicBool,
    /// Whether the first match ends the command.
    is_quiet: bool,
    warns: bool,
}

struct Writer {
    out: Box<dyn Write + Send>,
    turn: Turn,
    /// What the jobs from `turn` on have left, if they are finished.
    parked: VecDeque<Option<Printed>>,
    parked_bytes: usize,
    /// How many threads wait. To wake none would still cost a system call for each file.
    waiting: usize,
    /// The kinds of warning that have been given, of those that are given once.
    warned: Vec<&'static str>,
    outcome: Outcome,
}

impl Order {
    pub(super) fn new(look: Look, is_quiet: bool, warns: bool) -> Self {
        let out: Box<dyn Write + Send> = if look == Look::Coloured {
            Box::new(AutoStream::always(io::stdout()))
        } else {
            Box::new(io::stdout())
        };
        let (turn, parked, parked_bytes, waiting, warned, outcome) = Default::default();
        let state = Mutex::new(Writer { out, turn, parked, parked_bytes, waiting, warned, outcome });
        Self { state, turn_ended: Condvar::new(), is_over: AtomicBool::new(false), is_quiet, warns }
    }

    /// Whether the output is closed, or `--quiet` has its match.
    pub(super) fn is_over(&self) -> bool {
        self.is_over.load(Ordering::Relaxed)
    }

    /// Ends all work, for a thread that will never finish its job.
    pub(super) fn abandon(&self) {
        let _state = self.lock();
        self.is_over.store(true, Ordering::Relaxed);
        self.turn_ended.notify_all();
    }

    fn lock(&self) -> MutexGuard<'_, Writer> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes the lock once it is `turn`, or all is over, or the caller `may_go_on` before its turn.
    fn wait(&self, turn: Turn, may_go_on: impl Fn(&Writer) -> bool) -> MutexGuard<'_, Writer> {
        let mut state = self.lock();
        while state.turn != turn && !self.is_over() && !may_go_on(&state) {
            state.waiting += 1;
            state = self.turn_ended.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.waiting -= 1;
        }
        state
    }

    pub(super) fn wait_for(&self, turn: Turn) {
        drop(self.wait(turn, |_| false));
    }

    /// Writes what an unfinished job has printed, if it is its turn.
    pub(super) fn offer(&self, turn: Turn, printed: &mut Printed) {
        let mut state = self.wait(turn, |_| printed.text.len() < HELD_BYTES);
        if state.turn == turn || self.is_over() {
            self.write(&mut state, printed);
        }
    }

    /// Takes the rest of what a job has printed, and ends its turn.
    pub(super) fn finish(&self, turn: Turn, printed: &mut Printed) {
        let size = printed.size();
        let state = &mut *self.wait(turn, |state| state.parked_bytes + size <= PARKED_BYTES);
        if state.turn != turn {
            let index = (turn - state.turn) as usize;
            state.parked.resize_with(state.parked.len().max(index + 1), || None);
            state.parked[index] = Some(printed.take());
            state.parked_bytes += size;
            return;
        }
        self.write(state, printed);
        loop {
            state.turn += 1;
            state.parked.pop_front();
            let Some(mut next) = state.parked.front_mut().and_then(Option::take) else { break };
            state.parked_bytes -= next.size();
            self.write(state, &mut next);
        }
        if state.waiting > 0 {
            self.turn_ended.notify_all();
        }
    }

    /// Empties `printed` into the output, or into nothing if all is over.
    fn write(&self, state: &mut Writer, printed: &mut Printed) {
        let (warning, error) = (printed.warning.take(), printed.error.take());
        if !self.is_over() {
            if let Some(Warning { text, once }) = warning.filter(|_| self.warns)
                && once.is_none_or(|kind| !state.warned.contains(&kind))
            {
                state.warned.extend(once);
                messages::warn(text);
            }
            if !printed.text.is_empty() {
                let written =
                    progress::aside(|| state.out.write_all(&printed.text).and_then(|()| state.out.flush()));
                state.outcome.output_error = written.err();
            }
            state.outcome.has_match |= printed.has_match;
            error.into_iter().for_each(|error| state.outcome.fail(error));
            if state.outcome.output_error.is_some() || self.is_quiet && printed.has_match {
                self.is_over.store(true, Ordering::Relaxed);
                self.turn_ended.notify_all();
            }
        }
        printed.text.clear();
    }

    pub(super) fn into_status(self) -> Result<Status, Failure> {
        let outcome = self.state.into_inner().unwrap_or_else(PoisonError::into_inner).outcome;
        // As in grep, a match under `--quiet` outweighs an error.
        if self.is_quiet && outcome.has_match { Ok(Status::Found) } else { outcome.into_status() }
    }
}
