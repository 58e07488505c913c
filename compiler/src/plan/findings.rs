//! The search of each rule on its own, which turns the ends of the scan into findings.

use remealy_format::prioritized::Prioritized;

use super::reach::{Reaches, RelaxedRule, patterns_by_output};
use crate::alphabet::{Alphabet, Kind};
use crate::budget::Budget;
use crate::error::Error;
use crate::ids::OutputId;
use crate::ir::{Finder, Findings, RuleEngine, Search};
use crate::limits;
use crate::nfa::around::prioritized::{self, Span};
use crate::nfa::prioritized::PrioritizedNfa;
use crate::nfa::thompson::EmptyLoops;
use crate::source::Options;
use crate::symbols::SymbolSet;
use crate::syntax::{Pattern, Syntax};

/// How many rules are named as too large.
const MAX_REFUSALS: usize = 8;

/// Plans the findings of every output. `rule_engines` has the suffix engine of each.
pub(super) fn plan(
    syntax: &Syntax,
    alphabet: &Alphabet,
    reaches: &Reaches<'_>,
    rule_engines: &[Option<RuleEngine>],
) -> Result<Findings, Error> {
    let options = reaches.options;
    // A search looks at the input itself for its assertions, so it needs no pairs of symbols.
    let bytes = matches!(alphabet.kind, Kind::Pairs(_)).then(|| Alphabet::new(syntax, Kind::Bytes));
    let alphabet = bytes.as_ref().unwrap_or(alphabet);
    // An output is reported by its own patterns, and by any that have it as a mark. Only its own
    // patterns have findings.
    let reporting = patterns_by_output(syntax, |pattern| &pattern.outputs);
    let own = patterns_by_output(syntax, |pattern| std::slice::from_ref(&pattern.output));
    let mut findings =
        Findings { longest: options.prefers_longest(), ignored: syntax.ignored, ..Findings::default() };
    let mut diagnostics = Vec::new();
    let mut budget = Budget::of(limits::FINDING_EDGES);
    for (output, (own, reporting)) in (0..).map(OutputId).zip(own.iter().zip(&reporting)) {
        let patterns: Vec<&Pattern> = own.iter().map(|&index| &syntax.patterns[index]).collect();
        if patterns.is_empty() {
            findings.rules.push(Finder::Mark);
            continue;
        }
        let rule = RelaxedRule::new(own, syntax, syntax);
        // Without groups, and with one length, an end says all there is to say.
        let is_plain = own == reporting && patterns.iter().all(|pattern| pattern.groups.is_empty());
        if let Some(len) = rule.fixed_len().filter(|_| is_plain) {
            findings.short = findings.short.or(reaches.bound(&rule));
            findings.rules.push(Finder::Fixed { len, overlaps: may_overlap(&patterns, alphabet) });
            continue;
        }
        match automaton(&patterns, syntax, alphabet, options) {
            Ok(automaton) => {
                let edges = automaton.positions.iter().flat_map(|position| &position.edges);
                if budget.spend(edges.map(|edge| 1 + edge.tags.len()).sum()).is_err() {
                    let limit = limits::FINDING_EDGES;
                    let message =
                        format!("here the findings of the set pass their size limit of {limit} edges");
                    diagnostics.push(patterns[0].text.diagnostic(message));
                    break;
                }
                let reach = reaches.reach(&rule);
                let rule_engine =
                    rule_engines[output.index()].filter(|_| own == reporting && rule.keeps_its_threads());
                match rule.is_short() {
                    true => findings.short = findings.short.or(reach.whole),
                    false => findings.long.push((output, rule_engine)),
                }
                let names =
                    |pattern: &&Pattern| pattern.groups.iter().map(|group| group.name.clone()).collect();
                let names = patterns.iter().map(names).collect();
                findings.rules.push(Finder::Search(Box::new(Search { automaton, reach, names })));
            }
            Err(error) => {
                diagnostics.extend(error.diagnostics);
                // Finding that a rule is too large takes long, so a set of many such is not read to its end.
                if diagnostics.len() == MAX_REFUSALS {
                    break;
                }
            }
        }
    }
    Error::check(diagnostics).map(|()| findings)
}

/// The prioritized automaton of one rule, unless the Pike VM would need too much stack for it.
fn automaton(
    patterns: &[&Pattern],
    syntax: &Syntax,
    alphabet: &Alphabet,
    options: &Options,
) -> Result<PrioritizedNfa, Error> {
    let automaton =
        prioritized::automaton(patterns, (syntax, alphabet), (EmptyLoops::Allow, Span::Anywhere), options)?;
    let words = Prioritized::scratch_words(automaton.positions.len(), automaton.width());
    let limit = if options.on_heap { limits::FINDING_WORDS_ON_HEAP } else { limits::FINDING_WORDS };
    if words > limit {
        let cause = format!("its threads need {words} words of memory, over the limit of {limit}");
        let hint = "Use shorter repeats, or write groups that are not needed as `(?:...)`";
        let diagnostic =
            patterns[0].text.diagnostic(format!("this is too large for `findings`: {cause}. {hint}"));
        return Err(diagnostic.into());
    }
    Ok(automaton)
}

/// Whether two matches of `patterns` may overlap. It is false only for a short, plain word that cannot
/// begin with one of its own endings.
fn may_overlap(patterns: &[&Pattern], alphabet: &Alphabet) -> bool {
    let letters = || -> Option<Vec<SymbolSet>> {
        let [pattern] = patterns else { return None };
        let spelled =
            pattern.expr.as_string()?.into_iter().map(|class| alphabet.sequences[class.index()].as_letters());
        Some(spelled.collect::<Option<Vec<_>>>()?.concat())
    };
    // The test is quadratic, and all that a yes costs is a cursor.
    letters().filter(|letters| letters.len() <= 256).is_none_or(|letters| {
        (1..letters.len())
            .any(|shift| letters.iter().zip(&letters[shift..]).all(|(one, other)| one.meets(other)))
    })
}
