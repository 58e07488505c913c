//! Decides how a lexer finds the groups in each token.
//!
//! The set of patterns says only where a token ends. Mostly that is enough: in `"([^"]*)"` the group starts one byte
//! in and ends one byte short. Otherwise a matcher reads the token again.

use super::captures::{MatcherHome, matcher, shared};
use crate::error::Error;
use crate::ir::{LexerIr, PatternsIr, Place, TokenGroups};
use crate::nfa::around::prioritized::{self, Span};
use crate::nfa::capture_patterns::CapturePatterns;
use crate::nfa::prioritized::{Mode, Slot};
use crate::nfa::thompson::EmptyLoops;
use crate::source::Options;
use crate::syntax::expr::Expr;
use crate::syntax::{Pattern, Syntax};

/// The lexer with this `machine`. `wanted` has the groups of the fields of each of the first `patterns`.
pub(crate) fn plan<'a>(
    patterns: &CapturePatterns,
    machine: PatternsIr,
    wanted: impl Iterator<Item = &'a [usize]>,
    options: &Options,
) -> Result<LexerIr, Error> {
    let syntax = &patterns.syntax;
    let groups: Vec<TokenGroups> = (syntax.patterns.iter().zip(wanted))
        .map(|(pattern, wanted)| {
            fixed_places(syntax, pattern, wanted).map_or(TokenGroups::Matched, TokenGroups::Fixed)
        })
        .collect();
    // The token's own pattern is the first of all that match it, and so the first of these.
    let matched: Vec<&Pattern> = (syntax.patterns.iter().zip(&groups))
        .filter_map(|(pattern, groups)| matches!(groups, TokenGroups::Matched).then_some(pattern))
        .collect();
    if matched.is_empty() {
        return Ok(LexerIr { machine, groups, matcher: None });
    }
    // Each token is read on its own, so one that saw all the way back would take quadratic time.
    if let Some(pattern) = matched.iter().find(|pattern| syntax.sight_behind(pattern).is_none()) {
        let message = "in a lexer, a pattern with a look-behind of unbounded length can only have groups that are a fixed \
                       way from the ends of the token. Bound its repeats, as in `.{0,20}` for `.*`";
        return Err(pattern.text.diagnostic(message).into());
    }
    let automaton = prioritized::automaton(
        &matched,
        (syntax, &patterns.alphabet),
        (EmptyLoops::Allow, Span::Anywhere),
        options,
    )?;
    // A tagged machine would take the end of the token for the end of input.
    let looks_ahead =
        automaton.has_assertion_at_end() || matched.iter().any(|pattern| pattern.looks_around());
    let options = Options { small: options.small || looks_ahead, ..options.clone() };
    let whole = matcher(patterns, &automaton, Mode::Whole, &options, MatcherHome::Derive)?;
    Ok(LexerIr { machine, groups, matcher: Some((shared(patterns, automaton), whole)) })
}

/// What a match passes, one after another.
enum Passage {
    Bracket(Slot),
    /// Text, and its bytes if they are always as many.
    Text(Option<usize>),
}

/// The place of each slot up to the last that is `wanted`, if all those are a fixed way from an end of the match.
fn fixed_places(syntax: &Syntax, pattern: &Pattern, wanted: &[usize]) -> Option<Vec<Place>> {
    fn list(syntax: &Syntax, pattern: &Pattern, expr: &Expr, passages: &mut Vec<Passage>) {
        match expr {
            Expr::Concat(items) => items.iter().for_each(|item| list(syntax, pattern, item, passages)),
            Expr::Group { index, body } => {
                passages.push(Passage::Bracket(Slot::start(*index)));
                list(syntax, pattern, body, passages);
                passages.push(Passage::Bracket(Slot::end(*index)));
            }
            _ => {
                let extent = syntax.extent_in(pattern, expr);
                passages.push(Passage::Text(extent.longest.filter(|&longest| longest == extent.shortest)));
            }
        }
    }

    let mut passages = Vec::new();
    list(syntax, pattern, &pattern.expr, &mut passages);
    let bytes = |passages: &[Passage]| -> Option<usize> {
        passages.iter().map(|passage| if let Passage::Text(bytes) = passage { *bytes } else { Some(0) }).sum()
    };
    let mut places = vec![Place::AfterStart(0); 2 * (1 + wanted.iter().max().unwrap_or(&0))];
    places[Slot::end(0).index()] = Place::BeforeEnd(0);
    for slot in
        wanted.iter().filter(|&&group| group > 0).flat_map(|&group| [Slot::start(group), Slot::end(group)])
    {
        let at =
            passages.iter().position(|passage| matches!(passage, Passage::Bracket(own) if *own == slot))?;
        places[slot.index()] =
            bytes(&passages[..at]).map(Place::AfterStart).or(bytes(&passages[at..]).map(Place::BeforeEnd))?;
    }
    Some(places)
}
