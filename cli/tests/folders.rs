//! `scan`, `find` and `capture` on folders: which files are searched, and in which order.

#![cfg(unix)]

mod common;

use std::ffi::OsStr;
use std::fmt::Write as _;
use std::io::{Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;
use std::process::Command;

use common::{command, folder, run_line, spawn, words, write};
use serde_json::json;

const SEARCHES: [&str; 3] = ["scan", "find", "capture"];

/// A repository in which every file but the ignore files has `hit`.
fn write_repository() {
    write("tree/.git/info/exclude", "excluded.txt\n");
    write("tree/.gitignore", "*.log\n/build\n");
    write("tree/a/.ignore", "secret.txt\n!kept.log\n");
    write("tree/data.bin", "hit\0");
    for name in words(
        "z.txt B.rs a.txt a/b/c.rs a/kept.log a/secret.txt a-b.txt build/out.txt x.log excluded.txt .env .dot/d.txt",
    ) {
        write(format!("tree/{name}"), "hit\n");
    }
    write("outside/o.txt", "hit\n");
    symlink("../outside", folder().join("tree/link")).unwrap();
}

/// The flags, and the files that `rg --sort path -l` prints with them.
const CHOICES: [(&str, &str); 9] = [
    ("", "B.rs a/b/c.rs a/kept.log a-b.txt a.txt z.txt"),
    ("--hidden", ".dot/d.txt .env B.rs a/b/c.rs a/kept.log a-b.txt a.txt z.txt"),
    (
        "--no-ignore",
        "B.rs a/b/c.rs a/kept.log a/secret.txt a-b.txt a.txt build/out.txt excluded.txt x.log z.txt",
    ),
    ("-a", "B.rs a/b/c.rs a/kept.log a-b.txt a.txt data.bin z.txt"),
    ("-L", "B.rs a/b/c.rs a/kept.log a-b.txt a.txt link/o.txt z.txt"),
    ("-g *.rs", "B.rs a/b/c.rs"),
    ("-g !a -g !*.rs", "a-b.txt a.txt z.txt"),
    ("-g *.log", "a/kept.log x.log"),
    ("-g tree/a/**/*.rs", "a/b/c.rs"),
];

fn in_tree(names: &str) -> String {
    words(names).iter().map(|name| format!("tree/{name}\n")).collect()
}

#[test]
fn a_walk_picks_the_files_that_ripgrep_picks() {
    write_repository();
    for search in SEARCHES {
        for (flags, names) in CHOICES {
            let run = run_line(&format!("{search} -l -e hit {flags} tree"));
            assert_eq!((run.out, &*run.err, run.status), (in_tree(names), "", 0), "{search} {flags}");
        }
    }
}

#[test]
#[ignore = "needs ripgrep"]
fn ripgrep_picks_the_files_that_the_tests_expect() {
    write_repository();
    for (flags, names) in CHOICES {
        let mut rg = Command::new("rg");
        let output = rg
            .args(words(&format!("--no-config --sort path -l hit {flags} tree")))
            .current_dir(folder())
            .output();
        assert_eq!(String::from_utf8(output.unwrap().stdout).unwrap(), in_tree(names), "{flags}");
    }
}

#[test]
fn a_file_that_is_named_is_read_whatever_it_is_and_in_the_order_given() {
    write_repository();
    let run = run_line("find -l -e hit -g *.rs tree/x.log tree/a tree/data.bin tree/.env tree/link");
    assert_eq!(run.out, in_tree("x.log a/b/c.rs data.bin .env"));
    assert_eq!(
        run_line("find -l -e hit tree/link tree/.dot tree/build").out,
        in_tree("link/o.txt .dot/d.txt build/out.txt")
    );
}

#[test]
fn a_nul_byte_far_into_a_file_does_not_hide_it() {
    write("tree/late.txt", format!("{}\0hit", "text\n".repeat(20_000)));
    assert_eq!(run_line("find -e hit tree").out, "tree/late.txt:20001:2: hit \"hit\"\n");
}

#[test]
fn counts_leave_out_the_files_of_a_folder_that_have_no_match() {
    write("tree/one.txt", "hit hit");
    write("tree/none.txt", "miss");
    for search in SEARCHES {
        assert_eq!(
            run_line(&format!("{search} -c -e hit tree tree/none.txt")).out,
            "tree/one.txt:2\ntree/none.txt:0\n"
        );
        assert_eq!(run_line(&format!("{search} -c -e absent tree")).status, 1);
    }
}

#[test]
fn the_output_is_that_of_a_sorted_walk_for_any_number_of_threads() {
    // The large files print more than may be held or parked, and the first keeps all others waiting.
    let (name, mut expected) = ("n".repeat(200), String::new());
    for index in 0..700 {
        let path = format!("tree/{:02}/{name}{:02}", index / 30, index % 30);
        let lines = match index {
            0 | 1 | 300 => 25_000,
            2..8 => 10_000,
            _ => index % 3,
        };
        write(
            &path,
            format!("{}{}", " ".repeat(if index == 0 { 3_000_000 } else { 0 }), "\nx".repeat(lines)),
        );
        (2..lines + 2).for_each(|line| writeln!(expected, "{path}:{line}:1: x \"x\"").unwrap());
    }
    for threads in [1, 2, 9] {
        assert!(run_line(&format!("find -e x -j {threads} tree")).out == expected, "{threads} threads");
    }
}

#[test]
fn each_file_is_searched_afresh_after_one_that_was_left_early() {
    write("tree/1.txt", "hit a".repeat(100_000));
    write("tree/2.txt", "b");
    write("tree/3.txt", "\0a");
    write("tree/4.txt", "b");
    write("tree/5.txt", "start");
    for search in ["scan", "scan --longest", "scan --once", "find", "capture", "capture --lines"] {
        let run = run_line(&format!("{search} -l -j 1 -e hit -e [^b]b -e ^start tree"));
        assert_eq!(run.out, in_tree("1.txt 5.txt"), "{search}");
    }
}

#[test]
fn names_only_and_quiet_stop_at_the_first_match_of_a_pipe_that_stays_open() {
    for search in ["scan", "scan --longest", "find", "capture --lines"] {
        for (flag, expected) in [("-l", "(standard input)\n"), ("-q", "")] {
            let mut run = spawn(&words(&format!("{search} {flag} -e hit")));
            let (mut input, mut out) = (run.stdin.take().unwrap(), String::new());
            input.write_all(b"a hit\nmore\n").unwrap();
            run.stdout.take().unwrap().read_to_string(&mut out).unwrap();
            assert_eq!((&*out, run.wait().unwrap().code()), (expected, Some(0)), "{search} {flag}");
        }
    }
}

#[test]
fn quiet_reads_nothing_after_a_match_which_outweighs_an_error() {
    write("a.txt", "hit");
    let mut run = spawn(&words("scan -q -j 4 -e hit before a.txt - after"));
    let _open = run.stdin.take();
    let run = common::Run::from(run.wait_with_output().unwrap());
    assert!(run.status == 0 && run.err.contains("`before`") && !run.err.contains("`after`"), "{run:?}");
    assert_eq!(
        ["a.txt", "a.txt missing"].map(|paths| run_line(&format!("scan -q -e z {paths}")).status),
        [1, 2]
    );
}

fn make_fifo(name: &str) {
    assert!(Command::new("mkfifo").arg(folder().join(name)).status().unwrap().success());
}

#[test]
fn pipes_devices_and_loops_in_a_tree_do_not_hang_it() {
    write("tree/a/f.txt", "hit");
    write("tree/z.txt", "hit");
    make_fifo("tree/fifo");
    for (target, link) in [("/dev/zero", "tree/zero"), ("..", "tree/a/up"), ("nowhere", "tree/broken")] {
        symlink(target, folder().join(link)).unwrap();
    }
    let run = run_line("find -l -a -e hit tree");
    assert_eq!((run.out, &*run.err, run.status), (in_tree("a/f.txt z.txt"), "", 0));
    let run = run_line("find -l -a -L -e hit tree");
    let errors = "error: cannot read `tree/a/up`: it is a link back to `tree`\n\
                  error: cannot read `tree/broken`: No such file or directory (os error 2)\n";
    assert_eq!((run.out, &*run.err, run.status), (in_tree("a/f.txt z.txt"), errors, 2));
}

#[test]
fn an_ignore_file_that_is_a_pipe_is_an_error_and_one_with_a_bad_glob_a_warning() {
    for name in ["tree/a/f.txt", "tree/b/f.txt", "tree/c/f.txt", "tree/c/g.txt"] {
        write(name, "hit");
    }
    make_fifo("tree/a/.gitignore");
    symlink("/dev/null", folder().join("tree/b/.ignore")).unwrap();
    write("tree/c/.ignore", "[z-a]\ng.txt\n");
    let run = run_line("find -l -e hit tree");
    assert_eq!((&run.out, run.status), (&in_tree("b/f.txt c/f.txt"), 2));
    assert!(
        run.err.starts_with("error: cannot read `tree/a`: `tree/a/.gitignore` is not a regular file"),
        "{run:?}"
    );
    assert!(run.err.contains("warning: tree/c/.ignore: line 1"), "{run:?}");
    assert_eq!(
        ["tree/a", "--no-ignore tree/a", "tree/c"]
            .map(|rest| run_line(&format!("find -e hit {rest}")).status),
        [2, 0, 0]
    );
    let run = run_line("find -e hit -g [z-a] tree");
    assert!(run.status == 2 && run.out.is_empty() && run.err.starts_with("error: --glob"), "{run:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_name_that_is_not_utf_8_can_be_told_and_used() {
    write(OsStr::from_bytes(b"tree/\xE9\n.txt"), "hit");
    assert_eq!(run_line("find -e hit tree").out, "tree/\\xe9\\n.txt:1:1: hit \"hit\"\n");
    let expected = json!({ "file": "tree/\u{FFFD}\n.txt", "file_hex": "747265652fe90a2e747874" });
    assert_eq!(run_line("find -l --json -e hit tree").json(), [expected]);
    assert_eq!(command(&words("find -l0 -e hit tree")).output().unwrap().stdout, b"tree/\xE9\n.txt\0");
}
