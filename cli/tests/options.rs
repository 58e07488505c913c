//! The flags for other tools' rules, `--lines`, `--cfg`, and the warnings about patterns.

mod common;

use common::{Run, remealy, run_line, words, write};
use serde_json::json;

#[test]
fn a_syntax_gives_a_pattern_the_meaning_that_its_tool_gives_it() {
    let cases = [
        ("--syntax ere", "job[[[:digit:]]+]:", "job[12]:", [0, 8]),
        ("--syntax re2", r"\bK[0-9]{4}\b", "鍵はK1234です", [6, 11]),
        ("--syntax pcre", r"\Qa.\E\h", "ab a. ", [3, 6]),
        ("-F", "a.(", "ab( a.(", [4, 7]),
    ];
    for (flags, pattern, input, span) in cases {
        for search in ["find", "capture"] {
            let run = remealy(&words(&format!("{search} --json {flags} -e {pattern}")), input);
            assert_eq!(run.json()[0]["groups"][0], json!(span), "{search} {flags}");
        }
    }
}

#[test]
fn under_lines_every_search_takes_each_line_alone_wherever_the_reads_end() {
    write("a.txt", "one\r\ntwo\r\ntwo \nt\no\n".repeat(30_000) + "two");
    let expected: Vec<_> = (0..30_000).map(|block| json!(5 * block + 2)).chain([json!(150_001)]).collect();
    for search in ["scan", "scan --starts", "scan --longest", "find", "capture"] {
        let found = run_line(&format!("{search} --json --lines -e ^t[^x]o$ a.txt")).json();
        assert!(found.iter().map(|found| &found["line"]).eq(&expected), "{search}");
    }
}

#[test]
fn capture_under_lines_takes_what_a_syntax_allows_only_there() {
    // With a budget of one state it would go rule by rule.
    for budget in ["5000", "1"] {
        let run = remealy(
            &words(&format!("capture -c --lines --syntax pcre -e a$ -e ^b --max-states {budget}")),
            "a\nab\r\nba\r\n",
        );
        assert_eq!((&*run.out, &*run.err), ("3\n", ""));
    }
}

#[test]
fn a_derive_can_ask_for_lines_itself() {
    write("a.rs", r#"#[derive(Patterns)] #[remealy(lines)] #[pattern("^b$")] struct B;"#);
    for search in ["scan", "find", "capture"] {
        assert_eq!(remealy(&[search, "-c", "-f", "a.rs"], b"\xFF\xFEa\0\n\0b\0\n\0").out, "1\n", "{search}");
    }
}

#[test]
fn every_command_warns_once_unless_told_not_to() {
    let commands =
        ["scan", "find", "capture", "explain", "bounds", "dot", "rust", "verilog", "verilog --testbench"];
    for line in commands
        .map(|command| format!("{command} -e a -e [a&&b]"))
        .into_iter()
        .chain(["equiv a [a&&b]".into()])
    {
        let (warned, quiet) =
            (remealy(&words(&line), "a"), remealy(&words(&format!("{line} --no-warnings")), "a"));
        assert_eq!(
            (warned.err.matches("warning: ").count(), warned.status < 2),
            (1, true),
            "{line}: {warned:?}"
        );
        assert_eq!((&*quiet.err, quiet.status), ("", warned.status), "{line}");
    }
}

#[test]
fn a_file_of_gitleaks_without_its_syntax_is_named_once() {
    write("gitleaks.toml", "title = 'gitleaks config'\n[[rules]]\nid = 'a'\nregex = 'a'\nkeywords = ['a']");
    write("more.toml", "[[rules]]\nid = 'b'\nregex = 'b'\nsecretGroup = 1");
    write("own.toml", "[[rules]]\nid = 'a'\nregex = 'a'");
    for command in ["scan", "find", "capture", "explain", "rust"] {
        let err = |flags: &str| run_line(&format!("{command} {flags}")).err;
        let said = err("-f gitleaks.toml -f more.toml");
        assert!(
            said.lines().count() == 1 && said.contains("`gitleaks.toml`") && said.contains("--syntax re2"),
            "{said}"
        );
        assert_eq!(
            ["-f gitleaks.toml --syntax re2", "-f gitleaks.toml --no-warnings", "-f own.toml"].map(err),
            [""; 3]
        );
    }
}

#[test]
fn cfg_decides_the_attributes_of_a_rust_file() {
    write(
        "a.rs",
        r#"#[derive(Patterns)] #[cfg_attr(feature = "any", remealy(case_insensitive))] #[pattern("a")] struct A;"#,
    );
    let count = |flags: &str| remealy(&words(&format!("scan -c -f a.rs {flags}")), "aA");
    assert_eq!([count(r#"--cfg feature="any""#).out, count(r#"--cfg !feature="any""#).out], ["2\n", "1\n"]);
    assert!(count("").status == 2 && count("").err.contains("--cfg"));

    write(
        "t.rs",
        r#"#[cfg(up)] transducer! { A = replace { "a" => "A" }; } #[cfg(not(up))] transducer! { A = replace { "a" => "_" }; }"#,
    );
    let rewritten = |spec| remealy(&["rewrite", "-f", "t.rs", "--cfg", spec], "ab").out;
    assert_eq!(["up", "!up"].map(rewritten), ["Ab", "_b"]);
    assert_eq!(
        ["explain", "dot"].map(|command| run_line(&format!("{command} -f t.rs --cfg up")).status),
        [0, 0]
    );
}

/// The input is longer than one read, so matches are settled after their own text has gone by.
#[test]
fn a_match_that_is_settled_late_has_its_own_line() {
    let lines_of = |flags: &str, record: &str| {
        let found = remealy(&words(&format!("scan --json --ascii {flags}")), record.repeat(2000)).json();
        found.iter().map(|found| found["line"].as_u64().unwrap()).collect::<Vec<_>>()
    };
    let record = format!("a{}b\n", "\n".repeat(299));
    let every = |first: u64| (0..2000).map(|record| first + 300 * record).collect::<Vec<_>>();
    assert_eq!(lines_of(r"-e a(?=\n{299}b)", &record), every(1));
    assert_eq!(lines_of(r"-e a(?=b) --ignore \n", &record), every(1));
    assert_eq!(lines_of(r"-e ab --ignore \n", &record), every(300));
}

#[test]
fn a_command_with_groups_refuses_near_matches_and_names_one_that_takes_them() {
    for (command, option) in [("find", "mismatches"), ("capture", "edits")] {
        let Run { err, status, .. } = remealy(&words(&format!("{command} --{option} 1 -e GAATTC")), "GAATTA");
        let reason = format!("findings and captures are those of the `regex` crate, which has no `{option}`");
        assert!(status == 2 && err.contains(&reason) && err.contains("scan --longest"), "{err}");
    }
    let found = remealy(&words("scan --longest --json --mismatches 1 -e GAATTC"), "GAATTA").json();
    assert_eq!((found.len(), &found[0]["start"], &found[0]["end"]), (1, &json!(0), &json!(6)));
}
