//! The small sets on vectors of 128 bits: with SSSE3, and in wasm under Node.js. `docs/performance.md` has the method.
//!
//! The peers choose their instructions at run time if they have `std`. So each target gets a program of its own, in
//! which they lack that and follow the build's target features, as remealy then does. wasm needs the packages of
//! `.ci/cross`. An argument of `ssse3` or `wasm` picks one.

use std::fmt::Write;
use std::process::Command;

use remealy_benches::report::print_table;
use remealy_benches::user::{Crate, output};
use remealy_benches::workloads::{self, Workload};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

const PEERS: &str = r#"
aho-corasick = { version = "1", default-features = false, features = ["perf-literal"] }
regex-automata = { version = "0.4", default-features = false, features = ["dfa", "hybrid", "perf", "syntax", "unicode"] }
regex-syntax = { version = "0.8", default-features = false }
[features]
vectorscan = []"#;

/// The files that the program shares with the other benchmarks, each as the module that they expect.
const MODULES: [(&str, &str); 4] = [
    ("host", "tools/wasm_host.rs"),
    ("peers", "benches/src/peers.rs"),
    ("tally", "benches/src/tally.rs"),
    ("vectorscan", "benches/src/vectorscan.rs"),
];

/// The program, with a derive and an input for each of the `workloads`.
fn program(user: &Crate, workloads: &[Workload]) -> String {
    let (mut code, mut list) = (include_str!("program.rs").to_owned(), String::new());
    for (module, path) in MODULES {
        let condition = if module == "vectorscan" { r#"#[cfg(feature = "vectorscan")]"# } else { "" };
        writeln!(code, "{condition} #[path = \"{ROOT}/{path}\"] mod {module};").unwrap();
    }
    for (index, workload @ Workload { name, patterns, ascii, .. }) in workloads.iter().enumerate() {
        let (rules, option) =
            (workloads::write_rules(&user.0, name, patterns), if *ascii { "ascii," } else { "" });
        user.write(&format!("src/{name}.in"), workload.input());
        writeln!(code, "#[derive(Patterns, Clone, Copy)] #[remealy(no_warnings, {option} file = {rules:?})] struct Set{index}(u32);").unwrap();
        writeln!(list, "measure::<Set{index}>(&{patterns:?}, {ascii}, include_bytes!(\"{name}.in\"));")
            .unwrap();
    }
    code + &format!("fn measure_all() {{ {list} }}")
}

/// Runs the program, which prints its instruction set, and then a line of speeds for each workload.
fn print(workloads: &[Workload], tier: &str, cargo: &mut Command) {
    let printed = output(cargo.arg("--release"));
    let mut lines = printed.lines();
    assert_eq!(lines.next(), Some(tier));
    let row = |(workload, line): (&Workload, &str)| {
        let mut speeds: Vec<Option<f64>> = line.split(' ').map(|speed| speed.parse().ok()).collect();
        let ratio =
            |peers: &[Option<f64>]| Some(speeds[0]? / peers.iter().flatten().copied().reduce(f64::max)?);
        speeds.extend([ratio(&speeds[1..]), ratio(&speeds[2..4])]);
        (workload.name.clone(), speeds)
    };
    print_table(
        &format!("Small sets, whole input, in GB/s. Every engine is held to {tier}."),
        &["remealy", "Vectorscan", "dense DFA", "lazy DFA", "aho-corasick", "Ratio", "Ratio, regex-automata"],
        &workloads.iter().zip(lines).map(row).collect::<Vec<_>>(),
    );
}

fn main() {
    let is_picked = |part: &str| std::env::args().any(|argument| argument == part);
    let remealy =
        format!("remealy = {{ path = \"{ROOT}/runtime\", default-features = false, features = [\"simd\"] }}");
    let (user, workloads) =
        (Crate::new(env!("CARGO_TARGET_TMPDIR"), "narrow", &(remealy + PEERS)), workloads::main());
    user.write("src/main.rs", program(&user, &workloads));
    if !is_picked("wasm") {
        let mut cargo = user.cargo_for("x86_64-unknown-linux-gnu", "run");
        cargo
            .args(["--config", r#"target.x86_64-unknown-linux-gnu.rustflags = ["-Ctarget-feature=+ssse3"]"#]);
        print(
            &workloads,
            "SSSE3",
            cargo.args(cfg!(feature = "vectorscan").then_some("--features=vectorscan")),
        );
    }
    if !is_picked("ssse3") {
        print(&workloads, "simd128", &mut user.cargo_for("wasm32-unknown-unknown", "run"));
    }
}
