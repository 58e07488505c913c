//! `scan`, `explain`, `bounds`, `dot` and `rust`: their flags, keys and manners.

mod common;

use std::io::{BufRead, BufReader, Write};

use common::{Run, remealy, spawn, write};
use serde_json::json;

fn printed(out: &str, status: i32) -> Run {
    Run { out: out.into(), err: String::new(), status }
}

#[test]
fn scan_prints_the_file_line_offset_name_and_text() {
    write("a.txt", "lhl\nx lhhlhl");
    assert_eq!(
        remealy(&["scan", "-e", "lh+l", "a.txt"], ""),
        printed("a.txt:1:3: lh+l \"lhl\"\na.txt:2:10: lh+l \"x lhhl\"\na.txt:2:12: lh+l \"x lhhlhl\"\n", 0)
    );
    assert_eq!(
        remealy(&["scan", "-e", r"l\n"], "l\nl\n"),
        printed("(standard input):1:2: l\\n \"l\\n\"\n(standard input):2:4: l\\n \"l\\n\"\n", 0)
    );
    assert_eq!(remealy(&["scan", "-e", "z"], "abc"), printed("", 1));
}

#[test]
fn patterns_are_numbered_in_the_order_of_the_flags() {
    write("rules.toml", "[[rules]]\nid = 'b\"\\'\nregex = 'b'");
    let found = remealy(
        &["scan", "--json", "-i", "--regexp", "-?a", "--file", "rules.toml", "-e", "c(?@Mark)d", "-"],
        "AB\nc",
    );
    let expected = [(0, "-?a", 1, 1), (1, "b\"\\", 2, 1), (3, "Mark", 4, 2)];
    let object = |(pattern, name, end, line)| json!({ "file": "-", "line": line, "pattern": pattern, "name": name, "end": end });
    assert_eq!(found.json(), expected.map(object));
}

#[test]
fn lines_stay_right_across_reads_and_late_matches() {
    let input = "go€\n".repeat(100_000);
    let found = remealy(&["scan", "--json", "-e", r"go\b"], &input).json();
    assert_eq!(found.len(), 100_000);
    assert!(
        (0..).zip(found).all(|(index, found)| found["line"] == index + 1 && found["end"] == 6 * index + 2)
    );
}

#[test]
fn counts_name_their_files_only_if_there_are_several() {
    write("a.txt", "aaa");
    write("b.txt", "b");
    assert_eq!(remealy(&["scan", "--count", "-e", "aa", "a.txt"], ""), printed("2\n", 0));
    assert_eq!(remealy(&["scan", "-c", "-e", "aa", "a.txt", "b.txt"], ""), printed("a.txt:2\nb.txt:0\n", 0));
    assert_eq!(
        remealy(&["scan", "-c", "--json", "-e", "aa", "b.txt"], "").json(),
        [json!({ "file": "b.txt", "count": 0 })]
    );
}

#[test]
fn each_file_is_an_input_of_its_own_and_a_bad_one_does_not_stop_the_rest() {
    write("a.txt", "xa");
    write("b.txt", "bx");
    let run = remealy(&["scan", "-e", "ab|^b|a$", "a.txt", "missing", "a.txt/c", "b.txt"], "");
    assert_eq!(
        (run.out.as_str(), run.status),
        ("a.txt:1:2: ab|^b|a$ \"xa\"\nb.txt:1:1: ab|^b|a$ \"b\"\n", 2)
    );
    assert!(run.err.contains("cannot read `missing`") && run.err.contains("cannot read `a.txt/c`"));
}

#[test]
fn a_live_pipe_is_answered_at_once_and_a_closed_one_ends_quietly() {
    let mut child = spawn(&["scan", "-e", "ping"]);
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    input.write_all(b"ping").unwrap();
    let mut line = String::new();
    output.read_line(&mut line).unwrap();
    assert_eq!(line, "(standard input):1:4: ping \"ping\"\n");
    drop(output);
    while input.write_all(b"ping").is_ok() {}
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), Vec::new()));
}

#[test]
fn utf_16_input_is_scanned_as_bytes_with_a_warning() {
    let run = remealy(&["scan", "-e", "ab"], b"\xFF\xFEa\0b\0");
    assert!(run.status == 1 && run.err.starts_with("warning:") && run.err.contains("UTF-16"));
}

#[test]
fn all_diagnostics_are_reported_with_status_2() {
    let run = remealy(&["scan", "-e", "(", "-e", "a*", "-f", "missing.txt"], "");
    assert_eq!((run.out.as_str(), run.err.matches("error: ").count(), run.status), ("", 3, 2));
    assert_eq!(remealy(&["scan"], "").status, 2);
    assert!(
        remealy(&["explain", "--single", "--max-states", "9", "-e", "a.{9}b"], "")
            .err
            .contains("budget of 9 states")
    );
    assert!(remealy(&["explain", "--max-threads", "2", "-e", "aaa"], "").err.contains("3 threads"));
}

#[test]
fn a_rust_file_gives_its_patterns_and_options() {
    let source = r##"#![no_std]
        use remealy::Patterns;
        mod inner {
            /// Docs.
            #[derive(Clone, Copy, remealy::Patterns)]
            #[remealy(case_insensitive, define(x = "x+"))]
            pub(crate) enum Event { #[pattern(r#"a(?&x)"#)] Found }
        }
        #[derive(Patterns)] #[pattern("b")] struct Other;"##;
    write("lib.rs", source);
    assert_eq!(
        remealy(&["scan", "-f", "lib.rs", "--type", "Event"], "AX b"),
        printed("(standard input):1:2: Found \"AX\"\n", 0)
    );
    assert!(remealy(&["rust", "-f", "lib.rs", "--type", "Other"], "").out.contains("pub struct Other;"));
    assert!(remealy(&["scan", "-f", "lib.rs"], "").err.contains("name one of Other, Event"));
    write("one.rs", r#"#[derive(Patterns)] #[pattern("b")] struct Only;"#);
    assert!(remealy(&["scan", "-f", "one.rs", "--type", "Olny"], "b").err.contains("did you mean `Only`?"));
}

#[test]
fn explain_counts_states_and_bytes() {
    let paper = ["explain", "--json", "-e", "a(b|c)+d", "-e", "d((a*b+|b*)c)+d"];
    let explanation = &remealy(&paper, "").json()[0];
    let keys = |object: &serde_json::Value| {
        object.as_object().unwrap().keys().cloned().collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        keys(explanation),
        "states positions state_bytes scanner_bytes table_bytes latency decoder parts"
    );
    assert_eq!(keys(&explanation["parts"][0]), "kind size patterns wakes reason kernels");
    assert_eq!(explanation["states"], 9);
    assert_eq!(remealy(&[&paper[..], &["--anchored"]].concat(), "").json()[0]["states"], 8);
    let text =
        remealy(&["explain", "--ascii", "--define", "n=.{40}", "-e", "token(?&n)!", "-e", "e(?&n)!"], "").out;
    assert!(
        ["Mealy machine", "idle until it is triggered", "bit-parallel", "skip by", "bit streams"]
            .iter()
            .all(|words| text.contains(words)),
        "{text}"
    );
}

#[test]
fn bounds_gives_a_witness_or_a_pump() {
    let expected = json!({
        "threads": 3, "threads_exact": true, "witness": "aa", "witness_hex": "6161", "copies": 3, "copies_exact": true, "pump": null,
    });
    assert_eq!(remealy(&["bounds", "--json", "-e", "aab"], "").json(), [expected]);
    let pumped = remealy(&["bounds", "--anchored", "-e", "(a|a|a|d)*p"], "");
    assert_eq!(
        pumped,
        printed(
            "threads: 5, after the input \"\"\ncopies:  unbounded: after \"\", each \"a\" adds more\n",
            0
        )
    );
}

#[test]
fn dot_and_rust_write_the_machine() {
    assert!(remealy(&["dot", "-e", "lh+l"], "").out.contains(r#"p0_2 -> p0_1 [label="l / lh+l""#));
    assert!(remealy(&["dot", "--positions", "-e", "lh+l"], "").out.contains("p0_1 -> p0_1;"));
    let source = remealy(&["rust", "--small", "--name", "Pulse", "-e", "lh+l"], "").out;
    assert!(
        source.contains("pub struct Pulse(")
            && source.contains("(2, b'l') => (1, const { &[__remealy::Event::ends(0)] }),")
    );
    assert!(!source.contains("Circuit"));
}

#[test]
fn starts_and_leftmost_matches_are_printed_as_ranges() {
    assert_eq!(
        remealy(&["scan", "--starts", "-e", "aab"], "aaab"),
        printed("(standard input):1:1..4: aab \"aab\"\n", 0)
    );
    let ranges = |mode: &str| -> Vec<String> {
        let found = remealy(&["scan", "--json", mode, "-e", "[0-9]+", "-e", "1[0-9]*x"], "12 34\n1x").json();
        found
            .iter()
            .map(|span| format!("{}:{}..{}@{}", span["pattern"], span["start"], span["end"], span["line"]))
            .collect()
    };
    assert_eq!(ranges("--longest"), ["0:0..2@1", "0:3..5@1", "1:6..8@2"]);
    assert_eq!(ranges("--shortest"), ["0:0..1@1", "0:1..2@1", "0:3..4@1", "0:4..5@1", "0:6..7@2"]);
    assert_eq!(remealy(&["scan", "--once", "-c", "-e", "a", "-e", "b"], "abab"), printed("2\n", 0));
}

#[test]
fn longest_reads_again_what_came_after_a_match_however_long_ago() {
    let input = format!("a{}", "\nb".repeat(200_000));
    let found = remealy(&["scan", "--json", "--longest", "-e", "(?s)a(.*z)?", "-e", "b"], &input).json();
    assert_eq!(
        (found.len(), &found[1]["line"], &found[200_000]["line"]),
        (200_001, &json!(2), &json!(200_001))
    );
}

#[test]
fn variables_take_their_values_as_bytes_and_not_as_patterns() {
    let scan = |flags: &[&str]| {
        remealy(&[&["scan", "--count", "-e", "<(?$tag)>"], flags].concat(), "<a.> <ab> <=> <>")
    };
    assert_eq!(scan(&["--var", "tag=a."]), printed("1\n", 0));
    assert_eq!(scan(&["--var", "tag=a.", "--var", "tag==", "--var", "tag="]), printed("3\n", 0));
    assert!(scan(&[]).err.contains("--var tag=VALUE"));
    assert!(
        scan(&["--var", "tag=a", "--var", "other=b"]).err.contains("no pattern uses the variable `other`")
    );
    let nested = ["scan", "-c", "--max-depth", "2", "--define", "p=<(?&p)*>", "-e", "^(?&p)$"];
    assert_eq!((remealy(&nested, "<<><>>").status, remealy(&nested, "<<<>>>").status), (0, 1));
}

#[test]
fn a_drawing_names_the_bytes_that_are_in_no_character() {
    let drawing = remealy(&["dot", "-e", r"\b\w+\b"], "").out;
    assert!(drawing.contains("stray byte") && !drawing.contains("\"[]"), "{drawing}");
}
