//! A deterministic transducer, whose output is written as edits to its input.

#[cfg(feature = "write")]
use alloc::vec::Vec;

use super::code::{REJECT, all_records, all_words, find_arm, split_arm};
use crate::table::U32s;

table! {
    /// A sequential transducer. Its code has the full states, then the sparse states, then the edits.
    ///
    /// | | Words |
    /// |---|---|
    /// | full state | its [header](Self::header); an entry for each class, and one for the end of input |
    /// | sparse state | its header; its [fallback](Self::fallback); its arms, whose targets are entries |
    /// | edit | see [`Edit`] |
    ///
    /// An *entry* is the offset of the next state if the transition only passes input on unchanged, the
    /// offset of an edit if it does more, or [`REJECT`].
    Sequential, SequentialDraft {
        /// The class of each byte.
        classes: (&[u8; 256]),
        /// The class that stands for the end of input. It comes after all the others.
        end: number,
        /// The states and the edits.
        code: u32s,
        /// The first state.
        start: number,
        /// Where the sparse states start.
        sparse: number,
        /// Where the edits start.
        edits: number,
    }
}

/// The low bits of a header count the bytes held, and the others the arms.
const HELD_BITS: u32 = 16;

impl<'a> Sequential<'a> {
    /// The words of a full state before its entries.
    pub const FULL_PREFIX: usize = 1;
    /// The words of a sparse state before its arms.
    pub const SPARSE_PREFIX: usize = 2;
    /// The most bytes that a header can say are held.
    pub const MAX_HELD: usize = ((1_u32 << HELD_BITS) - 1) as usize;

    /// The first word of a state that [holds](Self::held) so many bytes. A full state has no arms.
    #[cfg(feature = "write")]
    #[must_use]
    pub fn header(held: usize, arms: usize) -> usize {
        debug_assert!(held <= Self::MAX_HELD);
        arms << HELD_BITS | held
    }

    /// The delay of a state: how many of the last bytes read it has neither passed on nor dropped.
    #[inline(always)]
    #[must_use]
    pub const fn held(&self, state: usize) -> usize {
        self.code.get(state) & Self::MAX_HELD
    }

    /// How many arms a state has.
    #[inline(always)]
    const fn arms(&self, state: usize) -> usize {
        (self.code.word(state) >> HELD_BITS) as usize
    }

    /// The entries of the full states, placed so that `state + class` is an index. A sparse state is
    /// past the end, so one bounds check also tells the two kinds apart.
    #[inline(always)]
    #[must_use]
    pub fn full_entries(&self) -> U32s<'a> {
        U32s(&self.code.0[Self::FULL_PREFIX..self.sparse])
    }

    /// The entry of a full state for `class`.
    #[inline(always)]
    #[must_use]
    pub const fn full_entry(&self, state: usize, class: usize) -> usize {
        self.code.get(state + Self::FULL_PREFIX + class)
    }

    /// The entry of a sparse state for `class`, if it has an arm for that.
    #[inline(always)]
    #[must_use]
    pub fn sparse_entry(&self, state: usize, class: usize) -> Option<usize> {
        find_arm(self.code.slice(state + Self::SPARSE_PREFIX, self.arms(state)), class)
    }

    /// The entry that a sparse state takes for a class without an arm. It does not read the class, so its
    /// target has to.
    #[inline(always)]
    #[must_use]
    pub const fn fallback(&self, state: usize) -> usize {
        self.code.get(state + 1)
    }

    /// The edit of an entry that is not below `edits`.
    #[inline(always)]
    #[must_use]
    pub fn edit(&self, entry: usize) -> Edit<'a> {
        let (header, rest) = self.code.0[entry..].split_at(Edit::HEADER);
        Edit { header: U32s(header), rest }
    }

    /// Whether its indices are in range, in a transducer with so many bytes of text.
    #[must_use]
    pub fn check(&self, text_len: usize) -> bool {
        let Self { code, end, sparse, edits, .. } = *self;
        let full_len = Self::FULL_PREFIX + end + 1;
        let is_state =
            |state: usize| if state < sparse { state.is_multiple_of(full_len) } else { state < edits };
        let is_entry = |entry: usize| is_state(entry) || (edits..code.len()).contains(&entry);
        let full_state = |state: usize| {
            all_words(code, state + Self::FULL_PREFIX, end + 1, |entry| {
                entry as usize == REJECT || is_entry(entry as usize)
            })
            .then_some(full_len)
        };
        let sparse_state = |state: usize| {
            let arms = self.arms(state);
            let is_arm =
                |word: u32| matches!(split_arm(word), (class, entry) if class <= end && is_entry(entry));
            (all_words(code, state + Self::SPARSE_PREFIX, arms, is_arm) && is_entry(self.fallback(state)))
                .then_some(Self::SPARSE_PREFIX + arms)
        };
        let is_piece = |piece: EditPiece| match piece {
            EditPiece::Text { start, len } => start + len <= text_len,
            EditPiece::Input { back, len } => len <= back,
        };
        let edit = |entry: usize| {
            let edit = (entry + Edit::HEADER <= code.len()).then(|| self.edit(entry))?;
            let words = 2 * edit.piece_count();
            (words <= edit.rest.len() && is_state(edit.next_state()) && edit.pieces().all(is_piece))
                .then_some(Edit::HEADER + words)
        };
        [1, sparse, edits, code.len(), REJECT].is_sorted()
            && self.classes.iter().all(|&class| usize::from(class) < end)
            && is_state(self.start)
            && all_records(0..sparse, full_state)
            && all_records(sparse..edits, sparse_state)
            && all_records(edits..code.len(), edit)
    }
}

/// What a transition does if it changes the input: it ends the *run* of input that is passed on
/// unchanged, emits some pieces, and starts the next run. Distances count back from the end of the
/// input that has been read.
///
/// Its words are the next state, the two distances, the number of pieces, and then two for each piece.
#[derive(Clone, Copy)]
pub struct Edit<'a> {
    header: U32s<'a>,
    /// The code from its first piece on.
    rest: &'a [[u8; 4]],
}

impl Edit<'_> {
    const HEADER: usize = 4;

    /// The words of an edit.
    #[cfg(feature = "write")]
    #[must_use]
    pub fn words(next_state: usize, run_end: usize, next_run: usize, pieces: &[EditPiece]) -> Vec<usize> {
        let mut words = alloc::vec![next_state, run_end, next_run, pieces.len()];
        for piece in pieces {
            words.extend(match *piece {
                EditPiece::Text { start, len } => [2 * start, len],
                EditPiece::Input { back, len } => [2 * back + 1, len],
            });
        }
        words
    }

    /// The state that it leads to.
    #[inline(always)]
    #[must_use]
    pub const fn next_state(self) -> usize {
        self.header.get(0)
    }

    /// How far back the current run ends.
    #[inline(always)]
    #[must_use]
    pub const fn run_end(self) -> usize {
        self.header.get(1)
    }

    /// How far back the next run starts.
    #[inline(always)]
    #[must_use]
    pub const fn next_run(self) -> usize {
        self.header.get(2)
    }

    #[inline(always)]
    const fn piece_count(self) -> usize {
        self.header.get(3)
    }

    /// What it emits between the two runs.
    #[inline(always)]
    pub fn pieces(self) -> impl Iterator<Item = EditPiece> {
        self.rest.as_chunks::<2>().0[..self.piece_count()].iter().map(|&[source, len]| {
            let (source, len) = (u32::from_le_bytes(source) as usize, u32::from_le_bytes(len) as usize);
            match source & 1 {
                0 => EditPiece::Text { start: source / 2, len },
                _ => EditPiece::Input { back: source / 2, len },
            }
        })
    }
}

/// Some bytes that an [`Edit`] emits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EditPiece {
    /// Constant output.
    Text {
        /// Where it starts in the transducer's text.
        start: usize,
        /// Its length.
        len: usize,
    },
    /// A copy of input.
    Input {
        /// How far back it starts.
        back: usize,
        /// Its length.
        len: usize,
    },
}

#[cfg(all(test, feature = "write"))]
mod tests {
    use super::*;

    /// One state over one class. A byte is replaced by `pieces`, and the end of input is accepted.
    fn replacing_by(pieces: &[EditPiece]) -> Vec<u8> {
        let code = [alloc::vec![Sequential::header(0, 0), 3, 0], Edit::words(0, 1, 0, pieces)].concat();
        SequentialDraft { classes: [0; 256], end: 1, code, start: 0, sparse: 3, edits: 3 }.write()
    }

    #[test]
    fn an_edit_gives_back_what_it_was_made_of() {
        let pieces = [EditPiece::Text { start: 5, len: 2 }, EditPiece::Input { back: 1, len: 1 }];
        let bytes = replacing_by(&pieces);
        let machine = Sequential::read(&bytes);
        let edit = machine.edit(machine.full_entry(machine.start, 0));
        assert_eq!((edit.next_state(), edit.run_end(), edit.next_run()), (0, 1, 0));
        assert!(edit.pieces().eq(pieces));
    }

    #[test]
    fn a_piece_past_the_end_of_the_text_fails_the_check() {
        let bytes = replacing_by(&[EditPiece::Text { start: 5, len: 2 }]);
        assert!(Sequential::read(&bytes).check(7));
        assert!(!Sequential::read(&bytes).check(6));
    }
}
