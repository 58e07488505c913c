//! A [`Resolved`] automaton as the graph of a register VM that finds starts.
//!
//! It keeps both deterministic machines as they are. The engine asks the first where a thread begins, and the second
//! which of the threads at an end have matched.

use super::paths::Unresolved;
use super::product::{Destination, Edge, Resolved, too_large};
use crate::alphabet::Alphabet;
use crate::error::Diagnostic;
use crate::ids::{Interner, PositionId};
use crate::limits;
use crate::nfa::glushkov::{EpsilonPath, Glushkov, GlushkovEdge, GlushkovNode, Reads, join};
use crate::nfa::symbol_dfa::{Behind, Verdicts};
use crate::symbols::SymbolSet;
use crate::syntax::{Pattern, Syntax};

/// The threads of a rule with look-around.
pub(crate) struct AroundGraph {
    /// Its first nodes are the entries, one for each state of `behind`. They read nothing, and `first` has the
    /// edges of them all.
    pub(crate) graph: Glushkov,
    /// For each node, the states of `verdicts` in which a match may end there.
    pub(crate) endings: Vec<Vec<usize>>,
    pub(crate) behind: Behind,
    pub(crate) verdicts: Verdicts,
}

/// Resolves `graph`, which is the automaton of `patterns`.
pub(crate) fn resolve(
    graph: Glushkov,
    patterns: &[&Pattern],
    syntax: &Syntax,
    alphabet: &Alphabet,
) -> Result<AroundGraph, Diagnostic> {
    let Resolved { behind, entries, states, verdicts } =
        Resolved::new(&Unresolved::of_glushkov(graph), patterns, (syntax, alphabet), syntax.ignored)?;
    if !syntax.ignored.is_empty() && verdicts.longest > 0 {
        return Err(patterns[0].text.diagnostic(
            "with `ignore`, starts cannot wait for what follows a match, as `\\b`, `$` and look-ahead do at the end of a \
             pattern. Match the next character too, or use `findings`",
        ));
    }
    let (mut graph, mut endings, mut labelled) = (Glushkov::default(), Vec::new(), Interner::default());
    let mut size = 0;
    while graph.nodes.len() < entries.len() + labelled.values.len() {
        let written = graph.nodes.len();
        let (label, edges) = match written.checked_sub(entries.len()).map(|index| labelled.values[index]) {
            Some((label, state)) => (label, &states[state]),
            None => (SymbolSet::EMPTY, &entries[written]),
        };
        let (mut follow, mut own) = (Vec::new(), Vec::new());
        for Edge { to, .. } in edges {
            match *to {
                Destination::Read { label, state } => {
                    let to = PositionId::new(entries.len() + labelled.intern(&(label, state)));
                    follow.push(GlushkovEdge { to: Some(to), epsilon: EpsilonPath::FREE });
                }
                Destination::End { verdict, .. } => own.push(verdict),
            }
        }
        size += 1 + follow.len();
        if size > limits::PATTERN_EDGES {
            return Err(too_large(patterns));
        }
        graph.first.extend(follow.iter().filter(|_| written < entries.len()));
        graph.nodes.push(GlushkovNode { label, follow, written, reads: Reads::Label, records: 0 });
        endings.push(own);
    }
    join(&mut graph.first);
    graph.written = graph.nodes.len();
    Ok(AroundGraph { graph, endings, behind, verdicts })
}
