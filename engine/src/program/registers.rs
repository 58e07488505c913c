//! The outputs with variables or back-references.
//!
//! In place of each, the parts run a relaxed pattern that matches more. So what they report for these
//! outputs is only a *candidate*. Threads leap to each candidate, and report the true matches. They also
//! leap to the end of each block, so that no input has to be kept.

use core::ops::Range;

use remealy_format::{registers as table, starts};

use crate::automata::decoder::Decoder;
use crate::automata::events::{Event, Events};
use crate::lines::LineEnds;
use crate::register_vm::bindings::BindFailure;
use crate::register_vm::leap::Leaper;
use crate::register_vm::walk::{Found, Walk};

/// The offset that a walk gives to the first byte of a block. A match can end a little before it.
const ORIGIN: u64 = starts::RUN_UP as u64;

/// The threads of the outputs with variables or back-references.
pub struct Registers<'a> {
    leaper: Leaper<'a>,
    /// For each output, whether it is one of them.
    outputs: &'a [u8],
}

impl<'a> Registers<'a> {
    /// Reads them from their serialized table.
    #[must_use]
    pub const fn load(bytes: &'a [u8], decoder: Option<&Decoder<'a>>) -> Self {
        let table::Registers { track, outputs } = table::Registers::read(bytes);
        // The program has dealt with the ends of lines already.
        Self { leaper: Leaper::new(track, decoder, LineEnds::Plain), outputs }
    }

    /// Goes back to the start of input. The threads come last in the state, and keep their values.
    pub(super) fn reset(&self, state: &mut [u8]) {
        state[..self.leaper.state_at].fill(0);
        self.leaper.threads.reset(self.leaper.state(state));
    }

    /// Whether a thread can still report.
    pub(super) fn can_match(&self, state: &[u8]) -> bool {
        self.leaper.threads.can_match(&state[self.leaper.state_at..])
    }

    /// Stores the values of variable `index` in a fresh state.
    pub(crate) fn bind(
        &self,
        state: &mut [u8],
        index: usize,
        values: &[impl AsRef<[u8]>],
        by_lines: bool,
    ) -> Result<(), BindFailure> {
        self.leaper.threads.bind(self.leaper.state(state), index, values, by_lines)
    }

    /// Puts the true matches of one byte, or of the end of input, in place of its candidates, which are among
    /// the events from `first` on.
    pub(super) fn step(&self, state: &mut [u8], byte: Option<u8>, first: usize, events: &mut Events) {
        let (listed, state) = (events.len(), self.leaper.state(state));
        let (mut walk, mut input) = (Walk::prompt(ORIGIN), byte.as_slice());
        while let Some(found) = walk.next(&self.leaper.threads, state, &mut input, byte.is_none()) {
            events.push(event(found));
        }
        self.drop_candidates(first..listed, events);
    }

    /// Like [`step`](Self::step) for a block. The threads read only as much as each candidate needs.
    #[cfg(kernels)]
    pub(super) fn run(&self, state: &mut [u8], bytes: &[u8], events: &mut Events) {
        let (listed, state) = (events.len(), self.leaper.state(state));
        let (mut walk, text) =
            (Walk::prompt(ORIGIN), crate::text::Text { bytes, base: ORIGIN, is_last: false });
        let mut read_past = |end: u64, events: &mut Events| {
            // The byte after an end settles its assertions, unless that begins a longer character.
            let is_ascii = bytes.get(text.index(end)).is_some_and(u8::is_ascii);
            self.leaper.advance(&mut walk, state, text, (end, end + if is_ascii { 1 } else { 4 }), |found| {
                events.push(event(found));
                core::ops::ControlFlow::Continue(())
            });
        };
        // A match may be waiting for the first symbol, although its candidate came with the last block.
        read_past(ORIGIN, events);
        for index in 0..listed {
            let event = events.as_slice()[index];
            if self.is_candidate(event) {
                read_past(ORIGIN.wrapping_add_signed(event.end() as i64), events);
            }
        }
        // Matches may yet end inside the last character, if that is not complete.
        read_past(
            text.offset(text.decoded_len(self.leaper.threads.decoder.is_some(), LineEnds::Plain)),
            events,
        );
        self.drop_candidates(0..listed, events);
    }

    fn is_candidate(&self, event: Event) -> bool {
        self.outputs[event.output() as usize] != 0
    }

    /// Drops the candidates among the `listed` events, and merges the events after those with what is left.
    fn drop_candidates(&self, listed: Range<usize>, events: &mut Events) {
        let candidates =
            events.as_mut_slice()[listed.clone()].iter_mut().filter(|event| self.is_candidate(**event));
        let dropped = candidates.map(Event::void).count();
        events.keep_below(listed.start, Event::VOID);
        events.merge(listed.start, listed.end - dropped, events.len());
    }
}

/// The event of a true match, with its end counted from the start of the block.
fn event(found: Found) -> Event {
    let event = if found.waited { Event::ended(found.output) } else { Event::ends(found.output) };
    event.with_end(found.end as isize - ORIGIN as isize)
}
