//! Patterns with `mismatches` or `edits`: what they may not have, and their outlines.

use super::expr::{Class, Expr};
use super::leaves::Leaves;
use super::pattern::{Exact, Near, Pattern};
use crate::error::Diagnostic;
use crate::limits;
use crate::source::{Options, Tolerance};
use crate::symbols::SymbolSet;

/// Lets `pattern` also match text that differs by as much as `tolerance`. Without `counts_chars` it counts bytes.
pub(super) fn loosen(
    pattern: &mut Pattern,
    Tolerance { mut errors, indels }: Tolerance,
    counts_chars: bool,
    leaves: &mut Leaves,
    options: &Options,
) -> Result<(), Diagnostic> {
    let (text, option) = (&pattern.text, if indels { "edits" } else { "mismatches" });
    let refuse = |message: String, hint: &str| Err(text.diagnostic_at(0..text.text.len(), message, hint));
    if pattern.has_registers || pattern.expr.has_around() {
        let what = "look-around, back-references or variables that are bound at run time";
        return refuse(format!("a pattern with `{option}` cannot have {what}"), "");
    } else if options.findings {
        let message =
            format!("findings and captures are those of the `regex` crate, which has no `{option}`");
        return refuse(message, "use `spans`, or `remealy scan --longest`");
    }
    let expr = if counts_chars { pattern.expr.clone() } else { in_bytes(&pattern.expr, leaves) };
    let (shortest, longest) = (fewest_classes(&expr).to_mark, expr.longest());
    if indels && errors >= shortest {
        let message =
            format!("with `edits = {errors}` this can match the empty string, and so would match everywhere");
        return refuse(
            message,
            &format!("its shortest match has a length of {shortest}, so allow fewer edits"),
        );
    }
    // No text has more mismatches than letters.
    errors = errors.min(longest.unwrap_or(usize::MAX));
    if expr.size().saturating_mul(errors.saturating_add(1)) > limits::PATTERN_POSITIONS / 2 {
        let limit = limits::PATTERN_POSITIONS;
        return refuse(
            format!("with its `{option}`, this pattern is over the size limit of {limit} positions"),
            "",
        );
    }

    let any = leaves.intern(&if counts_chars {
        Class::Chars(vec![('\0', char::MAX)])
    } else {
        Class::Bytes(SymbolSet::ALL)
    });
    // A class of characters among bytes has several, and one error can stand for it.
    let widest = if counts_chars
        || expr.count(&|class| matches!(leaves.classes.values[class.index()], Class::Chars(_))) == 0
    {
        1
    } else {
        char::MAX.len_utf8()
    };
    let slack = if indels { errors } else { 0 };
    let (min, max) = ((shortest - slack) as u32, longest.map(|longest| (widest * longest + slack) as u32));
    let text = Expr::Repeat { body: Expr::Class(any).into(), min, max, greedy: true };
    // The assertion stands for any that the pattern has at its end.
    let mut outline = vec![text];
    outline.extend(pattern.has_assertion(|_| true).then_some(Expr::UNKNOWN));
    outline.extend(pattern.outputs.iter().map(|&output| Expr::Mark(output)));
    pattern.exact = Some(Exact::Near(Near { expr, errors, indels, any }));
    pattern.expr = Expr::Concat(outline);
    Ok(())
}

/// `expr` with each single character beyond ASCII as the bytes of its UTF-8.
fn in_bytes(expr: &Expr, leaves: &mut Leaves) -> Expr {
    expr.rebuilt(&mut |node| {
        let &Expr::Class(class) = node else { return None };
        let Class::Chars(ranges) = &leaves.classes.values[class.index()] else { return None };
        let &[(low, high)] = &ranges[..] else { return None };
        let byte = |byte| Expr::Class(leaves.intern(&Class::Bytes(SymbolSet::single(byte))));
        (low == high).then(|| Expr::Concat(low.to_string().bytes().map(byte).collect()))
    })
}

/// The fewest classes on a way from the start of an expression.
struct Fewest {
    to_end: usize,
    /// `usize::MAX` if it has no mark.
    to_mark: usize,
}

fn fewest_classes(expr: &Expr) -> Fewest {
    let without_mark = |to_end| Fewest { to_end, to_mark: usize::MAX };
    match expr {
        Expr::Class(_) => without_mark(1),
        Expr::Mark(_) => Fewest { to_end: 0, to_mark: 0 },
        Expr::Concat(items) => {
            items.iter().map(fewest_classes).fold(without_mark(0), |before, item| Fewest {
                to_end: before.to_end + item.to_end,
                to_mark: before.to_mark.min(item.to_mark.saturating_add(before.to_end)),
            })
        }
        Expr::Alt(items) => items.iter().map(fewest_classes).fold(without_mark(usize::MAX), |one, other| {
            Fewest { to_end: one.to_end.min(other.to_end), to_mark: one.to_mark.min(other.to_mark) }
        }),
        Expr::Group { body, .. } => fewest_classes(body),
        Expr::Repeat { body, min, .. } => {
            let body = fewest_classes(body);
            Fewest { to_end: body.to_end * *min as usize, ..body }
        }
        _ => without_mark(0),
    }
}
