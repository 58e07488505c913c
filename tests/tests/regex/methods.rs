//! What is no search for the first match: groups by name, constants, and `is_match!`.

use std::borrow::Cow;

use remealy::re::{Captures, NoExpand, Regex, Replacer};
use remealy::{bytes_regex, is_match, regex};

use crate::compare::Expanded;

#[test]
fn a_regex_is_a_constant_that_threads_can_share() {
    const WORD: Regex = regex!(r"\w+");
    static PAIR: Regex<[u8]> = bytes_regex!("(.)=(.)");
    let found = std::thread::spawn(|| (WORD.find("a bc").map(|found| found.as_str()), PAIR.is_match(b"a=b")));
    assert_eq!(found.join().unwrap(), (Some("a"), true));
    assert_eq!(format!("{WORD} {WORD:?}"), r#"\w+ Regex("\\w+")"#);
}

#[test]
fn groups_beyond_the_sixteenth_are_found_too() {
    let regex =
        regex!("(a)(b)?(c)(d)(e)(f)(g)(h)(i)(j)(k)(l)(m)(n)(o)(p)(q)?(r)(?<name>s+)(t)(u)(v)(w)(x)(y)(z)");
    let input = "..acdefghijklmnoprsstuvwxyz abcdefghijklmnopqrstuvwxyz";
    let found = regex.captures(input).unwrap();
    assert_eq!(
        (found.len(), found.get(17), &found["name"], &found[26], found.get(27)),
        (27, None, "ss", "z", None)
    );
    Expanded::Text(regex).check(&[input.into(), input.repeat(50)]);
}

#[test]
#[should_panic = "the match has no group 2"]
fn indexing_an_absent_group_panics_as_in_regex() {
    let _ = &regex!("(a)|(b)").captures("a").unwrap()[2];
}

#[test]
fn extract_gives_the_groups_that_took_part() {
    assert_eq!(regex!("(a)x|(b)y").captures("by").unwrap().extract(), ("by", ["b"]));
    assert!(std::panic::catch_unwind(|| regex!("(a)(b)").captures("ab").unwrap().extract::<1>()).is_err());
}

#[test]
fn every_kind_of_replacer_is_taken() {
    struct Numbered(usize);
    impl Replacer for Numbered {
        fn replace_append(&mut self, found: &Captures<'_>, out: &mut String) {
            self.0 += 1;
            out.push_str(&format!("{}{}", &found[0], self.0));
        }
    }
    let (text, owned) = (regex!("a"), String::from("$0$0"));
    assert_eq!(text.replace_all("aba", Numbered(0)), "a1ba2");
    let by_text = [
        text.replace("ab", &owned),
        text.replace("ab", Cow::from("$0$0")),
        text.replace("ab", owned.clone()),
    ];
    assert_eq!(by_text, ["aab"; 3]);
    let bytes = bytes_regex!("a");
    let by_bytes = [
        bytes.replace(b"ab", b"\xFF$0"),
        bytes.replace(b"ab", b"\xFF$0".to_vec()),
        bytes.replace(b"ab", NoExpand(b"\xFFa")),
    ];
    assert_eq!(by_bytes, [&b"\xFFab"[..]; 3]);
    assert_eq!(
        bytes.replace(b"a", b"${\xFF}"),
        regex::bytes::Regex::new("a").unwrap().replace(b"a", b"${\xFF}")
    );
}

#[test]
fn is_match_takes_patterns_that_can_match_the_empty_string() {
    let pieces: [&[u8]; 7] = [b"a", b"b", b" ", b"\n", b"\r", "é".as_bytes(), b"\xFF"];
    let mut inputs = vec![Vec::new()];
    for index in 0..400 {
        inputs.extend(pieces.map(|piece| [&inputs[index], piece].concat()));
    }
    macro_rules! check {
        ($($pattern:literal)*) => {$(
            let theirs = regex::bytes::Regex::new($pattern).unwrap();
            for input in &inputs {
                assert_eq!(is_match!($pattern, input), theirs.is_match(input), "{} on {}", $pattern, input.escape_ascii());
            }
        )*};
    }
    check!("" "a*" r"^\s*$" "^$" "^" "$" "^a*" "a*$" r"(?m)^\s*$" "(?mR)^$" r"\b" r"\B" r"(?-u:\B)" r"^\B|ab" r"^(?:é|ab)*$" r"b?\b$" r"^\w*\b{end-half}a?$");
    const { assert!(is_match!(r"^\s*$", " ") && !is_match!(r"^\s*$", " x")) };
}
