//! What a generated circuit is written against, and the loops that clock it.
//!
//! A circuit turns one stream of bits for each class of symbols into one for each position: the
//! symbols after which that position is active. What it carries from one block to the next is the
//! last bit of each, which is exactly the set of active positions.

use core::marker::PhantomData;
use core::mem::MaybeUninit;

use remealy_format::circuit::{Active, Code};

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
    /// Sets the next output stream.
    fn report(&mut self, ends: Self::Bits);
    /// Asks to go round a loop of `positions` once more. False once that is too slow.
    fn spend(&mut self, positions: usize) -> bool;
    /// The circuit as data, for the interpreter.
    fn code(&self) -> Code<'a>;

    /// The stream of a `position` that follows itself, is enabled at `entries` and reads `class`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn repeat(&self, position: usize, entries: Self::Bits, class: Self::Bits) -> Self::Bits {
        entries.or(self.after(position, self.none())).and(class).fill(class)
    }
}

/// Some blocks of input for a circuit. Streams are stored block by block.
pub(super) struct Work<'a> {
    /// How many symbols there are. The last block may not be full.
    pub(super) len: usize,
    pub(super) blocks: usize,
    /// The class streams, which are the circuit's input.
    pub(super) classes: &'a [u64],
    /// Room for the output streams. Those of each block begin with their union.
    pub(super) streams: &'a mut [MaybeUninit<u64>],
    /// The positions that are active before the first symbol, and afterwards after the last.
    pub(super) active: &'a mut Active,
    pub(super) code: Code<'a>,
}

/// The ways to run a circuit. If one returns true it has written all of `streams`, and otherwise
/// it has left `active` as it was.
#[derive(Clone, Copy)]
pub(super) struct Clocks {
    /// For one block of one word.
    pub(super) word: fn(&mut Work<'_>) -> bool,
    /// For blocks of the tier's vectors.
    pub(super) vectors: fn(Tier, &mut Work<'_>) -> bool,
}

impl Clocks {
    /// Those of a circuit with `POSITIONS` positions.
    pub(super) const fn of<C: Circuit, const POSITIONS: usize>() -> Self {
        let vectors =
            |tier: Tier, work: &mut Work<'_>| tier.run(ClockVectors::<C, POSITIONS>(work, PhantomData));
        Self { word: clock_word::<C>, vectors }
    }
}

/// The memory of a circuit: how it keeps the last bit of each position.
trait Latches {
    /// A word whose top bit says whether `position` was active before this block.
    fn previous(&self, position: usize) -> u64;
    /// Remembers whether `position` is active after this block. `active` is the word of its stream that
    /// has the block's last symbol.
    fn keep(&mut self, position: usize, active: u64);
}

/// One bit for each position, which makes a short chunk cheap to start and end.
struct Packed {
    before: Active,
    after: Active,
    /// The bit of the block's last symbol.
    last: u32,
}

impl Latches for Packed {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn previous(&self, position: usize) -> u64 {
        self.before[position / 64] << (63 - position % 64)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keep(&mut self, position: usize, active: u64) {
        self.after[position / 64] |= (active >> self.last & 1) << (position % 64);
    }
}

/// A word for each position, which makes each block cheap.
impl<const POSITIONS: usize> Latches for [u64; POSITIONS] {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn previous(&self, position: usize) -> u64 {
        self[position]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keep(&mut self, position: usize, active: u64) {
        self[position] = active;
    }
}

/// The [`Block`] that a circuit is clocked on, for one instruction set and one kind of latches.
struct BlockFrame<'a, S: Simd, L> {
    simd: S,
    classes: &'a [u64],
    streams: &'a mut [MaybeUninit<u64>],
    /// How many words of `streams` are written, counting those kept for the union.
    written: usize,
    latches: &'a mut L,
    /// The union of the output streams so far.
    any: S::Bits,
    /// Tells [`Bits::after`] which word has the block's last symbol.
    turn: S::Bits,
    /// What is left of [`fuel`].
    fuel: &'a mut usize,
    code: Code<'a>,
}

impl<S: Simd, L: Latches> BlockFrame<'_, S, L> {
    /// True only if every word of `streams` is written. Unsafe code relies on that, and a `Circuit` is a
    /// safe trait, so its own answer is not enough.
    #[inline(always)]
    fn clock<C: Circuit>(mut self) -> bool {
        let complete = C::clock(&mut self) && self.written == self.streams.len();
        self.write(0, self.any);
        complete
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write(&mut self, at: usize, bits: S::Bits) {
        for (slot, &word) in self.streams[at..][..S::Bits::WORDS].iter_mut().zip(bits.words()) {
            slot.write(word);
        }
    }
}

impl<'a, S: Simd, L: Latches> Block<'a> for BlockFrame<'a, S, L> {
    type Bits = S::Bits;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn none(&self) -> S::Bits {
        self.simd.no_bits()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn class(&self, index: usize) -> S::Bits {
        self.simd.load_bits(&self.classes[index * S::Bits::WORDS..])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn after(&self, position: usize, active: S::Bits) -> S::Bits {
        active.after(self.latches.previous(position), self.turn).0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn latch(&mut self, position: usize, active: S::Bits) -> S::Bits {
        let (after, last_word) = active.after(self.latches.previous(position), self.turn);
        self.latches.keep(position, last_word);
        after
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn report(&mut self, ends: S::Bits) {
        self.any = self.any.or(ends);
        self.write(self.written, ends);
        self.written += S::Bits::WORDS;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn spend(&mut self, positions: usize) -> bool {
        *self.fuel = self.fuel.saturating_sub(positions);
        *self.fuel > 0
    }

    fn code(&self) -> Code<'a> {
        self.code
    }
}

/// How many positions may be computed again for `len` symbols before a table would be faster.
fn fuel(len: usize) -> usize {
    len / 3 + 48
}

/// [`Clocks::word`] for the circuit `C`. One word needs no vector instruction.
fn clock_word<C: Circuit>(work: &mut Work<'_>) -> bool {
    let (classes, fuel, code) = (work.classes, &mut (2 * fuel(work.len)), work.code);
    let latches =
        &mut Packed { before: *work.active, after: Active::default(), last: (work.len as u32 - 1) % 64 };
    let complete = BlockFrame {
        simd: Portable,
        classes,
        streams: work.streams,
        written: 1,
        latches,
        any: 0,
        turn: 0,
        fuel,
        code,
    }
    .clock::<C>();
    if complete {
        *work.active = latches.after;
    }
    complete
}

/// [`Clocks::vectors`] for the circuit `C`.
struct ClockVectors<'a, 'work, C, const POSITIONS: usize>(&'a mut Work<'work>, PhantomData<C>);

impl<C: Circuit, const POSITIONS: usize> Job for ClockVectors<'_, '_, C, POSITIONS> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> bool {
        // This spares rustc a copy of the circuit.
        if const { S::Bits::WORDS == 1 } {
            unreachable!("a tier with single words takes `clock_word`")
        } else {
            self.clock(simd)
        }
    }
}

impl<C: Circuit, const POSITIONS: usize> ClockVectors<'_, '_, C, POSITIONS> {
    #[inline(always)]
    fn clock<S: Simd>(self, simd: S) -> bool {
        let (work, words, none) = (self.0, S::Bits::WORDS, simd.no_bits());
        // Spread the active set out to a word for each position.
        let latches = &mut [0; POSITIONS];
        for (word, mut active) in work.active.iter().copied().enumerate() {
            while active != 0 {
                latches[word * 64 + active.trailing_zeros() as usize] = !0;
                active &= active - 1;
            }
        }
        let (fuel, code) = (&mut fuel(work.len), work.code);
        let (class_words, stream_words) =
            (work.classes.len() / work.blocks, work.streams.len().div_ceil(work.blocks));
        for (block, streams) in work.streams.chunks_mut(stream_words).enumerate() {
            let classes = &work.classes[block * class_words..];
            let turn = simd.turn(((work.len - 1) / 64 - block * words).min(words - 1));
            if !(BlockFrame { simd, classes, streams, written: words, latches, any: none, turn, fuel, code })
                .clock::<C>()
            {
                return false;
            }
        }
        // Pack the bits of the last symbol into the active set again.
        let bit = (work.len - 1) % 64;
        for (active, latches) in work.active.iter_mut().zip(latches.chunks(64)) {
            *active = 0;
            for (position, latch) in latches.iter().enumerate() {
                *active |= (latch >> bit & 1) << position;
            }
        }
        true
    }
}
