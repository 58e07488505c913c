//! Plans the filter of a search, with the analysis that the kernels use.
//!
//! The filter reads bytes, and may stop too often. So it is planned for a rougher pattern, which
//! has no assertions and takes any run of bytes beyond ASCII for a character of a large class.

use crate::alphabet::{Alphabet, Kind};
use crate::analysis::frequency::Frequencies;
use crate::automata::{self, Start};
use crate::ids::{ClassId, OutputId, SiteId};
use crate::ir::Filter;
use crate::lean::Iterate;
use crate::plan::kernels::{Choice, best_filter};
use crate::source::{Kernel, Source};
use crate::symbols::SymbolSet;
use crate::syntax::expr::{Class, Expr, count_chars};
use crate::syntax::{self, Empty, Syntax};

/// A filter must cost fewer cycles for each byte than this, which is half of a tagged machine's.
const MAX_COST: f64 = 3.0;
/// Longer patterns would take too long to analyse.
const MAX_POSITIONS: usize = 5_000;
/// A class with no more characters than this beyond ASCII is spelled out.
const MAX_SPELLED: usize = 4;

pub(super) struct Skip {
    pub(super) choice: Choice,
    /// Whether it pays without a byte shuffle.
    pub(super) portable: bool,
}

pub(super) fn plan(syntax: &Syntax, force: Option<Kernel>) -> Option<Skip> {
    let size: usize = syntax.patterns.iter().map(|pattern| pattern.expr.size()).sum();
    if size > MAX_POSITIONS
        || !syntax.patterns.iter().all(|pattern| super::thompson::always_reads(&pattern.expr))
    {
        return None;
    }
    let rough = roughened(syntax)?;
    let alphabet = Alphabet::new(&rough, Kind::Bytes);
    // Anchored, the automaton keeps the start of the pattern, which is where the groups begin.
    let positions = automata::per_output(&rough, &alphabet, Start::Origin).ok()?.pop()?;
    let choice = best_filter(&positions, &Frequencies::new(&alphabet), force)?;
    let portable = force.is_some() || !matches!(choice.candidate.filter, Filter::Buckets { .. });
    (force.is_some() || choice.cost < MAX_COST).then_some(Skip { choice, portable })
}

/// One pattern that matches all that the patterns do.
fn roughened(syntax: &Syntax) -> Option<Syntax> {
    let mut source = Source::default();
    let output = source.add_output(String::new(), SiteId::default(), false);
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
            .gather();
        match count_chars(ranges) - ascii.len() {
            ..=MAX_SPELLED => add(class.clone()),
            _ if ascii.is_empty() => beyond.clone(),
            _ => Expr::Alt(vec![add(Class::Bytes(ascii)), beyond.clone()]),
        }
    };
    let classes: Vec<Expr> = syntax.classes.iter().map(&mut class).gather();
    let patterns = syntax.patterns.iter().map(|pattern| roughen(&pattern.expr, &classes)).gather();
    rough.patterns[0].expr = Expr::Concat(vec![Expr::Alt(patterns), Expr::Mark(OutputId::default())]);
    Some(rough)
}

fn roughen(expr: &Expr, classes: &[Expr]) -> Expr {
    let all = |items: &[Expr]| items.iter().map(|item| roughen(item, classes)).gather();
    match expr {
        Expr::Class(class) => classes[class.index()].clone(),
        Expr::Concat(items) => Expr::Concat(all(items)),
        Expr::Alt(items) => Expr::Alt(all(items)),
        Expr::Group { body, .. } => roughen(body, classes),
        &Expr::Repeat { ref body, min, max, greedy } => {
            Expr::Repeat { body: Box::new(roughen(body, classes)), min, max, greedy }
        }
        _ => Expr::Empty,
    }
}
