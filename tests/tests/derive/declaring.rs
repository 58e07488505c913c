//! What patterns, marks, fragments and rule files mean.

use remealy::{Patterns, is_match};

use crate::{ends, found};

#[test]
fn the_papers_two_patterns_overlap_on_its_trace() {
    #[derive(Patterns, Clone, Copy)]
    enum Paper {
        #[pattern("a(b|c)+d")]
        Alpha,
        #[pattern("d((a*b+|b*)c)+d")]
        Beta,
    }
    assert_eq!(found::<Paper>("abdbcabcbcdcd"), [("Alpha", 3), ("Alpha", 11), ("Beta", 11), ("Beta", 13)]);
}

#[test]
fn overlapping_pulses_share_their_low_sample() {
    assert_eq!(ends!("lh+l", "lhhlhlhlh"), [4, 6, 8]);
}

#[test]
fn a_pattern_that_contains_others_is_reported_once_beside_them() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(case_insensitive)]
    enum Word {
        #[pattern("one")]
        One,
        #[pattern("two")]
        Two,
        #[pattern("onetwo")]
        Both,
    }
    assert_eq!(found::<Word>("OneTwo"), [("One", 3), ("Two", 6), ("Both", 6)]);
}

#[test]
fn overlapping_classes_keep_their_own_continuations() {
    #[derive(Patterns, Clone, Copy)]
    enum Code {
        #[pattern("[a-b]1")]
        First,
        #[pattern("[a-c]2")]
        Second,
    }
    assert_eq!(found::<Code>("a2"), [("Second", 2)]);
    assert_eq!(ends!("[A-Z][A-Z]*[A-Z]", "EUR"), [2, 3]);
}

#[test]
fn a_mark_fires_on_its_prefix_whatever_follows() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(ascii)]
    enum Event {
        #[pattern("lh+(?@Falling)l")]
        #[pattern("x(y(?@Falling))*z")]
        Pulse,
        #[mark]
        Falling,
    }
    assert_eq!(found::<Event>("lhh"), [("Falling", 2), ("Falling", 3)]);
    assert_eq!(
        found::<Event>("lhl yxyyz"),
        [("Falling", 2), ("Pulse", 3), ("Falling", 7), ("Falling", 8), ("Pulse", 9)]
    );
    assert_eq!(Event::all().map(Event::index).collect::<Vec<_>>(), [0, 1]);
}

#[test]
fn a_mark_in_a_leading_repeat_is_kept() {
    #[derive(Patterns, Clone, Copy)]
    enum Event {
        #[pattern("(ab(?@Pair))*c(?@End)")]
        Whole,
        #[mark]
        Pair,
        #[mark]
        End,
    }
    assert_eq!(found::<Event>("ababc"), [("Pair", 2), ("Pair", 4), ("Whole", 5), ("End", 5)]);
}

#[test]
fn matches_that_waited_come_after_those_that_did_not() {
    #[derive(Patterns, Clone, Copy)]
    enum Order {
        #[pattern(r"go\b")]
        Waits,
        #[pattern("go")]
        Plain,
        #[pattern(r"go\b")]
        #[pattern("o")]
        Either,
    }
    assert_eq!(found::<Order>("go "), [("Plain", 2), ("Either", 2), ("Waits", 2)]);
}

#[test]
fn a_fragment_is_a_tree_and_not_text() {
    assert_eq!(ends!([define(either = "a|b")] "x(?&either)y", "xa by xay xby"), [9, 13]);
    assert_eq!(ends!([define(pair = "ab")] "x(?&pair){2}", "xabb xabab"), [10]);
    // Inside a class it is only characters, and beside one it changes nothing.
    assert_eq!(ends!([define(d = "0-9")] "(?&d)[(?&d)]", "0-95 0-9& 0-9-"), [9]);
    assert_eq!(ends!([define(digit = "[0-9]")] "[a-c](?&digit)[a-c]", "a1b 11b a11"), [3]);
}

#[test]
fn flags_reach_into_a_fragment_but_not_out_of_it() {
    assert_eq!(ends!([define(word = "ab")] "(?i:(?&word))c", "ABc ABC"), [3]);
    assert_eq!(ends!([define(word = "(?i)ab")] "(?&word)c", "ABc ABC"), [3]);
}

#[test]
fn comments_are_skipped_only_where_a_group_could_start() {
    assert_eq!(ends!("xa(?#any [text( here)+b", "xb xaab"), [7]);
    assert_eq!(ends!(r"(?#c)[](?#]\(?#", "?# ](#"), [2, 6]);
    assert_eq!(ends!("(?x) a # [ (?@not a mark\n (?#c) b", "ab"), [2]);
}

#[test]
fn anchored_matches_start_at_the_first_byte() {
    assert_eq!(ends!([anchored] "a+", "aaba"), [1, 2]);
}

#[test]
fn unicode_is_the_default_and_bytes_need_not_be_text() {
    assert_eq!(ends!(r"\b\w{3}\b", "año ж1中 \u{1F600}abc"), [4, 11, 19]);
    assert_eq!(ends!([ascii] r"\b\w{3}\b", "año abc"), [8]);
    assert_eq!(ends!(".", b"\xFFa\xC3\xC3\xA9"), [2, 5]);
    assert_eq!(ends!(r"(?-u:\xFF)\d", b"\xFF\xD9\xA3"), [3]);
}

#[test]
fn a_long_gap_needs_no_rewriting() {
    let text = format!("a{}", "b".repeat(41));
    assert_eq!(ends!("(a|b)*a(a|b){40}", &text), [41]);
    let text = format!("aa{}bbb", "é".repeat(1999));
    assert_eq!(ends!("a.{2000}b", &text), [4001, 4002]);
}

#[test]
fn rules_are_named_by_id_or_by_line() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(file = "rules/mixed.toml")]
    struct Rule(u32);
    assert_eq!(
        Rule::all().map(Rule::name).collect::<Vec<_>>(),
        ["greeting", "token \"quoted\" \\ */", "window"]
    );
    assert_eq!(Rule::matches("HELLO").map(|m| m.pattern.0).collect::<Vec<_>>(), [0]);
    assert_eq!(Rule(99).name(), "");

    #[derive(Patterns, Clone, Copy)]
    #[remealy(file = "rules/lines.txt")]
    struct Line(u32);
    assert_eq!(found::<Line>("dog cat dog bird"), [("1", 7), ("3", 11), ("Half", 13), ("4", 16)]);
}

#[test]
fn is_match_works_in_constants_and_on_any_text_or_bytes() {
    const RESULTS: [bool; 5] = [
        is_match!(r"^\d+$", b"42"),
        is_match!(r"^\d+$", "٤٢"),
        is_match!(r"^\d+$", "4x2"),
        is_match!("qz_.{30}!", "qz_ and here are thirty of them!!!"),
        is_match!("e.{30}!", [b'e'; 40]),
    ];
    assert_eq!(RESULTS, [true, true, false, true, false]);
    let (text, bytes) = (String::from("abc"), b"abc".to_vec());
    assert!(
        is_match!("b", text)
            && is_match!("b", &text)
            && is_match!("b", bytes[1..])
            && !is_match!("b", &bytes[2..])
    );
}
