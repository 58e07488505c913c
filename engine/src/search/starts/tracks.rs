//! The threads of the long rules, each rule on a track of its own.
//!
//! A track lags behind the scan, and moves only when it is asked: for a start that is too far back
//! to read to, for its oldest thread, or because a stream is about to drop the input where it stands.
//! So one rule whose thread never dies costs the others nothing.

use core::ops::{ControlFlow, Range};

use remealy_format::reach::{Bound, NONE};
use remealy_format::starts::{self, Group, MARGIN};

use super::cursor::Ahead;
use super::tables::Starts;
use super::types::Start;
use crate::counters::{Counter, count};
use crate::literals::Running;
use crate::prefilter::reach;
use crate::register_vm::bindings::BindFailure;
use crate::register_vm::leap::Leaper;
use crate::register_vm::walk::{Found, Walk};
use crate::text::Text;

/// Where one rule's threads stand.
#[derive(Clone, Copy)]
pub struct Track {
    walk: Walk,
    /// It has the threads that start here or later. `None` if it has to start again.
    floor: Option<u64>,
    /// The last match that it gave. It is kept, as it may have been asked for an earlier end.
    found: Option<Found>,
}

impl Track {
    pub(crate) const UNUSED: Self = Self { walk: Walk::resume(0), floor: None, found: None };
}

/// Where the tracks of a set are, and the states of their threads.
pub trait TrackMemory {
    /// Both of them.
    fn parts(&mut self) -> (&mut [Track], &mut [u8]);

    /// Makes each track start again. Variables keep their values.
    fn reset(&mut self) {
        self.parts().0.fill(Track::UNUSED);
    }
}

/// The `TrackMemory` of a derive. It may be large, so it is not cleared until a track is needed.
#[derive(Clone, Copy)]
pub struct Tracks<const COUNT: usize, const BYTES: usize>(Option<([Track; COUNT], [u8; BYTES])>);

impl<const COUNT: usize, const BYTES: usize> Tracks<COUNT, BYTES> {
    /// With no track in use.
    pub const UNUSED: Self = Self(None);

    #[cold]
    #[inline(never)]
    fn clear(&mut self) {
        self.0 = Some(([Track::UNUSED; COUNT], [0; BYTES]));
    }
}

impl<const COUNT: usize, const BYTES: usize> TrackMemory for Tracks<COUNT, BYTES> {
    fn parts(&mut self) -> (&mut [Track], &mut [u8]) {
        if self.0.is_none() {
            self.clear();
        }
        self.0.as_mut().map_or((&mut [], &mut []), |(tracks, states)| (tracks, states))
    }

    fn reset(&mut self) {
        self.0.iter_mut().for_each(|(tracks, _)| tracks.fill(Track::UNUSED));
    }
}

/// The tracks of a set on some text. They leave out the threads that start before `floor`, and may
/// leave out those that start after `ceiling`. That must not rise unless the floor does.
pub struct Tracker<'a> {
    pub(crate) starts: &'a Starts<'a>,
    pub(crate) memory: &'a mut dyn TrackMemory,
    pub(crate) text: Text<'a>,
    pub(crate) floor: u64,
    pub(crate) ceiling: u64,
}

impl<'a> Tracker<'a> {
    /// With all threads.
    #[inline(always)]
    pub fn new(starts: &'a Starts<'a>, memory: &'a mut dyn TrackMemory, text: Text<'a>) -> Self {
        Self { starts, memory, text, floor: 0, ceiling: u64::MAX }
    }

    /// The leftmost start of a match of a track's rule that ends at `end`. Ends must not decrease.
    #[inline(never)]
    pub(super) fn start_of(&mut self, index: usize, end: u64) -> Start {
        // The next character settles all assertions at the end.
        let found = self.advance(index, end, end + 4).0;
        match found.filter(|found| found.end == end) {
            Some(found) => Start::At(found.start),
            None if self.starts.is_open_at(self.text, self.text.index(end)) => Start::Unknown,
            None => Start::Never,
        }
    }

    /// Moves on each track that has to, so that only the set's history of the text need be kept.
    /// No end before that of the text's last symbol may be asked for afterwards. `running` has the
    /// suffix engines that have a thread there.
    #[inline]
    pub fn carry(&mut self, running: Running<'_>) {
        let (starts, table, text) = (self.starts, &self.starts.table, self.text);
        let end = self.starts.decoded_len(text);
        let Some(kept) = (end + MARGIN).checked_sub(table.history).filter(|&kept| kept < end) else { return };
        for group in table.groups.iter().map(Group::read) {
            // A track that is left behind starts again in the history, which has all its threads.
            let mut busy = group.tracks().filter(|&index| !starts.is_quiet(index, running)).peekable();
            if busy.peek().is_some() && reach::floor(&group.bound, text.bytes, kept, end) == kept {
                busy.for_each(|index| _ = self.advance(index, text.offset(end), text.offset(kept)));
            }
        }
    }

    /// Whether a thread that can still match may be alive from the start of `stretch` or earlier to
    /// its end. No earlier end may be asked for afterwards. Unless it has to be exact, it says yes
    /// sooner than move a track that has no head.
    #[inline]
    pub(super) fn may_have_thread(&mut self, stretch: Range<u64>, scan: &Ahead<'_>, is_exact: bool) -> bool {
        let (starts, text, Range { start, end }) = (self.starts, self.text, stretch);
        let allows = |bound: &Bound<'_>, from: u64| {
            (bound.bytes == NONE || end - start <= bound.bytes as u64)
                && reach::floor(bound, text.bytes, text.index(from), text.index(end)) == text.index(from)
        };
        // Walking further back would cost more each time than asking the tracks.
        let recent = start.max(end.saturating_sub(starts.table.history as u64));
        // Such a thread has either given an end by the place of the scan, or is old there.
        let is_old = scan.read > start + (starts.table.untriggered + MARGIN) as u64;
        let is_busy = |&index: &usize| {
            let output = starts.table.engines.get(2 * index) as u32;
            !is_old
                || !starts.is_quiet(index, scan.running)
                || scan.ends.iter().any(|end| end.output() == output)
        };
        let has_thread = |group: Group<'_>| {
            let mut busy = group.tracks().filter(is_busy).peekable();
            let is_alive = |index| self.advance(index, end, end).1.is_some_and(|oldest| oldest <= start);
            busy.peek().is_some()
                && allows(&group.bound, recent)
                && (!is_exact && !group.have_heads || busy.any(is_alive))
        };
        allows(&starts.table.short, start) || starts.table.groups.iter().map(Group::read).any(has_thread)
    }

    /// Moves a track on to `stop`, or to its first match that ends at `target` or later. Gives that
    /// match, and the start of the oldest thread.
    #[inline(never)]
    fn advance(&mut self, index: usize, target: u64, stop: u64) -> (Option<Found>, Option<u64>) {
        let (leaper, (tracks, states)) = (self.starts.leaper(index), self.memory.parts());
        let (track, state, text) = (&mut tracks[index], leaper.state(states), self.text);
        if track.floor != Some(self.floor) || track.walk.offset < text.base {
            let walk = Walk::restart(&leaper.threads, state, self.floor.max(text.first_usable()));
            *track = Track { walk, floor: Some(self.floor), found: None };
        }
        track.walk.ceiling = self.ceiling;
        track.found = track.found.filter(|found| found.end >= target);
        if track.found.is_none() {
            leaper.advance(&mut track.walk, state, text, (target, stop), |found| {
                if found.end < target {
                    return ControlFlow::Continue(());
                }
                track.found = Some(found);
                ControlFlow::Break(())
            });
        }
        (track.found, leaper.threads.oldest(state))
    }
}

impl Starts<'_> {
    fn leaper(&self, index: usize) -> Leaper<'_> {
        Leaper::new(starts::Track::read(self.table.tracks.get(index)), self.alphabet.symbols.decoder.as_ref())
    }

    /// Whether the scan shows that a track has no old thread, as its engine is not `running`.
    #[inline]
    fn is_quiet(&self, index: usize, running: Running<'_>) -> bool {
        let engine = self.table.engines.get(2 * index + 1);
        let is_quiet = engine != NONE && !running.has(engine);
        if is_quiet {
            count(Counter::QuietTrack);
        }
        is_quiet
    }

    /// Gives a variable its values, in each track that has variables.
    pub fn bind(
        &self,
        memory: &mut dyn TrackMemory,
        index: usize,
        values: &[impl AsRef<[u8]>],
    ) -> Result<(), BindFailure> {
        let mut leapers = (0..self.table.tracks.len()).map(|track| self.leaper(track));
        leapers.try_for_each(|leaper| leaper.threads.bind(leaper.state(memory.parts().1), index, values))
    }
}
