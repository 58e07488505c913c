//! Writes a real derive for each workload, since the patterns are not known until now.

#[path = "src/generate.rs"]
#[expect(dead_code, unreachable_pub, reason = "only the patterns are needed here")]
mod generate;
#[path = "src/workloads.rs"]
#[expect(dead_code, unreachable_pub, reason = "only the patterns are needed here")]
mod workloads;

use std::fmt::Write;
use std::path::PathBuf;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-env-changed=REMEALY_DATA");
    println!("cargo::rerun-if-changed=workloads");
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    let (mut derives, mut arms) = (String::new(), String::new());
    for (index, workload) in workloads::main().into_iter().chain(workloads::others()).enumerate() {
        let rules = out.join(format!("{}.txt", workload.name));
        std::fs::write(&rules, workload.patterns.join("\n"))?;
        let ascii = if workload.ascii { "ascii, " } else { "" };
        writeln!(
            derives,
            "#[derive(remealy::Patterns, Clone, Copy)] #[remealy({ascii}$($option,)* file = {rules:?})] struct Set{index}(u32);"
        )?;
        writeln!(arms, "{:?} => $function::<Set{index}> $arguments,", workload.name)?;
    }
    // The capture benchmark has two patterns from the data folder, if there is one.
    let call = workloads::data().map(|_| {
        let [ucd, log] =
            ["ucd-parse", "unstructured-to-json"].map(|name| workloads::rules(&format!("rules/{name}.txt")));
        format!("$with!({:?}, {:?});", ucd[0], log[0])
    });
    let definition =
        format!("macro_rules! data_patterns {{ ($with:ident) => {{ {} }}; }}", call.unwrap_or_default());
    std::fs::write(out.join("captures.rs"), definition)?;
    let body = format!("{derives} match $name {{ {arms} other => panic!(\"no derive for {{other}}\") }}");
    let definition = "/// Calls `function::<P>(arguments)`, where `P` is the derive of the named workload.
        macro_rules! with_derive { ([$($option:ident),*] $name:expr, $function:ident $arguments:tt) => {{ BODY }}; }";
    Ok(std::fs::write(out.join("derives.rs"), definition.replace("BODY", &body))?)
}
