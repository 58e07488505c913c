//! A class as a trie of the symbol sequences that it matches.
//!
//! In UTF-8, `[aéñ€]` is this trie. Each edge becomes one position of the Glushkov automaton.
//!
//! ```text
//! 61
//! C3 - A9,B1
//! E2 - 82 - AC
//! ```

use regex_syntax::utf8::{Utf8Range, Utf8Sequences};
use remealy_format::decoder::{HIGHS, LOWS, Side};

use crate::symbols::SymbolSet;
use crate::syntax::expr::Class;

/// A node of the trie, as its edges: the symbols that can come next, and the node after them. A node
/// without edges ends a sequence.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Utf8Trie(pub(crate) Vec<(SymbolSet, Utf8Trie)>);

impl Utf8Trie {
    /// The trie of any one of `symbols`.
    pub(crate) fn symbol(symbols: SymbolSet) -> Self {
        Self(vec![(symbols, Self::default())])
    }

    /// The label of the only edge, if every sequence is one symbol long.
    pub(crate) fn as_symbol(&self) -> Option<SymbolSet> {
        match &self.0[..] {
            [(symbols, rest)] if rest.0.is_empty() => Some(*symbols),
            _ => None,
        }
    }

    /// The labels in order, if the trie is one path and each label has only a few symbols, as for a
    /// letter in its cases.
    pub(crate) fn as_letters(&self) -> Option<Vec<SymbolSet>> {
        match &self.0[..] {
            [] => Some(Vec::new()),
            [(symbols, rest)] if symbols.is_narrow() && !symbols.is_empty() => {
                Some([vec![*symbols], rest.as_letters()?].concat())
            }
            _ => None,
        }
    }

    /// Every symbol on any edge.
    pub(crate) fn symbols(&self) -> SymbolSet {
        self.0.iter().fold(SymbolSet::EMPTY, |all, (symbols, rest)| all | *symbols | rest.symbols())
    }

    /// The trie of the bytes that encode `class`.
    pub(crate) fn utf8(class: &Class) -> Self {
        match class {
            Class::Bytes(bytes) => Self::symbol(*bytes),
            Class::Chars(ranges) => {
                let sequences: Vec<_> =
                    ranges.iter().flat_map(|&(low, high)| Utf8Sequences::new(low, high)).collect();
                Self::of_sequences(&sequences.iter().map(|sequence| sequence.as_slice()).collect::<Vec<_>>())
            }
        }
    }

    /// The trie of sorted UTF-8 sequences. Neighbours begin with ranges that are equal or disjoint, so
    /// grouping them by their first range gives the edges.
    fn of_sequences(sequences: &[&[Utf8Range]]) -> Self {
        let mut trie = Self::default();
        for group in sequences.chunk_by(|left, right| left.first() == right.first()) {
            let Some(first) = group[0].first() else { continue };
            let tails: Vec<_> = group.iter().map(|sequence| &sequence[1..]).collect();
            trie.add((first.start..=first.end).collect(), Self::of_sequences(&tails));
        }
        trie
    }

    /// Adds an edge. If one to an equal subtrie exists, the two merge, which saves positions.
    fn add(&mut self, symbols: SymbolSet, rest: Self) {
        match self.0.iter_mut().find(|(_, known)| *known == rest) {
            Some((known, _)) => *known |= symbols,
            None => self.0.push((symbols, rest)),
        }
    }

    /// Rewrites a trie of bytes for the paired decoder. An edge on bytes above ASCII becomes two edges in
    /// a row, which accept the halves of those bytes whatever a word boundary sees around them.
    pub(super) fn in_pairs(&self) -> Self {
        let mut trie = Self::default();
        for (bytes, rest) in &self.0 {
            let rest = rest.in_pairs();
            // An empty class keeps its edge, as a node without edges would match the empty string.
            if bytes.meets(&SymbolSet::ASCII) || bytes.is_empty() {
                trie.add(*bytes & SymbolSet::ASCII, rest.clone());
            }
            for high in 0..HIGHS {
                let lows = (0..LOWS).filter(|low| bytes.contains(0x80 | high << 4 | low));
                let seconds: SymbolSet =
                    lows.flat_map(|low| Side::ALL.map(|side| side.second_half(low))).collect();
                if !seconds.is_empty() {
                    let firsts = Side::ALL.map(|side| side.first_half(high * LOWS));
                    trie.add(firsts.into_iter().collect(), Self(vec![(seconds, rest.clone())]));
                }
            }
        }
        trie
    }
}
