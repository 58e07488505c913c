//! Gives each field of a parser its cell, and reports the fields that no fixed memory can hold.

use remealy_format::parser::{Cell, CellKind};

use crate::error::{Diagnostic, Error};
use crate::nfa::streamed::FieldCell;
use crate::source::record::{Field, FieldForm, Variant};
use crate::syntax::expr::Expr;
use crate::syntax::{Pattern, Syntax};

/// The cells of all patterns in order. `bindings` has the variant of each pattern, and the groups of its fields.
pub(crate) fn of_fields<'a>(
    syntax: &Syntax,
    bindings: impl Iterator<Item = (&'a Variant<'a>, &'a [usize])>,
) -> Result<Vec<FieldCell>, Error> {
    let (mut cells, mut diagnostics) = (Vec::new(), Vec::new());
    for (index, (pattern, (variant, groups))) in syntax.patterns.iter().zip(bindings).enumerate() {
        let mut at = 0_usize;
        for (field, &group) in variant.fields.iter().zip(groups) {
            match content(syntax, pattern, field, group) {
                Ok((kind, capacity)) => {
                    cells.push(FieldCell { pattern: index, group, cell: Cell { at, capacity, kind } });
                    at += Cell::HEAD + capacity;
                }
                // A variant with several patterns has its fields looked at for each.
                Err(diagnostic) if diagnostics.contains(&diagnostic) => {}
                Err(diagnostic) => diagnostics.push(diagnostic),
            }
        }
    }
    Error::check(diagnostics).map(|()| cells)
}

/// What the cell of `field` holds, and in how many bytes.
fn content(
    syntax: &Syntax,
    pattern: &Pattern,
    field: &Field<'_>,
    group: usize,
) -> Result<(CellKind, usize), Diagnostic> {
    let name = &field.name;
    match field.form() {
        FieldForm::Integer(bytes) => Ok((CellKind::Integer, bytes)),
        FieldForm::Span => Ok((CellKind::Text, 0)),
        FieldForm::Borrowed => {
            let hint = "give it a type with `FromStr`, such as `heapless::String<32>` or `String`";
            let message = format!("the field `{name}` cannot borrow from a stream, which is not kept: {hint}");
            Err(Diagnostic { span_id: field.span_id, message })
        }
        FieldForm::Parsed => longest(syntax, pattern, group).map(|bytes| (CellKind::Text, bytes)).ok_or_else(|| {
            let message = format!(
                "on a stream, the group of the field `{name}` needs a greatest length. Only a field that is written \
                 as an integer, such as `u32`, takes any"
            );
            about_group(pattern, group, &message, "bound each repeat in it: `{1,32}` for `+`, or `{0,32}` for `*`")
        }),
    }
}

/// A diagnostic that points to a group, where that can be done.
pub(crate) fn about_group(pattern: &Pattern, group: usize, message: &str, hint: &str) -> Diagnostic {
    let span = match group.checked_sub(1) {
        Some(index) => pattern.groups[index].span.clone(),
        None => Some(0..pattern.text.text.len()),
    };
    match span {
        Some(span) => pattern.text.diagnostic_at(span, message, hint),
        None => pattern.text.diagnostic(format!("{message}. It is group {group}, in a fragment: {hint}")),
    }
}

/// The most bytes of a group, if there is a bound.
fn longest(syntax: &Syntax, pattern: &Pattern, group: usize) -> Option<usize> {
    let mut longest = if group == 0 { syntax.extent(pattern).longest } else { Some(0) };
    pattern.expr.visit(&mut |expr| {
        if matches!(expr, Expr::Group { index, .. } if *index == group) {
            longest = syntax.extent_in(pattern, expr).longest;
        }
    });
    longest
}
