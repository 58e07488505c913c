//! Random patterns that are rich in groups, and may match the empty string. The build script uses them too.

use fastrand::Rng;

/// A few letters and classes.
pub const LETTERS: &[&str] = &["a", "b", "a", "b", "[ab]", "c", "."];
/// With the empty pattern.
pub const WITH_EMPTY: &[&str] = &["a", "b", "a", "b", "[ab]", "", "", "c"];
/// With ASCII assertions.
pub const WITH_ASSERTIONS: &[&str] = &[
    "a",
    "b",
    "[^a]",
    " ",
    "",
    r"\b",
    r"\B",
    "^",
    "$",
    "(?m:^)",
    "(?mR:$)",
    r"\n",
    r"\b{start}",
    r"\b{end-half}",
];
/// With Unicode classes and word boundaries.
pub const WITH_UNICODE: &[&str] = &[
    "a",
    "é",
    "(?i:я)",
    "[^a]",
    ".",
    "[а-я]",
    "€",
    "",
    r"\d",
    r"\s",
    r"\b",
    r"\B",
    r"(?-u:\b)",
    r"(?-u:\B)",
];
/// With raw bytes among those.
pub const WITH_RAW_BYTES: &[&str] =
    &["a", "é", ".", "", r"\b", r"\B", r"(?-u:.)", r"(?-u:\xC3)", r"(?-u:[\x80-\xBF])", r"(?-u:[^a])"];

/// A pattern of `atoms` that is rich in groups and loops.
pub fn pattern(rng: &mut Rng, atoms: &[&str], depth: u32) -> String {
    const REPEATS: &[&str] =
        &["*", "*", "+", "?", "*?", "+?", "??", "{2}", "{2,}", "{0,2}", "{1,3}?", "{2,}?", "{0}", "", "", ""];
    let inner = |rng: &mut Rng| pattern(rng, atoms, depth - 1);
    let open = if rng.usize(..4) == 0 { "(?:" } else { "(" };
    let repeat = rng.choice(REPEATS).unwrap();
    match if depth == 0 { 0 } else { rng.usize(..10) } {
        0 => (*rng.choice(atoms).unwrap()).into(),
        1..=3 => (0..rng.usize(2..=3)).map(|_| inner(rng)).collect(),
        4..=5 => format!("{open}{}|{}){repeat}", inner(rng), inner(rng)),
        _ => format!("{open}{}){repeat}", inner(rng)),
    }
}
