//! Builds the position automaton of each output of a set of patterns.

use super::contexts::{self, Start};
use super::glushkov::{Form, Glushkov, SizeBudget};
use super::positions::Positions;
use crate::alphabet::Alphabet;
use crate::error::Error;
use crate::ids::OutputId;
use crate::syntax::Syntax;

/// One position automaton for each output. The plan shares out whole outputs among the parts of a
/// machine, because an output that was in two parts could be reported twice.
pub(crate) fn per_output(
    syntax: &Syntax,
    alphabet: &Alphabet,
    start: Start,
) -> Result<Vec<Positions>, Error> {
    Ok(of_outputs(syntax, alphabet, start, &|_| true)?.into_iter().map(|(_, positions)| positions).collect())
}

/// The position automaton of each output that is `wanted`.
pub(crate) fn of_outputs(
    syntax: &Syntax,
    alphabet: &Alphabet,
    start: Start,
    wanted: &dyn Fn(OutputId) -> bool,
) -> Result<Vec<(OutputId, Positions)>, Error> {
    let mut graphs: Vec<Glushkov> = syntax.outputs.iter().map(|_| Glushkov::default()).collect();
    let mut diagnostics = Vec::new();
    let mut budget = SizeBudget::new();
    for pattern in &syntax.patterns {
        for &output in pattern.outputs.iter().filter(|&&output| wanted(output)) {
            // If a match may start anywhere, `a*b` ends wherever `b` does. But with a variable whose
            // value is empty, trimming could leave an empty match, which is not reported.
            let trims = start == Start::Anywhere && !pattern.may_be_empty;
            let expr = if trims { pattern.expr.clone().trim_start(output) } else { pattern.expr.clone() };
            if let Err(message) =
                graphs[output.index()].add(&expr, Form::Compact(output), alphabet, &mut budget)
            {
                diagnostics.push(pattern.text.diagnostic(message));
                break;
            }
        }
        if budget.is_spent() {
            break;
        }
    }
    Error::check(diagnostics)?;
    let resolve = |(output, graph): (OutputId, Glushkov)| {
        let graph = if start == Start::Backward { graph.reversed() } else { graph };
        (output, contexts::resolve(graph, output, alphabet, start))
    };
    Ok((0..).map(OutputId).zip(graphs).filter(|&(output, _)| wanted(output)).map(resolve).collect())
}
