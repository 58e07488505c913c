//! The third stage: chooses the symbols that the automata read, and writes each class in them.
//!
//! Where it is cheap, symbols are bytes and each class becomes its UTF-8 sequences, which folds the
//! decoder into the machine. A class such as `\w` would take hundreds of states that way. Then the
//! engine's decoder runs in front of the machine, and a character is one symbol: its class among those
//! that the patterns tell apart.
//!
//! Only the decoder can tell a stray byte from one inside a character, so a set whose classes take stray
//! bytes always has it.
//!
//! In reading order: this file chooses the [`Kind`], `chars.rs` partitions the characters, and `utf8.rs`
//! writes a class as a trie of symbols. [`remealy_format::decoder`] numbers the symbols above ASCII.

pub(crate) mod chars;
mod utf8;

use chars::{CharClasses, MAX_CLASSES};
pub(crate) use remealy_format::decoder::INVALID;
use remealy_format::decoder::{FIRST_CLASS, FIRST_HALVES, HALVES_END, SECOND_HALVES, Side};
pub(crate) use utf8::Utf8Trie;

use crate::error::Diagnostic;
use crate::symbols::SymbolSet;
use crate::syntax::Syntax;
use crate::syntax::expr::{Class, count_chars};
use crate::syntax::look::Context;

/// The symbols of one set of patterns.
#[derive(Clone)]
pub(crate) struct Alphabet {
    pub(crate) kind: Kind,
    /// The sequences of symbols that each class of the syntax matches, indexed by `ClassId`.
    pub(crate) sequences: Vec<Utf8Trie>,
    /// For each [`Context`], the symbols after which an assertion sees that context behind it.
    pub(crate) behind: [SymbolSet; 8],
    /// For each [`Context`], the symbols before which an assertion sees that context ahead.
    pub(crate) ahead: [SymbolSet; 8],
}

/// How input bytes become symbols.
#[derive(Clone)]
pub(crate) enum Kind {
    /// Each byte is its own symbol. There is no decoder.
    Bytes,
    /// Each character is one symbol: itself if it is ASCII, and otherwise its class.
    Chars(CharClasses),
    /// Each byte above ASCII is two symbols, which also say what a word boundary sees on each side. This
    /// serves Unicode word boundaries in a set that `Chars` cannot express. The two classes are word
    /// characters and the rest.
    Pairs(CharClasses),
}

/// A class of up to this many characters, such as `[éÉ]`, is taken for one letter in its cases.
const LETTER_CASES: usize = 4;

impl Alphabet {
    /// Bytes if every class beyond ASCII is just a letter and there is no Unicode word boundary.
    /// Otherwise [`of_chars`](Self::of_chars).
    pub(crate) fn choose(syntax: &Syntax) -> Result<Self, Diagnostic> {
        let is_letter =
            |ranges: &[(char, char)]| !ranges[0].0.is_ascii() && count_chars(ranges) <= LETTER_CASES;
        let folds_well = syntax.classes.iter().all(|class| match class {
            Class::Bytes(_) => true,
            Class::Chars(ranges) => is_letter(ranges) && !syntax.takes_strays(class),
        });
        if folds_well && syntax.unicode_words.is_none() {
            Ok(Self::new(syntax, Kind::Bytes))
        } else {
            Self::of_chars(syntax)
        }
    }

    /// One symbol for each character, unless the set has raw bytes above ASCII or too many classes. It
    /// then gets pairs if it has a Unicode word boundary, and otherwise bytes.
    pub(crate) fn of_chars(syntax: &Syntax) -> Result<Self, Diagnostic> {
        if syntax.first_to_take_strays().is_some() {
            return Self::replacing_strays(syntax);
        }
        let classes = if has_raw_bytes(syntax) {
            None
        } else {
            CharClasses::new(&syntax.classes, syntax.unicode_words)
        };
        let kind = match classes {
            Some(classes) => Kind::Chars(classes),
            None if syntax.unicode_words.is_some() => {
                Kind::Pairs(CharClasses::new(&[], syntax.unicode_words).expect("two classes fit"))
            }
            None => Kind::Bytes,
        };
        Ok(Self::new(syntax, kind))
    }

    /// One symbol for each character, where a stray byte counts as U+FFFD. Nothing can stand in for that.
    pub(crate) fn replacing_strays(syntax: &Syntax) -> Result<Self, Diagnostic> {
        let obstacle = if has_raw_bytes(syntax) {
            "have raw bytes above ASCII".into()
        } else if syntax.patterns.iter().any(|pattern| !pattern.references.is_empty()) {
            "have back-references".into()
        } else if let Some(classes) = CharClasses::new(&syntax.classes, syntax.unicode_words) {
            return Ok(Self::new(syntax, Kind::Chars(CharClasses { replaces_strays: true, ..classes })));
        } else {
            format!("tell apart more than {MAX_CLASSES} classes of characters beyond ASCII")
        };
        let message = format!(
            "in the syntax `re2` this needs the input read by characters, with a byte that is not UTF-8 as \
             U+FFFD, so its set cannot also {obstacle}. Split the set, or use the syntax `regex`"
        );
        Err(syntax.first_to_take_strays().unwrap_or(&syntax.patterns[0]).text.diagnostic(message))
    }

    /// The alphabet of the given `kind`. [`Kind::Bytes`] cannot decide a Unicode word boundary.
    pub(crate) fn new(syntax: &Syntax, kind: Kind) -> Self {
        let trie = |class: &Class| match (&kind, class) {
            (Kind::Chars(classes), Class::Chars(ranges)) if syntax.takes_strays(class) => {
                Utf8Trie::symbol(classes.symbols(ranges) | (INVALID..FIRST_CLASS).collect())
            }
            (Kind::Chars(classes), Class::Chars(ranges)) => Utf8Trie::symbol(classes.symbols(ranges)),
            (Kind::Pairs(_), _) => Utf8Trie::utf8(class).in_pairs(),
            _ => Utf8Trie::utf8(class),
        };
        let sequences = syntax.classes.iter().map(trie).collect();
        Self::with_sequences(kind, sequences)
    }

    /// Bytes, for a set with no classes.
    pub(crate) fn of_bytes() -> Self {
        Self::with_sequences(Kind::Bytes, Vec::new())
    }

    fn with_sequences(kind: Kind, sequences: Vec<Utf8Trie>) -> Self {
        let (mut behind, mut ahead) = ([SymbolSet::EMPTY; 8], [SymbolSet::EMPTY; 8]);
        for symbol in 0..=255 {
            let (seen_ahead, seen_behind) = kind.contexts(symbol);
            ahead[seen_ahead as usize].insert(symbol);
            behind[seen_behind as usize].insert(symbol);
        }
        Self { kind, sequences, behind, ahead }
    }

    /// The most symbols that reading one byte can give. The byte that breaks an unfinished character also
    /// releases the up to three bytes before it.
    pub(crate) fn symbols_per_byte(&self) -> usize {
        match self.kind {
            Kind::Bytes => 1,
            Kind::Chars(_) => 4,
            Kind::Pairs(_) => 8,
        }
    }

    /// The most bytes of so many symbols, where a pair counts as one.
    pub(crate) fn bytes_of(&self, symbols: usize) -> usize {
        symbols * if matches!(self.kind, Kind::Chars(_)) { char::MAX.len_utf8() } else { 1 }
    }

    /// The symbols that stand for no byte of their own.
    pub(crate) fn first_halves(&self) -> SymbolSet {
        if matches!(self.kind, Kind::Pairs(_)) {
            (FIRST_HALVES..SECOND_HALVES).collect()
        } else {
            SymbolSet::EMPTY
        }
    }

    /// Refuses look-around in a set of pairs, for a search that reads the input itself and so has no pairs.
    pub(crate) fn check_look_around(&self, syntax: &Syntax) -> Result<(), Diagnostic> {
        match syntax.patterns.iter().find(|pattern| pattern.looks_around()) {
            Some(pattern) if matches!(self.kind, Kind::Pairs(_)) => Err(pattern.text.diagnostic(format!(
                "for starts or groups, look-around cannot be in a set that has a Unicode word boundary together with raw \
                 bytes, an empty match inside a character, or over {MAX_CLASSES} classes of characters. Write `(?-u:\\b)`"
            ))),
            _ => Ok(()),
        }
    }

    /// Bytes, for a `product` that has to count or pass over single bytes.
    pub(crate) fn of_bytes_for(syntax: &Syntax, product: &str) -> Result<Self, Diagnostic> {
        syntax.refuse_strays(product)?;
        if syntax.unicode_words.is_some() {
            let message = format!(
                "{product} cannot have a Unicode word boundary: write `(?-u:\\b)`, or add the option `ascii`"
            );
            return Err(Diagnostic::general(message));
        }
        Ok(Self::new(syntax, Kind::Bytes))
    }

    /// Input that gives `symbol` wherever it stands, if there is any.
    pub(crate) fn example(&self, symbol: u8) -> Option<Vec<u8>> {
        match (&self.kind, symbol) {
            (Kind::Bytes, _) | (_, 0..=127) => Some(vec![symbol]),
            (Kind::Chars(_), INVALID) => Some(vec![0xFF]),
            (Kind::Chars(classes), _) => {
                classes.ranges(symbol).first().map(|&(first, _)| first.to_string().into_bytes())
            }
            (Kind::Pairs(_), _) => None,
        }
    }
}

fn has_raw_bytes(syntax: &Syntax) -> bool {
    syntax.classes.iter().any(|class| matches!(class, Class::Bytes(set) if !SymbolSet::ASCII.includes(set)))
}

impl Kind {
    /// What an assertion before `symbol` sees ahead, and what one after it sees behind.
    pub(crate) fn contexts(&self, symbol: u8) -> (Context, Context) {
        let side = |side: Side| match side {
            Side::Invalid => Context::Invalid,
            Side::Other => Context::Other,
            Side::Word => Context::Word,
        };
        match (self, symbol) {
            (_, 0..=127) => (Context::of_ascii(symbol), Context::of_ascii(symbol)),
            (Self::Chars(_), INVALID..FIRST_CLASS) => {
                (Context::Invalid, side(Side::of_invalid_symbol(symbol)))
            }
            (Self::Chars(classes), _) if classes.is_used(symbol) => {
                let side = if symbol >= classes.first_word { Context::Word } else { Context::Other };
                (side, side)
            }
            (Self::Pairs(_), FIRST_HALVES..SECOND_HALVES) => {
                (side(Side::of_first_half(symbol)), Context::Invalid)
            }
            (Self::Pairs(_), SECOND_HALVES..HALVES_END) => {
                (Context::Invalid, side(Side::of_second_half(symbol)))
            }
            _ => (Context::Invalid, Context::Invalid),
        }
    }
}
