//! What only rustc and cargo can show. These tests run them.

use std::path::Path;

use remealy_tests::fixture;

#[test]
fn each_error_gets_one_clear_diagnostic() {
    // trybuild builds the macros again, with the workspace's profile. Optimising them would take a
    // minute, and users run them unoptimised, so its build folder gets a configuration of its own.
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("../tests/trybuild/.cargo");
    let unoptimised = ["regex-automata", "regex-syntax", "remealy-compiler", "remealy-format"]
        .map(|package| format!("profile.dev.package.{package}.opt-level = 0\n"));
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("config.toml"), unoptimised.concat()).unwrap();
    trybuild::TestCases::new().compile_fail("ui/*/*.rs");
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "slow: it builds the macros again"]
fn a_program_without_std_or_an_allocator_links_and_runs() {
    assert_eq!(fixture::run("no_std", ""), "ok");
    assert_eq!(fixture::run("no_std", "simd"), "ok");
}

#[test]
#[ignore = "slow: it builds the macros again"]
fn a_debug_build_survives_long_matches_and_follows_its_rule_file() {
    for (rule, count) in [("a", "3"), ("aa", "2")] {
        std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/debug/edited.txt"), rule).unwrap();
        assert_eq!(fixture::run("debug", ""), count);
    }
}
