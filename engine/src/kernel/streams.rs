//! Bit streams: the Parabix method, on the position automaton.
//!
//! A batch of symbols takes three passes. Vector comparisons give a stream for each class. The
//! part's [circuit](super::circuit) computes the streams of match ends. Then the set bits become
//! events. Only the middle pass is generated, which keeps the user's build short.

use core::mem::MaybeUninit;

use super::circuit::{Active, Clocks, Work};
use super::classes::Classes;
use super::ends;
use crate::automata::events::Events;
use crate::simd::{Bits, Job, Simd};
use crate::tier::{Level, Tier};
use remealy_format::MIX;
use remealy_format::image::{Reader, U16s, U64s};

/// Room for the class and output streams of one batch, in words.
const ROOM: usize = 1536;
/// The most class and output streams of a circuit.
const MAX_STREAMS: usize = 104;
/// Shorter blocks are read one symbol at a time.
const MIN_LEN: usize = 16;
/// Blocks up to this length are read a word at a time.
const MAX_NARROW: usize = 192;

pub(crate) struct Streams<'a> {
    /// Whether it is worth running without real vector comparisons.
    portable: bool,
    classes: Classes<'a>,
    /// For each output stream, its event for the first symbol.
    outputs: U64s<'a>,
    pub(super) subsets: Subsets<'a>,
    code: &'a [u8],
    pub(super) clocks: Option<Clocks>,
    /// How many symbols fit in [`ROOM`].
    batch_len: usize,
}

#[repr(align(64))]
struct StreamRoom<const WORDS: usize>([MaybeUninit<u64>; WORDS]);

impl<'a> Streams<'a> {
    pub(super) const fn load(image: &mut Reader<'a>) -> Self {
        let (portable, classes, outputs) = (image.number() != 0, Classes::load(image), image.u64s());
        let blocks = ROOM / 8 / (classes.slots() + outputs.0.len() + 1);
        let batch_len = 512 * if blocks < 8 { blocks } else { 8 };
        Self {
            portable,
            classes,
            outputs,
            subsets: Subsets::load(image),
            code: image.bytes(),
            clocks: None,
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
        let run = Run { streams: self, tier, active, symbols, at, events };
        if symbols.len() - at <= MAX_NARROW || tier.level() == Level::Portable {
            tier.run(NarrowRun(run))
        } else {
            tier.run(WideRun(run))
        }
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

/// # Safety
/// Every word must have been written.
#[inline(always)]
unsafe fn written(words: &[MaybeUninit<u64>]) -> &[u64] {
    // SAFETY: the caller's promise, and `MaybeUninit` is transparent.
    unsafe { core::slice::from_raw_parts(words.as_ptr().cast(), words.len()) }
}

/// One word at a time, which costs little to start and to end.
struct NarrowRun<'a>(Run<'a>);

impl Job for NarrowRun<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        let Run { streams, active, symbols, mut at, events, .. } = self.0;
        let Some(Clocks { word: clock, .. }) = streams.clocks else { return at };
        let mut room = StreamRoom([const { MaybeUninit::uninit() }; MAX_STREAMS]);
        let (classes, outputs) = room.0.split_at_mut(streams.classes.slots());
        let outputs = &mut outputs[..=streams.outputs.0.len()];
        for block in symbols[at..].chunks(64) {
            streams.classes.classify::<S, 1>(simd, block, classes.as_chunks_mut().0);
            // SAFETY: `classify` has just written them.
            let classes = unsafe { written(classes) };
            if events.overflowed()
                || !clock(&mut Work {
                    len: block.len(),
                    blocks: 1,
                    classes,
                    streams: outputs,
                    active,
                    code: streams.code,
                })
            {
                break;
            }
            // SAFETY: a clock that succeeds has written them.
            let outputs = unsafe { written(outputs) };
            ends::collect::<S, 1>(simd, outputs.as_chunks().0, streams.outputs, at, block.len(), events);
            at += block.len();
        }
        at
    }
}

/// Each pass over several vectors, so that no load has to wait for the stores before it.
struct WideRun<'a>(Run<'a>);

impl Job for WideRun<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        if const { S::Bits::WORDS == 8 } {
            self.batches::<S, 8>(simd)
        } else if const { S::Bits::WORDS == 4 } {
            self.batches::<S, 4>(simd)
        } else {
            self.0.at
        }
    }
}

impl WideRun<'_> {
    #[inline(always)]
    fn batches<S: Simd, const WORDS: usize>(self, simd: S) -> usize {
        let Run { streams, tier, active, symbols, mut at, events } = self.0;
        let Some(Clocks { vectors: clock, .. }) = streams.clocks else { return at };
        let (tests, slots, stream_count) =
            (streams.classes, streams.classes.slots(), streams.outputs.0.len() + 1);
        let mut room = StreamRoom([const { MaybeUninit::uninit() }; ROOM]);
        for batch in symbols[at..].chunks(streams.batch_len) {
            let (len, blocks) = (batch.len(), batch.len().div_ceil(64 * WORDS));
            let (classes, outputs) =
                room.0[..blocks * WORDS * (slots + stream_count)].split_at_mut(blocks * WORDS * slots);
            for (index, block) in batch.chunks(64 * WORDS).enumerate() {
                tests.classify::<S, WORDS>(
                    simd,
                    block,
                    &mut classes.as_chunks_mut().0[index * slots..][..slots],
                );
            }
            // SAFETY: `classify` has just written those of every block.
            let classes = unsafe { written(classes) };
            if events.overflowed()
                || !clock(
                    tier,
                    &mut Work { len, blocks, classes, streams: outputs, active, code: streams.code },
                )
            {
                break;
            }
            // SAFETY: a clock that succeeds has written them.
            let outputs = unsafe { written(outputs) }.as_chunks().0;
            for index in 0..blocks {
                let (block, start) = (&outputs[index * stream_count..][..stream_count], index * 64 * WORDS);
                ends::collect::<S, WORDS>(simd, block, streams.outputs, at + start, len - start, events);
            }
            at += len;
        }
        at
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
        let mut slot = ((mixed ^ mixed >> 32).wrapping_mul(MIX) >> 48) as usize;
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
