//! The result of parsing: a [`Syntax`] for the set, with a [`Pattern`] for each pattern.

use std::ops::Range;

use super::expr::{Around, Class, Expr};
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
    /// Each distinct look-around of the set, indexed by `AroundId`.
    pub(crate) arounds: Vec<Around>,
    /// The bytes that are passed over.
    pub(crate) ignored: SymbolSet,
    /// If any pattern has a Unicode word boundary, the dialect that says what a word is.
    pub(crate) unicode_words: Option<Dialect>,
    /// Whether the input is read as Go reads it: a *stray* byte, which is in no valid character, counts as
    /// U+FFFD, and no match starts inside a character.
    pub(crate) replaces_strays: bool,
    /// For each output, whether the engine has to see to its PCRE `$`. It is empty if none has one.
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
        let (byte, pattern) = (Expr::Class(ClassId::new(self.classes.len() - 1)), &self.patterns[0]);
        let beside_byte = |here: Expr| {
            let [after, before] =
                [vec![here.clone(), byte.clone()], vec![byte.clone(), here]].map(Expr::Concat);
            Expr::Concat(vec![Expr::Alt(vec![after, before]), Expr::Mark(pattern.output)])
        };
        // The empty matches of a pattern with look-around are what is left of it without any class.
        let mut without_classes = |node: &Expr| match node {
            Expr::Class(_) => Some(Expr::Assert(LookSet(0))),
            Expr::Mark(_) => Some(Expr::Empty),
            _ => None,
        };
        let exact =
            pattern.looks_around().then(|| beside_byte(pattern.written().rebuilt(&mut without_classes)));
        let expr = beside_byte(Expr::Assert(empty));
        self.patterns.push(Pattern { expr, exact: exact.map(Exact::Around), ..pattern.clone() });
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
    ///
    /// If it has `exact`, this is only its *outline*: a regular pattern that matches all that it does, and more.
    /// That is enough for lengths, bounds and prefilters.
    pub(crate) expr: Expr,
    pub(crate) exact: Option<Exact>,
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

/// What a pattern means, where only the construction of its automata needs to know.
#[derive(Clone)]
pub(crate) enum Exact {
    /// The pattern with its look-around.
    Around(Expr),
    Near(Near),
}

/// A pattern with `mismatches` or `edits`.
#[derive(Clone)]
pub(crate) struct Near {
    pub(crate) expr: Expr,
    pub(crate) errors: usize,
    /// Whether insertions and deletions are allowed.
    pub(crate) indels: bool,
    /// What an error reads: any character, or any byte.
    pub(crate) any: ClassId,
}

impl Pattern {
    /// The pattern itself, and not its outline.
    pub(crate) fn written(&self) -> &Expr {
        match &self.exact {
            Some(Exact::Around(expr) | Exact::Near(Near { expr, .. })) => expr,
            None => &self.expr,
        }
    }

    /// Whether it has look-around.
    pub(crate) fn looks_around(&self) -> bool {
        matches!(self.exact, Some(Exact::Around(_)))
    }

    /// Whether it may have mismatches or edits.
    pub(crate) fn is_near(&self) -> bool {
        matches!(self.exact, Some(Exact::Near(_)))
    }

    /// Whether it has PCRE's `$`.
    pub(crate) fn has_dollar(&self) -> bool {
        self.has_assertion(|looks| looks == LookSet::DOLLAR)
    }

    pub(super) fn has_assertion(&self, is_wanted: impl Fn(LookSet) -> bool) -> bool {
        let mut found = false;
        self.written().visit(&mut |expr| found |= matches!(expr, Expr::Assert(looks) if is_wanted(*looks)));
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
