//! Bit streams: the Parabix method, on the position automaton.
//!
//! A batch of symbols takes three passes. Vector comparisons give a stream for each class. The
//! part's [circuit](super::circuit) computes the streams of match ends. Then the set bits become
//! events. Only the middle pass is generated, which keeps the user's build short.

use core::mem::MaybeUninit;

use remealy_format::circuit::{Active, Code, MAX_CLASSES, MAX_OUTPUTS};
use remealy_format::kernels::MAX_SHORT_BLOCK;
use remealy_format::streams as table;
use remealy_format::width::Width;

use super::circuit::{Clocks, Work};
use super::classes::classify;
use super::ends;
use crate::automata::events::Events;
use crate::counters::{Counter, count};
use crate::simd::{Bits, Job, Simd};
use crate::tier::Tier;

/// Room for the class and output streams of one batch, in words.
const ROOM: usize = 1536;
/// The most streams of a circuit: its classes, its outputs, and the union of those.
const MAX_STREAMS: usize = MAX_CLASSES + MAX_OUTPUTS + 1;
/// The words of the widest vector. A batch is a whole number of such blocks.
const WIDEST: usize = 8;
/// The most of those blocks in a batch.
const MAX_BLOCKS: usize = 8;

const _: () = assert!(MAX_STREAMS * WIDEST <= ROOM, "a batch has at least one block");

/// The bit streams of one part.
pub(super) struct Streams<'a> {
    pub(super) table: table::Streams<'a>,
    /// The circuit: generated code, or the interpreter.
    pub(super) clocks: Option<Clocks>,
    /// How many symbols fit in [`ROOM`].
    batch_len: usize,
}

/// Streams on the stack, aligned so that no vector crosses a cache line.
#[repr(align(64))]
struct StreamRoom<const WORDS: usize>([MaybeUninit<u64>; WORDS]);

impl<'a> Streams<'a> {
    pub(super) const fn new(table: table::Streams<'a>) -> Self {
        let blocks = ROOM / WIDEST / (table.classes.slots() + table.outputs.len() + 1);
        let batch_len = 64 * WIDEST * if blocks < MAX_BLOCKS { blocks } else { MAX_BLOCKS };
        Self { table, clocks: None, batch_len }
    }

    /// Whether they are faster than the automaton on `len` symbols.
    #[inline(always)]
    pub(super) fn suits(&self, tier: Tier, len: usize) -> bool {
        let width = tier.width() as usize;
        (self.table.min_lens.get(width)..=self.table.max_lens.get(width)).contains(&len)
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
        if symbols.len() - at <= MAX_SHORT_BLOCK || tier.width() == Width::Word {
            tier.run(ByWords(run))
        } else {
            count(Counter::VectorStreams);
            tier.run(ByVectors(run))
        }
    }
}

/// The arguments of [`Streams::run`], on their way into code that is compiled for the tier.
struct Run<'a> {
    streams: &'a Streams<'a>,
    tier: Tier,
    active: &'a mut Active,
    symbols: &'a [u8],
    at: usize,
    events: &'a mut Events,
}

/// The same words, as initialised.
///
/// # Safety
/// Every word must have been written.
#[inline(always)]
unsafe fn written(words: &[MaybeUninit<u64>]) -> &[u64] {
    // SAFETY: the caller's promise, and `MaybeUninit` is transparent.
    unsafe { core::slice::from_raw_parts(words.as_ptr().cast(), words.len()) }
}

/// One word at a time, which costs little to start and to end.
struct ByWords<'a>(Run<'a>);

impl Job for ByWords<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        let Run { streams, active, symbols, mut at, events, .. } = self.0;
        let Some(Clocks { word: clock, .. }) = streams.clocks else { return at };
        let mut room = StreamRoom([const { MaybeUninit::uninit() }; MAX_STREAMS]);
        let (classes, outputs) = room.0.split_at_mut(streams.table.classes.slots());
        let outputs = &mut outputs[..=streams.table.outputs.len()];
        for block in symbols[at..].chunks(64) {
            classify::<S, 1>(streams.table.classes, simd, block, classes.as_chunks_mut().0);
            // SAFETY: `classify` has just written them.
            let classes = unsafe { written(classes) };
            if events.overflowed()
                || !clock(&mut Work {
                    len: block.len(),
                    blocks: 1,
                    classes,
                    streams: outputs,
                    active,
                    code: Code(streams.table.code),
                })
            {
                break;
            }
            // SAFETY: a clock that succeeds has written them.
            let outputs = unsafe { written(outputs) };
            ends::collect::<S, 1>(
                simd,
                outputs.as_chunks().0,
                streams.table.outputs,
                at,
                block.len(),
                events,
            );
            at += block.len();
        }
        at
    }
}

/// Each pass goes over a batch of several vectors, so that no load has to wait for the stores just
/// before it.
struct ByVectors<'a>(Run<'a>);

impl Job for ByVectors<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        const { assert!(matches!(S::Bits::WORDS, 1 | 4 | WIDEST), "a new width of vector needs an arm here") };
        if const { S::Bits::WORDS == WIDEST } {
            self.batches::<S, WIDEST>(simd)
        } else if const { S::Bits::WORDS == 4 } {
            self.batches::<S, 4>(simd)
        } else {
            unreachable!("a tier with single words takes `ByWords`")
        }
    }
}

impl ByVectors<'_> {
    /// A block is one vector of `WORDS` words for each stream.
    #[inline(always)]
    fn batches<S: Simd, const WORDS: usize>(self, simd: S) -> usize {
        let Run { streams, tier, active, symbols, mut at, events } = self.0;
        let Some(Clocks { vectors: clock, .. }) = streams.clocks else { return at };
        let (tests, slots, stream_count) =
            (streams.table.classes, streams.table.classes.slots(), streams.table.outputs.len() + 1);
        let mut room = StreamRoom([const { MaybeUninit::uninit() }; ROOM]);
        for batch in symbols[at..].chunks(streams.batch_len) {
            let (len, blocks) = (batch.len(), batch.len().div_ceil(64 * WORDS));
            let (classes, outputs) =
                room.0[..blocks * WORDS * (slots + stream_count)].split_at_mut(blocks * WORDS * slots);
            for (index, block) in batch.chunks(64 * WORDS).enumerate() {
                classify::<S, WORDS>(
                    tests,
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
                    &mut Work {
                        len,
                        blocks,
                        classes,
                        streams: outputs,
                        active,
                        code: Code(streams.table.code),
                    },
                )
            {
                break;
            }
            // SAFETY: a clock that succeeds has written them.
            let outputs = unsafe { written(outputs) }.as_chunks().0;
            for index in 0..blocks {
                let (block, start) = (&outputs[index * stream_count..][..stream_count], index * 64 * WORDS);
                ends::collect::<S, WORDS>(
                    simd,
                    block,
                    streams.table.outputs,
                    at + start,
                    len - start,
                    events,
                );
            }
            at += len;
        }
        at
    }
}
