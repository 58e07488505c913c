//! The last symbols of earlier blocks, and the text that they make with the block in hand.

use core::mem::MaybeUninit;

use remealy_format::filter::MAX_LEAD_IN;
use remealy_format::suffixes::Suffixes;

/// Zeros before the history, so that a filter can look back from the first symbol of a block.
const FRONT: usize = MAX_LEAD_IN + 1;
/// Zeros after the block, so that a filter can read whole vectors.
const BACK: usize = 64;
pub(super) const MARGINS: usize = FRONT + BACK;

/// A block, behind the history and between margins. Offsets count from the front margin.
pub(super) struct PaddedBlock<'a> {
    pub(super) symbols: &'a [u8],
    /// Where the block starts and ends.
    pub(super) start: usize,
    pub(super) end: usize,
    /// How many symbols of the input came before the block, up to 65,535. Before those, the
    /// history has zeros.
    pub(super) before: usize,
}

/// How many symbols have been read, up to 65,535, if the set has a history.
pub(super) fn count(table: &Suffixes<'_>, state: &[u8]) -> usize {
    let stored = state[table.history_at..].first_chunk().filter(|_| table.history > 0);
    stored.map_or(0, |&bytes| u16::from_le_bytes(bytes).into())
}

/// Room for a [`PaddedBlock`] of up to `LEN` symbols. It is not zeroed, as that would cost more than
/// scanning a short chunk.
pub(super) struct BlockRoom<const LEN: usize>([MaybeUninit<u8>; LEN]);

impl<const LEN: usize> BlockRoom<LEN> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self([const { MaybeUninit::uninit() }; LEN])
    }

    /// Copies the history from `state`, and then `block`, between the margins. A set without a history has
    /// no literal scan, and its block is used where it is.
    #[inline(always)]
    pub(super) fn fill<'a>(
        &'a mut self,
        table: &Suffixes<'_>,
        state: &[u8],
        block: &'a [u8],
    ) -> PaddedBlock<'a> {
        if table.history == 0 {
            return PaddedBlock { symbols: block, start: 0, end: block.len(), before: 0 };
        }
        let (history, mut len) = (&state[table.history_at + 2..][..table.history], 0);
        for piece in [&[0; FRONT], history, block, &[0; BACK]] {
            let slots = &mut self.0[len..][..piece.len()];
            // SAFETY: both are `piece.len()` bytes long, and one is borrowed mutably.
            unsafe { slots.as_mut_ptr().cast::<u8>().copy_from_nonoverlapping(piece.as_ptr(), piece.len()) };
            len += piece.len();
        }
        // SAFETY: the loop has written the first `len` bytes.
        let symbols = unsafe { core::slice::from_raw_parts(self.0.as_ptr().cast(), len) };
        PaddedBlock { symbols, start: FRONT + history.len(), end: len - BACK, before: count(table, state) }
    }
}

impl PaddedBlock<'_> {
    #[inline(always)]
    pub(super) fn block(&self) -> &[u8] {
        &self.symbols[self.start..self.end]
    }

    /// How many symbols of the input lie before `offset`, which is not before the block. Past
    /// 65,535 it may be too low.
    #[inline(always)]
    pub(super) fn read_before(&self, offset: usize) -> usize {
        self.before + (offset - self.start)
    }

    /// Stores the last symbols of the block, and the count of all symbols, for the next block.
    #[inline(always)]
    pub(super) fn remember(&self, table: &Suffixes<'_>, state: &mut [u8]) {
        if table.history > 0 {
            let (count, history) = state[table.history_at..][..2 + table.history].split_at_mut(2);
            count.copy_from_slice(
                &u16::try_from(self.read_before(self.end)).unwrap_or(u16::MAX).to_le_bytes(),
            );
            history.copy_from_slice(&self.symbols[self.end - table.history..self.end]);
        }
    }
}
