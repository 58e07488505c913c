//! The option `lines`, as far as patterns can have it: no class takes a line feed, and every assertion takes
//! one for an edge of the input. The engine reads the other line ends as line feeds.

use regex_syntax::hir::Look;

use super::expr::{Around, Class, Expr};
use super::look::LookSet;
use super::pattern::{Exact, Near, Pattern};
use crate::symbols::SymbolSet;

/// Confines the matches of `patterns`, whose `arounds` and `classes` these are, to one line each. If they are `anchored`,
/// they start where their line does.
pub(super) fn confine(
    patterns: &mut [Pattern],
    arounds: &mut [Around],
    classes: &mut [Class],
    anchored: bool,
) {
    for class in classes {
        match class {
            Class::Bytes(bytes) => *bytes = *bytes & !SymbolSet::single(b'\n'),
            Class::Chars(ranges) => *ranges = without_line_feed(ranges),
        }
    }
    let in_lines = |expr: &Expr| {
        expr.rebuilt(&mut |node| match node {
            Expr::Assert(looks) => Some(Expr::Assert(looks.in_lines())),
            _ => None,
        })
    };
    for Pattern { expr, exact, .. } in patterns {
        let near = if let Some(Exact::Near(Near { expr, .. })) = exact { Some(expr) } else { None };
        for expr in near.into_iter().chain([expr]) {
            if let (true, Expr::Concat(items)) = (anchored, &mut *expr) {
                items.insert(0, Expr::Assert(LookSet::of(Look::Start)));
            }
            *expr = in_lines(expr);
        }
    }
    for Around { body, .. } in arounds {
        *body = in_lines(body);
    }
}

fn without_line_feed(ranges: &[(char, char)]) -> Vec<(char, char)> {
    let sides = ranges.iter().flat_map(|&(low, high)| [(low, high.min('\t')), (low.max('\x0B'), high)]);
    sides.filter(|(low, high)| low <= high).collect()
}
