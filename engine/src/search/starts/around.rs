//! The track of a rule with look-around, or of a set with `ignore`.
//!
//! Its automaton has no assertions, so the register VM only moves its threads. A machine of what is behind says where
//! each new thread begins. At an end, one of what is ahead says which threads have matched.

use remealy_format::reach::Reach;
use remealy_format::starts::TrackAround;

use super::types::Start;
use crate::automata::around::{BehindCursor, verdict};
use crate::automata::symbols::Symbols;
use crate::prefilter::reach;
use crate::register_vm::automaton::RegisterVm;
use crate::text::Text;

/// An offset, and the state of the machine of what is behind it.
#[derive(Clone, Copy)]
struct Place {
    offset: u64,
    behind: usize,
}

/// Where the threads of such a track stand.
#[derive(Clone, Copy)]
pub(super) struct AroundTrack {
    /// Where it would start again. No thread that is still wanted starts earlier.
    origin: Place,
    /// How far its threads have read, and the floor that they are for.
    reached: Option<(Place, u64)>,
}

impl AroundTrack {
    pub(super) const NEW: Self = Self { origin: Place { offset: 0, behind: 0 }, reached: None };
}

/// Such a track on some text, which must end with a whole symbol.
pub(super) struct AroundWalk<'a> {
    pub(super) table: TrackAround<'a>,
    pub(super) threads: &'a RegisterVm<'a>,
    pub(super) reach: &'a Reach<'a>,
    pub(super) symbols: &'a Symbols<'a>,
    pub(super) text: Text<'a>,
    pub(super) track: &'a mut AroundTrack,
    pub(super) state: &'a mut [u8],
}

/// What an [`AroundWalk`] can be asked. It is called through pointers, so that a set with no such track does not link it.
pub(super) struct AroundCalls {
    pub(super) move_origin: fn(&mut AroundWalk<'_>, u64),
    pub(super) advance: fn(&mut AroundWalk<'_>, u64, u64) -> Option<u64>,
    pub(super) start: fn(&mut AroundWalk<'_>, u64, u64) -> Start,
}

pub(super) const AROUND_CALLS: AroundCalls = AroundCalls {
    move_origin: |walk, offset| walk.move_origin(offset),
    advance: |walk, floor, target| walk.advance(floor, target),
    start: |walk, floor, end| walk.start(floor, end),
};

impl AroundWalk<'_> {
    /// `place`, moved on to `offset` unless it is further on.
    fn moved(&self, place: Place, offset: u64) -> Place {
        if offset <= place.offset {
            return place;
        }
        let mut cursor = BehindCursor { at: self.text.index(place.offset), state: place.behind };
        cursor.move_to(&self.table.behind, self.symbols, self.text.bytes, self.text.index(offset));
        Place { offset: self.text.offset(cursor.at), behind: cursor.state }
    }

    /// Lets it do without the input before `offset`, should it have to start again.
    fn move_origin(&mut self, offset: u64) {
        self.track.origin = self.moved(self.track.origin, offset);
    }

    /// Moves the threads that start at `floor` or later on to `target`, or to the start of the character that this is
    /// inside of. Returns the start of the oldest.
    fn advance(&mut self, floor: u64, target: u64) -> Option<u64> {
        self.move_origin(floor);
        let mut place = match self.track.reached {
            Some((place, own)) if own == floor && place.offset >= self.track.origin.offset => place,
            _ => {
                self.threads.reset(self.state);
                self.track.origin
            }
        };
        let (bytes, end) = (self.text.bytes, self.text.index(target));
        let earliest =
            self.text.offset(reach::floor(&self.reach.whole, bytes, self.text.index(place.offset), end));
        if earliest > place.offset {
            self.threads.reset(self.state);
            place = self.moved(place, earliest);
        }
        // Before this index, a thread may start.
        let mut starts_end = 0;
        while place.offset < target {
            let at = self.text.index(place.offset);
            if at >= starts_end && self.threads.oldest(self.state).is_none() {
                let starts = reach::next_starts(self.reach, bytes, at, end);
                (place, starts_end) =
                    (self.moved(place, self.text.offset(starts.start)), starts.end.max(at + 1));
                continue;
            }
            let (symbol, len) = self.symbols.read(bytes, at);
            if at + len > end {
                break;
            }
            self.threads.advance_from(self.state, symbol, place.behind, place.offset);
            place = Place {
                offset: place.offset + len as u64,
                behind: self.table.behind.machine.next(place.behind, symbol),
            };
        }
        self.track.reached = Some((place, floor));
        self.threads.oldest(self.state)
    }

    /// The leftmost start, from `floor` on, of a match that ends at `end`.
    fn start(&mut self, floor: u64, end: u64) -> Start {
        self.advance(floor, end);
        let text = (self.text.bytes, self.text.is_last);
        for (start, state) in self.threads.endings(self.state) {
            match verdict(&self.table.ahead, state, self.symbols, text, self.text.index(end)) {
                Some(true) => return Start::At(start),
                Some(false) => {}
                None => return Start::Unknown,
            }
        }
        Start::Never
    }
}
