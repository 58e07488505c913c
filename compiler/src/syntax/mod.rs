//! From the text of patterns to [`Expr`] trees.
//!
//! `regex-syntax` parses, and gives each class and assertion its meaning. We walk its syntax tree
//! ourselves, because its own translation would merge the positions that `bounds` counts, lose
//! the spans that errors need, and fold the case of `\w` again at every use.

pub(crate) mod expr;
mod extensions;
pub(crate) mod guard;
mod leaves;
mod translate;

use crate::error::{Error, Mistake, Text};
use crate::ids::OutputId;
use crate::limits;
use crate::source::{Output, Source};
use expr::{Class, Expr};
use translate::Translator;

/// A set of patterns that is free of mistakes.
pub(crate) struct Syntax {
    pub(crate) outputs: Vec<Output>,
    pub(crate) patterns: Vec<Pattern>,
    pub(crate) classes: Vec<Class>,
    /// Whether any pattern has a Unicode word boundary.
    pub(crate) unicode_words: bool,
}

pub(crate) struct Pattern {
    /// It ends with the mark of its own output, so that is one more mark.
    pub(crate) expr: Expr,
    /// The outputs of its marks, each once.
    pub(crate) outputs: Vec<OutputId>,
    /// Its capture groups, from number 1.
    pub(crate) groups: Vec<Group>,
    pub(crate) text: Text,
}

pub(crate) struct Group {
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

pub(crate) fn parse(source: &Source, empty: Empty) -> Result<Syntax, Error> {
    let mut translator = Translator::new(source, empty);
    let (mut patterns, mut size) = (Vec::new(), 0);
    for (output, text) in &source.patterns {
        let Some(pattern) = translator.pattern(*output, text) else { continue };
        size += pattern.expr.size();
        if size > limits::SET_POSITIONS {
            let limit = limits::SET_POSITIONS;
            translator
                .mistakes
                .push(text.mistake(format!("here the set passes its size limit of {limit} positions")));
            break;
        }
        patterns.push(pattern);
    }
    let Translator { outputs, leaves, mut mistakes, .. } = translator;
    // A pattern that was not understood may be the one with the mark.
    if patterns.len() == source.patterns.len() {
        let mut reported: Vec<bool> = outputs.iter().map(|output| output.excused).collect();
        patterns
            .iter()
            .flat_map(|pattern| &pattern.outputs)
            .for_each(|output| reported[output.index()] = true);
        for (output, _) in outputs.iter().zip(reported).filter(|(_, reported)| !reported) {
            let message = format!("no pattern reports the mark `{0}`: put `(?@{0})` in one", output.name);
            mistakes.push(Mistake { site: output.site, message });
        }
    }
    mistakes.splice(0..0, source.mistakes.iter().cloned());
    if mistakes.is_empty() && patterns.is_empty() {
        mistakes.push(Mistake::general("there are no patterns"));
    }
    // A fragment's mistake is found at each use.
    let mut seen = std::collections::HashSet::new();
    mistakes.retain(|mistake| seen.insert((mistake.site, mistake.message.clone())));
    mistakes.sort_by_key(|mistake| mistake.site);
    Error::check(mistakes)?;
    Ok(Syntax { outputs, patterns, unicode_words: leaves.unicode_words, classes: leaves.classes.values })
}
