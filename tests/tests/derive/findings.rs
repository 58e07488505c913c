//! Each pattern's own matches.

use std::ops::Range;

use remealy::{Patterns, WithFindings};

fn found<P: Patterns + WithFindings>(input: &str) -> Vec<(&'static str, Range<usize>)> {
    P::findings(input).map(|found| (found.pattern.name(), found.range())).collect()
}

#[test]
fn one_pattern_does_not_hide_another() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(findings)]
    enum Rule {
        #[pattern(r#"key = "(?<secret>.+?)"(;)?"#)]
        Assignment,
        #[pattern("ghp_[0-9]{2,}")]
        Token,
        #[pattern("aba")]
        Word,
    }
    let text = r#"key = "ghp_123" "ababa""#;
    assert_eq!(found::<Rule>(text), [("Token", 7..14), ("Assignment", 0..15), ("Word", 17..20)]);
    let finding = Rule::findings(text).nth(1).unwrap();
    assert_eq!(finding.groups().collect::<Vec<_>>(), [Some(0..15), Some(7..14), None]);
    assert_eq!(
        [finding.named("secret"), finding.named(""), finding.named("other")],
        [Some(7..14), None, None]
    );
    assert_eq!([finding.group(3), finding.group(usize::MAX)], [None, None]);
    assert_eq!(format!("{finding:?}"), r#"Finding("Assignment", Some(0..15), Some(7..14), None)"#);
}

#[test]
fn the_patterns_of_a_variant_are_alternatives_with_their_own_groups() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(findings)]
    #[pattern("(a)(?<last>b)")]
    #[pattern("(?<last>ab?c)")]
    struct Either;
    let found: Vec<_> =
        Either::findings("abc ac").map(|found| (found.groups().len(), found.named("last"))).collect();
    assert_eq!(found, [(3, Some(1..2)), (2, Some(4..6))]);
}

#[test]
fn a_mark_gives_no_finding() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(findings)]
    enum Event {
        #[pattern("ab(?@Half)c(?@Other)d")]
        Whole,
        #[mark]
        Half,
        #[pattern("xy")]
        Other,
    }
    assert_eq!(found::<Event>("abcd xy"), [("Whole", 0..4), ("Other", 5..7)]);
}

#[test]
fn the_options_of_the_scan_hold_for_findings() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(findings, anchored, case_insensitive, small)]
    enum Anchored {
        #[pattern("(a+)")]
        Run,
        #[pattern("aa")]
        Pair,
    }
    assert_eq!(found::<Anchored>("AaAa aa"), [("Run", 0..4), ("Pair", 0..2)]);
}
