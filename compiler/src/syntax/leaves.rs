//! The meaning of literals, classes and assertions, as `regex-syntax` gives it.

use std::collections::HashMap;

use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{self, HirKind};

use super::expr::{Class, Expr};
use super::look::LookSet;
use crate::ids::{ClassId, Interner};
use crate::symbols::SymbolSet;

/// The flags in force at one place in a pattern. The parser has dealt with `x`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Flags {
    pub(super) case_insensitive: bool,
    pub(super) unicode: bool,
    multi_line: bool,
    dot_matches_new_line: bool,
    crlf: bool,
    pub(super) swap_greed: bool,
}

impl Flags {
    pub(super) fn new(unicode: bool, case_insensitive: bool) -> Self {
        Self { unicode, case_insensitive, ..Self::default() }
    }

    /// Applies a change such as `(?i-u)`.
    pub(super) fn apply(&mut self, changes: &ast::Flags) {
        use ast::Flag::*;
        for (flag, value) in [
            (CaseInsensitive, &mut self.case_insensitive),
            (Unicode, &mut self.unicode),
            (MultiLine, &mut self.multi_line),
            (DotMatchesNewLine, &mut self.dot_matches_new_line),
            (CRLF, &mut self.crlf),
            (SwapGreed, &mut self.swap_greed),
        ] {
            *value = changes.flag_state(flag).unwrap_or(*value);
        }
    }
}

/// Translates leaves, and numbers their classes. It caches its answers, because folding the case of a
/// large class takes milliseconds.
pub(super) struct Leaves {
    pub(super) classes: Interner<Class>,
    /// Whether any leaf so far was a Unicode word boundary.
    pub(super) unicode_words: bool,
    /// The translation of each leaf so far, by its flags and its text.
    known: HashMap<(Flags, String), Expr>,
    /// The class of each plain ASCII literal, of which a dictionary has many thousands.
    ascii: [Option<ClassId>; 128],
}

impl Leaves {
    pub(super) fn new() -> Self {
        Self { classes: Interner::default(), unicode_words: false, known: HashMap::new(), ascii: [None; 128] }
    }

    /// Translates `leaf`, a node without children that was parsed from `pattern`.
    pub(super) fn translate(&mut self, pattern: &str, leaf: &Ast, flags: Flags) -> Result<Expr, hir::Error> {
        if let Ast::Literal(literal) = leaf
            && literal.c.is_ascii()
            && !flags.case_insensitive
        {
            let byte = literal.c as u8;
            let class = self.ascii[usize::from(byte)]
                .unwrap_or_else(|| self.intern(&Class::Bytes(SymbolSet::single(byte))));
            self.ascii[usize::from(byte)] = Some(class);
            return Ok(Expr::Class(class));
        }
        let written = &pattern[leaf.span().start.offset..leaf.span().end.offset];
        let key = (flags, written.to_owned());
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let hir = TranslatorBuilder::new()
            .utf8(false)
            .unicode(flags.unicode)
            .case_insensitive(flags.case_insensitive)
            .multi_line(flags.multi_line)
            .dot_matches_new_line(flags.dot_matches_new_line)
            .crlf(flags.crlf)
            .build()
            .translate(pattern, leaf)?;
        let expr = match hir.into_kind() {
            HirKind::Look(look) => {
                self.unicode_words |= hir::LookSet::singleton(look).contains_word_unicode();
                Expr::Assert(LookSet::of(look))
            }
            kind => Expr::Class(self.intern(&class_of(kind))),
        };
        self.known.insert(key, expr.clone());
        Ok(expr)
    }

    /// A class that matches nothing.
    pub(super) fn nothing(&mut self) -> Expr {
        Expr::Class(self.intern(&Class::Bytes(SymbolSet::EMPTY)))
    }

    /// An alternation of exactly these strings, whatever the flags. It has at least one alternative.
    pub(super) fn any_of(&mut self, strings: &[Vec<u8>]) -> Expr {
        let nothing = strings.is_empty().then_some(self.nothing());
        Expr::Alt(strings.iter().map(|string| self.literal(string)).chain(nothing).collect())
    }

    /// A class for each character of `bytes`, and for each byte that is not UTF-8.
    fn literal(&mut self, bytes: &[u8]) -> Expr {
        let of_byte = |&byte: &u8| Class::Bytes(SymbolSet::single(byte));
        let of_char = |c: char| if c.is_ascii() { of_byte(&(c as u8)) } else { Class::Chars(vec![(c, c)]) };
        let classes = bytes
            .utf8_chunks()
            .flat_map(|chunk| chunk.valid().chars().map(of_char).chain(chunk.invalid().iter().map(of_byte)));
        Expr::Concat(classes.map(|class| Expr::Class(self.intern(&class))).collect())
    }

    pub(super) fn intern(&mut self, class: &Class) -> ClassId {
        ClassId::new(self.classes.intern(class))
    }
}

/// The class of a translated leaf that is no assertion.
pub(super) fn class_of(leaf: HirKind) -> Class {
    let chars = |ranges: Vec<(char, char)>| match ranges.last() {
        Some((_, last)) if !last.is_ascii() => Class::Chars(ranges),
        _ => Class::Bytes(ranges.iter().flat_map(|&(low, high)| low as u8..=high as u8).collect()),
    };
    match leaf {
        HirKind::Literal(hir::Literal(bytes)) => match std::str::from_utf8(&bytes) {
            Ok(text) => chars(text.chars().map(|c| (c, c)).collect()),
            Err(_) => Class::Bytes(bytes.iter().copied().collect()),
        },
        HirKind::Class(hir::Class::Unicode(class)) => {
            chars(class.iter().map(|range| (range.start(), range.end())).collect())
        }
        HirKind::Class(hir::Class::Bytes(class)) => {
            Class::Bytes(class.iter().flat_map(|range| range.start()..=range.end()).collect())
        }
        _ => unreachable!("a leaf of the syntax is one character, byte or assertion"),
    }
}
