//! A set of patterns as the user wrote it, before any pattern is parsed.

use std::collections::HashMap;
use std::path::PathBuf;

use super::dialect::Dialect;
use super::options::{Options, Product, Tolerance};
use crate::error::{Diagnostic, Text, printable};
use crate::ids::{OutputId, SpanId};

/// A set of patterns as the user wrote it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    /// What a match can report, indexed by [`OutputId`].
    pub(crate) outputs: Vec<DeclaredOutput>,
    /// Each pattern, with the output that it reports at its end. Several may share an output.
    pub(crate) patterns: Vec<(OutputId, Text)>,
    /// The patterns that have `mismatches` or `edits` of their own, by their indices.
    pub(crate) tolerances: HashMap<usize, Tolerance>,
    /// The name and the text of each fragment, which a pattern splices in with `(?&name)`.
    pub(crate) fragments: Vec<(String, Text)>,
    pub(crate) variables: Vec<Variable>,
    pub(crate) options: Options,
    /// Whether `(?@name)` declares its mark. It does in a rule file, which has no other place for that.
    pub(crate) implicit_marks: bool,
    /// The errors found while reading. `syntax` reports them together with those in the patterns.
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// What was found while reading that may not be as the user meant. `syntax` adds those of the patterns.
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) from_files: FromFiles,
}

/// What rule files have besides their own rules. Its use depends on options, which may be set later.
#[derive(Clone, Debug, Default)]
pub(crate) struct FromFiles {
    pub(super) late_rules: Vec<LateRule>,
    /// The warnings that hold only in the syntaxes of grep.
    pub(super) warnings_for_grep: Vec<Diagnostic>,
    /// The files that were read because another extends them.
    pub(crate) bases: Vec<PathBuf>,
    /// The name of the first file that seems to be written for gitleaks.
    pub(crate) for_gitleaks: Option<String>,
}

/// A rule that changes nothing for the others, such as an inherited one. It is numbered after them and their
/// marks, and if it has an error it is left out with a warning.
#[derive(Clone, Debug)]
pub(crate) struct LateRule {
    pub(crate) name: String,
    pub(crate) text: Text,
    /// Whether it is a line of only spaces, which is a pattern only in the syntaxes of grep.
    pub(crate) is_for_grep: bool,
}

impl LateRule {
    /// The warning that it is left out because of an error.
    pub(crate) fn left_out(&self, cause: &Diagnostic) -> Diagnostic {
        let message = format!("the rule `{}` is left out: {}", printable(&self.name), cause.message);
        Diagnostic { span_id: self.text.span_id, message }
    }
}

/// Something that a match can report: a variant of an enum, a rule of a file, or a mark.
#[derive(Clone, Debug)]
pub(crate) struct DeclaredOutput {
    pub(crate) name: String,
    pub(crate) span_id: SpanId,
    /// Whether the user chose the name. Only then can a mark `(?@name)` refer to this output.
    pub(crate) named: bool,
    /// Whether a diagnostic already explains why no pattern reports this output, so that it needs no
    /// second.
    pub(crate) excused: bool,
}

/// A name for a list of strings. `(?$name)` in a pattern matches any of them.
#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) span_id: SpanId,
    /// How many bytes its values may have together.
    pub(crate) capacity: usize,
    /// The values, if they are known at compile time. The variable is then a plain alternation.
    pub(crate) values: Option<Vec<Vec<u8>>>,
}

impl Source {
    /// Sets the options that a core needs, and refuses those that it cannot have.
    pub(crate) fn adapt_to_hardware(&mut self) {
        let Self { options, diagnostics, .. } = self;
        diagnostics.extend(options.verilog.diagnostics());
        if options.once {
            diagnostics.push(Diagnostic::general(
                "hardware reports every match, so it cannot have the option `once`",
            ));
        }
        if options.lines {
            diagnostics.push(Diagnostic::general(
                "hardware cannot have the option `lines`: send each line as a packet, or write `(?mR)` for \
                 `^` and `$` at line ends",
            ));
        }
        (options.product, options.no_suffix_engines, options.small) = (Product::Hardware, true, true);
        // Starts and findings are for the software that shares these patterns. A core reports ends.
        (options.spans, options.findings) = (false, false);
        if !options.single {
            options.max_states.get_or_insert(options.verilog.style.state_budget());
        }
    }

    /// Drops the patterns that `diagnostics` point to. Returns whether there are diagnostics and each
    /// points to a pattern, so that compiling the other patterns will not give any of them again.
    pub(crate) fn drop_patterns_of(&mut self, diagnostics: &[Diagnostic]) -> bool {
        let is_in_a_pattern = |diagnostic: &Diagnostic| {
            self.patterns.iter().any(|(_, text)| text.span_id == diagnostic.span_id)
        };
        let explains_all = !diagnostics.is_empty() && diagnostics.iter().all(is_in_a_pattern);
        self.patterns
            .retain(|(_, text)| diagnostics.iter().all(|diagnostic| diagnostic.span_id != text.span_id));
        explains_all
    }

    fn is_for_grep(&self) -> bool {
        matches!(self.options.dialect, Dialect::Ere | Dialect::Literal)
    }

    /// The late rules that count in its syntax.
    pub(crate) fn late_rules(&self) -> impl Iterator<Item = &LateRule> {
        self.from_files.late_rules.iter().filter(|rule| !rule.is_for_grep || self.is_for_grep())
    }

    /// The warnings from reading that hold in its syntax.
    pub(crate) fn warnings_so_far(&self) -> Vec<Diagnostic> {
        let for_grep = if self.is_for_grep() { &self.from_files.warnings_for_grep[..] } else { &[] };
        [&self.warnings, for_grep].concat()
    }

    /// Leaves out, with warnings, the late rules that `diagnostics` name. If they name none, or with `all`,
    /// it leaves out every one.
    pub(crate) fn drop_late_rules(&mut self, diagnostics: &[Diagnostic], all: bool) {
        let Self { from_files: FromFiles { late_rules, .. }, warnings, .. } = self;
        let count = late_rules.len();
        late_rules.retain(|rule| {
            let place = rule.text.diagnostic("").message;
            let cause = diagnostics.iter().find(|diagnostic| diagnostic.message.starts_with(&place));
            warnings.extend(cause.map(|cause| rule.left_out(cause)));
            cause.is_none()
        });
        if let (Some(rule), Some(cause)) = (late_rules.first(), diagnostics.first())
            && (all || late_rules.len() == count)
        {
            let message = format!("every inherited rule is left out, because with them: {}", cause.message);
            warnings.push(Diagnostic { span_id: rule.text.span_id, message });
            late_rules.clear();
        }
    }

    pub(crate) fn add_output(&mut self, name: String, span_id: SpanId, named: bool) -> OutputId {
        self.outputs.push(DeclaredOutput { name, span_id, named, excused: false });
        OutputId::new(self.outputs.len() - 1)
    }
}
