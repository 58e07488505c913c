//! Seeded random patterns against the real tools: well-formed ones, and soups of tokens.

use fastrand::Rng;

use crate::compare::check;
use crate::tools::Case;

/// The tokens of a dialect, with spaces between. `␣` stands for a space.
struct Grammar {
    syntax: &'static str,
    atoms: &'static str,
    members: &'static str,
    /// Assertions and flags, which are not repeated.
    places: &'static str,
    openings: &'static str,
    repeats: &'static str,
    /// Parts of tokens, for the soup.
    scraps: &'static str,
}

const LETTERS: &str = "a a a a b b b A B k s 1 _ - ␣ é";
const SCRAPS: &str = r"[ [ [ ] ] ] [^ ( ) ) | { } , - - ^ \ \ : [: :] & && ~~ -- 0 1 2 7 8 ? * + < > .";

const RE2: Grammar = Grammar {
    syntax: "re2",
    atoms: r". . \d \D \w \W \s \S \pL \PL \p{Lu} \p{^Ll} \p{Greek} \n \x61 \141 \x{e9} \< \Qa.\E \v } ] \x{FFFD}",
    members: r"a-c A-Z \d \W \w \s \S [:alpha:] [:^lower:] [:space:] \pL \P{Lu} \n à-ÿ [ && ~~ . \] \w-. +--",
    places: r"^ $ \b \b \B \A \z (?i) (?m) (?s) (?U) (?-i) (?m)^ (?m)$",
    openings: "( ( (?: (?: (?i: (?s: (?U: (?m-i: (?P<n>",
    repeats: "* + + ? *? +? ?? {2} {1,2} {0,2} {2,} {1,3}? {0} {0,}",
    scraps: r"(? (?P< i U \Q \E \x \x{ \p \p{ L {1} {01} {,2} \0 \1",
};

const PCRE: Grammar = Grammar {
    syntax: "pcre",
    atoms: r". . \d \D \w \W \s \S \h \H \v \V \R \R \N \C \n \r \x61 \141 \o{142} \xc3 \cJ \< \Qa.\E } ] \1 \g-1",
    members: r"a-c A-Z \d \W \w \s \h \V [:alpha:] [:^lower:] [:upper:] \n \x80-\xff [ && . \] \Q]-\E \b \12",
    places: r"^ $ $ \Z \b \b \B \A \z (?i) (?m) (?s) (?U) (?-i) (?m)^ (?m)^ (?m)$ (?x) (?xx) (?n) (?^) (?#c) [[:<:]] [[:>:]] (?<=a) (?<!\w) (?<=a.|b) (?!b.)",
    openings: "( ( ( (?: (?: (?= (?! (?i: (?s: (?U: (?m-i: (?x: (?<n> (?'m'",
    // There is no `{0}`: PCRE2 10.42 wrongly takes `(a|^b){0}c` to be anchored.
    repeats: "* + + ? *? +? ?? {2} {1,2} {0,2} {2,} {1,3}? {0,}",
    scraps: "(? (?P< (?# i x ␣ # \n \\Q \\Q \\E \\E \\x \\x{ \\c \\g \\k<n> {1} {01} {,2} \\0 [. .] [= =] $",
};

const ERE: Grammar = Grammar {
    syntax: "ere",
    atoms: r". . \w \W \s \S \. \- \A } ] i ß σ",
    members: r"a-c A-Z 0-9 [:alpha:] [:lower:] [:upper:] [:space:] [:punct:] [:digit:] [.a.] [=b=] \ . && +-- ␣-~",
    places: r"^ $ \b \B \< \> \` \'",
    openings: "(",
    repeats: "* + + ? +? *+ {2} {1,2} {,2} {2,} {0} {,} {1}{2}",
    scraps: "{1} {01} {,2} {1, [. .] [= =] $ \n Z z \\d",
};

fn pick(rng: &mut Rng, lists: &[&str]) -> String {
    let tokens: Vec<&str> = lists[rng.usize(..lists.len())].split(' ').collect();
    tokens[rng.usize(..tokens.len())].replace('␣', " ")
}

impl Grammar {
    fn sequence(&self, rng: &mut Rng, depth: u32) -> String {
        (0..rng.usize(1..=3)).map(|_| self.item(rng, depth)).collect()
    }

    fn item(&self, rng: &mut Rng, depth: u32) -> String {
        let atom = match rng.usize(..12) {
            0 => return pick(rng, &[self.places]),
            1 | 2 => {
                let members: String =
                    (0..rng.usize(1..=3)).map(|_| pick(rng, &[LETTERS, self.members])).collect();
                format!("[{}{members}]", if rng.usize(..3) == 0 { "^" } else { "" })
            }
            3..=5 if depth > 0 => {
                let count = rng.usize(1..=3);
                let branch =
                    |_| if rng.usize(..9) == 0 { String::new() } else { self.sequence(rng, depth - 1) };
                let branches: Vec<String> = (0..count).map(branch).collect();
                format!("{}{})", pick(rng, &[self.openings]), branches.join("|"))
            }
            _ => pick(rng, &[LETTERS, LETTERS, self.atoms]),
        };
        // glibc loses track of an assertion in a repeated group, and then finds text that cannot match.
        let has_assertion = self.places.split(' ').any(|place| atom.replace("[^", "").contains(place));
        if rng.usize(..3) == 0 && !(self.syntax == "ere" && has_assertion) {
            atom + &pick(rng, &[self.repeats])
        } else {
            atom
        }
    }

    fn soup(&self, rng: &mut Rng) -> String {
        let Self { atoms, members, places, openings, repeats, scraps, .. } = *self;
        let lists = [
            LETTERS, LETTERS, LETTERS, SCRAPS, SCRAPS, scraps, scraps, atoms, members, places, openings,
            repeats,
        ];
        let soup: String = (0..rng.usize(1..=6)).map(|_| pick(rng, &lists)).collect();
        if rng.usize(..3) == 0 { format!("[{soup}]") } else { soup }
    }

    fn case(&self, seed: u64) -> Case {
        let rng = &mut Rng::with_seed(seed);
        let pattern = if seed.is_multiple_of(2) { self.sequence(rng, 2) } else { self.soup(rng) };
        let is_grep = self.syntax == "ere";
        let ascii = rng.usize(..if is_grep { 2 } else { 8 }) == 0;
        let mut inputs: Vec<Vec<u8>> =
            (0..if is_grep { 40 } else { 12 }).map(|_| input(rng, &pattern)).collect();
        if self.syntax == "re2" && ascii {
            // Go has no such mode, but on ASCII it makes no difference.
            inputs.iter_mut().for_each(|input| input.retain(u8::is_ascii));
        } else if is_grep && !ascii && [r"\b", r"\B", r"\<", r"\>"].iter().any(|edge| pattern.contains(edge))
        {
            // At the edge of a word, glibc reads a stray byte as Latin-1. `docs/syntax.md` says so.
            inputs.retain(|input| str::from_utf8(input).is_ok());
        }
        if is_grep {
            inputs = vec![inputs.join(&b'\n')];
        }
        Case { pattern, ascii, ignore_case: rng.usize(..4) == 0, inputs }
    }

    fn check(&self, count: u64) {
        let cases: Vec<Case> = remealy_tests::seeds(count).map(|seed| self.case(seed)).collect();
        let tally = check(self.syntax, &cases);
        // Most of the others can match the empty string.
        assert!(tally.accepted * 10 > tally.valid * 6, "{tally:?}");
        assert!(
            tally.with_findings * 10 > tally.accepted * 8 && tally.matching * 2 > tally.accepted,
            "{tally:?}"
        );
    }
}

/// Common letters, bits of the pattern's own text, and characters and bytes that tools disagree on.
fn input(rng: &mut Rng, pattern: &str) -> Vec<u8> {
    const ODD: &str =
        "A B K S I 1 _ - . \n \n \r \r\n \t \x0b é É \u{17f} \u{212a} ı Σ ς 鍵 \u{a0} \u{85} \u{fffd} ٣";
    let own: Vec<char> = pattern.chars().filter(|&c| c != '\\').collect();
    let mut input = Vec::new();
    for _ in 0..rng.usize(1..=6) {
        match rng.usize(..12) {
            0 => input.extend([&b"\xff"[..], b"\xc3", b"\x85", b"\xe9\x8d"][rng.usize(..4)]),
            1..=3 => input.extend(pick(rng, &[ODD]).bytes()),
            4..=6 if !own.is_empty() => {
                let bit: String = own.iter().skip(rng.usize(..own.len())).take(rng.usize(1..=3)).collect();
                input.extend(bit.bytes());
            }
            _ => input.extend(pick(rng, &[LETTERS]).bytes()),
        }
    }
    input.truncate(14);
    input
}

#[test]
#[ignore = "needs Go"]
fn random_patterns_agree_with_go() {
    RE2.check(1500);
}

#[test]
#[ignore = "needs pcre2test"]
fn random_patterns_agree_with_pcre() {
    PCRE.check(1500);
}

#[test]
#[ignore = "needs GNU grep"]
fn random_patterns_agree_with_grep() {
    ERE.check(400);
}

/// Repeats of repeats over two letters, which can often be empty. Engines differ most on those.
fn loops(rng: &mut Rng, depth: u32) -> String {
    let item = |rng: &mut Rng| {
        let atom = if depth == 0 || rng.usize(..3) == 0 {
            pick(rng, &[r"a a b . (a) () (?:) (\b)"])
        } else {
            let branches: Vec<String> = (0..rng.usize(1..=3)).map(|_| loops(rng, depth - 1)).collect();
            format!("{}{})", pick(rng, &["( (?:"]), branches.join("|"))
        };
        atom + &pick(rng, &["", "* + ? *? +? ?? {2} {0,2} {1,2}? {2,} {0,}?", "* + ? *? ??"])
    };
    (0..[0, 1, 1, 1, 2][rng.usize(..5)]).map(|_| item(rng)).collect()
}

#[test]
#[ignore = "needs Go and pcre2test"]
fn groups_in_nested_repeats_agree_with_go_and_pcre() {
    let case = |seed, depth| {
        let rng = &mut Rng::with_seed(seed);
        let pattern = format!("c{}{}", loops(rng, depth), pick(rng, &["", "b c (a*)"]));
        let input = |_| (0..6).map(|at| if at == 0 { b'c' } else { b"aaabbc "[rng.usize(..7)] }).collect();
        Case { pattern, inputs: (0..8).map(input).collect(), ..Case::default() }
    };
    // PCRE backtracks for too long in deeper ones.
    for (syntax, depth) in [("re2", 1), ("re2", 2), ("pcre", 1)] {
        let cases: Vec<Case> = remealy_tests::seeds(200).map(|seed| case(seed, depth)).collect();
        assert!(check(syntax, &cases).with_findings * 3 > cases.len());
    }
}
