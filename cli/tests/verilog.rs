//! `remealy verilog`.

use std::path::PathBuf;
use std::process::{Command, Output};

use remealy_compiler::{Builder, Style};

fn folder() -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("cli-verilog");
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

fn run(program: &str, arguments: &[&str]) -> Output {
    Command::new(program).args(arguments).current_dir(folder()).output().unwrap()
}

fn remealy(arguments: &[&str]) -> Output {
    run(env!("CARGO_BIN_EXE_remealy"), &[&["verilog"], arguments].concat())
}

fn stdout(output: Output) -> String {
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// The command in the header, and all the other lines.
fn split(verilog: &str) -> (&str, Vec<&str>) {
    let (origin, rest): (Vec<&str>, _) = verilog.lines().partition(|line| line.starts_with("// Made by: "));
    (origin[0].trim_start_matches("// Made by: "), rest)
}

#[test]
fn the_flags_give_what_a_builder_gives() {
    let verilog = stdout(remealy(&[
        "-e",
        "lh+l",
        "--name",
        "pulse",
        "--bytes-per-clock",
        "4",
        "--style",
        "binary",
        "--bare",
    ]));
    let builder = Builder::new()
        .pattern("lh+l")
        .module_name("pulse")
        .bytes_per_clock(4)
        .style(Style::Binary)
        .bare(true);
    let (command, rest) = split(&verilog);
    assert_eq!(command, "remealy verilog -e 'lh+l' --name pulse --bytes-per-clock 4 --style binary --bare");
    assert_eq!(rest, split(builder.verilog().unwrap().verilog()).1);
}

#[test]
#[cfg(unix)]
fn the_command_in_the_header_makes_the_file_again() {
    let verilog = stdout(remealy(&["-e", "a*/b\n'é\\\\", "-e", "it's \"x\" \\$y"]));
    let command = split(&verilog).0.replacen("remealy", "\"$0\"", 1);
    assert_eq!(stdout(run("bash", &["-c", &command, env!("CARGO_BIN_EXE_remealy")])), verilog);
}

#[test]
fn an_enum_brings_its_names_and_options_and_flags_override_them() {
    let source = r#"#[derive(Patterns)] #[remealy(verilog(bytes_per_clock = 2))]
        enum Event { #[mark] Falling, #[pattern("lh+(?@Falling)l")] Pulse }"#;
    std::fs::write(folder().join("events.rs"), source).unwrap();
    let verilog = stdout(remealy(&["-f", "events.rs"]));
    for expected in ["module event_core (", "[15:0] s_axis_tdata", "BIT_FALLING = 0;", "BIT_PULSE = 1;"] {
        assert!(verilog.contains(expected), "{expected}");
    }
    assert!(stdout(remealy(&["-f", "events.rs", "--bytes-per-clock", "8"])).contains("[63:0] s_axis_tdata"));
}

#[test]
fn errors_give_status_two_and_no_output() {
    for (flags, cause) in [
        (&["--bytes-per-clock", "65"][..], "from 1 to 64"),
        (&["--style", "onehot"], "did you mean `one-hot`?"),
        (&["--name", "a;b"], "cannot be the name"),
        (&["--bare"], "looks ahead"),
        (&["--matches", "lst"], "did you mean `list`?"),
        (&["--flows", "4"], "goes with a list"),
    ] {
        let output = remealy(&[&["-e", "a$"], flags].concat());
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{output:?}");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn the_bench_passes_its_own_core_and_fails_another() {
    let simulate = |core: &str| {
        for (file, flags) in [("pulse.v", &["-e", core][..]), ("pulse_tb.v", &["-e", "lh+l$", "--testbench"])]
        {
            let verilog = stdout(remealy(&[&["--name", "pulse", "--bytes-per-clock", "4"], flags].concat()));
            std::fs::write(folder().join(file), verilog).unwrap();
        }
        stdout(run("iverilog", &["-o", "pulse", "pulse.v", "pulse_tb.v"]));
        run("vvp", &["pulse"])
    };
    assert!(stdout(simulate("lh+l$")).starts_with("PASS"));
    let output = simulate("lh*l$");
    assert!(
        !output.status.success() && String::from_utf8_lossy(&output.stdout).contains("FAIL"),
        "{output:?}"
    );
}
