//! Rule files: one pattern a line, or TOML with `[[rules]]` tables.

use std::collections::HashMap;
use std::path::Path;

use super::toml::{Toml, TomlParser};
use super::{Source, file};
use crate::error::{Diagnostic, Text, printable};
use crate::ids::SpanId;

/// Adds the rules of a file to `source`, or what is wrong with them. Errors call it `shown`.
pub(crate) fn load(source: &mut Source, path: &Path, shown: &str, span_id: SpanId, toml: TomlParser) {
    add(source, file::read(path, shown), shown, span_id, toml);
}

/// The same for the text of a file, or why it has none. It is TOML if `shown` ends in `.toml`.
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

    fn add(&mut self, id: Option<&str>, pattern: &str, line: usize) {
        let name = id.map_or_else(|| line.to_string(), str::to_owned);
        let output = self.source.add_output(name, self.span_id, id.is_some());
        let place = Some(format!("{}:{line}", self.shown));
        self.source.patterns.push((output, Text { text: pattern.into(), span_id: self.span_id, place }));
    }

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
        let breaks: Vec<usize> = text.match_indices('\n').map(|(offset, _)| offset).collect();
        let line_of = |offset: usize| breaks.partition_point(|&line_break| line_break < offset) + 1;
        let document = match parse(text) {
            Ok(document) => document,
            Err((offset, cause)) => {
                return self.refuse(line_of(offset), &format!("this is not valid TOML: {cause}"));
            }
        };
        let tables = match document.get("rules") {
            None => return,
            Some((_, Toml::List(tables))) => tables,
            Some((offset, _)) => {
                return self.refuse(line_of(offset), "`rules` must be a list of tables: write `[[rules]]`");
            }
        };
        let mut first_lines = HashMap::new();
        for (offset, table) in tables {
            let field = |key: &str| table.get(key).map(|(offset, value)| (value, line_of(offset)));
            match (field("id"), field("regex")) {
                _ if !matches!(table, Toml::Table(_)) => {
                    self.refuse(line_of(*offset), "a rule must be a table with an `id` and a `regex`");
                }
                (_, None) => {}
                (Some((Toml::Text(id), line)), _) if id.is_empty() => self.refuse(line, "`id` is empty"),
                (Some((Toml::Text(id), id_line)), Some((Toml::Text(pattern), line))) => {
                    match first_lines.get(&id) {
                        Some(first) => {
                            self.refuse(
                                id_line,
                                &format!("the id `{}` is already used on line {first}", printable(id)),
                            );
                        }
                        None => drop(first_lines.insert(id, id_line)),
                    }
                    self.add(Some(id), pattern, line);
                }
                (None, Some((_, line))) => self.refuse(line, "this rule has no `id`"),
                (Some((Toml::Text(_), _)), Some((_, line))) => self.refuse(line, "`regex` must be a string"),
                (Some((_, line)), _) => self.refuse(line, "`id` must be a string"),
            }
        }
    }
}
