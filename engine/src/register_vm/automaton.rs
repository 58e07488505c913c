//! The register VM, and the header of its state. [`remealy_format::register_vm`] has the layout of the rest.

use remealy_format::context::{self, EDGE};
use remealy_format::decoder;
use remealy_format::register_vm::{self as table, HEADER_LEN, VmPosition};

use crate::automata::decoder::Decoder;
use crate::lines::LineEnds;

/// A position automaton whose edges have look sets and work on registers.
pub(crate) struct RegisterVm<'a> {
    pub(super) table: table::RegisterVm<'a>,
    pub(crate) decoder: Option<Decoder<'a>>,
    /// What its reader has to make of the raw input.
    pub(super) line_ends: LineEnds,
}

// The header of the state. It begins with the history of the VM's own decoder.
/// Where it has the context that the last symbol left behind. Zero is the start of input.
pub(super) const BEHIND: usize = decoder::Decoder::STATE_LEN;
/// Where it has the flags below.
pub(super) const FLAGS: usize = BEHIND + 1;
/// Where it has the number of threads, in 32 bits.
pub(super) const COUNT: usize = FLAGS + 1;

const _: () = assert!(EDGE == 0 && COUNT + size_of::<u32>() == HEADER_LEN);

// The first two flags are the union of those of the threads' positions.
/// A thread may report at once.
pub(super) const REPORTS: u8 = VmPosition::REPORTS;
/// A thread may report, depending on what comes next.
pub(super) const WAITS: u8 = VmPosition::WAITS;
/// The second list is the current one.
pub(super) const SECOND_LIST: u8 = 4;

const _: () = assert!(SECOND_LIST & (REPORTS | WAITS) == 0);

impl RegisterVm<'_> {
    /// What an assertion before `symbol` sees, and what one after it sees.
    #[inline(always)]
    pub(super) fn contexts(&self, symbol: u8) -> (u8, u8) {
        context::unpack(self.table.contexts[usize::from(symbol)])
    }

    /// Goes back to the start of input. The variables keep their values.
    pub(crate) fn reset(&self, state: &mut [u8]) {
        state[..HEADER_LEN].fill(0);
    }

    /// Whether a match can still end, now or later.
    pub(crate) fn can_match(&self, state: &[u8]) -> bool {
        self.table.restarts || state[BEHIND] == EDGE || count(state) > 0
    }

    /// The start of the oldest thread.
    pub(crate) fn oldest(&self, state: &[u8]) -> Option<u64> {
        self.list(state).next().map(|oldest| self.start_of(oldest))
    }

    /// The threads, oldest first.
    pub(super) fn list<'s>(&self, state: &'s [u8]) -> core::slice::ChunksExact<'s, u8> {
        let table = &self.table;
        let start = table.lists_at + if state[FLAGS] & SECOND_LIST == 0 { 0 } else { table.list_len };
        state[start..][..count(state) * table.record_len].chunks_exact(table.record_len)
    }

    /// Where the match of `thread` started, or 0 if threads keep no starts.
    pub(super) fn start_of(&self, thread: &[u8]) -> u64 {
        thread[self.table.key_len..].first_chunk().map_or(0, |start| u64::from_le_bytes(*start))
    }
}

/// How many threads are alive.
#[inline(always)]
pub(super) fn count(state: &[u8]) -> usize {
    leading_u32(&state[COUNT..])
}

/// The position at which `thread` stands.
#[inline(always)]
pub(super) fn position(thread: &[u8]) -> usize {
    leading_u32(thread)
}

#[inline(always)]
fn leading_u32(bytes: &[u8]) -> usize {
    bytes.first_chunk().map_or(0, |number| u32::from_le_bytes(*number) as usize)
}
