//! Translates the [`LateRule`]s of a set, after all its other patterns.

use std::collections::{HashMap, HashSet};

use super::pattern::Pattern;
use super::translate::Translator;
use crate::error::Diagnostic;
use crate::ids::OutputId;
use crate::source::{DeclaredOutput, LateRule, Source};

/// Adds each late rule that has no error to `patterns`, and a warning for each other one. `check` refuses a
/// pattern that the set as a whole cannot have.
pub(super) fn translate<'a>(
    source: &'a Source,
    translator: &mut Translator<'a>,
    patterns: &mut Vec<Pattern>,
    check: &mut dyn FnMut(&Pattern) -> Result<(), Diagnostic>,
) {
    let mut rules = source.late_rules().peekable();
    if rules.peek().is_none() {
        return;
    }
    // Two files may share a base, or one may be the base of the other.
    let mut known: HashSet<(&str, &str)> = HashSet::new();
    for (output, text) in &source.patterns {
        known.insert((&source.outputs[output.index()].name, &text.text));
    }
    // The marks that patterns have declared. A rule with the name of one shares its output.
    let (mut marks, mut noted) = (HashMap::new(), source.outputs.len());
    for rule in rules.filter(|rule| rule.is_for_grep || known.insert((&rule.name, &rule.text.text))) {
        let LateRule { name, text, is_for_grep } = rule;
        let outputs = translator.outputs.len();
        for index in std::mem::replace(&mut noted, outputs)..outputs {
            marks.insert(translator.outputs[index].name.clone(), index);
        }
        let output = marks.remove(name).unwrap_or_else(|| {
            let (name, span_id) = (name.clone(), text.span_id);
            translator.outputs.push(DeclaredOutput { name, span_id, named: !is_for_grep, excused: false });
            noted += 1;
            outputs
        });
        let errors = translator.diagnostics.len();
        let pattern = translator.pattern(OutputId::new(output), text, None);
        match pattern.map(|pattern| check(&pattern).map(|()| pattern)) {
            Some(Ok(pattern)) => patterns.push(pattern),
            failure => {
                let mut causes = translator.diagnostics.split_off(errors);
                causes.extend(failure.and_then(Result::err));
                translator.warnings.extend(causes.iter().map(|cause| rule.left_out(cause)));
                translator.outputs.truncate(outputs);
                noted = outputs;
            }
        }
    }
}
