//! Reads rule files: one pattern on each line, or TOML with `[[rules]]` tables.
//!
//! ```toml
//! [[rules]]
//! id = "ticket"
//! regex = 'T-[0-9]+'
//! ```
//!
//! Each rule becomes one output, named by its id or else its line number.

use std::path::Path;

use super::extend::{Bases, MergedRule};
use super::file;
use super::rule_tables::RuleTables;
use super::set::{LateRule, Source};
use super::toml::TomlParser;
use super::unseen::Unseen;
use crate::error::{Diagnostic, Text};
use crate::ids::SpanId;

/// A rule file that is to be added to a [`Source`].
pub(crate) struct RuleFile<'a> {
    /// What messages call it. The format is TOML if this ends in `.toml`.
    pub(crate) shown: &'a str,
    /// Where its diagnostics point.
    pub(crate) span_id: SpanId,
    /// The folder from which the path of a base is first taken.
    pub(crate) root: &'a Path,
    pub(crate) toml: TomlParser,
}

impl<'a> RuleFile<'a> {
    /// A file that is named at run time or in a build script.
    #[cfg(feature = "rules")]
    pub(crate) fn called(shown: &'a str) -> Self {
        Self { shown, span_id: SpanId::default(), root: Path::new(""), toml: super::toml::PARSER }
    }

    /// Adds the rules of the file at `path` to `source`, or diagnostics.
    pub(crate) fn load(&self, source: &mut Source, path: &Path) {
        self.add(source, file::read(path, self.shown), Some(path));
    }

    /// Like [`load`](Self::load), given the file's text or the error from reading it.
    pub(crate) fn add(&self, source: &mut Source, text: Result<String, String>, path: Option<&Path>) {
        let text = &match text {
            Ok(text) => text,
            Err(message) => return source.diagnostics.push(Diagnostic { span_id: self.span_id, message }),
        };
        source.implicit_marks = true;
        let count = |source: &Source| {
            let late = source.from_files.late_rules.iter().filter(|rule| !rule.is_for_grep);
            source.patterns.len() + late.count() + source.diagnostics.len()
        };
        let (before, warnings) = (count(source), source.warnings.len());
        let extension = Path::new(self.shown).extension();
        let hint = if extension.is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
            self.read_toml(source, text, path);
            "each rule is a `[[rules]]` table with an `id` and a `regex`"
        } else {
            self.read_lines(source, text);
            "write one pattern on each line"
        };
        if count(source) == before {
            // The warnings say why, and a macro shows none beside an error.
            let mut cause = format!("this file has no rules: {hint}");
            for warning in source.warnings.drain(warnings..) {
                cause = format!("{cause}\n{}", warning.message);
            }
            source.diagnostics.push(self.at(1, &cause));
        }
    }

    fn at(&self, line: usize, cause: &str) -> Diagnostic {
        Diagnostic { span_id: self.span_id, message: format!("{}:{line}: {cause}", self.shown) }
    }

    fn text(&self, pattern: String, place: String) -> Text {
        Text { text: pattern, span_id: self.span_id, place: Some(place) }
    }

    /// Each line that is not blank is a pattern, with its spaces. There are no comments.
    fn read_lines(&self, source: &mut Source, text: &str) {
        // Joining files leaves their byte-order marks at the starts of lines.
        let lines = text.lines().map(|line| line.trim_end_matches('\r').trim_start_matches('\u{FEFF}'));
        let (mut first_empty, mut unseen) = (None, Unseen::default());
        for (line, pattern) in (1..).zip(lines) {
            let text = || self.text(pattern.into(), format!("{}:{line}", self.shown));
            if pattern.contains('\r') {
                let cause = "this line has a carriage return in it. End lines with LF or CRLF; in a pattern, \
                             write `\\r`";
                source.diagnostics.push(self.at(line, cause));
            } else if pattern.trim_end() == "[[rules]]" {
                let cause = "this looks like TOML, but the file's name does not end in `.toml`";
                return source.diagnostics.push(self.at(line, cause));
            } else if pattern.is_empty() {
                first_empty = first_empty.or(Some(line));
            } else if pattern.trim_matches([' ', '\t']).is_empty() {
                let rule = LateRule { name: line.to_string(), text: text(), is_for_grep: true };
                source.from_files.late_rules.push(rule);
            } else {
                let (output, text) = (source.add_output(line.to_string(), self.span_id, false), text());
                unseen.check_line(&text);
                source.patterns.push((output, text));
            }
        }
        source.warnings.append(&mut unseen.warnings());
        let cause = "empty lines are skipped, but in grep an empty pattern matches every line: delete them";
        source.from_files.warnings_for_grep.extend(first_empty.map(|line| self.at(line, cause)));
    }

    fn read_toml(&self, source: &mut Source, text: &str, path: Option<&Path>) {
        let tables = RuleTables::read(text, self.toml);
        source.diagnostics.extend(tables.errors.iter().map(|(line, cause)| self.at(*line, cause)));
        let name = Path::new(self.shown).file_name().unwrap_or_default().to_string_lossy();
        if tables.is_for_gitleaks || name.contains("gitleaks") {
            source.from_files.for_gitleaks.get_or_insert_with(|| self.shown.into());
        }
        let (mut bases, mut unseen) = (Bases::new(self.root, self.toml), Unseen::default());
        for MergedRule { id, regex, place, is_own } in bases.merge(tables, path, self.shown) {
            let text = self.text(regex, place);
            unseen.check(&text);
            if is_own {
                let output = source.add_output(id, self.span_id, true);
                source.patterns.push((output, text));
            } else {
                source.from_files.late_rules.push(LateRule { name: id, text, is_for_grep: false });
            }
        }
        source.warnings.append(&mut unseen.warnings());
        source.from_files.bases.append(&mut bases.paths);
        source
            .warnings
            .extend(bases.warnings.into_iter().map(|message| Diagnostic { span_id: self.span_id, message }));
    }
}
