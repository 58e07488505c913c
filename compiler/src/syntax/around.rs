//! Look-around in a set: what it cannot go with, the outlines of its patterns, and how far back it sees.

use remealy_format::starts::RUN_UP;

use super::expr::Expr;
#[cfg(feature = "macros")]
use super::look::{Context, LookSet};
use super::pattern::{Exact, Pattern, Syntax};
use crate::error::Diagnostic;

/// Gives each pattern with look-around its outline. Returns a diagnostic for each whose rule needs registers too.
pub(super) fn outline(patterns: &mut [Pattern], outputs: usize) -> Vec<Diagnostic> {
    let mut has_registers = vec![false; outputs];
    for output in patterns.iter().filter(|pattern| pattern.has_registers).flat_map(|pattern| &pattern.outputs)
    {
        has_registers[output.index()] = true;
    }
    let mut diagnostics = Vec::new();
    for pattern in patterns {
        if pattern.expr.has_around() {
            let outline =
                pattern.expr.rebuilt(&mut |node| matches!(node, Expr::Around(_)).then_some(Expr::UNKNOWN));
            pattern.exact = Some(Exact::Around(std::mem::replace(&mut pattern.expr, outline)));
        }
        if pattern.exact.is_some() && pattern.outputs.iter().any(|output| has_registers[output.index()]) {
            diagnostics.push(pattern.text.diagnostic(
                "a rule with back-references, or with variables that are bound at run time, cannot also have \
                 look-around, `mismatches` or `edits`. Beside look-around or `ignore`, PCRE's `$` is a look-ahead \
                 too: write `\\z` or `(?m)$`",
            ));
        }
    }
    diagnostics
}

impl Syntax {
    /// Refuses look-around, for a `product` that has none.
    pub(crate) fn refuse_look_around(&self, product: &str) -> Result<(), Diagnostic> {
        let Some(pattern) =
            self.patterns.iter().find(|pattern| pattern.looks_around() || pattern.has_dollar())
        else {
            return Ok(());
        };
        Err(pattern.text.diagnostic(format!(
            "{product} cannot have look-around, or PCRE's `$`, which looks past a last line feed. Use `\\b`, `\\z` \
             or `(?m)$`, or match the context too"
        )))
    }

    /// Whether `expr` matches an input that is empty.
    #[cfg(feature = "macros")]
    pub(crate) fn matches_empty_input(&self, expr: &Expr) -> bool {
        let settled = expr.rebuilt(&mut |node| {
            let around = &self.arounds[if let Expr::Around(id) = node { id.index() } else { return None }];
            let holds = self.matches_empty_input(&around.body) != around.is_negated;
            Some(Expr::Assert(LookSet::when(|_, _| holds)))
        });
        settled.matches_empty().holds(Context::Edge, Context::Edge)
    }

    /// How many bytes before a place decide all that the assertions of `pattern` see behind it. `None` if there
    /// is no bound. It is a plain run-up only without look-around.
    pub(crate) fn sight_behind(&self, pattern: &Pattern) -> Option<usize> {
        match &pattern.exact {
            _ if !self.ignored.is_empty() => None,
            Some(Exact::Around(expr)) => Some(self.bytes_behind(pattern, expr)?.max(1) + RUN_UP),
            _ => Some(RUN_UP),
        }
    }

    fn bytes_behind(&self, pattern: &Pattern, expr: &Expr) -> Option<usize> {
        let mut arounds = Vec::new();
        expr.visit(&mut |node| arounds.extend(if let Expr::Around(id) = node { Some(*id) } else { None }));
        arounds.into_iter().map(|id| &self.arounds[id.index()]).try_fold(0, |most, around| {
            let own = if around.is_behind { self.extent_in(pattern, &around.body).longest? } else { 0 };
            Some((own + self.bytes_behind(pattern, &around.body)?).max(most))
        })
    }
}
