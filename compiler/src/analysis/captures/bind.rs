//! Gives each field its group, and finds the fields and groups that do not fit.

use super::witness;
use super::witness::{UNSET, Verdict, Witness};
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
    transducer: &PrioritizedNfa,
    variants: impl Iterator<Item = &'a Variant<'a>>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Vec<usize>> {
    let (mut bindings, mut budget) = (Vec::new(), BUDGET);
    for (index, (pattern, variant)) in parsed.syntax.patterns.iter().zip(variants).enumerate() {
        let groups = groups_of_fields(pattern, variant, diagnostics);
        for (field, &group) in variant.fields.iter().zip(&groups).filter(|(field, _)| !field.is_optional) {
            if let Some(reason) =
                group.and_then(|group| absence(parsed, transducer, index, group, &mut budget))
            {
                let message = format!("the field `{}` must be an `Option`: {reason}", field.name);
                diagnostics.push(Diagnostic { span_id: field.span_id, message });
            }
        }
        bindings.push(groups.into_iter().flatten().collect());
    }
    bindings
}

fn groups_of_fields(
    pattern: &Pattern,
    variant: &Variant<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Option<usize>> {
    let (fields, count) = (&variant.fields, pattern.groups.len());
    let name_of = |group: usize| pattern.groups[group - 1].name.as_deref();
    let by_name = |name: &str| (1..=count).find(|&group| name_of(group) == Some(name));
    let asked = |field: &Field<'_>| match &field.wants {
        WantedGroup::Name(name) => by_name(name),
        &WantedGroup::Number(number) => (number <= count).then_some(number),
        WantedGroup::Next | WantedGroup::Unknown => None,
    };
    let mut groups: Vec<Option<usize>> = fields.iter().map(asked).collect();
    let mut free: Vec<usize> = (1..=count).rev().filter(|&group| !groups.contains(&Some(group))).collect();
    for (field, group) in
        fields.iter().zip(&mut groups).filter(|(field, _)| matches!(field.wants, WantedGroup::Next))
    {
        *group = free.pop();
        if group.is_none() {
            let message = format!("the field `{}` has no group: the pattern has only {count}", field.name);
            diagnostics.push(Diagnostic { span_id: field.span_id, message });
        }
    }
    for (field, _) in fields.iter().zip(&groups).filter(|(_, group)| group.is_none()) {
        let hint = match &field.wants {
            WantedGroup::Number(_) => format!("the pattern has only {count}"),
            WantedGroup::Name(name) => {
                // A misspelling is one mistake, so the group that was meant is excused.
                let meant = free.iter().position(|&group| !suggestion(name, name_of(group)).is_empty());
                meant.map_or_else(
                    || format!("put `(?<{}>...)` in the pattern", printable(name)),
                    |place| suggestion(name, name_of(free.remove(place))),
                )
            }
            WantedGroup::Next | WantedGroup::Unknown => continue,
        };
        diagnostics.push(Diagnostic {
            span_id: field.span_id,
            message: format!("the field `{}` has no group: {hint}", field.name),
        });
    }
    if fields.iter().any(|field| matches!(field.wants, WantedGroup::Unknown)) {
        return groups;
    }
    for group in free.into_iter().rev() {
        let (message, hint) = match name_of(group) {
            // Only a fragment can bring a name in again.
            Some(name) if by_name(name) != Some(group) && !variant.is_tuple => (
                format!("there are two groups named `{name}`"),
                "a fragment with a named group can be used once",
            ),
            Some(name) => (format!("the group `{name}` has no field in `{}`", variant.name), ADD_A_FIELD),
            None if variant.is_tuple => {
                (format!("group {group} has no field in `{}`", variant.name), ADD_A_FIELD)
            }
            None => continue,
        };
        diagnostics.push(match pattern.groups[group - 1].span.clone() {
            Some(span) => pattern.text.diagnostic_at(span, message, hint),
            None => pattern.text.diagnostic(format!("{message}: {hint}")),
        });
    }
    groups
}

const ADD_A_FIELD: &str = "add one, or write `(?:...)`";

/// Says how `pattern` can match without `group`, unless it cannot.
fn absence(
    parsed: &CapturePatterns,
    transducer: &PrioritizedNfa,
    pattern: usize,
    group: usize,
    budget: &mut usize,
) -> Option<String> {
    let slot = Slot::end(group);
    if !transducer.reachable(vec![START], |edge| !edge.tags.contains(&slot))[1 + pattern] {
        return None;
    }
    // There is a way round the group, but priority may never choose it, as in `(a*)?`.
    let symbols = if parsed.symbols_tell_contexts { SymbolSet::ALL } else { SymbolSet::ASCII };
    let mut is_proved = parsed.symbols_tell_contexts;
    for (mode, verb) in [(Mode::Whole, "parsed"), (Mode::Search, "searched")] {
        let is_absent = |verdicts: &[Verdict]| verdicts[0] == Some((pattern, UNSET));
        let steppers = &mut [Stepper::new(transducer, mode)];
        match witness::shortest(steppers, (&parsed.alphabet, symbols), [slot].into_iter(), budget, is_absent)
        {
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
