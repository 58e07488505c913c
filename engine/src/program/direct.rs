//! A machine of one small part, whose transition function a derive writes as code.

use super::lone::StartRow;
use crate::automata::decoder::{Decoder, load_history};
use crate::automata::events::{Event, Events};
use crate::utf8::History;

/// A small Mealy machine as two functions.
pub struct Direct {
    /// The next state and the outputs, for a state and a symbol.
    pub step: fn(usize, u8) -> (usize, &'static [Event]),
    /// The outputs of a state at the end of input.
    pub end: fn(usize) -> &'static [Event],
}

// All is inlined where the functions and the decoder are constants, so that no call is indirect.
impl Direct {
    /// Lists the events of one byte in an empty buffer.
    #[inline(always)]
    pub fn read_byte(&self, decoder: Option<&Decoder<'_>>, state: &mut [u8], byte: u8, events: &mut Events) {
        let Some(decoder) = decoder else { return self.read(state, &[byte], events) };
        let decoded = decoder.step(state, byte);
        self.read(&mut state[size_of::<History>()..], decoded.symbols(), events);
        decoded.place(0, events);
    }

    /// [`Machine::read_to_events`](super::stream::Machine::read_to_events), for a machine without a decoder.
    #[inline(always)]
    pub fn read_to_events(
        &self,
        from_start: Option<&StartRow>,
        state: &mut [u8],
        input: &[u8],
        events: &mut Events,
    ) -> usize {
        let (mut row, mut outputs, mut rest) = (load_row(state), &[][..], input.iter());
        while let Some(&byte) = rest.next() {
            (row, outputs) = (self.step)(row, byte);
            if !outputs.is_empty() {
                break;
            }
            if let (0, Some(StartRow(next))) = (row, from_start) {
                row = rest
                    .by_ref()
                    .map(|&byte| next[usize::from(byte)])
                    .find(|&row| row != 0)
                    .unwrap_or(0)
                    .into();
            }
        }
        outputs.iter().for_each(|&event| events.push(event));
        [state[0], state[1]] = (row as u16).to_le_bytes();
        input.len() - rest.len()
    }

    /// Lists the events of the end of input in an empty buffer.
    #[inline(always)]
    pub fn finish(&self, decoder: Option<&Decoder<'_>>, mut state: &mut [u8], events: &mut Events) {
        if let Some(decoder) = decoder {
            let decoded = decoder.flush(load_history(state));
            state = &mut state[size_of::<History>()..];
            self.read(state, decoded.symbols(), events);
            decoded.place(0, events);
        }
        (self.end)(load_row(state)).iter().for_each(|&event| events.push(event));
    }

    /// `state` begins with the Mealy state, which comes after the decoder's history if there is one.
    #[inline(always)]
    fn read(&self, state: &mut [u8], symbols: &[u8], events: &mut Events) {
        let mut row = load_row(state);
        for (at, &symbol) in symbols.iter().enumerate() {
            let (next, outputs) = (self.step)(row, symbol);
            outputs.iter().for_each(|event| events.push(event.at(at)));
            row = next;
        }
        [state[0], state[1]] = (row as u16).to_le_bytes();
    }
}

#[inline(always)]
fn load_row(state: &[u8]) -> usize {
    u16::from_le_bytes([state[0], state[1]]).into()
}
