//! Asks the real tools. Go and `pcre2test` take all cases in one run, and grep takes one pattern a run.

use std::fmt::Write as _;
use std::io::Write as _;
use std::process::{Command, Output, Stdio};

use remealy_tests::captures::{Spans, trimmed};
use serde_json::Value;

/// A pattern, with its options and its inputs.
#[derive(Clone, Default)]
pub(crate) struct Case {
    pub(crate) pattern: String,
    pub(crate) ascii: bool,
    pub(crate) ignore_case: bool,
    pub(crate) inputs: Vec<Vec<u8>>,
}

/// What a tool says of one input. It leaves out what it cannot tell.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Answer {
    pub(crate) ends: Option<Vec<usize>>,
    /// The numbers of the lines with a match, from 1.
    pub(crate) lines: Option<Vec<usize>>,
    pub(crate) findings: Option<Vec<Spans>>,
}

/// An answer for each input, or `None` if the tool refuses the pattern.
pub(crate) type Verdict = Option<Vec<Answer>>;

/// The inputs up to this length get their ends too, which costs a search for each offset.
const SHORT: usize = 40;

pub(crate) fn run(command: &mut Command, input: &[u8]) -> Output {
    let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = spawned.unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // A tool that refuses its pattern does not read.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    })
}

fn stdout(command: &mut Command, input: &str) -> String {
    let output = run(command, input.as_bytes());
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Each byte in hex, with `prefix` before it.
fn hex(bytes: &[u8], prefix: &str) -> String {
    bytes.iter().map(|byte| format!("{prefix}{byte:02x}")).collect()
}

fn with_flag(case: &Case) -> String {
    format!("{}{}", if case.ignore_case { "(?i)" } else { "" }, case.pattern)
}

pub(crate) fn go(cases: &[Case]) -> Vec<Verdict> {
    let mut script = String::new();
    for case in cases {
        let inputs: String = case.inputs.iter().map(|input| format!(",{}", hex(input, ""))).collect();
        writeln!(script, "{}{inputs}", hex(with_flag(case).as_bytes(), "")).unwrap();
    }
    let mut go = Command::new("go");
    go.args(["run", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/dialects/oracle.go")]);
    go.env("GOCACHE", concat!(env!("CARGO_TARGET_TMPDIR"), "/go"));
    go.args(
        cases.iter().flat_map(|case| &case.inputs).any(|input| input.len() > SHORT).then_some("findings"),
    );
    // A group that took no part is at -1.
    let offset = |number: &Value| Some(number.as_u64()? as usize);
    let groups = |found: &Value| {
        found.as_array().unwrap().chunks(2).map(|pair| Some(offset(&pair[0])?..offset(&pair[1])?)).collect()
    };
    let answer = |answer: &Value| Answer {
        ends: answer[0].as_array().map(|ends| ends.iter().filter_map(offset).collect()),
        lines: None,
        findings: Some(trimmed(answer[1].as_array().into_iter().flatten().map(groups).collect())),
    };
    let verdict =
        |line| Some(serde_json::from_str::<Value>(line).unwrap().as_array()?.iter().map(answer).collect());
    stdout(&mut go, &script).lines().map(verdict).collect()
}

pub(crate) fn pcre(cases: &[Case]) -> Vec<Verdict> {
    let longest = |case: &Case| case.inputs.iter().map(Vec::len).max().unwrap();
    let mut script = String::new();
    for case in cases {
        let mut ask = |pattern: &str, modifiers: &str| {
            // PCRE2's shortcuts have faults of their own, such as `.+\R` on a carriage return.
            let plain = "no_auto_possess,no_start_optimize,no_dotstar_anchor";
            writeln!(script, "/{}/hex,{plain}{modifiers}", hex(pattern.as_bytes(), " ")).unwrap();
            case.inputs
                .iter()
                .for_each(|input| writeln!(script, "{}\\=ovector=99", hex(input, "\\x")).unwrap());
            script.push('\n');
        };
        let pattern = with_flag(case);
        ask(&pattern, ",global,allaftertext");
        for left in (0..=longest(case)).filter(|_| longest(case) <= SHORT) {
            // The `\E` ends any quote, and the line feed any comment.
            ask(&format!("(?:{pattern}\\E(?x)\n)(?=(?s:.){{{left}}}\\z)"), "");
        }
    }
    let output = stdout(Command::new("pcre2test").arg("-q"), &script);
    // The output repeats each line of the script, and then answers it.
    let mut patterns = output.split_terminator("\n\n").map(|block| {
        let subjects = block.split("\\=ovector=99").skip(1);
        (!block.contains("\nFailed: error")).then(|| subjects.collect::<Vec<_>>())
    });
    let verdict = |case: &Case| {
        let found = patterns.next().unwrap();
        let is_short = longest(case) <= SHORT;
        let ending: Vec<_> = patterns.by_ref().take(if is_short { longest(case) + 1 } else { 0 }).collect();
        let answer = |(index, (input, found)): (usize, (&Vec<u8>, &str))| {
            let is_end = |end: &usize| {
                ending[input.len() - end].as_ref().is_some_and(|answers| answers[index].contains("\n 0:"))
            };
            let ends = is_short.then(|| (0..=input.len()).filter(is_end).collect());
            Answer { ends, lines: None, findings: Some(pcre_findings(found, input.len())) }
        };
        Some(case.inputs.iter().zip(found?).enumerate().map(answer).collect())
    };
    cases.iter().map(verdict).collect()
}

/// Reads lines such as ` 1: text` and ` 1+ all that follows the text`.
fn pcre_findings(output: &str, input_len: usize) -> Vec<Spans> {
    // A byte that cannot be printed is `\xff`. No input has those two characters in a row.
    let len = |line: &str| line.len().saturating_sub(4) - 3 * line.matches("\\x").count();
    let (mut findings, mut group_len) = (Vec::<Spans>::new(), 0);
    for line in output.lines().filter(|line| line.get(..2).is_some_and(|it| it.trim().parse::<u8>().is_ok()))
    {
        if line.starts_with(" 0:") {
            findings.push(Vec::new());
        }
        let groups = findings.last_mut().unwrap();
        if line.ends_with(": <unset>") {
            groups.push(None);
        } else if &line[2..3] == ":" {
            group_len = len(line);
        } else {
            let end = input_len - len(line);
            groups.push(Some(end.saturating_sub(group_len)..end));
        }
    }
    trimmed(findings)
}

/// What a run of grep gave.
#[derive(Debug)]
pub(crate) enum Grepped {
    /// For each line of its output, the number before the `:` and the length of the text after it.
    Lines(Vec<(usize, usize)>),
    Refused,
    /// glibc's matcher loops for ever on a few patterns.
    Stuck,
}

/// Runs `grep -a` with the locale and the case of `case`.
pub(crate) fn grep_with(case: &Case, arguments: &[&str], input: &[u8]) -> Grepped {
    let mut grep = Command::new("timeout");
    grep.env("LC_ALL", if case.ascii { "C" } else { "C.UTF-8" }).args(["5", "grep", "-a"]);
    let output = run(grep.args(case.ignore_case.then_some("-i")).args(arguments), input);
    let number_and_len = |line: &[u8]| {
        let colon = line.iter().position(|&byte| byte == b':').unwrap();
        (str::from_utf8(&line[..colon]).unwrap().parse().unwrap(), line.len() - colon - 2)
    };
    let lines = output.stdout.split_inclusive(|&byte| byte == b'\n');
    match output.status.code() {
        Some(0 | 1) => Grepped::Lines(lines.map(number_and_len).collect()),
        Some(2) => Grepped::Refused,
        Some(124) => Grepped::Stuck,
        _ => panic!("{grep:?}: {output:?}"),
    }
}

pub(crate) fn grep(cases: &[Case]) -> Vec<Verdict> {
    let answer = |case: &Case, input: &[u8]| {
        let lines = match grep_with(case, &["-nEe", &case.pattern], input) {
            Grepped::Lines(lines) => lines,
            Grepped::Refused => return None,
            Grepped::Stuck => return Some(Answer::default()),
        };
        let Grepped::Lines(found) = grep_with(case, &["-obEe", &case.pattern], input) else {
            return Some(Answer::default());
        };
        Some(Answer {
            ends: None,
            lines: Some(lines.iter().map(|&(number, _)| number).collect()),
            findings: Some(found.iter().map(|&(start, len)| vec![Some(start..start + len)]).collect()),
        })
    };
    cases.iter().map(|case| case.inputs.iter().map(|input| answer(case, input)).collect()).collect()
}
