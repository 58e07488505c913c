//! The rules of a `replace`, as a deterministic automaton that is tried at each place.

use super::code::{OFFSET_BITS, OFFSET_MASK, REJECT, all_records, all_words, find_arm, split_arm};
use super::sequential::Sequential;
#[cfg(feature = "write")]
use super::sequential::SequentialDraft;
use crate::context;
use crate::reach::NONE;

table! {
    /// An automaton for the longest match from a place, and what replaces each rule's match. Its code has
    /// the full states, then the sparse states, then the assertions.
    ///
    /// | | Words |
    /// |---|---|
    /// | full state | its [`StateHeader`]; the next state for each class, or [`REJECT`] |
    /// | sparse state | its [`StateHeader`]; its arms |
    /// | assertion | the index of its map in `case_maps`; the next state for each case, or [`REJECT`] |
    LongestMatch, LongestMatchDraft {
        /// The class of each byte.
        classes: (&[u8; 256]),
        /// The states.
        code: u32s,
        /// The first state.
        start: number,
        /// Where the sparse states start.
        sparse: number,
        /// Where the assertions start.
        assertions: number,
        /// Each gives a case for every pair of a context behind and a context ahead.
        case_maps: [u8; context::COUNT * context::COUNT],
        /// The first and one past the last code point of each range of word characters. It is empty if no
        /// assertion tells characters beyond ASCII apart.
        word_bounds: u32s,
        /// The two words of each rule's [`Replacement`].
        replacements: u32s,
        /// The transducers that rewrite matches.
        transducers: [Sequential, SequentialDraft],
    }
}

impl LongestMatch<'_> {
    /// The words of any state before its targets.
    pub const PREFIX: usize = 1;

    /// The header of a full or a sparse state.
    #[inline(always)]
    #[must_use]
    pub const fn header(&self, state: usize) -> StateHeader {
        StateHeader(self.code.word(state))
    }

    /// The state after `class`, or [`REJECT`]. `header` is that of `state`.
    #[inline(always)]
    #[must_use]
    pub fn after_class(&self, state: usize, header: StateHeader, class: usize) -> usize {
        if state < self.sparse {
            self.code.get(state + Self::PREFIX + class)
        } else {
            find_arm(self.code.slice(state + Self::PREFIX, header.arms()), class).unwrap_or(REJECT)
        }
    }

    /// The state after an assertion that sees these contexts, or [`REJECT`].
    #[inline(always)]
    #[must_use]
    pub const fn after_assertion(&self, state: usize, behind: u8, ahead: u8) -> usize {
        let case = self.case_maps[self.code.get(state)][context::COUNT * behind as usize + ahead as usize];
        self.code.get(state + Self::PREFIX + case as usize)
    }

    /// Whether a character beyond ASCII is a word character.
    #[inline]
    #[must_use]
    pub fn is_word(&self, code_point: u32) -> bool {
        self.word_bounds.0.partition_point(|&bound| u32::from_le_bytes(bound) <= code_point) % 2 == 1
    }

    /// What replaces a match of `rule`.
    #[inline(always)]
    #[must_use]
    pub const fn replacement(&self, rule: usize) -> Replacement {
        match (self.replacements.get(2 * rule), self.replacements.get(2 * rule + 1)) {
            (index, NONE) => Replacement::Transducer(index),
            (start, len) => Replacement::Text { start, len },
        }
    }

    /// Whether its indices are in range, in a transducer with so many bytes of text.
    #[must_use]
    pub fn check(&self, text_len: usize) -> bool {
        let Self { code, sparse, assertions, .. } = *self;
        let width = 1 + self.classes.iter().copied().max().map_or(0, usize::from);
        let rules = self.replacements.len() / 2;
        let is_state = |state: usize| {
            if state < sparse { state.is_multiple_of(Self::PREFIX + width) } else { state < code.len() }
        };
        let targets = |state: usize, count: usize| {
            all_words(code, state + Self::PREFIX, count, |next| {
                next as usize == REJECT || is_state(next as usize)
            })
            .then_some(Self::PREFIX + count)
        };
        let has_known_rule = |state: usize| self.header(state).matched().is_none_or(|rule| rule < rules);
        let full_state = |state: usize| targets(state, width).filter(|_| has_known_rule(state));
        let sparse_state = |state: usize| {
            let arms = self.header(state).arms();
            let is_arm =
                |word: u32| matches!(split_arm(word), (class, next) if class < width && is_state(next));
            (has_known_rule(state) && all_words(code, state + Self::PREFIX, arms, is_arm))
                .then_some(Self::PREFIX + arms)
        };
        let assertion = |state: usize| {
            let last_case = self.case_maps.get(code.get(state))?.iter().max()?;
            targets(state, usize::from(*last_case) + 1)
        };
        let is_replacement = |rule: usize| match self.replacement(rule) {
            Replacement::Text { start, len } => start + len <= text_len,
            Replacement::Transducer(index) => index < self.transducers.len(),
        };
        [sparse, assertions, code.len(), REJECT].is_sorted()
            && is_state(self.start)
            && all_records(0..sparse, full_state)
            && all_records(sparse..assertions, sparse_state)
            && all_records(assertions..code.len(), assertion)
            && self.word_bounds.iter().is_sorted()
            && (0..rules).all(is_replacement)
            && self.transducers.iter().all(|transducer| transducer.check(text_len))
    }
}

/// The first word of a state of [`LongestMatch`] that reads a byte. Its low bits are 0, or one more than
/// the rule that has matched. The others count the classes that lead on.
#[derive(Clone, Copy, Debug)]
pub struct StateHeader(u32);

impl StateHeader {
    /// The word of a header.
    #[cfg(feature = "write")]
    #[must_use]
    pub fn word(matched: Option<usize>, arms: usize) -> usize {
        debug_assert!(matched.is_none_or(|rule| rule < REJECT));
        arms << OFFSET_BITS | matched.map_or(0, |rule| rule + 1)
    }

    /// The rule whose match ends in this state.
    #[inline(always)]
    #[must_use]
    pub const fn matched(self) -> Option<usize> {
        ((self.0 & OFFSET_MASK) as usize).checked_sub(1)
    }

    /// How many classes lead on from this state.
    #[inline(always)]
    #[must_use]
    pub const fn arms(self) -> usize {
        (self.0 >> OFFSET_BITS) as usize
    }
}

/// The right side of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Replacement {
    /// Constant output.
    Text {
        /// Where it starts in the transducer's text.
        start: usize,
        /// Its length.
        len: usize,
    },
    /// The match is rewritten by the transducer with this index.
    Transducer(usize),
}

impl Replacement {
    /// Its words.
    #[cfg(feature = "write")]
    #[must_use]
    pub fn words(self) -> [usize; 2] {
        match self {
            Self::Text { start, len } => [start, len],
            Self::Transducer(index) => [index, NONE],
        }
    }
}
