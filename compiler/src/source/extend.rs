//! Follows `[extend]` from a TOML rule file to its *base*, and merges their rules as gitleaks does.
//!
//! Whatever is wrong with a base is a warning, because the file that names it can do without.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::file;
use super::rule_tables::{Remark, RuleTables};
use super::toml::TomlParser;
use crate::error::printable;

/// How many bases deep gitleaks goes.
const DEPTH: usize = 2;

/// A rule with its pattern, from any of the files.
pub(super) struct MergedRule {
    pub(super) id: String,
    pub(super) regex: String,
    /// The file and the line of the pattern.
    pub(super) place: String,
    /// Whether it stands under the key `regex` in the first file.
    pub(super) is_own: bool,
}

/// The walk from one file through its bases.
pub(super) struct Bases<'a> {
    /// What stands for gitleaks' working folder, where a base is sought first.
    root: &'a Path,
    toml: TomlParser,
    /// The canonical paths of the files so far.
    seen: Vec<PathBuf>,
    /// The bases that were found.
    pub(super) paths: Vec<PathBuf>,
    pub(super) warnings: Vec<String>,
    /// Whether some rules could not be had, so that an id which no file defines is no surprise.
    lacks_rules: bool,
    /// The ids of all rules in the bases so far, with a pattern or not.
    ids: HashSet<String>,
}

impl<'a> Bases<'a> {
    pub(super) fn new(root: &'a Path, toml: TomlParser) -> Self {
        let (seen, paths, warnings) = Default::default();
        Self { root, toml, seen, paths, warnings, lacks_rules: false, ids: HashSet::new() }
    }

    /// The rules of a file and then those that it inherits. Messages call the file `shown`.
    pub(super) fn merge(&mut self, tables: RuleTables, path: Option<&Path>, shown: &str) -> Vec<MergedRule> {
        let RuleTables { rules, extend, warnings, .. } = tables;
        let is_first = self.paths.is_empty();
        self.seen.extend(path.and_then(|path| path.canonicalize().ok()));
        self.lacks_rules |= extend.lacks_rules;
        warnings.into_iter().for_each(|warning| self.warn(shown, warning));

        let mut inherited = Vec::new();
        if let Some((line, base)) = &extend.path {
            match self.read(base, path) {
                Ok(rules) => inherited = rules,
                Err(cause) => {
                    self.lacks_rules = true;
                    self.warn(
                        shown,
                        (*line, format!("the rules of `{}` are missing: {cause}", printable(base))),
                    );
                }
            }
        }
        for (line, id) in &extend.disabled {
            if !self.lacks_rules && !self.ids.contains(id) {
                self.warn(shown, (*line, format!("no inherited rule has the id `{}`", printable(id))));
            }
        }

        let mut merged = Vec::new();
        // The ids that are not inherited: those that are disabled, and those with a pattern here.
        let mut left_out: HashSet<String> = extend.disabled.into_iter().map(|(_, id)| id).collect();
        for rule in rules {
            let (id, is_known) = (printable(&rule.id), !self.ids.insert(rule.id.clone()));
            let Some(regex) = rule.regex else {
                if !(is_known || rule.is_excused || self.lacks_rules) {
                    self.warn(
                        shown,
                        (rule.line, format!("the rule `{id}` has no `regex`, so it is left out")),
                    );
                }
                continue;
            };
            if is_first && !rule.is_plain {
                let cause = format!(
                    "write the key `regex` in lower case, or `{id}` is numbered after the other rules"
                );
                self.warn(shown, (rule.line, cause));
            }
            left_out.insert(rule.id.clone());
            let place = format!("{shown}:{}", rule.line);
            merged.push(MergedRule { id: rule.id, regex, place, is_own: is_first && rule.is_plain });
        }
        inherited.retain(|rule| !left_out.contains(&rule.id));
        merged.append(&mut inherited);
        merged
    }

    fn warn(&mut self, shown: &str, (line, cause): Remark) {
        self.warnings.push(format!("{shown}:{line}: {cause}"));
    }

    /// The rules of `base`, which the file at `from` names.
    fn read(&mut self, base: &str, from: Option<&Path>) -> Result<Vec<MergedRule>, String> {
        if self.paths.len() == DEPTH {
            return Err(format!("as in gitleaks, `[extend]` is followed only {DEPTH} files deep"));
        }
        let path = self.find(base, from)?;
        self.paths.push(path.clone());
        let shown = printable(base);
        let mut tables = RuleTables::read(&file::read(&path, &shown)?, self.toml);
        if tables.rules.is_empty() && tables.extend.path.is_none() && tables.warnings.is_empty() {
            let first_error = tables.errors.first().map(|(line, cause)| format!("{shown}:{line}: {cause}"));
            return Err(first_error.unwrap_or_else(|| "it has no `[[rules]]`".into()));
        }
        for (line, cause) in tables.errors.drain(..) {
            self.lacks_rules = true;
            self.warn(&shown, (line, format!("{cause}, so it is left out")));
        }
        Ok(self.merge(tables, Some(&path), &shown))
    }

    /// gitleaks seeks a base from its working folder. That is mostly the folder of the file that names the
    /// base, so this is tried next.
    fn find(&self, base: &str, from: Option<&Path>) -> Result<PathBuf, &'static str> {
        let mut cause = "there is no such file";
        for folder in [Some(self.root), from.and_then(Path::parent)].into_iter().flatten() {
            let path = folder.join(base);
            match path.canonicalize() {
                Ok(canonical) if self.seen.contains(&canonical) => {
                    cause = "the files extend each other in a circle"
                }
                // Reading a pipe or a terminal could wait for ever.
                Ok(canonical) if canonical.is_file() => return Ok(path),
                _ => {}
            }
        }
        Err(cause)
    }
}
