//! The sets of patterns and their inputs.
//!
//! They come from the folder that `REMEALY_DATA` names. Without it, sets of the same shapes run
//! on generated input.

use std::path::PathBuf;

use toml::de::DeTable;

use crate::generate;

/// A set of patterns and an input.
pub struct Workload {
    /// Its name.
    pub name: String,
    /// Its patterns.
    pub patterns: Vec<String>,
    /// Whether they are for the option `ascii`.
    pub ascii: bool,
    /// The number of matches, if the data says.
    pub matches: Option<u64>,
    haystack: String,
    repeat: usize,
}

impl Workload {
    /// Its input.
    pub fn input(&self) -> Vec<u8> {
        haystack(&self.haystack).repeat(self.repeat)
    }
}

/// The data folder, if there is one.
pub fn data() -> Option<PathBuf> {
    std::env::var_os("REMEALY_DATA").map(PathBuf::from)
}

fn read(file: &str) -> Option<Vec<u8>> {
    let path = data()?.join(file);
    Some(std::fs::read(&path).unwrap_or_else(|error| panic!("cannot read {}: {error}", path.display())))
}

/// An input such as `haystacks/sherlock.txt`, or a generated one of its kind.
pub fn haystack(file: &str) -> Vec<u8> {
    read(file).unwrap_or_else(|| generate::haystack(file))
}

/// The patterns of a file such as `rules/secrets-96.txt`, or generated ones of its kind.
pub fn rules(file: &str) -> Vec<String> {
    let Some(bytes) = read(file) else { return generate::rules(file) };
    let text = String::from_utf8(bytes).expect("rule files are UTF-8");
    if !file.ends_with(".toml") {
        return text.lines().map(str::to_owned).collect();
    }
    tables(&text, "rules", |table| Some(table.get("regex")?.get_ref().as_str()?.to_owned()))
}

/// The twelve that the kernels were tuned on.
pub fn main() -> Vec<Workload> {
    parse(&read("workloads.toml").map_or_else(
        || include_str!("../workloads/fallback.toml").into(),
        |bytes| String::from_utf8(bytes).expect("TOML is UTF-8"),
    ))
}

/// Five of other shapes.
pub fn others() -> Vec<Workload> {
    parse(include_str!("../workloads/others.toml"))
}

fn tables<T>(text: &str, key: &str, read: impl Fn(&DeTable<'_>) -> Option<T>) -> Vec<T> {
    let document = DeTable::parse(text).expect("the file is TOML");
    let tables = document.get_ref().get(key).and_then(|tables| tables.get_ref().as_array());
    tables.into_iter().flatten().filter_map(|table| read(table.get_ref().as_table()?)).collect()
}

fn parse(text: &str) -> Vec<Workload> {
    tables(text, "workload", |table| {
        let field = |key: &str| table.get(key).map(|value| value.get_ref());
        let text = |key: &str| field(key).map(|value| value.as_str().expect("a string").to_owned());
        let number = |key: &str| {
            field(key).map(|value| {
                value.as_integer().and_then(|number| number.as_str().parse::<u64>().ok()).expect("a count")
            })
        };
        let listed = || {
            field("patterns").and_then(|list| {
                list.as_array()?.iter().map(|pattern| Some(pattern.get_ref().as_str()?.to_owned())).collect()
            })
        };
        Some(Workload {
            name: text("name").expect("a name"),
            patterns: text("rules").map(|file| rules(&file)).or_else(listed).expect("patterns or rules"),
            ascii: field("ascii").and_then(|value| value.as_bool()).unwrap_or(false),
            matches: number("matches"),
            haystack: text("haystack").expect("a haystack"),
            repeat: number("repeat").unwrap_or(1) as usize,
        })
    })
}
