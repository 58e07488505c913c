//! The values of variables, as the state holds them.
//!
//! A variable has a byte that says whether a value is empty, two for how many bytes the others
//! have, and then for each of those bytes itself and whether it ends its value.

use remealy_format::register_vm::{VARIABLE_HEADER_LEN, variable_len};

use super::automaton::RegisterVm;
use crate::utf8::{NO_HISTORY, pending};

/// Why a variable cannot hold some values. `remealy` adds the variable's name to make a `BindError`.
#[derive(Clone, Copy, Debug)]
pub enum BindFailure {
    /// Together they are longer than the variable's capacity.
    TooLong {
        /// The bytes of the values.
        len: usize,
        /// The capacity.
        capacity: usize,
    },
    /// A value begins or ends inside a UTF-8 character, and the set reads whole characters.
    SplitCharacter,
}

impl RegisterVm<'_> {
    /// Stores the values of variable `index` in a fresh state, if these threads have variables.
    /// `by_lines` leaves out those with a line feed, which no line has.
    pub(crate) fn bind(
        &self,
        state: &mut [u8],
        index: usize,
        values: &[impl AsRef<[u8]>],
        by_lines: bool,
    ) -> Result<(), BindFailure> {
        let table = &self.table;
        if table.capacities.is_empty() {
            return Ok(());
        }
        let (at, capacity) = (table.values_at() + table.variables.get(index), table.capacities.get(index));
        let (header, slots) = state[at..][..variable_len(capacity)].split_at_mut(VARIABLE_HEADER_LEN);
        let mut len = 0usize;
        for value in values.iter().map(AsRef::as_ref).filter(|value| !(by_lines && value.contains(&b'\n'))) {
            // A decoder of characters gives a thread whole ones, so it could never match such a value.
            let last_three = value.iter().fold(NO_HISTORY, |[_, b, c], &byte| [b, c, byte]);
            let is_split = matches!(value, [0x80..=0xBF, ..]) || pending(last_three) > 0;
            if is_split && self.decoder.is_some_and(|decoder| !decoder.is_paired()) {
                return Err(BindFailure::SplitCharacter);
            }
            header[0] |= u8::from(value.is_empty());
            // Bytes beyond the capacity are only counted, so that the error can say how many there are.
            for (slot, (place, &byte)) in slots.as_chunks_mut().0.iter_mut().skip(len).zip((1..).zip(value)) {
                *slot = [byte, (place == value.len()).into()];
            }
            len = len.saturating_add(value.len());
        }
        header[1..].copy_from_slice(&(len as u16).to_le_bytes());
        if len > capacity { Err(BindFailure::TooLong { len, capacity }) } else { Ok(()) }
    }
}

/// The values of one variable.
#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    has_empty: bool,
    /// Each byte of the other values, and whether it is the last of its value.
    slots: &'a [[u8; 2]],
}

impl<'a> Values<'a> {
    /// Reads the variable that `stored` begins with.
    pub(super) fn new(stored: &'a [u8]) -> Self {
        let len = u16::from_le_bytes([stored[1], stored[2]]).into();
        Self { has_empty: stored[0] != 0, slots: &stored[VARIABLE_HEADER_LEN..].as_chunks().0[..len] }
    }

    /// Whether one of the values is the empty string.
    pub(super) fn has_empty(self) -> bool {
        self.has_empty
    }

    /// The place at which each value that is not empty starts.
    pub(super) fn starts(self) -> impl Iterator<Item = usize> {
        (0..self.slots.len()).filter(move |&place| place == 0 || self.slots[place - 1][1] != 0)
    }

    /// If the value at `place` goes on with `bytes`, whether they complete it.
    pub(super) fn read(self, place: usize, bytes: &[u8]) -> Option<bool> {
        let slots = self.slots.get(place..place + bytes.len())?;
        let step = |complete: bool, (&[expected, is_last], &byte): (&[u8; 2], &u8)| {
            (!complete && expected == byte).then_some(is_last != 0)
        };
        slots.iter().zip(bytes).try_fold(false, step)
    }
}
