//! The third-party data, which lives outside the repository.

use std::collections::BTreeSet;
use std::path::PathBuf;

use regex_syntax::hir::Look;

use crate::generate::{self, Set};
use crate::oracle::Thompson;
use crate::{Found, sorted};

/// A file in the folder that `REMEALY_DATA` names.
pub fn path(file: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("REMEALY_DATA").expect("REMEALY_DATA names the data folder")).join(file)
}

/// One pattern of `conformance/all-ends.jsonl`.
pub struct Conformance {
    /// The pattern.
    pub pattern: String,
    /// Whether it is for the option `ascii`.
    pub ascii: bool,
    /// Its cases.
    pub cases: Vec<Case>,
}

/// An input, with every end and the leftmost start of each.
pub struct Case {
    /// The input.
    pub input: Vec<u8>,
    /// The ends.
    pub ends: Vec<u64>,
    /// The starts.
    pub starts: Vec<u64>,
}

/// All of `conformance/all-ends.jsonl`.
pub fn conformance() -> Vec<Conformance> {
    let numbers = |list: &serde_json::Value| {
        list.as_array().unwrap().iter().map(|number| number.as_u64().unwrap()).collect()
    };
    let case = |case: &serde_json::Value| {
        let hex = case["input_hex"].as_str().unwrap();
        let input =
            (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect();
        Case { input, ends: numbers(&case["ends"]), starts: numbers(&case["starts"]) }
    };
    let text = std::fs::read_to_string(path("conformance/all-ends.jsonl")).unwrap();
    let lines = text.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    lines
        .map(|line| Conformance {
            pattern: line["pattern"].as_str().unwrap().into(),
            ascii: line["ascii"].as_bool().unwrap(),
            cases: line["cases"].as_array().unwrap().iter().map(case).collect(),
        })
        .collect()
}

/// The patterns of a file in `rules/`, read without remealy, and without their `(?#...)` comments.
pub fn rules(file: &str) -> Vec<String> {
    let text = std::fs::read_to_string(path("rules").join(file)).unwrap();
    if !file.ends_with(".toml") {
        return text.lines().map(str::to_owned).collect();
    }
    let document = toml::de::DeTable::parse(&text).unwrap();
    let tables = document.get_ref().get("rules").unwrap().get_ref().as_array().unwrap();
    let comment = regex::Regex::new(r"\(\?#[^)]*\)").unwrap();
    let patterns = tables.iter().filter_map(|table| table.get_ref().get("regex")?.get_ref().as_str());
    patterns.map(|pattern| comment.replace_all(pattern, "").into_owned()).collect()
}

/// Inputs with a match of every rule planted in them, and all matches as an outside engine finds
/// them. The first is prose. A rule that is anchored gets an input of its own.
pub fn planted(file: &str, ascii: bool) -> Vec<(Vec<u8>, Vec<Found>)> {
    let (rules, mut rng) = (rules(file), fastrand::Rng::with_seed(4));
    let prose = std::fs::read(path("haystacks/sherlock.txt")).unwrap();
    let prose = prose.chunks(6000 / rules.len().max(200) + 2).cycle();
    let mut inputs = vec![Vec::new()];
    let found: Vec<Vec<Found>> = if file.starts_with("dictionary") {
        for (word, prose) in rules.iter().map(String::as_bytes).zip(prose) {
            inputs[0].extend([prose, &word[1..], word].concat());
        }
        let words = aho_corasick::AhoCorasick::new(&rules).unwrap();
        vec![sorted(
            words
                .find_overlapping_iter(&inputs[0])
                .map(|m| (m.pattern().as_usize(), m.end() as u64))
                .collect(),
        )]
    } else {
        let set = Set::new(&rules, ascii);
        // A set of one large pattern gets many examples of it.
        for (hir, prose) in set.hirs.iter().cycle().take(rules.len().max(200)).zip(prose) {
            let (alone, looks) = (Thompson::new(std::slice::from_ref(hir)), hir.properties());
            let is_anchored =
                looks.look_set_prefix().contains(Look::Start) || looks.look_set_suffix().contains(Look::End);
            let (before, after): (&[u8], &[u8]) = if is_anchored { (b"", b"") } else { (b"\n", b"\n;\n") };
            let attempt = || {
                let mut text = before.to_vec();
                generate::example(&mut rng, hir, &mut text);
                [&text, after].concat()
            };
            let is_planted = |text: &Vec<u8>| {
                alone.matches(text, false).iter().any(|&(_, end)| is_anchored || (end as usize) < text.len())
            };
            let text =
                std::iter::repeat_with(attempt).take(5000).find(is_planted).expect("some example matches");
            inputs[0].extend([prose, &text[..text.len() / 2], &text].concat());
            inputs.extend(is_anchored.then_some(text));
        }
        let thompson = Thompson::new(&set.hirs);
        inputs.iter().map(|input| thompson.matches(input, false)).collect()
    };
    let matched: BTreeSet<usize> = found.iter().flatten().map(|&(rule, _)| rule).collect();
    assert_eq!(matched.len(), rules.len(), "{file}");
    inputs.into_iter().zip(found).collect()
}
