//! The result of parsing: a [`Syntax`] for the set, with a [`Pattern`] for each pattern.

use std::ops::Range;

use super::expr::{Class, Expr};
use super::look::{Context, LookSet};
use crate::error::{Diagnostic, Text};
use crate::ids::{ClassId, OutputId};
use crate::source::{DeclaredOutput, Dialect, Variable};
use crate::symbols::SymbolSet;

/// A set of patterns that has been parsed without errors.
#[derive(Clone)]
pub(crate) struct Syntax {
    /// The outputs of the source, and then any marks that were declared by being used.
    pub(crate) outputs: Vec<DeclaredOutput>,
    pub(crate) patterns: Vec<Pattern>,
    /// Each distinct class of the set, indexed by `ClassId`.
    pub(crate) classes: Vec<Class>,
    /// If any pattern has a Unicode word boundary, the dialect that says what a word is.
    pub(crate) unicode_words: Option<Dialect>,
    /// Whether the input is read as Go reads it: a *stray* byte, which is in no valid character, counts as
    /// U+FFFD, and no match starts inside a character.
    pub(crate) replaces_strays: bool,
    /// For each output, whether it has PCRE's `$`. It is empty if none has.
    pub(crate) dollars: Vec<bool>,
    /// The variables that are bound at run time.
    pub(crate) variables: Vec<Variable>,
    /// Those of the source and of the patterns, unless they are switched off.
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Syntax {
    /// Whether `class` also takes a stray byte.
    pub(crate) fn takes_strays(&self, class: &Class) -> bool {
        self.replaces_strays && class.has_replacement()
    }

    /// The first pattern with a class that takes a stray byte.
    pub(crate) fn first_to_take_strays(&self) -> Option<&Pattern> {
        if !self.replaces_strays {
            return None;
        }
        let takes: Vec<bool> = self.classes.iter().map(Class::has_replacement).collect();
        self.patterns.iter().find(|pattern| pattern.expr.count(&|class| takes[class.index()]) > 0)
    }

    /// Refuses a pattern that takes a stray byte, for a `product` that cannot tell one.
    pub(crate) fn refuse_strays(&self, product: &str) -> Result<(), Diagnostic> {
        let Some(pattern) = self.first_to_take_strays() else { return Ok(()) };
        Err(pattern.text.diagnostic(format!(
            "in the syntax `re2`, a class such as `.` or `[^x]` also takes a byte that is not UTF-8, which \
             {product} cannot do. Add the option `ascii` to read bytes, or write the pattern in the syntax `regex`"
        )))
    }

    /// Refuses PCRE's `$`, for a `product` that cannot tell a last line feed.
    pub(crate) fn refuse_dollars(&self, product: &str) -> Result<(), Diagnostic> {
        let Some(pattern) =
            self.patterns.iter().find(|pattern| !self.dollars.is_empty() && pattern.has_dollar())
        else {
            return Ok(());
        };
        Err(pattern.text.diagnostic(format!(
            "PCRE's `$` also holds before a last line feed, which {product} cannot tell. Write `\\z`, `\\n?\\z` \
             or `(?m)$`"
        )))
    }

    /// Refuses a pattern that reads a byte above ASCII on its own, and so could match part of a character.
    pub(crate) fn refuse_raw_bytes(&self) -> Result<(), Diagnostic> {
        let is_raw = |class: ClassId| matches!(&self.classes[class.index()], Class::Bytes(bytes) if !SymbolSet::ASCII.includes(bytes));
        let Some(pattern) = self.patterns.iter().find(|pattern| pattern.expr.count(&is_raw) > 0) else {
            return Ok(());
        };
        Err(pattern.text.diagnostic(
            "this pattern can match bytes that are not UTF-8, as `.`, `[^x]` and `\\xFF` do after `(?-u)`. Leave \
             Unicode on for those, or use `bytes_regex!`",
        ))
    }

    /// Makes the set report something wherever its one pattern matches the empty string, unless the whole input is
    /// empty. A scanner reports only matches that have a last byte, so these take a byte next to them.
    pub(crate) fn report_empty_matches(&mut self) {
        let empty = self.patterns[0].expr.matches_empty();
        self.patterns[0].may_be_empty |= empty.0 != 0;
        let in_empty_input = LookSet::when(|behind, ahead| (behind, ahead) == (Context::Edge, Context::Edge));
        if empty.0 & !in_empty_input.0 == 0 {
            return;
        }
        self.classes.push(Class::Bytes(SymbolSet::ALL));
        let (byte, here) = (Expr::Class(ClassId::new(self.classes.len() - 1)), Expr::Assert(empty));
        let beside =
            Expr::Alt(vec![Expr::Concat(vec![here.clone(), byte.clone()]), Expr::Concat(vec![byte, here])]);
        let expr = Expr::Concat(vec![beside, Expr::Mark(self.patterns[0].output)]);
        self.patterns.push(Pattern { expr, ..self.patterns[0].clone() });
    }

    /// Whether any pattern needs the register VM.
    pub(crate) fn has_registers(&self) -> bool {
        self.patterns.iter().any(|pattern| pattern.has_registers)
    }
}

/// One pattern, with its fragments spliced in.
#[derive(Clone)]
pub(crate) struct Pattern {
    /// The pattern followed by a mark of `output`, so that later stages need only know about marks.
    pub(crate) expr: Expr,
    /// The output that it reports at its end.
    pub(crate) output: OutputId,
    /// `output` and the outputs of its other marks, sorted and each once.
    pub(crate) outputs: Vec<OutputId>,
    /// Its capture groups. Group number `n` is at index `n - 1`.
    pub(crate) groups: Vec<CaptureGroup>,
    /// The groups that it refers back to. A group's index here is the *slot* of its register.
    pub(crate) references: Vec<Reference>,
    /// Whether it has a back-reference, or a variable that is bound at run time.
    pub(crate) has_registers: bool,
    /// Whether it has a mark besides its own.
    pub(crate) has_marks: bool,
    /// Whether a scanner gets it although it may match the empty string, as when a variable in it has an empty
    /// value. [`Expr::trim_start`] must then not be used on it.
    pub(crate) may_be_empty: bool,
    pub(crate) text: Text,
}

impl Pattern {
    /// Whether it has PCRE's `$`.
    pub(crate) fn has_dollar(&self) -> bool {
        self.has_assertion(|looks| looks == LookSet::DOLLAR)
    }

    pub(super) fn has_assertion(&self, is_wanted: impl Fn(LookSet) -> bool) -> bool {
        let mut found = false;
        self.expr.visit(&mut |expr| found |= matches!(expr, Expr::Assert(looks) if is_wanted(*looks)));
        found
    }
}

/// A group that a back-reference repeats, so that each thread keeps its text in a register.
#[derive(Clone)]
pub(crate) struct Reference {
    /// The group's number.
    pub(crate) group: usize,
    /// The bytes of its longest text.
    pub(crate) longest: usize,
    /// A bound on how many values its register can have: each prefix of each of its texts, and none.
    pub(crate) texts: u64,
    /// Where the first back-reference stands, unless that is inside a fragment.
    pub(crate) span: Option<Range<usize>>,
}

#[derive(Clone)]
pub(crate) struct CaptureGroup {
    pub(crate) name: Option<String>,
    /// Where it stands in the pattern's text, unless that is inside a fragment.
    pub(crate) span: Option<Range<usize>>,
}

/// Whether a pattern may match the empty string. A scanner reports a match at its last byte, so it
/// refuses such a pattern. Captures, transducers and analyses allow it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Empty {
    Allowed,
    Refused,
}
