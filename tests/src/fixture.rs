//! Runs cargo on the crates in `fixtures/`, which need features or profiles of their own.

use std::path::Path;
use std::process::Command;

/// Runs a fixture's program, unoptimised, and returns what it prints.
pub fn run(package: &str, features: &str) -> String {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR"));
    // The workspace's versions are already downloaded.
    static LOCK_FILE: std::sync::Once = std::sync::Once::new();
    LOCK_FILE.call_once(|| {
        std::fs::copy(tests.join("../Cargo.lock"), tests.join("fixtures/Cargo.lock")).unwrap();
    });
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--quiet", "--offline", "--package", package, "--features", features]);
    let output = cargo
        .current_dir(tests.join("fixtures"))
        .env("CARGO_TARGET_DIR", tests.join("../target/fixtures"))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}\n{}", output.status, String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
