//! The third-party data, which lives outside the repository.

use std::path::PathBuf;

use crate::Found;
use crate::generate::{self, Set};
use crate::oracle::Thompson;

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

/// The patterns of a file in `rules/`, read without remealy.
pub fn rules(file: &str) -> Vec<String> {
    let text = std::fs::read_to_string(path("rules").join(file)).unwrap();
    if !file.ends_with(".toml") {
        return text.lines().map(str::to_owned).collect();
    }
    let document = toml::de::DeTable::parse(&text).unwrap();
    let tables = document.get_ref().get("rules").unwrap().get_ref().as_array().unwrap();
    tables
        .iter()
        .filter_map(|table| Some(table.get_ref().get("regex")?.get_ref().as_str()?.to_owned()))
        .collect()
}

/// Prose with a match of every rule planted in it, and all matches as regex-automata finds them.
pub fn planted(file: &str, ascii: bool) -> (Vec<u8>, Vec<Found>) {
    let (set, mut rng, mut input) = (Set::new(&rules(file), ascii), fastrand::Rng::with_seed(4), Vec::new());
    let prose = std::fs::read(path("haystacks/sherlock.txt")).unwrap();
    for (hir, prose) in set.hirs.iter().zip(prose.chunks(6000 / set.hirs.len() + 2)) {
        let alone = Thompson::new(std::slice::from_ref(hir));
        let mut attempts = std::iter::repeat_with(|| {
            let mut text = b"\n".to_vec();
            generate::example(&mut rng, hir, &mut text);
            text.extend(b"\n;\n");
            text
        });
        let text = attempts
            .by_ref()
            .take(5000)
            .find(|text| alone.matches(text, false).iter().any(|&(_, end)| (end as usize) < text.len()))
            .expect("some example matches");
        input.extend([prose, &text[..text.len() / 2], &text].concat());
    }
    let expected = Thompson::new(&set.hirs).matches(&input, false);
    let missing = (0..set.hirs.len()).find(|&rule| expected.iter().all(|&(found, _)| found != rule));
    assert_eq!(missing, None, "{file}");
    (input, expected)
}
