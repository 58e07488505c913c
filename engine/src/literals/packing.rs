//! Stores the active positions of a suffix engine between blocks. A run of positions that can only
//! take one of a few shapes is stored as a counter.

use remealy_format::suffixes::{Field, Shape, Suffix};

/// Adds the stored positions to `active`.
pub(super) fn unpack(engine: &Suffix<'_>, state: &[u8], active: &mut [u64]) {
    let (mut position, mut bit) = (engine.first_stored, engine.state_bit);
    for field in engine.fields.iter().map(Field::read) {
        let value = read_bits(state, bit, field.bits());
        let count = value as usize;
        match field.shape {
            _ if value == 0 => {}
            Shape::Any => set_bits(active, position, value),
            Shape::One => set_bits(active, position + count - 1, 1),
            Shape::First => set_run(active, position, count),
            Shape::Last => set_run(active, position + field.len - count, count),
        }
        (position, bit) = (position + field.len, bit + field.bits());
    }
    for (word, width) in counters(engine) {
        active[word] = read_bits(state, bit, width);
        bit += width;
    }
}

/// For each stored gap, the word after the active set that has its counter, and its stored width.
fn counters(engine: &Suffix<'_>) -> impl Iterator<Item = (usize, usize)> {
    let table = &engine.positions;
    let stored = (0..table.gap_count()).filter(|&gap| table.gap(gap).0 >= engine.first_stored);
    stored.map(|gap| (table.words + gap, Field::of_gap(table.gap(gap).1).bits()))
}

/// Stores `active`. A field of `Shape::Any` is its bits, one of `Shape::One` the number of its active
/// position from 1, and the other two the length of their active run. Zero means that none is active.
pub(super) fn pack(engine: &Suffix<'_>, active: &[u64], state: &mut [u8]) {
    let (mut position, mut bit) = (engine.first_stored, engine.state_bit);
    for field in engine.fields.iter().map(Field::read) {
        let mut value = 0;
        debug_assert!(field.shape != Shape::Any || field.len <= 32, "plain bits are read in one piece");
        for done in (0..field.len).step_by(32) {
            let bits = get_bits(active, position + done, (field.len - done).min(32));
            match field.shape {
                _ if bits == 0 => {}
                Shape::Any => value = bits,
                Shape::Last if value == 0 => {
                    value = (field.len - done) as u64 - u64::from(bits.trailing_zeros())
                }
                Shape::Last => {}
                Shape::One | Shape::First => value = done as u64 + u64::from(bits.ilog2()) + 1,
            }
        }
        write_bits(state, bit, field.bits(), value);
        (position, bit) = (position + field.len, bit + field.bits());
    }
    for (word, width) in counters(engine) {
        write_bits(state, bit, width, active[word]);
        bit += width;
    }
}

// Every `width` and `value` below is at most 32 bits.

/// The `width` bits of `state` from `bit` on.
fn read_bits(state: &[u8], bit: usize, width: usize) -> u64 {
    let (mut value, mut byte) = (0, (bit + width).div_ceil(8));
    while byte > bit / 8 {
        byte -= 1;
        value = value << 8 | state[byte] as u64;
    }
    value >> (bit % 8) & ((1 << width) - 1)
}

/// Replaces the `width` bits of `state` from `bit` on.
fn write_bits(state: &mut [u8], bit: usize, width: usize, value: u64) {
    debug_assert!(value >> width == 0, "the value would spill into the next field");
    let (mut mask, mut value, mut byte) = (((1u64 << width) - 1) << (bit % 8), value << (bit % 8), bit / 8);
    while mask != 0 {
        state[byte] = state[byte] & !mask as u8 | value as u8;
        (mask, value, byte) = (mask >> 8, value >> 8, byte + 1);
    }
}

/// The `width` bits of a set from `bit` on.
fn get_bits(words: &[u64], bit: usize, width: usize) -> u64 {
    let mut value = words[bit / 64] >> (bit % 64);
    if bit % 64 + width > 64 {
        value |= words[bit / 64 + 1] << (64 - bit % 64);
    }
    value & ((1 << width) - 1)
}

/// Adds the bits of `value` to a set, from `bit` on.
fn set_bits(words: &mut [u64], bit: usize, value: u64) {
    words[bit / 64] |= value << (bit % 64);
    // Two shifts, as one of 64 would overflow.
    let spill = value >> 1 >> (63 - bit % 64);
    if spill != 0 {
        words[bit / 64 + 1] |= spill;
    }
}

/// Adds `len` consecutive bits to a set.
fn set_run(words: &mut [u64], mut bit: usize, mut len: usize) {
    while len > 0 {
        let take = if len < 32 { len } else { 32 };
        set_bits(words, bit, (1 << take) - 1);
        (bit, len) = (bit + take, len - take);
    }
}
