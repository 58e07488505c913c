//! Proves that all that a graph reads, or emits, lies in a regular language.

use super::function::Function;
use crate::budget::{Budget, Refusal};
use crate::dfa::columns::Columns;
use crate::ids::Interner;
use crate::nfa::weighted::contexts;
use crate::nfa::weighted::graph::{Path, WeightedEdge, WeightedNfa, WeightedState};
use crate::symbols::SymbolSet;
use crate::witness::{Trail, examples, quoted_start};

/// The most states of the deterministic automaton of a language.
const LANGUAGE_STATES: usize = 65_536;

#[derive(Clone, Copy, PartialEq)]
enum Tape {
    Input,
    Output,
}

/// A path with a shortest input whose `tape` is not accepted by `language`. It ignores guards and
/// weights.
fn stray<'a>(
    graph: &'a WeightedNfa,
    tape: Tape,
    language: &WeightedNfa,
) -> Result<Option<Path<'a>>, Refusal> {
    let language = Columns::new(language, LANGUAGE_STATES).ok_or(Refusal::TooLarge)?;
    let after =
        |column, output: &[u8]| if tape == Tape::Output { language.after(column, output) } else { column };
    let (mut nodes, mut trail) = (Interner::starting_with((0, Some(0))), Trail::<(u8, &WeightedEdge)>::new());
    let (mut budget, mut current) = (Budget::new(), 0);
    while let Some(&(state, column)) = nodes.values.get(current) {
        let state: &WeightedState = &graph.0[state];
        for exit in &state.exits {
            if after(column, &exit.output).is_none_or(|column| language.0[column].exits.is_empty()) {
                return Ok(Some(Path { steps: trail.steps_to(current), exit }));
            }
        }
        for edge in &state.edges {
            let (column, reads) = (after(column, &edge.epsilon.output), tape == Tape::Input || edge.copies);
            let steps = column.filter(|_| reads).map_or(&[][..], |column| &language.0[column].steps);
            budget.spend(2 + (steps.len() + edge.epsilon.output.len()) / 4).ok_or(Refusal::TooLarge)?;
            let mut reach = |label: SymbolSet, column: Option<usize>| {
                if !label.is_empty() {
                    let byte = examples(label).next().unwrap_or_default();
                    trail.reach(nodes.intern(&(edge.to, column)), current, (byte, edge));
                }
            };
            let mut unread = edge.label;
            for step in steps {
                reach(edge.label & step.label, Some(step.to));
                unread = unread & !step.label;
            }
            reach(unread, column.filter(|_| !reads));
        }
        current += 1;
    }
    Ok(None)
}

/// The message, if the transducer accepts something outside `language`. Weights choose among
/// paths but never reject, so they do not matter.
pub(crate) fn input(function: &Function, language: &WeightedNfa) -> Result<Option<String>, Refusal> {
    let language = contexts::resolve(language.clone()).ok_or(Refusal::TooLarge)?;
    Ok(stray(&function.graph, Tape::Input, &language)?.map(|path| {
        format!(
            "the transducer accepts {}, which this input type does not match",
            quoted_start(&path.input())
        )
    }))
}

/// The message, if the transducer can emit something outside `language`.
pub(crate) fn output(function: &Function, language: &WeightedNfa) -> Result<Option<String>, Refusal> {
    let language = contexts::resolve(language.clone()).ok_or(Refusal::TooLarge)?;
    let path = match stray(&function.graph, Tape::Output, &language)? {
        Some(path) if !path.survives(&function.graph) => {
            stray(function.without_weights().ok_or(Refusal::TooLarge)?, Tape::Output, &language)?
        }
        path => path,
    };
    Ok(path.map(|path| {
        let (input, output) = (quoted_start(&path.input()), quoted_start(&path.output()));
        format!("the input {input} gives {output}, which this output type does not match")
    }))
}

/// The message, if the right side of a rule rejects something that its pattern matches.
pub(crate) fn covers(left: &WeightedNfa, right: &WeightedNfa) -> Result<Option<String>, Refusal> {
    Ok(stray(left, Tape::Input, right)?.map(|path| {
        format!(
            "this pattern matches {}, which the transducer on its right rejects",
            quoted_start(&path.input())
        )
    }))
}
