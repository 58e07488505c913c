//! `remealy find` on a tree of source files: against ripgrep, against the library on the same bytes in
//! memory, and on two cores against one.
//!
//! `REMEALY_TREE` names the tree, or several as `PATH` does. The default is the sources that cargo has
//! unpacked. `REMEALY_BIN` names the command, which is otherwise built.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::hint::black_box;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use remealy::RuleSet;
use remealy_benches::report::print_table;
use remealy_benches::workloads;

const PATTERNS: [&str; 2] = ["PhantomData", r"\w+Error\b"];
const ROUNDS: usize = 15;

fn trees() -> Vec<PathBuf> {
    let cargo_home =
        || env::var_os("CARGO_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cargo")));
    match env::var_os("REMEALY_TREE") {
        Some(trees) => env::split_paths(&trees).collect(),
        None => vec![cargo_home().expect("there is a home folder").join("registry/src")],
    }
}

fn release_binary() -> PathBuf {
    env::var_os("REMEALY_BIN").map(PathBuf::from).unwrap_or_else(|| {
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().expect("it is in the target folder");
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["build", "--quiet", "--release", "--package", "remealy-cli", "--target-dir"]).arg(target);
        assert!(cargo.status().expect("cargo runs").success());
        target.join("release/remealy")
    })
}

/// A program with its first arguments, and the folders that come last.
#[derive(Clone, Copy)]
struct Tool<'a> {
    program: &'a Path,
    first: &'a [&'a str],
    trees: &'a [PathBuf],
}

impl Tool<'_> {
    fn command(self, arguments: &[&str]) -> Command {
        let mut command = Command::new(self.program);
        command.args(self.first).args(arguments).args(self.trees).stdin(Stdio::null());
        command
    }

    fn output(self, arguments: &[&str]) -> Vec<u8> {
        let output = self.command(arguments).output().expect("the program is installed");
        assert!(matches!(output.status.code(), Some(0 | 1)), "{}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }

    /// The `FILE:COUNT` lines that it prints.
    fn counts(self, arguments: &[&str]) -> BTreeMap<String, usize> {
        let entry = |line: &str| {
            line.rsplit_once(':').and_then(|(file, count)| Some((file.into(), count.parse().ok()?)))
        };
        String::from_utf8_lossy(&self.output(arguments))
            .lines()
            .map(|line| entry(line).expect("it is a count"))
            .collect()
    }

    /// Runs it, with all its output printed and thrown away.
    fn run(self, arguments: &[&str]) {
        let status =
            self.command(arguments).stdout(Stdio::null()).status().expect("the program is installed");
        assert!(matches!(status.code(), Some(0 | 1)));
    }
}

/// The best time of each in milliseconds. They take turns, so that a slow spell of the machine cannot
/// fall on one of them alone.
fn milliseconds<const N: usize>(runs: [&dyn Fn(); N]) -> [f64; N] {
    let mut best = [f64::INFINITY; N];
    for _ in 0..ROUNDS {
        for (best, run) in best.iter_mut().zip(runs) {
            let start = Instant::now();
            run();
            *best = best.min(start.elapsed().as_secs_f64() * 1e3);
        }
    }
    best
}

fn row(name: &str, figures: &[f64]) -> (String, Vec<Option<f64>>) {
    (name.into(), figures.iter().copied().map(Some).collect())
}

/// ripgrep prints only the lines, without their numbers, which is the least that it can do.
fn against_ripgrep(find: Tool<'_>, files: &[(PathBuf, Vec<u8>)]) {
    let rg = Tool { program: Path::new("rg"), first: &["--no-config"], ..find };
    let mut rows = Vec::new();
    for pattern in PATTERNS {
        let (mut ours, mut theirs) =
            (find.counts(&["-c", "-e", pattern]), rg.counts(&["--count-matches", "-e", pattern]));
        // ripgrep gives a file up at a NUL byte, however far in that is.
        for (path, _) in files.iter().filter(|(_, bytes)| bytes.contains(&0)) {
            ours.remove(&*path.to_string_lossy());
            theirs.remove(&*path.to_string_lossy());
        }
        assert!(ours == theirs, "ripgrep finds other matches of {pattern}");
        println!("{pattern}: {} matches, as in ripgrep", ours.values().sum::<usize>());
        for (cores, threads) in [("all cores", "0"), ("one core", "1")] {
            let arguments = ["-j", threads, "-e", pattern];
            let [ours, theirs] = milliseconds([&|| find.run(&arguments), &|| rg.run(&arguments)]);
            rows.push(row(&format!("`{pattern}`, {cores}"), &[ours, theirs, theirs / ours]));
        }
    }
    print_table("The whole command, in ms.", &["`remealy find`", "ripgrep", "Times as fast"], &rows);
}

fn against_the_library(find: Tool<'_>, files: &[(PathBuf, Vec<u8>)], rules: &Path) {
    let compile = || {
        RuleSet::builder().rule_file(rules).syntax("re2").findings(true).build().expect("the rules are valid")
    };
    let (set, rules) = (compile(), rules.to_str().expect("the path is text"));
    let arguments = |threads| ["--syntax", "re2", "-f", rules, "--encoding", "none", "-j", threads];
    let found: usize = find.counts(&[&arguments("0")[..], &["-c"]].concat()).values().sum();
    assert_eq!(found, files.iter().map(|(_, bytes)| set.findings(bytes).count()).sum::<usize>());
    println!("gitleaks: {found} findings, as in the library");

    let joined: Vec<u8> = files.iter().flat_map(|(_, bytes)| bytes).copied().collect();
    let arguments = |threads| ["--syntax", "re2", "-f", rules, "-j", threads];
    let [library, library_start, one, two, start] = milliseconds([
        &|| _ = black_box(set.findings(&joined).count()),
        &|| _ = black_box(compile()),
        &|| find.run(&arguments("1")),
        &|| find.run(&arguments("2")),
        // Without a path it compiles the rules, and reads an empty standard input.
        &|| Tool { trees: &[], ..find }.run(&arguments("1")),
    ]);
    let figures = |library: f64, one: f64, two: f64| [library, one, two, library / one, one / two];
    let rows = [
        row("Compiling alone", &[library_start, start, start]),
        row("Searching alone", &figures(library, one - start, two - start)),
        row("Both", &figures(library_start + library, one, two)),
    ];
    let columns =
        ["Library", "One core", "Two cores", "Share of the library's speed", "Two cores against one"];
    let rows = rows.map(|(name, mut figures)| {
        figures.resize(columns.len(), None);
        (name, figures)
    });
    print_table("The gitleaks rules, in ms. The library reads the files joined in memory.", &columns, &rows);
}

fn main() {
    let find = Tool { program: &release_binary(), first: &["find", "--no-warnings"], trees: &trees() };
    // A pattern that takes any byte lists the files that are searched.
    let listed = find.output(&["-l", "--null", "-e", "(?s-u)."]);
    let paths = listed.split(|&byte| byte == 0).filter(|path| !path.is_empty()).map(OsStr::from_bytes);
    let files: Vec<_> = paths.map(|path| (path.into(), fs::read(path).expect("it was just read"))).collect();
    let megabytes = files.iter().map(|(_, bytes)| bytes.len()).sum::<usize>() / 1_000_000;
    println!("{} files, {megabytes} MB", files.len());
    if megabytes < 100 {
        println!("note: in a tree of under 100 MB, starting the command weighs much. Set REMEALY_TREE");
    }
    against_ripgrep(find, &files);
    match workloads::data() {
        Some(data) => against_the_library(find, &files, &data.join("rules/gitleaks.toml")),
        None => println!("note: the gitleaks rules need REMEALY_DATA"),
    }
}
