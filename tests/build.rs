//! Writes derives for patterns that are not known until now: random ones, and those of the data
//! folder. `tests/expansions.rs`, `tests/regex` and `tests/around` include them.

#[path = "src/grouped.rs"]
#[allow(unreachable_pub, reason = "it is also a module of the library")]
mod grouped;
#[path = "src/leftmost_first.rs"]
#[allow(dead_code, unreachable_pub, reason = "it is also a module of the library")]
mod leftmost_first;
#[path = "src/patterns.rs"]
#[allow(dead_code, unreachable_pub, reason = "it is also a module of the library")]
mod patterns;
#[path = "src/rounds.rs"]
#[allow(unreachable_pub, reason = "it is also a module of the library")]
mod rounds;
#[path = "src/trees.rs"]
#[allow(dead_code, unreachable_pub, reason = "it is also a module of the library")]
mod trees;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use patterns::Flavour;

type Result = std::result::Result<(), Box<dyn std::error::Error>>;

const DERIVE: &str = "#[derive(remealy::Patterns, Clone, Copy)]";

/// The random sets in one round. Each takes about a third of a second to compile.
const SETS: u64 = 80;

/// The random patterns for `regex!` in one round.
const REGEXES: u64 = 240;

fn main() -> Result {
    println!("cargo::rerun-if-env-changed=REMEALY_DATA");
    println!("cargo::rerun-if-env-changed=REMEALY_ROUNDS");
    for module in ["grouped", "leftmost_first", "patterns", "rounds", "trees"] {
        println!("cargo::rerun-if-changed=src/{module}.rs");
    }
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    random_sets(&out)?;
    random_regexes(&out)?;
    look_around(&out)?;
    let Some(data) = std::env::var_os("REMEALY_DATA").map(PathBuf::from) else {
        let refusal = r#"panic!("REMEALY_DATA was not set when this test was built")"#;
        return Ok(["conformance.rs", "rule_sets.rs", "findings.rs", "leftmost_first.rs", "real_regexes.rs"]
            .into_iter()
            .try_for_each(|file| std::fs::write(out.join(file), refusal))?);
    };
    conformance(&data, &out)?;
    leftmost_first_regexes(&data, &out)?;
    real_regexes(&data, &out)?;
    rule_sets(&data, &out)?;
    findings(&data, &out)
}

fn random_sets(out: &Path) -> Result {
    let mut code = String::new();
    for index in rounds::sampled_seeds(SETS) {
        // A sample takes the seeds from both ends of a round, as the last ones have wide loops.
        let count = rounds::sampled(SETS);
        let seed = if index % count < count * 7 / 8 { index } else { index + SETS - count };
        let flavour = if seed % SETS < SETS * 7 / 8 { Flavour::of_seed(seed) } else { Flavour::Wide };
        let (patterns, ascii) = patterns::random(&mut fastrand::Rng::with_seed(seed), flavour);
        let options = ["", "", "max_states = 3,", "", "small,", "max_states = 3, small,"][seed as usize % 6];
        let variants: String = patterns
            .iter()
            .enumerate()
            .map(|(index, pattern)| format!("#[pattern({pattern:?})] P{index},"))
            .collect();
        writeln!(
            code,
            "{DERIVE} #[remealy(no_warnings, findings, spans, {options} {})] enum Set{seed} {{ {variants} }}",
            if ascii { "ascii" } else { "" }
        )?;
        writeln!(code, "check_set::<Set{seed}>(&{patterns:?}, {ascii});")?;
    }
    Ok(std::fs::write(out.join("random.rs"), format!("{{ {code} }}"))?)
}

/// An expression for the `Expanded` form of a pattern.
fn expanded(pattern: &str, is_text: bool) -> String {
    match is_text && regex_syntax::parse(pattern).is_ok() {
        true => format!("Expanded::Text(remealy::regex!({pattern:?})),\n"),
        false => format!("Expanded::Bytes(remealy::bytes_regex!({pattern:?})),\n"),
    }
}

fn random_regexes(out: &Path) -> Result {
    let atoms = [
        grouped::LETTERS,
        grouped::WITH_EMPTY,
        grouped::WITH_ASSERTIONS,
        grouped::WITH_UNICODE,
        grouped::WITH_RAW_BYTES,
    ];
    let regex = |seed: u64| {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let pattern = if seed.is_multiple_of(3) {
            grouped::pattern(rng, atoms[seed as usize / 3 % atoms.len()], 3)
        } else {
            let (patterns, ascii) =
                patterns::random(rng, if seed % 20 == 1 { Flavour::Wide } else { Flavour::of_seed(seed) });
            format!(
                "{}(?:{})",
                if ascii { "(?-u)" } else { "" },
                patterns[..patterns.len().min(2)].join(")|(?:")
            )
        };
        expanded(&pattern, rng.bool())
    };
    let regexes: String = rounds::sampled_seeds(REGEXES).map(regex).collect();
    Ok(std::fs::write(out.join("random_regexes.rs"), format!("&[{regexes}]"))?)
}

fn look_around(out: &Path) -> Result {
    let (mut sets, mut singles) = (String::new(), String::new());
    for seed in rounds::sampled_seeds(12) {
        let (trees, ascii) = trees::set(seed, false);
        let options = format!(
            "{} {}",
            ["", "max_states = 3,", "", "small,"][seed as usize % 4],
            if ascii { "ascii" } else { "" }
        );
        let variant =
            |(index, tree): (usize, &trees::Tree)| format!("#[pattern({:?})] P{index},", tree.to_string());
        let variants: String = trees.iter().enumerate().map(variant).collect();
        writeln!(
            sets,
            "{DERIVE} #[remealy(no_warnings, findings, spans, {options})] enum Set{seed} {{ {variants} }} check_set::<Set{seed}>({seed});"
        )?;
    }
    for seed in rounds::sampled_seeds(40) {
        let pattern = trees::single(seed).to_string();
        writeln!(
            singles,
            "check_single({seed}, remealy::regex!({pattern:?}), |text| remealy::is_match!({pattern:?}, text));"
        )?;
    }
    std::fs::write(out.join("around_sets.rs"), format!("{{ {sets} }}"))?;
    Ok(std::fs::write(out.join("around_singles.rs"), format!("{{ {singles} }}"))?)
}

fn leftmost_first_regexes(data: &Path, out: &Path) -> Result {
    let cases = leftmost_first::cases(&data.join("conformance/leftmost-first"));
    let regexes: std::collections::BTreeSet<String> =
        cases.iter().flatten().map(|case| expanded(&case.as_one_pattern(), case.is_text)).collect();
    Ok(std::fs::write(out.join("leftmost_first.rs"), format!("&[{}]", String::from_iter(regexes)))?)
}

fn real_regexes(data: &Path, out: &Path) -> Result {
    let mut code = String::new();
    for name in ["date", "url", "ucd-parse", "unstructured-to-json"] {
        let rules = std::fs::read_to_string(data.join(format!("rules/{name}.txt")))?;
        code += &expanded(&format!("(?-u){}", rules.lines().next().ok_or("no pattern")?), false);
    }
    Ok(std::fs::write(out.join("real_regexes.rs"), format!("&[{code}]"))?)
}

fn conformance(data: &Path, out: &Path) -> Result {
    let mut code = String::new();
    for (index, line) in
        std::fs::read_to_string(data.join("conformance/all-ends.jsonl"))?.lines().enumerate().step_by(6)
    {
        let line: serde_json::Value = serde_json::from_str(line)?;
        let (pattern, ascii) =
            (line["pattern"].as_str().ok_or("no pattern")?, if line["ascii"] == true { "ascii" } else { "" });
        writeln!(
            code,
            "{DERIVE} #[remealy(no_warnings, spans, {ascii})] #[pattern({pattern:?})] struct Line{index}; check_line::<Line{index}>(&lines[{index}]);"
        )?;
    }
    Ok(std::fs::write(out.join("conformance.rs"), format!("{{ let lines = data::conformance(); {code} }}"))?)
}

fn rule_sets(data: &Path, out: &Path) -> Result {
    let mut code = String::new();
    // The last of each is the most bytes that its scanner may have: what Vectorscan needs for a
    // stream of those rules, and for some up to 128 more, or what the first release needed.
    let sets = [
        ("secrets-96.txt", true, 460),
        ("secrets-96.txt", false, 460),
        ("gitleaks.toml", true, 1051),
        ("gitleaks.toml", false, 1051),
        ("noseyparker-189.toml", true, 815),
        ("noseyparker-189.toml", false, 815),
        ("browsers-432.txt", true, 512 + 128),
        ("dictionary-2663.txt", true, 41),
        ("dictionary-42958.txt", true, 41),
        ("date.txt", true, 32),
        ("url.txt", true, 20),
        ("motifs-1000.txt", true, 2392),
    ];
    for (index, (file, ascii, bytes)) in sets.into_iter().enumerate() {
        let (path, option) = (data.join("rules").join(file), if ascii { "ascii," } else { "" });
        writeln!(
            code,
            "{DERIVE} #[remealy(no_warnings, {option} file = {path:?})] struct Rules{index}(u32); check_rules::<Rules{index}>({file:?}, {ascii}, {bytes});"
        )?;
    }
    Ok(std::fs::write(out.join("rule_sets.rs"), format!("{{ {code} }}"))?)
}

fn findings(data: &Path, out: &Path) -> Result {
    let sets = [
        ("gitleaks.toml", true),
        ("gitleaks.toml", false),
        ("noseyparker-189.toml", true),
        ("browsers-432.txt", true),
    ];
    let mut code = String::new();
    for (index, (file, ascii)) in sets.into_iter().enumerate() {
        let (path, option) = (data.join("rules").join(file), if ascii { "ascii," } else { "" });
        writeln!(
            code,
            "{DERIVE} #[remealy(no_warnings, {option} findings, spans, file = {path:?})] struct Rules{index}(u32); check_rules::<Rules{index}>({file:?}, {ascii});"
        )?;
    }
    Ok(std::fs::write(out.join("findings.rs"), format!("{{ {code} }}"))?)
}
