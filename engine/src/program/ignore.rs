//! The option `ignore`. The automata read a copy of each block without the ignored bytes, so they run as fast as
//! without it, and the ends of their events are then moved back to where those bytes count.

use remealy_format::{around as table, is_in};

use crate::automata::events::Events;
#[cfg(kernels)]
use crate::{
    lines::{MAX_BLOCK, MAX_HELD},
    simd::{Job, Simd, low_bits},
    tier::Tier,
};

/// Runs the automata on their state and the bytes that are kept.
#[cfg(kernels)]
type Read<'a> = dyn FnMut(&mut [u8], &[u8], &mut Events) + 'a;

/// The bytes that a set passes over.
pub struct Ignored<'a>(table::Ignored<'a>);

/// How far back one of the last bytes that were kept ends.
type Distance = [u8; size_of::<u32>()];

/// An event cannot lie further back, as its end has 32 bits.
const MAX_DISTANCE: u32 = i32::MAX as u32;

impl<'a> Ignored<'a> {
    /// Reads its serialized table.
    #[must_use]
    pub const fn load(bytes: &'a [u8]) -> Self {
        Self(table::Ignored::read(bytes))
    }

    /// Its part of the state, with the last byte that was kept first.
    fn distances<'s>(&self, state: &'s mut [u8]) -> &'s mut [Distance] {
        state[self.0.state_at..][..self.0.state_len()].as_chunks_mut().0
    }

    /// How far back the earliest end is that may still be reported.
    #[cfg(feature = "loaded")]
    pub(super) fn oldest(&self, state: &[u8]) -> usize {
        state[self.0.state_at..][..self.0.state_len()]
            .last_chunk()
            .map_or(0, |&last| u32::from_le_bytes(last) as usize)
    }

    /// Lets `read` append the events of a byte, or of the end of input, unless that byte is ignored.
    pub(super) fn step(
        &self,
        state: &mut [u8],
        byte: Option<u8>,
        events: &mut Events,
        read: impl FnOnce(&mut [u8], &mut Events),
    ) {
        let (first, is_kept) = (events.len(), byte.is_none_or(|byte| !is_in(self.0.bytes, byte)));
        if is_kept {
            read(state, events);
        }
        self.place(state, (1, is_kept.into()), |_| 1, first, events);
    }

    /// Moves the ends of the events from `first` on from the `kept` bytes of a block to all its `len`, and notes where
    /// the last of those are. `end_of(n)` is where the first `n` end, and is asked in order.
    #[inline(always)]
    fn place(
        &self,
        state: &mut [u8],
        (len, kept): (usize, usize),
        mut end_of: impl FnMut(usize) -> usize + Clone,
        first: usize,
        events: &mut Events,
    ) {
        let (distances, mut end_of_last) = (self.distances(state), end_of.clone());
        for event in &mut events.as_mut_slice()[first..] {
            *event = event.with_end(match event.end() {
                end @ 1.. => end_of(end as usize) as isize,
                end => -(u32::from_le_bytes(distances[end.unsigned_abs()]) as isize),
            });
        }
        for index in (0..distances.len()).rev() {
            let distance = match index.checked_sub(kept) {
                Some(earlier) => (u32::from_le_bytes(distances[earlier]) + len as u32).min(MAX_DISTANCE),
                None => (len - end_of_last(kept - index)) as u32,
            };
            distances[index] = distance.to_le_bytes();
        }
    }

    /// Like [`step`](Self::step) for a block, and an empty buffer. It is not inlined, so that other sets do without
    /// its room on the stack.
    #[cfg(kernels)]
    #[inline(never)]
    pub(super) fn run(
        &self,
        tier: Tier,
        state: &mut [u8],
        bytes: &[u8],
        events: &mut Events,
        read: &mut Read<'_>,
    ) {
        // The buffers are zeroed, so a short chunk gets small ones.
        const SHORT: usize = 256;
        const LONG: usize = MAX_BLOCK + MAX_HELD;
        let mut run = |copy: &mut [u8], masks: &mut [u64]| {
            let kept = tier.run(Compact { set: self.0.bytes, bytes, copy, masks });
            if kept > 0 {
                read(state, &copy[..kept], events);
            }
            let (mut word, mut before, masks) = (0, 0, &*masks);
            let end_of = move |count: usize| {
                while before + (masks[word].count_ones() as usize) < count {
                    (before, word) = (before + masks[word].count_ones() as usize, word + 1);
                }
                64 * word + end_of_first(masks[word], count - before)
            };
            if !events.overflowed() {
                self.place(state, (bytes.len(), kept), end_of, 0, events);
            }
        };
        if bytes.len() <= SHORT {
            run(&mut [0; SHORT + 64], &mut [0; SHORT / 64]);
        } else {
            run(&mut [0; LONG + 64], &mut [0; LONG.div_ceil(64)]);
        }
    }
}

/// The place just after the first `count` set bits of `kept`. It takes a step for each run of others.
#[cfg(kernels)]
#[inline(always)]
fn end_of_first(kept: u64, count: usize) -> usize {
    let mut end = count;
    loop {
        match count + (!kept & low_bits(end)).count_ones() as usize {
            further if further == end => return end,
            further => end = further,
        }
    }
}

/// Copies the `bytes` that are not in `set`, and sets a bit in `masks` for each. Gives their number. `copy` has room
/// for a vector more than all of them.
#[cfg(kernels)]
struct Compact<'a> {
    set: &'a [u8; 32],
    bytes: &'a [u8],
    copy: &'a mut [u8],
    masks: &'a mut [u64],
}

#[cfg(kernels)]
impl Job for Compact<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        let (Self { set, bytes, copy, masks }, mut len) = (self, 0);
        for (start, mask) in (0..bytes.len()).step_by(64).zip(masks) {
            *mask = !simd.member(simd.load_padded(&bytes[start..]), set) & low_bits(bytes.len() - start);
            let mut left = *mask;
            while left != 0 {
                let skipped = left.trailing_zeros() as usize;
                let (from, run) = (start + skipped, (left >> skipped).trailing_ones() as usize);
                // A whole vector is quicker to copy than a run, and the next run overwrites what is too much.
                match bytes[from..].first_chunk::<64>() {
                    Some(vector) => copy[len..][..64].copy_from_slice(vector),
                    None => copy[len..][..run].copy_from_slice(&bytes[from..][..run]),
                }
                (len, left) = (len + run, left & !low_bits(skipped + run));
            }
        }
        len
    }
}
