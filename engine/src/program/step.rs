//! A whole machine, and how it reads one byte or the end of input.

use super::part::Part;
use super::registers::Registers;
use crate::automata::decoder::{Decoder, load_history};
use crate::automata::events::{Batch, Event, Events};
use crate::literals::{Running, Suffixes};
use crate::register_vm::bindings::BindFailure;

/// The tables of a compiled set of patterns.
///
/// Its state is a byte string that starts as zeros. The compiler says how long that is, how many
/// words of scratch the parts need, and how many events one byte can give.
pub struct Program<'a> {
    pub(crate) decoder: Option<&'a Decoder<'a>>,
    pub(crate) parts: &'a [Part<'a>],
    pub(crate) suffixes: Option<&'a Suffixes<'a>>,
    pub(crate) registers: Option<&'a Registers<'a>>,
    /// If each output is reported only once, where the state has a bit for each.
    pub(crate) once_at: Option<usize>,
}

impl<'a> Program<'a> {
    /// Puts a program together.
    #[must_use]
    pub const fn new(
        decoder: Option<&'a Decoder<'a>>,
        parts: &'a [Part<'a>],
        suffixes: Option<&'a Suffixes<'a>>,
    ) -> Self {
        Self { decoder, parts, suffixes, registers: None, once_at: None }
    }

    /// Reports each output only once. The state has a bit for each, from its byte `at` on.
    #[must_use]
    pub const fn reporting_once(self, at: usize) -> Self {
        Self { once_at: Some(at), ..self }
    }

    /// Adds the threads of its variables and back-references.
    #[must_use]
    pub const fn with_registers(self, registers: &'a Registers<'a>) -> Self {
        Self { registers: Some(registers), ..self }
    }

    /// The decoder in front of the parts, if they need one.
    #[must_use]
    pub const fn decoder(&self) -> Option<&'a Decoder<'a>> {
        self.decoder
    }

    /// Whether matches may be counted without being listed. Triggers have to be listed, and so do
    /// matches that may be dropped later.
    #[must_use]
    pub const fn can_tally(&self) -> bool {
        self.suffixes.is_none() && self.registers.is_none() && self.once_at.is_none()
    }

    /// Stores the values of variable `index` in a fresh state.
    ///
    /// # Errors
    /// If the variable cannot hold them.
    pub fn bind(
        &self,
        state: &mut [u8],
        index: usize,
        values: &[impl AsRef<[u8]>],
    ) -> Result<(), BindFailure> {
        self.registers.map_or(Ok(()), |registers| registers.bind(state, index, values))
    }

    /// Lists the events of one byte, or of the end of input, in an empty buffer.
    #[inline(always)]
    pub fn step(&self, state: &mut [u8], scratch: &mut [u64], byte: Option<u8>, events: &mut Events) {
        match byte {
            Some(byte) => self.read_byte(state, scratch, byte, events),
            None => self.finish(state, scratch, events),
        }
        if let Some(registers) = self.registers {
            registers.step(state, byte, events);
        }
        self.drop_repeats(state, events);
    }

    /// Drops the outputs that were reported before, if each is wanted only once.
    #[inline(always)]
    pub(crate) fn drop_repeats(&self, state: &mut [u8], events: &mut Events) {
        let Some(once_at) = self.once_at else { return };
        for event in events.as_mut_slice() {
            let (reported, bit) =
                (&mut state[once_at + event.output() as usize / 8], 1 << (event.output() % 8));
            if *reported & bit != 0 {
                event.void();
            }
            *reported |= bit;
        }
        events.keep_below(0, Event::VOID);
    }

    /// Goes back to the start of input. Variables keep their values.
    #[inline(always)]
    pub fn reset(&self, state: &mut [u8]) {
        match self.registers {
            Some(registers) => registers.reset(state),
            None => state.fill(0),
        }
    }

    /// The suffix engines that have a thread.
    #[inline]
    pub fn running<'s>(&self, state: &'s [u8]) -> Running<'s> {
        self.suffixes.map(|suffixes| suffixes.running(state)).unwrap_or_default()
    }

    /// False if no input can give another match.
    #[inline(always)]
    pub fn can_match(&self, state: &[u8], scratch: &mut [u64]) -> bool {
        self.suffixes.is_some_and(|suffixes| suffixes.can_match(state))
            || self.registers.is_some_and(|registers| registers.can_match(state))
            || self.parts.iter().any(|part| part.can_match(state, scratch))
    }

    /// Appends the events that the parts give on `symbols`, in order.
    const fn read_parts(&self, state: &mut [u8], scratch: &mut [u64], symbols: &[u8], events: &mut Events) {
        let (first, mut index) = (events.len(), 0);
        while index < self.parts.len() {
            let middle = events.len();
            self.parts[index].run(state, scratch, symbols, events);
            events.merge(first, middle, events.len());
            index += 1;
        }
    }

    /// Appends the events that the parts give at the end of input, in order.
    const fn finish_parts(&self, state: &[u8], scratch: &mut [u64], events: &mut Events) {
        let (first, mut index) = (events.len(), 0);
        while index < self.parts.len() {
            self.parts[index].finish(state, scratch, events);
            index += 1;
        }
        events.sort_from(first);
    }

    /// Lists the events of the `symbols` of one byte in an empty buffer.
    #[inline(always)]
    fn read(&self, state: &mut [u8], scratch: &mut [u64], symbols: &[u8], events: &mut Events) {
        self.read_parts(state, scratch, symbols, events);
        if let Some(suffixes) = self.suffixes {
            suffixes.read(state, scratch, symbols, 0, events);
        }
    }

    /// Lists the events of one byte, before the register VM has looked at them.
    #[inline(always)]
    fn read_byte(&self, state: &mut [u8], scratch: &mut [u64], byte: u8, events: &mut Events) {
        let Some(decoder) = self.decoder else {
            return self.read(state, scratch, &[byte], events);
        };
        let decoded = decoder.step(state, byte);
        self.read(state, scratch, decoded.symbols(), events);
        decoded.place(0, events);
    }

    /// The same for the end of input, which first gives the symbols of an unfinished character.
    #[inline(always)]
    fn finish(&self, state: &mut [u8], scratch: &mut [u64], events: &mut Events) {
        if let Some(decoder) = self.decoder {
            let decoded = decoder.flush(load_history(state));
            self.read(state, scratch, decoded.symbols(), events);
            decoded.place(0, events);
        }
        let first = events.len();
        self.finish_parts(state, scratch, events);
        if let Some(suffixes) = self.suffixes {
            suffixes.finish(state, scratch, first, events);
        }
    }

    /// Whether anything matches in `input`. This is `is_match!`, whose plan has no suffix engines,
    /// as they cannot run in a constant.
    #[must_use]
    pub const fn is_match<const STATE: usize, const SCRATCH: usize, const BURST: usize>(
        &self,
        input: &[u8],
    ) -> bool {
        let (state, scratch) = (&mut [0; STATE], &mut [0; SCRATCH]);
        let events: &mut Events = &mut Batch::<BURST>::new();
        let mut at = 0;
        while at < input.len() && events.len() == 0 {
            match self.decoder {
                None => self.read_parts(state, scratch, &[input[at]], events),
                Some(decoder) => {
                    let decoded = decoder.step(state, input[at]);
                    self.read_parts(state, scratch, decoded.symbols(), events);
                }
            }
            at += 1;
        }
        if let (Some(decoder), 0) = (self.decoder, events.len()) {
            let decoded = decoder.flush(load_history(state));
            self.read_parts(state, scratch, decoded.symbols(), events);
        }
        if events.len() == 0 {
            self.finish_parts(state, scratch, events);
        }
        events.len() > 0
    }
}
