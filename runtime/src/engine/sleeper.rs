//! Parts that sleep until an awake part has seen their prefix.
//!
//! A prefix is an extra output of an awake part, a *call*, which sets one bit of its sleeper. The
//! sleeper runs from there until its last thread dies. Between blocks its bits are packed: a run
//! of positions that can only hold one of a few shapes is stored as a counter.

use super::events::{Event, Events};
use super::image::{Reader, U32s};
use super::positions::{Mask, Moment, Positions};

/// One sleeping part.
pub struct Sleeper<'a> {
    table: Positions<'a>,
    /// The bit of the scanner's state at which the packed fields start.
    state_bit: usize,
    /// Each field's length in positions, times four, plus its shape. They cover all positions.
    fields: U32s<'a>,
}

// The shapes of a field. The counters are zero for no active position.
/// Any set, stored as it is. At most 32 positions.
const RAW: usize = 0;
/// At most one active position. The counter is its place, from one.
const ONE: usize = 1;
/// The first so many positions.
const FIRST: usize = 2;
/// The last so many positions.
const LAST: usize = 3;

impl<'a> Sleeper<'a> {
    /// Reads a sleeper from its image.
    #[must_use]
    pub const fn load(image: &'a [u8]) -> Self {
        let mut image = Reader(image);
        Self { table: Positions::load(&mut image), state_bit: image.number(), fields: image.u32s() }
    }

    /// The length, shape and stored width of a field.
    const fn field(&self, index: usize) -> (usize, usize, usize) {
        let (len, shape) = (self.fields.get(index) / 4, self.fields.get(index) % 4);
        (len, shape, if shape == RAW { len } else { len.ilog2() as usize + 1 })
    }

    const fn clear(&self, active: &mut [u64]) {
        let mut word = 0;
        while word < self.table.words {
            active[word] = 0;
            word += 1;
        }
    }

    const fn unpack(&self, state: &[u8], active: &mut [u64]) {
        self.clear(active);
        let (mut index, mut position, mut bit) = (0, 0, self.state_bit);
        while index < self.fields.0.len() {
            let (len, shape, width) = self.field(index);
            let value = read_bits(state, bit, width);
            let count = value as usize;
            match shape {
                _ if value == 0 => {}
                RAW => set_bits(active, position, value),
                ONE => set_bits(active, position + count - 1, 1),
                FIRST => set_run(active, position, count),
                _ => set_run(active, position + len - count, count),
            }
            (index, position, bit) = (index + 1, position + len, bit + width);
        }
    }

    const fn pack(&self, active: &[u64], state: &mut [u8]) {
        let (mut index, mut position, mut bit) = (0, 0, self.state_bit);
        while index < self.fields.0.len() {
            let (len, shape, width) = self.field(index);
            let (mut value, mut done) = (0, 0);
            while done < len {
                let take = if len - done < 32 { len - done } else { 32 };
                let bits = get_bits(active, position + done, take);
                match shape {
                    _ if bits == 0 => {}
                    RAW => value = bits,
                    LAST if value == 0 => value = (len - done) as u64 - bits.trailing_zeros() as u64,
                    LAST => {}
                    _ => value = done as u64 + bits.ilog2() as u64 + 1,
                }
                done += take;
            }
            write_bits(state, bit, width, value);
            (index, position, bit) = (index + 1, position + len, bit + width);
        }
    }
}

/// All sleepers of a machine.
pub(crate) struct Sleepers<'a> {
    pub(crate) parts: &'a [Sleeper<'a>],
    /// Outputs from this number on are calls.
    pub(crate) first_call: u32,
    /// For each call, its sleeper and the position that it sets.
    pub(crate) calls: U32s<'a>,
    /// Where the state has a bit for each sleeper, set while it is awake. The packed fields of
    /// one that sleeps are not read.
    pub(crate) awake_at: usize,
}

impl Sleepers<'_> {
    /// The first sleeper from `index` on that is awake, or their number.
    const fn next_awake(&self, state: &[u8], mut index: usize) -> usize {
        while index < self.parts.len() {
            let flags = state[self.awake_at + index / 8] >> (index % 8);
            if flags != 0 {
                return index + flags.trailing_zeros() as usize;
            }
            index = index / 8 * 8 + 8;
        }
        self.parts.len()
    }

    pub(crate) const fn any_awake(&self, state: &[u8]) -> bool {
        self.next_awake(state, 0) < self.parts.len()
    }

    /// The sleeper and the position that `output` calls, if it is an unanswered call.
    const fn called(&self, output: u32) -> Option<(usize, usize)> {
        if output < self.first_call || output == Event::VOID {
            return None;
        }
        let call = (output - self.first_call) as usize;
        Some((self.calls.get(2 * call), self.calls.get(2 * call + 1)))
    }

    /// Replaces the calls among the sorted events from `first` on with the sleepers' matches.
    pub(crate) const fn run(
        &self,
        state: &mut [u8],
        scratch: &mut [u64],
        symbols: &[u8],
        first: usize,
        events: &mut Events,
    ) {
        let last = events.len();
        let mut index = self.next_awake(state, 0);
        while index < self.parts.len() {
            self.parts[index].unpack(state, scratch);
            self.follow(index, state, scratch, symbols, (first, last), events);
            index = self.next_awake(state, index + 1);
        }
        let mut event = first;
        while event < last {
            if let Some((index, _)) = self.called(events.as_slice()[event].output()) {
                self.parts[index].clear(scratch);
                self.follow(index, state, scratch, symbols, (event, last), events);
            }
            event += 1;
        }
        if events.len() > first {
            let found = events.len() - last;
            events.sort_from(last);
            events.keep_below(first, self.first_call);
            events.merge(first, events.len() - found, events.len());
        }
    }

    /// Runs one sleeper, answering its calls among the events `event..last`, until it sleeps or
    /// the block ends.
    const fn follow(
        &self,
        index: usize,
        state: &mut [u8],
        scratch: &mut [u64],
        symbols: &[u8],
        (mut event, last): (usize, usize),
        events: &mut Events,
    ) {
        let sleeper = &self.parts[index];
        let (table, all) = (&sleeper.table, sleeper.table.mask(Mask::All));
        let (mut at, mut passed) = (0, 0);
        while event < last {
            let next = events.as_slice()[event];
            let end = next.end() as usize;
            match self.called(next.output()) {
                Some((called, position)) if called == index => {
                    table.run(scratch, symbols.split_at(end).0, at, Some(all), events);
                    set_bits(scratch, position, 1);
                    events.as_mut_slice()[event].void();
                    at = end;
                }
                // Catching up now and then keeps a short waking from reading every event.
                _ if passed % 8 == 7 => {
                    at = table.run(scratch, symbols.split_at(end).0, at, Some(all), events);
                    if !all.meets(scratch.split_at(table.words).0) {
                        break;
                    }
                }
                _ => {}
            }
            (event, passed) = (event + 1, passed + 1);
        }
        table.run(scratch, symbols, at, Some(all), events);
        let awake = all.meets(scratch.split_at(table.words).0);
        if awake {
            sleeper.pack(scratch, state);
        }
        write_bits(state, self.awake_at * 8 + index, 1, awake as u64);
    }

    /// Lists the outputs that the end of input settles.
    pub(crate) const fn finish(&self, state: &[u8], scratch: &mut [u64], events: &mut Events) {
        let mut index = self.next_awake(state, 0);
        while index < self.parts.len() {
            let sleeper = &self.parts[index];
            sleeper.unpack(state, scratch);
            sleeper.table.report(scratch.split_at(sleeper.table.words).0, Moment::End, 0, events);
            index = self.next_awake(state, index + 1);
        }
    }
}

// Every `width` and `value` below is at most 32 bits.

const fn read_bits(state: &[u8], bit: usize, width: usize) -> u64 {
    let (mut value, mut byte) = (0, (bit + width).div_ceil(8));
    while byte > bit / 8 {
        byte -= 1;
        value = value << 8 | state[byte] as u64;
    }
    value >> (bit % 8) & ((1 << width) - 1)
}

const fn write_bits(state: &mut [u8], bit: usize, width: usize, value: u64) {
    let (mut mask, mut value, mut byte) = (((1u64 << width) - 1) << (bit % 8), value << (bit % 8), bit / 8);
    while mask != 0 {
        state[byte] = state[byte] & !mask as u8 | value as u8;
        (mask, value, byte) = (mask >> 8, value >> 8, byte + 1);
    }
}

const fn get_bits(words: &[u64], bit: usize, width: usize) -> u64 {
    let mut value = words[bit / 64] >> (bit % 64);
    if bit % 64 + width > 64 {
        value |= words[bit / 64 + 1] << (64 - bit % 64);
    }
    value & ((1 << width) - 1)
}

const fn set_bits(words: &mut [u64], bit: usize, value: u64) {
    words[bit / 64] |= value << (bit % 64);
    let spill = value >> 1 >> (63 - bit % 64);
    if spill != 0 {
        words[bit / 64 + 1] |= spill;
    }
}

const fn set_run(words: &mut [u64], mut bit: usize, mut len: usize) {
    while len > 0 {
        let take = if len < 32 { len } else { 32 };
        set_bits(words, bit, (1 << take) - 1);
        (bit, len) = (bit + take, len - take);
    }
}
