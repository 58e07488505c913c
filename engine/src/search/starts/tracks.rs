//! The threads of the rules whose matches can be too long to read backwards. Each such rule has a
//! *track*: its own run of the register VM, whose threads know where they started.
//!
//! A track lags behind the scan, and moves only when it is asked: for a start that is too far back to
//! read to, for its oldest thread, or because a stream is about to drop the input where it stands. So
//! one rule whose thread never dies costs the other rules nothing.

use core::ops::{ControlFlow, Range};

use remealy_format::reach::{Bound, NONE};
use remealy_format::starts::{MARGIN, TrackGroup};

use super::around::{AroundCalls, AroundTrack, AroundWalk};
use super::cursor::Ahead;
use super::tables::Starts;
use super::types::Start;
use crate::counters::{Counter, count};
use crate::lines::LineEnds;
use crate::literals::Running;
use crate::prefilter::reach;
use crate::register_vm::bindings::BindFailure;
use crate::register_vm::leap::Leaper;
use crate::register_vm::walk::{Found, Walk};
use crate::text::Text;
use crate::utf8::MAX_CHAR_LEN;

/// Where one rule's threads stand.
#[derive(Clone, Copy)]
pub struct Track(TrackKind);

#[derive(Clone, Copy)]
enum TrackKind {
    Plain(PlainTrack),
    Around(AroundTrack),
}

/// The track of a rule whose assertions the register VM itself can tell.
#[derive(Clone, Copy)]
struct PlainTrack {
    walk: Walk,
    /// The track has all threads that start at this offset or later. `None` if it has to start again.
    floor: Option<u64>,
    /// The last match that it gave. It is kept because it may end later than the end that was asked
    /// about, and so answer the next question.
    found: Option<Found>,
}

impl Track {
    pub(crate) const UNUSED: Self =
        Self(TrackKind::Plain(PlainTrack { walk: Walk::resume(0), floor: None, found: None }));

    /// For AVR, LLVM 22 loses the low byte of a product if it reloads from a large stack frame just after it. So there
    /// the index is multiplied in a function that has no frame.
    #[cfg_attr(target_arch = "avr", inline(never))]
    #[cfg_attr(not(target_arch = "avr"), inline(always))]
    fn at(tracks: &mut [Self], index: usize) -> &mut Self {
        &mut tracks[index]
    }
}

/// Where the tracks of a set are, and the states of their threads.
pub trait TrackMemory {
    /// The tracks, and the bytes that hold the threads of all of them.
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

/// The tracks of a set on some text.
///
/// They leave out the threads that start before `floor`, and may leave out those that start after
/// `ceiling`. The ceiling must not rise unless the floor changes, since only a new floor makes a track
/// start again.
pub struct Tracker<'a> {
    pub(crate) starts: &'a Starts<'a>,
    pub(crate) memory: &'a mut dyn TrackMemory,
    pub(crate) text: Text<'a>,
    pub(crate) floor: u64,
    pub(crate) ceiling: u64,
}

/// What a track knows once it has advanced.
struct Advanced {
    /// The match at which it stopped, if it found one.
    found: Option<Found>,
    /// Where its oldest live thread started. Without one, where the bytes begin that the decoder still holds:
    /// if they turn out to be stray, threads start among them.
    oldest_start: Option<u64>,
}

impl<'a> Tracker<'a> {
    /// A tracker that leaves out no thread.
    #[inline(always)]
    pub fn new(starts: &'a Starts<'a>, memory: &'a mut dyn TrackMemory, text: Text<'a>) -> Self {
        Self { starts, memory, text, floor: 0, ceiling: u64::MAX }
    }

    /// The leftmost start of a match that ends at `end`, by the track `index`. From one call for a
    /// track to the next, `end` must not decrease.
    #[inline(never)]
    pub(super) fn start_of(&mut self, index: usize, end: u64) -> Start {
        let floor = self.floor;
        if let Some(start) = self.with_around(index, |calls, walk| (calls.start)(walk, floor, end)) {
            return start;
        }
        // The next character settles all assertions at the end.
        let found = self.advance(index, end, end + MAX_CHAR_LEN as u64).found;
        match found.filter(|found| found.end == end) {
            Some(found) => Start::At(found.start),
            None if self.starts.is_open_at(self.text, self.text.index(end)) => Start::Unknown,
            None => Start::Never,
        }
    }

    /// Prepares for a stream to drop all of the text but the set's history: it advances each track that
    /// may have a thread which started before that.
    ///
    /// `running` has the suffix engines that have a thread at the end of the text. Afterwards, no end
    /// before that of the text's last symbol may be asked about.
    #[inline]
    pub fn carry(&mut self, running: Running<'_>) {
        self.carry_before(running, u64::MAX);
    }

    /// The same for a caller that keeps the input from `next_floor` on, and may raise the floor to there.
    #[inline]
    pub(super) fn carry_before(&mut self, running: Running<'_>, next_floor: u64) {
        let Self { starts, text, .. } = *self;
        let (table, end) = (&starts.table, starts.settled_len(text));
        // A track can start again at the index `kept`, or later, once the rest has been dropped.
        let Some(kept) =
            (starts.decoded_len(text) + MARGIN).checked_sub(table.history).filter(|&kept| kept < end)
        else {
            return;
        };
        for group in table.groups.iter() {
            // If the bytes show that no live thread started by `kept`, the tracks can stay behind: they
            // start again in the history, and find all their threads there.
            let mut busy = group.tracks().filter(|&index| !starts.is_quiet(index, running)).peekable();
            if busy.peek().is_some() && reach::floor(&group.bound, text.bytes, kept, end) == kept {
                busy.for_each(|index| _ = self.advance(index, text.offset(end), text.offset(kept)));
            }
        }
        for index in (0..table.tracks.len()).take_while(|_| starts.around.is_some()) {
            self.with_around(index, |calls, walk| {
                (calls.move_origin)(walk, text.offset(kept).min(next_floor))
            });
        }
    }

    /// What `work` makes of the track `index`, if that is of a rule with look-around.
    #[inline(always)]
    fn with_around<R>(
        &mut self,
        index: usize,
        work: impl FnOnce(&AroundCalls, &mut AroundWalk<'_>) -> R,
    ) -> Option<R> {
        let Self { starts, text, .. } = *self;
        let (calls, leaper) = (starts.around?, starts.leaper(index));
        let (table, (tracks, states)) = (leaper.around?, self.memory.parts());
        let Track(kind) = Track::at(tracks, index);
        let mut track = if let TrackKind::Around(track) = *kind { track } else { AroundTrack::NEW };
        let result = work(
            calls,
            &mut AroundWalk {
                table,
                threads: &leaper.threads,
                reach: &leaper.reach,
                symbols: &starts.alphabet.symbols,
                text: Text { bytes: &text.bytes[..starts.decoded_len(text)], ..text },
                track: &mut track,
                state: leaper.state(states),
            },
        );
        *kind = TrackKind::Around(track);
        Some(result)
    }

    /// Whether a thread that can still match may have started at `stretch.start` or earlier and be
    /// alive at `stretch.end`. Afterwards, no earlier end may be asked about.
    ///
    /// It asks the cheapest witnesses first: the scan's suffix engines, then the bounds on what a
    /// thread can have read, and only then the tracks. Unless `is_exact`, it says yes rather than
    /// advance tracks that have no prefilter to leap with.
    #[inline]
    pub(super) fn may_have_thread(&mut self, stretch: Range<u64>, scan: &Ahead<'_>, is_exact: bool) -> bool {
        let Self { starts, text, .. } = *self;
        let Range { start, end } = stretch;
        // Whether one thread can be as old as the stretch, and have read all of `from..end`.
        let allows = |bound: &Bound<'_>, from: u64| {
            (bound.bytes == NONE || end - start <= bound.bytes as u64)
                && reach::floor(bound, text.bytes, text.index(from), text.index(end)) == text.index(from)
        };
        // Walking further back would cost more each time than asking the tracks.
        let recent = start.max(end.saturating_sub(starts.table.history as u64));
        // If the scan is this far ahead, such a thread has either given an end that is still pending,
        // or has triggered its suffix engine, which is then running.
        let is_old = scan.read > start + (starts.table.untriggered + MARGIN) as u64;
        let is_busy = |&index: &usize| {
            let output = starts.table.trigger(index).output as u32;
            !is_old
                || !starts.is_quiet(index, scan.running)
                || scan.ends.iter().any(|end| end.output() == output)
        };
        let has_thread = |group: TrackGroup<'_>| {
            let mut busy = group.tracks().filter(is_busy).peekable();
            let is_alive =
                |index| self.advance(index, end, end).oldest_start.is_some_and(|oldest| oldest <= start);
            busy.peek().is_some()
                && allows(&group.bound, recent)
                && (!is_exact && !group.have_heads || busy.any(is_alive))
        };
        allows(&starts.table.short, start) || starts.table.groups.iter().any(has_thread)
    }

    /// Runs the track `index` up to the offset `stop`, or to its first match that ends at `target` or
    /// later.
    #[inline(never)]
    fn advance(&mut self, index: usize, target: u64, stop: u64) -> Advanced {
        let Self { text, floor, .. } = *self;
        if let Some(oldest_start) =
            self.with_around(index, |calls, walk| (calls.advance)(walk, floor, target))
        {
            return Advanced { found: None, oldest_start };
        }
        let leaper = self.starts.leaper(index);
        let (tracks, states) = self.memory.parts();
        let Track(TrackKind::Plain(track)) = Track::at(tracks, index) else {
            unreachable!("a track keeps its kind")
        };
        let state = leaper.state(states);
        // Its threads are of no use if they were for another floor, or its place has left the window.
        if track.floor != Some(self.floor) || track.walk.offset < text.base {
            let walk = Walk::restart(&leaper.threads, state, self.floor.max(text.first_usable()));
            *track = PlainTrack { walk, floor: Some(self.floor), found: None };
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
        let oldest_start =
            leaper.threads.oldest(state).or_else(|| track.walk.first_unread(&leaper.threads, state));
        Advanced { found: track.found, oldest_start }
    }
}

impl Starts<'_> {
    /// The register VM of the track `index`.
    fn leaper(&self, index: usize) -> Leaper<'_> {
        let line_ends = LineEnds::new(self.table.by_lines, self.has_dollar(self.table.trigger(index).output));
        Leaper::new(self.table.tracks.get(index), self.alphabet.symbols.decoder.as_ref(), line_ends)
    }

    /// Whether the track `index` has a suffix engine that is not `running`. Then none of its threads
    /// that can still match is older than the table's `untriggered` bytes.
    #[inline]
    fn is_quiet(&self, index: usize, running: Running<'_>) -> bool {
        let is_quiet = self.table.trigger(index).engine.is_some_and(|engine| !running.has(engine));
        if is_quiet {
            count(Counter::QuietTrack);
        }
        is_quiet
    }

    /// Gives the variable `index` its values, in each track that has variables.
    pub fn bind(
        &self,
        memory: &mut dyn TrackMemory,
        index: usize,
        values: &[impl AsRef<[u8]>],
    ) -> Result<(), BindFailure> {
        let mut leapers = (0..self.table.tracks.len()).map(|track| self.leaper(track));
        leapers.try_for_each(|leaper| {
            leaper.threads.bind(leaper.state(memory.parts().1), index, values, self.table.by_lines)
        })
    }
}
