//! The fuzz targets, on their seeds and on all that they have found.

use remealy_tests::fuzz;

fn replay(target: &str, check: fn(&[u8])) {
    let folder = format!("{}/../fuzz/seeds/{target}", env!("CARGO_MANIFEST_DIR"));
    let paths: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(paths.len() >= 3);
    for path in paths {
        println!("{}", path.display());
        check(&std::fs::read(path).unwrap());
    }
}

#[test]
fn extensions_build_or_are_refused_and_all_engines_agree() {
    replay("extensions", fuzz::extensions);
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
fn transducers_give_one_output_by_every_route() {
    replay("transducers", fuzz::transducers);
}
