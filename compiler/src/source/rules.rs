//! Reads rule files: one pattern on each line, or TOML with `[[rules]]` tables.
//!
//! ```toml
//! [[rules]]
//! id = "ticket"
//! regex = 'T-[0-9]+'
//! ```
//!
//! Each rule becomes one output, named by its id or else its line number. Other keys are ignored.

use std::collections::HashMap;
use std::path::Path;

use super::file;
use super::set::Source;
use super::toml::{Toml, TomlParser};
use crate::error::{Diagnostic, Text, printable};
use crate::ids::SpanId;

/// Adds the rules of the file at `path` to `source`, or diagnostics at `span_id`. They call the file
/// `shown`.
pub(crate) fn load(source: &mut Source, path: &Path, shown: &str, span_id: SpanId, toml: TomlParser) {
    add(source, file::read(path, shown), shown, span_id, toml);
}

/// Like [`load`], given the file's text or the error from reading it. The format is TOML if `shown` ends
/// in `.toml`.
pub(crate) fn add(
    source: &mut Source,
    text: Result<String, String>,
    shown: &str,
    span_id: SpanId,
    toml: TomlParser,
) {
    let text = &match text {
        Ok(text) => text,
        Err(message) => return source.diagnostics.push(Diagnostic { span_id, message }),
    };
    source.implicit_marks = true;
    let before = (source.patterns.len(), source.diagnostics.len());
    let mut rules = RuleReader { source, shown, span_id };
    let hint = if Path::new(shown).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
    {
        rules.read_toml(text, toml);
        "each rule is a `[[rules]]` table with an `id` and a `regex`"
    } else {
        rules.read_lines(text);
        "write one pattern on each line"
    };
    if before == (source.patterns.len(), source.diagnostics.len()) {
        source
            .diagnostics
            .push(Diagnostic { span_id, message: format!("{shown}:1: this file has no rules: {hint}") });
    }
}

struct RuleReader<'a> {
    source: &'a mut Source,
    shown: &'a str,
    span_id: SpanId,
}

impl RuleReader<'_> {
    fn refuse(&mut self, line: usize, cause: &str) {
        self.source
            .diagnostics
            .push(Diagnostic { span_id: self.span_id, message: format!("{}:{line}: {cause}", self.shown) });
    }

    /// Adds one rule, as an output with one pattern.
    fn add(&mut self, id: Option<&str>, pattern: &str, line: usize) {
        let name = id.map_or_else(|| line.to_string(), str::to_owned);
        let output = self.source.add_output(name, self.span_id, id.is_some());
        let place = Some(format!("{}:{line}", self.shown));
        self.source.patterns.push((output, Text { text: pattern.into(), span_id: self.span_id, place }));
    }

    /// Each line that is not blank is a pattern, with its spaces. There are no comments.
    fn read_lines(&mut self, text: &str) {
        // Joining files leaves their byte-order marks at the starts of lines.
        let lines = text.split('\n').map(|line| line.trim_end_matches('\r').trim_start_matches('\u{FEFF}'));
        for (line, pattern) in (1..).zip(lines) {
            if pattern.contains('\r') {
                self.refuse(line, "this line has a carriage return in it. End lines with LF or CRLF; in a pattern, write `\\r`");
            } else if pattern.trim_end() == "[[rules]]" {
                return self
                    .refuse(line, "this looks like TOML, but the file's name does not end in `.toml`");
            } else if !pattern.trim_matches([' ', '\t']).is_empty() {
                self.add(None, pattern, line);
            }
        }
    }

    fn read_toml(&mut self, text: &str, parse: TomlParser) {
        let lines = LineIndex::new(text);
        let document = match parse(text) {
            Ok(document) => document,
            Err((offset, cause)) => {
                return self.refuse(lines.line_of(offset), &format!("this is not valid TOML: {cause}"));
            }
        };
        let tables = match document.get("rules") {
            None => return,
            Some((_, Toml::List(tables))) => tables,
            Some((offset, _)) => {
                let cause = "`rules` must be a list of tables: write `[[rules]]`";
                return self.refuse(lines.line_of(offset), cause);
            }
        };
        let mut id_lines = HashMap::new();
        for (offset, table) in tables {
            if matches!(table, Toml::Table(_)) {
                self.read_table(table, &lines, &mut id_lines);
            } else {
                self.refuse(lines.line_of(*offset), "a rule must be a table with an `id` and a `regex`");
            }
        }
    }

    /// Reads one `[[rules]]` table. `id_lines` has the line on which each id was first used.
    fn read_table<'t>(&mut self, table: &'t Toml, lines: &LineIndex, id_lines: &mut HashMap<&'t str, usize>) {
        let field = |key: &str| table.get(key).map(|(offset, value)| (value, lines.line_of(offset)));
        // A rule without a `regex` is no error: gitleaks has rules that match only the paths of files.
        let Some((regex, line)) = field("regex") else { return };
        let Some((id, id_line)) = field("id") else { return self.refuse(line, "this rule has no `id`") };
        let Toml::Text(id) = id else { return self.refuse(id_line, "`id` must be a string") };
        if id.is_empty() {
            return self.refuse(id_line, "`id` is empty");
        }
        let Toml::Text(pattern) = regex else { return self.refuse(line, "`regex` must be a string") };
        if let Some(first) = id_lines.get(id.as_str()) {
            self.refuse(id_line, &format!("the id `{}` is already used on line {first}", printable(id)));
        } else {
            id_lines.insert(id, id_line);
        }
        self.add(Some(id), pattern, line);
    }
}

/// The offset of each line feed in a text.
struct LineIndex(Vec<usize>);

impl LineIndex {
    fn new(text: &str) -> Self {
        Self(text.match_indices('\n').map(|(offset, _)| offset).collect())
    }

    /// The number of the line that has the byte at `offset`, from 1.
    fn line_of(&self, offset: usize) -> usize {
        self.0.partition_point(|&line_feed| line_feed < offset) + 1
    }
}
