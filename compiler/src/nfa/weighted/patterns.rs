//! The patterns inside a transducer, as automata that emit nothing.
//!
//! They go through the same parser and the same [`Glushkov`] construction as a scanner's patterns,
//! but always over bytes. Each node then becomes a state, and its label moves to the edges that enter it.

use std::collections::HashMap;

use super::graph::{WeightedEdge, WeightedEpsilon, WeightedNfa, WeightedState};
use crate::alphabet::{Alphabet, Kind};
use crate::error::{Diagnostic, Error, Text};
use crate::ids::{ClassId, SpanId};
use crate::nfa::glushkov;
use crate::nfa::glushkov::{Form, Glushkov};
use crate::source::{Dialect, Source};
use crate::symbols::SymbolSet;
use crate::syntax;
use crate::syntax::expr::{Class, Expr};
use crate::syntax::{Empty, Syntax};

/// The class of all the characters that are longer than a byte.
pub(crate) const BEYOND_ASCII: &str = r"[^\x00-\x7F]";

/// A pattern of one byte, whose class [`graphs`] puts before each pattern to stand for the start.
const START_PATTERN: &str = "0";

/// Parses `patterns` with the options and fragments of `source`, and after them [`START_PATTERN`].
fn parse(mut source: Source, patterns: &[Text]) -> Result<(Syntax, Alphabet), Error> {
    // `graphs` refuses a mark, with a better reason than that it is unknown.
    source.implicit_marks = true;
    let output = source.add_output(String::new(), SpanId::default(), false);
    let start = Text { text: START_PATTERN.into(), ..Text::default() };
    source.patterns = patterns.iter().cloned().chain([start]).map(|text| (output, text)).collect();
    let syntax = syntax::parse(&source, Empty::Allowed)?;
    syntax.refuse_strays("a transducer")?;
    syntax.refuse_look_around("a transducer")?;
    if syntax.unicode_words == Some(Dialect::Ere) {
        let message = "a transducer does not know grep's words beyond ASCII, so `\\b`, `\\<` and `\\>` need \
                       the option `ascii`, or the syntax `regex`";
        return Err(Diagnostic::general(message).into());
    }
    let alphabet = Alphabet::new(&syntax, Kind::Bytes);
    Ok((syntax, alphabet))
}

/// The alphabet of bytes, with the UTF-8 sequences of `classes` in order. They must be distinct.
pub(crate) fn alphabet(classes: &[&str]) -> Alphabet {
    let classes: Vec<Text> =
        classes.iter().map(|&text| Text { text: text.into(), ..Text::default() }).collect();
    parse(Source::default(), &classes).expect("these classes are built in").1
}

/// The automaton of each pattern, and the warnings about them. `source` has the options and the fragments.
pub(crate) fn graphs(
    source: &Source,
    patterns: &[Text],
) -> Result<(Vec<WeightedNfa>, Vec<Diagnostic>), Error> {
    let (syntax, alphabet) = parse(source.clone(), patterns)?;
    graphs_of(syntax, &alphabet, patterns.len())
}

/// The automaton of `pattern` with each endless repeat cut to `turns`, or to so many more than it must
/// take. Adds the least and the most turns of each to `counts`. `None` if there is no such repeat, or if
/// the pattern would grow by a factor of more than `max_growth`.
pub(crate) fn bounded(
    source: &Source,
    pattern: &Text,
    turns: u32,
    max_growth: usize,
    counts: &mut Vec<(u32, u32)>,
) -> Option<WeightedNfa> {
    fn cut(expr: &Expr, turns: u32, counts: &mut Vec<(u32, u32)>) -> Expr {
        expr.rebuilt(&mut |node| {
            let &Expr::Repeat { ref body, min, max: None, greedy } = node else { return None };
            let max = if min < turns { turns } else { min.saturating_add(turns) };
            counts.push((min, max));
            Some(Expr::Repeat { body: cut(body, turns, counts).into(), min, max: Some(max), greedy })
        })
    }

    let (mut syntax, alphabet) = parse(source.clone(), std::slice::from_ref(pattern)).ok()?;
    let expr = &mut syntax.patterns[0].expr;
    let (known, leaves) = (counts.len(), expr.count(&|_| true));
    *expr = cut(expr, turns, counts);
    if counts.len() == known || expr.size() > leaves.saturating_mul(max_growth) {
        return None;
    }
    graphs_of(syntax, &alphabet, 1).ok()?.0.pop()
}

/// What [`graphs`] returns, for the first `len` patterns of `syntax`.
fn graphs_of(
    syntax: Syntax,
    alphabet: &Alphabet,
    len: usize,
) -> Result<(Vec<WeightedNfa>, Vec<Diagnostic>), Error> {
    let mut graphs = Vec::new();
    let mut diagnostics = Vec::new();
    let mut budget = glushkov::SizeBudget::new();
    // The position automaton leaves out an empty match, so each pattern gets a position before it.
    let start_class = Class::Bytes(START_PATTERN.bytes().collect());
    let start = syntax.classes.iter().position(|class| *class == start_class);
    let start = Expr::Class(ClassId::new(start.expect("`parse` adds it")));
    for pattern in syntax.patterns.into_iter().take(len) {
        let mut positions = Glushkov::default();
        let [end] = pattern.outputs[..] else {
            diagnostics
                .push(pattern.text.diagnostic("a transducer has no marks: emit a string with `=>` instead"));
            continue;
        };
        let expr = Expr::Concat(vec![start.clone(), pattern.expr]);
        match positions.add(&expr, Form::Compact(end), alphabet, &mut budget) {
            Ok(()) => graphs.push(graph(&positions, pattern.text.span_id)),
            Err(message) => diagnostics.push(pattern.text.diagnostic(message)),
        }
        if budget.is_spent() {
            break;
        }
    }
    Error::check(diagnostics).map(|()| (graphs, syntax.warnings))
}

/// The transducer of `positions`, whose node 0 stands for the start. All its edges belong to `rule`.
fn graph(positions: &Glushkov, rule: SpanId) -> WeightedNfa {
    let (state_of, kept) = shared_endings(positions);
    let state = |follow: &[glushkov::GlushkovEdge]| {
        let mut state = WeightedState::default();
        for edge in follow {
            let epsilon = WeightedEpsilon { looks: edge.epsilon.looks, ..WeightedEpsilon::FREE };
            let Some(to) = edge.to else {
                state.exits.push(epsilon);
                continue;
            };
            let (label, to) = (positions.nodes[to.index()].label, state_of[to.index()]);
            if !label.is_empty() {
                state.edges.push(WeightedEdge { epsilon, label, copies: false, to, rule });
            }
        }
        state
    };
    WeightedNfa(kept.iter().map(|&node| state(&positions.nodes[node].follow)).collect())
}

/// The state of each position, and a position for each state.
///
/// The UTF-8 sequences of a class form a tree, and its equal subtrees become one state. That does not
/// change which path wins by weight: two paths that read one character by one class have met at its
/// first byte already.
fn shared_endings(positions: &Glushkov) -> (Vec<usize>, Vec<usize>) {
    let nodes = positions.nodes.as_slice();
    if nodes.len() == positions.written {
        return ((0..nodes.len()).collect(), (0..nodes.len()).collect());
    }
    let mut state_of = vec![0; nodes.len()];
    let mut kept = vec![0];
    let mut known = HashMap::new();
    // A node comes before its subtree, so going backwards finds the states of the subtree first.
    for (index, node) in nodes.iter().enumerate().skip(1).rev() {
        // `None` for the last byte of a character. All those of one class have the same edges.
        let rest_of_character: Option<Vec<(SymbolSet, usize)>> = (node.follow.iter())
            .map(|edge| edge.to.filter(|to| to.index() > index && nodes[to.index()].written == node.written))
            .map(|to| to.map(|to| (nodes[to.index()].label, state_of[to.index()])))
            .collect();
        state_of[index] = *known.entry((node.written, rest_of_character)).or_insert_with(|| {
            kept.push(index);
            kept.len() - 1
        });
    }
    (state_of, kept)
}
