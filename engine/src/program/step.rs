//! A whole machine, and how it reads one byte or the end of input.

use super::ignore::Ignored;
use super::late::Late;
use super::part::Part;
use super::registers::Registers;
use crate::automata::decoder::{Decoder, load_history};
use crate::automata::events::{Batch, Event, Events};
use crate::lines::Held;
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
    pub(crate) late: Option<&'a Late<'a>>,
    pub(crate) ignored: Option<&'a Ignored<'a>>,
    /// If each output is reported only once, the place and the length of the state's bits for them.
    pub(crate) once_at: Option<(usize, usize)>,
    /// If each line is an input of its own, where the state has what is [`Held`] back.
    pub(crate) lines_at: Option<usize>,
    /// If some outputs have PCRE's `$`: where the state says whether a line feed is held back until it is known to
    /// be the last or not, and for each output 1 or 0.
    pub(crate) dollars: Option<(usize, &'a [u8])>,
}

impl<'a> Program<'a> {
    /// Puts a program together.
    #[must_use]
    pub const fn new(
        decoder: Option<&'a Decoder<'a>>,
        parts: &'a [Part<'a>],
        suffixes: Option<&'a Suffixes<'a>>,
    ) -> Self {
        Self {
            decoder,
            parts,
            suffixes,
            registers: None,
            late: None,
            ignored: None,
            once_at: None,
            lines_at: None,
            dollars: None,
        }
    }

    /// Reports each output only once. The state has a bit for each, in `len` bytes from `at` on.
    #[must_use]
    pub const fn reporting_once(self, at: usize, len: usize) -> Self {
        Self { once_at: Some((at, len)), ..self }
    }

    /// Makes each line an input of its own. The state has a byte for that at `at`.
    #[must_use]
    pub const fn by_lines(self, at: usize) -> Self {
        Self { lines_at: Some(at), ..self }
    }

    /// Lets the `outputs` that are marked with 1 also take the place before a last line feed for the end of
    /// input. The state has a byte for that at `at`.
    #[must_use]
    pub const fn with_dollars(self, at: usize, outputs: &'a [u8]) -> Self {
        Self { dollars: Some((at, outputs)), ..self }
    }

    /// Adds the threads of its variables and back-references.
    #[must_use]
    pub const fn with_registers(self, registers: &'a Registers<'a>) -> Self {
        Self { registers: Some(registers), ..self }
    }

    /// Adds what puts the reports of long look-aheads in order.
    #[must_use]
    pub const fn with_late(self, late: &'a Late<'a>) -> Self {
        Self { late: Some(late), ..self }
    }

    /// Lets it pass over some bytes.
    #[must_use]
    pub const fn ignoring(self, ignored: &'a Ignored<'a>) -> Self {
        Self { ignored: Some(ignored), ..self }
    }

    /// The bytes by which a long look-ahead can delay an end, beyond what any assertion does.
    #[inline(always)]
    pub(crate) fn lag(&self) -> usize {
        self.late.map_or(0, |late| late.0.ages)
    }

    /// The same in `state`, with the bytes that were ignored meanwhile.
    #[cfg(feature = "loaded")]
    pub fn lag_in(&self, state: &[u8]) -> usize {
        self.ignored.map_or(self.lag(), |ignored| ignored.oldest(state))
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
        self.suffixes.is_none() && self.registers.is_none() && self.late.is_none() && self.once_at.is_none()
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
        self.registers
            .map_or(Ok(()), |registers| registers.bind(state, index, values, self.lines_at.is_some()))
    }

    /// Lists the events of one byte, or of the end of input, in an empty buffer.
    #[inline(always)]
    pub fn step(&self, state: &mut [u8], scratch: &mut [u64], byte: Option<u8>, events: &mut Events) {
        if let Some(dollars) = self.dollars {
            return self.step_for_dollars(dollars, state, scratch, byte, events);
        }
        let Some(at) = self.lines_at else { return self.step_plainly(state, scratch, byte, 0, events) };
        let mut held = Held::load(state[at]);
        let (late, passed) = (held.bytes().len(), held.step(byte));
        state[at] = held.stored();
        let end_of_input = byte.is_none().then_some(None);
        for (index, byte) in passed.bytes().iter().copied().map(Some).chain(end_of_input).enumerate() {
            let first = events.len();
            self.step_plainly(state, scratch, byte, first, events);
            events.shift_ends(first, index as isize - late as isize);
        }
    }

    /// [`step`](Self::step), for a set with PCRE's `$`.
    fn step_for_dollars(
        &self,
        (at, outputs): (usize, &[u8]),
        state: &mut [u8],
        scratch: &mut [u64],
        byte: Option<u8>,
        events: &mut Events,
    ) {
        let holds = byte == Some(b'\n');
        if core::mem::replace(&mut state[at], holds.into()) != 0 {
            if byte.is_none() {
                // The set reads bytes, so asking what the end of input settles changes nothing in the state.
                self.read_or_finish(state, scratch, None, 0, events);
                let others =
                    events.as_mut_slice().iter_mut().filter(|event| outputs[event.output() as usize] == 0);
                others.for_each(Event::void);
                events.keep_below(0, Event::VOID);
            }
            let early = events.len();
            self.read_or_finish(state, scratch, Some(b'\n'), early, events);
            events.merge(0, early, events.len());
            events.dedup(0);
            self.drop_repeats(state, b"", 0, events);
            events.shift_ends(0, -1);
        }
        if !holds {
            self.step_plainly(state, scratch, byte, events.len(), events);
        }
    }

    /// Appends the events of a byte whose line end has been seen to, or of the end of input, to the `first` that
    /// there are.
    #[inline(always)]
    fn step_plainly(
        &self,
        state: &mut [u8],
        scratch: &mut [u64],
        byte: Option<u8>,
        first: usize,
        events: &mut Events,
    ) {
        match self.ignored {
            Some(ignored) => ignored.step(state, byte, events, |state, events| {
                self.step_kept(state, scratch, byte, first, events)
            }),
            None => self.step_kept(state, scratch, byte, first, events),
        }
    }

    /// The same for a byte that is not ignored.
    #[inline(always)]
    fn step_kept(
        &self,
        state: &mut [u8],
        scratch: &mut [u64],
        byte: Option<u8>,
        first: usize,
        events: &mut Events,
    ) {
        self.read_or_finish(state, scratch, byte, first, events);
        if let Some(late) = self.late {
            late.settle(
                state,
                self.decoder.is_some(),
                byte.as_ref().map(core::slice::from_ref),
                first,
                events,
            );
        }
        self.drop_repeats(state, byte.as_slice(), first, events);
    }

    /// [`step_kept`](Self::step_kept), with the late reports as they are and the repeats that `once` would drop.
    #[inline(always)]
    fn read_or_finish(
        &self,
        state: &mut [u8],
        scratch: &mut [u64],
        byte: Option<u8>,
        first: usize,
        events: &mut Events,
    ) {
        match byte {
            Some(byte) => self.read_byte(state, scratch, byte, first, events),
            None => self.finish(state, scratch, first, events),
        }
        if let Some(registers) = self.registers {
            registers.step(state, byte, first, events);
        }
    }

    /// Drops the outputs that were reported before, if each is wanted only once. The events from `first` on
    /// are those of `bytes`.
    #[inline(always)]
    pub(crate) fn drop_repeats(&self, state: &mut [u8], bytes: &[u8], first: usize, events: &mut Events) {
        let Some((at, len)) = self.once_at else { return };
        let (reported, mut passed) = (&mut state[at..at + len], 0);
        // Each line starts afresh.
        let mut pass = |end: usize, reported: &mut [u8]| {
            if self.lines_at.is_some() && bytes[core::mem::replace(&mut passed, end)..end].contains(&b'\n') {
                reported.fill(0);
            }
        };
        for event in &mut events.as_mut_slice()[first..] {
            pass(event.end().max(0) as usize, reported);
            let (bits, bit) = (&mut reported[event.output() as usize / 8], 1 << (event.output() % 8));
            if *bits & bit != 0 {
                event.void();
            }
            *bits |= bit;
        }
        pass(bytes.len(), reported);
        events.keep_below(first, Event::VOID);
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

    /// Appends the events of the `symbols` of one byte to the `first` that there are.
    #[inline(always)]
    fn read(&self, state: &mut [u8], scratch: &mut [u64], symbols: &[u8], first: usize, events: &mut Events) {
        self.read_parts(state, scratch, symbols, events);
        if let Some(suffixes) = self.suffixes {
            suffixes.read(state, scratch, symbols, first, events);
        }
    }

    /// The same for one byte, before the register VM has looked at them.
    #[inline(always)]
    fn read_byte(&self, state: &mut [u8], scratch: &mut [u64], byte: u8, first: usize, events: &mut Events) {
        let Some(decoder) = self.decoder else {
            return self.read(state, scratch, &[byte], first, events);
        };
        let decoded = decoder.step(state, byte);
        self.read(state, scratch, decoded.symbols(), first, events);
        decoded.place(first, events);
    }

    /// The same for the end of input, which first gives the symbols of an unfinished character.
    #[inline(always)]
    fn finish(&self, state: &mut [u8], scratch: &mut [u64], first: usize, events: &mut Events) {
        if let Some(decoder) = self.decoder {
            let decoded = decoder.flush(load_history(state));
            self.read(state, scratch, decoded.symbols(), first, events);
            decoded.place(first, events);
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
