//! What the derive implements, and how the scanner drives it.

use core::marker::PhantomData;

use remealy_engine::{Batch, Direct, Events, Lone, Machine, Program, StartRow, if_simd, step_to_events};

/// The generated half of [`Patterns`](crate::Patterns).
pub trait Compiled: Copy + 'static {
    /// Its [`Sizes`].
    type Layout: Layout;
    /// Its tables.
    const PROGRAM: Program<'static>;
    /// The transition function as code, if the machine is one small part.
    const DIRECT: Option<Direct>;
    /// Whether chunks go through the kernels.
    const BULK: bool;
    /// The name of each output.
    const NAMES: &'static [&'static str];
    /// The value for an output. Past the last, it is any value.
    fn from_output(output: u32) -> Self;
    /// The output of a value.
    fn output(self) -> usize;
}

/// The name of a pattern, or nothing if a struct holds an index that is none.
pub fn name<P: Compiled>(pattern: P) -> &'static str {
    P::NAMES.get(pattern.output()).copied().unwrap_or_default()
}

/// An event buffer on the stack.
pub trait Storage: Default + Clone + AsRef<Events> + AsMut<Events> {}

impl<const N: usize> Storage for Batch<N> {}

/// The types whose sizes depend on the machine.
pub trait Layout: Copy {
    /// What a scanner remembers.
    type State: Copy + AsRef<[u8]> + AsMut<[u8]> + Send + Sync;
    /// Working space for position automata.
    type Scratch: AsMut<[u64]>;
    /// Room for the events of one byte.
    type Burst: Storage;
    /// Room for the events that an iterator finds ahead.
    type Ahead: Storage;
    /// Room for the events of a block.
    type Block: Storage;
    /// The state at the start of input.
    const START: Self::State;
    /// Fresh working space.
    const SCRATCH: Self::Scratch;
}

/// A [`Layout`], from the length of each of its types.
#[derive(Clone, Copy)]
pub struct Sizes<
    const STATE: usize,
    const SCRATCH: usize,
    const BURST: usize,
    const AHEAD: usize,
    const BLOCK: usize,
>;

/// How many events to make room for, beyond those of one byte, when `wanted` would suit the
/// kernels.
#[must_use]
pub const fn room(burst: usize, wanted: usize) -> usize {
    if if_simd!({ true } else { false }) { burst + wanted } else { burst }
}

impl<const STATE: usize, const SCRATCH: usize, const BURST: usize, const AHEAD: usize, const BLOCK: usize>
    Layout for Sizes<STATE, SCRATCH, BURST, AHEAD, BLOCK>
{
    type State = [u8; STATE];
    type Scratch = [u64; SCRATCH];
    type Burst = Batch<BURST>;
    type Ahead = Batch<AHEAD>;
    type Block = Batch<BLOCK>;
    const START: Self::State = [0; STATE];
    const SCRATCH: Self::Scratch = [0; SCRATCH];
}

/// The [`Machine`] of a derive. Every choice here is a constant, so the linker drops the tables
/// and kernels that it does not use.
#[derive(Clone, Copy)]
pub(crate) struct Derived<P>(pub(crate) PhantomData<fn() -> P>);

impl<P: Compiled> Machine for Derived<P> {
    type State = <P::Layout as Layout>::State;

    #[inline(always)]
    fn step(&self, state: &mut Self::State, byte: u8, events: &mut Events) {
        let (state, mut scratch) = (state.as_mut(), P::Layout::SCRATCH);
        match (&P::DIRECT, const { &Lone::of(&P::PROGRAM) }) {
            (Some(direct), _) => direct.read_byte(const { P::PROGRAM.decoder() }, state, byte, events),
            (None, Some(lone)) => lone.read_byte(state, byte, events),
            (None, None) => const { &P::PROGRAM }.step(state, scratch.as_mut(), Some(byte), events),
        }
    }

    #[inline(always)]
    fn read_to_events(&self, state: &mut Self::State, input: &[u8], events: &mut Events) -> usize {
        match (&P::DIRECT, const { P::PROGRAM.decoder() }) {
            (Some(direct), None) => direct.read_to_events(
                const { &StartRow::of(&P::PROGRAM) }.as_ref(),
                state.as_mut(),
                input,
                events,
            ),
            _ => step_to_events(self, state, input, events),
        }
    }

    #[inline]
    fn finish(&self, state: &mut Self::State, events: &mut Events) {
        let (state, mut scratch) = (state.as_mut(), P::Layout::SCRATCH);
        match &P::DIRECT {
            Some(direct) => direct.finish(const { P::PROGRAM.decoder() }, state, events),
            None => const { &P::PROGRAM }.step(state, scratch.as_mut(), None, events),
        }
    }

    #[inline(always)]
    fn program(&self) -> &Program<'_> {
        const { &P::PROGRAM }
    }

    if_simd!({
        #[inline(always)]
        fn is_bulk(&self) -> bool {
            P::BULK
        }

        #[inline(always)]
        fn max_block(&self) -> usize {
            const { P::PROGRAM.max_block() }
        }

        #[inline(always)]
        fn run(&self, tier: remealy_engine::Tier, state: &mut Self::State, bytes: &[u8], events: &mut Events) {
            let mut scratch = P::Layout::SCRATCH;
            const { &P::PROGRAM }.run_bytes(tier, state.as_mut(), scratch.as_mut(), bytes, events);
        }
    } else {});
}
