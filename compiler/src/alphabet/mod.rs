//! What the machine's symbols are, and how each class is spelled in them.
//!
//! Where it is cheap, symbols are bytes and characters are spelled in UTF-8, which folds the
//! decoder into the machine. Otherwise the runtime's decoder stands in front, and a character is
//! one symbol: its class among those that the patterns tell apart. `engine/decoder.rs` in the
//! runtime describes the symbols.

pub(crate) mod chars;
mod utf8;

use chars::{CharClasses, FIRST_CLASS};
pub(crate) use utf8::Utf8Trie;

use crate::symbols::SymbolSet;
use crate::syntax::Syntax;
use crate::syntax::expr::{Class, count_chars};
use crate::syntax::look::Context;

pub(crate) struct Alphabet {
    pub(crate) kind: Kind,
    /// The spelling of each class of the syntax.
    pub(crate) sequences: Vec<Utf8Trie>,
    /// For each [`Context`], the symbols that give it to an assertion after them.
    pub(crate) behind: [SymbolSet; 8],
    /// The same for an assertion before them.
    pub(crate) ahead: [SymbolSet; 8],
}

#[derive(Clone)]
pub(crate) enum Kind {
    Bytes,
    Chars(CharClasses),
    /// Two symbols for each byte above ASCII. The classes are word characters and the rest.
    Pairs(CharClasses),
}

/// The order in which the decoder numbers what a word boundary sees.
const SIDES: [Context; 3] = [Context::Invalid, Context::Other, Context::Word];

/// A class of up to this many characters is taken for a letter in its cases.
const LETTER_CASES: usize = 4;

impl Alphabet {
    /// The alphabet that gives the best machine.
    pub(crate) fn choose(syntax: &Syntax) -> Self {
        let is_letter =
            |ranges: &[(char, char)]| !ranges[0].0.is_ascii() && count_chars(ranges) <= LETTER_CASES;
        let folds_well = syntax.classes.iter().all(|class| match class {
            Class::Bytes(_) => true,
            Class::Chars(ranges) => is_letter(ranges),
        });
        if folds_well && !syntax.unicode_words {
            Self::new(syntax, Kind::Bytes)
        } else {
            Self::of_chars(syntax)
        }
    }

    /// One symbol for each character, if that can be done.
    pub(crate) fn of_chars(syntax: &Syntax) -> Self {
        let has_raw_bytes = syntax
            .classes
            .iter()
            .any(|class| matches!(class, Class::Bytes(set) if !SymbolSet::ASCII.includes(set)));
        let classes =
            if has_raw_bytes { None } else { CharClasses::new(&syntax.classes, syntax.unicode_words) };
        let kind = match classes {
            Some(classes) => Kind::Chars(classes),
            None if syntax.unicode_words => {
                Kind::Pairs(CharClasses::new(&[], true).expect("two classes fit"))
            }
            None => Kind::Bytes,
        };
        Self::new(syntax, kind)
    }

    /// The classes spelled for `kind`. With [`Kind::Bytes`], no Unicode word boundary can be told.
    pub(crate) fn new(syntax: &Syntax, kind: Kind) -> Self {
        let spell = |class: &Class| match (&kind, class) {
            (Kind::Chars(classes), Class::Chars(ranges)) => Utf8Trie::symbol(classes.symbols(ranges)),
            (Kind::Pairs(_), _) => Utf8Trie::utf8(class).in_pairs(),
            _ => Utf8Trie::utf8(class),
        };
        let sequences = syntax.classes.iter().map(spell).collect();
        Self::with_spellings(kind, sequences)
    }

    /// Bytes, for a set with no classes.
    pub(crate) fn of_bytes() -> Self {
        Self::with_spellings(Kind::Bytes, Vec::new())
    }

    fn with_spellings(kind: Kind, sequences: Vec<Utf8Trie>) -> Self {
        let (mut behind, mut ahead) = ([SymbolSet::EMPTY; 8], [SymbolSet::EMPTY; 8]);
        for symbol in 0..=255 {
            let (before_it, after_it) = kind.contexts(symbol);
            ahead[before_it as usize].insert(symbol);
            behind[after_it as usize].insert(symbol);
        }
        Self { kind, sequences, behind, ahead }
    }

    /// The most symbols that one byte of input gives.
    pub(crate) fn symbols_per_byte(&self) -> usize {
        match self.kind {
            Kind::Bytes => 1,
            Kind::Chars(_) => 4,
            Kind::Pairs(_) => 8,
        }
    }

    /// Input that gives `symbol` wherever it stands, if there is any.
    pub(crate) fn example(&self, symbol: u8) -> Option<Vec<u8>> {
        match (&self.kind, symbol) {
            (Kind::Bytes, _) | (_, 0..=127) => Some(vec![symbol]),
            (Kind::Chars(_), 128) => Some(vec![0xFF]),
            (Kind::Chars(classes), _) => {
                classes.ranges(symbol).first().map(|&(first, _)| first.to_string().into_bytes())
            }
            (Kind::Pairs(_), _) => None,
        }
    }
}

impl Kind {
    /// What an assertion before `symbol` sees ahead, and what one after it sees behind.
    pub(crate) fn contexts(&self, symbol: u8) -> (Context, Context) {
        let index = usize::from(symbol);
        match (self, symbol) {
            (_, 0..=127) => (Context::of_ascii(symbol), Context::of_ascii(symbol)),
            (Self::Chars(_), 128..FIRST_CLASS) => (Context::Invalid, SIDES[index - 128]),
            (Self::Chars(classes), _) if classes.is_used(symbol) => {
                let side = if symbol >= classes.first_word { Context::Word } else { Context::Other };
                (side, side)
            }
            (Self::Pairs(_), 128..152) => (SIDES[(index - 128) / 8], Context::Invalid),
            (Self::Pairs(_), 152..200) => (Context::Invalid, SIDES[(index - 152) / 16]),
            _ => (Context::Invalid, Context::Invalid),
        }
    }
}
