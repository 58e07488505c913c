//! The test data of the `regex` crate.

use std::collections::BTreeMap;

use remealy_compiler::__private::Mode;
use remealy_compiler::{Builder, EmptyLoops};
use remealy_tests::captures::{Spans, both, matches};
use remealy_tests::data;
use toml::de::{DeTable, DeValue};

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

/// Runs a case on both engines. Gives what became of it, or the search option that it needs.
fn run(case: &DeTable<'_>) -> &'static str {
    let get = |key: &str| case.get(key).map(|value| value.get_ref());
    let flag = |key, default| get(key).map_or(default, |value| value.as_bool().unwrap());
    let differs = |key, usual| get(key).is_some_and(|value| value.as_str() != Some(usual));
    if differs("search-kind", "leftmost") {
        return "needs an overlapping or earliest search";
    } else if differs("match-kind", "leftmost-first") {
        return "needs all matches instead of the first";
    } else if differs("line-terminator", "\n") {
        return "needs another line terminator";
    } else if get("bounds").is_some() {
        return "needs bounds inside the haystack";
    }
    let patterns = if get("regex").unwrap().is_array() {
        items(get("regex").unwrap())
    } else {
        vec![get("regex").unwrap()]
    };
    if patterns.is_empty() {
        return "needs an empty set of patterns";
    }
    let builder =
        Builder::new().ascii(!flag("unicode", true)).case_insensitive(flag("case-insensitive", false));
    let builder =
        patterns.iter().fold(builder, |builder, pattern| builder.pattern(pattern.as_str().unwrap()));
    let haystack = get("haystack").unwrap().as_str().unwrap().as_bytes();
    let haystack = if flag("unescape", false) { unescaped(haystack) } else { haystack.to_vec() };
    let expected: Vec<_> = items(get("matches").unwrap()).into_iter().map(expected_match).collect();

    let capturers = both(&builder.max_states(4000), Mode::Search, EmptyLoops::Allow);
    for capturer in &capturers {
        let mut found = match str::from_utf8(&haystack) {
            Ok(text) if flag("utf8", true) => matches(capturer, Mode::Search, text),
            _ => matches(capturer, Mode::Search, &haystack),
        };
        if flag("anchored", false) {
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
        found.truncate(get("match-limit").map_or(usize::MAX, number));
        // A case that gives only the span says nothing of the groups.
        for ((_, spans), (_, wanted)) in found.iter_mut().zip(&expected) {
            if wanted.len() == 1 || spans[wanted.len().min(spans.len())..].iter().all(Option::is_none) {
                spans.truncate(wanted.len());
            }
        }
        assert_eq!(
            found,
            expected,
            "{:?}, tagged: {}",
            get("name").unwrap().as_str(),
            capturer.table.is_tagged
        );
    }
    if capturers[0].table.is_tagged { "passed on both engines" } else { "passed, and has no tagged machine" }
}

#[test]
#[ignore = "needs the data folder in REMEALY_DATA"]
fn the_leftmost_first_cases_of_regex_pass_on_both_engines() {
    let mut counts = BTreeMap::new();
    for file in std::fs::read_dir(data::path("conformance/leftmost-first")).unwrap() {
        let text = std::fs::read_to_string(file.unwrap().path()).unwrap();
        let document = DeTable::parse(&text).unwrap();
        for case in items(document.get_ref()["test"].get_ref()) {
            *counts.entry(run(case.as_table().unwrap())).or_insert(0) += 1;
        }
    }
    let expected = [
        ("needs all matches instead of the first", 1),
        ("needs an empty set of patterns", 2),
        ("needs an overlapping or earliest search", 15),
        ("needs another line terminator", 1),
        ("needs bounds inside the haystack", 25),
        ("passed on both engines", 944),
    ];
    assert_eq!(Vec::from_iter(counts), expected);
}
