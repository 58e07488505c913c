//! Reads one TOML rule file, without following its `[extend]`.
//!
//! The form is that of gitleaks, which reads keys in any case.

use std::collections::HashMap;

use super::toml::{Toml, TomlParser};
use crate::error::{printable, suggestion};

/// Keys that other tools have for a rule's pattern.
const LIKE_REGEX: [&str; 8] =
    ["regexp", "regexes", "pattern", "patterns", "re", "expr", "expression", "match"];
/// Keys that only a file for gitleaks has, at its top or in a rule.
const OF_GITLEAKS: [&str; 6] = ["extend", "allowlist", "allowlists", "keywords", "entropy", "secretGroup"];
const OF_EXTEND: [&str; 4] = ["path", "useDefault", "url", "disabledRules"];

/// A line, and what there is to say about it.
pub(super) type Remark = (usize, String);

/// What a TOML rule file says.
#[derive(Default)]
pub(super) struct RuleTables {
    /// In the file's order, with each id once.
    pub(super) rules: Vec<RuleTable>,
    pub(super) extend: Extend,
    pub(super) is_for_gitleaks: bool,
    pub(super) errors: Vec<Remark>,
    pub(super) warnings: Vec<Remark>,
}

/// One `[[rules]]` table.
pub(super) struct RuleTable {
    pub(super) id: String,
    /// The line of its pattern, or else of its id.
    pub(super) line: usize,
    pub(super) regex: Option<String>,
    /// Whether the key of its pattern is `regex` in lower case.
    pub(super) is_plain: bool,
    /// Whether it is known why it has no pattern: it is for the paths of files, or has had a warning.
    pub(super) is_excused: bool,
}

/// The table `[extend]`.
#[derive(Default)]
pub(super) struct Extend {
    /// The base file, and the line that names it.
    pub(super) path: Option<(usize, String)>,
    /// The ids of the base's rules that are not wanted, each with its line.
    pub(super) disabled: Vec<(usize, String)>,
    /// Whether it asks for rules that cannot be had. There is a warning about that.
    pub(super) lacks_rules: bool,
}

impl RuleTables {
    pub(super) fn read(text: &str, parse: TomlParser) -> Self {
        let line_feeds = text.match_indices('\n').map(|(offset, _)| offset).collect();
        let mut reader = TableReader { tables: Self::default(), line_feeds };
        match parse(text) {
            Ok(document) => reader.read_document(&document),
            Err((offset, cause)) => reader.refuse(offset, format!("this is not valid TOML: {cause}")),
        }
        reader.tables
    }
}

struct TableReader {
    tables: RuleTables,
    /// The offset of each line feed in the text.
    line_feeds: Vec<usize>,
}

impl TableReader {
    /// The number of the line that has the byte at `offset`, from 1.
    fn line_of(&self, offset: usize) -> usize {
        self.line_feeds.partition_point(|&line_feed| line_feed < offset) + 1
    }

    fn refuse(&mut self, offset: usize, cause: impl Into<String>) {
        self.tables.errors.push((self.line_of(offset), cause.into()));
    }

    fn warn(&mut self, offset: usize, cause: impl Into<String>) {
        self.tables.warnings.push((self.line_of(offset), cause.into()));
    }

    fn read_document(&mut self, document: &Toml) {
        let title = document.get("title").map(|(_, title)| title);
        self.tables.is_for_gitleaks = has_key_of_gitleaks(document)
            || matches!(title, Some(Toml::Text(title)) if title.to_lowercase().contains("gitleaks"));
        if let Some((offset, extend)) = document.get("extend") {
            self.read_extend(offset, extend);
        }
        let rules = document.get("rules");
        for (key, offset, value) in document.entries() {
            let has_rules = matches!(value, Toml::List(items) if items.iter().any(|(_, item)| item.get("regex").is_some()));
            if !key.eq_ignore_ascii_case("extend") && !suggestion(key, ["extend"]).is_empty() {
                self.warn(*offset, format!("`{}` is not followed: write `[extend]`", printable(key)));
            }
            let is_rule = value.get("regex").is_some() && value.get("id").is_some();
            if (has_rules || is_rule) && rules.is_none_or(|(read, _)| read != *offset) {
                self.warn(
                    *offset,
                    format!("the rules in `{}` are not read: write `[[rules]]`", printable(key)),
                );
            }
        }
        match rules {
            Some((_, Toml::List(tables))) => {
                for (offset, table) in tables {
                    self.read_rule(*offset, table);
                }
                self.drop_repeats();
            }
            Some((offset, _)) => self.refuse(offset, "`rules` must be a list of tables: write `[[rules]]`"),
            None => {}
        }
    }

    fn read_rule(&mut self, start: usize, table: &Toml) {
        if !matches!(table, Toml::Table(_)) {
            return self.refuse(start, "a rule must be a table with an `id` and a `regex`");
        }
        self.tables.is_for_gitleaks |= has_key_of_gitleaks(table);
        // gitleaks has rules that match only the paths of files. It takes an empty pattern for none.
        let has_path = table.get("path").is_some();
        let is_empty = |regex: &Toml| matches!(regex, Toml::Text(text) if text.is_empty());
        let regex = table.get("regex").filter(|(_, regex)| !(has_path && is_empty(regex)));
        let is_plain = regex.is_some() && table.entries().iter().any(|(key, ..)| key == "regex");
        let is_misspelt = regex.is_none() && self.warn_of_misspelt_key(table);

        let fault = match (table.get("id"), regex) {
            (Some((offset, Toml::Text(id))), _) if id.is_empty() => (offset, "`id` is empty"),
            (Some((offset, Toml::Text(id))), None | Some((_, Toml::Text(_)))) => {
                let line = self.line_of(regex.map_or(offset, |(offset, _)| offset));
                let regex = if let Some((_, Toml::Text(text))) = regex { Some(text.clone()) } else { None };
                let is_excused = has_path || is_misspelt;
                return self.tables.rules.push(RuleTable {
                    id: id.clone(),
                    line,
                    regex,
                    is_plain,
                    is_excused,
                });
            }
            (Some((_, Toml::Text(_))), Some((offset, _))) => (offset, "`regex` must be a string"),
            (Some((offset, _)), _) => (offset, "`id` must be a string"),
            (None, _) => (regex.map_or(start, |(offset, _)| offset), "this rule has no `id`"),
        };
        if is_plain {
            self.refuse(fault.0, fault.1);
        } else if regex.is_some() || !(has_path || is_misspelt) {
            self.warn(fault.0, format!("{}, so it is left out", fault.1));
        }
    }

    /// For a rule without a pattern: warns of a key that may be meant for one, and says if there is any.
    fn warn_of_misspelt_key(&mut self, table: &Toml) -> bool {
        let is_near = |key: &str| {
            LIKE_REGEX.contains(&key.to_lowercase().as_str())
                || !key.eq_ignore_ascii_case("regex") && !suggestion(key, ["regex"]).is_empty()
        };
        let Some((key, offset, _)) = table.entries().iter().find(|(key, ..)| is_near(key)) else {
            return false;
        };
        self.warn(
            *offset,
            format!(
                "the key `{}` is not read, so this rule lacks its pattern: write `regex`",
                printable(key)
            ),
        );
        true
    }

    /// Keeps the last rule of each id, as gitleaks does. One without a plain `regex` replaces none that has it.
    fn drop_repeats(&mut self) {
        let RuleTables { rules, warnings, .. } = &mut self.tables;
        let (mut kept_of, mut is_kept) = (HashMap::new(), vec![true; rules.len()]);
        for (index, rule) in rules.iter().enumerate() {
            let earlier = *kept_of.entry(rule.id.as_str()).or_insert(index);
            if earlier == index {
                continue;
            }
            let keeps_earlier = rules[earlier].is_plain && !rule.is_plain;
            let (kept, dropped) = if keeps_earlier { (earlier, index) } else { (index, earlier) };
            kept_of.insert(&rule.id, kept);
            is_kept[dropped] = false;
            let (id, line) = (printable(&rule.id), rules[kept].line);
            let cause =
                format!("this rule is left out, because the one on line {line} has the id `{id}` too");
            warnings.push((rules[dropped].line, cause));
        }
        let mut is_kept = is_kept.into_iter();
        rules.retain(|_| is_kept.next() == Some(true));
    }

    fn read_extend(&mut self, offset: usize, table: &Toml) {
        if !matches!(table, Toml::Table(_)) {
            return self.warn(offset, "`extend` is not followed: write a table `[extend]` with a `path`");
        }
        for (key, offset, value) in table.entries() {
            let known = OF_EXTEND.into_iter().find(|known| known.eq_ignore_ascii_case(key));
            let warning = match (known, value) {
                (Some(_), Toml::Text(text)) if text.is_empty() => continue,
                (Some("useDefault"), Toml::Flag(false)) => continue,
                (Some("path"), Toml::Text(path)) => {
                    self.tables.extend.path = Some((self.line_of(*offset), path.clone()));
                    continue;
                }
                (Some("disabledRules"), _) => {
                    self.read_disabled(*offset, value);
                    continue;
                }
                (Some("useDefault"), _) => "gitleaks' default rules are not built in, so they are missing. Save its \
                                            `gitleaks.toml`, and write `path = \"gitleaks.toml\"` for `useDefault`"
                    .into(),
                (Some("url"), _) => "the rules at this `url` are not fetched: save them, and give their `path`".into(),
                (Some(_), _) => "this base is not read, because `path` must be a string".into(),
                (None, _) => {
                    let message = format!("`{}` means nothing in `[extend]`", printable(key));
                    let hint = suggestion(key, OF_EXTEND);
                    if hint.is_empty() { message } else { format!("{message}: {hint}") }
                }
            };
            self.tables.extend.lacks_rules |= known.is_some();
            self.warn(*offset, warning);
        }
    }

    fn read_disabled(&mut self, offset: usize, value: &Toml) {
        let items: Vec<(usize, &Toml)> = match value {
            Toml::List(items) => items.iter().map(|(offset, item)| (*offset, item)).collect(),
            one => vec![(offset, one)],
        };
        for (offset, item) in items {
            match item {
                Toml::Text(id) => self.tables.extend.disabled.push((self.line_of(offset), id.clone())),
                _ => self.warn(offset, "this disables no rule: `disabledRules` is a list of ids, in strings"),
            }
        }
    }
}

fn has_key_of_gitleaks(table: &Toml) -> bool {
    OF_GITLEAKS.iter().any(|key| table.get(key).is_some())
}
