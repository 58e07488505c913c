//! The option `ignore`: its class, and the patterns as a search on the raw input sees them.

use regex_syntax::ParserBuilder;
use regex_syntax::hir::HirKind;

use super::expr::{Class, Expr};
use super::leaves::class_of;
use super::pattern::{Exact, Syntax};
use crate::error::{Diagnostic, Text};
use crate::ids::ClassId;
use crate::symbols::SymbolSet;

/// The bytes of the class `text`. It is in the syntax `regex` whatever that of the patterns, so that
/// `[\r\n]` also serves plain strings.
pub(super) fn bytes(text: &Text) -> Result<SymbolSet, Diagnostic> {
    let parsed = ParserBuilder::new().unicode(false).utf8(false).build().parse(&text.text);
    let class = parsed.ok().map(|hir| hir.into_kind()).filter(|kind| match kind {
        HirKind::Literal(literal) => literal.0.len() == 1,
        kind => matches!(kind, HirKind::Class(_)),
    });
    match class.map(class_of) {
        Some(Class::Bytes(bytes)) => Ok(bytes),
        _ => Err(text.diagnostic_at(
            0..text.text.len(),
            "`ignore` takes one class of bytes",
            r"write it as `[\r\n]`, `\s` or `[\x00\xFF]`",
        )),
    }
}

impl Syntax {
    /// The set as starts and findings see it. The scan reads a copy of the input without the ignored bytes,
    /// but those searches read the input itself, where any number of them may follow each class.
    pub(crate) fn with_ignored_bytes(&self) -> Result<Self, Diagnostic> {
        if let Some(pattern) = self.patterns.iter().find(|pattern| pattern.has_registers) {
            let message = "with `ignore`, starts cannot be found for back-references, or for variables that are bound at run time";
            return Err(pattern.text.diagnostic(message));
        }
        let mut padded = self.clone();
        padded.classes.push(Class::Bytes(self.ignored));
        let body = Expr::Class(ClassId::new(self.classes.len())).into();
        let padding = Expr::Repeat { body, min: 0, max: None, greedy: true };
        let mut pad = |node: &Expr| {
            matches!(node, Expr::Class(_)).then(|| Expr::Concat(vec![node.clone(), padding.clone()]))
        };
        for pattern in &mut padded.patterns {
            pattern.exact.get_or_insert_with(|| Exact::Around(pattern.expr.clone()));
            pattern.expr = pattern.expr.rebuilt(&mut pad);
        }
        Ok(padded)
    }
}
