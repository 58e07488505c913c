//! Reads the test data of the `regex` crate. The build script uses it too.

use std::ops::Range;
use std::path::Path;

use toml::de::{DeTable, DeValue};

/// The groups of one match, from 0.
type Spans = Vec<Option<Range<usize>>>;

/// One case that needs only a leftmost-first search.
pub struct Case {
    /// Its name in its file.
    pub name: String,
    /// Its patterns, of which the first that matches wins.
    pub patterns: Vec<String>,
    /// Whether they start with Unicode on.
    pub unicode: bool,
    /// Whether they start as after `(?i)`.
    pub case_insensitive: bool,
    /// Its input.
    pub haystack: Vec<u8>,
    /// Whether that is searched as text.
    pub is_text: bool,
    anchored: bool,
    limit: usize,
    expected: Vec<(usize, Spans)>,
}

/// Every case in a folder, or else the search option that it needs.
pub fn cases(folder: &Path) -> Vec<Result<Case, &'static str>> {
    let mut files: Vec<_> = std::fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()).collect();
    files.sort();
    let mut cases = Vec::new();
    for text in files.iter().map(|file| std::fs::read_to_string(file).unwrap()) {
        let document = DeTable::parse(&text).unwrap();
        cases.extend(
            items(document.get_ref()["test"].get_ref())
                .iter()
                .map(|case| Case::read(case.as_table().unwrap())),
        );
    }
    cases
}

impl Case {
    fn read(case: &DeTable<'_>) -> Result<Self, &'static str> {
        let get = |key: &str| case.get(key).map(|value| value.get_ref());
        let flag = |key, default| get(key).map_or(default, |value| value.as_bool().unwrap());
        let differs = |key, usual| get(key).is_some_and(|value| value.as_str() != Some(usual));
        let regex = get("regex").unwrap();
        let patterns = if regex.is_array() { items(regex) } else { vec![regex] };
        if differs("search-kind", "leftmost") {
            return Err("needs an overlapping or earliest search");
        } else if differs("match-kind", "leftmost-first") {
            return Err("needs all matches instead of the first");
        } else if differs("line-terminator", "\n") {
            return Err("needs another line terminator");
        } else if get("bounds").is_some() {
            return Err("needs bounds inside the haystack");
        } else if patterns.is_empty() {
            return Err("needs an empty set of patterns");
        }
        let haystack = get("haystack").unwrap().as_str().unwrap().as_bytes();
        let haystack = if flag("unescape", false) { unescaped(haystack) } else { haystack.to_vec() };
        Ok(Self {
            name: get("name").unwrap().as_str().unwrap().into(),
            patterns: patterns.iter().map(|pattern| pattern.as_str().unwrap().into()).collect(),
            unicode: flag("unicode", true),
            case_insensitive: flag("case-insensitive", false),
            is_text: flag("utf8", true) && str::from_utf8(&haystack).is_ok(),
            haystack,
            anchored: flag("anchored", false),
            limit: get("match-limit").map_or(usize::MAX, number),
            expected: items(get("matches").unwrap()).into_iter().map(expected_match).collect(),
        })
    }

    /// Its patterns and flags as one pattern.
    pub fn as_one_pattern(&self) -> String {
        let flags = [("(?-u)", !self.unicode), ("(?i)", self.case_insensitive)];
        let flags: String = flags.iter().filter(|(_, is_set)| *is_set).map(|&(flag, _)| flag).collect();
        match &self.patterns[..] {
            [only] => flags + only,
            several => format!("{flags}(?:{})", several.join(")|(?:")),
        }
    }

    /// Checks the matches of [`as_one_pattern`](Self::as_one_pattern). Of several patterns, that numbers the groups
    /// differently, so only the spans are then compared.
    pub fn check_one_pattern(&self, found: Vec<Spans>) {
        let groups = if self.patterns.len() == 1 { usize::MAX } else { 1 };
        let comparable = |spans: Spans| (0, spans.into_iter().take(groups).collect());
        let expected: Vec<_> = self.expected.iter().map(|(_, spans)| comparable(spans.clone())).collect();
        self.compare(found.into_iter().map(comparable).collect(), &expected, "one pattern");
    }

    /// Checks every match that an `engine` has found, each with its pattern.
    pub fn check(&self, found: Vec<(usize, Spans)>, engine: &str) {
        self.compare(found, &self.expected, engine);
    }

    fn compare(&self, mut found: Vec<(usize, Spans)>, expected: &[(usize, Spans)], engine: &str) {
        if self.anchored {
            // An anchored iteration is the leftmost one, up to the first search that passes over input.
            let mut from = 0..=0;
            let adjoins = |(_, spans): &&(usize, Spans)| {
                let whole = spans[0].clone().unwrap();
                let is_open = whole.is_empty();
                std::mem::replace(&mut from, whole.end..=whole.end + usize::from(is_open))
                    .contains(&whole.start)
            };
            found.truncate(found.iter().take_while(adjoins).count());
        }
        found.truncate(self.limit);
        // A case that gives only the span says nothing of the groups.
        for ((_, spans), (_, wanted)) in found.iter_mut().zip(expected) {
            if wanted.len() == 1 || spans[wanted.len().min(spans.len())..].iter().all(Option::is_none) {
                spans.truncate(wanted.len());
            }
        }
        assert_eq!(found, expected, "{}, {engine}", self.name);
    }
}

fn number(value: &DeValue<'_>) -> usize {
    value.as_integer().unwrap().as_str().parse().unwrap()
}

fn items<'a>(value: &'a DeValue<'a>) -> Vec<&'a DeValue<'a>> {
    value.as_array().unwrap().iter().map(|item| item.get_ref()).collect()
}

/// A match is a span, a list of the spans of its groups, or a table with its pattern and either.
fn expected_match(value: &DeValue<'_>) -> (usize, Spans) {
    let span = |value| match items(value)[..] {
        [start, end] => Some(number(start)..number(end)),
        _ => None,
    };
    match value.as_table() {
        Some(table) => {
            let spans = table.get("span").or(table.get("spans")).unwrap();
            (number(table["id"].get_ref()), expected_match(spans.get_ref()).1)
        }
        None if items(value)[0].is_array() => (0, items(value).into_iter().map(span).collect()),
        None => (0, vec![span(value)]),
    }
}

fn unescaped(mut text: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    while !text.is_empty() {
        let (byte, len) = match text {
            [b'\\', b'x', high, low, ..] => {
                (u8::from_str_radix(str::from_utf8(&[*high, *low]).unwrap(), 16).unwrap(), 4)
            }
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'\\', ..] => (b'\\', 2),
            _ => (text[0], 1),
        };
        bytes.push(byte);
        text = &text[len..];
    }
    bytes
}
