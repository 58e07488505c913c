//! What the reason for two passes says about its cause, and that its advice works.

use fastrand::Rng;
use regex::Regex;
use remealy_compiler::__private::Route;
use remealy_tests::patterns::pick;
use remealy_tests::seeds;
use remealy_tests::transducers::{build, try_build};

/// What the reason says after the obstacle.
fn cause(source: &str) -> String {
    let reason = build(source).facts.reason.unwrap_or_else(|| panic!("{source} streams"));
    reason.split_once(". The cause").map(|(_, cause)| format!("The cause{cause}")).unwrap_or_default()
}

/// Edits `source` as a user would who has only the text of `cause`, and checks that it then streams.
fn follow(source: &str, cause: &str) {
    let edits = Regex::new("`([^`]+)` in place of `([^`]+)`").unwrap();
    let mut edited = source.to_owned();
    for literal in Regex::new(r#"`(r?"[^`]*)`"#).unwrap().captures_iter(cause) {
        let bounded = edits
            .captures_iter(cause)
            .fold(literal[1].to_owned(), |text, edit| text.replace(&edit[2], &edit[1]));
        edited = edited.replace(&literal[1], &bounded);
    }
    assert!(build(&edited).streams(), "{source}\n{cause}\n{edited}");
}

#[test]
fn the_cause_is_named_as_it_was_written_and_bounding_it_works() {
    let cases = [
        (
            r#"T = replace { "&" => "&amp;", "<[^>]*>" => "" };"#,
            r#"The cause is the rule `"<[^>]*>"`. Bound its repeat, for example with `{0,100}` in place of `*`"#,
        ),
        (
            r#"T = replace { "colour" => "color", r"\{[^}]*\}" => "" };"#,
            r#"The cause is the rule `r"\{[^}]*\}"`. Bound its repeat, for example with `{0,100}` in place of `*`"#,
        ),
        (
            r#"T = replace { "[a-z]+@[a-z]{2,}" => "-" };"#,
            r#"The cause is the rule `"[a-z]+@[a-z]{2,}"`. Bound its repeats, for example with `{1,100}` in place of `+` and `{2,100}` in place of `{2,}`"#,
        ),
        // Both rules loop on `a`, but the first alone would stream.
        (
            r#"T = replace { "a+" => copy("a+"), "xa*y" => "2" };"#,
            r#"The cause is the rule `"xa*y"`. Bound its repeat, for example with `{0,100}` in place of `*`"#,
        ),
        (
            r#"T = replace { "xa*y" => "1", "q" => "2", "zb*y" => "3" };"#,
            r#"The causes are the rules `"xa*y"` and `"zb*y"`. Bound their repeats, for example with `{0,100}` in place of `*`"#,
        ),
        // With only its cause bounded, this one is too large to build.
        (
            r##"T = replace { "[0-9]+" => "#", "<!--[^>]*>" => "" };"##,
            r#"The cause is the rule `"<!--[^>]*>"`. Bound the repeats in it and in `"[0-9]+"`, for example with `{0,100}` in place of `*` and `{1,100}` in place of `+`"#,
        ),
        (
            r#"T = replace { r"\w+@" => "" };"#,
            r#"The cause is the rule `r"\w+@"`. Bound its repeat, for example with `{1,10}` in place of `+`"#,
        ),
        (
            r#"T = replace { r"\d+" => "0", r"<\w+>" => "" };"#,
            r#"The cause is the rule `r"<\w+>"`. Bound the repeats in it and in `r"\d+"`, for example with `{1,10}` in place of `+`"#,
        ),
        (
            r#"T = "x*" (copy("[ab]+") "c" | "[ab]" ("[ab]")* "d");"#,
            r#"The cause is the pattern `"[ab]+"`. Bound its repeat, for example with `{1,100}` in place of `+`"#,
        ),
    ];
    for (source, expected) in cases {
        assert_eq!(cause(source), expected);
        follow(source, expected);
    }
}

#[test]
fn no_bound_is_advised_where_none_would_help() {
    // A repeat of terms has no counted form, and `"a*"` is not what delays the output.
    assert_eq!(cause(r#"T = ("a" => "x")* "b" | ("a" => "y")* "c";"#), "");
    assert_eq!(cause(r#"T = ("a" => "x")* "b" | ("a" => "y")* "c" "a*";"#), "");
    assert_eq!(cause(r#"#[remealy(max_states = 2)] T = replace { "colou+r" => "color" };"#), "");
    assert_eq!(cause(r#"T = replace { "xa{5000}" => "!" };"#), r#"The cause is the rule `"xa{5000}"`"#);
    // With the first rule bounded, the second would still be too long.
    assert!(!cause(r#"T = replace { "xa*y" => "", "zb{5000}" => "" };"#).contains("Bound"));
}

#[test]
fn the_advice_for_random_rules_works() {
    let mut followed = 0;
    for seed in seeds(80) {
        let rng = &mut Rng::with_seed(seed);
        let rule = |index| {
            let pieces = ["a", "b", "c", "a*", "b+", "[ab]*", "(ab)+", "c{2,}", r"\b"];
            let rest: String = (0..rng.usize(1..4)).map(|_| pick(rng, &pieces)).collect();
            format!(r#"r"{}{rest}" => "{index}","#, pick(rng, &["a", "b", "x"]))
        };
        let rules: String = (0..1 + seed % 3).map(rule).collect();
        let source = format!("#[remealy(ascii)] T = replace {{ {rules} }};");
        let reason = try_build(&source, Route::Best).unwrap().facts.reason.unwrap_or_default();
        assert!(!reason.contains("any number") || reason.contains("The cause"), "{source}\n{reason}");
        if reason.contains("Bound") {
            follow(&source, &reason);
            followed += 1;
        }
    }
    assert!(followed > 2);
}
