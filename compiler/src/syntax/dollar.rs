//! PCRE's `$`, which holds at the end of input and also before a last line feed.
//!
//! That takes two bytes of look-ahead, and automata have one. So to them it is `\z`, and for the rules that have
//! it the engine takes the place before a last line feed for the end of input too. This gives PCRE's matches if
//! such a rule has no other assertion that tells the two apart, and never reads on after its `$`.
//!
//! The engines for groups look at the input itself. They see a last line feed as [`Context::Other`], which bytes
//! never give, so the rules of a set can share one of their automata.

use super::expr::{Class, Expr};
use super::look::{Context, LookSet};
use super::pattern::Pattern;
use crate::error::Diagnostic;

const HINT: &str = r"write `\z`, `\n?\z` or `(?m)$` for the `$`, or set the option `lines`";

/// For each of so many `outputs`, whether it has a `$`. It is empty if none has, and otherwise the other
/// assertions of `patterns` learn of the last line feed.
pub(super) fn outputs(
    patterns: &mut [Pattern],
    classes: &[Class],
    outputs: usize,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<bool> {
    let mut has_dollar = Vec::new();
    for Pattern { expr, text, output, .. } in patterns.iter().filter(|pattern| pattern.has_dollar()) {
        has_dollar.resize(outputs, false);
        has_dollar[output.index()] = true;
        if ends_at_dollar(expr, false, classes).is_none() {
            let message = "a line feed cannot be matched after PCRE's `$`";
            diagnostics.push(text.diagnostic_at(0..text.text.len(), message, HINT));
        }
    }
    let tells_apart = |looks: LookSet| {
        looks != LookSet::DOLLAR && looks.before(Context::Edge) != looks.before(Context::LineFeed)
    };
    for pattern in patterns.iter_mut().filter(|_| !has_dollar.is_empty()) {
        if has_dollar[pattern.output.index()] && pattern.has_assertion(tells_apart) {
            let (text, message) =
                (&pattern.text, r"PCRE's `$` cannot be in one rule with `\z`, `\R` or `(?m)^`");
            diagnostics.push(text.diagnostic_at(0..text.text.len(), message, HINT));
        }
        pattern.expr = pattern.expr.rebuilt(&mut |node| match node {
            Expr::Assert(looks) if *looks != LookSet::DOLLAR => Some(Expr::Assert(looks.beside_dollar())),
            _ => None,
        });
    }
    has_dollar
}

/// Whether `expr` may end where a `$` has held, given whether it may begin `at_dollar`. `None` if it may read a
/// line feed there.
fn ends_at_dollar(expr: &Expr, at_dollar: bool, classes: &[Class]) -> Option<bool> {
    let takes_line_feed = |class: &Class| matches!(class, Class::Bytes(bytes) if bytes.contains(b'\n'));
    match expr {
        Expr::Empty | Expr::Mark(_) => Some(at_dollar),
        Expr::Assert(looks) => Some(at_dollar || *looks == LookSet::DOLLAR),
        Expr::Class(class) => (!at_dollar || !takes_line_feed(&classes[class.index()])).then_some(false),
        Expr::Variable(_) | Expr::Reference { .. } => (!at_dollar).then_some(false),
        Expr::Concat(items) => items.iter().try_fold(at_dollar, |at, item| ends_at_dollar(item, at, classes)),
        Expr::Alt(items) => {
            items.iter().try_fold(false, |any, item| Some(ends_at_dollar(item, at_dollar, classes)? | any))
        }
        Expr::Group { body, .. } => ends_at_dollar(body, at_dollar, classes),
        Expr::Repeat { body, min, max, .. } => {
            let after_one = ends_at_dollar(body, at_dollar, classes)?;
            // The next round begins there. To walk the body again would take exponential time in nested
            // repeats, so any line feed in it counts.
            let mut may_read = false;
            if after_one && *max != Some(1) {
                body.visit(&mut |node| {
                    let is_leaf = matches!(node, Expr::Class(_) | Expr::Reference { .. });
                    may_read |= is_leaf && ends_at_dollar(node, true, classes).is_none();
                });
            }
            (!may_read).then_some(after_one || at_dollar && *min == 0)
        }
    }
}
