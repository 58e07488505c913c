//! The literal scan of a set that is not one machine.
//!
//! A *factor* is a fixed string of sets of symbols. It is a whole match, or every match of some
//! pattern has one. Factors are found in three steps, each rarer and more exact than the one
//! before: a [`Filter`] finds where one may end, an [`Index`] says which, and that is compared.

#[cfg(feature = "write")]
use alloc::vec::Vec;

#[cfg(feature = "write")]
use crate::filter::FilterDraft;
use crate::filter::{CASE_BITS, Filter};
#[cfg(feature = "write")]
use crate::table::le_u32;
use crate::{MIX, Set};

table! {
    /// The factors of a set, in up to three groups.
    LiteralScan, LiteralScanDraft {
        /// Those that have classes, or are too short or too few to hash.
        classes: {Group, GroupDraft},
        /// Short literals.
        short: {Group, GroupDraft},
        /// Long literals.
        long: {Group, GroupDraft},
        /// Each [`Factor`].
        factors: [u8; Factor::BYTES],
        /// The numbers of the factors' sets, and then three spare bytes.
        columns: bytes,
        /// The bytes of each of those numbers.
        column_bytes: number,
        /// Each [`Set`].
        sets: [u8; 32],
        /// Whether any factor [waits](Factor::WAITS).
        waits: flag,
    }
}

impl<'a> LiteralScan<'a> {
    /// Its groups.
    #[inline(always)]
    pub fn groups(&self) -> impl Iterator<Item = &Group<'a>> {
        [&self.classes, &self.short, &self.long].into_iter().flatten()
    }

    /// The set of a column.
    #[inline(always)]
    #[must_use]
    pub fn set(&self, column: usize) -> &'a Set {
        let bytes = self.columns[column * self.column_bytes..].first_chunk().unwrap_or(&[0; 4]);
        &self.sets[(u32::from_le_bytes(*bytes) & u32::MAX >> (32 - 8 * self.column_bytes)) as usize]
    }

    /// Whether its indices are in range, and no factor needs more than `history` symbols.
    #[must_use]
    pub fn check(&self, history: usize) -> bool {
        let columns = (self.columns.len() - 3) / self.column_bytes;
        let fits = |factor: Factor| {
            factor.first_column + factor.behind + factor.ahead <= columns && factor.behind <= history
        };
        self.factors.iter().map(Factor::read).all(fits)
            && self.groups().all(|group| {
                group.filter.is_none_or(|filter| filter.check()) && group.index.check(self.factors.len())
            })
    }
}

#[cfg(feature = "write")]
impl LiteralScanDraft {
    /// A literal scan with no groups yet. `columns` are indices into `sets`.
    #[must_use]
    pub fn new(factors: &[Factor], columns: &[usize], sets: Vec<Set>) -> Self {
        let (column_bytes, mut packed) = (sets.len().max(1).ilog2() as usize / 8 + 1, Vec::new());
        for &column in columns {
            packed.extend_from_slice(&le_u32(column)[..column_bytes]);
        }
        packed.extend([0; 3]);
        Self {
            classes: None,
            short: None,
            long: None,
            factors: factors.iter().map(Factor::write).collect(),
            columns: packed,
            column_bytes,
            sets,
            waits: factors.iter().any(|factor| factor.has(Factor::WAITS)),
        }
    }
}

/// A fixed string of sets of symbols, and what it reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Factor {
    /// An output, or a trigger of a suffix engine.
    pub output: u32,
    /// Where its columns start: those behind its end, from the last symbol back, then those ahead.
    pub first_column: usize,
    /// How many symbols it has.
    pub behind: usize,
    /// How many of the symbols after it are looked at too, if they are at hand.
    pub ahead: usize,
    /// Some of the constants below.
    pub flags: u8,
}

impl Factor {
    /// The length of one in a table.
    pub const BYTES: usize = 12;
    /// It is reported with the next symbol, which must be in its one column ahead.
    pub const WAITS: u8 = 1;
    /// It waits, and the end of input settles it too.
    pub const AT_END: u8 = 2;
    /// It must begin at the start of input.
    pub const AT_START: u8 = 4;
    /// Its first symbol is the context of an assertion, for which the start of input will do.
    pub const AFTER_CONTEXT: u8 = 8;

    /// Whether it has `flag`.
    #[inline(always)]
    #[must_use]
    pub const fn has(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }

    /// Reads it from its record.
    #[inline(always)]
    #[must_use]
    pub const fn read(&[a, b, c, d, e, f, g, h, low, high, ahead, flags]: &[u8; Self::BYTES]) -> Self {
        Self {
            output: u32::from_le_bytes([a, b, c, d]),
            first_column: u32::from_le_bytes([e, f, g, h]) as usize,
            behind: u16::from_le_bytes([low, high]) as usize,
            ahead: ahead as usize,
            flags,
        }
    }

    #[cfg(feature = "write")]
    fn write(&self) -> [u8; Self::BYTES] {
        let ([a, b, c, d], [e, f, g, h]) = (self.output.to_le_bytes(), le_u32(self.first_column));
        let [low, high] = u16::try_from(self.behind).expect("a factor fits the history").to_le_bytes();
        let ahead = u8::try_from(self.ahead).expect("a factor looks a few symbols ahead");
        [a, b, c, d, e, f, g, h, low, high, ahead, self.flags]
    }
}

table! {
    /// Some factors that are found in one pass.
    Group, GroupDraft {
        /// Where one may end, unless that is nearly everywhere.
        filter: {Filter, FilterDraft},
        /// Which may end there.
        index: (Index, IndexDraft),
    }
}

one_of! {
    /// Says which factors may end at a place.
    Index, IndexDraft {
        /// For any factors. A look costs a little for each 512 of them.
        0 => BitMatrix(BitMatrix, BitMatrixDraft),
        /// For factors that end in literals. A look costs the same however many there are.
        1 => Trie(Trie, TrieDraft),
    }
}

impl Index<'_> {
    fn check(&self, factors: usize) -> bool {
        match self {
            Self::BitMatrix(BitMatrix { classes, class_count, words, rows, first_factors }) => {
                classes.len() == 256
                    && first_factors.iter().chain([factors]).is_sorted()
                    && classes.iter().all(|&class| usize::from(class) < *class_count)
                    && rows.0.len() == BitMatrix::COLUMNS * class_count * words
                    && (*words < BitMatrix::BLOCK / 2 || words.is_multiple_of(BitMatrix::BLOCK))
            }
            Self::Trie(Trie { nodes, members }) => {
                let nodes = nodes.iter().map(Node::read);
                let has_children = |node: Node| node.first_child + (1 << node.bits) < nodes.len();
                members
                    .iter()
                    .map(Member::read)
                    .all(|member| member.is_whole || (member.number as usize) < factors)
                    && nodes.clone().map(|node| node.first_member).chain([members.len()]).is_sorted()
                    && nodes.clone().all(|node| node.step == 0 || node.step <= 8 && has_children(node))
            }
        }
    }
}

table! {
    /// For each of the last eight symbols, a bit for each window that allows it. The windows that
    /// end at a place are the intersection of eight rows.
    BitMatrix, BitMatrixDraft {
        /// The class of each symbol.
        classes: bytes,
        /// How many classes there are.
        class_count: number,
        /// The length of a row.
        words: number,
        /// A row for each distance and class.
        rows: u64s,
        /// The first of the factors that end in each window, and after the last window their end.
        first_factors: u32s,
    }
}

impl BitMatrix<'_> {
    /// How many symbols it looks at.
    pub const COLUMNS: usize = 8;
    /// A row that is not short is a multiple of this many words, which fill the widest vector.
    pub const BLOCK: usize = 8;

    /// The length of a row with a bit for each of `windows`.
    #[must_use]
    pub const fn words_for(windows: usize) -> usize {
        let words = windows.div_ceil(64);
        if words < Self::BLOCK / 2 { words } else { words.next_multiple_of(Self::BLOCK) }
    }
}

table! {
    /// A trie that reads backwards, up to eight symbols at a step, and picks a child by their hash.
    /// No key is stored: literals whose hashes collide share a child, and are compared anyway.
    Trie, TrieDraft {
        /// Each [`Node`], from the root. One more marks where the members of the last end.
        nodes: [u8; Node::BYTES],
        /// Each [`Member`]. Those of a node may end at any place whose path passes it.
        members: [u8; Member::BYTES],
    }
}

/// A literal in a [`Trie`]. It has its last symbols at hand, so most comparisons read nothing else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Member {
    /// Its last `len` symbols, as the end of 16 little-endian bytes.
    pub symbols: u128,
    /// How many of those there are.
    pub len: u32,
    /// Whether those very symbols are all of its factor, which then has no record of its own.
    /// Otherwise they have their [`CASE_BITS`] set.
    pub is_whole: bool,
    /// The output if it is whole, and otherwise the number of its [`Factor`].
    pub number: u32,
}

impl Member {
    /// The length of one in a table.
    pub const BYTES: usize = 21;
    /// The most symbols that it has at hand.
    pub const SYMBOLS: usize = 16;

    /// Whether a text ends with its symbols, given the text's `last` 16.
    #[inline(always)]
    #[must_use]
    pub const fn ends(&self, last: u128) -> bool {
        let case = if self.is_whole { 0 } else { (CASE_BITS as u128) << 64 | CASE_BITS as u128 };
        ((last | case) ^ self.symbols) >> (128 - 8 * self.len) == 0
    }

    /// Reads it from its record.
    #[inline(always)]
    #[must_use]
    pub const fn read(&[symbols @ .., a, b, c, d, packed]: &[u8; Self::BYTES]) -> Self {
        let (symbols, number) = (u128::from_le_bytes(symbols), u32::from_le_bytes([a, b, c, d]));
        Self { symbols, len: (packed % 16) as u32 + 1, is_whole: packed >= 16, number }
    }

    /// Its record.
    #[cfg(feature = "write")]
    #[must_use]
    pub fn write(&self) -> [u8; Self::BYTES] {
        assert!((1..=Self::SYMBOLS).contains(&(self.len as usize)));
        let mut record = [(self.len - 1) as u8 + 16 * u8::from(self.is_whole); Self::BYTES];
        record[..16].copy_from_slice(&self.symbols.to_le_bytes());
        record[16..20].copy_from_slice(&self.number.to_le_bytes());
        record
    }
}

/// A node of a [`Trie`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Node {
    /// Where its members start. They end where those of the next node start.
    pub first_member: usize,
    /// How many more symbols pick a child, or 0 for a leaf.
    pub step: usize,
    /// The first of its children.
    pub first_child: usize,
    /// It has two to this power of children, and at least two.
    pub bits: u32,
}

impl Node {
    /// The length of one in a table.
    pub const BYTES: usize = 8;

    /// Which child a [`piece`](crate::filter::piece) picks, from 0.
    #[inline(always)]
    #[must_use]
    pub const fn pick(&self, piece: u64) -> usize {
        ((piece ^ piece >> 29).wrapping_mul(MIX) >> (64 - self.bits)) as usize
    }

    /// Reads it from its record.
    #[inline(always)]
    #[must_use]
    pub const fn read(record: &[u8; Self::BYTES]) -> Self {
        let packed = u64::from_le_bytes(*record);
        Self {
            step: (packed & 15) as usize,
            bits: (packed >> 4 & 31) as u32,
            first_member: (packed >> 9 & ((1 << 27) - 1)) as usize,
            first_child: (packed >> 36) as usize,
        }
    }

    /// Its record.
    ///
    /// # Panics
    /// If a field does not fit. The compiler's limits rule that out.
    #[cfg(feature = "write")]
    #[must_use]
    pub fn write(&self) -> [u8; Self::BYTES] {
        assert!(
            self.step <= 8 && self.bits < 32 && self.first_member < 1 << 27 && self.first_child < 1 << 28
        );
        let (member, child) = (self.first_member as u64, self.first_child as u64);
        (self.step as u64 | u64::from(self.bits) << 4 | member << 9 | child << 36).to_le_bytes()
    }
}
