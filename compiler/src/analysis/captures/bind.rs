//! Gives each field of a `Captures` type its group, and reports the fields and groups that do not fit.
//!
//! A field that is not an `Option` must have a group that takes part in every match. Where one does
//! not, the diagnostic shows a shortest input that matches without it.

use super::witness;
use super::witness::{UNSET, Verdict, Witness};
use crate::budget::Budget;
use crate::error::{Diagnostic, printable, suggestion};
use crate::nfa::capture_patterns::CapturePatterns;
use crate::nfa::prioritized::{Mode, PrioritizedNfa, START, Slot, Stepper};
use crate::source::record::{Field, Variant, WantedGroup};
use crate::symbols::SymbolSet;
use crate::syntax::Pattern;
use crate::witness::quoted_start;

/// The steps that one derive may spend on looking for inputs without a group.
const BUDGET: usize = 1_000_000;

/// For each pattern, the group of each field. `variants` has the variant of each pattern.
pub(crate) fn bind<'a>(
    parsed: &CapturePatterns,
    nfa: &PrioritizedNfa,
    variants: impl Iterator<Item = &'a Variant<'a>>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Vec<usize>> {
    let mut bindings = Vec::new();
    let mut budget = Budget::of(BUDGET);
    for (index, (pattern, variant)) in parsed.syntax.patterns.iter().zip(variants).enumerate() {
        let groups = groups_of_fields(pattern, variant, diagnostics);
        for (field, &group) in variant.fields.iter().zip(&groups).filter(|(field, _)| !field.is_optional) {
            if let Some(reason) = group.and_then(|group| absence(parsed, nfa, index, group, &mut budget)) {
                let message = format!("the field `{}` must be an `Option`: {reason}", field.name);
                diagnostics.push(Diagnostic { span_id: field.span_id, message });
            }
        }
        bindings.push(groups.into_iter().flatten().collect());
    }
    bindings
}

/// The group of each field of `variant`. Reports each field without a group, and each group that
/// needs a field and has none.
fn groups_of_fields(
    pattern: &Pattern,
    variant: &Variant<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Option<usize>> {
    let fields = &variant.fields;
    let count = pattern.groups.len();
    let mut report = |field: &Field<'_>, hint: &str| {
        let message = format!("the field `{}` has no group: {hint}", field.name);
        diagnostics.push(Diagnostic { span_id: field.span_id, message });
    };
    let too_few = format!("the pattern has only {count}");

    // Fields that ask for a group by name or number get it. Then the others take those that are left.
    let asked = |field: &Field<'_>| match &field.wants {
        WantedGroup::Name(name) => group_named(pattern, name),
        &WantedGroup::Number(number) => (number <= count).then_some(number),
        WantedGroup::Next | WantedGroup::Unknown => None,
    };
    let mut groups: Vec<Option<usize>> = fields.iter().map(asked).collect();
    // In reverse, so that `pop` gives the first.
    let mut free: Vec<usize> = (1..=count).rev().filter(|&group| !groups.contains(&Some(group))).collect();
    for (field, group) in fields.iter().zip(&mut groups) {
        if matches!(field.wants, WantedGroup::Next) {
            *group = free.pop();
            if group.is_none() {
                report(field, &too_few);
            }
        }
    }
    for (field, _) in fields.iter().zip(&groups).filter(|(_, group)| group.is_none()) {
        match &field.wants {
            WantedGroup::Number(_) => report(field, &too_few),
            WantedGroup::Name(name) => report(field, &hint_for_name(pattern, name, &mut free)),
            WantedGroup::Next | WantedGroup::Unknown => {}
        }
    }
    // A field whose attribute was not understood may be meant for any of the free groups.
    if !fields.iter().any(|field| matches!(field.wants, WantedGroup::Unknown)) {
        diagnostics.extend(free.into_iter().rev().filter_map(|group| without_field(pattern, variant, group)));
    }
    groups
}

fn name_of(pattern: &Pattern, group: usize) -> Option<&str> {
    pattern.groups[group - 1].name.as_deref()
}

/// The first group with this name.
fn group_named(pattern: &Pattern, name: &str) -> Option<usize> {
    (1..=pattern.groups.len()).find(|&group| name_of(pattern, group) == Some(name))
}

/// What to do about a field for whose `name` there is no group. If that looks like a misspelling of
/// one of the `free` groups, it takes that group out, so that one typo gives one diagnostic.
fn hint_for_name(pattern: &Pattern, name: &str, free: &mut Vec<usize>) -> String {
    match free.iter().position(|&group| !suggestion(name, name_of(pattern, group)).is_empty()) {
        Some(meant) => suggestion(name, name_of(pattern, free.remove(meant))),
        None => format!("put `(?<{}>...)` in the pattern", printable(name)),
    }
}

/// The diagnostic for a group that no field takes. Among named fields, a group without a name needs none.
fn without_field(pattern: &Pattern, variant: &Variant<'_>, group: usize) -> Option<Diagnostic> {
    const ADD_A_FIELD: &str = "add one, or write `(?:...)`";
    let (message, hint) = match name_of(pattern, group) {
        // Only a fragment can bring a name in again.
        Some(name) if group_named(pattern, name) != Some(group) && !variant.is_tuple => {
            (format!("there are two groups named `{name}`"), "a fragment with a named group can be used once")
        }
        Some(name) => (format!("the group `{name}` has no field in `{}`", variant.name), ADD_A_FIELD),
        None if variant.is_tuple => {
            (format!("group {group} has no field in `{}`", variant.name), ADD_A_FIELD)
        }
        None => return None,
    };
    Some(match pattern.groups[group - 1].span.clone() {
        Some(span) => pattern.text.diagnostic_at(span, message, hint),
        None => pattern.text.diagnostic(format!("{message}: {hint}")),
    })
}

/// Says how `pattern` can match without `group`. `None` if it is proved that it cannot.
fn absence(
    parsed: &CapturePatterns,
    nfa: &PrioritizedNfa,
    pattern: usize,
    group: usize,
    budget: &mut Budget,
) -> Option<String> {
    let slot = Slot::end(group);
    if !nfa.reachable(vec![START], |edge| !edge.tags.contains(&slot))[1 + pattern] {
        return None;
    }
    // Some path avoids the group, but priority may never choose it, as in `(a*)?`. So look for an
    // input. Where symbols do not tell their contexts only ASCII is tried, which proves nothing.
    let symbols = if parsed.symbols_tell_contexts { SymbolSet::ALL } else { SymbolSet::ASCII };
    let mut is_proved = parsed.symbols_tell_contexts;
    for (mode, verb) in [(Mode::Whole, "parsed"), (Mode::Search, "searched")] {
        let is_absent = |verdicts: &[Verdict]| verdicts[0] == Some((pattern, UNSET));
        let steppers = &mut [Stepper::new(nfa, mode)];
        match witness::shortest(steppers, &parsed.alphabet, symbols, [slot].into_iter(), budget, is_absent) {
            Witness::Found(input) => {
                return Some(format!(
                    "its group is absent when {} is {verb}",
                    quoted_start(&witness::bytes(&input))
                ));
            }
            Witness::NoneExists => {}
            Witness::OverBudget => is_proved = false,
        }
    }
    (!is_proved)
        .then(|| "its group may be absent, though the search for such an input ran out of its budget".into())
}
