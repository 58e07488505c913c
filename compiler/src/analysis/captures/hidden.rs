//! Finds the variants of a lexer that can never be a token, because an earlier one matches all that they do.

use std::collections::BTreeSet;

use super::witness::{self, Letter};
use crate::budget::Budget;
use crate::error::Diagnostic;
use crate::ids::PositionId;
use crate::nfa::capture_patterns::CapturePatterns;
use crate::nfa::prioritized::{Mode, PrioritizedNfa, START, Stepper, contexts};
use crate::symbols::SymbolSet;
use crate::syntax::look::Context;
use crate::witness::{Trail, quoted_start};
use crate::worklist::Worklist;

/// The steps that the search may take. A lexer that needs more is not checked.
const BUDGET: usize = 3_000_000;

/// What has become of the texts that one pattern matches.
#[derive(Clone, Default)]
struct Fate {
    has_won: bool,
    /// The patterns that it has lost to.
    winners: BTreeSet<usize>,
    /// A shortest of those texts.
    example: Vec<u8>,
}

/// A diagnostic for each variant that can never win. Patterns whose outputs have one name are one variant.
pub(crate) fn variants(patterns: &CapturePatterns, nfa: &PrioritizedNfa) -> Vec<Diagnostic> {
    // With look-around, which variant wins depends on more than the token.
    let Some(fates) =
        (patterns.symbols_tell_contexts && !patterns.look_around()).then(|| fates(patterns, nfa)).flatten()
    else {
        return Vec::new();
    };
    let syntax = &patterns.syntax;
    let name = |pattern: usize| syntax.outputs[pattern].name.as_str();
    let indices: Vec<usize> = (0..fates.len()).collect();
    let hidden = |own: &[usize]| {
        // One that matches nothing at all has had a warning.
        let &first = own.iter().find(|&&pattern| !fates[pattern].winners.is_empty())?;
        if own.iter().any(|&pattern| fates[pattern].has_won) {
            return None;
        }
        let winners: BTreeSet<usize> =
            own.iter().flat_map(|&pattern| &fates[pattern].winners).copied().collect();
        let mut winners: Vec<&str> = winners.into_iter().map(name).collect();
        winners.dedup();
        let (loser, example) = (name(first), quoted_start(&fates[first].example));
        let verbs = if winners.len() == 1 { "comes first and matches" } else { "come first and match" };
        let hint = match loser {
            "skip" => "Remove one of them".into(),
            _ => format!("Put `{loser}` before `{}`", winners[0]),
        };
        let winners = winners.join("`, `");
        Some(syntax.patterns[first].text.diagnostic(format!(
            "`{loser}` can never win: `{winners}` {verbs} all that it does, such as {example}. {hint}"
        )))
    };
    indices.chunk_by(|&one, &next| name(one) == name(next)).filter_map(hidden).collect()
}

/// The fate of each pattern, over all texts. `None` if the budget runs out, or as soon as each has won.
fn fates(patterns: &CapturePatterns, nfa: &PrioritizedNfa) -> Option<Vec<Fate>> {
    let alphabet = &patterns.alphabet;
    let letters = witness::letters(&[nfa], alphabet, SymbolSet::ALL);
    let is_seen = |&ahead: &Context| ahead == Context::Edge || !alphabet.ahead[ahead as usize].is_empty();
    let aheads: Vec<Context> = Context::ALL.into_iter().filter(is_seen).collect();
    let alike: Vec<[u8; 8]> = nfa.positions.iter().map(|position| position.alike_contexts()).collect();
    let state = |behind: Context, threads: Vec<PositionId>| {
        let alike = threads.iter().fold(!0_u8, |all, thread| all & alike[thread.index()][behind as usize]);
        (alike.trailing_zeros() as usize, threads)
    };

    // A token can start after anything. The trail has one root before all those first states.
    let (mut worklist, mut trail) = (Worklist::new(Budget::of(BUDGET)), Trail::<Option<&Letter>>::new());
    for behind in Context::ALL {
        trail.reach(1 + worklist.intern(&state(behind, vec![START])), 0, None);
    }
    let (mut stepper, mut fates) = (Stepper::new(nfa, Mode::Whole), vec![Fate::default(); nfa.slots.len()]);
    while let Some((number, (behind, threads))) = worklist.pop().ok()? {
        let behind = Context::ALL[behind];
        for &ahead in &aheads {
            let edges = threads.iter().flat_map(|thread| &nfa.positions[thread.index()].edges);
            let open = edges.filter(|edge| edge.looks.holds(behind, ahead));
            let matching: BTreeSet<usize> = open.filter_map(|edge| nfa.accepts(edge.to)).collect();
            let Some(&winner) = matching.first() else { continue };
            fates[winner].has_won = true;
            for &loser in matching.iter().skip(1) {
                if fates[loser].winners.is_empty() {
                    let text = trail.steps_to(1 + number).into_iter().flatten();
                    fates[loser].example = text.flat_map(|letter| &letter.bytes).copied().collect();
                }
                fates[loser].winners.insert(winner);
            }
        }
        if fates.iter().all(|fate| fate.has_won) {
            return None;
        }
        for letter in &letters {
            let (ahead, after) = alphabet.kind.contexts(letter.symbol);
            let moves = stepper.step(&threads, contexts(behind, ahead), Some(letter.symbol));
            let next = worklist.intern(&state(after, moves.iter().map(|step| step.to).collect()));
            trail.reach(1 + next, 1 + number, Some(letter));
        }
        worklist.spend(std::mem::take(&mut stepper.work) + 4 * letters.len()).ok()?;
    }
    Some(fates)
}
