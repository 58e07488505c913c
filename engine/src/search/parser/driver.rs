//! Feeds bytes to either engine of a parser, and starts a new search after each match.
//!
//! With the deterministic engine, `push` has no way to panic. So where an index is known to be in range, it is still
//! looked up with `get`.

use remealy_format::parser::{FrameStep, Parser, ParserEngine, ParserRows};

use super::frames::{Frames, StreamMatch};
#[cfg(kernels)]
use super::jumps::Jumps;
use super::rows::{self, TransitionCode};
use super::threads::{self, ThreadMemory};
#[cfg(kernels)]
use crate::automata::decoder::store_history;
use crate::automata::decoder::{Decoded, Decoder, load_history};
use crate::utf8::{History, MAX_CHAR_LEN};
#[cfg(kernels)]
use crate::utf8::{NO_HISTORY, history_at, pending};

/// All that a parser remembers. A new one is all zeros.
#[derive(Clone, Copy)]
pub struct ParserState<Memory: ?Sized> {
    /// The offset of the next symbol, counted from the end of the last match. It stops at its greatest value.
    offset: u32,
    /// The row of a deterministic machine, or else how many threads there are.
    place: u16,
    memory: Memory,
}

impl<const LEN: usize> ParserState<[u8; LEN]> {
    /// At the start of input.
    pub const NEW: Self = Self { offset: 0, place: 0, memory: [0; LEN] };
}

type State = ParserState<[u8]>;

/// The last bytes of the input, from the first of the symbol that made a match ready.
struct LastSymbol {
    last_four: [u8; MAX_CHAR_LEN],
    start: usize,
}

/// The tables of a parser.
pub struct StreamParser<'a> {
    table: Parser<'a>,
    decoder: Option<Decoder<'a>>,
    code: Option<TransitionCode>,
}

impl<'a> StreamParser<'a> {
    /// Reads the serialized tables. `decoder` is empty if the patterns need none.
    #[must_use]
    pub const fn load(table: &'a [u8], decoder: &'a [u8]) -> Self {
        Self {
            table: Parser::read(table),
            decoder: if decoder.is_empty() { None } else { Some(Decoder::load(decoder)) },
            code: None,
        }
    }

    /// Gives it the transitions that its table has left out.
    #[must_use]
    pub const fn with_transitions(self, code: TransitionCode) -> Self {
        Self { code: Some(code), ..self }
    }

    /// The match whose pattern and memory a `convert` function is given. Where the parser is a constant, so is the
    /// place of each cell.
    #[inline(always)]
    #[must_use]
    pub fn matched<'m>(&'m self, pattern: usize, memory: &'m [u8]) -> StreamMatch<'m> {
        StreamMatch {
            pattern,
            frame: memory.get(self.table.frames_at..).unwrap_or_default(),
            cells: self.table.cells,
        }
    }

    /// Goes back to the start of input. The frames are cleared when they are next used.
    #[inline(always)]
    fn reset(&self, state: &mut State) {
        (state.offset, state.place) = (0, 0);
        let head = if matches!(self.table.engine, ParserEngine::Threads(_)) { threads::HEAD } else { 0 };
        state.memory[..self.engine_at() + head].fill(0);
    }

    /// Reads one byte, and gives what `convert` makes of the match that is then ready.
    ///
    /// A byte that settles one match, as after `\b`, can also be all of the next. That one stays ready until the
    /// next call. No more can pile up, since only a search that has read something can be settled.
    #[inline(always)]
    pub fn push<V>(&self, state: &mut State, byte: u8, convert: &impl Fn(usize, &[u8]) -> V) -> Option<V> {
        let waiting = self.take_waiting(state, convert);
        let last = self.read(state, byte);
        match last {
            Some(last) if waiting.is_none() => {
                self.take(state, last.last_four.get(last.start..).unwrap_or_default(), convert)
            }
            _ => waiting,
        }
    }

    /// Reads a chunk, and calls `emit` for each match that is ready by its end.
    #[cfg(kernels)]
    #[inline(always)]
    pub fn feed<V>(
        &self,
        state: &mut State,
        chunk: &[u8],
        convert: &impl Fn(usize, &[u8]) -> V,
        mut emit: impl FnMut(V),
    ) {
        let (mut jumps, mut at) = (Jumps::new(self.table.prefilter.as_ref(), chunk), 0);
        loop {
            self.take_waiting(state, convert).map(&mut emit);
            let busy_len = jumps.as_mut().map_or(usize::MAX, |jumps| {
                if at >= jumps.due && self.is_idle(state) {
                    at += self.pass_over(state, jumps.jump(at));
                }
                jumps.due.saturating_sub(at)
            });
            at += self.plain_steps(state, &chunk[at..], busy_len);
            let Some(&byte) = chunk.get(at) else { return };
            self.push(state, byte, convert).map(&mut emit);
            at += 1;
        }
    }

    /// Reads a chunk, and calls `emit` for each match that is ready by its end. A faster loop would be a second copy of
    /// the transitions.
    #[cfg(not(kernels))]
    #[inline(always)]
    pub fn feed<V>(
        &self,
        state: &mut State,
        chunk: &[u8],
        convert: &impl Fn(usize, &[u8]) -> V,
        mut emit: impl FnMut(V),
    ) {
        chunk.iter().filter_map(|&byte| self.push(state, byte, convert)).for_each(&mut emit);
        self.take_waiting(state, convert).map(emit);
    }

    /// Ends the input, and gives the match that this settles or that was still waiting.
    #[inline]
    pub fn finish<V>(&self, state: &mut State, convert: &impl Fn(usize, &[u8]) -> V) -> Option<V> {
        if let Some(decoder) = &self.decoder {
            // Nothing reads the bytes of an unfinished character, so it does not matter what they are.
            self.read_symbols(state, &decoder.flush(load_history(&state.memory)), [0; MAX_CHAR_LEN]);
        }
        self.take(state, &[], convert)
    }

    #[inline(always)]
    fn take_waiting<V>(&self, state: &mut State, convert: &impl Fn(usize, &[u8]) -> V) -> Option<V> {
        if self.looks_ahead() && self.is_ready(state) { self.take(state, &[], convert) } else { None }
    }

    /// The match that the input so far gives. The next search starts after it, so it reads the `last` symbol again
    /// if that was no part of the match.
    #[inline(always)]
    fn take<V>(&self, state: &mut State, last: &[u8], convert: &impl Fn(usize, &[u8]) -> V) -> Option<V> {
        let ending = self.end(state);
        let value = ending.map(|(pattern, _)| convert(pattern, &state.memory));
        self.reset(state);
        if self.looks_ahead() && matches!(ending, Some((_, true))) {
            last.iter().for_each(|&byte| _ = self.read(state, byte));
        }
        value
    }

    /// Reads the symbols that `byte` completes, up to the one with which a match is ready.
    #[inline(always)]
    fn read(&self, state: &mut State, byte: u8) -> Option<LastSymbol> {
        let Some(decoder) = &self.decoder else {
            self.step(state, byte, &[byte]);
            return self
                .is_ready(state)
                .then_some(LastSymbol { last_four: [byte; 4], start: MAX_CHAR_LEN - 1 });
        };
        let [first, second, third] = load_history(&state.memory);
        let decoded = decoder.step(&mut state.memory, byte);
        self.read_symbols(state, &decoded, [first, second, third, byte])
    }

    #[inline]
    fn read_symbols(
        &self,
        state: &mut State,
        decoded: &Decoded,
        last_four: [u8; MAX_CHAR_LEN],
    ) -> Option<LastSymbol> {
        let index = |end: i8| size_of::<History>().wrapping_add_signed(end.into());
        for (&symbol, ends) in decoded.symbols().iter().zip(decoded.ends.windows(2)) {
            let start = index(ends[0]);
            self.step(state, symbol, last_four.get(start..index(ends[1])).unwrap_or_default());
            if self.is_ready(state) {
                return Some(LastSymbol { last_four, start });
            }
        }
        None
    }

    /// Reads one symbol, which stands for `bytes`.
    #[inline(always)]
    fn step(&self, state: &mut State, symbol: u8, bytes: &[u8]) {
        let place = state.place.into();
        state.place = match &self.table.engine {
            ParserEngine::Rows(table) => {
                let row = rows::next(table, self.code, place, symbol);
                if row >= table.first_busy {
                    self.apply(state, table.head(row, ParserRows::ON_ENTRY), bytes);
                }
                row
            }
            ParserEngine::Threads(table) => {
                let (engine, frames) = &mut self.parts(state, bytes);
                ThreadMemory::new(table, engine).step(place, symbol, frames)
            }
        } as u16;
        state.offset = state.offset.saturating_add(bytes.len() as u32);
    }

    /// The pattern of the match so far, and whether that ended before the last symbol. Its cells are left in the
    /// first frame.
    #[inline(always)]
    fn end(&self, state: &mut State) -> Option<(usize, bool)> {
        let place = state.place.into();
        match &self.table.engine {
            ParserEngine::Rows(table) => {
                self.apply(state, table.head(place, ParserRows::AT_END), &[]);
                ParserRows::read_ending(table.head(place, ParserRows::ENDING))
            }
            ParserEngine::Threads(table) => {
                let (engine, frames) = &mut self.parts(state, &[]);
                ThreadMemory::new(table, engine).end(place, frames)
            }
        }
    }

    /// Does the list of steps from `first` on, for a symbol with these `bytes`.
    #[inline(always)]
    fn apply(&self, state: &mut State, first: usize, bytes: &[u8]) {
        // It is given the whole parser, so that in a program with only one the linker can fold in its sizes.
        #[inline(never)]
        fn apply_all(parser: &StreamParser<'_>, state: &mut State, first: usize, bytes: &[u8]) {
            let ParserEngine::Rows(table) = &parser.table.engine else { return };
            let (_, mut frames) = parser.parts(state, bytes);
            table.steps.iter().skip(first).map_while(FrameStep::read).for_each(|step| frames.apply(step));
        }
        if first != 0 {
            apply_all(self, state, first, bytes);
        }
    }

    /// The engine's share of the memory, and the frames at a symbol with these `bytes`.
    #[inline(always)]
    fn parts<'s>(&'s self, state: &'s mut State, bytes: &'s [u8]) -> (&'s mut [u8], Frames<'s>) {
        let Parser { frames_at, frame_len, cells, .. } = self.table;
        let (before, memory) = state.memory.split_at_mut_checked(frames_at).unwrap_or_default();
        let engine = before.get_mut(self.engine_at()..).unwrap_or_default();
        (engine, Frames { memory, frame_len, cells, offset: state.offset, bytes })
    }

    /// Whether a match can be settled by the symbol after it.
    #[inline(always)]
    const fn looks_ahead(&self) -> bool {
        !matches!(self.table.engine, ParserEngine::Rows(ParserRows { looks_ahead: false, .. }))
    }

    #[inline(always)]
    const fn engine_at(&self) -> usize {
        if self.decoder.is_some() { size_of::<History>() } else { 0 }
    }

    #[inline(always)]
    fn is_ready(&self, state: &State) -> bool {
        match &self.table.engine {
            ParserEngine::Rows(table) => usize::from(state.place) >= table.first_ready,
            ParserEngine::Threads(_) => threads::is_ready(&state.memory[self.engine_at()..]),
        }
    }

    /// Whether no match is under way.
    #[cfg(kernels)]
    #[inline(always)]
    fn is_idle(&self, state: &State) -> bool {
        match &self.table.engine {
            ParserEngine::Rows(table) => usize::from(state.place) < table.first_active,
            ParserEngine::Threads(_) => state.place == 0,
        }
    }

    /// Notes that the next `len` bytes are not read, and returns that.
    #[cfg(kernels)]
    #[inline(always)]
    fn pass_over(&self, state: &mut State, len: usize) -> usize {
        if self.decoder.is_some() && len > 0 {
            state.offset = state.offset.saturating_add(pending(load_history(&state.memory)) as u32);
            store_history(NO_HISTORY, &mut state.memory);
        }
        state.offset = state.offset.saturating_add(len.try_into().unwrap_or(u32::MAX));
        len
    }

    /// Reads the first of `bytes` for which a deterministic machine has only to change its row, as
    /// [`rows::plain_steps`] does, and returns how many they are.
    #[cfg(kernels)]
    #[inline(always)]
    fn plain_steps(&self, state: &mut State, bytes: &[u8], busy_len: usize) -> usize {
        let ParserEngine::Rows(table) = &self.table.engine else { return 0 };
        let history = self.decoder.map_or(NO_HISTORY, |_| load_history(&state.memory));
        if pending(history) > 0 {
            return 0;
        }
        let symbols = bytes.iter().copied().take_while(|byte| self.decoder.is_none() || byte.is_ascii());
        let (row, len) = rows::plain_steps(table, self.code, state.place.into(), symbols, busy_len);
        if self.decoder.is_some() {
            store_history(history_at(history, bytes, len), &mut state.memory);
        }
        state.place = row as u16;
        state.offset = state.offset.saturating_add(len.try_into().unwrap_or(u32::MAX));
        len
    }
}
