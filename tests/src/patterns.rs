//! Random patterns, and texts that match them. The build script and a benchmark use them too.

use fastrand::Rng;
use regex_syntax::hir::{Class, Hir, HirKind};

/// What a random pattern is made of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flavour {
    /// A few letters and classes.
    Plain,
    /// With every kind of ASCII assertion.
    Assertions,
    /// With Unicode classes and word boundaries.
    Unicode,
    /// With raw bytes among those.
    Mixed,
    /// Rare words among counted repeats, as in a secret scanner.
    Rules,
    /// Long words.
    Words,
    /// Words around repeats such as `.*`, whose threads grow old.
    Wide,
}

impl Flavour {
    /// Each but `Wide` in turn.
    pub fn of_seed(seed: u64) -> Self {
        [Self::Plain, Self::Assertions, Self::Unicode, Self::Mixed, Self::Rules, Self::Words, Self::Rules]
            [seed as usize % 7]
    }
}

const PLAIN: &[&str] = &["a", "b", "c", "a", "b", "[ab]", "[^a]", "[bc]", ".", "(?s:.)", "(?i:a)"];
const ASSERTIONS: &[&str] = &[
    "^",
    "$",
    "(?m:^)",
    "(?m:$)",
    "(?mR:^)",
    "(?mR:$)",
    r"\b",
    r"\b",
    r"\B",
    r"\<",
    r"\>",
    r"\b{start-half}",
    r"\b{end-half}",
    r"\n",
    r"\r",
    " ",
    r"\w",
    r"\s",
];
const UNICODE: &[&str] =
    &["é", "(?i:я)", "(?i:k)", "€", "😀", r"\pL", r"\d", r"\W", "[а-я]", "[^é]", r"(?-u:\b)", r"(?-u:\B)"];
const RAW: &[&str] =
    &[r"(?-u:\xC3)", r"(?-u:\xA9)", r"(?-u:\xFF)", r"(?-u:.)", r"(?-u:[\x80-\xBF])", r"(?-u:\W)"];

/// One of `items`.
pub fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

/// One to four patterns that cannot match the empty string, and whether they are for `ascii`.
pub fn random(rng: &mut Rng, flavour: Flavour) -> (Vec<String>, bool) {
    let ascii = !matches!(flavour, Flavour::Unicode | Flavour::Mixed) && rng.usize(..4) > 0;
    let count = rng.usize(1..=4);
    let patterns = std::iter::repeat_with(|| match flavour {
        Flavour::Rules => rule(rng),
        Flavour::Wide => wide(rng),
        Flavour::Words => format!("{}{}", pick(rng, &["", "", "(?i)", r"\b"]), word(rng, 4..20)),
        _ => expression(rng, flavour, 3),
    });
    let reads_input = |pattern: &String| {
        let hir = regex_syntax::ParserBuilder::new().utf8(false).unicode(!ascii).build().parse(pattern);
        hir.expect("the pattern is valid").properties().minimum_len().is_some_and(|len| len > 0)
    };
    (patterns.filter(reads_input).take(count).collect(), ascii)
}

fn expression(rng: &mut Rng, flavour: Flavour, depth: u32) -> String {
    let inner = |rng: &mut Rng| expression(rng, flavour, depth - 1);
    match if depth == 0 { 0 } else { rng.usize(..10) } {
        0 | 1 => {
            let kinds = [PLAIN, ASSERTIONS, PLAIN, UNICODE, RAW];
            let kinds = match flavour {
                Flavour::Plain => &kinds[..1],
                Flavour::Assertions => &kinds[..3],
                Flavour::Unicode => &kinds[..4],
                _ => &kinds,
            };
            let atoms = pick(rng, kinds);
            pick(rng, atoms).into()
        }
        2..=5 => (0..rng.usize(2..=3)).map(|_| inner(rng)).collect(),
        6 => format!("(?:{}|{})", inner(rng), if rng.usize(..8) == 0 { String::new() } else { inner(rng) }),
        _ => format!(
            "({}){}",
            inner(rng),
            pick(rng, &["*", "+", "+", "?", "*?", "{2}", "{2,}", "{0,3}", "{1,3}", "{2,4}?"])
        ),
    }
}

fn word(rng: &mut Rng, len: std::ops::Range<usize>) -> String {
    (0..rng.usize(len)).map(|_| pick(rng, &['z', 'q', 'x', 'k', '_', 'a'])).collect()
}

fn wide(rng: &mut Rng) -> String {
    let mut pattern =
        String::from(pick(rng, &["", "", "", "", r"\b", "(?i)", "^", "(?m:^)", "[ab]+", ".*", "z-|"]));
    for _ in 0..pick(rng, &[1, 1, 1, 2]) {
        pattern += &word(rng, 2..6);
        pattern += pick(rng, &["", "", r"\s*", "[ab]{0,9}"]);
        let class = pick(rng, &[".", "(?s:.)", "(?s:.)", "[^-]", "[^z]", r"(?:.|\n-)", r"[\w~ ]"]);
        pattern += &format!("({class}{})", pick(rng, &["*", "*?", "+", "{9,}?", "{70,}", "{0,600}?"]));
    }
    pattern + &word(rng, 0..4) + pick(rng, &["", "", "", r"\b", "(?:[^a-z]|$)", "[ab]*", ".{0,20}0"])
}

fn rule(rng: &mut Rng) -> String {
    let mut rule: String =
        pick(rng, &["", "", "", r"\b", r"\b", "(?i)", "^", "[a-z]+", r"\b[0-9]+", "[ab]{3}", r"[\w.]{0,9}?"])
            .into();
    rule += &word(rng, 2..5);
    for _ in 0..rng.usize(1..=3) {
        let class = pick(rng, &["[a-z]", "[0-9a-f]", ".", r"\s", "[a-z_-]", "[ab]"]);
        let longest = pick(rng, &[4, 9, 20, 70, 150]);
        let (low, span) = (rng.usize(1..longest), rng.usize(1..longest));
        rule += &match rng.usize(..8) {
            0 | 1 => format!("{class}{{{low}}}"),
            2 => format!("{class}{{0,{span}}}"),
            3 => format!("{class}{{{low},{}}}", low + span),
            4 => format!("{class}{{{low},}}"),
            5 => format!("(?:{}|{class}+-)*", word(rng, 1..4)),
            _ => format!("(?:{}|{})", word(rng, 1..5), word(rng, 1..5)),
        };
        rule += pick(rng, &["", "", "", "-", r"\b", "="]);
    }
    rule + pick(rng, &["", "", r"\b", "(?:[^a-z]|$)", "z"])
}

/// Appends a string that `hir` matches, if its assertions allow.
pub fn example(rng: &mut Rng, hir: &Hir, out: &mut Vec<u8>) {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => out.extend(&literal.0),
        HirKind::Class(Class::Bytes(class)) if class.ranges().is_empty() => {}
        HirKind::Class(Class::Bytes(class)) => {
            let range = pick(rng, class.ranges());
            out.push(rng.u8(range.start()..=range.end()));
        }
        HirKind::Class(Class::Unicode(class)) => {
            let ranges = class.ranges();
            let among = if rng.usize(..8) == 0 {
                ranges.len()
            } else {
                ranges.partition_point(|range| range.start().is_ascii()).max(1)
            };
            let range = pick(rng, &ranges[..among]);
            let last =
                if range.start().is_ascii() && rng.bool() { range.end().min('\x7F') } else { range.end() };
            out.extend(rng.char(range.start()..=last).to_string().bytes());
        }
        HirKind::Capture(capture) => example(rng, &capture.sub, out),
        HirKind::Concat(items) => items.iter().for_each(|item| example(rng, item, out)),
        HirKind::Alternation(items) => {
            let item = &items[rng.usize(..items.len())];
            example(rng, item, out);
        }
        HirKind::Repetition(repeat) => {
            let most = repeat.max.unwrap_or(repeat.min + 4);
            for _ in 0..[repeat.min, most, rng.u32(repeat.min..=most)][rng.usize(..3)] {
                example(rng, &repeat.sub, out);
            }
        }
    }
}
