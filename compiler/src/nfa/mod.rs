//! Nondeterministic automata.

pub(crate) mod capture_patterns;
mod contexts;
pub(crate) mod glushkov;
pub(crate) mod positions;
pub(crate) mod prioritized;
pub(crate) mod thompson;
pub(crate) mod weighted;

use glushkov::{Form, Glushkov};
use positions::Positions;

use crate::alphabet::Alphabet;
use crate::error::Error;
use crate::ids::OutputId;
use crate::syntax::Syntax;

/// Where a match may start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Start {
    Anywhere,
    /// At offset 0.
    Origin,
    /// At the first symbol but one. The first is the number of the `Context` behind that place.
    Forward,
    /// The same, but reading from the end of the match to its start.
    Backward,
}

/// One position automaton for each output. That is what the plan moves between parts: an output
/// in two parts could be reported twice.
pub(crate) fn per_output(
    syntax: &Syntax,
    alphabet: &Alphabet,
    start: Start,
) -> Result<Vec<Positions>, Error> {
    Ok(of_outputs(syntax, alphabet, start, &|_| true)?.into_iter().map(|(_, positions)| positions).collect())
}

/// The same for the outputs that are `wanted`.
pub(crate) fn of_outputs(
    syntax: &Syntax,
    alphabet: &Alphabet,
    start: Start,
    wanted: &dyn Fn(OutputId) -> bool,
) -> Result<Vec<(OutputId, Positions)>, Error> {
    let mut graphs: Vec<Glushkov> = syntax.outputs.iter().map(|_| Glushkov::default()).collect();
    let (mut diagnostics, mut budget) = (Vec::new(), glushkov::SizeBudget::new());
    for pattern in &syntax.patterns {
        for &output in pattern.outputs.iter().filter(|&&output| wanted(output)) {
            // Trimming could leave only an empty value, whose match is not reported.
            let trims = start == Start::Anywhere && !pattern.has_empty_value;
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
