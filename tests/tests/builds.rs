//! What only rustc and cargo can show. These tests run them.

use remealy_tests::fixture;

#[test]
fn each_mistake_gives_one_clear_error() {
    trybuild::TestCases::new().compile_fail("ui/*/*.rs");
}

#[test]
#[cfg(target_os = "linux")]
fn a_program_without_std_or_an_allocator_links_and_runs() {
    assert_eq!(fixture::run("no_std", ""), "ok");
    assert_eq!(fixture::run("no_std", "simd"), "ok");
}

#[test]
fn a_debug_build_survives_long_matches_and_follows_its_rule_file() {
    for (rule, count) in [("a", "3"), ("aa", "2")] {
        std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/debug/edited.txt"), rule).unwrap();
        assert_eq!(fixture::run("debug", ""), count);
    }
}
