//! The prefilter of a search that reads raw bytes, with no UTF-8 decoder in front.
//!
//! A prefilter may stop too often. So it is planned for a rougher pattern, which has no assertions,
//! and takes any run of bytes beyond ASCII where the real one has a character of a large class.

use super::automaton;
use crate::alphabet::{Alphabet, Kind};
use crate::analysis::frequency::Frequencies;
use crate::ids::{ClassId, OutputId, SpanId};
use crate::ir::Prefilter;
use crate::nfa::Start;
use crate::nfa::thompson::always_reads;
use crate::plan::costs;
use crate::source::{Kernel, Source};
use crate::symbols::SymbolSet;
use crate::syntax::expr::{Class, Expr, count_chars};
use crate::syntax::{Empty, Syntax};
use crate::{nfa, syntax};

/// Longer patterns would take too long to analyse.
const MAX_POSITIONS: usize = 5_000;
/// A class with no more characters than this beyond ASCII keeps its UTF-8 sequences.
const MAX_EXACT_CHARS: usize = 4;

/// What a text is expected to be written in.
#[derive(Clone, Copy)]
pub(crate) enum Script {
    /// Bytes beyond ASCII may be most of it. A rough class such as `\d` takes all of those, and so is not rare.
    Any,
    /// They are as rare as control characters.
    Ascii,
}

/// A filter that stops in every match of `exprs`, which are from `syntax`, if there is one that pays when each stop costs
/// `stop_cost` cycles.
pub(crate) fn plan(
    syntax: &Syntax,
    exprs: &[&Expr],
    stop_cost: f64,
    force: Option<Kernel>,
) -> Option<Prefilter> {
    plan_with_cost(syntax, exprs, stop_cost, MAX_POSITIONS, Script::Any, force)
        .map(|(prefilter, _)| prefilter)
}

/// The same for patterns of up to `max_positions`, with the cycles that it is expected to cost for each byte.
pub(crate) fn plan_with_cost(
    syntax: &Syntax,
    exprs: &[&Expr],
    stop_cost: f64,
    max_positions: usize,
    script: Script,
    force: Option<Kernel>,
) -> Option<(Prefilter, f64)> {
    let size: usize = exprs.iter().map(|expr| expr.size()).sum();
    if size > max_positions || !exprs.iter().all(|expr| always_reads(expr)) {
        return None;
    }
    let rough = roughened(syntax, exprs)?;
    let alphabet = Alphabet::new(&rough, Kind::Bytes);
    // Anchored, the automaton keeps the start of the pattern, which is where the groups begin.
    let positions = nfa::per_output(&rough, &alphabet, Start::Origin).ok()?.pop()?;
    let frequencies = match script {
        Script::Any => Frequencies::new(&alphabet),
        Script::Ascii => Frequencies::new(&alphabet).in_ascii(),
    };
    let best = automaton::best(&positions, &frequencies, stop_cost, force)?;
    let cost = best.choice.cost;
    (force.is_some() || cost < costs::MAX_SLICE_PREFILTER)
        .then(|| (best.into_prefilter(force.is_some()), cost))
}

/// One pattern on bytes that matches all that `exprs` do, and more.
fn roughened(syntax: &Syntax, exprs: &[&Expr]) -> Option<Syntax> {
    // Parsing an empty pattern gives a set with one output, whose expression is then replaced.
    let mut source = Source::default();
    let output = source.add_output(String::new(), SpanId::default(), false);
    source.patterns.push((output, crate::error::Text::default()));
    let mut rough = syntax::parse(&source, Empty::Allowed).ok()?;
    let mut add = |class: Class| {
        rough.classes.push(class);
        Expr::Class(ClassId::new(rough.classes.len() - 1))
    };
    let body = Box::new(add(Class::Bytes(!SymbolSet::ASCII)));
    let beyond = Expr::Repeat { body, min: 1, max: None, greedy: true };
    let mut class = |class: &Class| {
        let Class::Chars(ranges) = class else { return add(class.clone()) };
        let ascii: SymbolSet = ranges
            .iter()
            .flat_map(|&(low, high)| low as u32..=(high as u32).min(127))
            .map(|code| code as u8)
            .collect();
        match count_chars(ranges) - ascii.len() {
            ..=MAX_EXACT_CHARS if !syntax.takes_strays(class) => add(class.clone()),
            _ if ascii.is_empty() => beyond.clone(),
            _ => Expr::Alt(vec![add(Class::Bytes(ascii)), beyond.clone()]),
        }
    };
    // The rough form of each class, made when it is first met.
    let classes = &syntax.classes;
    let mut known = vec![None; classes.len()];
    let mut roughen = |expr: &Expr| match expr {
        Expr::Class(id) => Some(known[id.index()].get_or_insert_with(|| class(&classes[id.index()])).clone()),
        Expr::Assert(_) | Expr::Mark(_) => Some(Expr::Empty),
        _ => None,
    };
    let patterns = exprs.iter().map(|expr| expr.rebuilt(&mut roughen)).collect();
    rough.patterns[0].expr = Expr::Concat(vec![Expr::Alt(patterns), Expr::Mark(OutputId::default())]);
    Some(rough)
}
