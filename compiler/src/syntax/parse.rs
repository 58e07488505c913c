//! Parses every pattern of a set, and checks the set as a whole.

use std::collections::HashSet;

use super::pattern::{Empty, Pattern, Syntax};
use super::translate::Translator;
use super::{around, dollar, ignore, late, lines, unmatchable};
use crate::error::{Diagnostic, Error, sort_by_span};
use crate::limits;
use crate::source::{DeclaredOutput, Dialect, Source, Tolerance};
use crate::symbols::SymbolSet;

/// Parses regular patterns: those with no back-references, and no variables that are bound at run time.
pub(crate) fn parse(source: &Source, empty: Empty) -> Result<Syntax, Error> {
    let syntax = parse_with_registers(source, empty)?;
    let message = "back-references, and variables that are bound at run time, work only in the software \
                   scanners of `#[derive(Patterns)]` and `remealy scan`";
    let irregular = syntax.patterns.iter().filter(|pattern| pattern.has_registers);
    Error::check(irregular.map(|pattern| pattern.text.diagnostic(message)).collect())?;
    Ok(syntax)
}

/// Parses any patterns. The error includes the diagnostics that `source` came with.
pub(crate) fn parse_with_registers(source: &Source, empty: Empty) -> Result<Syntax, Error> {
    let mut translator = Translator::new(source, empty);
    let options = &source.options;
    translator
        .diagnostics
        .extend(Tolerance::of(options.mismatches, options.edits).err().map(Diagnostic::general));
    let ignored =
        ignored(source).map_err(|diagnostic| translator.diagnostics.push(diagnostic)).unwrap_or_default();
    let (mut patterns, own) = translate_all(source, &mut translator);
    // A pattern with an error may be the only one that uses some variable or mark.
    if own == source.patterns.len() {
        for mut unused in translator.variables.unused().chain(unreported(&translator.outputs, &patterns)) {
            if source.options.dialect != Dialect::Regex {
                unused.message += ", which only the syntax `regex` allows";
            }
            translator.diagnostics.push(unused);
        }
    }
    let warnings = take_warnings(source, &mut translator);
    let dollars = match options.dialect {
        Dialect::Pcre => dollar::resolve(&mut patterns, &mut translator, options),
        _ => Vec::new(),
    };
    let Translator { outputs, leaves, arounds, variables, mut diagnostics, .. } = translator;
    diagnostics.extend(around::outline(&mut patterns, outputs.len()));
    diagnostics.splice(0..0, source.diagnostics.iter().cloned());
    if diagnostics.is_empty() && patterns.is_empty() {
        diagnostics.push(Diagnostic::general("there are no patterns"));
    }
    tidy(&mut diagnostics);
    Error::check(diagnostics)?;
    debug_assert_eq!(own, source.patterns.len(), "a pattern was dropped without a diagnostic");
    Ok(Syntax {
        outputs,
        patterns,
        unicode_words: leaves.unicode_words.then_some(source.options.dialect),
        replaces_strays: source.options.dialect == Dialect::Re2 && !source.options.ascii,
        classes: leaves.classes.values,
        arounds: arounds.values,
        ignored,
        variables: variables.at_run_time,
        dollars,
        warnings,
    })
}

/// The bytes that are passed over. With `lines`, a line end is never among them.
fn ignored(source: &Source) -> Result<SymbolSet, Diagnostic> {
    let bytes = source.options.ignore.as_ref().map(ignore::bytes).transpose()?.unwrap_or_default();
    Ok(if source.options.lines { bytes & !SymbolSet::single(b'\n') } else { bytes })
}

/// The warnings about `source` and its patterns, whether or not it has errors too.
#[cfg(feature = "rules")]
pub(crate) fn warnings(source: &Source) -> Vec<Diagnostic> {
    let mut translator = Translator::new(source, Empty::Allowed);
    translate_all(source, &mut translator);
    take_warnings(source, &mut translator)
}

fn take_warnings(source: &Source, translator: &mut Translator<'_>) -> Vec<Diagnostic> {
    let mut warnings = std::mem::take(&mut translator.warnings);
    if source.options.no_warnings {
        warnings.clear();
    }
    tidy(&mut warnings);
    warnings
}

/// Puts `diagnostics` in order, each once: one in a fragment may have been found at each of its uses.
fn tidy(diagnostics: &mut Vec<Diagnostic>) {
    let mut seen = HashSet::new();
    diagnostics.retain(|diagnostic| seen.insert((diagnostic.span_id, diagnostic.message.clone())));
    sort_by_span(diagnostics);
}

/// The patterns that have no errors, up to the one with which the set passes a size limit, and how many of
/// them are not late rules.
fn translate_all<'a>(source: &'a Source, translator: &mut Translator<'a>) -> (Vec<Pattern>, usize) {
    let mut patterns = Vec::new();
    let (mut positions, mut letters) = (0, 0);
    let mut check_size = |pattern: &Pattern| {
        let (size, limit, unit) = match pattern.expr.as_string() {
            Some(_) => (&mut letters, limits::SET_LETTERS, "letters in plain words"),
            None => (&mut positions, limits::SET_POSITIONS, "positions"),
        };
        *size += pattern.expr.size();
        if *size > limit {
            return Err(pattern
                .text
                .diagnostic(format!("here the set passes its size limit of {limit} {unit}")));
        }
        Ok(())
    };
    for (index, (output, text)) in source.patterns.iter().enumerate() {
        let Some(pattern) = translator.pattern(*output, text, source.tolerances.get(&index).copied()) else {
            continue;
        };
        if let Err(diagnostic) = check_size(&pattern) {
            translator.diagnostics.push(diagnostic);
            break;
        }
        patterns.push(pattern);
    }
    let own = patterns.len();
    late::translate(source, translator, &mut patterns, &mut check_size);
    let (classes, options) = (&mut translator.leaves.classes.values, &source.options);
    if options.lines {
        lines::confine(&mut patterns, &mut translator.arounds.values, classes, options.anchored);
    }
    translator.warnings.extend(unmatchable::warnings(
        &patterns,
        classes,
        options.lines,
        ignored(source).unwrap_or_default(),
    ));
    (patterns, own)
}

/// A diagnostic for each output that no pattern reports, unless it has one already.
fn unreported(outputs: &[DeclaredOutput], patterns: &[Pattern]) -> Vec<Diagnostic> {
    let mut reported = vec![false; outputs.len()];
    for output in patterns.iter().flat_map(|pattern| &pattern.outputs) {
        reported[output.index()] = true;
    }
    let unreported = outputs.iter().zip(reported).filter(|(output, reported)| !reported && !output.excused);
    let diagnostic = |output: &DeclaredOutput| Diagnostic {
        span_id: output.span_id,
        message: format!("no pattern reports the mark `{0}`: put `(?@{0})` in one", output.name),
    };
    unreported.map(|(output, _)| diagnostic(output)).collect()
}
