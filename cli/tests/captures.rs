//! `remealy capture` and `remealy equiv`, run as a user runs them.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

fn spawn(arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_remealy"));
    command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// The exit status, the output and the messages.
fn run(arguments: &[&str], input: &[u8]) -> (i32, String, String) {
    let mut child = spawn(arguments);
    // After an error in its arguments, it reads nothing.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

/// One key of each object that `capture --json` prints.
fn captured(arguments: &[&str], input: &[u8], key: &str) -> Value {
    let (_, output, _) = run(&[&["capture", "--json"], arguments].concat(), input);
    output.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()[key].clone()).collect()
}

#[test]
fn capture_prints_each_match_with_its_groups() {
    let (status, output, _) = run(&["capture", "-e", r"(?<key>\w+)=(?-u:([^,]+))?"], b"a=\x1B\xFF,\nb=");
    let lines = [
        r#"(standard input):1:0..4: "a=\u{1b}\xff" key="a" 2="\u{1b}\xff""#,
        r#"(standard input):2:6..8: "b=" key="b" 2=absent"#,
    ];
    assert_eq!((status, output.lines().collect()), (0, lines.to_vec()));
}

#[test]
fn json_has_group_0_first_and_null_for_an_absent_group() {
    let (_, output, _) = run(&["capture", "--json", "-e", "x(?<tail>y*(Q|$))?"], b"xyzyQ");
    let expected = json!({
        "file": "-", "line": 1, "pattern": 0, "name": "x(?<tail>y*(Q|$))?",
        "groups": [[0, 1], null, null], "names": [null, "tail", null], "texts": ["x", null, null],
    });
    assert_eq!(serde_json::from_str::<Value>(&output).unwrap(), expected);
}

#[test]
fn empty_matches_are_those_of_regex_for_bytes() {
    assert_eq!(captured(&["-e", "a*"], "aé".as_bytes(), "groups"), json!([[[0, 1]], [[2, 2]], [[3, 3]]]));
    assert_eq!(captured(&["-e", "a*"], b"", "groups"), json!([[[0, 0]]]));
}

#[test]
fn the_first_of_several_patterns_wins() {
    assert_eq!(captured(&["-e", "ab", "-e", "([a-z]+)"], b"abc ba", "pattern"), json!([0, 1, 1]));
}

#[test]
fn lines_are_searched_alone_but_offsets_count_from_the_start_of_the_file() {
    let input = b"ab\r\n\nabc\nab";
    assert_eq!(
        captured(&["--lines", "-e", "^a(b)$"], input, "groups"),
        json!([[[0, 2], [1, 2]], [[9, 11], [10, 11]]])
    );
    assert_eq!(captured(&["--lines", "--whole", "-e", "a|abc|"], input, "line"), json!([2, 3]));
    assert_eq!(captured(&["--anchored", "-e", "ab"], input, "groups"), json!([[[0, 2]]]));
}

#[test]
fn a_line_from_a_live_pipe_is_answered_at_once() {
    let mut child = spawn(&["capture", "--lines", "-e", "(b)"]);
    child.stdin.as_mut().unwrap().write_all(b"ab\nunfinished").unwrap();
    let mut line = String::new();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
    assert_eq!(line, "(standard input):1:1..2: \"b\" 1=\"b\"\n");
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_tree_has_every_iteration_of_each_group() {
    assert_eq!(
        captured(&["--tree", "-x", "-e", "(a*|b)*"], b"aabba", "tree"),
        json!(["[1:aa][1:b][1:b][1:a]"])
    );
    let (_, output, _) = run(&["capture", "--tree", "-e", r"(?<item>(\w)+,?)+\]"], "-éb,c]".as_bytes());
    assert_eq!(output, "(standard input):1:1..7: [item:[2:é][2:b],][item:[2:c]]\\]\n");
}

#[test]
fn trees_show_both_results_of_example_12() {
    let tree = |how| captured(&["--tree", "--empty-loops", how, "-e", "(|b)*(b*)"], b"b", "tree");
    assert_eq!([tree("allow"), tree("skip")], [json!(["[1:][2:b]"]), json!(["[1:b][2:]"])]);
}

#[test]
fn capture_has_the_exit_statuses_of_grep() {
    assert_eq!(run(&["capture", "-e", "(a*)*b"], &[b'a'; 1_000_000]), (1, String::new(), String::new()));
    let (status, output, messages) = run(&["capture", "-e", "a", "no-such-file", "-"], b"a");
    assert_eq!((status, output.lines().count()), (2, 1));
    assert!(messages.starts_with("error: cannot read `no-such-file`"), "{messages}");
    let (status, _, messages) = run(&["capture", "-e", "(a"], b"");
    assert!(status == 2 && messages.contains("unclosed group"), "{messages}");
}

#[test]
fn equiv_prints_a_shortest_input_and_both_results() {
    assert_eq!(run(&["equiv", "(a+)b", "(aa*)b"], b""), (0, "equivalent\n".into(), String::new()));
    let expected = r#"not equivalent
input:  "a"
first:  matches, 1="a" at 0..1, 2="" at 1..1
second: matches, 1="" at 0..0, 2="a" at 0..1
"#;
    assert_eq!(run(&["equiv", "(a)(a*)", "(a*)(a)"], b""), (1, expected.into(), String::new()));
}

#[test]
fn equiv_as_json_has_null_for_no_match() {
    let (_, output, _) = run(&["equiv", "--json", "(a)?b", "(a)b"], b"");
    let expected = json!({ "equivalent": false, "witness": "b", "witness_hex": "62", "first": [[0, 1], null], "second": null });
    assert_eq!(serde_json::from_str::<Value>(&output).unwrap(), expected);
}

#[test]
fn equiv_takes_its_options() {
    let status =
        |options: &[&str], first, second| run(&[&["equiv"], options, &[first, second]].concat(), b"").0;
    let pattern = "(|b)*(b*)";
    assert_eq!(
        ["skip", "allow,skip", "allow,skip,skip"].map(|how| status(
            &["--empty-loops", how],
            pattern,
            pattern
        )),
        [0, 1, 2]
    );
    assert_eq!([status(&[], r"\d", "[0-9]"), status(&["--ascii"], r"\d", "[0-9]")], [1, 0]);
    assert_eq!(status(&["-i", "--define", "letter=a"], "(?&letter)", "A"), 0);
}

#[test]
fn equiv_says_when_its_budget_runs_out() {
    let (status, output, messages) =
        run(&["equiv", "--budget", "5000", "[ab]*a[ab]{20}", "[ab]*a[ab]{20}"], b"");
    assert_eq!((status, output.as_str()), (2, ""));
    assert!(messages.contains("ran out of its budget of 5000 steps"), "{messages}");
}
