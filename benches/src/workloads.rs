//! The sets of patterns and their inputs.
//!
//! They come from the folder that `REMEALY_DATA` names. Without it, sets of the same shapes run
//! on generated input.

use std::path::{Path, PathBuf};
use std::process::Command;

use toml::de::DeTable;

use crate::{generate, rule_sets};

/// A set of patterns and an input.
#[derive(Clone)]
pub struct Workload {
    /// Its name.
    pub name: String,
    /// Its patterns.
    pub patterns: Vec<String>,
    /// Whether they are for the option `ascii`.
    pub ascii: bool,
    /// The number of matches, if the data says.
    pub matches: Option<u64>,
    haystack: String,
    repeat: usize,
}

impl Workload {
    /// Its input.
    pub fn input(&self) -> Vec<u8> {
        haystack(&self.haystack).repeat(self.repeat)
    }
}

/// The data folder, if there is one.
pub fn data() -> Option<PathBuf> {
    std::env::var_os("REMEALY_DATA").map(PathBuf::from)
}

fn read(file: &str) -> Option<Vec<u8>> {
    let path = data()?.join(file);
    Some(std::fs::read(&path).unwrap_or_else(|error| panic!("cannot read {}: {error}", path.display())))
}

/// An input such as `haystacks/sherlock.txt`, or a generated one of its kind.
pub fn haystack(file: &str) -> Vec<u8> {
    if file == "python-stdlib" {
        return python_sources();
    } else if let Some((_, input)) = rule_sets::by_name(file) {
        return input.into_bytes();
    }
    read(file).unwrap_or_else(|| generate::haystack(file))
}

/// The first 4 MB of the standard library of the installed Python 3, in the order of its paths.
fn python_sources() -> Vec<u8> {
    const LEN: usize = 4_000_000;
    let query = ["-c", "import sysconfig; print(sysconfig.get_path('stdlib'), end='')"];
    let root = Command::new("python3").args(query).output().expect("`python3` is installed").stdout;
    let (mut folders, mut files) = (vec![PathBuf::from(String::from_utf8_lossy(&root).as_ref())], Vec::new());
    while let Some(folder) = folders.pop() {
        for path in folder.read_dir().expect("the folder opens").flatten().map(|entry| entry.path()) {
            if path.is_dir() && !path.ends_with("site-packages") {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "py") {
                files.push(path.into_os_string());
            }
        }
    }
    files.sort();
    files.iter().flat_map(|file| std::fs::read(file).expect("the file opens")).take(LEN).collect()
}

/// The engine's own source, which is real code and the same for everyone.
pub fn rust_source() -> String {
    let files = ["automata", "automata/positions", "kernel", "simd"].into_iter().flat_map(|folder| {
        std::fs::read_dir(format!("{}/../engine/src/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap()
    });
    let mut paths: Vec<_> = files.map(|file| file.unwrap().path()).filter(|path| path.is_file()).collect();
    paths.sort();
    paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect::<String>().repeat(4)
}

/// The patterns of a file such as `rules/secrets-96.txt`, or generated ones of its kind.
pub fn rules(file: &str) -> Vec<String> {
    if let Some((rules, _)) = rule_sets::by_name(file) {
        return rules;
    }
    let Some(bytes) = read(file) else { return generate::rules(file) };
    let text = String::from_utf8(bytes).expect("rule files are UTF-8");
    if !file.ends_with(".toml") {
        return text.lines().map(str::to_owned).collect();
    }
    tables(&text, "rules", |table| Some(table.get("regex")?.get_ref().as_str()?.to_owned()))
}

/// Twelve small and medium sets.
pub fn main() -> Vec<Workload> {
    parse(&read("workloads.toml").map_or_else(
        || include_str!("../workloads/fallback.toml").into(),
        |bytes| String::from_utf8(bytes).expect("TOML is UTF-8"),
    ))
}

/// Five of other shapes.
pub fn others() -> Vec<Workload> {
    parse(include_str!("../workloads/others.toml"))
}

/// Seven whole rule sets, each on the input that it meets. There are none without the data folder.
pub fn real() -> Vec<Workload> {
    let text = String::from_utf8(read("real-workloads.toml").unwrap_or_default()).expect("TOML is UTF-8");
    parse(&text).into_iter().map(|workload| Workload { ascii: true, ..workload }).collect()
}

/// Those of [`real`]. Without the data folder, the generated secret rules stand in for them.
pub fn real_or_secrets() -> Vec<Workload> {
    match data() {
        Some(_) => real(),
        None => main().into_iter().filter(|workload| workload.name == "secrets").collect(),
    }
}

/// Those of [`real_or_secrets`] whose users want the text and the groups of each match.
pub fn with_findings() -> Vec<Workload> {
    let names = ["noseyparker", "gitleaks", "browsers", "secrets"];
    real_or_secrets().into_iter().filter(|workload| names.contains(&workload.name.as_str())).collect()
}

/// The small workloads and the real ones that have one pattern.
pub fn with_one_pattern() -> Vec<Workload> {
    main().into_iter().chain(real()).filter(|workload| workload.patterns.len() == 1).collect()
}

fn called(name: &str) -> Workload {
    main().into_iter().find(|workload| workload.name == name).expect("it is one of the main workloads")
}

/// The workload `log`, and then the same with each of two kinds of look-around on both sides of each pattern.
pub fn guarded_logs() -> [Workload; 3] {
    let log = called("log");
    let guarded = |name: &str, guard: &str| {
        let patterns =
            log.patterns.iter().map(|pattern| format!("(?<!{guard}){pattern}(?!{guard})")).collect();
        Workload { name: name.into(), patterns, matches: None, ..log.clone() }
    };
    [log.clone(), guarded("log-digits", "[0-9]"), guarded("log-names", r"[\w.-]")]
}

/// One word of 20 letters and a hundred, taken at random from the input of the workload `dna`.
pub fn dna_words() -> [Workload; 2] {
    let (dna, mut rng) = (called("dna"), fastrand::Rng::with_seed(20));
    let input = dna.input();
    let words = std::iter::repeat_with(|| &input[rng.usize(..input.len() - 20)..][..20]);
    let words = words.filter(|word| word.iter().all(|letter| b"acgt".contains(letter)));
    let words: Vec<String> = words.map(|word| String::from_utf8_lossy(word).into()).take(100).collect();
    [("1 word", 1), ("100 words", 100)].map(|(name, count)| Workload {
        name: name.into(),
        patterns: words[..count].into(),
        matches: None,
        ..dna.clone()
    })
}

/// Five large sets of other kinds, which are generated.
pub fn large() -> Vec<Workload> {
    parse(include_str!("../workloads/large.toml"))
}

/// A rule file in TOML, which unlike one of lines can hold any pattern.
fn rule_file(patterns: &[String]) -> String {
    let escape = |c: char| {
        if c.is_control() || c == '"' || c == '\\' { format!("\\u{:04X}", c as u32) } else { c.into() }
    };
    let rule = |(index, pattern): (usize, &String)| {
        format!(
            "[[rules]]\nid = \"{index}\"\nregex = \"{}\"\n",
            pattern.chars().map(escape).collect::<String>()
        )
    };
    patterns.iter().enumerate().map(rule).collect()
}

/// Writes `patterns` to a rule file in `folder`, and returns its path. It has one pattern a line,
/// as most lists of words do, unless a pattern has several lines.
pub fn write_rules(folder: &Path, name: &str, patterns: &[String]) -> PathBuf {
    let (path, text) = match patterns.iter().any(|pattern| pattern.contains('\n')) {
        true => (folder.join(format!("{name}.toml")), rule_file(patterns)),
        false => (folder.join(format!("{name}.txt")), patterns.join("\n")),
    };
    std::fs::write(&path, text).expect("the folder can be written to");
    path
}

/// Those of every group.
pub fn all() -> Vec<Workload> {
    [real(), large(), main(), others()].into_iter().flatten().collect()
}

fn tables<T>(text: &str, key: &str, read: impl Fn(&DeTable<'_>) -> Option<T>) -> Vec<T> {
    let document = DeTable::parse(text).expect("the file is TOML");
    let tables = document.get_ref().get(key).and_then(|tables| tables.get_ref().as_array());
    tables.into_iter().flatten().filter_map(|table| read(table.get_ref().as_table()?)).collect()
}

fn parse(text: &str) -> Vec<Workload> {
    tables(text, "workload", |table| {
        let field = |key: &str| table.get(key).map(|value| value.get_ref());
        let text = |key: &str| field(key).map(|value| value.as_str().expect("a string").to_owned());
        let number = |key: &str| {
            field(key).map(|value| {
                value.as_integer().and_then(|number| number.as_str().parse::<u64>().ok()).expect("a count")
            })
        };
        let listed = || {
            field("patterns").and_then(|list| {
                list.as_array()?.iter().map(|pattern| Some(pattern.get_ref().as_str()?.to_owned())).collect()
            })
        };
        Some(Workload {
            name: text("name").expect("a name"),
            patterns: text("rules").map(|file| rules(&file)).or_else(listed).expect("patterns or rules"),
            ascii: field("ascii").and_then(|value| value.as_bool()).unwrap_or(false),
            matches: number("matches"),
            haystack: text("haystack").expect("a haystack"),
            repeat: number("repeat").unwrap_or(1) as usize,
        })
    })
}
