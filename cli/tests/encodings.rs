//! Input that is not plain UTF-8: `--encoding`, byte-order marks, and the warnings about the rest.

mod common;

use std::io::{BufRead, BufReader, Write};

use common::{remealy, run_line, spawn, words, write};
use serde_json::json;

const TEXT: &str = "first line\r\nclé=valeur 🗝\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn utf32(text: &str, bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().map(u32::from).flat_map(bytes).collect()
}

#[test]
fn utf_16_with_a_mark_gives_what_its_text_gives_in_utf_8() {
    // Long enough for the reads to end inside a character.
    let text = TEXT.repeat(12_000);
    for search in ["find", "scan --lines", "scan --lines --starts", "capture --lines", "scan --encoding auto"]
    {
        let line = format!(r"{search} --json -e (\w+)=\w+.🗝 tree");
        write("tree/a.txt", &text);
        let expected = run_line(&line);
        assert_eq!((expected.out.lines().count(), &*expected.err), (12_000, ""));
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            write("tree/a.txt", utf16(&format!("\u{FEFF}{text}"), bytes));
            assert!(run_line(&line) == expected, "{search}");
        }
    }
}

#[test]
fn otherwise_it_is_bytes_with_a_warning_and_not_binary() {
    write("tree/a.txt", utf16("\u{FEFF}ab", u16::to_le_bytes));
    for (search, warns) in
        [("scan", true), ("capture", true), ("scan --no-warnings", false), ("find --encoding none", false)]
    {
        let run = run_line(&format!(r"{search} -c -e a\x00b tree"));
        assert_eq!(
            (run.status, run.err.contains("`--encoding auto`"), run.err.is_empty()),
            (0, warns, !warns),
            "{run:?}"
        );
    }
}

#[test]
fn a_label_decodes_the_input_and_offsets_count_its_utf_8() {
    let cases: [(&str, &[u8], &str); 6] = [
        ("latin1", b"\xE9 caf\xE9", "café"),
        ("Latin-1", b"\xE9 caf\xE9", "café"),
        ("windows-1251", b"\xFF \xEA\xEB\xFE\xF7", "ключ"),
        ("shift_jis", b"a  \x8C\xAE", "鍵"),
        ("utf-16be", b"\0\xE9\0 \0k", "k"),
        // A mark overrides the label.
        ("latin1", b"\xEF\xBB\xBF\xC3\xA9 \xC3\xA0", "à"),
    ];
    for (label, input, word) in cases {
        let run = remealy(&["find", "--json", "--encoding", label, "-e", word], input);
        assert_eq!(
            (&run.json()[0]["start"], &run.json()[0]["text"], &*run.err),
            (&json!(3), &json!(word), ""),
            "{label}"
        );
    }
    let run = run_line("find --encoding utf-32 -e a");
    assert!(run.status == 2 && run.err.contains("iconv"), "{run:?}");
}

#[test]
fn what_cannot_be_decoded_is_replaced_with_a_warning() {
    for input in [&b"\xFF\xFEa\0\x00\xD8b\0"[..], b"\xFF\xFEa\0b"] {
        let run = remealy(&["find", "-c", "-e", r"a\x{FFFD}"], input);
        assert!(run.out == "1\n" && run.err.contains("not valid UTF-16LE"), "{run:?}");
    }
}

#[test]
fn a_live_pipe_in_utf_16_is_answered_at_once_however_its_bytes_come() {
    let mut run = spawn(&["find", "-e", "b"]);
    let (mut input, mut line) = (run.stdin.take().unwrap(), String::new());
    for byte in utf16("\u{FEFF}🗝b\n", u16::to_le_bytes) {
        input.write_all(&[byte]).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    BufReader::new(run.stdout.take().unwrap()).read_line(&mut line).unwrap();
    assert_eq!(line, "(standard input):1:5: b \"b\"\n");
    drop(input);
    assert!(run.wait().unwrap().success());
}

#[test]
fn under_lines_a_utf_8_mark_is_no_part_of_the_first_line_but_offsets_count_it() {
    let out = |search: &str| {
        remealy(&words(&format!("{search} --lines -e ^ab$")), "\u{FEFF}ab\r\n\u{FEFF}ab\n").out
    };
    assert_eq!(out("capture"), "(standard input):1:3..5: \"ab\"\n");
    assert_eq!(out("scan"), "(standard input):1:5: ^ab$ \"ab\"\n");
    assert_eq!(out("find"), "(standard input):1:1: ^ab$ \"ab\"\n");
    assert_eq!(remealy(&words("capture --lines -e ^"), "\u{FEFF}").status, 1);
}

#[test]
fn text_that_the_patterns_would_miss_gets_a_warning_that_says_what_to_do() {
    let cases = [
        (utf16(TEXT, u16::to_le_bytes), "`--encoding utf-16le`"),
        (utf16("ключ и замок\n", u16::to_be_bytes), "`--encoding utf-16be`"),
        (utf32(&format!("\u{FEFF}{TEXT}"), u32::to_le_bytes), "UTF-32"),
        (utf32(&format!("\u{FEFF}{TEXT}"), u32::to_be_bytes), "UTF-32"),
        (utf32(TEXT, u32::to_le_bytes), "UTF-32"),
        (b"cl\xE9=valeur\n".into(), "`--encoding latin1`"),
        (b"caf\xE9".into(), "`--encoding latin1`"),
        (b"one\rtwo\r".into(), "CR alone"),
        (b"\x1F\x8B\x08\0\0\0\0\0".into(), "gzip"),
    ];
    for (input, advice) in cases {
        write("a.txt", &input);
        for search in ["find", "scan --lines", "capture --lines"] {
            for path in ["a.txt", "-"] {
                let err = remealy(&words(&format!("{search} -e é {path}")), &input).err;
                assert!(
                    err.starts_with("warning:") && err.contains(advice) && err.lines().count() == 1,
                    "{advice}: {err}"
                );
            }
        }
        for flag in ["--no-warnings", "--encoding none"] {
            assert_eq!(run_line(&format!("find -e é a.txt {flag}")).err, "");
        }
    }
}

#[test]
fn a_file_with_cr_alone_gets_one_from_every_search_since_its_line_numbers_are_wrong() {
    write("a.txt", "one\rtwo\r");
    assert!(
        ["scan", "capture"]
            .iter()
            .all(|search| run_line(&format!("{search} -e two a.txt")).err.contains("CR alone"))
    );
}

#[test]
fn input_that_is_read_rightly_gets_none() {
    let long = "é".repeat(100_000);
    let cases: [(&str, &[u8]); 6] = [
        ("find -e key", b"cl\xE9 key\n"),
        (r"find --ascii -e \w+.", b"cl\xE9 key\n"),
        ("find -e é", b"\x7FELF\x02\x01\x01\0\0\0\0\0\xE9 \0"),
        ("find -e é", b"one\0two words\0three\0"),
        ("scan -e OK", b"AT\rOK\r"),
        // The part that is looked at ends inside a character.
        ("find -e x\\w", &[b"a", long.as_bytes()].concat()),
    ];
    for (line, input) in cases {
        assert_eq!(remealy(&words(line), input).err, "", "{line}");
    }
}

#[test]
fn a_folder_names_each_file_of_wide_characters_but_only_the_first_in_a_code_page() {
    for name in ["a", "b"] {
        write(format!("tree/{name}.latin"), b"cl\xE9\n");
        write(format!("tree/{name}.wide"), utf16(TEXT, u16::to_le_bytes));
        write(format!("tree/{name}.gz"), b"\x1F\x8B\x08\0\0\0\0\0");
    }
    let err = run_line("find -e é tree").err;
    let named: Vec<_> = err.lines().map(|line| &line.split('`').nth(1).unwrap()[5..]).collect();
    assert_eq!(named, ["a.latin", "a.wide", "b.wide"]);
}
