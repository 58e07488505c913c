//! Starts for tables that were built at run time.

use std::boxed::Box;
use std::vec;
use std::vec::Vec;

use remealy_format::starts::MARGIN;

use super::scanner::{Heap, LoadedScanner};
use crate::automata::events::Events;
use crate::register_vm::bindings::BindFailure;
use crate::search::starts::cursor::EndCursor;
use crate::search::starts::leftmost::LeftmostSearch;
use crate::search::starts::stream::{Progress, Spanner};
use crate::search::starts::tracks::{Track, TrackMemory, Tracker};
use crate::search::starts::{Prefer, Spanned, Starts};
use crate::text::Text;

/// Finds starts in one stream, of which the caller keeps a window.
pub struct LoadedSpans<'a> {
    starts: Starts<'a>,
    memory: (Vec<Track>, Vec<u8>),
    mode: SpanMode<'a>,
}

enum SpanMode<'a> {
    /// Every end, with the bits of those that are held back.
    Every(LoadedScanner<'a>, Progress, Vec<u8>),
    Leftmost(LeftmostSearch<Heap<'a>, Box<Events>>),
}

impl TrackMemory for (Vec<Track>, Vec<u8>) {
    fn parts(&mut self) -> (&mut [Track], &mut [u8]) {
        (&mut self.0, &mut self.1)
    }
}

impl<'a> LoadedSpans<'a> {
    pub(super) fn new(starts: Starts<'a>, scanner: LoadedScanner<'a>, prefer: Option<Prefer>) -> Self {
        let table = &starts.table;
        let mode = match prefer {
            None => SpanMode::Every(scanner, Progress::NEW, vec![0; table.held_len()]),
            Some(prefer) => SpanMode::Leftmost(LeftmostSearch::new(
                EndCursor::new(scanner.machine, scanner.state, scanner.events),
                prefer,
            )),
        };
        Self { memory: (vec![Track::UNUSED; table.tracks.len()], vec![0; table.state_len]), starts, mode }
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
