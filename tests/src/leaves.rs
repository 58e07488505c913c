//! The leaves of a pattern's syntax tree, as `regex-syntax` translates them.
//!
//! Oracles that need a pattern as it is written walk its `Ast` themselves. Its `Hir` will not do:
//! that merges `a|b` into one class, and has no place for a fragment that inherits flags.

use regex_syntax::ast::{self, Ast, RepetitionKind, RepetitionRange};
use regex_syntax::hir::Hir;
use regex_syntax::hir::translate::TranslatorBuilder;

/// The flags at one place in a pattern.
#[derive(Clone, Default)]
pub(crate) struct Flags {
    pub(crate) ascii: bool,
    pub(crate) case_insensitive: bool,
    /// The changes that are in force, such as `(?i)`, from the outermost.
    pub(crate) changes: Vec<ast::Flags>,
}

impl Flags {
    /// The flags at the start of the body of `group`.
    pub(crate) fn inside(&self, group: &ast::Group) -> Self {
        let mut flags = self.clone();
        flags.changes.extend(group.flags().cloned());
        flags
    }

    /// The meaning of a literal, class or assertion under these flags.
    pub(crate) fn leaf(&self, leaf: &Ast) -> Option<Hir> {
        let span = *leaf.span();
        let changes =
            self.changes.iter().map(|flags| Ast::flags(ast::SetFlags { span, flags: flags.clone() }));
        let whole = Ast::concat(ast::Concat { span, asts: changes.chain([leaf.clone()]).collect() });
        let mut builder = TranslatorBuilder::new();
        builder.utf8(false).unicode(!self.ascii).case_insensitive(self.case_insensitive);
        // The translator needs the pattern's text only to quote it in errors.
        builder.build().translate("", &whole).ok()
    }

    /// Whether `a` also matches `A`.
    pub(crate) fn ignores_case(&self) -> bool {
        let letter = ast::parse::Parser::new().parse("a").expect("a letter is a pattern");
        self.leaf(&letter) != Some(Hir::literal(*b"a"))
    }
}

/// The least and the most turns of a repeat.
pub(crate) fn turns(repetition: &ast::Repetition) -> (u32, Option<u32>) {
    match repetition.op.kind {
        RepetitionKind::ZeroOrOne => (0, Some(1)),
        RepetitionKind::ZeroOrMore => (0, None),
        RepetitionKind::OneOrMore => (1, None),
        RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
        RepetitionKind::Range(RepetitionRange::AtLeast(least)) => (least, None),
        RepetitionKind::Range(RepetitionRange::Bounded(least, most)) => (least, Some(most)),
    }
}
