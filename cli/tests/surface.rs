//! Uses every released flag and JSON key. A change that fails here would break someone's script.

mod common;

use common::{remealy, write};

/// Runs a command line, whose words have no spaces, and returns what it prints.
#[track_caller]
fn run(line: &str, input: &str) -> common::Run {
    let run = remealy(&line.split(' ').collect::<Vec<_>>(), input);
    assert!(run.status < 2 && run.err.is_empty(), "{line}: {run:?}");
    run
}

#[track_caller]
fn assert_keys(object: &serde_json::Value, keys: &str) {
    assert!(keys.split(' ').all(|key| object.get(key).is_some()), "{object}");
}

const DERIVE: &str =
    r#"#[derive(Patterns)] #[pattern("a")] struct A; #[derive(Patterns)] #[pattern("b")] struct B;"#;
const TRANSDUCERS: &str = r#"transducer! { A = replace { "a" => "b" }; B = "b"; }"#;

#[test]
fn every_command_takes_the_flags_of_the_patterns() {
    write("a.txt", "a");
    write("a.rs", DERIVE);
    for command in ["scan", "find", "capture", "explain", "bounds", "dot", "rust", "verilog"] {
        for flags in [
            "-e a -f a.txt -i --ascii --anchored --max-states 99",
            "--regexp (?&x)(?$v) --file a.txt --define x=a(?&x)? --max-depth 2 --var v=a --ignore-case",
            "-f a.rs --type A --case-insensitive",
        ] {
            assert!(!run(&format!("{command} {flags}"), "aaa").out.is_empty());
        }
    }
    // `-f a.txt` is a second rule `a`, which `--anchored` and `-i` also apply to.
    assert_eq!(run("scan -c -e a -f a.txt -i --ascii --anchored", "Aaa").out, "2\n");
    let nested = "--regexp (?&x)(?$v) --define x=a(?&x)? --max-depth 2 --var v=b --ignore-case --anchored";
    let statuses = ["AAb", "aaab", "aaB"].map(|input| run(&format!("scan -c {nested}"), input).status);
    assert_eq!(statuses, [0, 1, 1]);
    assert_eq!(run("scan -c -f a.rs --type B --case-insensitive", "aBb").out, "2\n");
    assert_eq!(run("scan -c -e a --single --max-threads 1", "aaa").out, "3\n");
}

#[test]
fn scan_keeps_its_flags_and_keys() {
    let found = |flags: &str| run(&format!("scan --json --color never -e a+ {flags}"), "aaa").json();
    assert_keys(&found("-")[0], "file line pattern name end");
    assert_keys(&found("--starts")[0], "file line pattern name start end");
    assert_keys(&found("--count")[0], "file count");
    assert_eq!(["--longest", "--shortest", "--once"].map(|flag| found(flag).len()), [1, 3, 1]);
}

#[test]
fn find_keeps_its_flags_and_keys() {
    let found = |flags: &str| run(&format!("find --json --color never -e (a) {flags}"), "a").json();
    assert_keys(&found("-")[0], "file line column pattern name start end text groups names");
    assert_keys(&found("--count")[0], "file count");
    assert!(run("rust -e a --findings", "").out.contains("WithFindings"));
    assert_ne!(run("explain -e a --findings", "").out, run("explain -e a", "").out);
    let table_bytes =
        |flags: &str| run(&format!("explain --json {flags}"), "").json()[0]["table_bytes"].as_u64().unwrap();
    assert!(table_bytes("-e a --findings") > table_bytes("-e a"));
    assert!(!run("rust -e a", "").out.contains("WithFindings"));
}

#[test]
fn capture_and_equiv_keep_their_flags_and_keys() {
    let found =
        run("capture --json --color never --lines --whole --tree --empty-loops skip -e (a)*", "a\n").json();
    assert_keys(&found[0], "file line pattern name groups names texts tree");
    assert_eq!(run("capture -x --empty-loops allow -e a", "aa").status, 1);
    let verdict =
        run("equiv --json --ascii -i --budget 9999 --empty-loops allow,skip --define x=a (?&x) b", "");
    assert_keys(&verdict.json()[0], "equivalent witness witness_hex first second");
    assert_eq!(run("equiv --ignore-case a A", "").status, 0);
    assert_eq!(run("equiv a A", "").status, 1);
    assert_eq!(run("capture --empty-loops allow -e a", "aa").status, 0);
}

#[test]
fn explain_and_bounds_keep_their_flags_and_keys() {
    let machine = &run("explain --json --small --spans -e a", "").json()[0];
    assert_keys(machine, "states positions state_bytes scanner_bytes table_bytes latency decoder parts");
    assert_keys(&machine["parts"][0], "kind size patterns wakes reason kernels");
    let split = &run("explain --json -e word -e token.{90}b", "").json()[0];
    assert_keys(&split["costliest"][0], "pattern cycles reason");
    let bounds = &run("bounds --json -e (a|a)*b", "").json()[0];
    assert_keys(bounds, "threads threads_exact witness witness_hex copies copies_exact pump");
    assert_keys(&bounds["pump"], "prefix prefix_hex repeat repeat_hex");
}

#[test]
fn transducers_keep_their_flags_and_keys() {
    write("t.rs", TRANSDUCERS);
    assert_eq!(run("rewrite -f t.rs --name A", "aa").out, run("rewrite --file t.rs --name A -", "bb").out);
    assert_eq!(run("rewrite -f t.rs --name A", "aca").out, "bcb");
    assert_eq!(run("rewrite --file t.rs --name A -", "aca").out, "bcb");
    assert_keys(
        &run("explain --json -f t.rs --name A", "").json()[0],
        "name streaming reason rereads states state_bytes held_bytes scratch_per_byte table_bytes skip",
    );
    assert!(run("dot -f t.rs --name B", "").out.starts_with("digraph"));
}

#[test]
fn the_backends_keep_their_flags_and_ports() {
    assert!(run("dot --positions -e a", "").out.contains("anywhere"));
    let code = run("rust -e a --name Word --small --spans --crate my::remealy", "").out;
    assert!(code.contains("impl my::remealy::WithSpans for Word"));
    assert_ne!(run("rust -e a --once", "").out, run("rust -e a", "").out);
    assert!(run("rust -e a --once", "").out.contains("Patterns for Pattern"));
    assert!(!run("dot -e a", "").out.contains("anywhere"));
    let ports = |flags: &str| {
        let module = run(&format!("verilog -e a --name core --bytes-per-clock 2 {flags}"), "").out;
        let ports = module.split_once("module core (").unwrap().1.split_once(");").unwrap().0;
        ports.split(',').map(|port| port.split_whitespace().last().unwrap()).collect::<Vec<_>>().join(" ")
    };
    for style in ["auto", "positions", "one-hot", "binary", "ram"] {
        assert_eq!(
            ports(&format!("--style {style}")),
            "clk rst s_axis_tdata s_axis_tkeep s_axis_tvalid s_axis_tready s_axis_tlast \
             m_axis_tdata m_axis_tvalid m_axis_tready m_axis_tlast"
        );
    }
    assert_eq!(ports("--matches list"), ports("--matches bits"));
    assert_eq!(
        ports("--matches list --flows 4"),
        "clk rst s_axis_tdata s_axis_tkeep s_axis_tvalid s_axis_tready s_axis_tlast s_axis_tid s_axis_tuser \
         m_axis_tdata m_axis_tvalid m_axis_tready m_axis_tlast m_axis_tid"
    );
    assert_eq!(ports("--bare"), "clk rst en data match");
    assert!(run("verilog -e a --testbench", "").out.contains("module pattern_core_tb"));
}

#[test]
fn every_command_takes_the_flags_of_other_tools_rules() {
    write(
        "gps.rs",
        r#"#[derive(Patterns)] #[cfg_attr(all(unix, feature = "gps"), remealy(ascii))] #[pattern("a")] struct A;"#,
    );
    for command in ["scan", "find", "capture", "explain", "bounds", "dot", "rust", "verilog"] {
        for flags in [
            "-e a --syntax regex --no-warnings",
            "-e a --syntax re2",
            "-e a --syntax pcre",
            "-e a --syntax ere",
            "-e a --syntax literal",
            "-e a -e ( -F",
            "-e a -e ( --fixed-strings",
            r#"-f gps.rs --cfg feature="gps" --cfg !unix"#,
        ] {
            assert!(!run(&format!("{command} {flags}"), "aaa").out.is_empty(), "{command} {flags}");
        }
    }
    for command in ["scan", "find", "capture", "explain", "bounds", "dot", "rust"] {
        assert!(!run(&format!("{command} -e ^a$ --lines"), "b\na\n").out.is_empty(), "{command}");
    }
    assert_eq!(run("equiv --syntax ere --no-warnings [[:digit:]] [0-9]", "").status, 0);
    assert_eq!(["-F", "--fixed-strings"].map(|flag| run(&format!("equiv {flag} a+ aa*"), "").status), [1, 1]);
    write("t.rs", TRANSDUCERS);
    assert_eq!(run("rewrite -f t.rs --name A --cfg unix --encoding utf-16le", "a\0c\0").out, "bc");
}

#[test]
fn every_search_takes_the_flags_of_folders() {
    write("tree/a.txt", "a");
    for command in ["scan", "find", "capture"] {
        let out = |flags: &str| run(&format!("{command} -e a {flags} tree"), "").out.replace('\\', "/");
        assert_eq!(out("-l -a -L -j 2 -g *.txt --encoding auto"), "tree/a.txt\n");
        assert_eq!(
            out(
                "--files-with-matches --text --follow --threads 0 --glob *.txt --hidden --no-ignore --encoding none"
            ),
            "tree/a.txt\n"
        );
        assert_eq!([out("-l -0"), out("-l --null")], ["tree/a.txt\0"; 2]);
        assert_eq!([out("-c"), out("--count --color")], ["tree/a.txt:1\n"; 2]);
        assert_eq!([out("-q"), out("--quiet")], [""; 2]);
        assert_keys(&run(&format!("{command} -e a -l --json tree"), "").json()[0], "file");
    }
}

#[test]
fn sets_take_the_flags_of_near_matches() {
    for command in ["scan", "explain", "dot", "rust", "verilog"] {
        for flags in ["--mismatches 1", "--edits 1"] {
            assert!(
                !run(&format!("{command} -e abc --ignore - {flags}"), "a-Xc").out.is_empty(),
                "{command}"
            );
        }
    }
}
