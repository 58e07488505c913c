//! `remealy rewrite`, and `explain` and `dot` on transducers.

use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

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

/// A folder of the test's own, with `source` in `rules.rs`.
fn folder(test: &str, source: &str) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("rewrite").join(test);
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("rules.rs"), source).unwrap();
    folder
}

fn spawn(folder: &PathBuf, arguments: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_remealy"));
    command.current_dir(folder).args(arguments.split(' '));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// The status, the output with its bytes above ASCII escaped, and the messages.
fn run(folder: &PathBuf, arguments: &str, input: &[u8]) -> (i32, String, String) {
    let mut child = spawn(folder, arguments);
    // A command that fails early reads nothing.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let chunks = output
        .stdout
        .utf8_chunks()
        .map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii()));
    (output.status.code().unwrap(), chunks.collect(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn it_runs_the_named_transducer_or_the_only_public_one() {
    let folder = folder("named", SOURCE);
    assert_eq!(run(&folder, "rewrite -f rules.rs", b"0110"), (0, "lhhl".into(), String::new()));
    assert_eq!(run(&folder, "rewrite -f rules.rs --name Late", b"aac").1, "yy");
    assert_eq!(run(&folder, "rewrite -f rules.rs --name Respell -", b"\xFFcolour col").1, r#"\xff"&\ col"#);
}

#[test]
fn rejected_or_unreadable_input_is_an_error_and_the_next_file_is_still_read() {
    let folder = folder("errors", SOURCE);
    std::fs::write(folder.join("bad"), "0".repeat(200_000) + "x").unwrap();
    let (status, output, messages) = run(&folder, "rewrite -f rules.rs bad missing -", b"1");
    assert_eq!((status, output), (2, "l".repeat(200_000) + "h"));
    assert!(
        messages
            .starts_with("error: bad: the input is rejected at offset 200000\nerror: cannot read `missing`")
    );
}

#[test]
fn a_wrong_choice_or_definition_gets_its_reason() {
    let (one, two) = (folder("one", SOURCE), folder("two", &SOURCE.replace("Late", "pub Late")));
    for (folder, arguments, reason) in [
        (&two, "rewrite -f rules.rs", "pick one of Bit, Bits, Respell, Late, Ambiguous with `--name`"),
        (&one, "rewrite -f rules.rs --name Respel", "did you mean `Respell`?"),
        (
            &one,
            "rewrite -f rules.rs --name Ambiguous",
            "rules.rs: in `Ambiguous`, the input \"a\" has two outputs",
        ),
        (&one, "rewrite -f absent.rs", "error: cannot read `absent.rs`"),
        (
            &folder("none", "fn main() {}"),
            "rewrite -f rules.rs",
            "nothing here is defined with `transducer!`",
        ),
        (&one, "explain -f rules.rs --ascii", "no other patterns or options"),
        (&one, "dot -e a --name Bits", "comes from one `-f FILE.rs`"),
    ] {
        let (status, output, messages) = run(folder, arguments, b"");
        assert!(status == 2 && output.is_empty() && messages.contains(reason), "{arguments}: {messages}");
    }
}

#[test]
fn a_live_pipe_gets_its_output_before_the_input_ends() {
    let mut child = spawn(&folder("live", SOURCE), "rewrite -f rules.rs");
    let mut output = [0; 2];
    child.stdin.as_mut().unwrap().write_all(b"01").unwrap();
    child.stdout.take().unwrap().read_exact(&mut output).unwrap();
    // The reader has gone, which ends the command quietly.
    child.stdin.as_mut().unwrap().write_all(b"01").unwrap();
    let rest = child.wait_with_output().unwrap();
    assert_eq!((&output, rest.status.code(), rest.stderr), (b"lh", Some(0), Vec::new()));
}

#[test]
fn explain_says_how_a_transducer_runs_and_why() {
    let folder = folder("explain", SOURCE);
    let json = |name: &str| -> serde_json::Value {
        serde_json::from_str(&run(&folder, &format!("explain -f rules.rs --json --name {name}"), b"").1)
            .unwrap()
    };
    let (respell, late) = (json("Respell"), json("Late"));
    assert_eq!([&respell["states"], &respell["held_bytes"], &respell["state_bytes"]], [6, 5, 9]);
    assert_eq!([&respell["streaming"], &late["streaming"]], [true, false]);
    assert_eq!(late["reason"], "after \"a\", the output for any number of \"a\" depends on what comes later");
    assert!(
        run(&folder, "explain -f rules.rs", b"")
            .1
            .starts_with("transducer: Bits\nevaluation: streaming\nstates:     1\n")
    );
}

#[test]
fn dot_draws_outputs_and_weights_as_text() {
    let folder = folder("dot", SOURCE);
    let dot = |name: &str| run(&folder, &format!("dot -f rules.rs --name {name}"), b"").1;
    assert!(dot("Bits").contains(r#"0 -> 0 [label="1 / \"h\"""#));
    assert!(dot("Respell").contains(r#"5 -> 0 [label="r / \"\\\"&amp;\\\\\"""#));
    assert!(dot("Late").contains(r#"[label="end of input @ 2"]"#));
}

#[test]
fn a_derive_in_the_same_file_stays_the_default_of_explain() {
    let folder = folder("both", &format!("{SOURCE} #[derive(Patterns)] #[pattern(\"a\")] struct A;"));
    assert!(run(&folder, "explain -f rules.rs --json", b"").1.contains("scanner_bytes"));
    assert!(run(&folder, "explain -f rules.rs --json --name Bits", b"").1.contains("held_bytes"));
}
