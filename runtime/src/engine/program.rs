//! A whole machine: a decoder if it needs one, the awake parts, and the sleepers.

use super::decoder::{Decoder, load_history};
use super::events::{Batch, Events};
use super::image::Reader;
use super::part::Part;
use super::sleeper::{Sleeper, Sleepers};

/// The tables of a compiled set of patterns.
///
/// Its state is a byte string that starts as zeros. The compiler says how long that is, how many
/// words of scratch the parts need, and how many events one byte can give.
pub struct Program<'a> {
    pub(crate) decoder: Option<&'a Decoder<'a>>,
    pub(crate) parts: &'a [Part<'a>],
    pub(crate) sleepers: Sleepers<'a>,
}

impl<'a> Program<'a> {
    /// Puts a program together.
    #[must_use]
    pub const fn load(
        image: &'a [u8],
        decoder: Option<&'a Decoder<'a>>,
        parts: &'a [Part<'a>],
        sleepers: &'a [Sleeper<'a>],
    ) -> Self {
        let mut image = Reader(image);
        let sleepers = Sleepers {
            parts: sleepers,
            first_call: image.number() as u32,
            awake_at: image.number(),
            calls: image.u32s(),
        };
        Self { decoder, parts, sleepers }
    }

    /// Appends the events of `symbols`, in order.
    const fn read(&self, state: &mut [u8], scratch: &mut [u64], symbols: &[u8], events: &mut Events) {
        let (first, mut index) = (events.len(), 0);
        while index < self.parts.len() {
            let middle = events.len();
            self.parts[index].run(state, scratch, symbols, events);
            events.merge(first, middle, events.len());
            index += 1;
        }
        if !self.sleepers.parts.is_empty() {
            self.sleepers.run(state, scratch, symbols, first, events);
        }
    }

    /// Appends the events of one byte.
    pub(crate) const fn step(&self, state: &mut [u8], scratch: &mut [u64], byte: u8, events: &mut Events) {
        let Some(decoder) = self.decoder else {
            return self.read(state, scratch, &[byte], events);
        };
        let (first, decoded) = (events.len(), decoder.step(state, byte));
        self.read(state, scratch, decoded.symbols(), events);
        decoded.place(first, events);
    }

    /// Appends the events of the end of input.
    pub(crate) const fn finish(&self, state: &mut [u8], scratch: &mut [u64], events: &mut Events) {
        if let Some(decoder) = self.decoder {
            let (first, decoded) = (events.len(), decoder.flush(load_history(state)));
            self.read(state, scratch, decoded.symbols(), events);
            decoded.place(first, events);
        }
        let (first, mut index) = (events.len(), 0);
        while index < self.parts.len() {
            self.parts[index].finish(state, scratch, events);
            index += 1;
        }
        self.sleepers.finish(state, scratch, events);
        events.sort_from(first);
    }

    /// Whether anything matches in `input`. This is `is_match!`.
    #[must_use]
    pub const fn is_match<const STATE: usize, const SCRATCH: usize, const BURST: usize>(
        &self,
        input: &[u8],
    ) -> bool {
        let (mut state, mut scratch) = ([0; STATE], [0; SCRATCH]);
        let events: &mut Events = &mut Batch::<BURST>::new();
        let mut at = 0;
        while at < input.len() && events.len() == 0 {
            self.step(&mut state, &mut scratch, input[at], events);
            at += 1;
        }
        if events.len() == 0 {
            self.finish(&mut state, &mut scratch, events);
        }
        events.len() > 0
    }
}
