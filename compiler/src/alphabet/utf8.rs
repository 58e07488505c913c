//! A class as a tree of symbols.

use regex_syntax::utf8::{Utf8Range, Utf8Sequences};

use crate::symbols::SymbolSet;
use crate::syntax::expr::Class;

/// The ways to begin, each with the spelling of what must follow. No ways means it is complete.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Utf8Trie(pub(crate) Vec<(SymbolSet, Utf8Trie)>);

impl Utf8Trie {
    pub(crate) fn symbol(symbols: SymbolSet) -> Self {
        Self(vec![(symbols, Self::default())])
    }

    /// Its symbols, if it is always one symbol long.
    pub(crate) fn as_symbol(&self) -> Option<SymbolSet> {
        match &self.0[..] {
            [(symbols, rest)] if rest.0.is_empty() => Some(*symbols),
            _ => None,
        }
    }

    /// Its labels in order, if it has one way through and each is a letter in its cases.
    pub(crate) fn as_letters(&self) -> Option<Vec<SymbolSet>> {
        match &self.0[..] {
            [] => Some(Vec::new()),
            [(symbols, rest)] if symbols.is_narrow() && !symbols.is_empty() => {
                Some([vec![*symbols], rest.as_letters()?].concat())
            }
            _ => None,
        }
    }

    /// Every symbol in it.
    pub(crate) fn symbols(&self) -> SymbolSet {
        self.0.iter().fold(SymbolSet::EMPTY, |all, (symbols, rest)| all | *symbols | rest.symbols())
    }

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

    /// Sorted sequences begin with ranges that are the same or disjoint.
    fn of_sequences(sequences: &[&[Utf8Range]]) -> Self {
        let mut utf8 = Self::default();
        for group in sequences.chunk_by(|left, right| left.first() == right.first()) {
            let Some(first) = group[0].first() else { continue };
            let tails: Vec<_> = group.iter().map(|sequence| &sequence[1..]).collect();
            utf8.add((first.start..=first.end).collect(), Self::of_sequences(&tails));
        }
        utf8
    }

    /// Adds a way to begin, joining it to one with the same rest.
    fn add(&mut self, symbols: SymbolSet, rest: Self) {
        match self.0.iter_mut().find(|(_, known)| *known == rest) {
            Some((known, _)) => *known |= symbols,
            None => self.0.push((symbols, rest)),
        }
    }

    /// The same bytes for a paired decoder, whatever a word boundary would see around them.
    pub(super) fn in_pairs(&self) -> Self {
        let mut utf8 = Self::default();
        for (bytes, rest) in &self.0 {
            let rest = rest.in_pairs();
            if bytes.meets(&SymbolSet::ASCII) || bytes.is_empty() {
                utf8.add(*bytes & SymbolSet::ASCII, rest.clone());
            }
            for high in 0..8 {
                let lows = (0..16).filter(|low| bytes.contains(128 + high * 16 + low));
                let seconds: SymbolSet = lows.flat_map(|low| [152 + low, 168 + low, 184 + low]).collect();
                if !seconds.is_empty() {
                    utf8.add(
                        [128 + high, 136 + high, 144 + high].into_iter().collect(),
                        Self(vec![(seconds, rest.clone())]),
                    );
                }
            }
        }
        utf8
    }
}
