//! The last pass of the bit streams: from set bits to events.

use remealy_format::table::U64s;

use crate::automata::events::{Batch, Event, Events};
use crate::simd::{Simd, low_bits};

/// Appends the events of one block, whose first `len` symbols are real and start at `at`.
/// `streams` are the union of the outputs and then each of them, and `outputs` are their events.
#[inline(always)]
pub(super) fn collect<S: Simd, const WORDS: usize>(
    simd: S,
    streams: &[[u64; WORDS]],
    outputs: U64s<'_>,
    at: usize,
    len: usize,
    events: &mut Events,
) {
    let [any, streams @ ..] = streams else { return };
    if any.iter().fold(0, |any, word| any | word) == 0 {
        return;
    }
    let mut any = *any;
    if len < 64 * WORDS {
        for (index, word) in any.iter_mut().enumerate() {
            *word &= low_bits(len.saturating_sub(64 * index));
        }
    }
    if let Some(tally) = &mut events.tally {
        *tally += count(streams, &any);
        return;
    }
    match outputs.0 {
        &[only] => list(simd, &any, Event(u64::from_le_bytes(only)).at(at), events),
        // Zipping lists twice as many words, which pays only if they are full enough.
        [_, _] if count(&[any], &any) > 2 * WORDS => {
            zip(simd, [&streams[0], &streams[1]], &any, outputs, at, events)
        }
        _ => interleave(simd, streams, &any, outputs, at, events),
    }
}

/// How many bits of `streams` are set in the places that `among` has.
#[inline(always)]
fn count<const WORDS: usize>(streams: &[[u64; WORDS]], among: &[u64; WORDS]) -> usize {
    let mut count = 0;
    for stream in streams {
        for (word, among) in stream.iter().zip(among) {
            count += (word & among).count_ones() as usize;
        }
    }
    count
}

/// Appends `event`, moved to each bit of `stream`.
#[inline(always)]
pub(super) fn list<S: Simd>(simd: S, stream: &[u64], event: Event, events: &mut Events) {
    let total: usize = stream.iter().map(|word| word.count_ones() as usize).sum();
    // `expand` may write a whole word's worth of slots, however few bits are set.
    let Some(slots) = events.reserve(total + 64) else { return };
    let mut written = 0;
    for (word, &bits) in stream.iter().enumerate() {
        let Some(out) = slots[written..].first_chunk_mut() else { break };
        simd.expand(bits, event.at(64 * word), out);
        written += bits.count_ones() as usize;
    }
    // SAFETY: `expand` wrote a slot for each bit that was counted.
    unsafe { events.commit(written) };
}

/// Lists the events of two streams. They are zipped into one, with their bits in turn, so the order is
/// right and no branch depends on which of them is set.
#[inline(always)]
fn zip<S: Simd, const WORDS: usize>(
    simd: S,
    streams: [&[u64; WORDS]; 2],
    any: &[u64; WORDS],
    outputs: U64s<'_>,
    at: usize,
    events: &mut Events,
) {
    // Moves bit `n` of the low half to bit `2 * n`.
    let spread = |half: u64| {
        let steps = [
            (16, 0x0000_FFFF_0000_FFFF),
            (8, 0x00FF_00FF_00FF_00FF),
            (4, 0x0F0F_0F0F_0F0F_0F0F),
            (2, 0x3333_3333_3333_3333),
            (1, 0x5555_5555_5555_5555),
        ];
        steps.into_iter().fold(half & 0xFFFF_FFFF, |bits, (shift, mask)| (bits | bits << shift) & mask)
    };
    let mut zipped = [[0; 2]; WORDS];
    for (word, halves) in zipped.iter_mut().enumerate() {
        let (first, second) = (streams[0][word] & any[word], streams[1][word] & any[word]);
        *halves = [spread(first) | spread(second) << 1, spread(first >> 32) | spread(second >> 32) << 1];
    }
    let (start, first, second) = (events.len(), Event(outputs.get(0)).at(at), Event(outputs.get(1)).at(at));
    list(simd, zipped.as_flattened(), Event(0), events);
    for event in &mut events.as_mut_slice()[start..] {
        let bit = event.end() as usize;
        *event = core::hint::select_unpredictable(bit.is_multiple_of(2), first, second).at(bit / 2);
    }
}

/// Lists the events of any number of streams. It finds the places where anything ends, then which streams
/// end at each, and only then writes events. In one pass, the loads would wait for stores whose addresses
/// are not yet known.
#[inline(always)]
fn interleave<S: Simd, const WORDS: usize>(
    simd: S,
    streams: &[[u64; WORDS]],
    any: &[u64; WORDS],
    outputs: U64s<'_>,
    at: usize,
    events: &mut Events,
) {
    let (mut word_places, mut block_places) = (Batch::<{ 64 + 64 }>::new(), Batch::<{ 512 + 64 }>::new());
    let places: &mut Events = if WORDS == 1 { &mut word_places } else { &mut block_places };
    list(simd, any, Event(0), places);
    // A place is an event whose low half, in place of an output, has a bit for each stream that ends there.
    for place in places.as_mut_slice() {
        let (offset, mut ending) = (place.end() as usize, 0);
        for stream in streams.iter().rev() {
            ending = ending << 1 | stream[offset / 64 % WORDS] >> (offset % 64) & 1;
        }
        place.0 |= ending;
    }
    let Some(slots) = events.reserve(count(streams, any)) else { return };
    let mut written = 0;
    for place in places.as_slice() {
        let mut ending = place.0 as u32;
        while ending != 0 {
            slots[written]
                .write(Event(outputs.get(ending.trailing_zeros() as usize)).at(at + place.end() as usize));
            (written, ending) = (written + 1, ending & (ending - 1));
        }
    }
    // SAFETY: `written` counts the slots that were written.
    unsafe { events.commit(written) };
}
