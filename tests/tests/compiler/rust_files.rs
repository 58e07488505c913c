//! `cfg` and `cfg_attr` in Rust files that are read without rustc.

use std::path::PathBuf;

use remealy::Patterns;
use remealy_compiler::__private::{Transducer, defines_only_transducers};
use remealy_compiler::Builder;
use remealy_tests::run::pushed;

use crate::{errors, scratch_file};

fn file(text: &str) -> PathBuf {
    scratch_file("lib.rs", text.as_bytes())
}

/// The names of the patterns, or the first error.
fn names(text: &str, name: Option<&str>, cfg: &[&str]) -> String {
    match Builder::from_rust_file_with_cfg(file(text), name, cfg).build() {
        Ok(machine) => machine.names().collect::<Vec<_>>().join(" "),
        Err(error) => error.to_string(),
    }
}

#[derive(Clone, Copy)]
#[cfg_attr(test, derive(Patterns), cfg_attr(not(miri), remealy(case_insensitive)))]
#[cfg_attr(miri, remealy(anchored))]
enum Configured {
    #[cfg(all(miri, unix))]
    #[pattern("a")]
    Absent,
    #[cfg_attr(any(unix, test), pattern("b"), pattern("c"))]
    #[cfg_attr(false, pattern("d"))]
    Present,
    #[cfg_attr(miri, cfg(false))]
    #[pattern("e")]
    Last,
}

#[test]
fn a_file_gives_the_machine_that_rustc_gives() {
    let builder = Builder::from_rust_file_with_cfg("tests/compiler/rust_files.rs", None, &["!miri"]);
    let expected: Vec<_> = Configured::matches("aBcdE").map(|m| (m.pattern.index(), m.end as u64)).collect();
    assert_eq!(expected, [(0, 2), (0, 3), (1, 5)]);
    assert_eq!(pushed(&builder.build().unwrap(), b"aBcdE"), expected);
}

#[test]
fn an_undecided_condition_that_matters_says_what_to_pass() {
    let variant =
        r#"#[derive(Patterns)] enum E { #[cfg(feature = "a")] #[pattern("a")] A, #[pattern("b")] B }"#;
    let option =
        r#"#[derive(Patterns)] #[cfg_attr(feature = "a", remealy(ascii))] #[pattern("b")] struct B;"#;
    let pattern = r#"#[derive(Patterns)] #[pattern("b")] #[cfg_attr(feature = "a", pattern("a"))] struct B;"#;
    for (text, with) in [(variant, "A B"), (option, "B"), (pattern, "B")] {
        let message = names(text, None, &["feature=other"]);
        assert!(message.contains(r#"pass `--cfg 'feature="a"'` if it holds and `--cfg '!feature="a"'`"#));
        for entry in ["feature=a", "feature = \"a\""] {
            assert_eq!(names(text, None, &[entry]), with);
            assert_eq!(names(text, None, &[&format!("!{entry}")]), "B");
        }
    }
    assert!(names(variant, None, &["a b"]).starts_with("`a b` is not a cfg option"));
    assert!(names(variant, None, &["x", "!x"]).contains("both true and false"));
    assert!(
        names(&variant.replace("feature = \"a\"", "version(\"1\")"), None, &[])
            .contains("cannot be evaluated")
    );
}

#[test]
fn a_condition_that_cannot_matter_needs_no_value() {
    let text = r#"
        #![cfg_attr(not(test), no_std)]
        #[cfg(feature = "scan")]
        mod scan {
            #[derive(Patterns)]
            #[cfg_attr(feature = "serde", derive(Serialize))]
            enum E { #[cfg_attr(docsrs, doc = "x")] #[cfg(any(x, true))] #[pattern("a")] A }
        }
        #[cfg(test)]
        mod tests { #[derive(Patterns)] #[pattern("t")] struct T; }"#;
    assert_eq!(names(text, Some("E"), &[]), "A");
    assert_eq!(names(text, None, &["!test"]), "A");
    assert!(names(text, None, &[]).ends_with("name one of E, T"));
    assert!(names(text, None, &["!test", "!feature=scan"]).contains("nothing here"));
}

#[test]
fn conditions_around_types_of_one_name_pick_among_them() {
    let [a, b] = ["A", "B"].map(|name| format!("#[derive(Patterns)] enum E {{ #[pattern(\"a\")] {name} }}"));
    for text in [
        format!("#[cfg(x)] {a} #[cfg(not(x))] {b}"),
        format!("#[cfg(x)] fn f() {{ mod m {{ {a} }} }} mod n {{ mod m {{ #![cfg(not(x))] {b} }} }}"),
        format!("cfg_if! {{ if #[cfg(x)] {{ {a} }} else if #[cfg(false)] {{ {a} }} else {{ {b} }} }}"),
        format!("cfg_select! {{ x => {{ {a} }} _ => {{ {b} }} }}"),
    ] {
        for name in [None, Some("E")] {
            assert_eq!([names(&text, name, &["x"]), names(&text, name, &["!x"])], ["A", "B"], "{text}");
            assert!(errors(&Builder::from_rust_file(file(&text), name))[0].contains("depends on `cfg(x)`"));
        }
    }
}

#[test]
fn conditions_pick_among_transducers() {
    let table = |text: &str, cfg: &[String]| {
        Transducer::from_rust_file(&file(text), Some("T"), cfg).map(|found| found.table().to_vec())
    };
    let (one, two) = (r#"transducer! { T = "a" => "1"; }"#, r#"transducer!(#[cfg(not(x))] T = "a" => "2");"#);
    let both = format!("#[cfg(x)] {one} {two}");
    assert_eq!(table(&both, &["x".into()]).unwrap(), table(one, &[]).unwrap());
    assert_eq!(table(&both, &["!x".into()]).unwrap(), table(two, &[]).unwrap());
    assert!(table(&both, &[]).unwrap_err().to_string().contains("depends on `cfg(x)`"));
    let mixed = file(&format!("{one} #[cfg(x)] #[derive(Patterns)] #[pattern(\"a\")] struct A;"));
    assert!(
        defines_only_transducers(&mixed, &["!x".into()]) && !defines_only_transducers(&mixed, &["x".into()])
    );
}
