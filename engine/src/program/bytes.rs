//! A machine on a block of bytes: the decoder, the parts and suffix engines, and then the registers.

use super::step::Program;
use crate::automata::events::Events;
use crate::tier::Tier;

impl Program<'_> {
    /// The longest block that it takes. The literal scan copies its block to the stack.
    pub const fn max_block(&self) -> usize {
        if self.suffixes.is_some() { crate::literals::MAX_BLOCK } else { 1 << 17 }
    }

    /// Lists the events of `bytes` in an empty buffer, unless they overflow it.
    #[inline]
    pub fn run_bytes(
        &self,
        tier: Tier,
        state: &mut [u8],
        scratch: &mut [u64],
        bytes: &[u8],
        events: &mut Events,
    ) {
        match self.decoder {
            None => self.run_symbols(tier, state, scratch, bytes, events),
            Some(decoder) => self.decode_and_run(decoder, tier, state, scratch, bytes, events),
        }
        if let Some(registers) = self.registers.filter(|_| !events.overflowed()) {
            registers.run(state, bytes, events);
        }
        self.drop_repeats(state, events);
    }
}
