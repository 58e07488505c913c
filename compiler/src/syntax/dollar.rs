//! PCRE's `$`, which holds at the end of input and also before a last line feed.
//!
//! That takes two bytes of look-ahead, and automata have one. So to them it is `\z`, and for the rules that have
//! it the engine takes the place before a last line feed for the end of input too. This gives PCRE's matches if
//! such a rule has no other assertion that tells the two apart, and never reads on after its `$`.

use super::expr::{Class, Expr};
use super::look::{Context, LookSet};
use super::pattern::Pattern;
use crate::error::Diagnostic;

const HINT: &str = r"write `\z`, `\n?\z` or `(?m)$` for the `$`, or set the option `lines`";

impl Pattern {
    /// Refuses it if it would go wrong in one automaton with a `$`.
    pub(crate) fn check_beside_dollar(&self) -> Option<Diagnostic> {
        let tells_apart = |looks: LookSet| {
            looks != LookSet::DOLLAR && looks.before(Context::Edge) != looks.before(Context::LineFeed)
        };
        let message = r"PCRE's `$` cannot be in one rule with `\z`, `\R` or `(?m)^`";
        self.has_assertion(tells_apart)
            .then(|| self.text.diagnostic_at(0..self.text.text.len(), message, HINT))
    }
}

/// For each of so many `outputs`, whether it has a `$`. It is empty if none has.
pub(super) fn outputs(
    patterns: &[Pattern],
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
    let beside = patterns.iter().filter(|pattern| has_dollar.get(pattern.output.index()) == Some(&true));
    diagnostics.extend(beside.filter_map(Pattern::check_beside_dollar));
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
