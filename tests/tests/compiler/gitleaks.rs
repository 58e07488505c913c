//! Rule files that were written for gitleaks. What is inherited follows its `config.go`.

use remealy_compiler::__private::{Capturer, Mode, derive_patterns, gitleaks_without_re2, toml_parser};
use remealy_compiler::{Builder, EmptyLoops};
use remealy_tests::run::pushed;

use crate::{errors, scratch_file};

/// A `[[rules]]` table of three lines for each `id=regex`.
fn rules(list: &str) -> String {
    let rule = |(id, regex)| format!("[[rules]]\nid = '{id}'\nregex = '{regex}'\n");
    list.split_whitespace().filter_map(|rule| rule.split_once('=')).map(rule).collect()
}

fn extending(base: &str, rest: &str) -> String {
    format!("[extend]\npath = '{base}'\n{rest}")
}

/// Writes the files, and reads the first.
fn load(files: &[(&str, &str)]) -> Builder {
    let paths: Vec<_> = files.iter().map(|(name, text)| scratch_file(name, text.as_bytes())).collect();
    Builder::new().rule_file(&paths[0])
}

fn names(builder: &Builder) -> String {
    builder.build().unwrap().names().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_warns(builder: &Builder, expected: &[&str]) {
    let warnings = builder.warnings();
    let agree = warnings.iter().zip(expected).all(|(warning, part)| warning.contains(part));
    assert!(warnings.len() == expected.len() && agree, "{warnings:#?}");
    assert!(builder.clone().no_warnings(true).warnings().is_empty());
}

#[test]
fn inherited_rules_come_after_all_that_has_a_number_without_them() {
    let own = format!(
        "disabledRules = ['off']\n[[rules]]\nid = 'kept'\nentropy = 3\n{}",
        rules("a=a(?@M)a over=1")
    );
    let builder = load(&[
        ("in/own.toml", &extending("base.toml", &own)),
        ("in/base.toml", &extending("../root.toml", &rules("off=o over=2 kept=k b=b(?@N)b"))),
        ("root.toml", &rules("b=3 off=o M=m")),
    ])
    .named_pattern("later", "l");
    assert_eq!(names(&builder), "a over later M kept b N");
    assert_eq!(pushed(&builder.build().unwrap(), b"o123km"), [(1, 2), (4, 5), (3, 6)]);
    assert_warns(&builder, &[]);
    let files: Vec<_> = builder.files().map(|path| path.file_name().unwrap()).collect();
    assert_eq!(files, ["own.toml", "base.toml", "root.toml"]);
}

#[test]
fn a_file_may_have_only_inherited_rules_and_files_may_share_a_base() {
    let builder = load(&[("one.toml", &extending("base.toml", "")), ("base.toml", &rules("a=a b=(b)"))]);
    assert_eq!(names(&builder), "a b");
    let capturer = Capturer::new(&builder, Mode::Search, EmptyLoops::Allow).unwrap();
    assert_eq!(capturer.patterns, [(0, "a".into(), vec![]), (1, "b".into(), vec![None])]);
    let other = scratch_file("two.toml", extending("base.toml", &rules("c=c")).as_bytes());
    assert_eq!(names(&builder.rule_file(other)), "c a b");
}

#[test]
fn a_base_is_first_sought_from_the_working_folder() {
    let builder =
        load(&[("own.toml", &extending("rules/mixed.toml", "")), ("rules/mixed.toml", &rules("a=a"))]);
    assert_eq!(names(&builder), names(&Builder::new().rule_file("rules/mixed.toml")));
}

#[test]
fn whatever_is_wrong_with_a_base_is_a_warning() {
    let own = extending("base.toml", &rules("a=a"));
    for (base, expected, warning) in [
        (
            "[[rules]".into(),
            "a",
            "own.toml:2: the rules of `base.toml` are missing: base.toml:1: this is not valid TOML",
        ),
        ("\0".into(), "a", "this file has a NUL byte"),
        ("title = 'x'".into(), "a", "it has no `[[rules]]`"),
        (rules("b=b(?@M)( c=c"), "a c", "the rule `b` is left out: base.toml:3: unclosed group"),
        (rules("b=b* c=c"), "a c", "the rule `b` is left out: base.toml:3: this pattern can match the empty"),
        (rules("=b c=c"), "a c", "base.toml:2: `id` is empty, so it is left out"),
        (rules(r"b=(?<x>b)\k<x> c=c"), "a c", "the rule `b` is left out: base.toml:3: findings are those of"),
        (
            extending("own.toml", &rules("b=b")),
            "a b",
            "base.toml:2: the rules of `own.toml` are missing: the files extend",
        ),
        (extending("none.toml", &rules("b=b")), "a b", "there is no such file"),
        (extending(".", &rules("b=b")), "a b", "there is no such file"),
        (
            extending("deep.toml", ""),
            "a d",
            "deep.toml:2: the rules of `deeper.toml` are missing: as in gitleaks",
        ),
    ] {
        let deep = extending("deeper.toml", &rules("d=d"));
        let files =
            [("own.toml", &own), ("base.toml", &base), ("deep.toml", &deep), ("deeper.toml", &rules("e=e"))];
        let builder = load(&files.map(|(name, text)| (name, text.as_str()))).findings(true);
        assert_eq!(names(&builder), expected, "{base}");
        assert_warns(&builder, &[warning]);
    }
    let builder = load(&[("own.toml", &own), ("base.toml", &rules("b=b.{9}"))]).max_threads(2);
    assert_eq!(names(&builder), "a");
    assert_warns(&builder, &["every inherited rule is left out"]);
}

#[test]
fn rules_that_are_not_read_have_a_warning() {
    for (text, warning) in [
        ("[extend]\nuseDefault = true", "own.toml:5: gitleaks' default rules are not built in"),
        ("[Extend]\nusedefault = true\ndisabledRules = ['x']\n[[rules]]\nid = 'y'", "default rules"),
        ("[extend]\nurl = 'elsewhere'\nuseDefault = false", "not fetched"),
        ("[extend]\npath = 1", "`path` must be a string"),
        ("[extend]\nuse_default = true", "did you mean `useDefault`?"),
        ("[extends]\npath = 'base.toml'", "`extends` is not followed"),
        ("[extend]\ndisabledRules = ['a']", "no inherited rule has the id `a`"),
        ("[[extend]]\npath = 'x'", "`extend` is not followed"),
        ("[[rules]]\nid = 'b'\nregexp = 'b'", "own.toml:6: the key `regexp` is not read"),
        ("[[rules]]\nid = 'b'\npath = 'x'\nPattern = 'b'", "the key `Pattern` is not read"),
        ("[[rules]]\nrgex = 'b'", "the key `rgex` is not read"),
        ("[[rules]]\nid = 'b'", "the rule `b` has no `regex`"),
        ("[[rules]]\nRegex = 'b'", "this rule has no `id`, so it is left out"),
        ("[[rule]]\nid = 'b'\nregex = 'b'", "the rules in `rule` are not read"),
        ("[[Rules]]\nid = 'b'\nregex = 'b'", "the rules in `Rules` are not read"),
        ("[[rules]]\nid = 'a'\npath = 'x'", "own.toml:5: this rule is left out"),
    ] {
        let builder = load(&[("own.toml", &(rules("a=a") + text))]);
        assert_eq!(names(&builder), "a", "{text}");
        assert_warns(&builder, &[warning]);
    }
    let for_paths = "[[rules]]\nid = 'b'\npath = 'x'\n[[rules]]\nid = 'c'\npath = 'x'\nregex = ''";
    assert_warns(&load(&[("own.toml", &(rules("a=a") + for_paths))]), &[]);
    let error = &errors(&load(&[("own.toml", "extend.useDefault = true")]))[0];
    assert!(error.contains("this file has no rules") && error.contains("default rules"), "{error}");
}

#[test]
fn a_repeated_id_keeps_the_last_rule() {
    let builder = load(&[("own.toml", &rules("a=( b=b a=2"))]);
    assert_eq!((names(&builder), pushed(&builder.build().unwrap(), b"(2")), ("b a".into(), vec![(1, 2)]));
    assert_warns(
        &builder,
        &["own.toml:3: this rule is left out, because the one on line 9 has the id `a` too"],
    );
}

#[test]
fn keys_are_read_in_any_case() {
    let builder = load(&[("own.toml", &format!("[[rules]]\nID = 'a'\nRegex = 'a'\n{}", rules("b=b")))]);
    assert_eq!(names(&builder), "b a");
    assert_warns(&builder, &["own.toml:3: write the key `regex` in lower case"]);
}

#[test]
fn a_file_for_gitleaks_is_named_until_the_syntax_is_re2() {
    assert_eq!(gitleaks_without_re2(&load(&[("own.toml", &rules("a=a"))])), None);
    for (name, more) in
        [(".gitleaks.toml", ""), ("own.toml", "keywords = ['a']"), ("own.toml", "[allowlist]")]
    {
        let builder = load(&[(name, &(rules("a=a") + more))]);
        assert!(gitleaks_without_re2(&builder).unwrap().ends_with(name));
        assert_eq!(gitleaks_without_re2(&builder.syntax("re2")), None);
    }
}

#[test]
fn a_derive_shows_only_the_first_warnings() {
    let path = scratch_file("own.toml", rules(&"a=a ".repeat(31)).as_bytes());
    let path = path.to_str().unwrap();
    let expansion = derive_patterns(
        quote::quote!(
            #[remealy(file = #path)]
            struct Rule(u32);
        ),
        toml_parser!(),
    )
    .to_string();
    assert_eq!(expansion.matches("this rule is left out").count(), 10);
    assert!(expansion.contains("and 20 more warnings"));
}
