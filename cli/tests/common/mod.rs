//! Runs the `remealy` command.

#![allow(dead_code, reason = "each test binary uses some of this")]

use std::cell::RefCell;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};

/// What a run printed, and its exit status.
#[derive(Debug, PartialEq)]
pub(crate) struct Run {
    pub(crate) out: String,
    pub(crate) err: String,
    pub(crate) status: i32,
}

impl Run {
    /// The objects of `--json`.
    pub(crate) fn json(&self) -> Vec<serde_json::Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// A folder of this test's own, in which the command runs.
pub(crate) fn folder() -> PathBuf {
    thread_local! {
        static EMPTIED: RefCell<PathBuf> = RefCell::default();
    }
    let name = std::thread::current().name().unwrap().replace("::", "-");
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    // A walk would meet what an earlier run has left.
    if EMPTIED.replace(folder.clone()) != folder {
        _ = std::fs::remove_dir_all(&folder);
    }
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

pub(crate) fn write(name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
    let path = folder().join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, contents).unwrap();
}

/// With pipes on all three streams, and no setting that asks for colour or against it.
pub(crate) fn command(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_remealy"));
    command.args(args).current_dir(folder()).env_clear().env("TERM", "xterm");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub(crate) fn spawn(args: &[&str]) -> Child {
    command(args).spawn().unwrap()
}

pub(crate) fn remealy(args: &[&str], input: impl AsRef<[u8]>) -> Run {
    let (mut child, input) = (spawn(args), input.as_ref());
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A command that does not read its input closes the pipe, which is no failure.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    output.into()
}

/// Runs a command line, whose words have no spaces, with nothing on standard input.
pub(crate) fn run_line(line: &str) -> Run {
    remealy(&words(line), "")
}

pub(crate) fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { out: text(output.stdout), err: text(output.stderr), status: output.status.code().unwrap() }
    }
}
