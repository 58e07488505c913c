//! The fuzz targets, on their seeds and on all that they have found.

use std::path::PathBuf;

use remealy_tests::fuzz::{self, Compared};

/// Runs `check` on each seed of `target`, and returns the seeds' paths with the results.
fn replay<R>(target: &str, check: fn(&[u8]) -> R) -> Vec<(PathBuf, R)> {
    let folder = format!("{}/../fuzz/seeds/{target}", env!("CARGO_MANIFEST_DIR"));
    let paths: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(paths.len() >= 3);
    let run = |path: PathBuf| {
        println!("{}", path.display());
        let result = check(&std::fs::read(&path).unwrap());
        (path, result)
    };
    paths.into_iter().map(run).collect()
}

/// A seed that remealy refuses, or that never matches, would pass without testing anything.
/// Begin the name of such a seed with `refused`.
fn assert_oracle_ran(results: Vec<(PathBuf, Compared)>) {
    for (path, compared) in results {
        let is_refused = path.file_name().unwrap().to_string_lossy().starts_with("refused");
        assert!(
            is_refused || compared.inputs >= 8 && compared.positive >= 2,
            "{}: {compared:?}",
            path.display()
        );
    }
}

#[test]
fn extensions_agree_with_the_brute_force_matcher() {
    assert_oracle_ran(replay("extensions", fuzz::extensions));
}

#[test]
fn kernels_agree_with_the_reference_matcher() {
    replay("kernels", fuzz::kernels);
}

#[test]
fn rule_files_load_alike_however_they_are_saved() {
    replay("rule_files", fuzz::rule_files);
}

#[test]
fn transducers_agree_with_the_enumeration_of_paths_by_every_route() {
    assert_oracle_ran(replay("transducers", fuzz::transducers));
}
