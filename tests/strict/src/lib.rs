//! Generated code in the least friendly crate: no `std`, no `unsafe`, pedantic lints, the runtime
//! under another name, and the prelude's names taken.

#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, clippy::pedantic, rust_2018_idioms, trivial_casts, unused_lifetimes)]

pub use renamed as reexported;

/// From the build script.
pub mod built {
    include!(concat!(env!("OUT_DIR"), "/generated.rs"));
}

/// From the macros.
#[no_implicit_prelude]
#[expect(dead_code, non_camel_case_types, unused_macros, reason = "these only stand in the way")]
pub mod shadowed {
    struct Option;
    struct Some;
    struct None;
    struct Result;
    struct bool;
    struct u8;
    struct u16;
    struct usize;
    struct str;
    mod core {}
    macro_rules! include_bytes {
        () => {};
    }

    /// One small machine, with a loop and an assertion.
    #[derive(::renamed::Patterns, ::core::clone::Clone, ::core::marker::Copy)]
    #[remealy(crate = "::renamed", findings, spans)]
    pub enum Event {
        /// A variant named like an associated type of ours.
        #[pattern(r"x(ab|c)+\b")]
        Layout,
        /// One that is a keyword.
        #[pattern("fn")]
        r#Fn,
    }

    /// A machine of several parts.
    #[derive(crate::reexported::Patterns, ::core::clone::Clone, ::core::marker::Copy)]
    #[remealy(crate = "crate::reexported", file = "../rules/mixed.toml")]
    pub struct Rule(u32);

    /// A set with a variable that is a keyword.
    #[derive(::renamed::Patterns, ::core::clone::Clone, ::core::marker::Copy)]
    #[remealy(crate = "::renamed", spans, variables(r#type = 4))]
    #[pattern("(?$type)!")]
    pub struct Typed;

    /// Captures, with a variant named like an associated constant of ours.
    #[derive(::renamed::Captures)]
    #[remealy(crate = "::renamed")]
    pub enum Setting<'a> {
        /// A key, and perhaps a value.
        #[pattern(r"\b(\w+)=([0-9]+)?")]
        WHOLE(&'a ::core::primitive::str, ::core::option::Option<::core::primitive::u8>),
    }

    /// A lexer and a parser, with variants named like associated items of ours.
    #[derive(::renamed::Captures)]
    #[remealy(crate = "::renamed", stream, tokens, skip = " ")]
    pub enum Item {
        /// Its groups are at fixed places.
        #[pattern("#([0-9]+);")]
        State(::core::primitive::u8),
        /// Its groups are not.
        #[pattern("([0-9]+)x([0-9]{1,4})?;")]
        Lexer(::core::primitive::u16, ::core::option::Option<::core::primitive::f32>),
        /// It has none.
        #[pattern("!")]
        KEPT,
    }

    /// It has a scan, a circuit and a lexer.
    pub static WORD: ::renamed::re::Regex = ::renamed::regex!(r"\b(\w+)\b");
    /// It needs the Pike VM.
    pub const WINDOW: ::renamed::re::Regex<[::core::primitive::u8]> =
        ::renamed::bytes_regex!("(?-u)([ab]*)a.{20}");

    /// Writes each key alone.
    pub fn keys(text: &::core::primitive::str, out: &mut dyn ::core::fmt::Write) -> ::core::primitive::bool {
        Setting::replace_all(text, out, ::renamed::template!(Setting<'_>, "$1")).is_ok()
    }

    /// A constant.
    pub const NUMERIC: ::core::primitive::bool = ::renamed::is_match!(r"^\d+$", b"42");
}

#[test]
fn all_of_it_matches() {
    use renamed::Patterns;
    const { assert!(shadowed::NUMERIC) };
    assert!(
        shadowed::Event::matches("xabc fn").map(|m| (m.pattern.name(), m.end)).eq([("Layout", 4), ("Fn", 7)])
    );
    assert!(shadowed::Rule::matches("hello").map(|m| m.pattern.name()).eq(["greeting"]));
    assert!(built::Small::matches("dabcd").map(|m| m.pattern).eq([built::Small::Mark, built::Small::Loop]));
    assert!(built::Hybrid::matches("word\"#*/\n").map(|m| m.pattern.name()).eq(["word\"#\\*/\n"]));
    assert!(shadowed::Typed::bind(&shadowed::TypedVariables { r#type: &["u8"] }).is_ok());
    assert!(built::Bound::bind_spans(&built::BoundVariables { user: &["too long"] }).is_err());
    assert!(matches!(shadowed::Setting::parse("a=1"), Ok(shadowed::Setting::WHOLE("a", Some(1)))));
    assert!(shadowed::Item::tokens("#1; 2x; !").map(|(item, _)| item.is_ok()).eq([true; 3]));
    assert!(matches!(renamed::Parser::new().push(b'!'), Some(Ok(shadowed::Item::KEPT))));
    assert!(shadowed::WORD.is_match("a") && !shadowed::WINDOW.is_match(b"ab"));
    assert_eq!(built::Tiny::count("abc"), 3);
}

renamed::transducer! {
    pub Respell = replace { "colour" => "color" };
    pub Late = ("a" => "x")* "b" | ("a" => "y")* "c";
}

/// Names that are keywords only from the 2024 edition on.
pub mod r#gen {
    pub use renamed as runtime;

    /// The path is spelled as a crate of an older edition would.
    #[derive(runtime::Patterns, Clone, Copy)]
    #[remealy(crate = "crate::gen::runtime", variables(r#gen = 4, r#try = 4))]
    #[pattern("(?$gen)=(?$try)")]
    pub struct Pair;
}
