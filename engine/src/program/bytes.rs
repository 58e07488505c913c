//! A machine on a block of bytes: the decoder, the parts and suffix engines, and then the registers.

use super::step::Program;
use crate::automata::events::Events;
use crate::lines::{self, Held, MAX_HELD};
use crate::literals;
use crate::tier::Tier;

const _: () = assert!(lines::MAX_BLOCK + MAX_HELD <= literals::MAX_BLOCK);

impl Program<'_> {
    /// The longest block that it takes. The literal scan copies its block to the stack, and so may a set
    /// that holds bytes back or ignores any.
    pub const fn max_block(&self) -> usize {
        match (self.lines_at.is_some() || self.dollars.is_some() || self.ignored.is_some(), self.suffixes) {
            (true, _) => lines::MAX_BLOCK,
            (_, Some(_)) => literals::MAX_BLOCK,
            _ => 1 << 17,
        }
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
        if let Some((at, _)) = self.dollars {
            return self.run_for_dollars(at, tier, (state, scratch), bytes, events);
        }
        let Some(at) = self.lines_at else { return self.run_plainly(tier, state, scratch, bytes, events) };
        let mut held = Held::load(state[at]);
        if held.leaves_alone(bytes) {
            self.run_plainly(tier, state, scratch, bytes, events);
        } else {
            let late = held.bytes().len();
            held.with_copy(bytes, &mut |passed| self.run_plainly(tier, state, scratch, passed, events));
            events.shift_ends(0, -(late as isize));
        }
        state[at] = held.stored();
    }

    /// The same for a set with PCRE's `$`, which holds a line feed at the end of `bytes` back.
    #[inline(never)]
    fn run_for_dollars(
        &self,
        at: usize,
        tier: Tier,
        (state, scratch): (&mut [u8], &mut [u64]),
        bytes: &[u8],
        events: &mut Events,
    ) {
        let passed = bytes.strip_suffix(b"\n").unwrap_or(bytes);
        if core::mem::replace(&mut state[at], (passed.len() < bytes.len()).into()) != 0 {
            let mut room = [b'\n'; 1 + lines::MAX_BLOCK];
            room[1..=passed.len()].copy_from_slice(passed);
            self.run_plainly(tier, state, scratch, &room[..=passed.len()], events);
            events.shift_ends(0, -1);
        } else if !passed.is_empty() {
            self.run_plainly(tier, state, scratch, passed, events);
        }
    }

    /// The same for bytes whose line ends have been seen to.
    #[inline]
    fn run_plainly(
        &self,
        tier: Tier,
        state: &mut [u8],
        scratch: &mut [u64],
        bytes: &[u8],
        events: &mut Events,
    ) {
        match self.ignored {
            Some(ignored) => ignored.run(tier, state, bytes, events, &mut |state, kept, events| {
                self.run_kept(tier, state, scratch, kept, events)
            }),
            None => self.run_kept(tier, state, scratch, bytes, events),
        }
    }

    /// The same for bytes as the automata see them.
    #[inline]
    fn run_kept(&self, tier: Tier, state: &mut [u8], scratch: &mut [u64], bytes: &[u8], events: &mut Events) {
        match self.decoder {
            None => self.run_symbols(tier, state, scratch, bytes, events),
            Some(decoder) => self.decode_and_run(decoder, tier, state, scratch, bytes, events),
        }
        if let Some(registers) = self.registers.filter(|_| !events.overflowed()) {
            registers.run(state, bytes, events);
        }
        if let Some(late) = self.late {
            if !events.overflowed() {
                late.settle(state, self.decoder.is_some(), Some(bytes), 0, events);
            }
            // The block will be read again, and what it has listed may still be late reports.
            if events.overflowed() {
                return;
            }
        }
        self.drop_repeats(state, bytes, 0, events);
    }
}
