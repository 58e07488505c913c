//! Rule files as people save them.

use remealy_compiler::__private::{derive_patterns, toml_parser};
use remealy_compiler::Builder;
use remealy_tests::run::pushed;

use crate::{errors, scratch_file};

fn load(name: &str, contents: &[u8]) -> Builder {
    Builder::new().rule_file(scratch_file(name, contents))
}

/// The messages, from the file's name on.
fn messages(name: &str, contents: &[u8]) -> Vec<String> {
    errors(&load(name, contents))
        .iter()
        .map(|error| error[error.find(name).unwrap()..].lines().next().unwrap().to_owned())
        .collect()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_encoding_and_line_ending_gives_the_same_rules() {
    let toml = "[[rules]]\nid = '1'\nregex = 'café'\n\n[[rules]]\nid = '4'\nregex = ' b '\n";
    for (name, text) in [("rules.txt", "café\n\n \t\n b \n"), ("rules.TOML", toml)] {
        let crlf = text.replace('\n', "\r\n");
        let marked = format!("\u{FEFF}{text}").into_bytes();
        let unended = text.trim_end_matches('\n').into();
        for contents in [
            text.into(),
            unended,
            marked,
            utf16(&crlf, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            crlf.into_bytes(),
        ] {
            let machine = load(name, &contents).build().unwrap();
            assert_eq!(machine.names().collect::<Vec<_>>(), ["1", "4"]);
            assert_eq!(pushed(&machine, "café b b".as_bytes()), [(0, 5), (1, 8)]);
        }
    }
}

#[test]
fn a_file_that_cannot_be_read_for_sure_says_where_and_why() {
    for (name, contents, start) in [
        ("a.txt", &b"ok\ncaf\xE9\n"[..], "a.txt:2: byte 0xE9 is not UTF-8"),
        ("a.txt", b"a\0b\0", "a.txt:1: this file has a NUL byte"),
        ("a.txt", b"\xFF\xFEa\0\n\0\0\xD8", "a.txt:2: this file is not valid UTF-16"),
        ("a.txt", b"\xFF\xFE\0\0a\0\0\0", "a.txt:1: this file is UTF-32"),
        ("a.txt", b"a\rb\r", "a.txt:1: this line has a carriage return"),
        ("a.txt", b"\n \n", "a.txt:1: this file has no rules"),
        ("a.txt", b"\n[[rules]]\nid = 'a'", "a.txt:2: this looks like TOML"),
        ("a.toml", b"title = 'x'", "a.toml:1: this file has no rules"),
        ("a.toml", b"\n[[rules]\n", "a.toml:2: this is not valid TOML"),
        ("a.toml", b"[rules]\nid = 'a'", "a.toml:1: `rules` must be a list of tables"),
    ] {
        let messages = messages(name, contents);
        assert!(messages.len() == 1 && messages[0].starts_with(start), "{messages:?}");
    }
}

#[test]
fn all_bad_rules_are_listed_in_one_run() {
    let toml = "[[rules]]\nid = 'a'\nregex = '('\n[[rules]]\nid = 'b'\nregex = 'b'\n[[rules]]\nregex = 'c'\n[[rules]]\nid = 'd'\nregex = 4\n[[rules]]\nid = 'e'\nregex = 'e*'\n[[rules]]\nid = ''\nregex = 'f'";
    let expected = [
        "a.toml:8: this rule has no `id`",
        "a.toml:11: `regex` must be a string",
        "a.toml:16: `id` is empty",
        "a.toml:3: unclosed group",
        "a.toml:14: this pattern can match the empty string, so it has no last byte to report",
    ];
    assert_eq!(messages("a.toml", toml.as_bytes()), expected);
}

#[test]
fn in_the_syntaxes_of_grep_a_line_of_spaces_is_a_pattern_and_an_empty_line_warns() {
    let file = load("rules.txt", b"a\n\n  \nb\n\n");
    assert!(file.warnings().is_empty());
    for syntax in ["ere", "literal"] {
        let builder = file.clone().syntax(syntax);
        let machine = builder.build().unwrap();
        assert_eq!(machine.names().collect::<Vec<_>>(), ["1", "4", "3"]);
        assert_eq!(pushed(&machine, b"x y  z"), [(2, 5)]);
        let warnings = builder.warnings();
        assert!(warnings.len() == 1 && warnings[0].contains("rules.txt:2: empty lines are skipped"));
        assert!(load("ended.txt", b"a\r\nb\r\n").syntax(syntax).warnings().is_empty());
    }
}

#[test]
fn characters_that_cannot_be_seen_give_one_warning_for_each_kind() {
    let warnings = load("rules.txt", "a \nb\\ \nc\t\nd\u{A0}e\ncafe\u{301}\ncafé".as_bytes()).warnings();
    let parts =
        ["rules.txt:1: this line ends in white space", "rules.txt:4: this pattern has U+00A0", "with U+0301"];
    assert!(warnings.len() == 3 && warnings.iter().zip(parts).all(|(warning, part)| warning.contains(part)));
    assert!(warnings[0].ends_with("2 patterns of this file are like that"), "{warnings:?}");
    assert_eq!(load("a.toml", "[[rules]]\nid = 'a'\nregex = 'e\u{301} '".as_bytes()).warnings().len(), 1);
}

/// Build systems other than cargo may not set the variable, so the test runs itself again without it.
#[test]
fn without_a_manifest_folder_a_derive_includes_the_files_that_it_reads() {
    if std::env::var_os("CARGO_MANIFEST_DIR").is_some() {
        scratch_file("base.toml", b"[[rules]]\nid = 'b'\nregex = 'b'");
        let file = scratch_file("own.toml", b"extend.path = 'base.toml'");
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        again.arg("without_a_manifest_folder").env_remove("CARGO_MANIFEST_DIR");
        let output = again.current_dir(file.parent().unwrap()).output().unwrap();
        return assert!(String::from_utf8_lossy(&output.stdout).contains(" 1 passed"), "{output:?}");
    }
    let input = quote::quote!(
        #[remealy(file = "own.toml")]
        struct Rule(u32);
    );
    let expansion = derive_patterns(input, toml_parser!()).to_string();
    for name in ["own.toml", "base.toml"] {
        let path = std::env::current_dir().unwrap().join(name);
        assert!(expansion.contains(&format!("include_bytes ! ({path:?})")), "{expansion}");
    }
}
