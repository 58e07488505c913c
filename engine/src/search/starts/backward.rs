//! From the end of a match to its leftmost start.
//!
//! The compiler picks a [`Backward`] for each output. Matches of one length need only a subtraction.
//! Others run the rule's reversed automaton from the end until it dies, and the last place at which it
//! accepted is the start. A rule whose matches can be long is read backwards only on [`Credit`], which
//! keeps the time linear in the input.

use remealy_format::context::{EDGE, INVALID};
use remealy_format::starts::{Backward, Output};

use super::anchored;
use super::tables::Starts;
use super::tracks::Tracker;
use super::types::{Start, Walked};

/// How far the rules that have a track may be read backwards.
///
/// In a run of `n` letters, `\w+` has `n` ends, and reading back from each would take quadratic time.
/// So reading costs credit, which progress through the input earns, as in a token bucket. Without
/// credit the rule's track takes over, for which the next end is only a step away.
#[derive(Clone, Copy)]
pub struct Credit {
    /// The credit that has been used, or lost because the bucket was full. It is compared with all that
    /// has been earned, which is [`Self::EARNED_BY_BYTE`] times the offset.
    spent: u64,
    /// The track that was last asked for a start, and the end that it was asked about, unless its match
    /// was short enough to read backwards for free.
    tracked: Option<(usize, u64)>,
}

impl Credit {
    /// At the start of input.
    pub const NEW: Self = Self { spent: 0, tracked: None };

    // Credit counts bytes that are read backwards.

    /// What each end may read without paying.
    const FREE_BY_END: u64 = 32;
    /// What each byte of input earns. One step of a track costs about as much.
    const EARNED_BY_BYTE: u64 = 16;
    /// The most that can be saved up.
    const MOST: u64 = 1024;
    /// A track that is fewer bytes than this behind an end is cheaper to ask than reading backwards.
    const NEAR: u64 = 4;

    /// Whether `track` has just given a long match whose end is [near](Self::NEAR) `end`.
    #[inline(always)]
    fn is_near(self, track: usize, end: u64) -> bool {
        self.tracked
            .is_some_and(|(last, last_end)| last == track && (last_end..last_end + Self::NEAR).contains(&end))
    }

    /// How many bytes may be read backwards from `end`.
    #[inline(always)]
    fn allowance(self, end: u64) -> usize {
        let saved = (Self::EARNED_BY_BYTE * end + Self::MOST).saturating_sub(self.spent).min(Self::MOST);
        (Self::FREE_BY_END + saved) as usize
    }

    /// Pays for `len` bytes that were read backwards from `end`.
    #[inline(always)]
    fn pay(&mut self, end: u64, len: usize) {
        let cost = (len as u64).saturating_sub(Self::FREE_BY_END);
        if cost > 0 {
            self.spent = self.spent.max(Self::EARNED_BY_BYTE * end) + cost;
        }
    }
}

impl Tracker<'_> {
    /// The leftmost start, from the tracker's floor on, of a match of `output` that ends at `end`.
    ///
    /// This is inlined so that the tables of a derive become constants, and the arms that it has no use
    /// for vanish. Without `simd`, size matters more.
    #[cfg_attr(kernels, inline(always))]
    pub fn start(&mut self, credit: &mut Credit, output: u32, end: u64) -> Start {
        let Self { starts, text, floor, .. } = *self;
        let has_dollar = starts.has_dollar(output as usize);
        // With one output, all that depends on it is a constant.
        let outputs = starts.table.outputs;
        let output = Output::read(&outputs[if outputs.len() == 1 { 0 } else { output as usize }]);
        // A set without tracks then links none of their code.
        let track = output.track.filter(|_| !starts.table.tracks.is_empty());
        let from_floor = |start: u64| if start >= floor { Start::At(start) } else { Start::Never };
        let index = text.index(end);
        // The index at which reading backwards must stop.
        let mut stop = text.index(floor.max(text.first_usable()));
        match (output.backward, track) {
            (Backward::Fixed(len), _) => return from_floor(end - len as u64),
            (Backward::Origin, _) => return from_floor(0),
            (Backward::Symbols(len), _) => {
                // A scan that was restarted inside a character may give a false end, with too few symbols
                // before it.
                let step_back = |at: usize, _| {
                    (at > 0).then(|| at - starts.alphabet.symbols.symbol_before(text.bytes, at).1)
                };
                let start = (0..len).try_fold(index, step_back);
                return start.map_or(Start::Never, |start| from_floor(text.offset(start)));
            }
            (Backward::None, Some(track)) => return self.start_of(track, end),
            (_, Some(track)) if credit.is_near(track, end) => return self.start_by_track(credit, track, end),
            (_, Some(_)) => stop = stop.max(index.saturating_sub(credit.allowance(end))),
            _ => {}
        }
        let walked = if starts.is_open_at(text, index) {
            let Some(walked) = starts.walk_from_open_end(output, text.bytes, stop, index) else {
                return Start::Unknown;
            };
            walked
        } else {
            // A line feed at the end of an open window is open too, so this one is the last.
            let is_at_end = index == text.bytes.len() || has_dollar && text.bytes[index..] == *b"\n";
            let next = (!is_at_end).then(|| starts.alphabet.symbols.symbol_at(text.bytes, index).0);
            let ahead = next.map_or(EDGE, |next| starts.alphabet.contexts(next).0);
            starts.walk(output.backward, text.bytes, stop, index, ahead)
        };
        if let Some(track) = track {
            credit.pay(end, index - walked.reached);
            // The credit or the window ran out before the leftmost start was known.
            if walked.is_alive && text.offset(walked.reached) > floor {
                return self.start_by_track(credit, track, end);
            }
        }
        walked.start.map_or(Start::Never, |start| Start::At(text.offset(start)))
    }

    /// [`start`](Self::start), in a whole input, for an end that the scan has reported.
    #[inline(always)]
    pub fn start_in_slice(&mut self, credit: &mut Credit, output: usize, end: usize) -> usize {
        match self.start(credit, output as u32, end as u64) {
            Start::At(start) => start as usize,
            Start::Never | Start::Unknown => unreachable!("the scan reports only the ends of matches"),
        }
    }

    /// Asks a track for the start, and notes in `credit` whether to ask it about the next end too.
    #[inline]
    fn start_by_track(&mut self, credit: &mut Credit, track: usize, end: u64) -> Start {
        let start = self.start_of(track, end);
        let is_long = !matches!(start, Start::At(start) if end - start <= Credit::FREE_BY_END);
        credit.tracked = is_long.then_some((track, end));
        start
    }
}

impl Starts<'_> {
    /// Runs the reversed automaton from the index `end` back to `stop`, or until it dies. `ahead` is
    /// the context that an assertion at `end` sees ahead.
    #[cfg_attr(kernels, inline(always))]
    fn walk(&self, backward: Backward, bytes: &[u8], stop: usize, end: usize, ahead: u8) -> Walked {
        match (backward, self.walk_bits) {
            (Backward::Machine(index), _) => {
                anchored::backward(&self.table.machines.get(index), &self.alphabet, bytes, (stop, end), ahead)
            }
            (Backward::Automaton(index), Some(walk_bits)) => {
                walk_bits(&self.alphabet, &self.table.automata.get(index), bytes, (stop, end), ahead)
            }
            _ => Walked { start: None, reached: end, is_alive: false },
        }
    }

    /// Like [`walk`](Self::walk), where the symbol after `end` has not come yet. It walks once for each
    /// context that the symbol could have, and gives `None` if they do not agree on the start.
    #[inline]
    fn walk_from_open_end(&self, output: Output, bytes: &[u8], stop: usize, end: usize) -> Option<Walked> {
        let contexts = EDGE..=if output.looks_ahead { INVALID } else { EDGE };
        let mut walks = contexts.map(|ahead| self.walk(output.backward, bytes, stop, end, ahead));
        let first = walks.next()?;
        walks.try_fold(first, |all, walked| {
            let (reached, is_alive) = (all.reached.min(walked.reached), all.is_alive || walked.is_alive);
            (all.start == walked.start).then_some(Walked { reached, is_alive, ..all })
        })
    }
}
