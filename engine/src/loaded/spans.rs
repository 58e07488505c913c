//! Starts for tables that were built at run time.

use std::boxed::Box;
use std::vec;
use std::vec::Vec;

use remealy_format::starts::MARGIN;

use super::machine::LoadedMachine;
use super::scanner::LoadedScanner;
use crate::automata::events::Events;
use crate::register_vm::bindings::BindFailure;
use crate::search::starts::cursor::EndCursor;
use crate::search::starts::leftmost::LeftmostSearch;
use crate::search::starts::stream::{Progress, Spanner};
use crate::search::starts::tracks::{Track, TrackMemory, Tracker};
use crate::search::starts::{Prefer, Spanned, Starts};
use crate::text::Text;
use crate::tier::Tier;

/// Finds starts in one stream, of which the caller keeps a window.
pub struct LoadedSpans<'a> {
    starts: &'a Starts<'a>,
    memory: LoadedTracks,
    mode: SpanMode<'a>,
}

enum SpanMode<'a> {
    /// Every end, with the bits of those that are held back.
    Every(LoadedScanner<'a>, Progress, Vec<u8>),
    Leftmost(LeftmostSearch<LoadedMachine<'a>, Box<Events>>),
}

/// The `TrackMemory` of a set, on the heap. It may be large, so it is not allocated until a track is needed.
#[derive(Clone)]
pub struct LoadedTracks {
    count: usize,
    state_len: usize,
    tracks: Vec<Track>,
    states: Vec<u8>,
}

impl LoadedTracks {
    /// With no track in use.
    #[must_use]
    pub fn new(starts: &Starts<'_>) -> Self {
        let (count, state_len) = (starts.table.tracks.len(), starts.table.state_len);
        Self { count, state_len, tracks: Vec::new(), states: Vec::new() }
    }
}

impl TrackMemory for LoadedTracks {
    fn parts(&mut self) -> (&mut [Track], &mut [u8]) {
        if self.tracks.is_empty() {
            (self.tracks, self.states) = (vec![Track::UNUSED; self.count], vec![0; self.state_len]);
        }
        (&mut self.tracks, &mut self.states)
    }

    fn reset(&mut self) {
        self.tracks.fill(Track::UNUSED);
    }
}

impl<'a> LoadedSpans<'a> {
    /// With `prefer` it finds leftmost matches without overlaps, and otherwise every end.
    #[must_use]
    pub fn new(machine: LoadedMachine<'a>, starts: &'a Starts<'a>, prefer: Option<Prefer>) -> Self {
        let mode = match prefer {
            None => {
                let held = vec![0; starts.table.held_len()];
                SpanMode::Every(LoadedScanner::new(machine, Tier::best()), Progress::NEW, held)
            }
            Some(prefer) => {
                let (state, events) = (machine.start(), machine.events());
                SpanMode::Leftmost(LeftmostSearch::new(EndCursor::new(machine, state, events), prefer))
            }
        };
        Self { memory: LoadedTracks::new(starts), starts, mode }
    }

    /// Goes back to the start of input, without reporting anything.
    pub fn reset(&mut self) {
        self.memory.reset();
        match &mut self.mode {
            SpanMode::Every(scanner, progress, held) => {
                scanner.reset();
                held.fill(0);
                *progress = Progress::NEW;
            }
            SpanMode::Leftmost(search) => search.reset(),
        }
    }

    /// Gives a variable its values.
    ///
    /// # Errors
    /// If they do not fit.
    pub fn bind(&mut self, index: usize, values: &[impl AsRef<[u8]>]) -> Result<(), BindFailure> {
        match &mut self.mode {
            SpanMode::Every(scanner, ..) => scanner.bind(index, values)?,
            SpanMode::Leftmost(search) => {
                search.ends.machine.program.bind(&mut search.ends.state, index, values)?
            }
        }
        self.starts.bind(&mut self.memory, index, values)
    }

    /// Reads on in `text`. The callback gets an output, a start and an end. Returns the offset from
    /// which the next window must hold the input, and before which no later match ends.
    pub fn feed(&mut self, text: Text<'_>, mut on_span: impl FnMut(usize, u64, u64)) -> u64 {
        let Self { starts, memory, mode } = self;
        let mut on_span = |Spanned { output, start, end }| on_span(output as usize, start, end);
        match mode {
            SpanMode::Every(scanner, progress, held) => {
                let tracker = Tracker::new(starts, memory, text);
                let mut spanner = Spanner { tracker, progress, held, on_span };
                spanner.release();
                scanner.read(text, |output, end| spanner.take(output as u32, end));
                spanner.tracker.carry(scanner.machine.program.running(&scanner.state));
                text.end().saturating_sub(starts.table.history.max(MARGIN) as u64)
            }
            SpanMode::Leftmost(search) => {
                core::iter::from_fn(|| search.next(starts, memory, text)).for_each(&mut on_span);
                search.carry(starts, memory, text)
            }
        }
    }
}
