//! Rule files: one pattern a line, or TOML with `[[rules]]` tables.

use std::collections::HashMap;
use std::path::Path;

use toml::de::{DeTable, DeValue};

use super::{Source, file};
use crate::error::{Mistake, Text, printable};
use crate::ids::SiteId;

/// Adds the rules of a file to `source`, or what is wrong with them. Errors call it `shown`.
pub(crate) fn load(source: &mut Source, path: &Path, shown: &str, site: SiteId) {
    match file::read(path, shown) {
        Ok(text) => parse(source, &text, shown, site),
        Err(message) => source.mistakes.push(Mistake { site, message }),
    }
}

/// The same for the text of a file. It is TOML if `shown` ends in `.toml`.
pub(crate) fn parse(source: &mut Source, text: &str, shown: &str, site: SiteId) {
    source.implicit_marks = true;
    let before = (source.patterns.len(), source.mistakes.len());
    let mut rules = Rules { source, shown, site };
    let hint = if Path::new(shown).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
    {
        rules.read_toml(text);
        "each rule is a `[[rules]]` table with an `id` and a `regex`"
    } else {
        rules.read_lines(text);
        "write one pattern on each line"
    };
    if before == (source.patterns.len(), source.mistakes.len()) {
        source.mistakes.push(Mistake { site, message: format!("{shown}:1: this file has no rules: {hint}") });
    }
}

struct Rules<'a> {
    source: &'a mut Source,
    shown: &'a str,
    site: SiteId,
}

impl Rules<'_> {
    fn refuse(&mut self, line: usize, cause: &str) {
        self.source
            .mistakes
            .push(Mistake { site: self.site, message: format!("{}:{line}: {cause}", self.shown) });
    }

    fn add(&mut self, id: Option<&str>, pattern: &str, line: usize) {
        let name = id.map_or_else(|| line.to_string(), str::to_owned);
        let output = self.source.add_output(name, self.site, id.is_some());
        let place = Some(format!("{}:{line}", self.shown));
        self.source.patterns.push((output, Text { text: pattern.into(), site: self.site, place }));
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

    fn read_toml(&mut self, text: &str) {
        let breaks: Vec<usize> = text.match_indices('\n').map(|(offset, _)| offset).collect();
        let line_of = |offset: usize| breaks.partition_point(|&line_break| line_break < offset) + 1;
        let document = match DeTable::parse(text) {
            Ok(document) => document,
            Err(error) => {
                let line = line_of(error.span().unwrap_or_default().start);
                return self.refuse(line, &format!("this is not valid TOML: {}", error.message()));
            }
        };
        let Some(rules) = document.get_ref().get("rules") else { return };
        let Some(tables) = rules.get_ref().as_array() else {
            return self
                .refuse(line_of(rules.span().start), "`rules` must be a list of tables: write `[[rules]]`");
        };
        let mut first_lines = HashMap::new();
        for table in tables.iter() {
            let field = |key: &str| {
                table.get_ref().get(key).map(|value| (value.get_ref(), line_of(value.span().start)))
            };
            match (field("id"), field("regex")) {
                _ if !table.get_ref().is_table() => {
                    self.refuse(
                        line_of(table.span().start),
                        "a rule must be a table with an `id` and a `regex`",
                    );
                }
                (_, None) => {}
                (Some((DeValue::String(id), id_line)), Some((DeValue::String(pattern), line))) => {
                    if let Some(first) = first_lines.get(id) {
                        self.refuse(
                            id_line,
                            &format!("the id `{}` is already used on line {first}", printable(id)),
                        );
                    }
                    first_lines.entry(id).or_insert(id_line);
                    self.add(Some(id), pattern, line);
                }
                (None, Some((_, line))) => self.refuse(line, "this rule has no `id`"),
                (Some((DeValue::String(_), _)), Some((_, line))) => {
                    self.refuse(line, "`regex` must be a string")
                }
                (Some((_, line)), _) => self.refuse(line, "`id` must be a string"),
            }
        }
    }
}
