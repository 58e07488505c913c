//! Bit streams: the Parabix method, on the position automaton.
//!
//! A batch of symbols takes three passes. Vector comparisons give a stream for each class. The
//! part's [circuit](super::circuit) computes the streams of match ends. Then the set bits become
//! events. Only the middle pass is generated, which keeps the user's build short.

use core::mem::MaybeUninit;

use super::MAX_POSITIONS;
use super::circuit::{Clock, Work};
use crate::engine::events::{Batch, Event, Events};
use crate::engine::image::{Reader, U16s, U64s};
use crate::simd::{Bits, Job, Simd, low_bits};
use crate::tier::{Level, Tier};

/// A set of a circuit's positions.
pub(super) type Active = [u64; MAX_POSITIONS / 64];

/// Room for the class and output streams of one batch, in words.
const ROOM: usize = 1536;
/// Shorter blocks are read one symbol at a time.
const MIN_LEN: usize = 16;
/// Blocks up to this length are read a word at a time.
const MAX_NARROW: usize = 128;

pub(super) struct Streams<'a> {
    /// Whether it is worth running without real vector comparisons.
    portable: bool,
    /// For each class: a kind, three operands, and the set in the form of [`Simd::member`].
    classes: &'a [[u8; 36]],
    /// For each output stream, its event for the first symbol.
    outputs: U64s<'a>,
    pub(super) subsets: Subsets<'a>,
    code: &'a [u8],
    pub(super) clock: Option<Clock>,
    /// How many symbols fit in [`ROOM`].
    batch_len: usize,
}

/// A class of one symbol.
const EQUAL: u8 = 0;
/// A class that is a range, once some bits are set.
const RANGE: u8 = 1;

#[repr(align(64))]
struct Room([MaybeUninit<u64>; ROOM]);

impl<'a> Streams<'a> {
    pub(super) const fn load(image: &mut Reader<'a>) -> Self {
        let (portable, classes, outputs) = (image.number() != 0, image.bytes().as_chunks().0, image.u64s());
        let blocks = ROOM / 8 / (classes.len() + outputs.0.len() + 1);
        let batch_len = 512 * if blocks < 8 { blocks } else { 8 };
        Self {
            portable,
            classes,
            outputs,
            subsets: Subsets::load(image),
            code: image.bytes(),
            clock: None,
            batch_len,
        }
    }

    #[inline(always)]
    pub(super) fn suits(&self, tier: Tier, len: usize) -> bool {
        len >= MIN_LEN && (self.portable || tier.level() != Level::Portable)
    }

    /// Reads `symbols` from `at` on, and returns where it stopped. That is early if a loop of the
    /// circuit took too many rounds.
    #[inline(always)]
    pub(super) fn run(
        &self,
        tier: Tier,
        active: &mut Active,
        symbols: &[u8],
        at: usize,
        events: &mut Events,
    ) -> usize {
        tier.run(Run { streams: self, tier, active, symbols, at, events })
    }
}

struct Run<'a> {
    streams: &'a Streams<'a>,
    tier: Tier,
    active: &'a mut Active,
    symbols: &'a [u8],
    at: usize,
    events: &'a mut Events,
}

impl Job for Run<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) -> usize {
        match S::Bits::WORDS {
            8 if self.symbols.len() - self.at > MAX_NARROW => self.batches::<S, 8>(simd),
            4 if self.symbols.len() - self.at > MAX_NARROW => self.batches::<S, 4>(simd),
            _ => self.batches::<S, 1>(simd),
        }
        self.at
    }
}

impl Run<'_> {
    #[inline(always)]
    fn batches<S: Simd, const WORDS: usize>(&mut self, simd: S) {
        let streams = self.streams;
        let Some(clock) = streams.clock else { return };
        let (class_count, stream_count) = (streams.classes.len(), streams.outputs.0.len() + 1);
        let mut room = Room([const { MaybeUninit::uninit() }; ROOM]);
        while self.at < self.symbols.len() && !self.events.overflowed() {
            let batch = &self.symbols[self.at..self.symbols.len().min(self.at + streams.batch_len)];
            let words = batch.len().div_ceil(64 * WORDS) * WORDS;
            let (classes, outputs) =
                room.0[..words * (class_count + stream_count)].split_at_mut(words * class_count);
            let classes = classify::<S, WORDS>(simd, streams.classes, batch, classes);
            let work = Work {
                wide: WORDS > 1,
                len: batch.len(),
                class_count,
                classes,
                stream_count,
                streams: zeroed(outputs),
                active: self.active,
                code: streams.code,
            };
            if !clock(self.tier, work) {
                return;
            }
            // SAFETY: `zeroed` initialised all of it.
            let outputs = unsafe { &*(core::ptr::from_ref(outputs) as *const [u64]) };
            let ends = Ends::<WORDS> { blocks: outputs.as_chunks().0, stream_count, len: batch.len() };
            ends.collect(simd, streams.outputs, self.at, self.events);
            self.at += batch.len();
        }
    }
}

#[inline(always)]
fn zeroed(words: &mut [MaybeUninit<u64>]) -> &mut [u64] {
    words.fill(MaybeUninit::new(0));
    // SAFETY: every word was just written.
    unsafe { &mut *(core::ptr::from_mut(words) as *mut [u64]) }
}

/// Fills `out` with the stream of each class, block by block.
#[inline(always)]
fn classify<'a, S: Simd, const WORDS: usize>(
    simd: S,
    classes: &[[u8; 36]],
    batch: &[u8],
    out: &'a mut [MaybeUninit<u64>],
) -> &'a [u64] {
    let (slots, mut written) = (out.as_chunks_mut::<WORDS>().0, 0);
    for block in batch.chunks(64 * WORDS) {
        let mut vectors = [simd.splat(0); WORDS];
        if let Some(whole) = block.as_chunks().0.first_chunk::<WORDS>() {
            for (vector, bytes) in vectors.iter_mut().zip(whole) {
                *vector = simd.load(bytes);
            }
        } else {
            for (word, vector) in vectors.iter_mut().enumerate() {
                *vector = simd.load_padded(&block[block.len().min(64 * word)..]);
            }
        }
        for (class, stream) in classes.iter().zip(&mut slots[written..][..classes.len()]) {
            let [kind, low, span, ignored, set @ ..] = class;
            let pairs = stream.iter_mut().zip(&vectors);
            match *kind {
                EQUAL => {
                    for (word, &vector) in pairs {
                        word.write(simd.equal(vector, *low));
                    }
                }
                RANGE => {
                    for (word, &vector) in pairs {
                        word.write(simd.within(simd.or(vector, simd.splat(*ignored)), *low, *span));
                    }
                }
                _ => {
                    for (word, &vector) in pairs {
                        word.write(simd.member(vector, set));
                    }
                }
            }
        }
        written += classes.len();
    }
    // SAFETY: each arm above writes every word of its stream, and `written` counts the streams.
    unsafe { core::slice::from_raw_parts(out.as_ptr().cast(), written * WORDS) }
}

/// The output streams of a batch. In each block their union comes first.
struct Ends<'a, const WORDS: usize> {
    blocks: &'a [[u64; WORDS]],
    stream_count: usize,
    len: usize,
}

impl<const WORDS: usize> Ends<'_, WORDS> {
    #[inline(always)]
    fn collect<S: Simd>(&self, simd: S, outputs: U64s<'_>, at: usize, events: &mut Events) {
        for index in 0..self.len.div_ceil(64 * WORDS) {
            let block = &self.blocks[index * self.stream_count..][..self.stream_count];
            if block[0].iter().fold(0, |any, word| any | word) == 0 {
                continue;
            }
            let start = index * 64 * WORDS;
            let mut valid = [!0; WORDS];
            if self.len - start < 64 * WORDS {
                valid = core::array::from_fn(|word| low_bits((self.len - start).saturating_sub(64 * word)));
            }
            if let Some(tally) = &mut events.tally {
                for stream in &block[1..] {
                    *tally += stream
                        .iter()
                        .zip(valid)
                        .map(|(word, valid)| (word & valid).count_ones())
                        .sum::<u32>() as usize;
                }
            } else if let [_, only] = block {
                list(simd, only, valid, Event(outputs.get(0)).at(at + start), events);
            } else {
                Self::interleave(simd, block, valid, outputs, at + start, events);
            }
        }
    }

    /// Lists where anything ends, then which streams end there. Neither step has a branch that
    /// depends on one bit.
    #[inline(always)]
    fn interleave<S: Simd>(
        simd: S,
        block: &[[u64; WORDS]],
        valid: [u64; WORDS],
        outputs: U64s<'_>,
        at: usize,
        events: &mut Events,
    ) {
        let places: &mut Events = &mut Batch::<{ 512 + 64 }>::new();
        list(simd, &block[0], valid, Event(0), places);
        let streams = &block[1..];
        let total = streams.as_flattened().iter().map(|word| word.count_ones()).sum::<u32>() as usize;
        let Some(slots) = events.reserve(total + 1) else { return };
        let mut count = 0;
        for place in places.as_slice() {
            let offset = place.end() as usize;
            for (stream, &event) in streams.iter().zip(outputs.0) {
                slots[count].write(Event(u64::from_le_bytes(event)).at(at + offset));
                count += (stream[offset / 64 % WORDS] >> (offset % 64) & 1) as usize;
            }
        }
        // SAFETY: `count` only ever moves past a slot that was just written.
        unsafe { events.commit(count) };
    }
}

/// Appends `event`, moved to each valid bit of `stream`.
#[inline(always)]
fn list<S: Simd, const WORDS: usize>(
    simd: S,
    stream: &[u64; WORDS],
    valid: [u64; WORDS],
    event: Event,
    events: &mut Events,
) {
    for word in 0..WORDS {
        let bits = stream[word] & valid[word];
        let Some(slots) = events.reserve(64).and_then(<[_]>::first_chunk_mut) else { return };
        simd.expand(bits, event.at(64 * word), slots);
        // SAFETY: `expand` wrote a slot for each bit.
        unsafe { events.commit(bits.count_ones() as usize) };
    }
}

/// Translates between the states of a Mealy machine and the sets of positions they stand for.
/// Empty for a position automaton.
pub(super) struct Subsets<'a> {
    words: usize,
    /// Every set that can be active.
    sets: U64s<'a>,
    /// For each set, its state.
    states: U16s<'a>,
    /// For each state, one of its sets. Any will do, as they all behave alike.
    examples: U16s<'a>,
    /// A hash table of the sets, with linear probing. Its length is a power of two.
    slots: U16s<'a>,
}

impl<'a> Subsets<'a> {
    const fn load(image: &mut Reader<'a>) -> Self {
        Self {
            words: image.number(),
            sets: image.u64s(),
            states: image.u16s(),
            examples: image.u16s(),
            slots: image.u16s(),
        }
    }

    #[inline(always)]
    fn set(&self, index: usize) -> Active {
        let set = self.sets.slice(index * self.words, self.words);
        core::array::from_fn(|word| if word < self.words { set.get(word) } else { 0 })
    }

    #[inline(always)]
    pub(super) fn of_state(&self, state: usize) -> Active {
        self.set(self.examples.get(state))
    }

    #[inline(always)]
    pub(super) fn state_of(&self, active: Active) -> usize {
        let [a, b, c, d] = active;
        let mixed = a ^ b.rotate_left(17) ^ c.rotate_left(34) ^ d.rotate_left(51);
        let mut slot = ((mixed ^ mixed >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 48) as usize;
        // The subset construction is closed under reading symbols, so the set is always there.
        loop {
            let index = self.slots.get(slot & (self.slots.0.len() - 1));
            let [e, f, g, h] = self.set(index);
            if a ^ e | b ^ f | c ^ g | d ^ h == 0 {
                return self.states.get(index);
            }
            slot += 1;
        }
    }
}
