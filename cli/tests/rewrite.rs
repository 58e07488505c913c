//! `remealy rewrite`, and `explain` and `dot` on transducers.

mod common;

use std::io::{Read, Write};

use common::{Run, remealy, spawn, write};

const SOURCE: &str = r#"
mod filters {
    remealy::transducer! {
        Bit = "0" => "l" | "1" => "h";
        pub Bits = Bit*;
        Respell = replace { "colour" => "\"&\\" };
        Late = ("a" => "x")* "b" | ("a" => "y")* "c" @ 2;
        Ambiguous = "a" => "x" | "a" => "y";
    }
}"#;

/// Runs a command with `SOURCE` in `rules.rs`.
fn run(arguments: &str, input: &[u8]) -> Run {
    write("rules.rs", SOURCE);
    remealy(&arguments.split(' ').collect::<Vec<_>>(), input)
}

#[test]
fn it_runs_the_named_transducer_or_the_only_public_one() {
    assert_eq!(
        run("rewrite -f rules.rs", b"0110"),
        Run { out: "lhhl".into(), err: String::new(), status: 0 }
    );
    assert_eq!(run("rewrite -f rules.rs --name Late", b"aac").out, "yy");
    assert_eq!(run("rewrite -f rules.rs --name Respell -", b"\0colour col").out, "\0\"&\\ col");
}

#[test]
fn rejected_or_unreadable_input_is_an_error_and_the_next_file_is_still_read() {
    write("bad", "0".repeat(200_000) + "x");
    let Run { out, err, status } = run("rewrite -f rules.rs bad missing -", b"1");
    assert_eq!((status, out), (2, "l".repeat(200_000) + "h"));
    assert!(
        err.starts_with("error: bad: the input is rejected at offset 200000\nerror: cannot read `missing`")
    );
}

#[test]
fn a_wrong_choice_or_definition_gets_its_reason() {
    write("two.rs", SOURCE.replace("Late", "pub Late"));
    write("none.rs", "fn main() {}");
    for (arguments, reason) in [
        ("rewrite -f two.rs", "pick one of Bit, Bits, Respell, Late, Ambiguous with `--name`"),
        ("rewrite -f rules.rs --name Respel", "did you mean `Respell`?"),
        ("rewrite -f rules.rs --name Ambiguous", "rules.rs: in `Ambiguous`, the input \"a\" has two outputs"),
        ("rewrite -f absent.rs", "error: cannot read `absent.rs`"),
        ("rewrite -f none.rs", "nothing here is defined with `transducer!`"),
        ("explain -f rules.rs --ascii", "no other patterns or options"),
        ("dot -e a --name Bits", "comes from one `-f FILE.rs`"),
    ] {
        let Run { out, err, status } = run(arguments, b"");
        assert!(status == 2 && out.is_empty() && err.contains(reason), "{arguments}: {err}");
    }
}

#[test]
fn a_live_pipe_gets_its_output_before_the_input_ends() {
    write("rules.rs", SOURCE);
    let (mut child, mut output) = (spawn(&["rewrite", "-f", "rules.rs"]), [0; 2]);
    child.stdin.as_mut().unwrap().write_all(b"01").unwrap();
    child.stdout.take().unwrap().read_exact(&mut output).unwrap();
    // The reader has gone, which ends the command quietly.
    child.stdin.as_mut().unwrap().write_all(b"01").unwrap();
    let rest = child.wait_with_output().unwrap();
    assert_eq!((&output, rest.status.code(), rest.stderr), (b"lh", Some(0), Vec::new()));
}

#[test]
fn explain_says_how_a_transducer_runs_and_why() {
    let json = |name: &str| run(&format!("explain -f rules.rs --json --name {name}"), b"").json().remove(0);
    let (respell, late) = (json("Respell"), json("Late"));
    assert_eq!([&respell["states"], &respell["held_bytes"], &respell["state_bytes"]], [6, 5, 9]);
    assert_eq!([&respell["streaming"], &late["streaming"]], [true, false]);
    assert_eq!(late["reason"], "after \"a\", the output for any number of \"a\" depends on what comes later");
    assert!(
        run("explain -f rules.rs", b"")
            .out
            .starts_with("transducer: Bits\nevaluation: streaming\nstates:     1\n")
    );
}

#[test]
fn dot_draws_outputs_and_weights_as_text() {
    let dot = |name: &str| run(&format!("dot -f rules.rs --name {name}"), b"").out;
    assert!(dot("Bits").contains(r#"0 -> 0 [label="1 / \"h\"""#));
    assert!(dot("Respell").contains(r#"5 -> 0 [label="r / \"\\\"&amp;\\\\\"""#));
    assert!(dot("Late").contains(r#"[label="end of input @ 2"]"#));
}

#[test]
fn a_derive_in_the_same_file_stays_the_default_of_explain() {
    write("both.rs", format!("{SOURCE} #[derive(Patterns)] #[pattern(\"a\")] struct A;"));
    assert!(run("explain -f both.rs --json", b"").out.contains("scanner_bytes"));
    assert!(run("explain -f both.rs --json --name Bits", b"").out.contains("held_bytes"));
}

#[test]
fn the_examples_do_what_they_say() {
    for (example, name, input, output) in [
        ("escape_html", "Escape", "<é a='1'>&\"", "&lt;é a=&#39;1&#39;&gt;&amp;&quot;"),
        (
            "redact_cards",
            "Redact",
            "4111 1111-11111234 12345678901234567",
            "**** ****-****1234 12345678901234567",
        ),
        ("transliterate", "Latin", "Достоевский съел щи", "Dostoevsky syel shchi"),
    ] {
        let file = format!("{}/../examples/{example}.rs", env!("CARGO_MANIFEST_DIR"));
        assert_eq!(remealy(&["rewrite", "-f", &file, "--name", name], input).out, output);
    }
}
