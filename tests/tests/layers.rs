//! Dependencies between folders run one way, in the order that the architecture page gives.

use std::path::Path;

/// Asserts that no file of a layer names a later one.
fn check(source: &str, layers: &str) {
    let (source, layers): (_, Vec<&str>) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join(source), layers.split_whitespace().collect());
    for entry in source.read_dir().unwrap().map(Result::unwrap).filter(|entry| entry.path().is_dir()) {
        assert!(layers.iter().any(|layer| entry.file_name() == *layer), "{entry:?} has no place");
    }
    for (index, layer) in layers.iter().enumerate() {
        let folder = source.join(layer);
        let mut paths = vec![if folder.is_dir() { folder } else { folder.with_extension("rs") }];
        while let Some(path) = paths.pop() {
            if path.is_dir() {
                paths.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
                continue;
            }
            let text = std::fs::read_to_string(&path).unwrap();
            for line in text.lines().filter(|line| !line.trim_start().starts_with("//")) {
                let names = |later: &&&str| {
                    ["::", ";"].iter().any(|end| line.contains(&format!("crate::{later}{end}")))
                };
                assert_eq!(layers[index + 1..].iter().find(names), None, "{}: {line}", path.display());
            }
        }
    }
}

#[test]
fn the_compiler_runs_one_way() {
    check(
        "../compiler/src",
        "lean symbols ids witness error source syntax alphabet automata ir analysis plan backend pipeline \
         builder expand captures transducer",
    );
}
