//! The kernels of a part: the ways to read a block faster than one symbol at a time.

use crate::part::Automaton;
use crate::prefilter::Prefilter;
#[cfg(feature = "write")]
use crate::prefilter::PrefilterDraft;
use crate::streams::Streams;
#[cfg(feature = "write")]
use crate::streams::StreamsDraft;
use crate::width::Width;

/// The units of credit in one processor cycle. A symbol often earns less than a cycle.
pub const CYCLE: usize = 64;

/// A block of up to this many symbols is *short*. There, bit streams run on single words, and lanes gain little.
pub const MAX_SHORT_BLOCK: usize = 192;

/// The least length of a block, for a kernel that does not pay on some [`Width`]. No block is so long.
pub const NEVER: u32 = u32::MAX;

table! {
    /// The kernels that the plan chose for one part, in the order in which they are tried.
    Kernels, KernelsDraft {
        /// Jumps from one literal factor to the next.
        prefilter: {PrefilterKernel, PrefilterKernelDraft},
        /// Reads every symbol, with a stream of bits for each position.
        streams: {Streams, StreamsDraft},
    }
}

table! {
    /// A prefilter in front of a part, and what its back-off needs to tell whether it pays.
    PrefilterKernel, PrefilterKernelDraft {
        /// Where the scanner's state has the [`STATE_LEN`](PrefilterKernel::STATE_LEN) bytes of the back-off.
        back_off_at: number,
        /// For each [`Width`], the length of the shortest block on which it beats the next kernel, or [`NEVER`].
        min_lens: (&[u32; Width::COUNT]),
        /// For each width, the credit that a symbol earns in a short block: what the next kernel would have spent on
        /// it, less the filter's own cost. There are [`CYCLE`] units to a cycle.
        short_gains: (&[u32; Width::COUNT]),
        /// The same in a long block.
        long_gains: (&[u32; Width::COUNT]),
        /// When the automaton may stop reading every symbol.
        depths: (Depths, DepthsDraft),
        /// The prefilter.
        prefilter: (Prefilter, PrefilterDraft),
    }
}

/// How far the threads of a state have come. A *cut* is the positions at which literal factors end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub enum Depth {
    /// No thread is alive.
    Idle = 0,
    /// No thread has reached the cut, so the prefilter will stop before any can match.
    Shallow = 1,
    /// A thread has reached the cut, and may match at any symbol.
    Deep = 2,
}

table! {
    /// The [`Depth`] of an automaton's states. The field for the other kind of automaton is empty.
    Depths, DepthsDraft {
        /// For each row of a Mealy machine, its depth as a byte.
        of_rows: bytes,
        /// The deep positions of a position automaton.
        deep_positions: u64s,
    }
}

impl Depths<'_> {
    /// Whether `row` of a Mealy machine has this `depth`.
    #[inline(always)]
    #[must_use]
    pub const fn is(&self, row: usize, depth: Depth) -> bool {
        self.of_rows[row] == depth as u8
    }
}

#[cfg(feature = "write")]
impl DepthsDraft {
    /// Those of a Mealy machine, from the depth of each row.
    #[must_use]
    pub fn of_mealy(rows: impl Iterator<Item = Depth>) -> Self {
        Self { of_rows: rows.map(|depth| depth as u8).collect(), deep_positions: alloc::vec::Vec::new() }
    }
}

impl PrefilterKernel<'_> {
    /// The bytes in which a scanner keeps the back-off.
    pub const STATE_LEN: usize = 2;

    fn check(&self, automaton: &Automaton<'_>, state_len: usize) -> bool {
        let Depths { of_rows, deep_positions } = self.depths;
        self.back_off_at + Self::STATE_LEN <= state_len
            && self.prefilter.check()
            && of_rows.iter().all(|&depth| depth <= Depth::Deep as u8)
            && match automaton {
                Automaton::Mealy(mealy) => of_rows.len() == mealy.rows(),
                Automaton::Positions(positions) => deep_positions.len() == positions.words,
            }
    }
}

impl Kernels<'_> {
    /// Whether they are sound kernels for `automaton`, in a scanner whose state has `state_len` bytes.
    #[must_use]
    pub fn check(&self, automaton: &Automaton<'_>, state_len: usize) -> bool {
        self.prefilter.is_none_or(|prefilter| prefilter.check(automaton, state_len))
            && self.streams.is_none_or(|streams| streams.check(automaton))
    }
}
