//! Puts in order the matches that a long look-ahead settles late.
//!
//! An automaton that has read past an end gives a *late report*: that an output has ended so far back, or that an
//! end so far back is still in doubt. Ends must never decrease, so whatever ends later than a doubt is held back.
//! The earliest doubt is the *frontier*. All that comes before it has been reported, and so have the matches right
//! at it that did not wait. With no doubt the frontier is the end of the last symbol, and nothing is held.

use remealy_format::around as table;

use crate::automata::decoder::load_history;
use crate::automata::events::{Event, Events};
use crate::utf8::{FirstChar, MAX_CHAR_LEN, pending, read_char};

/// The late reports of a set.
pub struct Late<'a>(pub(super) table::Late<'a>);

/// The start of its state. Both places count back from the last byte that was read.
struct Header {
    frontier_age: u16,
    /// The bytes of an unfinished character.
    unread: u8,
    /// Whether any event is stored.
    has_events: bool,
}

impl Header {
    fn load(&[low, high, unread, has_events]: &[u8; table::Late::HEADER_LEN]) -> Self {
        Self { frontier_age: u16::from_le_bytes([low, high]), unread, has_events: has_events != 0 }
    }

    fn stored(&self) -> [u8; table::Late::HEADER_LEN] {
        let [low, high] = self.frontier_age.to_le_bytes();
        [low, high, self.unread, self.has_events.into()]
    }
}

/// Whether `event` is reported once the frontier has come to `frontier`.
fn is_due(event: Event, frontier: isize) -> bool {
    event.end() < frontier || event.end() == frontier && !event.has_waited()
}

impl<'a> Late<'a> {
    /// Reads its serialized table.
    #[must_use]
    pub const fn load(bytes: &'a [u8]) -> Self {
        Self(table::Late::read(bytes))
    }

    /// Replaces the events from `first` on, which `bytes` gave, with those that are now due. `None` is the end of
    /// input.
    #[inline(never)]
    pub(super) fn settle(
        &self,
        state: &mut [u8],
        has_decoder: bool,
        bytes: Option<&[u8]>,
        first: usize,
        events: &mut Events,
    ) {
        let unread = if has_decoder { pending(load_history(state)) } else { 0 };
        let own = &mut state[self.0.state_at..][..self.0.state_len()];
        let Some((header, rest)) = own.split_first_chunk_mut() else { return };
        let (old, (history, stored)) = (Header::load(header), rest.split_at_mut(self.0.history));
        let block = bytes.unwrap_or_default();
        let (len, last_symbol) = (block.len() as isize, block.len() as isize - unread as isize);

        let doubt = self.resolve((history, block), last_symbol, first, events);
        if old.has_events {
            self.take_stored(stored, events);
        }
        if events.overflowed() {
            return;
        }
        tidy(first, events);

        let passed = -(old.frontier_age as isize);
        let frontier = match bytes {
            None => isize::MAX,
            // Only a whole symbol renews the doubts.
            Some(_) if last_symbol == -isize::from(old.unread) => passed,
            Some(_) => doubt.unwrap_or(last_symbol),
        };
        let mut has_events = false;
        for event in &mut events.as_mut_slice()[first..] {
            // One that is due at the frontier is stored too, in case a look-ahead gives the same match again.
            if event.end() >= frontier {
                let row = 2 * (len - event.end()) as usize + usize::from(event.has_waited());
                let bit = row * self.0.outputs + event.output() as usize;
                (stored[bit / 8], has_events) = (stored[bit / 8] | 1 << (bit % 8), true);
            }
            if is_due(*event, passed) || !is_due(*event, frontier) {
                event.void();
            }
        }
        events.keep_below(first, Event::VOID);

        *header = Header { frontier_age: (len - frontier.min(len)) as u16, unread: unread as u8, has_events }
            .stored();
        let fresh = block.len().min(history.len());
        history.copy_within(fresh.., 0);
        history[self.0.history - fresh..].copy_from_slice(&block[block.len() - fresh..]);
    }

    /// Turns each late report from `first` on into the match that it is about, or drops it. Returns the earliest end
    /// that is in doubt after the symbol that ends at `last_symbol`.
    fn resolve(
        &self,
        text: (&[u8], &[u8]),
        last_symbol: isize,
        first: usize,
        events: &mut Events,
    ) -> Option<isize> {
        let mut longest_doubt = None;
        for event in &mut events.as_mut_slice()[first..] {
            match self.0.report(event.output() as usize) {
                Some((Some(output), lag)) => {
                    *event = Event::ended(output as u32).with_end(back(text, event.end(), lag))
                }
                Some((None, lag)) => {
                    longest_doubt = longest_doubt.max((event.end() == last_symbol).then_some(lag));
                    event.void();
                }
                None => {}
            }
        }
        events.keep_below(first, Event::VOID);
        longest_doubt.map(|lag| back(text, last_symbol, lag))
    }

    /// Appends the events that are `stored`, and clears those.
    fn take_stored(&self, stored: &mut [u8], events: &mut Events) {
        for (index, bits) in stored.iter_mut().enumerate() {
            while *bits != 0 {
                let bit = 8 * index + bits.trailing_zeros() as usize;
                let (row, output) = (bit / self.0.outputs, (bit % self.0.outputs) as u32);
                let event = if row % 2 == 0 { Event::ends(output) } else { Event::ended(output) };
                events.push(event.with_end(-((row / 2) as isize)));
                *bits &= *bits - 1;
            }
        }
    }
}

/// Sorts the events from `first` on, and leaves one for each output and end. That one has waited only if all have.
fn tidy(first: usize, events: &mut Events) {
    let key = |event: &Event| event.0 as i64;
    events.as_mut_slice()[first..].sort_unstable_by_key(key);
    events.dedup(first);
    let own = &mut events.as_mut_slice()[first..];
    for index in 0..own.len() {
        let prompt = Event::ends(own[index].output()).with_end(own[index].end());
        if own[index].has_waited() && own[..index].binary_search_by_key(&key(&prompt), key).is_ok() {
            own[index].void();
        }
    }
    events.keep_below(first, Event::VOID);
}

/// The place that is `lag` before `end`, which counts from the start of `block`. With a `history` of the bytes before
/// that, the lag is in characters.
fn back((history, block): (&[u8], &[u8]), end: isize, lag: usize) -> isize {
    if history.is_empty() {
        return end - lag as isize;
    }
    let byte =
        |at: isize| if at < 0 { history[history.len() - at.unsigned_abs()] } else { block[at as usize] };
    (0..lag).fold(end, |end, _| {
        let last: [u8; MAX_CHAR_LEN] = core::array::from_fn(|index| byte(end - (MAX_CHAR_LEN - index) as isize));
        let is_char = |&len: &usize| matches!(read_char(&last[MAX_CHAR_LEN - len..]), FirstChar::Char(_, own) if own == len);
        // A byte that is in no character is a symbol on its own.
        end - (1..=MAX_CHAR_LEN).find(is_char).unwrap_or(1) as isize
    })
}
