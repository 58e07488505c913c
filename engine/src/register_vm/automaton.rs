//! The tables of the register VM, and the layout of its state.

use crate::automata::context::EDGE;
use crate::automata::decoder::Decoder;
use remealy_format::image::{Reader, U32s};

/// A position automaton whose edges have look sets and work on registers.
///
/// Its state starts as zeros. It has a header, a bit for each position, two lists of threads that
/// take turns, and then the values of the variables.
pub(crate) struct RegisterVm<'a> {
    pub(crate) decoder: Option<&'a Decoder<'a>>,
    /// For each symbol, what an assertion before it sees, and 16 times what one after it sees.
    contexts: &'a [u8; 256],
    /// For each symbol its class, and for each class where its edges start in `edges`.
    pub(super) classes: &'a [u8; 256],
    pub(super) first_edges: U32s<'a>,
    pub(super) labels: &'a [[u8; 32]],
    pub(super) nodes: &'a [[u8; 16]],
    pub(super) edges: &'a [[u8; 16]],
    /// For each group, where a thread has its length and then its text.
    pub(super) groups: U32s<'a>,
    /// For each variable, where the state has its values, and its capacity.
    pub(super) variables: U32s<'a>,
    /// The bytes of a thread: its position, its registers, and last its start if that is kept.
    pub(super) record_len: usize,
    /// How many of those tell threads apart.
    pub(super) key_len: usize,
    pub(super) lists_at: usize,
    pub(super) list_len: usize,
    /// Whether a thread can start after the start of input.
    restarts: bool,
}

// The header of the state, after the decoder's three bytes.
pub(super) const BEHIND: usize = 3;
pub(super) const FLAGS: usize = 4;
pub(super) const COUNT: usize = 5;
pub(super) const SEEN: usize = 9;

// The flags of the state. A position has the first two as well.
/// A thread may report at once.
pub(super) const REPORTS: u8 = 1;
/// A thread may report, depending on what comes next.
pub(super) const WAITS: u8 = 2;
/// The second list is the current one.
pub(super) const SECOND_LIST: u8 = 4;

/// A position.
#[derive(Clone, Copy)]
pub(super) struct Node<'a>(pub(super) &'a [u8; 16]);

/// What a position reads.
pub(super) enum Reads {
    /// A symbol of the label with this number.
    Label(usize),
    Variable(usize),
    /// The text of a group again, perhaps in another ASCII case.
    Group(usize, bool),
}

impl Node<'_> {
    #[inline(always)]
    fn number(self, index: usize) -> usize {
        u32::from_le_bytes(self.0.as_chunks().0[index]) as usize
    }

    #[inline(always)]
    pub(super) fn reads(self) -> Reads {
        let index = self.number(0) >> 2;
        match self.number(0) & 3 {
            0 => Reads::Label(index),
            1 => Reads::Variable(index),
            kind => Reads::Group(index, kind == 3),
        }
    }

    /// Its edges to positions. Those to outputs come straight after.
    #[inline(always)]
    pub(super) fn follow(self) -> core::ops::Range<usize> {
        self.number(1)..self.number(2)
    }

    #[inline(always)]
    pub(super) fn flags(self) -> u8 {
        self.0[12]
    }

    /// The groups that it is inside of.
    #[inline(always)]
    pub(super) fn records(self) -> u8 {
        self.0[13]
    }

    /// The groups that are needed after it.
    #[inline(always)]
    pub(super) fn live(self) -> u8 {
        self.0[14]
    }
}

/// An edge to a position or to an output.
#[derive(Clone, Copy)]
pub(super) struct Edge<'a>(pub(super) &'a [u8; 16]);

impl Edge<'_> {
    /// The contexts ahead, one bit each, for which it is open after `behind`.
    #[inline(always)]
    pub(super) fn open_after(self, behind: u8) -> u8 {
        self.0[usize::from(behind & 7)]
    }

    #[inline(always)]
    pub(super) fn target(self) -> u32 {
        u32::from_le_bytes(self.0.as_chunks().0[2])
    }

    /// The groups that it opens.
    #[inline(always)]
    pub(super) fn opens(self) -> u8 {
        self.0[12]
    }

    /// The groups, and above them the variables, that it passes as empty.
    #[inline(always)]
    pub(super) fn empties(self) -> u32 {
        u32::from_le_bytes(self.0.as_chunks().0[3]) >> 8
    }
}

impl<'a> RegisterVm<'a> {
    /// Reads an automaton from its image.
    pub(crate) const fn load(image: &'a [u8], decoder: Option<&'a Decoder<'a>>) -> Self {
        let mut image = Reader(image);
        Self {
            decoder,
            contexts: image.array(),
            classes: image.array(),
            first_edges: image.u32s(),
            labels: image.bytes().as_chunks().0,
            nodes: image.bytes().as_chunks().0,
            edges: image.bytes().as_chunks().0,
            groups: image.u32s(),
            variables: image.u32s(),
            record_len: image.number(),
            key_len: image.number(),
            lists_at: image.number(),
            list_len: image.number(),
            restarts: image.number() != 0,
        }
    }

    /// What an assertion before `symbol` sees, and what one after it sees.
    #[inline(always)]
    pub(super) fn contexts(&self, symbol: u8) -> (u8, u8) {
        (self.contexts[usize::from(symbol)] & 15, self.contexts[usize::from(symbol)] >> 4)
    }

    /// Goes back to the start of input. The variables keep their values.
    pub(crate) fn reset(&self, state: &mut [u8]) {
        state[..SEEN].fill(0);
    }

    /// Whether a match can still end, now or later.
    pub(crate) fn can_match(&self, state: &[u8]) -> bool {
        self.restarts || state[BEHIND] == EDGE || count(state) > 0
    }

    /// The start of the oldest thread.
    pub(crate) fn oldest(&self, state: &[u8]) -> Option<u64> {
        self.list(state).next().map(|oldest| self.start_of(oldest))
    }

    pub(super) fn list<'s>(&self, state: &'s [u8]) -> core::slice::ChunksExact<'s, u8> {
        let start = self.lists_at + if state[FLAGS] & SECOND_LIST == 0 { 0 } else { self.list_len };
        state[start..][..count(state) * self.record_len].chunks_exact(self.record_len)
    }

    pub(super) fn start_of(&self, thread: &[u8]) -> u64 {
        thread[self.key_len..].first_chunk().map_or(0, |start| u64::from_le_bytes(*start))
    }
}

#[inline(always)]
pub(super) fn count(state: &[u8]) -> usize {
    position(&state[COUNT..])
}

/// The number that `bytes` start with. For a thread, that is its position.
#[inline(always)]
pub(super) fn position(bytes: &[u8]) -> usize {
    bytes.first_chunk().map_or(0, |number| u32::from_le_bytes(*number) as usize)
}
