//! Finds the patterns that can never match, such as `[a&&b]` and `a\bb`.
//!
//! It walks a pattern once, with the pairs of contexts that can be around each place, as a [`LookSet`]. If
//! none is left at the end, no input gets there. Where it cannot tell, it keeps more pairs, so a warning is
//! always true.

use super::expr::{Class, Expr, ascii_members};
use super::look::{Context, LookSet};
use super::pattern::Pattern;
use crate::error::Diagnostic;
use crate::symbols::SymbolSet;

/// Some contexts. Bit `n` is `Context::ALL[n]`.
type Contexts = u8;

const BEYOND_ASCII: Contexts =
    1 << Context::Word as u8 | 1 << Context::Other as u8 | 1 << Context::Invalid as u8;
const NOWHERE: LookSet = LookSet(0);

/// A warning for each of `patterns` that can never match.
pub(super) fn warnings(
    patterns: &[Pattern],
    classes: &[Class],
    by_lines: bool,
    ignored: SymbolSet,
) -> Vec<Diagnostic> {
    let contexts: Vec<Contexts> = classes.iter().map(|class| contexts_of(class, ignored)).collect();
    let mut warnings = Vec::new();
    // A pattern with marks may be there only for those.
    for Pattern { expr, text, .. } in patterns.iter().filter(|pattern| !pattern.has_marks) {
        if after(expr, LookSet::OPEN, &contexts) == NOWHERE {
            let hint = match expr.count(&|class| contexts[class.index()] == 0) {
                0 => {
                    "an assertion in it cannot hold where it stands. For `^` or `$` itself, put `\\` before it"
                }
                _ if !ignored.is_empty() => "it needs a byte that is ignored, or a class in it is empty",
                _ if by_lines => "it needs a line feed, which no line has, or a class in it is empty",
                _ => {
                    "a class in it is empty. In the syntax `regex`, unlike `re2`, `&&` and `--` are operators"
                }
            };
            warnings.push(text.diagnostic_at(0..text.text.len(), "this pattern can never match", hint));
        }
    }
    warnings
}

/// The contexts that the members of `class` may give.
fn contexts_of(class: &Class, ignored: SymbolSet) -> Contexts {
    let (ascii, has_others) = match class {
        Class::Bytes(bytes) => (*bytes & SymbolSet::ASCII, !(SymbolSet::ASCII | ignored).includes(bytes)),
        Class::Chars(ranges) => (ascii_members(ranges).collect(), true),
    };
    let others = if has_others { BEYOND_ASCII } else { 0 };
    (ascii & !ignored).iter().fold(others, |contexts, byte| contexts | 1 << Context::of_ascii(byte) as u8)
}

/// The pairs that have one of `contexts` behind.
fn behind(contexts: Contexts) -> LookSet {
    let mut table = 0;
    for context in 0..u8::BITS {
        table |= u64::from(contexts >> context & 1) * (0xFF << (8 * context));
    }
    LookSet(table)
}

/// The pairs of contexts that can be around the end of `expr`, given those `around` its start.
fn after(expr: &Expr, around: LookSet, classes: &[Contexts]) -> LookSet {
    match expr {
        _ if around.0 == 0 => NOWHERE,
        Expr::Empty | Expr::Around(_) | Expr::Mark(_) => around,
        // What can follow it has a check of its own.
        Expr::Assert(LookSet::DOLLAR) => around,
        Expr::Assert(looks) => LookSet(around.0 & looks.0),
        Expr::Class(class) => {
            let [a, b, c, d, e, f, g, h] = around.0.to_le_bytes();
            let read = (a | b | c | d | e | f | g | h) & classes[class.index()];
            // A byte beyond ASCII can look different from its two sides.
            behind(if read & BEYOND_ASCII == 0 { read } else { read | BEYOND_ASCII })
        }
        Expr::Variable(_) | Expr::Reference { .. } => LookSet::OPEN,
        Expr::Concat(items) => items.iter().fold(around, |around, item| after(item, around, classes)),
        Expr::Alt(items) => LookSet(items.iter().fold(0, |all, item| all | after(item, around, classes).0)),
        Expr::Group { body, .. } => after(body, around, classes),
        Expr::Repeat { body, min, max, .. } => {
            let (once, skipped) = (after(body, around, classes), if *min == 0 { around } else { NOWHERE });
            // Walking the body again would take exponential time in nested repeats. Later rounds read
            // nothing, and so add no pair, or they leave some symbol behind.
            let has_more = once != NOWHERE && *max != Some(1);
            let later = if has_more { behind(!(1 << Context::Edge as u8)) } else { NOWHERE };
            LookSet(skipped.0 | once.0 | later.0)
        }
    }
}
