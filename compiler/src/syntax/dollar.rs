//! PCRE's `$`, which holds at the end of input and also before a last line feed.
//!
//! It is the look-ahead `(?=\n?\z)`, and becomes that where it must. But most patterns have it only at their end,
//! where there is a way that is faster and also serves back-references. To the automata it is then `\z`, and for
//! the rules that have it the engine takes the place before a last line feed for the end of input too. This gives
//! PCRE's matches if such a rule has no other assertion that tells the two apart, and never reads on after its `$`.
//!
//! The engines for groups look at the input itself. They see a last line feed as [`Context::Other`], which bytes
//! never give, so the rules of a set can share one of their automata.

use regex_syntax::hir::Look;

use super::expr::{Around, Class, Expr};
use super::look::{Context, LookSet};
use super::pattern::{Exact, Near, Pattern};
use super::translate::Translator;
use crate::ids::AroundId;
use crate::source::{Options, Product};
use crate::symbols::SymbolSet;

/// For each output, whether the engine has to see to its `$`. It is empty if none has one, or if they have become
/// look-aheads.
pub(super) fn resolve(
    patterns: &mut [Pattern],
    translator: &mut Translator<'_>,
    options: &Options,
) -> Vec<bool> {
    let mut has_dollar = Vec::new();
    for pattern in patterns.iter().filter(|pattern| pattern.has_dollar()) {
        has_dollar.resize(translator.outputs.len(), false);
        has_dollar[pattern.output.index()] = true;
    }
    let tells_apart = |looks: LookSet| {
        looks != LookSet::DOLLAR && looks.before(Context::Edge) != looks.before(Context::LineFeed)
    };
    let needs_look_ahead = |pattern: &Pattern| {
        has_dollar.get(pattern.output.index()) == Some(&true)
            && (pattern.has_assertion(tells_apart)
                || ends_at_dollar(pattern.written(), false, &translator.leaves.classes.values).is_none())
    };
    // The engine holds the last line feed back, which it cannot do while it also holds matches or drops bytes.
    let has_other_delays = !translator.arounds.values.is_empty() || options.ignore.is_some();
    if has_other_delays || options.product != Product::Scanner || patterns.iter().any(needs_look_ahead) {
        as_look_aheads(patterns, translator);
        return Vec::new();
    }
    for pattern in patterns.iter_mut().filter(|_| !has_dollar.is_empty()) {
        let expr = if let Some(Exact::Near(Near { expr, .. })) = &mut pattern.exact {
            expr
        } else {
            &mut pattern.expr
        };
        *expr = expr.rebuilt(&mut |node| match node {
            Expr::Assert(looks) if *looks != LookSet::DOLLAR => Some(Expr::Assert(looks.beside_dollar())),
            _ => None,
        });
    }
    has_dollar
}

/// Puts `(?=\n?\z)` in the place of each `$`.
fn as_look_aheads(
    patterns: &mut [Pattern],
    Translator { leaves, arounds, diagnostics, .. }: &mut Translator<'_>,
) {
    let body = Expr::Class(leaves.intern(&Class::Bytes(SymbolSet::single(b'\n')))).into();
    let body =
        vec![Expr::Repeat { body, min: 0, max: Some(1), greedy: true }, Expr::Assert(LookSet::of(Look::End))];
    let dollar = Expr::Around(AroundId::new(arounds.values.len()));
    let mut replace = |node: &Expr| (*node == Expr::Assert(LookSet::DOLLAR)).then(|| dollar.clone());
    for around in &mut arounds.values {
        around.body = around.body.rebuilt(&mut replace);
    }
    arounds.values.push(Around { is_behind: false, is_negated: false, body: Expr::Concat(body) });
    for Pattern { expr, exact, text, .. } in patterns.iter_mut().filter(|pattern| pattern.has_dollar()) {
        if exact.is_some() {
            let message =
                "here PCRE's `$` is a look-ahead, which a pattern with `mismatches` or `edits` cannot have";
            diagnostics.push(text.diagnostic_at(0..text.text.len(), message, r"write `\z` or `(?m)$`"));
        }
        *expr = expr.rebuilt(&mut replace);
    }
}

/// Whether `expr` may end where a `$` has held, given whether it may begin `at_dollar`. `None` if it may read a
/// line feed there.
fn ends_at_dollar(expr: &Expr, at_dollar: bool, classes: &[Class]) -> Option<bool> {
    let takes_line_feed = |class: &Class| matches!(class, Class::Bytes(bytes) if bytes.contains(b'\n'));
    match expr {
        Expr::Empty | Expr::Around(_) | Expr::Mark(_) => Some(at_dollar),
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
