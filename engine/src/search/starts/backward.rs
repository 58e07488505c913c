//! From the end of a match to its leftmost start.

use remealy_format::positions::Positions;
use remealy_format::starts::{Backward, Output};

use super::anchored::Anchored;
use super::tables::Starts;
use super::tracks::Tracker;
use super::types::{Start, Walked};
use crate::automata::context::{EDGE, INVALID};

/// How far the long rules may be read backwards.
///
/// In a long run, each end would read all of it again. So reading costs credit that progress earns,
/// and without credit a track takes over, for which the next end is only a step away.
#[derive(Clone, Copy)]
pub struct Credit {
    /// [`Self::EARNED_BY_BYTE`] times the offset up to which all has been spent.
    spent: u64,
    /// The number of a track that has just given no short match, and the end that it was asked for.
    tracked: Option<(usize, u64)>,
}

impl Credit {
    /// At the start of input.
    pub const NEW: Self = Self { spent: 0, tracked: None };

    // All count bytes that are read backwards. A step of the threads costs about as much as 16.
    const FREE_BY_END: u64 = 32;
    const EARNED_BY_BYTE: u64 = 16;
    const MOST: u64 = 1024;

    /// Whether that track is so near `end` that asking it again is cheaper than reading backwards.
    #[inline(always)]
    fn is_near(self, track: usize, end: u64) -> bool {
        self.tracked.is_some_and(|(last, last_end)| last == track && (last_end..last_end + 4).contains(&end))
    }

    #[inline(always)]
    fn left(self, end: u64) -> u64 {
        (Self::EARNED_BY_BYTE * end + Self::MOST).saturating_sub(self.spent).min(Self::MOST)
    }
}

impl Tracker<'_> {
    /// The leftmost start from `floor` on of a match of `output` that ends at `end`.
    ///
    /// Inlined, it has the tables of a derive as constants. Without `simd`, size matters more.
    #[cfg_attr(feature = "simd", inline(always))]
    pub fn start(&mut self, credit: &mut Credit, output: u32, end: u64) -> Start {
        let (starts, text, floor) = (self.starts, self.text, self.floor);
        // With one output, all that depends on it is a constant.
        let outputs = starts.table.outputs;
        let output = Output::read(&outputs[if outputs.len() == 1 { 0 } else { output as usize }]);
        let track = output.track.filter(|_| !starts.table.tracks.is_empty());
        let from_floor = |start: u64| if start >= floor { Start::At(start) } else { Start::Never };
        let (index, mut stop) = (text.index(end), text.index(floor.max(text.first_usable())));
        match (output.backward, track) {
            (Backward::Fixed(len), _) => return from_floor(end - len as u64),
            (Backward::Origin, _) => return from_floor(0),
            (Backward::Symbols(len), _) => {
                let start = (0..len)
                    .fold(index, |at, _| at - starts.alphabet.symbols.symbol_before(text.bytes, at).1);
                return from_floor(text.offset(start));
            }
            (Backward::None, Some(track)) => return self.start_of(track, end),
            (_, Some(track)) if credit.is_near(track, end) => return self.start_by_track(credit, track, end),
            (_, Some(_)) => {
                stop = stop.max(index.saturating_sub((Credit::FREE_BY_END + credit.left(end)) as usize))
            }
            _ => {}
        }
        let walked = if starts.is_open_at(text, index) {
            let Some(walked) = starts.walk_from_open_end(output, text.bytes, stop, index) else {
                return Start::Unknown;
            };
            walked
        } else {
            let next =
                (index < text.bytes.len()).then(|| starts.alphabet.symbols.symbol_at(text.bytes, index).0);
            starts.walk(
                output.backward,
                text.bytes,
                stop,
                index,
                next.map_or(EDGE, |next| starts.alphabet.contexts(next).0),
            )
        };
        if let Some(track) = track {
            let cost = ((index - walked.reached) as u64).saturating_sub(Credit::FREE_BY_END);
            if cost > 0 {
                credit.spent = credit.spent.max(Credit::EARNED_BY_BYTE * end) + cost;
            }
            if walked.is_alive && text.offset(walked.reached) > floor {
                return self.start_by_track(credit, track, end);
            }
        }
        walked.start.map_or(Start::Never, |start| Start::At(text.offset(start)))
    }

    #[inline]
    fn start_by_track(&mut self, credit: &mut Credit, track: usize, end: u64) -> Start {
        let start = self.start_of(track, end);
        let is_long = !matches!(start, Start::At(start) if end - start <= Credit::FREE_BY_END);
        credit.tracked = is_long.then_some((track, end));
        start
    }
}

impl Starts<'_> {
    /// Reads back from `end`, before which stands the context `ahead`, as far as `stop`.
    #[cfg_attr(feature = "simd", inline(always))]
    fn walk(&self, backward: Backward, bytes: &[u8], stop: usize, end: usize, ahead: u8) -> Walked {
        match (backward, self.walk_bits) {
            (Backward::Machine(index), _) => Anchored::load(self.table.machines.get(index)).backward(
                &self.alphabet,
                bytes,
                (stop, end),
                ahead,
            ),
            (Backward::Automaton(index), Some(walk_bits)) => walk_bits(
                &self.alphabet,
                &Positions::read(self.table.automata.get(index)),
                bytes,
                (stop, end),
                ahead,
            ),
            _ => Walked { start: None, reached: end, is_alive: false },
        }
    }

    /// The same where the next symbol has not come yet. `None` if that can change the start.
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
