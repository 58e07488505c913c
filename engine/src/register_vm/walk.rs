//! Feeds input to threads, and hands out what they report, one at a time.
//!
//! A [`Walk`] is a loop turned inside out, so that it can return at any match and go on later. For each
//! byte it *takes* the symbols from the decoder. For each symbol it *settles* the reports that waited for
//! it, *reads* it, and *asks* for the reports that hold at once.

use remealy_format::context::EDGE;
use remealy_format::register_vm::HEADER_LEN;
use remealy_format::starts::RUN_UP;

use super::automaton::{BEHIND, COUNT, FLAGS, REPORTS, RegisterVm, SECOND_LIST, WAITS, count};
use super::report::ReportTime;
use crate::automata::decoder::{Decoded, load_history, store_history};
use crate::lines::LineEnds;
use crate::text::Text;
use crate::utf8::{history_at, pending};

/// A match with its start.
#[derive(Clone, Copy)]
pub(crate) struct Found {
    pub(crate) output: u32,
    pub(crate) start: u64,
    pub(crate) end: u64,
    /// Whether it holds only because of what comes after its end.
    pub(crate) waited: bool,
}

/// A round of reports at one place. Those that need no look-ahead come first, even when they are held back.
#[derive(Clone, Copy)]
enum Ask {
    /// Those that hold whatever comes next.
    Now,
    /// The same, asked only once this context is known to come next. A thread that waited for it may give
    /// the same output an earlier start.
    HeldBack(u8),
    /// Those that hold only because this context comes next.
    Waited(u8),
}

/// Where a walk is. Between chunks, all but `offset` can be dropped.
#[derive(Clone, Copy)]
pub(crate) struct Walk {
    /// How many bytes have been taken.
    pub(crate) offset: u64,
    /// Threads start only at these two offsets and between them.
    pub(super) floor: u64,
    pub(crate) ceiling: u64,
    /// Whether a match may be reported before it is known that none starts earlier.
    prompt: bool,
    /// The symbols of the last byte.
    decoded: Decoded,
    /// How many of those have been read.
    index: usize,
    /// The last four bytes, which have the text of those symbols.
    last_bytes: [u8; 4],
    /// The offset that the ends in `decoded` count from.
    base: u64,
    /// The reports being handed out, from this output on.
    asking: Option<(Ask, u32)>,
    /// Whether those that wait for the next symbol have been asked for.
    settled: bool,
    /// Whether the decoder has been flushed at the end of input.
    ended: bool,
}

impl Walk {
    /// Goes on at `offset` with the threads of the state.
    #[inline]
    pub(crate) const fn resume(offset: u64) -> Self {
        Self {
            offset,
            floor: 0,
            ceiling: u64::MAX,
            prompt: false,
            decoded: Decoded::starting_at(0),
            index: 0,
            last_bytes: [0; 4],
            base: offset,
            asking: None,
            settled: false,
            ended: false,
        }
    }

    /// The same for threads without starts, whose matches need wait for no other.
    #[inline]
    pub(crate) const fn prompt(offset: u64) -> Self {
        Self { prompt: true, ..Self::resume(offset) }
    }

    /// Finds the matches that start at `floor` or later. It must be given the input from its
    /// `offset` on, which is a little earlier.
    pub(crate) fn restart(threads: &RegisterVm<'_>, state: &mut [u8], floor: u64) -> Self {
        threads.reset(state);
        Self { floor, ..Self::resume(floor.saturating_sub(RUN_UP as u64)) }
    }

    /// Whether it stands between two characters.
    pub(super) fn can_leap(&self, threads: &RegisterVm<'_>, state: &[u8]) -> bool {
        self.index == self.decoded.symbols().len()
            && (threads.decoder.is_none() || pending(load_history(state)) == 0)
    }

    /// The offset of the first byte that has been taken but not read as a symbol, if there is one.
    pub(crate) fn first_unread(&self, threads: &RegisterVm<'_>, state: &[u8]) -> Option<u64> {
        (!self.can_leap(threads, state)).then(|| self.place())
    }

    /// Goes on at `index` of `text`, which is a run-up or more ahead, with only the `kept` oldest
    /// threads. Any can be kept only if the byte before `index` is a symbol on its own.
    pub(super) fn jump(
        &mut self,
        threads: &RegisterVm<'_>,
        state: &mut [u8],
        text: Text<'_>,
        index: usize,
        kept: u32,
    ) {
        let (last, Self { floor, ceiling, prompt, .. }) = (text.bytes[index - 1], *self);
        // The context behind a character is known only from all its bytes, so those are read again.
        if threads.decoder.is_some() && !last.is_ascii() {
            debug_assert_eq!(kept, 0, "a run-up starts from an empty list");
            let walk = Self::restart(threads, state, text.offset(index));
            *self = Self { floor: floor.max(walk.floor), ceiling, prompt, ..walk };
            return;
        }
        store_history(history_at([0xFF; 3], text.bytes, index), state);
        (state[BEHIND], state[FLAGS]) = (threads.contexts(last).1, state[FLAGS] & SECOND_LIST);
        state[COUNT..HEADER_LEN].copy_from_slice(&kept.to_le_bytes());
        *self = Self { floor, ceiling, prompt, ..Self::resume(text.offset(index)) };
    }

    /// `offset`, if a thread may start there.
    #[inline(always)]
    fn start_at(&self, offset: u64) -> Option<u64> {
        (self.floor..=self.ceiling).contains(&offset).then_some(offset)
    }

    /// Where the symbols that have been read end.
    fn place(&self) -> u64 {
        self.base.wrapping_add_signed(self.decoded.ends[self.index].into())
    }

    /// The next match, in the order of the tables. `None` once `input` is used up. `last` says
    /// whether the input ends there.
    pub(crate) fn next(
        &mut self,
        threads: &RegisterVm<'_>,
        state: &mut [u8],
        input: &mut &[u8],
        last: bool,
    ) -> Option<Found> {
        loop {
            if let Some((ask, from)) = self.asking.take() {
                if let Some(found) = self.ask(threads, state, ask, from) {
                    return Some(found);
                }
            } else if let Some(&symbol) = self.decoded.symbols().get(self.index) {
                let is_edge =
                    threads.line_ends == LineEnds::Dollar && symbol == b'\n' && last && input.is_empty();
                if !self.settle(state, if is_edge { EDGE } else { threads.contexts(symbol).0 }) {
                    self.read(threads, state, symbol);
                }
            } else if !input.is_empty() {
                self.take(threads, state, input);
            } else if last && !self.ended {
                self.ended = true;
                self.hold(
                    threads
                        .decoder
                        .map_or(Decoded::starting_at(0), |decoder| decoder.flush(load_history(state))),
                    state,
                    0,
                );
            } else if !(last && self.settle(state, EDGE)) {
                return None;
            }
        }
    }

    /// Looks at the least output from `from` on, and notes what to ask next.
    fn ask(&mut self, threads: &RegisterVm<'_>, state: &[u8], ask: Ask, from: u32) -> Option<Found> {
        let moment = match ask {
            Ask::Now => ReportTime::Now,
            Ask::HeldBack(ahead) | Ask::Waited(ahead) => ReportTime::Before(ahead),
        };
        let Some((output, start)) = threads.report(state, moment, from) else {
            if let Ask::HeldBack(ahead) = ask {
                self.asking = Some((Ask::Waited(ahead), 0));
            }
            return None;
        };
        self.asking = Some((ask, output + 1));
        let holds_anyway =
            || threads.report(state, ReportTime::Now, output).is_some_and(|(least, _)| least == output);
        // Each output comes once: in a round of those that waited only if it does not hold anyway.
        let waited = matches!(ask, Ask::Waited(_));
        (matches!(ask, Ask::Now) || holds_anyway() != waited).then(|| Found {
            output,
            start,
            end: self.place(),
            waited,
        })
    }

    /// Asks for the reports that were waiting for `ahead`, unless that has been done. Says whether it asked.
    #[inline(always)]
    fn settle(&mut self, state: &[u8], ahead: u8) -> bool {
        let asks = state[FLAGS] & WAITS != 0 && !core::mem::replace(&mut self.settled, true);
        if asks {
            self.asking = Some((if self.prompt { Ask::Waited(ahead) } else { Ask::HeldBack(ahead) }, 0));
        }
        asks
    }

    /// Moves the threads over the next symbol of `decoded`.
    #[inline(always)]
    fn read(&mut self, threads: &RegisterVm<'_>, state: &mut [u8], symbol: u8) {
        let [from, to] = [self.index, self.index + 1].map(|index| (self.decoded.ends[index] + 3) as usize);
        let start = self.start_at(self.place());
        threads.advance(state, symbol, &self.last_bytes[from..to], start);
        self.index += 1;
        self.ask_after_symbol(state);
    }

    /// Asks for the reports that hold at once, unless they have to be held back.
    #[inline(always)]
    fn ask_after_symbol(&mut self, state: &[u8]) {
        self.settled = false;
        // A thread that waits may have started earlier than one that does not.
        if state[FLAGS] & REPORTS != 0 && (self.prompt || state[FLAGS] & WAITS == 0) {
            self.asking = Some((Ask::Now, 0));
        }
    }

    /// Makes `decoded`, which `byte` gave, the symbols to read next.
    #[inline(always)]
    fn hold(&mut self, decoded: Decoded, state: &[u8], byte: u8) {
        let [a, b, c] = load_history(state);
        (self.decoded, self.index, self.last_bytes, self.base) = (decoded, 0, [a, b, c, byte], self.offset);
    }

    /// Reads the bytes that are symbols on their own, until there may be something to report. This is the
    /// fast path, which goes round none of the steps of [`next`](Self::next).
    #[inline(always)]
    fn read_plain(&mut self, threads: &RegisterVm<'_>, state: &mut [u8], input: &mut &[u8]) {
        let (bytes, history, mut at) = (*input, load_history(state), 0);
        if state[FLAGS] & WAITS != 0 || threads.decoder.is_some() && pending(history) > 0 {
            return;
        }
        while let Some(&byte) = bytes.get(at).filter(|byte| byte.is_ascii() || threads.decoder.is_none()) {
            at += 1;
            if count(state) == 0 && threads.starts_nothing(byte, state[BEHIND]) {
                state[BEHIND] = threads.contexts(byte).1;
                continue;
            }
            let start = self.start_at(self.offset + at as u64 - 1);
            threads.advance(state, byte, &[byte], start);
            if state[FLAGS] & (REPORTS | WAITS) != 0 {
                self.ask_after_symbol(state);
                break;
            }
        }
        store_history(history_at(history, bytes, at), state);
        (*input, self.offset) = (&bytes[at..], self.offset + at as u64);
        (self.decoded, self.index, self.base) = (Decoded::starting_at(0), 0, self.offset);
    }

    /// Takes the next bytes, up to one whose symbols have to be read one by one.
    #[inline(always)]
    fn take(&mut self, threads: &RegisterVm<'_>, state: &mut [u8], input: &mut &[u8]) {
        let len = input.len();
        self.read_plain(threads, state, input);
        let Some((&byte, rest)) = input.split_first().filter(|_| input.len() == len) else { return };
        let history = load_history(state);
        let decoded = match &threads.decoder {
            Some(decoder) if !(byte.is_ascii() && history[2].is_ascii()) => decoder.decode(history, byte),
            _ => Decoded::single(byte),
        };
        self.hold(decoded, state, byte);
        store_history([history[1], history[2], byte], state);
        (*input, self.offset) = (rest, self.offset + 1);
    }
}
