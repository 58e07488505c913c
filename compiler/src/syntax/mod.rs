//! From the text of patterns to [`Expr`] trees.
//!
//! `regex-syntax` parses, and gives each class and assertion its meaning. We walk its syntax tree
//! ourselves, because its own translation would merge the positions that `bounds` counts, lose
//! the spans that errors need, and fold the case of `\w` again at every use.

pub(crate) mod expr;
mod extensions;
pub(crate) mod extent;
mod leaves;
pub(crate) mod look;
mod registers;
mod relax;
mod translate;

use expr::{Class, Expr};
use translate::Translator;

use crate::error::{Diagnostic, Error, Text};
use crate::ids::OutputId;
use crate::limits;
use crate::source::{DeclaredOutput, Source, Variable};

/// A set of patterns that is free of mistakes.
#[derive(Clone)]
pub(crate) struct Syntax {
    pub(crate) outputs: Vec<DeclaredOutput>,
    pub(crate) patterns: Vec<Pattern>,
    pub(crate) classes: Vec<Class>,
    /// Whether any pattern has a Unicode word boundary.
    pub(crate) unicode_words: bool,
    /// The variables that are bound at run time.
    pub(crate) variables: Vec<Variable>,
}

impl Syntax {
    /// Whether any pattern needs threads with registers.
    pub(crate) fn has_registers(&self) -> bool {
        self.patterns.iter().any(|pattern| pattern.has_registers)
    }

    pub(crate) fn extent(&self, pattern: &Pattern) -> extent::Extent {
        extent::LeafExtents {
            classes: &self.classes,
            variables: &self.variables,
            references: &pattern.references,
        }
        .extent(&pattern.expr)
    }
}

#[derive(Clone)]
pub(crate) struct Pattern {
    /// It ends with the mark of its own output, so that is one more mark.
    pub(crate) expr: Expr,
    /// Its own output.
    pub(crate) output: OutputId,
    /// The outputs of its marks, each once.
    pub(crate) outputs: Vec<OutputId>,
    /// Its capture groups, from number 1.
    pub(crate) groups: Vec<CaptureGroup>,
    /// The groups that it refers back to, by slot.
    pub(crate) references: Vec<Reference>,
    /// Whether it has a back-reference, or a variable that is bound at run time.
    pub(crate) has_registers: bool,
    /// Whether it has a mark besides its own.
    pub(crate) has_marks: bool,
    /// Whether it has a variable that was given an empty value.
    pub(crate) has_empty_value: bool,
    pub(crate) text: Text,
}

/// A group that is referred back to.
#[derive(Clone)]
pub(crate) struct Reference {
    pub(crate) group: usize,
    /// The bytes of its longest text.
    pub(crate) longest: usize,
    /// How many things a register for it can hold: beginnings of its texts, or nothing.
    pub(crate) texts: u64,
    /// Where the first back-reference stands, unless that is inside a fragment.
    pub(crate) span: Option<std::ops::Range<usize>>,
}

#[derive(Clone)]
pub(crate) struct CaptureGroup {
    pub(crate) name: Option<String>,
    /// Where it stands in the pattern's text, unless that is inside a fragment.
    pub(crate) span: Option<std::ops::Range<usize>>,
}

/// Whether a pattern may match the empty string. That is of no use except to an analysis.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Empty {
    Allowed,
    Refused,
}

/// Parses regular patterns: those with no back-references, and no variables that are not yet bound.
pub(crate) fn parse(source: &Source, empty: Empty) -> Result<Syntax, Error> {
    let syntax = parse_with_registers(source, empty)?;
    let message = "back-references, and variables that are bound at run time, work only in the software scanners of `#[derive(Patterns)]` and `remealy scan`";
    Error::check(
        syntax
            .patterns
            .iter()
            .filter(|pattern| pattern.has_registers)
            .map(|pattern| pattern.text.diagnostic(message))
            .collect(),
    )?;
    Ok(syntax)
}

pub(crate) fn parse_with_registers(source: &Source, empty: Empty) -> Result<Syntax, Error> {
    let mut translator = Translator::new(source, empty);
    let (mut patterns, mut positions, mut letters) = (Vec::new(), 0, 0);
    for (output, text) in &source.patterns {
        let Some(pattern) = translator.pattern(*output, text) else { continue };
        let (size, limit, unit) = match pattern.expr.as_string() {
            Some(_) => (&mut letters, limits::SET_LETTERS, "letters in plain words"),
            None => (&mut positions, limits::SET_POSITIONS, "positions"),
        };
        *size += pattern.expr.size();
        if *size > limit {
            translator
                .diagnostics
                .push(text.diagnostic(format!("here the set passes its size limit of {limit} {unit}")));
            break;
        }
        patterns.push(pattern);
    }
    if patterns.len() == source.patterns.len() {
        translator.check_variables_are_used();
    }
    let Translator { outputs, leaves, variables, mut diagnostics, .. } = translator;
    // A pattern that was not understood may be the one with the mark.
    if patterns.len() == source.patterns.len() {
        let mut reported: Vec<bool> = outputs.iter().map(|output| output.excused).collect();
        patterns
            .iter()
            .flat_map(|pattern| &pattern.outputs)
            .for_each(|output| reported[output.index()] = true);
        for (output, _) in outputs.iter().zip(reported).filter(|(_, reported)| !reported) {
            let message = format!("no pattern reports the mark `{0}`: put `(?@{0})` in one", output.name);
            diagnostics.push(Diagnostic { span_id: output.span_id, message });
        }
    }
    diagnostics.splice(0..0, source.diagnostics.iter().cloned());
    if diagnostics.is_empty() && patterns.is_empty() {
        diagnostics.push(Diagnostic::general("there are no patterns"));
    }
    // A fragment's mistake is found at each use.
    let mut seen = std::collections::HashSet::new();
    diagnostics.retain(|diagnostic| seen.insert((diagnostic.span_id, diagnostic.message.clone())));
    diagnostics.sort_by_key(|diagnostic| diagnostic.span_id);
    Error::check(diagnostics)?;
    Ok(Syntax {
        outputs,
        patterns,
        unicode_words: leaves.unicode_words,
        classes: leaves.classes.values,
        variables,
    })
}
