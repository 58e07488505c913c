//! Writes a real derive for each workload, since the patterns are not known until now.

#[path = "src/generate.rs"]
#[expect(dead_code, unreachable_pub, reason = "only the patterns are needed here")]
mod generate;
#[path = "src/rule_sets.rs"]
#[expect(unreachable_pub, reason = "it is also a module of the library")]
mod rule_sets;
#[path = "src/workloads.rs"]
#[expect(dead_code, unreachable_pub, reason = "only the patterns are needed here")]
mod workloads;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use workloads::Workload;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-env-changed=REMEALY_DATA");
    println!("cargo::rerun-if-changed=workloads");
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    let small = [workloads::main(), workloads::others()].into_iter().flatten().collect::<Vec<_>>();
    std::fs::write(out.join("derives.rs"), derives(&out, &small)?)?;
    std::fs::write(out.join("all_derives.rs"), derives(&out, &workloads::all())?)?;
    std::fs::write(out.join("real_derives.rs"), derives(&out, &workloads::real_or_secrets())?)?;
    std::fs::write(
        out.join("finding_derives.rs"),
        derives(&out, &workloads::with_findings())? + &policy(&out),
    )?;
    std::fs::write(out.join("regexes.rs"), regexes())?;
    std::fs::write(out.join("near_derives.rs"), derives(&out, &workloads::dna_words())?)?;
    let logs = workloads::guarded_logs();
    std::fs::write(out.join("around_derives.rs"), derives(&out, &logs)?)?;
    let inline = |pattern: &String| format!("remealy::bytes_regex!({:?}),", format!("(?-u){pattern}"));
    let all_inline =
        |log: &Workload| format!("vec![{}],", log.patterns.iter().map(inline).collect::<String>());
    std::fs::write(
        out.join("around_regexes.rs"),
        format!("[{}]", logs[1..].iter().map(all_inline).collect::<String>()),
    )?;
    // The capture benchmark has two patterns from the data folder, if there is one.
    let call = workloads::data().map(|_| {
        let [ucd, log] =
            ["ucd-parse", "unstructured-to-json"].map(|name| workloads::rules(&format!("rules/{name}.txt")));
        format!("$with!({:?}, {:?});", ucd[0], log[0])
    });
    let definition =
        format!("macro_rules! data_patterns {{ ($with:ident) => {{ {} }}; }}", call.unwrap_or_default());
    Ok(std::fs::write(out.join("captures.rs"), definition)?)
}

/// The macro `with_derive!`, for `workloads`. Their rule files are written to `out`.
fn derives(out: &Path, workloads: &[Workload]) -> Result<String, std::fmt::Error> {
    let (mut derives, mut arms) = (String::new(), String::new());
    for (index, workload) in workloads.iter().enumerate() {
        let rules = workloads::write_rules(out, &workload.name, &workload.patterns);
        let ascii = if workload.ascii { "ascii, " } else { "" };
        writeln!(
            derives,
            "#[derive(remealy::Patterns, Clone, Copy)] #[remealy(no_warnings, {ascii}$($option,)* file = {rules:?})] struct Set{index}(u32);"
        )?;
        writeln!(arms, "{:?} => $function::<Set{index}> $arguments,", workload.name)?;
    }
    let body = format!("{derives} match $name {{ {arms} other => panic!(\"no derive for {{other}}\") }}");
    let definition = "/// Calls `function::<P>(arguments)`, where `P` is the derive of the named workload.
        macro_rules! with_derive { ([$($option:meta),*] $name:expr, $function:ident $arguments:tt) => {{ BODY }}; }";
    Ok(definition.replace("BODY", &body))
}

/// An array with the name and the `bytes_regex!` of each workload that has one pattern.
fn regexes() -> String {
    let entry = |workload: &Workload| {
        let pattern = format!("{}{}", if workload.ascii { "(?-u)" } else { "" }, workload.patterns[0]);
        format!("({:?}, remealy::bytes_regex!({pattern:?})),", workload.name)
    };
    format!("[{}]", workloads::with_one_pattern().iter().map(entry).collect::<String>())
}

/// The macro `secrets_and_policy!`, which derives `secrets-96` alone and with a rule that has a variable.
fn policy(out: &Path) -> String {
    const DERIVE: &str = "#[derive(remealy::Patterns, Clone, Copy)]";
    let mut rules = workloads::rules("rules/secrets-96.txt");
    let alone = workloads::write_rules(out, "secrets-alone", &rules);
    rules.push(r"^/home/(?$user)/.*\.key$".into());
    let with_policy = workloads::write_rules(out, "secrets-and-policy", &rules);
    format!(
        "macro_rules! secrets_and_policy {{ () => {{
            {DERIVE} #[remealy(ascii, file = {alone:?})] struct Secrets(u32);
            {DERIVE} #[remealy(ascii, variables(user = 32), file = {with_policy:?})] struct WithPolicy(u32);
        }}; }}"
    )
}
