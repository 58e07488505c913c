//! What people who come from grep type, and what their shells do to the command.

mod common;

use std::fs::File;
use std::io::Write;

use common::{Run, command, folder, remealy, run_line, spawn, words, write};

const SEARCHES: [&str; 6] = [
    "scan -e ab",
    "scan --longest -e ab",
    "find -e ab",
    "capture -e ab",
    "capture --lines -e ab",
    "rewrite -f t.rs",
];

fn write_transducer() {
    write("t.rs", r#"transducer! { A = replace { "a" => "b" }; }"#);
}

/// Runs `line < f >> f`, and also gives what is then in `f`.
fn appended(line: &str) -> (Run, String) {
    write("tree/f", "ab\n");
    let path = folder().join("tree/f");
    let (input, output) = (File::open(&path).unwrap(), File::options().append(true).open(&path).unwrap());
    let run = command(&words(line)).stdin(input).stdout(output).output().unwrap().into();
    (run, std::fs::read_to_string(path).unwrap())
}

#[test]
fn an_input_that_is_also_the_output_is_refused() {
    write_transducer();
    write("tree/f", "");
    std::fs::hard_link(folder().join("tree/f"), folder().join("other-name")).unwrap();
    for search in SEARCHES {
        let paths = ["tree/f", "-", "", "other-name", "tree"];
        for path in &paths[..paths.len() - usize::from(search.starts_with("rewrite"))] {
            let (run, after) = appended(&format!("{search} {path}"));
            assert!(
                run.status == 2 && run.err.contains("it is also the output") && after == "ab\n",
                "{search} {path}: {run:?}"
            );
        }
    }
}

#[test]
fn but_the_other_inputs_are_read_and_so_is_it_if_matches_are_not_printed() {
    write("g", "ab");
    assert_eq!(appended("find -e ab tree/f g").1, "ab\ng:1:1: ab \"ab\"\n");
    for (flags, after) in [
        ("-c tree/f", "ab\n1\n"),
        ("-l tree/f", "ab\ntree/f\n"),
        ("-q tree/f", "ab\n"),
        ("-l tree g", "ab\ng\n"),
    ] {
        let (run, contents) = appended(&format!("scan -e ab {flags}"));
        assert_eq!((run.status, &*contents), (0, after), "{flags}");
    }
}

#[test]
fn a_closed_pipe_does_not_hide_an_error() {
    write_transducer();
    write("strict.rs", r#"transducer! { A = "ab"*; }"#);
    let with_closed_output = |line: &str, input: &[u8]| {
        let mut run = spawn(&words(line));
        drop(run.stdout.take());
        run.stdin.take().unwrap().write_all(input).unwrap();
        Run::from(run.wait_with_output().unwrap())
    };
    for search in SEARCHES {
        let run = with_closed_output(&format!("{search} missing -"), b"ab\n");
        assert!(run.status == 2 && run.err.lines().count() == 1, "{search}: {run:?}");
        let run = with_closed_output(search, b"ab\n");
        assert_eq!((run.status, &*run.err), (0, ""), "{search}");
    }
    assert_eq!(with_closed_output("rewrite -f strict.rs", b"ababx").status, 2);
    assert_eq!(with_closed_output("scan -c -e z", b"ab").status, 1);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    write_transducer();
    write("f", "ab\n");
    for search in SEARCHES {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let run = Run::from(command(&words(&format!("{search} f f"))).stdout(full).output().unwrap());
        assert!(
            run.status == 2 && run.err.starts_with("error: cannot write") && run.err.lines().count() == 1,
            "{run:?}"
        );
    }
}

#[test]
fn color_takes_the_next_word_only_if_that_says_when() {
    write("f", "a --color");
    write("always", "a");
    let out = |rest: &str| run_line(&format!("scan -c {rest}")).out;
    assert_eq!([out("-e a f --color"), out("--color -e a f"), out("-e a --color f")], ["1\n"; 3]);
    assert_eq!([out("-e --color f"), out("-ie --color f"), out("--regexp --color f")], ["1\n"; 3]);
    assert_eq!([out("-e a --color -- always"), out("-ee --color never always -e a")], ["1\n"; 2]);
    assert!(
        out("-e a --color always f f").contains('\x1b')
            && !out("-e a --color=always --color f f").contains('\x1b')
    );
    assert!(run_line("scan -e a --color=f").err.contains("invalid value 'f'"));
    assert!(run_line("scan -e a -- --color").err.contains("cannot read `--color`"));
}

#[test]
fn a_flag_may_be_repeated_and_the_last_value_counts() {
    let out = |line: &str| remealy(&words(line), "A.").out;
    assert_eq!(out("scan -i -i --ignore-case -cc --json --json -e a"), "{\"file\":\"-\",\"count\":1}\n");
    assert_eq!(out("find -c --syntax literal --syntax regex -j 1 -j 2 -e ."), "2\n");
    assert_eq!([out("find -c -F --syntax ere -e ."), out("find -c --syntax ere -FF -e .")], ["2\n", "1\n"]);
    assert_eq!(out("equiv -ii a A"), "equivalent\n");
    assert!(out("rust -e a --name One --name Two --small --small").contains("pub struct Two"));
}

#[test]
fn rules_can_come_from_standard_input() {
    write("f", "ab");
    assert_eq!(remealy(&words("find -e z -f - f"), "a\r\nb\r\n").out, "f:1:1: 1 \"a\"\nf:1:2: 2 \"b\"\n");
    assert_eq!(
        remealy(&words("find -f - f"), "[[rules]]\nid = 'bee'\nregex = 'b'").out,
        "f:1:2: bee \"b\"\n"
    );
    assert_eq!(remealy(&words("explain --json -f -"), "abc").json()[0]["states"], 3);
    assert!(remealy(&words("scan -f - f"), "a\n(").err.contains("(standard input):2"));
}

#[test]
fn standard_input_cannot_be_wanted_twice() {
    write("f", "a");
    for line in ["scan -f -", "find -f - f -", "capture -f -", "scan -f - -f - f", "explain -f - -f -"] {
        let run = remealy(&words(line), "a");
        assert!(run.status == 2 && run.err.starts_with("error: standard input can"), "{line}: {run:?}");
    }
}
