//! `remealy find`, and `capture` where it runs the same engine.

mod common;

use std::io::{BufRead, BufReader, Write};

use common::{remealy, spawn, write};
use serde_json::json;

const RULES: &str = r#"
[[rules]]
id = "token"
regex = 'ghp_\w{4}'

[[rules]]
id = "assignment"
regex = '(?i)\w*?key\s*=\s*"(?<secret>.+?)"(;)?'
"#;

#[test]
fn findings_are_sorted_by_start_and_none_hides_another() {
    write("rules.toml", RULES);
    write("a.py", "é = 1\r\n  my_key = \"ghp_1234\" \"x\"\n");
    let run = remealy(&["find", "-f", "rules.toml", "a.py", "-"], "ghp_abcd");
    let lines = [
        r#"a.py:2:3: assignment "my_key = \"ghp_1234\"" secret="ghp_1234""#,
        r#"a.py:2:13: token "ghp_1234""#,
        r#"(standard input):1:1: token "ghp_abcd""#,
    ];
    assert_eq!((run.out.lines().collect::<Vec<_>>(), run.status), (lines.into(), 0));
    let first = json!({
        "file": "a.py", "line": 2, "column": 3, "pattern": 1, "name": "assignment", "start": 10, "end": 29,
        "text": "my_key = \"ghp_1234\"", "groups": [[10, 29], [20, 28], null], "names": [null, "secret", null],
    });
    assert_eq!(remealy(&["find", "--json", "-f", "rules.toml", "a.py"], "").json()[0], first);
    assert_eq!(
        remealy(&["find", "-c", "-f", "rules.toml", "a.py", "-"], "").out,
        "a.py:2\n(standard input):0\n"
    );
}

#[test]
fn the_exit_status_is_greps() {
    let status = |args: &[&str]| remealy(&[&["find"], args].concat(), "a").status;
    assert_eq!(
        [status(&["-e", "b"]), status(&["-e", "a", "missing", "-"]), status(&["-e", "(?$v)"])],
        [1, 2, 2]
    );
}

#[test]
fn places_and_texts_are_right_wherever_the_reads_end() {
    let long = format!("<{}>", "я\n".repeat(200_000));
    let input = format!("{}{long} b=2", format!("{} a=1\n", "-".repeat(997)).repeat(500));
    let found = remealy(&["find", "--json", "-e", r"\w=\d", "-e", "(?s)<.*?>"], &input).json();
    let places: Vec<_> =
        found.iter().map(|one| (one["line"].as_u64().unwrap(), one["column"].as_u64().unwrap())).collect();
    assert_eq!(places, (1..=500).map(|line| (line, 999)).chain([(501, 1), (200_501, 3)]).collect::<Vec<_>>());
    assert!(found[500]["text"] == *long && found[..500].iter().all(|one| one["text"] == "a=1"));
}

#[test]
fn a_finding_in_a_live_pipe_is_printed_once_it_is_settled() {
    let mut run = spawn(&["find", "-e", "key=([0-9]+)"]);
    let (mut input, mut line) = (run.stdin.take().unwrap(), String::new());
    input.write_all(b"key=12\n").unwrap();
    BufReader::new(run.stdout.take().unwrap()).read_line(&mut line).unwrap();
    assert_eq!(line, "(standard input):1:1: key=([0-9]+) \"key=12\" 1=\"12\"\n");
    drop(input);
    assert!(run.wait().unwrap().success());
}

/// With a budget of one state, `capture` has no tagged machine, and goes rule by rule.
#[test]
fn capture_gives_the_same_rule_by_rule() {
    write("rules.toml", RULES);
    let input = "ghp_key=\"ghp_1234\"; ghp_5678\nkey = \"a\"\n".repeat(3);
    for flags in [&[][..], &["--json"], &["--lines"], &["--tree"]] {
        let capture = |budget| {
            remealy(&[&["capture", "-f", "rules.toml", "--max-states", budget], flags].concat(), &input)
        };
        let [tagged, by_rule] = ["5000", "1"].map(capture);
        assert!(tagged == by_rule && tagged.out.lines().count() == 9, "{tagged:?} {by_rule:?}");
    }
}
