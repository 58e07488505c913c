//! Builds the position automaton of each output of a set of patterns.

use super::around::positions::{self, LateReports};
use super::contexts::{self, Start};
use super::glushkov::{Form, Glushkov, NearUse, SizeBudget};
use super::guarded::Guarded;
use super::positions::Positions;
use crate::alphabet::Alphabet;
use crate::error::{Diagnostic, Error};
use crate::ids::OutputId;
use crate::source::{Options, Product};
use crate::syntax::expr::Expr;
use crate::syntax::{Exact, Pattern, Syntax};

/// One position automaton for each output, of a set without look-around.
pub(crate) fn per_output(
    syntax: &Syntax,
    alphabet: &Alphabet,
    start: Start,
) -> Result<Vec<Positions>, Error> {
    let late = &mut LateReports::new(syntax.outputs.len());
    Ok(of_outputs((syntax, alphabet), (start, &Options::default()), &|_| true, late)?
        .into_iter()
        .map(|(_, positions)| positions)
        .collect())
}

/// The position automaton of each output that is `wanted`. The plan shares out whole outputs among the parts of a
/// machine, because an output that was in two parts could be reported twice.
///
/// Look-around needs a start that is `Anywhere` or at the `Origin`, and may add to the reports that are `late`.
/// A rule that is one [`Guarded`] pattern can also be read `Backward`.
pub(crate) fn of_outputs(
    (syntax, alphabet): (&Syntax, &Alphabet),
    (start, options): (Start, &Options),
    wanted: &dyn Fn(OutputId) -> bool,
    late: &mut LateReports,
) -> Result<Vec<(OutputId, Positions)>, Error> {
    let mut rules: Vec<RuleAutomata> = syntax.outputs.iter().map(|_| RuleAutomata::default()).collect();
    let mut diagnostics = Vec::new();
    let mut budget = SizeBudget::new();
    for pattern in &syntax.patterns {
        for &output in pattern.outputs.iter().filter(|&&output| wanted(output)) {
            let added = rules[output.index()].add(
                (pattern, output),
                (syntax, alphabet),
                (start, options),
                &mut budget,
                late,
            );
            if let Err(diagnostic) = added {
                diagnostics.push(diagnostic);
                break;
            }
        }
        // Finding that a look-around is too large takes long, so a set of many such is not read to its end.
        if budget.is_spent() || pattern.looks_around() && diagnostics.len() >= MAX_REFUSALS {
            break;
        }
    }
    Error::check(diagnostics)?;
    let resolve = |(output, RuleAutomata { plain, resolved }): (OutputId, RuleAutomata)| {
        let graph = if start == Start::Backward { plain.reversed() } else { plain };
        let plain = contexts::resolve(graph, output, alphabet, start);
        (output, if resolved.is_empty() { plain } else { Positions::union(resolved.iter().chain([&plain])) })
    };
    Ok((0..).map(OutputId).zip(rules).filter(|&(output, _)| wanted(output)).map(resolve).collect())
}

/// How many patterns with look-around are named in one build.
const MAX_REFUSALS: usize = 32;

/// The patterns of one output.
#[derive(Default)]
struct RuleAutomata {
    plain: Glushkov,
    /// Each of those with look-around.
    resolved: Vec<Positions>,
}

impl RuleAutomata {
    fn add(
        &mut self,
        (pattern, output): (&Pattern, OutputId),
        (syntax, alphabet): (&Syntax, &Alphabet),
        (start, options): (Start, &Options),
        budget: &mut SizeBudget,
        late: &mut LateReports,
    ) -> Result<(), Diagnostic> {
        if start == Start::Backward && pattern.looks_around() {
            let guarded = Guarded::new(pattern, syntax, alphabet).expect("no other is read backwards");
            let mut core = Glushkov::default();
            core.add(&guarded.core, Form::Compact(output), alphabet, budget)
                .map_err(|message| pattern.text.diagnostic(message))?;
            let mut positions = contexts::resolve(core.reversed(), output, alphabet, start);
            guarded.guard(&mut positions);
            self.resolved.push(positions);
            return Ok(());
        }
        let resolves =
            pattern.looks_around() || options.product == Product::Hardware && !syntax.ignored.is_empty();
        let mut own = Glushkov::default();
        let graph = if resolves { &mut own } else { &mut self.plain };
        // If a match may start anywhere, `a*b` ends wherever `b` does. But with a variable whose
        // value is empty, trimming could leave an empty match, which is not reported.
        let trims = start == Start::Anywhere && !pattern.may_be_empty;
        let added = match &pattern.exact {
            Some(Exact::Near(near)) => {
                let purpose = match trims {
                    false => NearUse::Starts,
                    true if options.small => NearUse::Ends,
                    true => NearUse::FilteredEnds,
                };
                graph.add_near(near, (output, purpose), alphabet, budget)
            }
            _ if trims => {
                graph.add(&trimmed(pattern, output, syntax, options), Form::Compact(output), alphabet, budget)
            }
            _ => graph.add(pattern.written(), Form::Compact(output), alphabet, budget),
        };
        added.map_err(|message| pattern.text.diagnostic(message))?;
        if resolves {
            debug_assert!(matches!(start, Start::Anywhere | Start::Origin));
            let positions = positions::resolve(
                own,
                (pattern, output),
                (syntax, alphabet),
                start == Start::Origin,
                (options.product, late),
            )?;
            budget.spend(&positions).map_err(|message| pattern.text.diagnostic(message))?;
            self.resolved.push(positions);
        }
        Ok(())
    }
}

/// An expression with the same ends as `pattern`, given that a match may start anywhere.
///
/// `(?<=foo)bar` ends wherever `foobar` does, and that needs no deterministic machine for what is behind.
fn trimmed(pattern: &Pattern, output: OutputId, syntax: &Syntax, options: &Options) -> Expr {
    fn first_mut(expr: &mut Expr) -> Option<&mut Expr> {
        match expr {
            Expr::Concat(items) => first_mut(items.first_mut()?),
            _ => Some(expr),
        }
    }
    // What is trimmed may have a look-ahead that a start is waiting for.
    let trim =
        |expr: Expr| if options.spans && pattern.looks_around() { expr } else { expr.trim_start(output) };
    let mut expr = trim(pattern.written().clone());
    while let Some(first @ &mut Expr::Around(id)) = first_mut(&mut expr) {
        let around = &syntax.arounds[id.index()];
        if !around.is_behind || around.is_negated {
            break;
        }
        *first = around.body.clone();
        expr = trim(expr);
    }
    expr
}
