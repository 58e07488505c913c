//! What people see: help, colour, escapes, progress and completions.

mod common;

use common::{remealy, write};

const COMMANDS: [&str; 11] = [
    "scan",
    "find",
    "capture",
    "rewrite",
    "explain",
    "bounds",
    "equiv",
    "dot",
    "rust",
    "verilog",
    "completions",
];

#[test]
fn the_help_of_every_command_has_an_example_of_it() {
    for command in COMMANDS {
        let help = remealy(&[command, "--help"], "").out;
        assert!(help.split_once("Examples:").unwrap().1.contains(&format!("remealy {command} ")), "{help}");
    }
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = remealy(&["completions", shell], "").out;
        assert!(COMMANDS.iter().chain(&["bytes-per-clock"]).all(|word| script.contains(word)), "{shell}");
    }
}

#[test]
fn control_bytes_in_text_and_names_are_escaped() {
    write("rules.toml", "[[rules]]\nid = \"b\\u0007ell\"\nregex = '(?-u)a.*z'");
    let input = b"\x07 a\x1b[2J\xC2\x9B\xFF\xE2\x80\xAEz";
    let text = r"a\u{1b}[2J\u{9b}\xff\u{202e}z";
    let scan = |flags: &[&str]| remealy(&[&["scan", "-f", "rules.toml"], flags].concat(), input);
    assert_eq!(scan(&[]).out, format!("(standard input):1:14: b\\u{{7}}ell \"\\u{{7}} {text}\"\n"));
    assert_eq!(scan(&["--starts"]).out, format!("(standard input):1:2..14: b\\u{{7}}ell \"{text}\"\n"));
    assert_eq!(scan(&["--json"]).json()[0]["name"], "b\u{7}ell");
}

#[test]
fn a_long_match_shows_its_last_whole_characters_wherever_the_reads_end() {
    let line = format!("<{}x>\n", "я".repeat(40));
    for flag in ["--starts", "--longest", "--ignore-case"] {
        let out = remealy(&["scan", flag, "-e", "<я+x>"], line.repeat(5000)).out;
        assert_eq!(out.lines().count(), 5000);
        assert!(out.lines().all(|line| line.ends_with(&format!(" ...\"{}x>\"", "я".repeat(29)))), "{flag}");
    }
}

#[test]
fn a_pipe_gets_colour_only_when_asked_and_json_never() {
    let has_colour = |args: &[&str]| remealy(&[args, &["-e", "a"]].concat(), "a").out.contains('\x1b');
    for command in ["scan", "find", "capture"] {
        assert!(!has_colour(&[command]) && has_colour(&[command, "--color", "always"]));
        assert!(!has_colour(&[command, "--color", "always", "--json"]));
    }
}

#[cfg(target_os = "linux")]
mod on_a_terminal {
    use std::fs::File;
    use std::io::{Read, Write};

    use rustix::pty::{OpenptFlags, grantpt, openpt, unlockpt};

    use crate::common::{command, words, write};

    /// The screen's side of a new terminal, and the program's.
    fn terminal() -> (File, File) {
        let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
        let screen = openpt(flags).unwrap();
        grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
        let name = rustix::pty::ptsname(&screen, Vec::new()).unwrap();
        let mode = rustix::fs::OFlags::RDWR | rustix::fs::OFlags::NOCTTY | rustix::fs::OFlags::CLOEXEC;
        (screen.into(), rustix::fs::open(&*name, mode, rustix::fs::Mode::empty()).unwrap().into())
    }

    /// What is shown, up to `text` or until the program has ended.
    fn read_until(screen: &mut File, text: &str) -> String {
        let (mut shown, mut buffer) = (String::new(), [0; 4096]);
        while !shown.contains(text)
            && let Ok(len @ 1..) = screen.read(&mut buffer)
        {
            shown += &String::from_utf8_lossy(&buffer[..len]);
        }
        shown
    }

    #[test]
    fn there_is_colour_unless_no_color_is_set() {
        write("a.txt", "a");
        for (no_color, flag, expected) in [("", "auto", true), ("1", "auto", false), ("", "never", false)] {
            let (mut screen, program) = terminal();
            let args = ["scan", "-e", "a", "--color", flag, "a.txt"];
            let run = command(&args).env("NO_COLOR", no_color).stdout(program).spawn().unwrap();
            assert_eq!(read_until(&mut screen, "\n").contains("\x1b[35ma.txt"), expected);
            assert!(run.wait_with_output().unwrap().status.success());
        }
    }

    #[test]
    fn color_never_applies_to_errors_and_warnings_too() {
        write("wide.txt", b"\xFF\xFEa\0");
        for trouble in ["(", "a missing", "a --no-such-flag", "a wide.txt"] {
            for (flag, expected) in
                [("", true), ("--color", true), ("--color never", false), ("--color=never", false)]
            {
                let (mut screen, program) = terminal();
                let mut run =
                    command(&words(&format!("scan -e {trouble} {flag}"))).stderr(program).spawn().unwrap();
                let shown = read_until(&mut screen, "\n");
                assert_eq!(shown.contains('\x1b'), expected, "{trouble} {flag}: {shown:?}");
                assert!(shown.contains("error:") || shown.contains("warning:"), "{shown:?}");
                run.wait().unwrap();
            }
        }
    }

    #[test]
    fn a_long_scan_shows_its_progress_apart_from_its_output() {
        let (mut screen, program) = terminal();
        let mut run = command(&["scan", "--count", "-e", "a"]).stderr(program).spawn().unwrap();
        let mut input = run.stdin.take().unwrap();
        let shown = std::thread::scope(|scope| {
            let watcher = scope.spawn(|| read_until(&mut screen, "iB read"));
            // The bound only keeps a failure from hanging.
            for _ in (0..60_000).take_while(|_| !watcher.is_finished()) {
                input.write_all(&[b'.'; 1 << 16]).unwrap();
                std::thread::sleep(std::time::Duration::from_millis(1));
            }
            drop(input);
            watcher.join().unwrap()
        });
        assert!(shown.contains("(standard input)") && shown.contains("iB read"), "{shown:?}");
        assert_eq!(run.wait_with_output().unwrap().stdout, b"0\n");
    }
}
