//! A tagged deterministic automaton, after Laurikari: its transitions also move offsets between
//! registers. When it stops with a match, its first registers are the slots of that match.
//!
//! Each state is a row of [`TaggedEntry`], and is known by the index of its first entry. A row has the
//! columns [`AT_END`] and [`ACCELERATOR`], and then one for each class of symbols.

use crate::context;

/// The column of the transition at the end of input, which always stops.
pub const AT_END: u8 = 0;
/// The column of the state's [accelerator](TaggedEntry::accelerator), which is not a transition.
pub const ACCELERATOR: u8 = 1;
/// The entries that each row has before those of the classes.
pub const EXTRA_COLUMNS: usize = 2;

/// How many registers an entry sets to the offset by itself, without a list of moves.
pub const STORES: usize = 3;
/// The source of a move that gives the offset of the symbol that is being read.
pub const FROM_OFFSET: u8 = 255;
/// The source of a move that gives no offset, for a group that took no part. All registers are below it.
pub const FROM_UNSET: u8 = 254;
/// The target that ends a list of moves.
pub const END_OF_MOVES: u8 = 255;

table! {
    /// A tagged automaton.
    Tagged, TaggedDraft {
        /// How many registers it has.
        registers: number,
        /// How many entries a row has.
        columns: number,
        /// The column of each byte. A byte that has to be decoded has [`ACCELERATOR`].
        byte_columns: (&[u8; 256]),
        /// The column of each symbol.
        symbol_columns: (&[u8; 256]),
        /// The first row, for each context behind.
        starts: (&[u16; context::COUNT]),
        /// The rows, one after another.
        entries: [u8; TaggedEntry::BYTES],
        /// Lists of assignments `[target, source]`, to be done in order. Each list ends with the target
        /// [`END_OF_MOVES`].
        moves: [u8; 2],
    }
}

impl Tagged<'_> {
    /// The assignments `[target, source]` of an entry with the flag [`TaggedEntry::MOVES`].
    #[inline(always)]
    pub fn moves_of(&self, entry: TaggedEntry<'_>) -> impl Iterator<Item = [u8; 2]> {
        self.moves[entry.first_move()..].iter().copied().take_while(|&[target, _]| target != END_OF_MOVES)
    }

    /// Whether its rows, columns and registers are in range.
    #[must_use]
    pub fn check(&self) -> bool {
        let is_row = |row: usize| row < self.entries.len() && row.is_multiple_of(self.columns);
        let is_register = |register: u8| usize::from(register) < self.registers;
        let is_move = |&[target, source]: &[u8; 2]| {
            target == END_OF_MOVES || is_register(target) && (is_register(source) || source >= FROM_UNSET)
        };
        let is_sound = |(column, entry): (usize, TaggedEntry<'_>)| {
            let leads_somewhere = match u8::try_from(column) {
                Ok(AT_END) => entry.has(TaggedEntry::STOPS),
                Ok(ACCELERATOR) => entry.flags() == TaggedEntry::DECODES,
                _ => entry.has(TaggedEntry::STOPS) || is_row(entry.next_row()),
            };
            leads_somewhere
                && entry.stores().into_iter().all(is_register)
                && (!entry.has(TaggedEntry::MOVES) || entry.first_move() < self.moves.len())
        };
        let is_class = |&column: &u8| (EXTRA_COLUMNS..self.columns).contains(&column.into());
        self.symbol_columns.iter().all(is_class)
            && self.byte_columns.iter().all(|column| is_class(column) || *column == ACCELERATOR)
            && self.registers <= FROM_UNSET.into()
            && self.starts.iter().all(is_row)
            && self.entries.len().is_multiple_of(self.columns)
            && self
                .entries
                .chunks(self.columns)
                .all(|row| row.iter().map(TaggedEntry).enumerate().all(is_sound))
            && self.moves.iter().all(is_move)
            && self.moves.last().is_none_or(|&[target, _]| target == END_OF_MOVES)
    }
}

/// An entry of a [`Tagged`] table. It borrows its bytes, so that a step loads only those that it uses.
///
/// | Bytes | In a transition | In an accelerator |
/// |---|---|---|
/// | 0, 1 | the next row, or with [`STOPS`](Self::STOPS) the result | the first two exits |
/// | 2, 3, 4 | the registers to set to the offset | the same |
/// | 5 | the flags | [`DECODES`](Self::DECODES) |
/// | 6, 7 | where its moves start | the last two exits |
#[derive(Clone, Copy, Debug)]
pub struct TaggedEntry<'a>(pub &'a [u8; TaggedEntry::BYTES]);

impl TaggedEntry<'_> {
    /// The length of one in a table.
    pub const BYTES: usize = 8;

    /// The flag that says the search is over.
    pub const STOPS: u8 = 1;
    /// The flag that says there are moves to do before the stores.
    pub const MOVES: u8 = 2;
    /// The flag that says the next state is accelerated: it loops on all but a few bytes.
    pub const ACCELERATES: u8 = 4;
    /// The flag that says no match is under way in the next state.
    pub const IDLES: u8 = 8;
    /// The flag that says the byte begins a character, whose symbol gives the true entry.
    pub const DECODES: u8 = 16;

    /// All its flags. Most entries have none.
    #[inline(always)]
    #[must_use]
    pub const fn flags(self) -> u8 {
        self.0[5]
    }

    /// Whether it has `flag`.
    #[inline(always)]
    #[must_use]
    pub const fn has(self, flag: u8) -> bool {
        self.flags() & flag != 0
    }

    /// The row that it leads to, unless it stops.
    #[inline(always)]
    #[must_use]
    pub const fn next_row(self) -> usize {
        u16::from_le_bytes([self.0[0], self.0[1]]) as usize
    }

    /// For an entry that stops, the pattern that has matched.
    #[inline(always)]
    #[must_use]
    pub const fn matched(self) -> Option<usize> {
        self.next_row().checked_sub(1)
    }

    /// The registers to set to the offset. An entry with fewer to set names a spare register.
    #[inline(always)]
    #[must_use]
    pub const fn stores(self) -> [u8; STORES] {
        [self.0[2], self.0[3], self.0[4]]
    }

    /// For an accelerator: three bytes that leave the state, and then `0x80` if a byte beyond ASCII may
    /// leave it too, or else 0.
    #[inline(always)]
    #[must_use]
    pub const fn exits(self) -> [u8; 4] {
        [self.0[0], self.0[1], self.0[6], self.0[7]]
    }

    #[inline(always)]
    const fn first_move(self) -> usize {
        u16::from_le_bytes([self.0[6], self.0[7]]) as usize
    }
}

#[cfg(feature = "write")]
impl TaggedEntry<'_> {
    /// The accelerator of a state that is not accelerated. Only its flag is ever read.
    pub const NO_ACCELERATOR: [u8; TaggedEntry::BYTES] = Self::accelerator([0; 4], [0; STORES]);

    /// A transition to `row`. `first_move` is the index of its list of moves, if it has one.
    #[must_use]
    pub fn to_row(
        row: usize,
        flags: u8,
        stores: [u8; STORES],
        first_move: Option<usize>,
    ) -> [u8; TaggedEntry::BYTES] {
        use crate::table::narrow;
        let flags = if first_move.is_some() { flags | Self::MOVES } else { flags };
        let [row_low, row_high] = narrow::<u16>(row).to_le_bytes();
        let [move_low, move_high] = narrow::<u16>(first_move.unwrap_or(0)).to_le_bytes();
        [row_low, row_high, stores[0], stores[1], stores[2], flags, move_low, move_high]
    }

    /// A transition that ends the search, with a match of a pattern or without one.
    #[must_use]
    pub fn stop(
        matched: Option<usize>,
        stores: [u8; STORES],
        first_move: Option<usize>,
    ) -> [u8; TaggedEntry::BYTES] {
        Self::to_row(matched.map_or(0, |pattern| pattern + 1), Self::STOPS, stores, first_move)
    }

    /// Describes the loop of an accelerated state: the bytes that leave it, and the registers that it sets.
    /// It has the flag [`DECODES`](Self::DECODES), so that it also serves as the entry of the bytes that
    /// have to be decoded, and they need no column of their own.
    #[must_use]
    pub const fn accelerator(exits: [u8; 4], stores: [u8; STORES]) -> [u8; TaggedEntry::BYTES] {
        [exits[0], exits[1], stores[0], stores[1], stores[2], Self::DECODES, exits[2], exits[3]]
    }
}

#[cfg(all(test, feature = "write"))]
mod tests {
    use super::TaggedEntry;

    #[test]
    fn an_entry_gives_back_what_it_was_made_of() {
        let bytes = TaggedEntry::to_row(0xFFFE, TaggedEntry::IDLES, [1, 2, 3], Some(0xABCD));
        let entry = TaggedEntry(&bytes);
        assert_eq!((entry.next_row(), entry.stores(), entry.first_move()), (0xFFFE, [1, 2, 3], 0xABCD));
        assert_eq!(entry.flags(), TaggedEntry::IDLES | TaggedEntry::MOVES);
        for matched in [None, Some(0), Some(300)] {
            assert_eq!(TaggedEntry(&TaggedEntry::stop(matched, [0; 3], None)).matched(), matched);
        }
        let bytes = TaggedEntry::accelerator([4, 5, 6, 0x80], [1, 2, 3]);
        assert_eq!((TaggedEntry(&bytes).exits(), TaggedEntry(&bytes).stores()), ([4, 5, 6, 0x80], [1, 2, 3]));
    }

    #[test]
    #[should_panic = "does not fit"]
    fn a_row_past_sixteen_bits_is_not_truncated() {
        let _ = TaggedEntry::to_row(1 << 16, 0, [0; 3], None);
    }
}
