//! Proves that all that a transducer reads, or all that it emits, lies in a regular language.
//!
//! The language is made deterministic. A breadth-first search of its product with the transducer then
//! looks for a place where the transducer accepts and the language does not.

use super::function::Function;
use crate::budget::{Budget, Refusal};
use crate::dfa::columns::Columns;
use crate::nfa::weighted::contexts;
use crate::nfa::weighted::graph::{Path, WeightedEdge, WeightedNfa};
use crate::symbols::SymbolSet;
use crate::witness::{Trail, examples, quoted_start};
use crate::worklist::Worklist;

/// The most states of the deterministic automaton of a language.
const LANGUAGE_STATES: usize = 65_536;

/// The side of a transducer that is checked.
#[derive(Clone, Copy, PartialEq)]
enum Tape {
    Input,
    Output,
}

/// An accepting path of `graph` with a shortest input, among those whose `tape` is not accepted by
/// `language`. It ignores assertions and weights.
fn counterexample<'a>(
    graph: &'a WeightedNfa,
    tape: Tape,
    language: &WeightedNfa,
) -> Result<Option<Path<'a>>, Refusal> {
    let language = Columns::new(language, LANGUAGE_STATES).ok_or(Refusal::TooLarge)?;
    let after_output =
        |column, output: &[u8]| if tape == Tape::Output { language.after(column, output) } else { column };
    // A node is a state of the graph and a column of the language, or `None` once that has rejected.
    let mut nodes: Worklist<(usize, Option<usize>)> = Worklist::starting_with((0, Some(0)), Budget::new());
    let mut trail = Trail::<(u8, &WeightedEdge)>::new();
    while let Some((node, (state, column))) = nodes.pop()? {
        for exit in &graph.0[state].exits {
            if after_output(column, &exit.output).is_none_or(|column| language.0[column].exits.is_empty()) {
                return Ok(Some(Path { steps: trail.steps_to(node), exit }));
            }
        }
        for edge in &graph.0[state].edges {
            let column = after_output(column, &edge.epsilon.output);
            let byte_is_on_tape = tape == Tape::Input || edge.copies;
            let steps =
                column.filter(|_| byte_is_on_tape).map_or(&[][..], |column| &language.0[column].steps);
            nodes.spend(2 + (steps.len() + edge.epsilon.output.len()) / 4)?;
            let mut reach = |label: SymbolSet, column: Option<usize>| {
                if let Some(byte) = examples(label).next() {
                    trail.reach(nodes.intern(&(edge.to, column)), node, (byte, edge));
                }
            };
            let mut other_bytes = edge.label;
            for step in steps {
                if edge.label.meets(&step.label) {
                    reach(edge.label & step.label, Some(step.to));
                    other_bytes = other_bytes & !step.label;
                }
            }
            // The language rejects the other bytes if it sees them, and otherwise stays where it is.
            reach(other_bytes, if byte_is_on_tape { None } else { column });
        }
    }
    Ok(None)
}

/// The message, if the transducer accepts something outside `language`. Weights choose among
/// paths but never reject, so they do not matter.
pub(crate) fn input(function: &Function, language: &WeightedNfa) -> Result<Option<String>, Refusal> {
    let language = contexts::resolve(language.clone())?;
    Ok(counterexample(&function.graph, Tape::Input, &language)?.map(|path| {
        format!(
            "the transducer accepts {}, which this input type does not match",
            quoted_start(&path.input())
        )
    }))
}

/// The message, if the transducer can emit something outside `language`.
pub(crate) fn output(function: &Function, language: &WeightedNfa) -> Result<Option<String>, Refusal> {
    let language = contexts::resolve(language.clone())?;
    // Resolving the weights is costly, and needed only if they rule out the path that was found.
    let path = match counterexample(&function.graph, Tape::Output, &language)? {
        Some(path) if !path.survives(&function.graph) => {
            counterexample(function.without_weights().ok_or(Refusal::TooLarge)?, Tape::Output, &language)?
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
    Ok(counterexample(left, Tape::Input, right)?.map(|path| {
        format!(
            "this pattern matches {}, which the transducer on its right rejects",
            quoted_start(&path.input())
        )
    }))
}
