//! What is refused, and how it says so.

use remealy_compiler::Builder;

use crate::{builder, errors};

#[test]
fn each_limit_is_named() {
    let nested = format!("{}a{}", "(".repeat(20_000), ")".repeat(20_000));
    for (pattern, limit) in [
        ("((a{1000}){1000}){1000}", "size limit of 250000 positions"),
        ("((()){60000}){60000}a", "size limit of 250000 positions"),
        (&nested, "nesting limit of 250"),
        (&"a".repeat(250_001), "length limit of 250000 bytes"),
        ("a{65536}", "repeat limit of 65535"),
        ("x(a?){5000}", "size limit of 2000000 edges"),
        (r"(?-u:\xFF)(€{60000}){2}", "size limit of 250000 positions"),
    ] {
        let errors = errors(&builder(&[pattern]));
        assert!(errors.len() == 1 && errors[0].contains(limit) && errors[0].len() < 400, "{errors:?}");
    }
    assert!(errors(&builder(&["(a{500}){499}"; 9]))[0].contains("size limit of 2000000 positions"));
}

#[test]
fn fragments_cannot_multiply_or_nest_past_the_limits() {
    let chain = |body: fn(usize) -> String, depth| {
        (1..depth)
            .fold(Builder::new().define("f0", "a"), |builder, level| {
                builder.define(&format!("f{level}"), &body(level - 1))
            })
            .pattern("b")
    };
    assert!(
        matches!(&errors(&chain(|inner| format!("(?&f{inner})").repeat(10), 30))[..], [only] if only.contains("size limit"))
    );
    assert!(
        matches!(&errors(&chain(|inner| format!("((?&f{inner}))"), 200))[..], [only] if only.contains("nesting limit"))
    );
}

#[test]
fn what_is_just_inside_the_limits_builds() {
    assert!(builder(&["xa{65535}"]).build().is_ok());
    let nested = format!("{}a{}", "(".repeat(249), ")".repeat(249));
    for (pattern, len) in [(&nested[..], 1), ("xa{9000}", 9001)] {
        let mut input = vec![b'a'; len];
        input[0] = if len == 1 { b'a' } else { b'x' };
        let machine = builder(&[pattern]).build().unwrap();
        assert_eq!(
            remealy_tests::run::fed(&machine, remealy::__private::Tier::best(), &[&input]),
            [(0, len as u64)]
        );
    }
}

#[test]
fn the_caret_stands_under_the_span_at_fault() {
    let expected = "this pattern can match the empty string, so it has no last byte to report\n  ^(?#é)[0-9]*$\n             ^ did you mean `+`?";
    assert_eq!(errors(&builder(&["^(?#é)[0-9]*$"])), [expected]);
    assert_eq!(
        errors(&builder(&["(?x)a\n\tb)\nc"])),
        ["unopened group\n  \\tb)\n     ^ write `\\)` for the character"]
    );
}

#[test]
fn back_references_of_other_engines_are_shown_our_syntax() {
    assert!(errors(&builder(&[r"(a)\1"]))[0].starts_with("a back-reference must be by name"));
    assert!(errors(&builder(&["(?P<a>a)(?P=a)"]))[0].ends_with(r"a back-reference is `\k<name>`"));
}

#[test]
fn a_build_script_that_fails_shows_the_message() {
    let error = Builder::new().named_pattern("", "a").build().unwrap_err();
    assert_eq!(format!("{error:?}"), "a pattern's name is empty");
}

#[test]
fn names_that_are_not_rust_are_refused() {
    for name in ["fn", "a b", "", "A; struct B"] {
        assert!(errors(&builder(&["a"]).type_name(name))[0].contains("cannot be the name of a Rust type"));
    }
    assert!(errors(&builder(&["a"]).crate_path("a; b"))[0].contains("is not a Rust path"));
    assert!(errors(&builder(&["a"]).max_states(0))[0].contains("must be from 1"));
    assert_eq!(errors(&Builder::new()), ["there are no patterns"]);
}

#[test]
fn random_text_is_built_or_refused_as_regex_syntax_would() {
    let pieces = [
        "a", "é", "(", ")", "[", "]", "^", "\\", "(?", "(?#", "(?@", "(?&", "(?x)", "#", "\n", " ", "*",
        "{2}", "|", "f", "(?&f)", "(?@M)", ":", "-",
    ];
    for seed in remealy_tests::seeds(20_000) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let pattern: String = (0..rng.u8(1..9)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        let result = Builder::new()
            .define("f", "x")
            .small(true)
            .pattern(&pattern)
            .build()
            .map_err(|error| error.to_string());
        match regex_syntax::Parser::new().parse(&pattern) {
            Ok(_) => assert!(
                result.is_ok() || result.is_err_and(|error| error.contains("empty string")),
                "{pattern:?}"
            ),
            Err(_) => assert!(
                result.is_err() || ["(?#", "(?@", "(?&"].iter().any(|opening| pattern.contains(opening)),
                "{pattern:?}"
            ),
        }
    }
}
