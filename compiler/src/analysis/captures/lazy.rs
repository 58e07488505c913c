//! Finds the lazy repeats that a lexer would override. It takes the longest match, so `/\*.*?\*/` would run to the
//! last `*/` and not to the first.

use std::ops::Range;

use regex_syntax::ast::{self, Ast};

use super::witness::{self, Verdict, Witness};
use crate::budget::Budget;
use crate::error::Diagnostic;
use crate::nfa::capture_patterns::CapturePatterns;
use crate::nfa::prioritized::{Mode, PrioritizedNfa, Slot, Stepper};
use crate::nfa::thompson::EmptyLoops;
use crate::source::Options;
use crate::symbols::SymbolSet;
use crate::syntax::expr::{Class, Expr, ascii_members};
use crate::syntax::{Pattern, Syntax};
use crate::witness::quoted_start;

/// The steps that one pattern may spend. A repeat that has not been shown to matter by then is let through.
const BUDGET: usize = 1_000_000;

/// A diagnostic for each pattern with such a repeat.
pub(crate) fn overridden(patterns: &CapturePatterns) -> Vec<Diagnostic> {
    patterns.syntax.patterns.iter().filter_map(|pattern| first_overridden(patterns, pattern)).collect()
}

fn is_lazy(expr: &Expr) -> bool {
    matches!(expr, Expr::Repeat { greedy: false, .. })
}

/// A repeat matters if on some input the match ends elsewhere once it is greedy, and sooner than the longest.
fn first_overridden(patterns: &CapturePatterns, pattern: &Pattern) -> Option<Diagnostic> {
    let mut count = 0;
    pattern.expr.visit(&mut |expr| count += usize::from(is_lazy(expr)));
    let automaton = |expr: Expr| {
        let pattern = Pattern { expr, exact: None, ..pattern.clone() };
        PrioritizedNfa::new([&pattern], &patterns.alphabet, EmptyLoops::Allow, &Options::default()).ok()
    };
    let written = automaton(Some(pattern.expr.clone()).filter(|_| count > 0)?)?;
    let longest = PrioritizedNfa { longest: true, ..written.without_groups() };
    let symbols = if patterns.symbols_tell_contexts { SymbolSet::ALL } else { SymbolSet::ASCII };
    let mut budget = Budget::of(BUDGET);
    for repeat in 0..count {
        let greedy = automaton(made_greedy(&pattern.expr, &mut Some(repeat)))?;
        let steppers = &mut [&written, &greedy, &longest].map(|nfa| Stepper::new(nfa, Mode::Attempt));
        let differs = |ends: &[Verdict]| ends[0] != ends[1] && ends[0] != ends[2];
        match witness::shortest(
            steppers,
            &patterns.alphabet,
            symbols,
            [Slot::end(0)].into_iter(),
            &mut budget,
            differs,
        ) {
            Witness::Found(input) => {
                return Some(diagnostic(&patterns.syntax, pattern, (repeat, count), &witness::bytes(&input)));
            }
            Witness::NoneExists => {}
            Witness::OverBudget => break,
        }
    }
    None
}

/// `expr` with one lazy repeat made greedy: the one after so many others as `before` says.
fn made_greedy(expr: &Expr, before: &mut Option<usize>) -> Expr {
    expr.rebuilt(&mut |expr| {
        let &Expr::Repeat { ref body, min, max, greedy: false } = expr else { return None };
        let is_it = *before == Some(0);
        *before = before.and_then(|count| count.checked_sub(1));
        is_it.then(|| Expr::Repeat { body: body.clone(), min, max, greedy: true })
    })
}

/// The diagnostic for one `repeat` of the pattern's `count` lazy ones, which matters on `input`.
fn diagnostic(
    syntax: &Syntax,
    pattern: &Pattern,
    (repeat, count): (usize, usize),
    input: &[u8],
) -> Diagnostic {
    let message = format!(
        "a token is the longest match, so this lazy repeat would not stop early: all of {} would be one token",
        quoted_start(input)
    );
    let hint = replacement(syntax, pattern, repeat).map_or_else(
        || "repeat only what cannot end the token, as in `\"[^\"]*\"`".into(),
        |replacement| format!("write `{replacement}`"),
    );
    match Some(lazy_spans(&pattern.text.text)).filter(|spans| spans.len() == count) {
        Some(spans) => pattern.text.diagnostic_at(spans[repeat].clone(), message, &hint),
        None => pattern.text.diagnostic(format!("{message}. In its place, {hint}")),
    }
}

/// Where the lazy repeats stand in a pattern, if it is in the plain syntax.
fn lazy_spans(text: &str) -> Vec<Range<usize>> {
    struct Spans(Vec<Range<usize>>);

    impl ast::Visitor for Spans {
        type Output = Vec<Range<usize>>;
        type Err = ();

        fn visit_pre(&mut self, ast: &Ast) -> Result<(), ()> {
            if let Ast::Repetition(repetition) = ast
                && !repetition.greedy
            {
                self.0.push(repetition.span.start.offset..repetition.span.end.offset);
            }
            Ok(())
        }

        fn finish(self) -> Result<Self::Output, ()> {
            Ok(self.0)
        }
    }

    let ast = ast::parse::Parser::new().parse(text).ok();
    ast.and_then(|ast| ast::visit(&ast, Spans(Vec::new())).ok()).unwrap_or_default()
}

/// What to write for a lazy `.*?` or `.+?` that is followed by a terminator and then by the end of the pattern: all
/// text in which the terminator does not occur. The terminator is a run of one character, as `"""` is, or has one
/// other after that, as `-->` has.
fn replacement(syntax: &Syntax, pattern: &Pattern, repeat: usize) -> Option<String> {
    let sequence = pattern.expr.sequence();
    let class_of = |expr: &Expr| Some(&syntax.classes[expr.as_class()?.index()]);
    let mut before = 0;
    let place = sequence.iter().position(|item| {
        let is_it = is_lazy(item) && before == repeat;
        item.visit(&mut |expr| before += usize::from(is_lazy(expr)));
        is_it
    })?;
    let Expr::Repeat { body, min: min @ (0 | 1), max: None, .. } = sequence[place] else { return None };
    let refused: Vec<u8> = match class_of(body)? {
        Class::Bytes(bytes) => (!*bytes).iter().collect(),
        Class::Chars(ranges)
            if ranges.last().is_some_and(|&(low, high)| low <= '\u{80}' && high == char::MAX) =>
        {
            (!ascii_members(ranges).collect::<SymbolSet>() & SymbolSet::ASCII).iter().collect()
        }
        Class::Chars(_) => return None,
    };
    let letter = |item: &&Expr| match class_of(item)? {
        Class::Bytes(bytes) => bytes.as_single().filter(|byte| byte.is_ascii() && !refused.contains(byte)),
        Class::Chars(_) => None,
    };
    let terminator: Vec<u8> = sequence[place + 1..].iter().map(letter).collect::<Option<_>>()?;
    let &first = terminator.first().filter(|_| refused.len() <= 3 && refused.is_ascii())?;
    let run = terminator.iter().take_while(|&&letter| letter == first).count();

    let none_of = |letters: &[u8]| {
        format!("[^{}]", letters.iter().chain(&refused).map(|&it| escaped(it)).collect::<String>())
    };
    let (x, other) = (escaped(first), none_of(&[first]));
    let text = match (run, &terminator[run..]) {
        (1, []) => format!("{other}*"),
        (_, []) => format!("(?:{x}{{0,{}}}{other})*", run - 1),
        (1, &[last]) => format!("(?:{other}|{x}+{})*{x}*", none_of(&[first, last])),
        (_, &[last]) => {
            format!("(?:{x}{{0,{}}}{other}|{x}{{{run},}}{})*{x}*", run - 1, none_of(&[first, last]))
        }
        _ => return None,
    };
    Some(match (min, refused.is_empty()) {
        (0, _) => text,
        (_, true) => format!("(?s:.){text}"),
        (_, false) => none_of(&[]) + &text,
    })
}

/// An ASCII character as a pattern spells it, inside a class too.
fn escaped(byte: u8) -> String {
    match byte {
        b'\n' | b'\r' | b'\t' => byte.escape_ascii().to_string(),
        b'!'..=b'~' => regex_syntax::escape(&char::from(byte).to_string()),
        _ => format!("\\x{byte:02X}"),
    }
}
