//! What a derive adds to a build.

use std::path::Path;

use remealy_benches::report::print_table;
use remealy_benches::user::Crate;
use remealy_benches::{generate, workloads};

const ORDINARY: [&str; 20] = [
    r"(?i)\berror\b",
    r"(?i)\bwarn(ing)?\b",
    r"panicked at",
    r"\b\d{1,3}(\.\d{1,3}){3}\b",
    r"[\w.+-]+@[\w-]+\.[a-z]{2,}",
    r"https?://[^\s/]+",
    r"\d{4}-\d\d-\d\d",
    r"\d\d:\d\d:\d\d",
    r"0x[0-9a-fA-F]+",
    r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}",
    r"(GET|POST|PUT|DELETE) /\S*",
    r"HTTP/1\.[01]",
    r"status=[45]\d\d",
    r"user=\w+",
    r"\b\d+ ?ms\b",
    r"(?m)^Traceback",
    r"segfault|SIG(SEGV|ABRT)",
    r"(?i)timed? ?out",
    r"\bv\d+\.\d+\.\d+\b",
    r"[A-Z]{2,5}-\d+",
];

/// With those, fifty patterns such as programs give to `Regex::new`.
const INLINE: [&str; 30] = [
    r"^\s*$",
    r"\s+",
    r"\b\w+\b",
    r"^(?<key>\w+)\s*=\s*(?<value>.*)$",
    r"(?<year>\d{4})-(?<month>\d{2})-(?<day>\d{2})",
    r"^[A-Za-z_][A-Za-z0-9_]*$",
    r"^#([0-9a-fA-F]{6}|[0-9a-fA-F]{3})$",
    r"[-+]?\d*\.\d+(?:[eE][-+]?\d+)?",
    r#""((?:[^"\\]|\\.)*)""#,
    r"<(/?)(\w+)[^>]*>",
    r"\$\{(\w+)\}",
    r"^(\d+)\.(\d+)\.(\d+)(?:-([\w.]+))?$",
    r"\x1b\[[0-9;]*m",
    r"(?m)^#{1,6} +(.+)$",
    r"\[([^\]]+)\]\(([^)]+)\)",
    r"([a-z0-9])([A-Z])",
    r"[^\p{L}\p{N}]+",
    r"\s*,\s*",
    r"\r?\n",
    r"(?s)/\*.*?\*/",
    r"^\+?[0-9 ()-]{7,20}$",
    r"(?i)\.(?:jpe?g|png|gif|webp)$",
    r"([0-9A-F]{2}:){5}[0-9A-F]{2}",
    r#"^(\S+) \S+ \S+ \[([^\]]+)\] "(\w+) (\S+)[^"]*" (\d{3})"#,
    r"%[0-9A-Fa-f]{2}",
    r"(?i)^(?:true|yes|on|1)$",
    r"(\d+)\s*(ms|s|m|h)\b",
    r"@(\w{1,15})",
    r"\b[A-Z][a-z]+ [A-Z][a-z]+\b",
    r"^([^:]+):(\d+):(\d+): (error|warning): (.*)$",
];

fn program(options: &str, rules: &Path) -> String {
    format!(
        "use remealy::Patterns;
        #[derive(Patterns, Clone, Copy)] #[remealy({options} file = {rules:?})] struct Rule(u32);
        fn main() {{ Rule::matches(&std::env::args().collect::<String>()).for_each(|m| println!(\"{{}}\", m.pattern.name())); }}"
    )
}

const LOGOS_PROGRAM: &str = r#"use logos::Logos;
    #[derive(Logos, Debug)] enum Token { #[regex("lh+l")] Pulse }
    fn main() { Token::lexer(&std::env::args().collect::<String>()).for_each(|token| println!("{token:?}")); }"#;

fn main() {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let dependency =
        format!("remealy = {{ path = {:?} }}", concat!(env!("CARGO_MANIFEST_DIR"), "/../runtime"));
    let user = Crate::new(env!("CARGO_TARGET_TMPDIR"), "with-remealy", &dependency);
    let commands: [&[&str]; 2] = [&["check"], &["build", "--release"]];
    let best = |source: &str, command| {
        (0..2)
            .map(|_| user.build(source, command))
            .fold((f64::MAX, 0.0), |best, run| if run.0 < best.0 { run } else { best })
    };
    let owned = |patterns: &[&str]| patterns.iter().map(|&pattern| pattern.to_owned()).collect();
    let others: [(&str, &str, Vec<String>); 11] = [
        ("20 ordinary patterns", "", owned(&ORDINARY)),
        ("20 ordinary patterns, ascii", "ascii,", owned(&ORDINARY)),
        (r"`\b\w{12,}\b`", "", owned(&[r"\b\w{12,}\b"])),
        ("secrets-96", "ascii,", workloads::rules("rules/secrets-96.txt")),
        ("gitleaks, in Unicode", "", workloads::rules("rules/gitleaks.toml")),
        ("gitleaks, with `findings`", "ascii, findings,", workloads::rules("rules/gitleaks.toml")),
        ("gitleaks, with `spans`", "ascii, spans,", workloads::rules("rules/gitleaks.toml")),
        ("browsers, with `findings`", "ascii, findings,", workloads::rules("rules/browsers-432.txt")),
        ("dictionary-2663", "ascii,", workloads::rules("rules/dictionary-2663.txt")),
        ("100 generated rules", "ascii,", generate::secret_rules(100)),
        ("1,000 generated rules", "ascii,", generate::secret_rules(1000)),
    ];
    let large = [workloads::real(), workloads::large()];
    let large = large.iter().flatten().map(|set| (set.name.as_str(), "ascii,", set.patterns.clone()));
    let sets: Vec<_> = large.chain(others).collect();
    let baseline = commands.map(|command| best("use remealy as _; fn main() {}", command).0);
    let measure = |(name, options, rules): &(&str, &str, Vec<String>)| {
        let rules = workloads::write_rules(&user.0, "rules", rules);
        let [check, release] = commands.map(|command| best(&program(options, &rules), command));
        (
            name.to_string(),
            vec![Some(check.0 - baseline[0]), Some(release.0 - baseline[1]), Some(check.1.max(release.1))],
        )
    };
    let rows: Vec<_> = sets.iter().filter(|set| set.0.contains(&filter)).map(measure).collect();
    print_table("Seconds that one derive adds.", &["`cargo check`", "release build", "peak MiB"], &rows);

    let capturing = |name: &str| {
        let pattern = workloads::rules(&format!("rules/{name}.txt")).remove(0);
        let fields = "&'a str,".repeat(regex::Regex::new(&pattern).unwrap().captures_len() - 1);
        let source = format!(
            "#![allow(dead_code)] #[derive(remealy::Captures)] #[pattern({pattern:?})] struct Line<'a>({fields});
            fn main() {{ std::env::args().for_each(|line| assert!(Line::find(&line).is_ok())); }}"
        );
        (
            name.to_owned(),
            (0..2).map(|index| Some(best(&source, commands[index]).0 - baseline[index])).collect(),
        )
    };
    if workloads::data().is_some() && "captures".contains(&filter) {
        let rows = ["ucd-parse", "unstructured-to-json"].map(capturing);
        print_table("Seconds that one `Captures` derive adds.", &["`cargo check`", "release build"], &rows);
    }

    if "inline".contains(&filter) {
        let call =
            |pattern: &&str| format!("println!(\"{{:?}}\", remealy::regex!({pattern:?}).find(&text));");
        let calls: String = ORDINARY.iter().chain(&INLINE).map(call).collect();
        let source = format!("fn main() {{ let text = std::env::args().collect::<String>(); {calls} }}");
        let seconds = (0..2).map(|index| Some(best(&source, commands[index]).0 - baseline[index])).collect();
        print_table(
            "Seconds that `regex!`s add.",
            &["`cargo check`", "release build"],
            &[("fifty".into(), seconds)],
        );
    }

    if "clean".contains(&filter) {
        let rules = workloads::write_rules(&user.0, "rules", &["lh+l".into()]);
        let clean = |user: &Crate, source: &str| {
            let _ = std::fs::remove_dir_all(user.0.join("target/debug"));
            user.build(source, &["build"]).0
        };
        let peer = Crate::new(env!("CARGO_TARGET_TMPDIR"), "with-logos", "logos = \"0.16\"");
        // They take turns, so that a busy spell slows both.
        let rounds = (0..5).map(|_| (clean(&user, &program("", &rules)), clean(&peer, LOGOS_PROGRAM)));
        let (mut ours, mut theirs): (Vec<f64>, Vec<f64>) = rounds.unzip();
        let [ours, theirs] =
            [&mut ours, &mut theirs].map(|times| *times.select_nth_unstable_by(2, f64::total_cmp).1);
        print_table(
            "Seconds for a clean debug build, the median of five.",
            &["remealy", "logos", "remealy / logos"],
            &[("one derive".into(), vec![Some(ours), Some(theirs), Some(ours / theirs)])],
        );
    }
}
