//! What a generated circuit is written against, and the loops that clock it.
//!
//! A circuit turns one stream of bits for each class of symbols into one for each position: the
//! symbols after which that position is active. What it carries from one block to the next is the
//! last bit of each, which is exactly the set of active positions.

use super::streams::Active;
use crate::engine::part::Part;
use crate::simd::{Bits, Job, Portable, Simd};
use crate::tier::Tier;

/// A position automaton as operations on bit streams.
pub trait Circuit {
    /// Computes every position for one block, and reports every output stream. Returns false if
    /// [`Block::spend`] did.
    fn clock<'a, B: Block<'a>>(block: &mut B) -> bool;
}

/// The inputs, outputs and memory of a circuit, for one block of symbols.
pub trait Block<'a> {
    /// A bit for each symbol of the block.
    type Bits: Bits;
    /// No bits.
    fn none(&self) -> Self::Bits;
    /// The symbols in class `index`.
    fn class(&self, index: usize) -> Self::Bits;
    /// The symbols that come straight after `position` is active, if `active` is its stream.
    fn after(&self, position: usize, active: Self::Bits) -> Self::Bits;
    /// The same, and remembers `active` for the next block. Each position is latched once.
    fn latch(&mut self, position: usize, active: Self::Bits) -> Self::Bits;
    /// Sets output stream `index`.
    fn report(&mut self, index: usize, ends: Self::Bits);
    /// Asks to go round a loop of `positions` once more. False once that is too slow.
    fn spend(&mut self, positions: usize) -> bool;
    /// The circuit as data, for the interpreter.
    fn code(&self) -> &'a [u8];

    /// The stream of a `position` that follows itself, is enabled at `entries` and reads `class`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn repeat(&self, position: usize, entries: Self::Bits, class: Self::Bits) -> Self::Bits {
        entries.or(self.after(position, self.none())).and(class).fill(class)
    }
}

/// Some blocks of input for a circuit. Streams are stored block by block.
pub(super) struct Work<'a> {
    /// Whether a block is a vector of the tier, or else one word.
    pub(super) wide: bool,
    pub(super) len: usize,
    pub(super) class_count: usize,
    pub(super) classes: &'a [u64],
    /// The outputs, and first their union.
    pub(super) stream_count: usize,
    pub(super) streams: &'a mut [u64],
    pub(super) active: &'a mut Active,
    pub(super) code: &'a [u8],
}

/// Runs a circuit. If that returns false, `active` is unchanged.
pub(super) type Clock = fn(Tier, Work<'_>) -> bool;

impl Part<'_> {
    /// Gives the part the circuit for its bit streams, which has `POSITIONS` positions.
    #[must_use]
    pub const fn with_circuit<C: Circuit, const POSITIONS: usize>(mut self) -> Self {
        if let Some(streams) = &mut self.kernels.streams {
            streams.clock = Some(clock::<C, POSITIONS>);
        }
        self
    }
}

fn clock<C: Circuit, const POSITIONS: usize>(tier: Tier, work: Work<'_>) -> bool {
    if work.wide {
        tier.run(ClockWide::<C, POSITIONS>(work, core::marker::PhantomData))
    } else {
        clock_words::<C>(work)
    }
}

/// The memory of a circuit: how it keeps the last bit of each position.
trait Latches<B> {
    /// A stream whose last bit is that of `position` in the block before.
    fn previous(&self, position: usize) -> B;
    fn keep(&mut self, position: usize, active: B);
}

/// One bit for each position, which makes a short chunk cheap to start and end.
struct Packed {
    before: Active,
    after: Active,
    /// The last symbol of this word.
    last: u32,
}

impl Latches<u64> for Packed {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn previous(&self, position: usize) -> u64 {
        self.before[position / 64] << (63 - position % 64)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keep(&mut self, position: usize, active: u64) {
        self.after[position / 64] |= (active >> self.last & 1) << (position % 64);
    }
}

/// Whole streams, which makes each block cheap.
impl<B: Bits, const POSITIONS: usize> Latches<B> for [B; POSITIONS] {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn previous(&self, position: usize) -> B {
        self[position]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keep(&mut self, position: usize, active: B) {
        self[position] = active;
    }
}

struct Frame<'a, S: Simd, L> {
    simd: S,
    classes: &'a [u64],
    streams: &'a mut [u64],
    latches: &'a mut L,
    any: S::Bits,
    fuel: &'a mut usize,
    code: &'a [u8],
}

impl<S: Simd, L: Latches<S::Bits>> Frame<'_, S, L> {
    #[inline(always)]
    fn clock<C: Circuit>(mut self) -> bool {
        let settled = C::clock(&mut self);
        self.streams[..S::Bits::WORDS].copy_from_slice(self.any.words());
        settled
    }
}

impl<'a, S: Simd, L: Latches<S::Bits>> Block<'a> for Frame<'a, S, L> {
    type Bits = S::Bits;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn none(&self) -> S::Bits {
        self.simd.splat_bits(0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn class(&self, index: usize) -> S::Bits {
        self.simd.load_bits(&self.classes[index * S::Bits::WORDS..])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn after(&self, position: usize, active: S::Bits) -> S::Bits {
        active.after(self.latches.previous(position))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn latch(&mut self, position: usize, active: S::Bits) -> S::Bits {
        let after = self.after(position, active);
        self.latches.keep(position, active);
        after
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn report(&mut self, index: usize, ends: S::Bits) {
        self.any = self.any.or(ends);
        self.streams[(index + 1) * S::Bits::WORDS..][..S::Bits::WORDS].copy_from_slice(ends.words());
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn spend(&mut self, positions: usize) -> bool {
        *self.fuel = self.fuel.saturating_sub(positions);
        *self.fuel > 0
    }

    fn code(&self) -> &'a [u8] {
        self.code
    }
}

/// How many positions may be computed again for `len` symbols before a table would be faster.
fn fuel(len: usize) -> usize {
    len / 3 + 48
}

#[inline(never)]
fn clock_words<C: Circuit>(work: Work<'_>) -> bool {
    let (mut active, fuel, code) = (*work.active, &mut (2 * fuel(work.len)), work.code);
    for word in 0..work.len.div_ceil(64) {
        let last = (work.len - word * 64).min(64) as u32 - 1;
        let latches = &mut Packed { before: active, after: Active::default(), last };
        let classes = &work.classes[word * work.class_count..];
        let streams = &mut work.streams[word * work.stream_count..];
        if !(Frame { simd: Portable, classes, streams, latches, any: 0, fuel, code }).clock::<C>() {
            return false;
        }
        active = latches.after;
    }
    *work.active = active;
    true
}

struct ClockWide<'a, C, const POSITIONS: usize>(Work<'a>, core::marker::PhantomData<C>);

impl<C: Circuit, const POSITIONS: usize> Job for ClockWide<'_, C, POSITIONS> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> bool {
        let (work, words, none) = (self.0, S::Bits::WORDS, simd.splat_bits(0));
        if const { S::Bits::WORDS == 1 } {
            return clock_words::<C>(work);
        }
        let latches = &mut [none; POSITIONS];
        for (word, mut active) in work.active.iter().copied().enumerate() {
            while active != 0 {
                latches[word * 64 + active.trailing_zeros() as usize] = simd.splat_bits(!0);
                active &= active - 1;
            }
        }
        let (fuel, code) = (&mut fuel(work.len), work.code);
        for block in 0..work.len.div_ceil(64 * words) {
            let classes = &work.classes[block * work.class_count * words..];
            let streams = &mut work.streams[block * work.stream_count * words..];
            if !(Frame { simd, classes, streams, latches, any: none, fuel, code }).clock::<C>() {
                return false;
            }
        }
        let (word, bit) = ((work.len - 1) / 64 % words, (work.len - 1) % 64);
        for (active, latches) in work.active.iter_mut().zip(latches.chunks(64)) {
            *active = 0;
            for (position, latch) in latches.iter().enumerate() {
                *active |= (latch.words()[word] >> bit & 1) << position;
            }
        }
        true
    }
}
