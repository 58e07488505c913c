//! Runs the threads on a stream, but only near the places where matches end.
//!
//! The kernels read each chunk first, from a fresh state. Before each end that they find, the
//! threads leap to the earliest place where its match can start. They also read the head of the
//! chunk, for matches that the kernels cannot know of, and its tail, for the next chunk.

use super::{Starts, UNKNOWN};
use crate::threads::walk::{Found, Leftmost, Prefer, RUN_UP};

/// In a shorter chunk, the head and the tail leave too little to leap over.
const MIN_LEN: usize = 64;

impl Starts<'_> {
    /// Whether anything bounds how far back a match can start.
    pub(crate) const fn allow_leaps(&self) -> bool {
        let mut byte = 0;
        while byte < 128 && self.accepted[byte] != 0 {
            byte += 1;
        }
        self.longest != UNKNOWN || byte < 128
    }

    /// A place from `from` on, before which no thread that matters at `end` has started.
    #[inline]
    fn floor(&self, window: &[u8], from: usize, end: usize) -> usize {
        let floor = from.max(end.saturating_sub(self.longest));
        let ends_all = |&byte: &u8| byte.is_ascii() && self.accepted[usize::from(byte)] == 0;
        let between = window.get(floor..end).unwrap_or_default();
        between.iter().rposition(ends_all).map_or(floor, |last| floor + last + 1)
    }
}

/// The threads, on the part of a stream that is in memory.
pub(crate) struct Follower<'a, F> {
    pub(crate) starts: &'a Starts<'a>,
    pub(crate) state: &'a mut [u8],
    pub(crate) search: &'a mut Leftmost,
    /// Without it, every end is reported.
    pub(crate) prefer: Option<Prefer>,
    pub(crate) window: &'a [u8],
    /// The offset of the window in the stream.
    pub(crate) base: u64,
    pub(crate) on_found: F,
}

impl<F: FnMut(Found)> Follower<'_, F> {
    /// Reads the rest of the window, which may be the `last`.
    pub(crate) fn read_all(&mut self, last: bool) {
        self.read_to(self.window.len(), last);
    }

    /// Reads as much of the window as can be done in leaps. `find_ends` feeds a slice to a new
    /// scanner, and hands on the end of each match.
    pub(crate) fn leap(&mut self, find_ends: impl FnOnce(&[u8], &mut dyn FnMut(u64))) {
        let (window, fresh) = (self.window, self.at());
        if window.len() - fresh >= MIN_LEN {
            // Later matches may still be waiting for what comes next.
            let tail = window.len() - RUN_UP;
            find_ends(&window[fresh..], &mut |end| self.read_past(tail.min(fresh + end as usize), fresh));
            self.read_past(tail, fresh);
        }
    }

    /// How much of the window has been read.
    fn at(&self) -> usize {
        (self.search.walk.offset - self.base) as usize
    }

    /// Settles the matches at `end`, where the kernels have found none since the last call.
    fn read_past(&mut self, end: usize, fresh: usize) {
        let floor = self.starts.floor(self.window, self.at(), end);
        while self.at() + RUN_UP < floor {
            if self.search.has_only_threads_from(
                self.starts.threads,
                self.state,
                self.base + (fresh + RUN_UP) as u64,
            ) {
                *self.search = Leftmost::new(self.starts.threads, self.state, self.base + floor as u64);
            } else {
                self.read_to(floor.min(self.at() + 2 * RUN_UP), false);
            }
        }
        self.read_to(end + RUN_UP, false);
    }

    fn read_to(&mut self, end: usize, last: bool) {
        let threads = self.starts.threads;
        loop {
            let mut input = &self.window[self.at()..end];
            let found = match self.prefer {
                Some(prefer) => self.search.find(threads, self.state, input, last, prefer),
                None => self.search.walk.next(threads, self.state, &mut input, last),
            };
            let Some(found) = found else { return };
            (self.on_found)(found);
            if self.prefer.is_some() {
                *self.search = Leftmost::new(threads, self.state, found.end);
            }
        }
    }
}
