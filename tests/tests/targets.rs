//! The results on this machine of the searches that `.ci/cross` runs on other processors.

#[path = "../targets/src/searches.rs"]
#[expect(unreachable_pub, reason = "it is also a module of a library")]
mod searches;

use std::fmt::Write;

use searches::{LONG, SEARCHES, SHORT};

#[test]
fn every_search_for_other_processors_finds_something() {
    let mut lines = String::new();
    for search in SEARCHES {
        for digest in [search.run(&mut [0; SHORT]), search.run(&mut [0; LONG])] {
            assert!(digest.count > 20, "{digest}");
            writeln!(lines, "{digest}").unwrap();
        }
    }
    if let Some(folder) = remealy_tests::record::folder() {
        std::fs::write(folder.join("digests"), lines).unwrap();
    }
}
