//! Feeds input to threads, and hands out what they report, one at a time.

use super::{BEHIND, EDGE, FLAGS, Moment, REPORTS, Threads, WAITS, count};
use crate::engine::decoder::{Decoded, load_history, pending, store_history};
use crate::engine::events::{Event, Events};

/// A match with its start.
#[derive(Clone, Copy)]
pub(crate) struct Found {
    pub(crate) output: u32,
    pub(crate) start: u64,
    pub(crate) end: u64,
    waited: bool,
}

/// A round of reports. Those that need no look-ahead come first, even when they are held back.
#[derive(Clone, Copy)]
enum Ask {
    Now,
    /// Those that hold whatever comes next, with their starts now that this context does.
    HeldBack(u8),
    /// Those that hold only as this context comes next.
    Waited(u8),
}

/// How far back a walk must begin for the decoder and the assertions to know where they are.
pub(crate) const RUN_UP: usize = 8;

/// Where a walk is. Between chunks, all but `offset` can be dropped.
#[derive(Clone)]
pub(crate) struct Walk {
    /// How many bytes have been taken.
    pub(crate) offset: u64,
    /// Threads start only at these offsets. The walk is over when all of them have died.
    starts: core::ops::RangeInclusive<u64>,
    /// Whether a match may be reported before it is known that none starts earlier.
    prompt: bool,
    /// The symbols of the last byte, the next of them, and the byte after the three before it.
    decoded: Decoded,
    index: usize,
    window: [u8; 4],
    /// The offset that the ends in `decoded` count from.
    base: u64,
    /// The reports being handed out, from this output on.
    asking: Option<(Ask, u32)>,
    /// Whether those that wait for the next symbol have been asked for.
    settled: bool,
    ended: bool,
}

impl Walk {
    /// Goes on at `offset` with the threads of the state.
    #[inline]
    pub(crate) fn resume(offset: u64) -> Self {
        let (decoded, starts) = (Decoded::starting_at(0), 0..=u64::MAX);
        Self {
            offset,
            starts,
            prompt: false,
            decoded,
            index: 0,
            window: [0; 4],
            base: offset,
            asking: None,
            settled: false,
            ended: false,
        }
    }

    /// Finds the matches that start at `floor` or later. It must be given the input from its
    /// `offset` on, which is a little earlier.
    pub(crate) fn restart(threads: &Threads<'_>, state: &mut [u8], floor: u64) -> Self {
        threads.reset(state);
        Self { starts: floor..=u64::MAX, ..Self::resume(floor.saturating_sub(RUN_UP as u64)) }
    }

    /// From now on, only matches that start at `ceiling` or earlier are wanted.
    fn limit(&mut self, ceiling: u64) {
        self.starts = *self.starts.start()..=ceiling;
    }

    /// Where the symbols that have been read end.
    fn place(&self) -> u64 {
        self.base.wrapping_add_signed(self.decoded.ends[self.index].into())
    }

    fn is_over(&self, threads: &Threads<'_>, state: &[u8]) -> bool {
        let ceiling = *self.starts.end();
        ceiling != u64::MAX
            && threads.list(state).next().is_none_or(|oldest| threads.start_of(oldest) > ceiling)
    }

    /// The next match, in the order of the tables. `None` once `input` is used up, or the walk is
    /// over. `last` says whether the input ends there.
    pub(crate) fn next(
        &mut self,
        threads: &Threads<'_>,
        state: &mut [u8],
        input: &mut &[u8],
        last: bool,
    ) -> Option<Found> {
        loop {
            if let Some((ask, from)) = self.asking.take() {
                if let Some(found) = self.ask(threads, state, ask, from) {
                    return Some(found);
                }
            } else if self.is_over(threads, state) {
                return None;
            } else if let Some(&symbol) = self.decoded.symbols().get(self.index) {
                if !self.settle(state, threads.contexts(symbol).0) {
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
    fn ask(&mut self, threads: &Threads<'_>, state: &[u8], ask: Ask, from: u32) -> Option<Found> {
        let moment = match ask {
            Ask::Now => Moment::Now,
            Ask::HeldBack(ahead) | Ask::Waited(ahead) => Moment::Before(ahead),
        };
        let Some((output, start)) = threads.report(state, moment, from) else {
            if let Ask::HeldBack(ahead) = ask {
                self.asking = Some((Ask::Waited(ahead), 0));
            }
            return None;
        };
        self.asking = Some((ask, output + 1));
        let holds_anyway =
            || threads.report(state, Moment::Now, output).is_some_and(|(least, _)| least == output);
        let waited = matches!(ask, Ask::Waited(_));
        (matches!(ask, Ask::Now) || holds_anyway() != waited).then(|| Found {
            output,
            start,
            end: self.place(),
            waited,
        })
    }

    /// Asks for the reports that were waiting for `ahead`, unless that has been done.
    #[inline(always)]
    fn settle(&mut self, state: &[u8], ahead: u8) -> bool {
        let asks = state[FLAGS] & WAITS != 0 && !core::mem::replace(&mut self.settled, true);
        if asks {
            self.asking = Some((if self.prompt { Ask::Waited(ahead) } else { Ask::HeldBack(ahead) }, 0));
        }
        asks
    }

    #[inline(always)]
    fn read(&mut self, threads: &Threads<'_>, state: &mut [u8], symbol: u8) {
        let [from, to] = [self.index, self.index + 1].map(|index| (self.decoded.ends[index] + 3) as usize);
        let start = Some(self.place()).filter(|place| self.starts.contains(place));
        threads.advance(state, symbol, &self.window[from..to], start);
        (self.index, self.settled) = (self.index + 1, false);
        // A thread that waits may have started earlier than one that does not.
        if state[FLAGS] & REPORTS != 0 && (self.prompt || state[FLAGS] & WAITS == 0) {
            self.asking = Some((Ask::Now, 0));
        }
    }

    #[inline(always)]
    fn hold(&mut self, decoded: Decoded, state: &[u8], byte: u8) {
        let [a, b, c] = load_history(state);
        (self.decoded, self.index, self.window, self.base) = (decoded, 0, [a, b, c, byte], self.offset);
    }

    /// Takes the next byte that can matter.
    #[inline(always)]
    fn take(&mut self, threads: &Threads<'_>, state: &mut [u8], input: &mut &[u8]) {
        let mut history = load_history(state);
        if count(state) == 0 && (threads.decoder.is_none() || pending(history) == 0) {
            let mut behind = state[BEHIND];
            while let [byte, rest @ ..] = *input
                && !rest.is_empty()
                && (byte.is_ascii() || threads.decoder.is_none())
                && threads.starts_nothing(*byte, behind)
            {
                (behind, history) = (threads.contexts(*byte).1, [history[1], history[2], *byte]);
                (*input, self.offset) = (rest, self.offset + 1);
            }
            state[BEHIND] = behind;
            store_history(history, state);
        }
        let Some((&byte, rest)) = input.split_first() else { return };
        let decoded = match threads.decoder {
            Some(decoder) if !(byte.is_ascii() && history[2].is_ascii()) => decoder.decode(history, byte),
            _ => Decoded::single(byte),
        };
        self.hold(decoded, state, byte);
        store_history([history[1], history[2], byte], state);
        (*input, self.offset) = (rest, self.offset + 1);
    }
}

impl Threads<'_> {
    /// Lists the events of one byte, or of the end of input, as the tables would.
    pub(crate) fn step(&self, state: &mut [u8], byte: Option<u8>, events: &mut Events) {
        const ORIGIN: u64 = RUN_UP as u64;
        let (mut walk, mut input) = (Walk { prompt: true, ..Walk::resume(ORIGIN) }, byte.as_slice());
        while let Some(found) = walk.next(self, state, &mut input, byte.is_none()) {
            let event = if found.waited { Event::ended(found.output) } else { Event::ends(found.output) };
            events.push(event.with_end(found.end as isize - ORIGIN as isize));
        }
    }
}

/// Which of the matches with the leftmost start to take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefer {
    /// The longest.
    Longest,
    /// The shortest.
    Shortest,
}

/// Looks for the leftmost match from some place on.
#[derive(Clone)]
pub(crate) struct Leftmost {
    pub(crate) walk: Walk,
    pub(crate) best: Option<Found>,
}

impl Leftmost {
    pub(crate) fn new(threads: &Threads<'_>, state: &mut [u8], floor: u64) -> Self {
        Self { walk: Walk::restart(threads, state, floor), best: None }
    }

    /// Whether all that it can still find starts at `offset` or later.
    pub(crate) fn has_only_threads_from(&self, threads: &Threads<'_>, state: &[u8], offset: u64) -> bool {
        self.best.is_none()
            && self.walk.place() >= offset
            && threads.list(state).next().is_none_or(|oldest| threads.start_of(oldest) >= offset)
    }

    /// The match, once no other can be better. `None` if more input is needed, or there is none.
    pub(crate) fn find(
        &mut self,
        threads: &Threads<'_>,
        state: &mut [u8],
        mut input: &[u8],
        last: bool,
        prefer: Prefer,
    ) -> Option<Found> {
        while let Some(found) = self.walk.next(threads, state, &mut input, last) {
            let is_better = |best: Found| {
                if found.end == best.end { found.output < best.output } else { prefer == Prefer::Longest }
            };
            if self
                .best
                .is_none_or(|best| found.start < best.start || found.start == best.start && is_better(best))
            {
                self.best = Some(found);
                self.walk.limit(if prefer == Prefer::Longest {
                    found.start
                } else {
                    found.start.saturating_sub(1)
                });
            }
        }
        self.best.filter(|_| last || self.walk.is_over(threads, state))
    }
}
