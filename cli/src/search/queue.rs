//! Deals the jobs of the walk out to the threads, in order.
//!
//! When few jobs are left, the next thread to ask walks on, and the others meanwhile take the rest. So
//! the walk overlaps with the search, and is never far ahead of it.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::order::Turn;
use super::walk::{Job, Walk};

/// How many jobs are added at a time.
const BATCH: usize = 64;
/// With fewer jobs than this, more are fetched. They must outlast the listing of a large folder.
const FEW: usize = 256;
/// The most jobs that are fetched before the search begins.
const MOST_AHEAD: usize = 1 << 16;

pub(super) struct Queue<'a> {
    ready: Mutex<Ready>,
    /// `None` when it is over.
    walk: Mutex<Option<Walk<'a>>>,
}

#[derive(Default)]
struct Ready {
    jobs: VecDeque<Job>,
    /// The turn of the first.
    turn: Turn,
}

impl<'a> Queue<'a> {
    pub(super) fn new(walk: Walk<'a>) -> Self {
        Self { ready: Mutex::default(), walk: Mutex::new(Some(walk)) }
    }

    fn ready(&self) -> MutexGuard<'_, Ready> {
        self.ready.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The next job, or `None` if there are no more.
    pub(super) fn next(&self) -> Option<(Turn, Job)> {
        // The walk comes first, so that no thread holds up the output with a job that it has not begun.
        if self.ready().jobs.len() < FEW
            && let Ok(mut walk) = self.walk.try_lock()
        {
            self.walk_on(&mut walk);
        }
        self.pop().or_else(|| {
            let mut walk = self.walk.lock().ok()?;
            loop {
                match self.pop() {
                    None if walk.is_some() => self.walk_on(&mut walk),
                    job => return job,
                }
            }
        })
    }

    /// Walks on until `is_enough`, for a thread that has nothing to search with yet.
    pub(super) fn walk_ahead(&self, is_enough: impl Fn() -> bool) {
        let Ok(mut walk) = self.walk.lock() else { return };
        while walk.is_some() && !is_enough() && self.ready().jobs.len() < MOST_AHEAD {
            self.walk_on(&mut walk);
        }
    }

    fn pop(&self) -> Option<(Turn, Job)> {
        let mut ready = self.ready();
        let (job, turn) = (ready.jobs.pop_front()?, ready.turn);
        ready.turn += 1;
        Some((turn, job))
    }

    fn walk_on(&self, walk: &mut Option<Walk<'a>>) {
        let mut jobs = Vec::new();
        while jobs.len() < BATCH && walk.is_some() {
            walk.take_if(|walk| !walk.step(&mut jobs));
        }
        if !jobs.is_empty() {
            self.ready().jobs.extend(jobs);
        }
    }
}
